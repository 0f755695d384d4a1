"""Chainages on an axis, and on a plan."""

import math

import numpy as np
import shapely

from ..arrays import Floats
from ..checks.road_layout import toe_edges
from ..checks.stretches import stretches_over_limit
from ..display.units import FOOT
from ..results.chainages import round_stations
from ..results.record import RunRecord
from ..site import Alignment
from .axes import AxisScale, nice_step
from .marks import Mark, Path, Text, text_width
from .palette import INK, VERDICT
from .sheet import PlanSheet

_APART = 45.0  # points between marks on a plan, at least
_WIDENED_BY = 7.0  # points each side
_TICK = 5.0
_SIZE = 8.5


def marked_stations(alignment: Alignment, apart: float, system: str) -> Floats:
    """Those of round chainages, at least ``apart`` metres from each other."""
    unit = FOOT if system == "US" else 1.0
    return round_stations(alignment, nice_step(apart / unit, 1) * unit)


def chainage_scale(alignment: Alignment, begin: float, end: float, system: str, most: int = 11) -> AxisScale:
    """From one station to another."""
    stations = marked_stations(alignment, (end - begin) / most, system)
    ticks = [(at, alignment.text(at, system)) for at in stations.tolist() if begin - 1e-3 <= at <= end + 1e-3]
    return AxisScale(begin, end, ticks, "Station" if system == "US" else "Chainage")


def chainages_on_plan(run: RunRecord, sheet: PlanSheet) -> list[Mark]:
    """Ticks and labels on the left of each alignment, clear of its banks."""
    marks: list[Mark] = []
    for alignment in run.site.alignments:
        line, system = alignment.centreline, run.site.report.units
        stations = marked_stations(alignment, _APART / sheet.scale, system)
        left = _drawn_edges(run, sheet, alignment, stations)[0]
        feet, tips = (_beside(sheet, alignment, stations, left - by / sheet.scale) for by in (0, _TICK))
        if not any(load.alignment == alignment.name for load in run.site.loads):
            marks.append(Path(sheet.outlines([shapely.LineString(line.points)]), INK, 0.6))
        for station, foot, tip in zip(stations, feet, tips, strict=True):
            if sheet.holds(*tip):
                text, (east, south) = alignment.text(station, system), (tip - foot) / _TICK
                x, y = tip + np.array([east * (text_width(text, _SIZE) / 2 + 2), south * _SIZE * 0.75])
                half = text_width(text, _SIZE) / 2 + 1
                x = min(max(x, sheet.left + half), sheet.right - half)
                marks += [
                    Path([[foot, tip]], INK, 0.8),
                    *sheet.claim([Text(x, y, text, _SIZE, INK, "middle", halo=True)]),
                ]
    return marks


def over_limit_on_plan(run: RunRecord, sheet: PlanSheet) -> tuple[list[Mark], list[tuple[str, str, str]]]:
    """A bar on the right of each stretch that is over a limit, so as not to hide the map; and its key."""
    bars = []
    for each in (each for check in run.checks.structures for each in stretches_over_limit(check)):
        spare = max(1.0 / sheet.scale - (each.end - each.begin) / 2, 0)  # A short one still shows.
        count = math.ceil((each.end - each.begin) * sheet.scale / 4) + 2
        stations = np.linspace(each.begin - spare, each.end + spare, count)
        offset = _drawn_edges(run, sheet, each.alignment, stations)[1].max() + 4 / sheet.scale
        bars.append(shapely.LineString(np.column_stack(each.alignment.centreline.place(stations, offset))))
    if not (parts := sheet.outlines(bars)):
        return [], []
    return [Path(parts, VERDICT["fail"], 2.4)], [("Beside a stretch over a limit", VERDICT["fail"], "line")]


def _drawn_edges(run: RunRecord, sheet: PlanSheet, alignment: Alignment, stations: Floats) -> Floats:
    """The offsets of the toes, or of the edges of a corridor that is drawn too wide."""
    spare = _WIDENED_BY / sheet.scale if run.overview and run.overview.widened else 0.0
    return toe_edges(run.model, alignment, stations) + np.array([[-spare], [spare]])


def _beside(sheet: PlanSheet, alignment: Alignment, stations: Floats, offsets: Floats) -> Floats:
    return sheet.at(np.column_stack(alignment.centreline.place(stations, offsets)))
