"""The long section of an alignment: its ground and works, its settlement, and its checks against their limits."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Floats
from ..checks.measures import ROAD_MEASURES, MovementMeasure
from ..checks.stretches import by_station, limited_by_chainage, stretches_over_limit
from ..checks.structures import MeasureCheck, StructureCheck
from ..display.units import Unit
from ..messages import InputError, error
from ..results.chainages import ChainageResults
from ..results.places import coordinates, index_of
from ..results.record import RunRecord
from ..site import Alignment
from ..site.chainages import CHAINAGE
from .axes import Axes, AxisScale, legend, scale
from .chainage_marks import chainage_scale, marked_stations
from .curves import LEFT, RIGHT
from .figure import Figure
from .marks import Mark, Path, Text, corners
from .palette import INK, MUTED, SERIES, VERDICT, ramp
from .section import EDGE, Bar, bars, chosen_steps, load_bars, section_drawing, settlement_curves
from .section_ground import KeyEntry, SectionTrace, ground_panels, projected
from .section_lines import across_alignment
from .section_works import crossings_of, improved_zones

NEAR = 100.0
"""Metres: boreholes this close to the centreline are projected onto it."""

_PLACES = 420  # at which the ground is drawn
_SHEET = 1500.0  # m, at least
_MOST_SHEETS = 20
_GAP = 12.0
_PERCENT = Unit("%", 100)


class _Checked(NamedTuple):
    check: StructureCheck
    finding: MeasureCheck


def long_section_figure(
    run: RunRecord, alignment: str | None, start: float | str | None, end: float | str | None
) -> Figure:
    """Between two chainages, as the site file would give them; by default, from end to end."""
    found = _named(run, alignment)
    line = found.alignment.centreline
    begin = line.start if start is None else _station(run, found.alignment, start)
    stop = line.end if end is None else _station(run, found.alignment, end)
    if stop <= begin:
        raise InputError(error("it is not after the start.", "end", "Give the lower chainage first."))
    return long_section(run, found, begin, stop)


def cross_section_figure(run: RunRecord, chainage: float | str, alignment: str | None) -> Figure:
    along = _named(run, alignment).alignment
    return section_drawing(run, across_alignment(run, along, _station(run, along, chainage)), "")


def sheets_of(alignment: Alignment, system: str) -> list[tuple[float, float]]:
    """The stations between which a long line is drawn again, closer up. A short one has none."""
    line = alignment.centreline
    length = line.end - line.start
    apart = max(_SHEET, length / _MOST_SHEETS)
    breaks = marked_stations(alignment, apart, system)
    breaks = breaks[(breaks > line.start + apart / 3) & (breaks < line.end - apart / 3)]
    return list(pairwise([line.start, *breaks.tolist(), line.end])) if length > 2 * _SHEET and len(breaks) else []


def long_section(run: RunRecord, found: ChainageResults, begin: float, end: float) -> Figure:
    """Between two stations."""
    alignment = found.alignment
    across = chainage_scale(alignment, begin, end, run.site.report.units)
    trace = _trace(run, found, begin, end)
    marks, top = bars(across, load_bars(run, trace.crossings), 2)
    zones, top = bars(across, list(_zone_bars(run, trace)), top)
    ground, entries, top = ground_panels(run, trace, across, top + 20, lowest=False)

    steps, measures = chosen_steps(run), _measures(run, alignment)
    stations, total = _between(across, found.close_stations, found.centreline.total[:, steps])
    axes = Axes(LEFT, top + _GAP, RIGHT, top + _GAP + 120, across, scale([0, total], run.units.movement, "Settlement"))
    curves, times = settlement_curves(run, axes, stations, total, steps)
    marks += zones + ground + axes.frame(across=not measures) + curves
    limits: list[KeyEntry] = []
    for number, (measure, checked) in enumerate(measures.items(), 1):
        axes, drawn, keys = _against_limits(run, found, measure, checked, across, axes.bottom + _GAP)
        marks += axes.frame(across=number == len(measures)) + drawn
        limits += keys
    bottom = axes.bottom + 39
    for row in filter(None, (entries, times, list(dict.fromkeys(limits)))):
        key, bottom = legend(row, LEFT, bottom - 3, RIGHT)
        marks += key
    return Figure(f"Long section of {alignment.name}", marks, bottom)


def _named(run: RunRecord, name: str | None) -> ChainageResults:
    if not run.chainages:
        raise InputError(error("The site has no alignment.", fix="Add one under [[alignments]]."))
    names = [each.alignment.name for each in run.chainages]
    return run.chainages[0 if name is None else index_of(name, names, "alignment")]


def _station(run: RunRecord, alignment: Alignment, chainage: float | str) -> float:
    try:
        stations = alignment.stations(CHAINAGE.read(chainage, run.site.context))
    except ValueError as fault:
        raise InputError(error(str(fault), "chainage")) from None
    if not stations:
        line = alignment.centreline
        ends = " to ".join(alignment.text(at, run.site.report.units) for at in (line.start, line.end))
        raise InputError(error(f'{chainage} is not on "{alignment.name}".', "chainage", f"It runs from {ends}."))
    return stations[0]


def _trace(run: RunRecord, found: ChainageResults, begin: float, end: float) -> SectionTrace:
    centreline = found.alignment.centreline
    line = shapely.LineString(centreline.part(begin, end).points)
    stretch = (end - begin) / line.length
    crossings = [(index, begin + a * stretch, begin + b * stretch) for index, a, b in crossings_of(run, line)]
    zones = (zone.item for zone in improved_zones(run.site) if zone.item.alignment == found.alignment.name)
    ends = np.array([*(ends for _, *ends in crossings[:_PLACES]), *map(found.alignment.range_of, zones)])
    edges = (ends.reshape(-1, 1) + np.array([-EDGE, EDGE])).clip(begin, end)
    stations = np.union1d(np.linspace(begin, end, _PLACES), edges)
    at, offset = centreline.locate(*coordinates(run.boreholes))
    slack = 0.005 * (end - begin)
    holes = projected(
        run, at.clip(begin, end), offset, (np.abs(offset) <= NEAR) & (at > begin - slack) & (at < end + slack)
    )
    x, y = centreline.place(stations)
    return SectionTrace(stations, x, y, crossings, holes, found.alignment.level(stations))


def _zone_bars(run: RunRecord, trace: SectionTrace) -> Iterator[Bar]:
    for zone in improved_zones(run.site):
        for start, end in trace.within(zone.item.shape):
            names = f"{zone.item.name}: {zone.label}", zone.label
            yield Bar(names, start, end, zone.colour, ramp((zone.colour, "#ffffff"), 0.82))


def _measures(run: RunRecord, alignment: Alignment) -> dict[MovementMeasure, list[_Checked]]:
    """Residual settlement if there is a handover, and the other measures that have a limit along the alignment."""
    checks = [check for check in run.checks.structures if check.structure.alignment == alignment.name]
    limited = [_Checked(check, finding) for check in checks for finding in limited_by_chainage(check)]
    found = {measure: [each for each in limited if each.finding.measure is measure] for measure in ROAD_MEASURES}
    handed_over = run.site.handover is not None and run.site.handover < run.site.times[-1]
    return {measure: each for measure, each in found.items() if each or (handed_over and measure.key == "residual")}


def _against_limits(
    run: RunRecord,
    found: ChainageResults,
    measure: MovementMeasure,
    checked: list[_Checked],
    across: AxisScale,
    top: float,
) -> tuple[Axes, list[Mark], list[KeyEntry]]:
    """One measure as each structure has it. Residual settlement is drawn on the whole centreline too."""
    curves = [_between(across, *by_station(*each)) for each in checked]
    centre = [_between(across, found.close_stations, found.centreline.residual)] * (not measure.is_ratio)
    limits = _tightest(checked, across)
    held = [np.zeros(1), 1.15 * limits[1], *(values for _, values in (*curves, *centre))]
    unit, title = (
        (_PERCENT, measure.title.split()[-1].title()) if measure.is_ratio else (run.units.movement, "Residual")
    )
    axes = Axes(LEFT, top, RIGHT, top + (72 if measure.is_ratio else 100), across, scale(held, unit, title, most=4))
    over = [
        corners(*_span(axes, stretch.begin, stretch.end))
        for check, finding in checked
        for stretch in stretches_over_limit(check)
        if stretch.finding is finding and stretch.end > across.start and stretch.begin < across.end
    ]
    marks: list[Mark] = [Path(over, None, fill=VERDICT["fail"], opacity=0.14)]
    marks += [axes.line(*curve, SERIES[5], 1.3) for curve in centre]
    marks += [axes.line(*curve, INK, 0.9) for curve in curves]
    marks.append(axes.line(*limits, VERDICT["fail"], 1.1, dash=4))
    marks.append(Text(LEFT + 4, axes.bottom - 7, measure.title, 9, MUTED, halo=True))
    keys = [("Residual on the centreline", SERIES[5], "line")] * len(centre)
    keys += [("Worst across the width checked", INK, "line"), ("Limit", VERDICT["fail"], "dash")] * bool(checked)
    return axes, marks, keys + [("Over it", ramp((VERDICT["fail"], "#ffffff"), 0.86), "patch")] * bool(over)


def _tightest(checked: list[_Checked], across: AxisScale) -> tuple[Floats, Floats]:
    """The limit that governs, as a stepped line; NaN where there is none."""
    ranges = [(*road.stations[[0, -1]], one.limit or 0) for check, one in checked if (road := check.layout.road)]
    ends = np.unique(np.clip([each[:2] for each in ranges], across.start, across.end))
    limits = [
        min((limit for a, b, limit in ranges if a < (c + d) / 2 < b), default=math.nan) for c, d in pairwise(ends)
    ]
    return ends.repeat(2)[1:-1], np.repeat(np.array(limits, float), 2)


def _span(axes: Axes, begin: float, end: float) -> tuple[float, float, float, float]:
    """The box between two stations, wide enough to see."""
    left, right = axes.x([begin, end]).clip(axes.left, axes.right)
    return left - 0.3, axes.top, right + 0.3, axes.bottom


def _between(across: AxisScale, stations: Floats, values: Floats) -> tuple[Floats, Floats]:
    shown = (stations >= across.start - 1e-6) & (stations <= across.end + 1e-6)
    return stations[shown], values[shown]
