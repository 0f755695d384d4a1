"""One structure: where it settles, and how near it comes to its limits."""

import numpy as np

from ..checks.structures import StructureCheck
from ..display.units import Unit, elapsed
from ..results.places import index_of
from ..results.record import RunRecord
from .axes import Axes, legend, scale
from .chainage_marks import chainage_scale
from .curves import LEFT, RIGHT, time_axis
from .figure import Figure
from .marks import Dot, Mark, Path, Text
from .palette import FRAGILE, INK, MUTED, SERIES, SETTLEMENT, VERDICT, ramp
from .sheet import PlanSheet, north_arrow

_TOP, _BOTTOM = 22.0, 182.0
_MIDDLE = 330.0


def structure_figure(run: RunRecord, name: str) -> Figure:
    checks = run.checks.structures
    return structure_drawing(run, checks[index_of(name, [check.name for check in checks], "structure")])


def structure_drawing(run: RunRecord, check: StructureCheck) -> Figure:
    """A plan (for a line, a profile) when its governing measure is worst, beside its measures against time."""
    surface = check.surface[np.searchsorted(check.times, check.governing.time)]
    single = check.layout.kind == "line" and (np.diff(check.layout.pairs) == 1).all()
    marks = (_along_road if check.layout.road else _profile if single else _plan)(run, check, surface)
    heading = f"Settlement from {elapsed(check.times[0])} to {elapsed(check.governing.time)}"
    history, height = _history(run, check)
    return Figure(f"Checks of {check.name}", [Text(12, 9, heading, bold=True), *marks, *history], height)


def _plan(run: RunRecord, check: StructureCheck, surface: np.ndarray) -> list[Mark]:
    layout, movement = check.layout, run.units.movement
    west, south, east, north = layout.outline.bounds
    margin = 0.06 * max(east - west, north - south)
    sheet = PlanSheet(
        (west - margin, south - margin, east + margin, north + margin), (12, _TOP, _MIDDLE - 34, _BOTTOM + 8)
    )
    points, known = sheet.at(layout.places), np.nan_to_num(surface)
    marks: list[Mark] = [
        Path(list(points[layout.pairs]), "#c3cad1", 0.5),
        Path(sheet.outlines([layout.outline]), MUTED, 0.8),
    ]
    radius = float(
        np.clip(np.median(np.hypot(*(points[layout.pairs[:, 0]] - points[layout.pairs[:, 1]]).T)) / 2.6, 1.2, 4.5)
    )
    shares = (known - known.min()) / max(np.ptp(known), 1.0)
    marks += [
        Dot(x, y, radius, ramp(SETTLEMENT, share), MUTED, 0.3) for (x, y), share in zip(points, shares, strict=True)
    ]
    marks += _worst(check, points[list(check.governing.between)], radius + 2.5)
    for place in dict.fromkeys((known.argmax(), known.argmin())):
        x, y = points[place]
        marks += sheet.name(x + 2, y, movement.text(surface[place]), size=9.5, bold=True)
    top = _BOTTOM + 16
    marks += [Dot(22 + 11 * i, top + 2, 4, colour, MUTED, 0.3) for i, colour in enumerate(SETTLEMENT)]
    ends = movement.number(known.min()), movement.text(known.min() + max(np.ptp(known), 1.0))
    marks += [Text(x, top + 14, text, 9.5, MUTED, "middle") for x, text in zip((22, 88), ends, strict=True)]
    return marks + sheet.scale_bar(_MIDDLE - 56, top, run.units.length, 110) + north_arrow(_MIDDLE - 22, _TOP)


def _profile(run: RunRecord, check: StructureCheck, surface: np.ndarray) -> list[Mark]:
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(check.layout.places, axis=0).T))]
    across = scale([along], run.units.length, "Distance from its start", most=5, tight=True)
    axes = Axes(LEFT, _TOP, _MIDDLE - 12, _BOTTOM, across, scale([0, surface], run.units.movement, "Settlement"))
    marks = [*axes.frame(), axes.line(along, surface, INK), *(axes.dots(along, surface, INK, 1.5) * (len(along) < 80))]
    return marks + _worst(check, axes.points(along, surface)[list(check.governing.between)], 4.5)


def _along_road(run: RunRecord, check: StructureCheck, surface: np.ndarray) -> list[Mark]:
    road = check.layout.road
    assert road is not None
    across = chainage_scale(road.alignment, road.stations[0], road.stations[-1], run.site.report.units, most=4)
    axes = Axes(LEFT, _TOP, _MIDDLE - 12, _BOTTOM, across, scale([0, surface], run.units.movement, "Settlement"))
    lines, worst = surface.reshape(road.offsets.shape).T, list(check.governing.between)
    marks = [*axes.frame(), *(axes.line(road.stations, edge, SERIES[5], 0.8) for edge in lines[[0, -1]])]
    marks.append(axes.line(road.stations, lines[len(lines) // 2], INK, 1.1))
    key = legend([("Centreline", INK, "line"), ("Edges", SERIES[5], "line")], LEFT, _BOTTOM + 34, _MIDDLE)[0]
    return marks + key + _worst(check, axes.points(road.station_of(worst), surface[worst]), 4.5)


def _worst(check: StructureCheck, ends: np.ndarray, radius: float) -> list[Mark]:
    colour = FRAGILE if check.fragile else VERDICT[check.verdict]
    return [Path([ends], colour, 1.2, dash=3), *(Dot(x, y, radius, None, colour, 1.6) for x, y in ends)]


def _history(run: RunRecord, check: StructureCheck) -> tuple[list[Mark], float]:
    """Each limited measure as a share of its limit; without limits, settlement and differential settlement."""
    curves = [(one.measure.title, np.abs(one.history) / one.limit) for one in check.findings if one.limit]
    limited = bool(curves)
    curves = curves or [(one.measure.title, one.history) for one in check.findings[:2]]
    unit, title = (Unit("%", 100), "Share of the limit") if limited else (run.units.movement, "Settlement")
    down = scale([0, 1.05 * limited, *(values for _, values in curves)], unit, title, rising=limited)
    axes = Axes(_MIDDLE + 56, _TOP, RIGHT, _BOTTOM, time_axis(run, check.times[0]), down)
    marks = [Text(_MIDDLE + 12, 9, "Against time", bold=True), *axes.frame()]
    if limited:
        marks.append(axes.line([axes.across.start, axes.across.end], 1, VERDICT["fail"], 1, dash=4))
    marks += [axes.line(check.times, values, colour) for (_, values), colour in zip(curves, SERIES, strict=False)]
    entries = [(name, colour, "line") for (name, _), colour in zip(curves, SERIES, strict=False)]
    key, height = legend(entries, _MIDDLE + 12, _BOTTOM + 34, RIGHT + 20)
    return marks + key, height
