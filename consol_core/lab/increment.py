"""Height against time under one load: cv and Cα."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats
from ..classical.arguments import above, at_least, option, require
from ..messages import Message, note, warning
from .construction import Construction, Drawing, Line, Range, checked_range, chosen, extent, median, spread, within
from .readings import GaugeReadings
from .time_curves import METHODS, TimeCurve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The time factors over which each line is fitted.
_STRAIGHT_START = (0.002, 0.25)  # 5 to 56 %
_STEEPEST = (0.25, 0.65)  # about the inflection at 0.405
_HYPERBOLIC = (0.286, 0.848)  # 60 to 90 %
_TAIL = (3.0, 2.0)  # from 99.95 % or, failing that, 99.4 %
_FEWEST = 5


@dataclass(frozen=True, eq=False)
class Increment:
    """What one increment gives. ``constructions`` holds cv (m²/year) by method; ``drainage_length`` is in mm.

    ``c_alpha_strain`` is creep strain per log cycle of time, and ``c_alpha`` the same in void ratio.
    """

    drainage_length: float
    c_alpha_strain: float | None
    c_alpha: float | None
    constructions: dict[str, Construction]
    messages: tuple[Message, ...]
    _drawing: Drawing = field(repr=False)

    @property
    def cv(self) -> float | None:
        """The median of the methods."""
        return median(self.constructions.values())

    @property
    def spread(self) -> Range | None:
        """The lowest and highest of the methods."""
        return spread(self.constructions.values())

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as ``consol oedometer --json`` prints them."""
        values = {key: getattr(self, key) for key in ("cv", "spread", "c_alpha", "c_alpha_strain", "drainage_length")}
        return {**values, "constructions": {method: each.to_dict() for method, each in self.constructions.items()}}

    def plot(self, title: str = "") -> "Figure":
        """The readings and each construction, as a matplotlib figure."""
        from .plots import draw

        answer, drawn = "cv = {:.3g} m²/year", dict(self.constructions)
        fit = drawn.pop("least_squares").value
        heading = "Readings" if fit is None else f"Least squares: {answer.format(fit)}"
        return draw(title, (heading, self._drawing), drawn, answer)


def interpret_increment(
    time: ArrayLike,
    height: ArrayLike,
    *,
    drainage: str = "both",
    e0: float | None = None,
    root_time_range: Range | None = None,
    log_time_range: Range | None = None,
    hyperbola_range: Range | None = None,
    tail_range: Range | None = None,
) -> Increment:
    """Interpret the specimen's ``height`` (mm) against ``time`` (minutes since the load changed). It may swell.

    ``drainage`` is ``"both"`` faces or ``"one"``. ``e0``, the void ratio at the first reading, is needed only for
    ``c_alpha``. The ranges (minutes) override where lines are fitted: the straight start against root time, the
    tangent against log time, the straight part of the hyperbola, and the tail.

    >>> time = [0, 0.25, 1, 2.25, 4, 9, 16, 25, 36, 49, 64]
    >>> height = [12.2, 12.141, 12.108, 12.075, 12.046, 11.985, 11.922, 11.865, 11.827, 11.809, 11.8]
    >>> round(interpret_increment(time, height).constructions["root_time"].value, 2)
    0.37
    """
    t, h = _checked(time, height)
    length = float(h[0] + h[-1]) / 2 / option("drainage", drainage, {"both": 2, "one": 1})
    voids = None if e0 is None else 1 + float(above("e0", e0))
    readings = GaugeReadings.fit(t[t > 0], h[t > 0])
    early = _early(readings) if root_time_range is None else chosen("root_time_range", readings.time, root_time_range)
    tail = _tail(readings) if tail_range is None else chosen("tail_range", readings.time, tail_range)
    steep = _stretch(readings, _STEEPEST, "log_time_range", log_time_range)
    straight = _stretch(readings, _HYPERBOLIC, "hyperbola_range", hyperbola_range)
    reason = _why_no_cv(readings, early)
    if reason and root_time_range is None:
        constructions = dict.fromkeys(METHODS, Construction(None, reason))
        messages = [warning(reason)]
    else:
        curve, short = TimeCurve(readings, length, early), Construction(None, "The readings do not span its range.")
        constructions = {
            "root_time": curve.root_time(),
            "log_time": curve.log_time(steep, tail) if steep else short,
            "hyperbola": curve.hyperbola(straight) if straight else short,
            "least_squares": Construction(None, reason) if reason else curve.least_squares(),
        }
        messages = _doubts(readings, constructions)
    creep, drawing = _creep(readings, tail, h[0], messages)
    if not reason:
        smooth = np.geomspace(*extent(readings.time), 200)
        drawing = replace(drawing, curve=(smooth, readings.fitted(smooth)))
    c_alpha = None if creep is None or voids is None else creep * voids
    return Increment(length, creep, c_alpha, constructions, tuple(messages), drawing)


def _checked(time: ArrayLike, height: ArrayLike) -> tuple[Floats, Floats]:
    t, h = at_least("time", time), above("height", height)
    require(t.ndim == 1 and t.shape == h.shape, "time and height must be lists of the same length.")
    back = t[1:][np.diff(t) < 0]
    require(not back.size, f"Time goes back, to {back[:1].sum():g} min.", "Give one increment, in order.")
    require(np.all((t == 0) | ((t >= 1e-6) & (t <= 1e8))), "time must be zero, or from 1e-6 to 1e8 minutes.")
    require(h.max() <= 1e5, "height must be in mm.")
    enough = np.unique(np.round(10 * np.log10(t[t > 0]))).size >= _FEWEST
    require(enough, f"An increment needs {_FEWEST} well-spaced readings after time zero at least.")
    return t, h


def _early(readings: GaugeReadings) -> Bools:
    """The straight start. The very first readings suffer most from seating and timing, so they serve only at need."""
    factor = readings.time / readings.scale
    early = within(factor, _STRAIGHT_START)
    return early if early.sum() >= 4 else factor <= _HYPERBOLIC[0]


def _tail(readings: GaugeReadings) -> Bools | None:
    tails = (readings.time >= factor * readings.scale for factor in _TAIL)
    return next((tail for tail in tails if tail.any() and readings.time[-1] >= 1.4 * readings.time[tail][0]), None)


def _stretch(readings: GaugeReadings, factors: Range, name: str, given: Range | None) -> Range | None:
    """The times over which to fit a line to the curve; None if the readings do not cover them."""
    first, last = extent(readings.time)
    if given is None:
        low, high = (factor * readings.scale for factor in factors)
        return (low, high) if first <= low and high <= last else None
    low, high = checked_range(name, given)
    require(low < last and high > first, f"{name} lies outside the readings, {first:g} to {last:g} min.")
    return max(low, first), min(high, last)


def _why_no_cv(readings: GaugeReadings, early: Bools) -> str:
    if abs(readings.primary) <= max(8 * readings.misfit, 1e-6):
        return "The readings show no consolidation curve above their scatter, so they give no cv."
    if early.sum() < 2:
        return "Consolidation was too quick for the readings, so they give no cv: it needs two before 60 %."
    if readings.time[-1] < 0.7 * readings.scale:
        return "The readings stop before 90 % consolidation, so they give no cv."
    return ""


def _doubts(readings: GaugeReadings, constructions: dict[str, Construction]) -> list[Message]:
    if (between_methods := spread(constructions.values())) is None:
        return [warning("No construction fits the readings, so they give no cv.", fix="Look at the plot.")]
    messages = []
    if between_methods[1] > 1.5 * between_methods[0]:
        text = "cv is poorly defined: the methods give {:.3g} to {:.3g} m²/year.".format(*between_methods)
        messages.append(warning(text, fix="Look at the plot."))
    if readings.misfit > 0.025 * abs(readings.primary):
        messages.append(warning("The readings do not follow Terzaghi's curve closely.", fix="Look at the plot."))
    return messages


def _creep(
    readings: GaugeReadings, tail: Bools | None, height: float, messages: list[Message]
) -> tuple[float | None, Drawing]:
    """Creep strain per log cycle, from the tail, and its drawing."""
    creep, lines = None, {}
    if tail is None:
        messages.append(note("The readings stop before creep can be told from consolidation, so they give no Cα."))
    else:
        line, ends = Line.fit(np.log10(readings.time[tail]), readings.height[tail]), extent(readings.time[tail])
        if line.slope <= 0:
            creep = float(abs(line.slope) / height)
            lines[f"Creep: strain of {creep:.2g} a log cycle"] = (ends, line(np.log10(ends)))
        else:
            messages.append(note("The specimen swells at the end, so the readings give no Cα."))
    return creep, Drawing("Time (min)", "Height (mm)", readings.time, readings.height, True, tail, lines=dict(lines))
