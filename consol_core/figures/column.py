"""The ground under one place: its strata, stresses, isochrones, and where its settlement arises."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..analysis.settlements import Profile
from ..display.timeline import time_labels
from ..ground.heads import head_depth
from ..results.places import Place, coordinates, index_of
from ..results.record import RunRecord
from .axes import Axes, AxisScale, legend, scale
from .curves import LEFT, RIGHT
from .figure import Figure
from .marks import Mark, Path, Text, corners, shorten, text_width
from .palette import INK, MUTED, SERIES, WATER, soil_colours, time_colours
from .section import chosen_steps

_TOP, _BOTTOM = 22.0, 174.0
_PANELS = ((150.0, 314.0), (331.0, 495.0), (512.0, RIGHT))


def column_figure(run: RunRecord, name: str) -> Figure:
    """At a borehole or a point."""
    place = run.places[1 + index_of(name, [place.name for place in run.places[1:]], "borehole or point")]
    return column_at(run, place, run.model.profiles(*coordinates([place]))[0])


def column_at(run: RunRecord, place: Place, profile: Profile) -> Figure:
    units, last = run.units, deepest_of_interest(profile)
    down = scale([0, last], units.length, "Depth", tight=True)
    depth = np.r_[profile.depth[profile.depth < last], last]
    steps, labels = chosen_steps(run), time_labels(run.site.times)
    times = list(zip(steps, time_colours(len(steps)), strict=True))
    columns = run.model.works.ground.columns(*coordinates([place]))
    sealed = np.array([unit.drainage == "none" for unit in columns.units])[profile.unit]
    excess = np.where(sealed[:, None], np.nan, profile.excess_pore_pressure)
    initial, yielding = profile.initial_stress, profile.preconsolidation
    reached = initial + profile.stress_increase[:, -1] - excess[:, -1]
    stresses = [(initial, MUTED, 0), (yielding, SERIES[1], 3), (reached, INK, 0)]
    if columns.has_heads:
        head = np.maximum(profile.depth - head_depth(columns, profile.depth[None])[0], 0)
        stresses.append((run.site.ground.water_unit_weight * head, WATER, 3))
    panels = [
        (units.stress, "Stress" if columns.has_heads else "Effective stress", stresses),
        (units.stress, "Excess pore pressure", [(excess[:, step], colour, 0) for step, colour in times]),
        (units.movement, "Settlement", [(profile.settlement[:, step], colour, 0) for step, colour in times]),
    ]
    marks = [Text(LEFT, 10, shorten(place.name, 60), 12, bold=True), *_log(run, place, profile, down)]
    for (left, right), (unit, title, lines) in zip(_PANELS, panels, strict=True):
        curves = [np.r_[line[0][: len(depth) - 1], np.interp(last, profile.depth, line[0])] for line in lines]
        axes = Axes(left, _TOP, right, _BOTTOM, scale([0, *curves], unit, title, most=4), down)
        marks += axes.frame(down=False)
        marks += [
            axes.line(curve, depth, line[1], 1.3, dash=line[2]) for curve, line in zip(curves, lines, strict=True)
        ]
    keys = [("σ′0", MUTED, "line"), *[("σ′p", SERIES[1], "dash")] * bool(np.isfinite(yielding).any())]
    keys += [("Pore pressure u0", WATER, "dash")] * columns.has_heads
    keys += [("σ′ at the end", INK, "line"), *((labels[step], colour, "line") for step, colour in times)]
    key, height = legend(keys, 20, _BOTTOM + 34, RIGHT + 24)
    return Figure(f"The ground at {place.name}", marks + key, height)


def layers(profile: Profile) -> Iterator[tuple[str, float, float, np.ndarray]]:
    """Each layer's soil, top, base, and compression at each time, from the top down."""
    top = 0.0
    for soil, run in groupby(np.flatnonzero(profile.thickness > 0), key=lambda node: profile.soil[node]):
        nodes = list(run)
        base = top + profile.thickness[nodes].sum()
        yield soil, top, base, profile.compression[nodes].sum(axis=0)
        top = base


def deepest_of_interest(profile: Profile) -> float:
    """A little below the last layer that compresses."""
    bases = [base for _, _, base, compression in layers(profile) if np.abs(compression).max() > 1e-3]
    return min(1.15 * max(bases, default=np.inf), profile.depth[-1])


def shares_figure(run: RunRecord) -> Figure:
    """Each soil's share of the settlement at the governing point, and at the boreholes that move most."""
    step, shares, colours = run.governing_step, [], soil_colours(_every_soil(run))
    for place, profile in run.profiles:
        share: dict[str, float] = defaultdict(float)
        for soil, _, _, compression in layers(profile):
            share[soil] += float(np.nan_to_num(compression[step]))
        shares.append((place.name, share))
    shares[1:] = sorted(shares[1:], key=lambda row: -abs(sum(row[1].values())))
    ends = [sum(f(value, 0) for value in share.values()) for _, share in shares for f in (min, max)]
    across = scale([0, ends], run.units.movement, "Compression", most=8)
    axes = Axes(120, 4, RIGHT - 30, 8 + 15 * len(shares), across, AxisScale(0, 1, []))
    marks = axes.frame(down=False)
    for row, (name, share) in enumerate(shares):
        y, reach = 13.5 + 15 * row, [0.0, 0.0]
        for soil, value in share.items():
            start = reach[value > 0]
            reach[value > 0] += value
            bar = corners(axes.x(start), y - 5.5, axes.x(start + value), y + 5.5)
            marks.append(Path([bar], None, fill=colours[soil], tip=f"{soil}: {run.units.movement.text(value)}"))
        marks.append(Text(114, y, shorten(run.label(name), 18), 10, anchor="end", bold=row == 0))
        marks.append(Text(RIGHT + 10, y, run.units.movement.number(sum(reach)), 10, anchor="end"))
    seen = {soil for _, share in shares for soil, value in share.items() if abs(value) > 0.01}
    key, height = legend([(s, c, "patch") for s, c in colours.items() if s in seen], 120, axes.bottom + 36, RIGHT)
    return Figure("Each soil's share of the settlement", marks + key, height)


def _log(run: RunRecord, place: Place, profile: Profile, down: AxisScale) -> list[Mark]:
    axes = Axes(LEFT, _TOP, _PANELS[0][0] - 12, _BOTTOM, AxisScale(0, 1, []), down)
    marks: list[Mark] = []
    colours = soil_colours(_every_soil(run))
    for soil, top, base, _ in layers(profile):
        if top >= down.end:
            break
        upper, lower = axes.y(top), axes.y(min(base, down.end))
        marks.append(Path([corners(axes.left, upper, axes.right, lower)], "#ffffff", 0.4, colours[soil], tip=soil))
        if lower - upper > 9:
            name = soil if text_width(soil, 8.5) < axes.right - axes.left else shorten(soil, 17)
            marks.append(Text((axes.left + axes.right) / 2, (upper + lower) / 2, name, 8.5, anchor="middle", halo=True))
    water = axes.y(max(run.model.ground.columns(*coordinates([place])).water_depth[0], 0))
    if water <= _BOTTOM:
        x = axes.right + 6
        marks.append(Path([[(x - 4, water - 6), (x + 4, water - 6), (x, water)]], None, fill=WATER, tip="Water table"))
        marks.append(Path([[(x - 6, water), (x + 5, water)]], WATER, 0.8))
    return marks + axes.frame(across=False, grid=False)


def _every_soil(run: RunRecord) -> list[str]:
    """Those of the ground, then those that replace it."""
    return [*run.strata_names, *(zone.soil for zone in run.site.treatment if zone.soil)]
