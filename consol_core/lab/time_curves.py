"""cv by three constructions and a fit, on the readings of one increment. Times are minutes, and lengths mm."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from .construction import Construction, Drawing, DrawnConstruction, Line, Range, extent, within
from .readings import GaugeReadings

METHODS = ("root_time", "log_time", "hyperbola", "least_squares")
_TO_M2_PER_YEAR = 1e-6 * 1440 * 365.25
_HEIGHT = "Height (mm)"


@dataclass(frozen=True, eq=False)
class TimeCurve:
    """Readings, the drainage length, and the ``early`` readings, which are straight against root time."""

    readings: GaugeReadings
    drainage_length: float
    early: Bools

    @property
    def start(self) -> Line:
        """Height against root time. Its intercept is the corrected zero, which leaves seating out."""
        return Line.fit(np.sqrt(self.readings.time[self.early]), self.readings.height[self.early])

    def root_time(self) -> Construction:
        """Taylor: a line with 1.15 times the abscissae of the straight start cuts the curve at 90 %."""
        time, start = self.readings.time, self.start
        flatter = Line(start.slope / 1.15, start.intercept)
        t90 = self._crossing(lambda t: flatter(np.sqrt(t)), time[self.early][-1])
        if t90 is None:
            return Construction(None, "The readings stop before 90 % consolidation.")
        reach = np.sqrt([0, t90]) * [[0.9], [1.08]]
        smooth = np.linspace(time[0] ** 0.5, min(time[-1], 9 * t90) ** 0.5, 200)
        drawing = Drawing(
            "Root time (√min)",
            _HEIGHT,
            np.sqrt(time),
            self.readings.height,
            used=self.early,
            curve=(smooth, self.readings.at(smooth**2)),
            lines={"Straight start": (reach[0], start(reach[0])), "1.15 times": (reach[1], flatter(reach[1]))},
            marks={f"t90 = {t90:.3g} min": (t90**0.5, flatter(t90**0.5))},
            x_limit=1.04 * smooth[-1],
        )
        return DrawnConstruction(self._cv(0.848, t90), fitted=extent(time[self.early]), drawing=drawing)

    def log_time(self, steep: Range, tail: Bools | None) -> Construction:
        """Casagrande: the steepest tangent meets the tail at 100 %; half way from the corrected zero is t50."""
        if tail is None:
            return Construction(None, "The readings stop before the curve has a straight tail.")
        time, height = self.readings.time, self.readings.height
        along = np.geomspace(*steep, 25)
        tangent, creep = (
            Line.fit(np.log10(along), self.readings.at(along)),
            Line.fit(np.log10(time[tail]), height[tail]),
        )
        end = tangent.meets(creep)
        if not np.log10(steep[0]) < end < np.log10(time[-1]):
            return Construction(None, "The tangent does not meet the tail.")
        zero = self.start.intercept
        half = (zero + creep(end)) / 2
        if (t50 := self._crossing(lambda _: half, time[0])) is None:
            return Construction(None, "The readings start after 50 % consolidation.")
        down, out = np.array([np.log10(steep[0]) - 0.3, end + 0.12]), np.array([end - 0.4, np.log10(time[-1])])
        smooth = np.geomspace(*extent(time), 200)
        drawing = Drawing(
            "Time (min)",
            _HEIGHT,
            time,
            height,
            True,
            used=tail | within(time, steep),
            curve=(smooth, self.readings.at(smooth)),
            lines={
                "Tangent": (10**down, tangent(down)),
                "Tail": (10**out, creep(out)),
                "Corrected zero": ([time[0], t50], [zero, zero]),
            },
            marks={f"t50 = {t50:.3g} min": (t50, half), f"t100 = {10**end:.3g} min": (10**end, creep(end))},
        )
        return DrawnConstruction(self._cv(0.197, t50), fitted=steep, drawing=drawing)

    def hyperbola(self, straight: Range) -> Construction:
        """Sridharan: t/δ against t has slope m and intercept D from 60 to 90 %, and cv = 0.3 m d²/D."""
        time, start = self.readings.time, self.start
        along = np.linspace(*straight, 25)
        moved, measured = (
            (h - start.intercept) * np.sign(start.slope) for h in (self.readings.at(along), self.readings.height)
        )
        line = Line.fit(along, along / moved) if np.all(moved > 0) else Line(0, 0)
        if line.slope <= 0 or line.intercept <= 0:
            return Construction(None, "t/δ against t does not rise from a positive intercept.")
        ends, shown = np.array([0, 1.5 * straight[1]]), measured > 0
        drawing = Drawing(
            "Time (min)",
            "t/δ (min/mm)",
            time[shown],
            time[shown] / measured[shown],
            used=within(time[shown], straight),
            lines={"Straight from 60 to 90 %": (ends, line(ends))},
            marks={f"D = {line.intercept:.3g}, m = {line.slope:.3g}": (0, line.intercept)},
            x_limit=min(2.5 * straight[1], 1.04 * max(time[-1], ends[1])),
        )
        return DrawnConstruction(self._cv(0.3, line.intercept / line.slope), fitted=straight, drawing=drawing)

    def least_squares(self) -> Construction:
        """Terzaghi's curve, with a seating offset and creep, through all the readings: the least upset by scatter."""
        return Construction(self._cv(1, self.readings.scale), fitted=extent(self.readings.time))

    def _cv(self, factor: float, minutes: float) -> float:
        return float(factor * self.drainage_length**2 / minutes * _TO_M2_PER_YEAR)

    def _crossing(self, target: Callable[[Floats], Floats], since: float) -> float | None:
        """The first time after ``since`` at which the curve crosses a target height."""
        time = np.geomspace(since, self.readings.time[-1], 2000)
        gap = self.readings.at(time) - target(time)
        crossed = np.flatnonzero(gap[:-1] * gap[1:] < 0)
        if not crossed.size:
            return None
        i = crossed[0]
        return float(time[i] + (time[i + 1] - time[i]) * gap[i] / (gap[i] - gap[i + 1]))
