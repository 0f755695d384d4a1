"""The preconsolidation stress, by three constructions on the first-loading curve."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from .construction import Construction, Drawing, DrawnConstruction, Line, extent, spread

METHODS = ("casagrande", "pacheco_silva", "becker")
CHORD = 0.25  # Slopes are taken over this many log cycles at least, so that close, noisy points do not decide them.
_STRESS, _VOID_RATIO = "Effective stress (kPa)", "Void ratio"


@dataclass(frozen=True, eq=False)
class FirstLoading:
    """The points at which the specimen carried more than ever before. ``start`` is e at no load, if known."""

    stress: Floats
    void_ratio: Floats
    start: float | None

    @property
    def x(self) -> Floats:
        return np.log10(self.stress)

    def at(self, x: Any) -> Any:
        return np.interp(x, self.x, self.void_ratio)

    def slope(self, low: Any, high: Any) -> Any:
        """Fall of void ratio per log cycle along a chord, which is cut off at the curve's ends."""
        low, high = np.maximum(low, self.x[0]), np.minimum(high, self.x[-1])
        return (self.at(low) - self.at(high)) / (high - low)

    def line(self, points: Bools) -> Line:
        return Line.fit(self.x[points], self.void_ratio[points])

    def steepest(self) -> Bools:
        """The points of the steepest stretch; of those equally steep, the last."""
        x = self.x
        starts = np.maximum(np.searchsorted(x, x[1:] - CHORD, side="right") - 1, 0)
        stretches = [(x >= x[start]) & (x <= end) for start, end in zip(starts, x[1:], strict=True)]
        long = [points for points in stretches if np.ptp(x[points]) >= CHORD] or stretches[-1:]
        return max(reversed(long), key=lambda points: round(-self.line(points).slope, 9))

    def knees(self, virgin: Bools) -> list[float]:
        """Log stresses up to the virgin line at which the curve bends most, the sharpest first."""
        x = self.x[1:-1]
        bend = self.slope(x, x + CHORD) - self.slope(x - CHORD, x)
        bend[x > self.x[virgin][0]] = 0
        beside = np.pad(bend, 1)
        peaks = (bend >= beside[:-2]) & (bend >= beside[2:]) & (bend > bend.max(initial=0) / 3)
        return [float(knee) for knee in x[peaks][np.argsort(-bend[peaks])][:3]]

    def drawing(self, virgin: Bools, **more: Any) -> Drawing:
        return Drawing(_STRESS, _VOID_RATIO, self.stress, self.void_ratio, True, virgin, **more)


def construct(
    curve: FirstLoading, virgin: Bools, *, vary: bool, knee: float | None, recompression: Bools | None
) -> dict[str, Construction]:
    """Each method's σp, with its spread over neighbouring virgin lines (if ``vary``), other knees and other ranges."""
    lines = [virgin, *(_neighbours(curve, virgin) if vary else ())]
    knees = curve.knees(virgin) if knee is None else [float(np.log10(knee))]
    casagrande = [_casagrande(curve, points, x) for points in lines for x in knees]
    pacheco_silva = [_pacheco_silva(curve, points) for points in lines]
    if recompression is None:
        first_guess = min(each.value or float(curve.stress[virgin][0]) for each in (*casagrande[:1], pacheco_silva[0]))
        elastic = [curve.stress <= np.maximum(first_guess * share, curve.stress[1]) for share in (0.5, 1)]
    else:
        elastic = [recompression]
    # Becker's line goes through all that lies after yield: the longest stretch comes first.
    longest_first = sorted(lines, key=lambda points: -int(points.sum()))
    becker = [_becker(curve, points, before) for points in longest_first for before in elastic]
    trials = (
        casagrande or [Construction(None, "The curve has no knee before its virgin line.")],
        pacheco_silva,
        becker,
    )
    return {
        method: replace(tried[0], spread=spread(tried) if tried[0].value else None)
        for method, tried in zip(METHODS, trials, strict=True)
    }


def _neighbours(curve: FirstLoading, virgin: Bools) -> list[Bools]:
    """Other stretches that could be taken for the virgin line: a step lower, and on to the end, if nearly as steep."""
    x, (low, high) = curve.x, extent(curve.x[virgin])
    lower = x[max(int(np.searchsorted(x, low - CHORD, side="right")) - 1, 0)]
    others = [(x >= lower) & (x <= high), x >= low, x >= lower]
    return [points for points in others if curve.line(points).slope < 0.85 * curve.line(virgin).slope]


def _answer(curve: FirstLoading, virgin: Bools, stress: float, drawing: Drawing) -> Construction:
    if not curve.stress[0] <= stress <= curve.stress[-1]:
        return Construction(None, "Its lines meet outside the stresses tested.")
    return DrawnConstruction(float(stress), fitted=extent(curve.stress[virgin]), drawing=drawing)


def _segment(line: Line, *x: float) -> tuple[Floats, Floats]:
    ends = np.clip(x, -99, 99)
    return 10.0**ends, line(ends)


def _casagrande(curve: FirstLoading, virgin: Bools, knee: float) -> Construction:
    """The bisector has half the tangent's slope, so that the answer does not depend on the scale of the plot."""
    line, e, slope = curve.line(virgin), curve.at(knee), -curve.slope(knee - CHORD, knee + CHORD)
    bisector = Line.through(knee, e, slope / 2)
    x = float(np.clip(line.meets(bisector), -99, 99))
    end = max(x, knee) + 0.5
    lines = {
        "Virgin line": _segment(line, x - 0.25, curve.x[-1]),
        "Horizontal": _segment(Line(0, e), knee, end),
        "Tangent": _segment(Line.through(knee, e, slope), knee - 0.4, end),
        "Bisector": _segment(bisector, knee, end),
    }
    return _answer(curve, virgin, 10**x, curve.drawing(virgin, lines=lines, marks={"σp": (10**x, line(x))}))


def _pacheco_silva(curve: FirstLoading, virgin: Bools) -> Construction:
    line, e0 = curve.line(virgin), curve.start or curve.void_ratio[0]
    drop = float(np.clip(line.meets(Line(0, e0)), -99, 99))
    e = curve.at(drop)
    x = float(np.clip(line.meets(Line(0, e)), -99, 99))
    lines = {
        "Virgin line": _segment(line, drop, curve.x[-1]),
        "Initial void ratio": _segment(Line(0, e0), curve.x[0], drop),
        "Down to the curve, and across": ([10**drop, 10**drop, 10**x], [e0, e, e]),
    }
    if drop < curve.x[0]:
        return Construction(None, "The virgin line meets the initial void ratio below the first load.")
    return _answer(curve, virgin, 10**x, curve.drawing(virgin, lines=lines, marks={"σp": (10**x, e)}))


def _becker(curve: FirstLoading, virgin: Bools, recompression: Bools) -> Construction:
    """Strain is on the initial height, so that a straight virgin line gives a straight line of work.

    Work done before the first load would move both lines alike, and is left out.
    """
    stress = curve.stress
    strain = -np.diff(curve.void_ratio) / (1 + (curve.start or curve.void_ratio[0]))
    work = np.append(0, np.cumsum((stress[1:] + stress[:-1]) / 2 * strain))
    before, after = (Line.fit(stress[points], work[points]) for points in (recompression, virgin))
    if after.slope <= before.slope:
        return Construction(None, "The work done does not rise faster at high stress.")
    x, top = after.meets(before), stress[virgin][-1]
    early, late = np.array([0, min(2 * x, top)]), np.array([0.8 * x, top])
    drawing = Drawing(
        _STRESS,
        "Work (kJ/m³)",
        stress,
        work,
        used=virgin | recompression,
        lines={"After yield": (late, after(late)), "Before yield": (early, before(early))},
        marks={"σp": (x, after(x))},
        x_limit=min(top, 6 * x) * 1.05,
    )
    return _answer(curve, virgin, x, drawing)
