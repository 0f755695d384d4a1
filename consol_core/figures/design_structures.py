"""Designs to the structures' own limits: how much of each limit the options use, and a plan of the pads."""

import numpy as np
import shapely

from ..display.units import Unit
from ..studies.sizing.pads.sizing import PadSizing
from ..studies.sizing.structure_limits import StructureSizing, against_limit, use_of
from .axes import Axes, legend, scale
from .figure import WIDTH
from .marks import Dot, Mark, Path, Text, corners, shorten
from .palette import INK, MUTED, SERIES, VERDICT
from .section_works import FOUNDATION
from .sheet import PlanSheet, north_arrow

_LEFT, _RIGHT = 56.0, WIDTH - 24
_HEADROOM = 3.0  # times the limit: the chart is cut off there, so that the crossing can be read
_MOST_LIMITS = 8


def limits_chart(sizing: StructureSizing, top: float) -> tuple[list[Mark], float]:
    """A line for each limit, of those nearest to governing."""
    variable, found = sizing.variable, sizing.search
    values = np.array([trial.value for trial in found.trials])
    uses = np.nan_to_num([[use_of(finding) for _, finding in trial.limited] for trial in found.trials], posinf=np.nan)
    ceiling = max(_HEADROOM, 1.5 * np.nan_to_num(uses[found.position]).max())
    across = scale([values], Unit(variable.unit.symbol, variable.unit.factor), variable.title, most=12)
    down = scale([0, 1.1, np.minimum(uses, ceiling)], Unit("%", 100), "Share of the limit", rising=True)
    axes = Axes(_LEFT, top, _RIGHT, top + 280, across, down)
    marks, keys = axes.frame(), []
    for colour, index in zip(SERIES, np.argsort(-uses[found.position])[:_MOST_LIMITS], strict=False):
        check, finding = found.reported.limited[index]
        shown = np.where(uses[:, index] <= down.start, uses[:, index], np.nan)
        marks += [axes.line(values, shown, colour, 1.6), *axes.dots(values[shown >= 0], shown[shown >= 0], colour, 1.8)]
        keys.append((f"{shorten(check.name, 20)}: {finding.measure.title.lower()}", colour, "line"))
    marks.append(axes.line([across.start, across.end], 1, VERDICT["fail"], 1.1, dash=5))
    marks += axes.event(variable.given, "As given") if variable.given is not None else []
    marks += [Dot(x, y, 6.5, None, INK, 1.4) for x, y in axes.points([sizing.value], min(found.reported.use, ceiling))]
    keys += [("Limit", VERDICT["fail"], "dash"), ("Design" if found.met else "Nearest", INK, "target")]
    key, below = legend(keys, _LEFT, axes.bottom + 36, _RIGHT)
    return marks + key, below + 4


def pad_plan(sizing: PadSizing, top: float) -> tuple[list[Mark], float]:
    """Each pad at its new size and its old, with its size and its settlement."""
    sized, units = [pad.at(width).shape for pad, width in zip(sizing.pads, sizing.widths, strict=True)], sizing.units
    west, south, east, north = shapely.total_bounds([*sized, *(pad.load.shape for pad in sizing.pads)])
    room = max(0.1 * max(east - west, north - south), 1.0)
    sheet = PlanSheet((west - room, south - room, east + room, north + room), (_LEFT, top + 14, _RIGHT, top + 440))
    others = [load.shape for load in sizing.given.loads if load.name not in sizing.changes["loads"]]
    title = f"{units.length.heading('Size')} and {units.movement.heading('settlement')} of each pad"
    marks: list[Mark] = [
        Text(_LEFT, top + 2, title, 11, bold=True),
        Path(sheet.outlines(others), MUTED, 0.5),
        Path(sheet.outlines(sized), INK, 0.8, FOUNDATION),
        Path(sheet.outlines(pad.load.shape for pad in sizing.pads), SERIES[1], 0.8, dash=2.5),
        Path([corners(sheet.left, sheet.top, sheet.right, sheet.bottom)], MUTED, 0.7),
    ]
    check, finding = sizing.found.governing
    marks += [Dot(x, y, 6.5, None, INK, 1.4) for x, y in sheet.at(check.layout.places[list(finding.between)])]
    for number in np.argsort(sizing.widths)[::-1]:
        west, south, east, north = shapely.total_bounds([sized[number], sizing.pads[number].load.shape])
        (x, above), (_, under) = sheet.at([((west + east) / 2, north), (west, south)])
        settles = units.movement.number(sizing.table()["settlement_mm"][number], 1)
        marks += sheet.claim([Text(x, above - 7, sizing.size(number), 9, INK, "middle", bold=True, halo=True)])
        marks += sheet.claim([Text(x, under + 8, settles, 9, MUTED, "middle", halo=True)])
    below = sheet.bottom + 8
    marks += sheet.scale_bar(_RIGHT - 64, below + 19, units.length) + north_arrow(_RIGHT - 14, below)
    keys = [("Design" if sizing.met else "Nearest", FOUNDATION, "patch"), ("As given", SERIES[1], "dash")]
    keys += [("Other loads", MUTED, "line")] * bool(sheet.outlines(others)) + [("Governs", INK, "target")]
    key, _ = legend(keys, _LEFT, below + 4, _RIGHT - 200)
    governs = Text(_LEFT, below + 32, f"{shorten(check.name)}: {against_limit(finding, units)}", 10, MUTED)
    return [*marks, *key, governs], below + 48
