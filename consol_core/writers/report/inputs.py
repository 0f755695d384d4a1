"""Every input, with its unit and, for soils, its origin."""

from collections.abc import Iterator
from typing import Any

import shapely

from ...checks.measures import MEASURES
from ...checks.structures import limit_of
from ...display.timeline import time_labels
from ...display.units import MISSING, Units, dated, elapsed, figures
from ...figures.outcome import Outcome
from ...site import Load, Raster
from ...site.shapes import Shaped
from ...site.works import Timed
from . import monitoring
from .blocks import Block, ReportTable, long_table, positions
from .structures import amount

_PRINTED = 40
_MOST_VERTICES = 24
_SHAPE = ("Shape", "x", "y")
_PROPERTIES = {
    "unit_weight": ("γ", "unit_weight"),
    "unit_weight_above_water": ("γ above water", "unit_weight"),
    "e0": ("e0", "ratio"),
    "cc": ("Cc", "ratio"),
    "cr": ("Cr", "ratio"),
    "compression_ratio": ("CR", "ratio"),
    "recompression_ratio": ("RR", "ratio"),
    "mv": ("mv", "compressibility"),
    "ocr": ("OCR", "ratio"),
    "pop": ("σ′p − σ′0", "stress"),
    "preconsolidation": ("σ′p", "stress"),
    "cv": ("cv", "diffusivity"),
    "cv_r": ("cv below σ′p", "diffusivity"),
    "ch": ("ch", "diffusivity"),
    "k": ("k", "permeability"),
    "ck": ("Ck", "ratio"),
    "modulus": ("E", "stress"),
    "poisson": ("ν", "ratio"),
    "c_alpha": ("Cα", "ratio"),
    "c_alpha_strain": ("Cα/(1 + e)", "ratio"),
    "end_of_primary": ("end of primary", "days"),
}
"""The symbol of each soil property, and its field of ``Units``."""


def ground(outcome: Outcome) -> Iterator[Block]:
    yield _soils(outcome)
    yield from monitoring.applied(outcome)
    yield from long_table(_boreholes(outcome), _PRINTED)
    yield _settings(outcome)


def works(outcome: Outcome) -> Iterator[Block]:
    for table in (_loads, _drains, _dewatering, _structures, _vertices, _points):
        yield from long_table(table(outcome), _PRINTED)


def _property(units: Units, key: str, value: Any) -> str:
    if key == "curve":
        points = ", ".join(f"({units.stress.exact(stress)}; {figures(e)})" for stress, e in value)
        return f"curve of (σ′ in {units.stress.symbol}; e) {points}"
    if key == "drainage":
        return "free-draining" if value == "free" else "impermeable"
    symbol, kind = _PROPERTIES.get(key, (key, "ratio"))
    unit = getattr(units, kind)
    return _whole(f"{symbol} = {unit.exact(value)} {unit.symbol}".strip())


def _soils(outcome: Outcome) -> ReportTable:
    """A row for each soil and origin."""
    rows = []
    for soil in outcome.site.soils:
        by_origin: dict[str, list[str]] = {}
        for key, value in soil.stated.items():
            origin = soil.origin.get(key, "as entered") + " (not confirmed)" * (key in soil.unconfirmed)
            by_origin.setdefault(origin, []).append(_property(outcome.units, key, value))
        matches = ", ".join((*soil.match, *soil.match_description))
        lines = [[", ".join(values), origin] for origin, values in by_origin.items()]
        lines = [["treated as not logged", ""]] if soil.skip else lines or [["given layer by layer", ""]]
        rows += [[soil.name * (i == 0), *line, matches * (i == 0)] for i, line in enumerate(lines)]
    note = "Unless given: OCR is 1, ch and cv below σ′p equal cv, and γ is the same above the water table."
    return ReportTable("Soils.", ["Soil", "Values", "Origin", "Matches"], rows, "llll", note=note)


def _boreholes(outcome: Outcome) -> ReportTable:
    site, units, rows = outcome.site, outcome.units, []
    length = units.length
    for hole, place in zip(site.boreholes, positions(site, [hole[1:] for hole in outcome.boreholes]), strict=True):
        strata: list[list[Any]] = []
        for layer in hole.layers:
            own = ", ".join(_property(units, key, value) for key, value in layer.stated.items())
            name = f"{layer.soil} [{own}]" if own else layer.soil
            if layer.top > (strata[-1][1] if strata else 0) + 1e-6:
                strata.append(["not logged", layer.top])
            if strata and strata[-1][0] == name:
                strata.pop()
            strata.append([name, layer.base])
        log = "; ".join(f"{name}\N{NO-BREAK SPACE}{length.number(base, 1)}" for name, base in strata)
        rows.append([hole.id, *place, length.number(hole.ground_level, 1), length.number(hole.water_depth, 1), log])
    headings = [
        "Borehole",
        "x",
        "y",
        *map(length.heading, ("Level", "Water depth", "Strata, with the depth of each base")),
    ]
    return ReportTable("Boreholes.", headings, rows, "lrrrrl")


def _settings(outcome: Outcome) -> ReportTable:
    site, units = outcome.site, outcome.units
    ground, analysis = site.ground, site.analysis
    creep = analysis.creep + f", reference time {elapsed(analysis.creep_reference_time)}" * (
        analysis.creep == "isotache"
    )
    rows = [
        ("Output times", ", ".join(time_labels(site.times))),
        ("Handover", "" if site.handover is None else dated(site.handover, site)),
        ("Water depth, where not logged", units.length.text(ground.water_depth, 1)),
        ("Not confirmed", ", ".join(ground.unconfirmed)),
        ("Unit weight of water", f"{units.unit_weight.exact(ground.water_unit_weight)} {units.unit_weight.symbol}"),
        ("Model", f"{units.length.text(outcome.model.ground.depth)} deep; top {ground.top}, base {ground.base}"),
        ("Order of soils", ", ".join(ground.order)),
        ("Stress distribution", analysis.stress.capitalize()),
        ("Creep law", creep),
        ("Submergence", "included" if analysis.submergence else "not included"),
        ("Across the site", f"by {site.map.method}, with {site.map.interpolation} interpolation"),
        ("Map cell", units.length.text(site.map.cell, 1)),
    ]
    return ReportTable("Settings.", ["Setting", "Value"], [row for row in rows if row[1] not in ("", MISSING)], "ll")


def _loads(outcome: Outcome) -> ReportTable:
    units, rows = outcome.units, []
    for load, net in zip(outcome.site.loads, outcome.model.net_pressure, strict=True):
        depth = units.length.number(load.depth or None, 1)
        rows.append(
            [load.name, *_shape(outcome, load), _size(units, load), units.stress.number(net), depth, _timing(load)]
        )
    headings = ["Load", *_SHAPE, "Given as", units.stress.heading("Net"), units.length.heading("Depth"), "Timing"]
    return ReportTable("Loads.", headings, rows, "llrrlrrl")


def _size(units: Units, load: Load) -> str:
    def level(value: float | Raster | None) -> str:
        return "a raster" if isinstance(value, Raster) else units.length.text(value, 1)

    terrain = "the boreholes' levels" if load.terrain is None else "a terrain raster"
    parts = (
        (load.pressure, f"{units.stress.exact(load.pressure)} {units.stress.symbol}"),
        (load.force, f"{units.force.exact(load.force)} {units.force.symbol}"),
        (load.height, f"{level(load.height)} high"),
        (load.thickness, "a raster of thickness"),
        (load.level, f"level {level(load.level)}, over {terrain}"),
        (load.unit_weight, _property(units, "unit_weight", load.unit_weight)),
        (load.side_slope or None, f"sides 1V:{figures(load.side_slope or 0)}H"),
        (load.gross or None, "gross"),
        (load.rigid or None, "rigid"),
    )
    return ", ".join(text for given, text in parts if given is not None)


def _shape(outcome: Outcome, item: Shaped) -> tuple[str, str, str]:
    """Its size, and the x and y of its centre."""
    length, shape = outcome.units.length, item.shape
    if shape is None:
        return "everywhere", "", ""
    if (box := item.rectangle) is not None:
        size = _whole(f"{length.exact(box.width)} × {length.exact(box.length)} {length.symbol}")
        size += f", turned {figures(box.rotation, 3)}°" * (abs(box.rotation) > 0.005)
    elif (circle := item.circle) is not None:
        size = f"circle, {_whole(f'{length.exact(circle.diameter)} {length.symbol}')} across"
    elif shape.area:
        size = f"polygon, {_whole(f'{figures(length(length(shape.area)))} {length.symbol}²')}"
    else:
        size = f"line, {length.text(shape.length)}"
    return size, *positions(outcome.site, shape.centroid.coords)[0]


def _vertices(outcome: Outcome) -> ReportTable:
    site, rows = outcome.site, []
    for item in (*site.loads, *site.drains, *site.dewatering, *site.structures):
        if item.rectangle is None and item.circle is None and (shape := item.shape) is not None:
            vertices = list(dict.fromkeys(map(tuple, shapely.get_coordinates(shape).tolist())))
            shown = " ".join(_whole(f"({x}, {y})") for x, y in positions(site, vertices[:_MOST_VERTICES]))
            more = len(vertices) - _MOST_VERTICES
            rows.append([item.name, shown + f" and {more:,} more" * (more > 0)])
    return ReportTable("Polygons and lines.", ["Name", "Vertices"], rows, "ll")


def _whole(text: str) -> str:
    """Text that a line's end does not break."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def _timing(works: Timed) -> str:
    if works.history is not None:
        return ", ".join(
            f"{figures(factor * 100)}\N{NO-BREAK SPACE}% at {elapsed(day)}" for day, factor in works.history
        )

    def change(word: str, day: float, duration: float) -> str:
        return f"{word} {elapsed(day)} to {elapsed(day + duration)}" if duration else f"{word} at {elapsed(day)}"

    off = "" if works.remove is None else "; " + change("off", works.remove, works.remove_duration)
    return change("on", works.start, works.duration) + off


def _drains(outcome: Outcome) -> ReportTable:
    units, rows = outcome.units, []
    length, small = units.length, units.movement
    for zone in outcome.site.drains:
        size = " × ".join(small.exact(1000 * side) for side in (zone.diameter, zone.width, zone.thickness) if side)
        pumps = elapsed(zone.install if zone.vacuum_start is None else zone.vacuum_start)
        parts = (
            (True, f"{size} {small.symbol} at {length.text(zone.spacing, 1)} ({zone.pattern})"),
            (True, f"to {length.text(zone.length)}"),
            (zone.smear_ratio > 1, f"rs/rw = {figures(zone.smear_ratio)}"),
            (zone.transition_ratio, f"rt/rw = {figures(zone.transition_ratio or 0)}"),
            (zone.kh_ks > 1, f"kh/ks = {figures(zone.kh_ks)}"),
            (zone.discharge, f"qw = {units.discharge.exact(zone.discharge)} {units.discharge.symbol}"),
            (zone.vacuum, f"vacuum of {units.stress.text(zone.vacuum)} from {pumps}"),
            (zone.vacuum_end, f"off at {elapsed(zone.vacuum_end or 0)}"),
        )
        rows.append(
            [
                zone.name,
                *_shape(outcome, zone),
                ", ".join(text for given, text in parts if given),
                elapsed(zone.install),
            ]
        )
    return ReportTable("Drains.", ["Zone", *_SHAPE, "Drains", "Installed"], rows, "llrrll")


def _drawdown(length: Any, value: float | Raster) -> str:
    return "a raster" if isinstance(value, Raster) else length.number(value, 1)


def _dewatering(outcome: Outcome) -> ReportTable:
    length = outcome.units.length
    rows = [[z.name, *_shape(outcome, z), _drawdown(length, z.drawdown), _timing(z)] for z in outcome.site.dewatering]
    return ReportTable("Dewatering.", ["Zone", *_SHAPE, length.heading("Drawdown"), "Timing"], rows, "llrrrl")


def _structures(outcome: Outcome) -> ReportTable:
    rows = []
    for check in outcome.checks.structures:
        structure = check.structure
        what = (f"loads: {'; '.join(structure.loads)}", "", "") if structure.loads else _shape(outcome, structure)
        limits = [(measure, limit) for measure in MEASURES if (limit := limit_of(structure, measure))]
        stated = ", ".join(f"{m.title.lower()} {amount(outcome, m.is_ratio, limit)}" for m, limit in limits)
        rows.append([check.name, *what, elapsed(check.times[0]), stated])
    return ReportTable("Structures.", ["Structure", *_SHAPE, "Counts from", "Limits"], rows, "llrrll")


def _points(outcome: Outcome) -> ReportTable:
    points = outcome.site.points
    places = positions(outcome.site, [(point.x, point.y) for point in points])
    return ReportTable(
        "Points.", ["Point", "x", "y"], [[point.id, *at] for point, at in zip(points, places, strict=True)]
    ).doubled()
