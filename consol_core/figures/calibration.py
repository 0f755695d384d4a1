"""Oedometer tests against the correlations beside them, before and after calibration."""

import numpy as np

from ..arrays import Floats
from ..display.units import Unit
from .axes import Axes, AxisScale, legend
from .cone_log import logarithmic_scale
from .figure import Figure
from .marks import Dot, Mark
from .palette import INK, MUTED, SERIES


def calibration_figure(measured: Floats, correlated: Floats, calibrated: Floats, unit: Unit) -> Figure:
    across = logarithmic_scale(np.concatenate([measured, correlated, calibrated]), unit, "mv from the cone or SPTs")
    ends = np.array([across.start, across.end])
    axes = Axes(190, 266, 470, 6, across, across)  # Upside down, so that mv rises.
    rising = [(1 - across.share(value), label) for value, label in across.ticks]
    marks: list[Mark] = Axes(
        190, 6, 470, 266, across, AxisScale(0, 1, rising, unit.heading("mv from the oedometer"))
    ).frame()
    marks.append(axes.line(ends, ends, INK, 1))
    halved = ends * (1, 0.5)
    marks += [axes.line(*pair, MUTED, 0.8, dash=4) for pair in ((halved, 2 * halved), (2 * halved, halved))]
    marks += [Dot(x, y, 2.8, "#ffffff", SERIES[1]) for x, y in axes.points(correlated, measured)]
    marks += axes.dots(calibrated, measured, SERIES[0], 2.6)
    entries = [
        ("as published", SERIES[1], "ring"),
        ("calibrated", SERIES[0], "dot"),
        ("a factor of two", MUTED, "dash"),
    ]
    key, height = legend(entries, 190, 300, 600)
    return Figure("Calibration of the correlations", marks + key, height)
