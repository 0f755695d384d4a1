"""Void ratio against stress: Cc, Cr, mv and the preconsolidation stress.

There is no σp, and Cc is only a lower bound, if there are under four loading points; no earlier stretch has under half
the virgin line's slope; the first load may have yielded the specimen already; the last increment is over 1.5 times as
steep as the one before; or void ratios of two decimals could make the break by rounding. A virgin line that the user
chooses lifts these rules, down to three points.
"""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats
from ..classical import volume_compressibility
from ..classical.arguments import above, at_least, between, require
from ..messages import Message, note, warning
from .construction import Construction, Drawing, Line, Range, chosen, extent, median, spread
from .preconsolidation import CHORD, METHODS, FirstLoading, construct

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_POINTS = 400  # of first loading that are used; a logger's record is thinned to this
_FALL_BACK = "Use the measured curve or mv."


@dataclass(frozen=True, eq=False)
class Compression:
    """What a compression curve gives. Stresses are in kPa.

    ``cc`` is the slope of the steepest stretch, ``cr`` that of the first unloading, and ``constructions`` holds σp by
    method. Where ``preconsolidation`` is None, the virgin line may not have been reached and ``cc`` is a lower bound.
    """

    stress: Floats
    void_ratio: Floats
    e0: float
    cc: float | None
    cr: float | None
    constructions: dict[str, Construction]
    messages: tuple[Message, ...]
    _curve: FirstLoading = field(repr=False)
    _drawing: Drawing = field(repr=False)

    @property
    def preconsolidation(self) -> float | None:
        """The median of the methods."""
        return median(self.constructions.values())

    @property
    def spread(self) -> Range | None:
        """The lowest and highest of the methods."""
        return spread(self.constructions.values())

    @property
    def first_loading(self) -> tuple[tuple[float, float], ...]:
        """(stress, void ratio) with the loops taken out, as a soil's ``curve`` takes them."""
        return tuple(zip(self._curve.stress.tolist(), self._curve.void_ratio.tolist(), strict=True))

    def mv(self, low: float, high: float) -> float:
        """mv (m²/MN) on first loading between two stresses that lie within the test."""
        curve = self._curve
        limits = between("stress", [low, high], curve.stress[0] if curve.start is None else 0, curve.stress[-1])
        early = np.interp(limits, [0, curve.stress[0]], [self.e0, curve.void_ratio[0]])
        e = np.where(limits < curve.stress[0], early, curve.at(np.log10(np.maximum(limits, curve.stress[0]))))
        return volume_compressibility(e[0], e[1], low, high)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as ``consol oedometer --json`` prints them."""
        s, e = self.stress, self.void_ratio
        mv = [None, *volume_compressibility(e[:-1], e[1:], s[:-1], s[1:]).tolist()]
        return {
            **{key: getattr(self, key) for key in ("e0", "cc", "cr", "preconsolidation", "spread")},
            "constructions": {method: each.to_dict() for method, each in self.constructions.items()},
            "points": [
                {"stress": stress, "void_ratio": void_ratio, "mv": each}
                for stress, void_ratio, each in zip(s.tolist(), e.tolist(), mv, strict=True)
            ],
        }

    def plot(self, title: str = "") -> "Figure":
        """The curve and each construction, as a matplotlib figure."""
        from .plots import draw

        slopes = [f"{name} = {value:.3g}" for name, value in (("Cc", self.cc), ("Cr", self.cr)) if value is not None]
        return draw(title, (", ".join(slopes), self._drawing), self.constructions, "σp = {:.0f} kPa")


def interpret_curve(
    stress: ArrayLike,
    void_ratio: ArrayLike,
    *,
    virgin_range: Range | None = None,
    recompression_range: Range | None = None,
    unloading_range: Range | None = None,
    knee: float | None = None,
) -> Compression:
    """Interpret the points of a test, in test order, with any sequence of loading and unloading.

    ``stress`` is in kPa; a first point at zero gives e0. The ranges (kPa) override the points that are fitted: the
    virgin line, Becker's line before yield, and Cr. ``knee`` overrides Casagrande's point of greatest curvature.

    >>> test = interpret_curve([0, 25, 50, 100, 200, 400, 100], [1.2, 1.19, 1.18, 1.17, 1.05, 0.93, 0.96])
    >>> round(test.cc, 2), round(test.cr, 2), round(test.preconsolidation)
    (0.4, 0.05, 100)
    """
    s, e, messages = _points(stress, void_ratio)
    curve = _first_loading(s, e)
    if curve.start is None:
        messages.append(note(f"There is no point at zero stress, so e0 is the void ratio at {s[0]:g} kPa."))
    if np.any(rises := np.diff(curve.void_ratio) > 0.002 * (1 + e[0])):
        text = f"The void ratio rises on loading to {curve.stress[1:][rises][0]:g} kPa."
        messages.append(warning(text, fix="Either the specimen swelled, or a value is wrong."))
    virgin = curve.steepest() if virgin_range is None else chosen("virgin_range", curve.stress, virgin_range)
    early = None if recompression_range is None else chosen("recompression_range", curve.stress, recompression_range)
    knee = None if knee is None else float(between("knee", knee, *extent(curve.stress)))
    cc = -curve.line(virgin).slope
    if reason := _why_no_yield(curve, virgin, trusted=virgin_range is not None):
        constructions = dict.fromkeys(METHODS, Construction(None, reason))
        messages.append(warning(reason, fix=_FALL_BACK))
    else:
        constructions = construct(curve, virgin, vary=virgin_range is None, knee=knee, recompression=early)
        messages += _doubts(curve, virgin, constructions)
    unloading = _unloading(s, e, unloading_range, messages)
    cr = None if unloading is None else -unloading[0].slope
    fitted = {"Cc": (curve.line(virgin), extent(curve.stress[virgin])), **({"Cr": unloading} if unloading else {})}
    lines = {name: (np.array(ends), line(np.log10(ends))) for name, (line, ends) in fitted.items()}
    drawing = Drawing("Effective stress (kPa)", "Void ratio", s[s > 0], e[s > 0], True, lines=dict(lines))
    return Compression(s, e, float(e[0]), cc if cc > 0 else None, cr, constructions, tuple(messages), curve, drawing)


def _points(stress: ArrayLike, void_ratio: ArrayLike) -> tuple[Floats, Floats, list[Message]]:
    s, e = at_least("stress", stress), above("void_ratio", void_ratio)
    require(s.ndim == 1 and s.shape == e.shape, "stress and void_ratio must be lists of the same length.")
    require(s.size >= 2, "A curve needs two rising loads at least.")
    require(np.all((s == 0) | ((s >= 1e-3) & (s <= 1e6))), "stress must be zero, or from 0.001 to 1,000,000 kPa.")
    require(e.max() <= 50, f"A void ratio of {e.max():g} is not possible.", "Is it in per cent?")
    last = np.append(~np.isclose(s[1:], s[:-1], rtol=1e-9, atol=0), True)
    messages = [] if last.all() else [note("Where a stress is repeated, only its last void ratio is used.")]
    return s[last], e[last], messages


def _first_loading(s: Floats, e: Floats) -> FirstLoading:
    """After a loop the curve rejoins first loading only some way past the stress that it was unloaded from."""
    greatest = np.maximum.accumulate(s)
    unloaded_from = np.maximum.accumulate(np.where(s < 0.9 * greatest, greatest, 0))
    new = np.flatnonzero((s > 1.000001 * np.append(0, greatest[:-1])) & (s > 1.2 * unloaded_from))
    require(new.size >= 2, "A curve needs two rising loads at least.", "Give the points in the order of the test.")
    if new.size > _MOST_POINTS:
        wanted = np.geomspace(s[new[0]], s[new[-1]], _MOST_POINTS)
        new = new[np.unique(np.searchsorted(s[new], wanted).clip(max=new.size - 1))]
    return FirstLoading(s[new], e[new], float(e[0]) if s[0] == 0 else None)


def _steepening(curve: FirstLoading, virgin: Bools) -> float:
    """How many times steeper the virgin line is than the stretch before it, if the test ends on it; else 1."""
    low, high = extent(curve.x[virgin])
    if high < curve.x[-1] - CHORD / 2 or low == curve.x[0]:
        return 1.0
    return -curve.line(virgin).slope / max(curve.slope(low - CHORD, low), 1e-9)


def _why_no_yield(curve: FirstLoading, virgin: Bools, trusted: bool) -> str:
    """Why σp cannot be found; empty if it can. A virgin line that the user chose is ``trusted``."""
    cc, x = -curve.line(virgin).slope, curve.x
    if cc <= 0:
        return "The specimen does not compress under load, so there is no Cc or σp."
    if x.size < (3 if trusted else 4):
        return f"The curve is too short for σp: it has {x.size} loading points, and needs 4. Cc is a lower bound."
    if trusted:
        return ""
    if np.allclose(curve.void_ratio, curve.void_ratio.round(2), rtol=0, atol=1e-9) and cc < 0.15:
        return "The void ratios are too coarse for σp: rounding them to 0.01 could make or hide the break."
    before = x[x < x[virgin][0]]
    if not before.size or curve.slope(before, before + CHORD).min() > 0.5 * cc:
        return (
            f"The curve is too short or too straight for σp: it has no break from {curve.stress[0]:g} to "
            f"{curve.stress[-1]:g} kPa. σp lies outside these loads or the specimen is disturbed; Cc is a lower bound."
        )
    if curve.start is not None and curve.line(virgin)(x[0]) < curve.start:
        return "The curve starts too late for σp: the first load compressed the specimen enough to have yielded it."
    if _steepening(curve, virgin) > 1.5:
        return (
            f"The curve is too short for σp: it is still steepening at its last load, {curve.stress[-1]:g} kPa. "
            "Cc is a lower bound."
        )
    return ""


def _doubts(curve: FirstLoading, virgin: Bools, constructions: dict[str, Construction]) -> list[Message]:
    messages = []
    if (between_methods := spread(constructions.values())) is None:
        return [warning("No construction gives σp within the stresses tested.", fix=_FALL_BACK)]
    if _steepening(curve, virgin) > 1.15:
        messages.append(warning("The last increment is the steepest, so Cc and σp may both be low."))
    if between_methods[1] > 1.5 * between_methods[0]:
        text = "σp is poorly defined: the methods give {:.0f} to {:.0f} kPa.".format(*between_methods)
        messages.append(warning(text, fix="Look at the plot, and try the design with the lowest."))
    return messages


def _unloading(s: Floats, e: Floats, limits: Range | None, messages: list[Message]) -> tuple[Line, Range] | None:
    """The chord of the first unloading that spans enough stress, and its ends. Zero stress has no logarithm."""
    falling = np.concatenate([[0], (np.diff(s) < 0) & (s[1:] > 0), [0]])
    starts, stops = np.flatnonzero(np.diff(falling) > 0), np.flatnonzero(np.diff(falling) < 0)
    branches = [np.arange(a, b + 1) for a, b in zip(starts, stops, strict=True) if s[a] > 1.2 * s[b]]
    if not branches:
        require(limits is None, "unloading_range was given, but the test has no unloading.")
        messages.append(note("The test has no unloading to a stress above zero, so it gives no Cr."))
        return None
    branch = branches[0]
    if limits is not None:
        inside = np.flatnonzero(chosen("unloading_range", s, limits))
        branch = max((np.intersect1d(each, inside) for each in branches), key=len)
        require(branch.size >= 2, "unloading_range holds fewer than two points of any one unloading.")
    ends = branch[[0, -1]]
    line = Line.fit(np.log10(s[ends]), e[ends])
    if line.slope >= 0:
        messages.append(warning("The specimen does not swell on unloading, so it gives no Cr."))
        return None
    if len(branches) > 1:
        messages.append(note(f"Of {len(branches)} unloadings, Cr is from {s[ends[0]]:g} to {s[ends[1]]:g} kPa."))
    return line, extent(s[ends])
