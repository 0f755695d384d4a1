"""A design in zones: what each stretch needs, what it is given, and how near that comes to the limits."""

import numpy as np

from ..display.units import Unit
from ..studies.sizing.along.answer import ZonedSizing
from .axes import Axes, AxisScale, legend, scale
from .chainage_marks import chainage_scale
from .curves import LEFT, RIGHT
from .marks import Mark, Path, Text, corners, text_width
from .palette import INK, MUTED, SERIES, VERDICT, ramp

_MOST_TICKS = 9
_HEADROOM = 3.0  # times the limit: the chart is cut off there


def zones_chart(sizing: ZonedSizing, top: float) -> tuple[list[Mark], float]:
    survey, variable, options = sizing.survey, sizing.variable, sizing.options
    ends, pale = survey.ends, ramp((SERIES[0], "#ffffff"), 0.8)
    across = chainage_scale(sizing.alignment, ends[0], ends[-1], sizing.given.report.units)
    ranks = list(enumerate(options))[:: len(options) // _MOST_TICKS + 1]
    ticks = [(float(rank), "none" if value is None else variable.unit.exact(value)) for rank, value in ranks]
    down = AxisScale(len(options) + 0.3, -0.5, ticks, variable.unit.heading(variable.title))
    upper = Axes(LEFT, top, RIGHT, top + 190, across, down)
    marks = upper.frame(across=False)
    for zone in sizing.zones:
        (left, right), y = upper.x([zone.begin, zone.end]), float(upper.y(options.index(zone.value)))
        if zone.value is not None:
            marks.append(Path([corners(left, y, right, upper.bottom)], SERIES[0], 1.0, pale, opacity=0.7))
        if text_width(label := sizing.label(zone.value), 9) < right - left:
            marks.append(Text((left + right) / 2, y - 7, label, 9, SERIES[0], "middle", halo=True))
    needed = np.where(sizing.held & ~survey.hopeless, (survey.use <= 1).argmax(axis=1), np.nan)
    steps = ends.repeat(2)[1:-1]
    marks.append(upper.line(steps, needed.repeat(2), INK, 1.0))

    use = sizing.use.clip(max=_HEADROOM)
    shares = scale([0, 1.1, use], Unit("%", 100), "Of the limit", most=4, rising=True)
    lower = Axes(LEFT, upper.bottom + 12, RIGHT, upper.bottom + 112, across, shares)
    marks += [*lower.frame(), lower.line(steps, use.repeat(2), MUTED, 1.1)]
    marks.append(lower.line(ends[[0, -1]], 1, VERDICT["fail"], 1.1, dash=4))
    keys = [("Zone", pale, "patch"), ("Cheapest that would do there", INK, "line")]
    keys += [("Nearest limit, as zoned", MUTED, "line"), ("Limit", VERDICT["fail"], "dash")]
    key, bottom = legend(keys, LEFT, lower.bottom + 36, RIGHT)
    return marks + key, bottom
