"""A design's trade-off, and a plan of the residual settlement that it leaves."""

import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely
from PIL import Image

from ..display.units import Unit
from ..studies.sizing.along.answer import ZonedSizing
from ..studies.sizing.answer import Sizing
from ..studies.sizing.outcome import Outcome
from ..studies.sizing.pads.sizing import PadSizing
from ..studies.sizing.structure_limits import StructureSizing
from .axes import Axes, legend, scale
from .colour_scale import ColourScale
from .design_along import zones_chart
from .design_structures import limits_chart, pad_plan
from .figure import WIDTH, Figure
from .marks import Dot, Mark, Path, Picture, Text, corners
from .palette import HEAVE, INK, MUTED, SERIES, TREATMENT, VERDICT, WATER, ramp, rgb
from .sheet import PlanSheet, north_arrow

_LEFT, _RIGHT = 56.0, WIDTH - 24
_HEADROOM = 4.0  # times the limit: the chart is cut off there, so that the crossing can be read


def design_figure(sizing: Outcome) -> Figure:
    colour = VERDICT["pass" if sizing.met else "fail"]
    lines = [(line, 13.0, colour, True) for line in textwrap.wrap(sizing.verdict[0], 88)]
    lines += [(line, 10.0, MUTED, False) for line in (*textwrap.wrap(f"{sizing.target}.", 128), sizing.CAVEAT)]
    marks: list[Mark] = [
        Text(12, 16 + 16 * row, text, size, ink, bold=bold) for row, (text, size, ink, bold) in enumerate(lines)
    ]
    height = 4 + 16.0 * len(lines)
    parts: dict[type, list[Callable[[Any, float], tuple[list[Mark], float]]]] = {
        Sizing: [_trade_off, _plan],
        StructureSizing: [limits_chart],
        PadSizing: [pad_plan],
        ZonedSizing: [zones_chart],
    }
    for draw in parts[type(sizing)]:
        drawn, height = draw(sizing, height + 14)
        marks += drawn
    return Figure(sizing.verdict[0], marks, height)


def _trade_off(sizing: Sizing, top: float) -> tuple[list[Mark], float]:
    variable, limits, found, unit = sizing.variable, sizing.limits, sizing.search, sizing.units.movement
    values, settlement, heave = np.array([(each.value, each.settlement, each.heave) for each in found.trials]).T
    heaves = bool((heave > 0.05 * limits.heave).any())
    near = [trial.settlement for trial in (found.reported, found.cheaper) if trial]
    ceiling = np.fmax.reduce([_HEADROOM * limits.settlement, *(2 * np.array(near))])
    held = [0, 1.1 * limits.settlement, np.minimum(settlement, ceiling), *([-heave, -1.1 * limits.heave] * heaves)]
    across = scale([values], Unit(variable.unit.symbol, variable.unit.factor), variable.title, most=12)
    axes = Axes(_LEFT, top, _RIGHT, top + 230, across, scale(held, unit, f"After {sizing.counted}", rising=True))
    marks = axes.frame()
    keys = [("Greatest settlement in the zone", SERIES[0], "line")]
    curve = shapely.linestrings(axes.points(values, np.nan_to_num(settlement))) if len(values) > 1 else None
    visible = shapely.get_parts(shapely.clip_by_rect(curve, _LEFT - 1, top - 5, _RIGHT + 1, axes.bottom + 1))
    marks.append(Path([shapely.get_coordinates(part) for part in visible], SERIES[0], 1.8))
    rising = bool(values[0] > values[-1])  # The cheapest option comes first, and settles most.
    if heaves:
        marks.append(axes.line(values, -heave, HEAVE[2], 1.5))
        marks += _limit(axes, -limits.heave, "Heave limit", unit, left=not rising)
        keys.append(("Greatest heave (negative)", HEAVE[2], "line"))
    marks += _limit(axes, limits.settlement, "Limit", unit, left=rising)
    if variable.given is not None:
        marks += axes.event(variable.given, "As given")
    shown = np.where([trial.heaves and heaves for trial in found.trials], -heave, settlement)
    for trial, (x, y) in zip(found.trials, axes.points(values, shown), strict=True):
        if y >= top - 5:
            verdict = VERDICT["pass" if trial.meets else "fail"]
            marks.append(Dot(x, y, 2.6 if len(values) < 60 else 1.9, verdict, tip=variable.label(trial.value)))
            marks += [Dot(x, y, 6.5, None, INK, 1.4)] * (trial is found.reported)
    keys += [("Meets", VERDICT["pass"], "dot")] * found.met + [("Fails", VERDICT["fail"], "dot")]
    key, below = legend([*keys, ("Design" if found.met else "Nearest", INK, "target")], _LEFT, axes.bottom + 36, _RIGHT)
    return marks + key, below


def _limit(axes: Axes, value: float, name: str, unit: Unit, left: bool) -> list[Mark]:
    y, colour = float(axes.y(value)), VERDICT["fail"]
    x, text = axes.left + 5 if left else axes.right - 5, f"{name}, {unit.exact(abs(value))} {unit.symbol}"
    label = Text(x, y - 8, text, 9.5, colour, "start" if left else "end", halo=True)
    return [Path([[(axes.left, y), (axes.right, y)]], colour, 1.1, dash=5), label]


def _plan(sizing: Sizing, top: float) -> tuple[list[Mark], float]:
    zone, trial, site, units = sizing.zone, sizing.search.reported, sizing.model.site, sizing.units
    west, south, east, north = zone.shape.bounds
    room = 0.1 * max(east - west, north - south)
    sheet = PlanSheet((west - room, south - room, east + room, north + room), (_LEFT, top + 16, _RIGHT, top + 296))
    residual = np.full(len(zone.x), np.nan)
    residual[trial.places] = trial.residual
    known = np.nan_to_num(residual)
    colour_scale = ColourScale.covering(
        float(known.min()), max(float(known.max()), sizing.limits.settlement), 0.0, units.movement
    )
    levels = np.clip(np.floor(known / colour_scale.step).astype(int) - colour_scale.first, 0, colour_scale.count - 1)
    colours = np.where(np.isnan(residual), MUTED, np.array(colour_scale.colours)[levels])
    title = f"Settlement after {sizing.counted}, for {sizing.variable.label(trial.value)}"
    marks: list[Mark] = [Text(_LEFT, top + 4, title, 11, bold=True), *_cells(sizing, sheet, colours)]
    keys = []
    for name, shapes, colour, width, dash in (
        ("Load", [load.shape for load in site.loads], ramp((MUTED, "#ffffff"), 0.2), 0.6, 0),
        ("Drains", [each.shape for each in site.drains], WATER, 1.0, 4),
        ("Treated ground", [each.shape for each in site.treatment], TREATMENT, 1.0, 4),
        ("Zone", [zone.shape], INK, 1.3, 0),
    ):
        if parts := sheet.outlines(shapes):
            marks.append(Path(parts, colour, width, dash=dash))
            keys.append((name, colour, "dash" if dash else "line"))
    spots = sheet.at(np.column_stack([zone.x, zone.y]))
    own = range(zone.cells + len(zone.points), len(zone.x))
    marks += [Dot(spots[place, 0], spots[place, 1], 2.4, str(colours[place])) for place in own]
    if not trial.meets and len(over := _over_limit(sizing, residual)):
        marks.append(Path(sheet.outlines(over), VERDICT["fail"], 1.5))
        keys.append(("Over the limit", VERDICT["fail"], "line"))
    x, y = spots[trial.governing]
    marks += [Dot(x, y, 6.5, None, "#ffffff", 3.4), Dot(x, y, 6.5, None, INK, 1.4)]
    marks += sheet.name(x + 4, y, sizing.movement(residual[trial.governing]), size=10, bold=True)
    marks.append(Path([corners(sheet.left, sheet.top, sheet.right, sheet.bottom)], MUTED, 0.7))
    below = sheet.bottom + 8
    marks += colour_scale.key(
        _LEFT + 6, below, 380, "Settlement" if colour_scale.first == 0 else "Settlement; heave is negative"
    )
    marks += sheet.scale_bar(_RIGHT - 64, below + 19, units.length) + north_arrow(_RIGHT - 14, below)
    key, height = legend([*keys, ("Governing place", INK, "target")], _LEFT, below + 44, _RIGHT)
    return marks + key, height + 4


def _cells(sizing: Sizing, sheet: PlanSheet, colours: np.ndarray) -> list[Mark]:
    """The zone's cells, each in one colour, since these very values are what was checked."""
    zone = sizing.zone
    if not zone.cells:
        return []
    rows, columns = zone.rows - zone.rows.min(), zone.columns - zone.columns.min()
    distinct, which = np.unique(colours[: zone.cells], return_inverse=True)
    pixels = np.zeros((rows.max() + 1, columns.max() + 1, 4), np.uint8)
    pixels[rows, columns] = np.array([(*rgb(colour), 255) for colour in distinct], np.uint8)[which]
    half, side = zone.grid.cell / 2, zone.grid.cell * sheet.scale
    left, top = sheet.at((zone.x[: zone.cells].min() - half, zone.y[: zone.cells].max() + half))
    return [Picture(left, top, pixels.shape[1] * side, pixels.shape[0] * side, partial(_enlarged, pixels))]


def _enlarged(pixels: np.ndarray, width: int, height: int) -> Image.Image:
    return Image.fromarray(pixels).resize((width, height), Image.Resampling.NEAREST)


def _over_limit(sizing: Sizing, residual: np.ndarray) -> np.ndarray:
    """The areas of the cells that fail."""
    zone = sizing.zone
    over = np.flatnonzero(sizing.limits.use(residual[: zone.cells]) > 1)
    breaks = (np.diff(zone.columns[over]) != 1) | (np.diff(zone.rows[over]) != 0)
    first, last = over[np.r_[True, breaks][: len(over)]], over[np.r_[breaks, True][: len(over)]]
    half = zone.grid.cell / 2 * 1.0001  # Rows must overlap to merge.
    runs = shapely.box(zone.x[first] - half, zone.y[first] - half, zone.x[last] + half, zone.y[first] + half)
    return shapely.get_parts(shapely.union_all(runs))
