"""Every input, with its unit and, for soils, its origin."""

from collections.abc import Iterator
from typing import Any

from ...checks.measures import MEASURES
from ...checks.structures import limit_of
from ...figures.outcome import Outcome
from ...figures.units import MISSING, Units, dated, elapsed, figures
from ...site import Load, Raster
from ...site.shapes import Shaped
from ...site.works import Timed
from ...timeline import time_labels
from .blocks import Block, Table, long_table, position, positions
from .structures import amount

_PRINTED = 40
_MOST_VERTICES = 12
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
    yield from long_table(_boreholes(outcome), _PRINTED)
    yield _settings(outcome)


def works(outcome: Outcome) -> Iterator[Block]:
    for table in (_loads, _drains, _dewatering, _structures, _points):
        yield from long_table(table(outcome), _PRINTED)


def _property(units: Units, key: str, value: Any) -> str:
    if key == "curve":
        points = ", ".join(f"({units.stress.exact(stress)}; {figures(e)})" for stress, e in value)
        return f"curve of (σ′ in {units.stress.symbol}; e) {points}"
    if key == "drainage":
        return "free-draining" if value == "free" else "impermeable"
    symbol, kind = _PROPERTIES.get(key, (key, "ratio"))
    unit = getattr(units, kind)
    return f"{symbol} = {unit.exact(value)} {unit.symbol}".strip().replace(" ", "\N{NO-BREAK SPACE}")


def _soils(outcome: Outcome) -> Table:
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
    return Table("Soils.", ["Soil", "Values", "Origin", "Matches"], rows, "llll", note=note)


def _boreholes(outcome: Outcome) -> Table:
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
    return Table("Boreholes.", headings, rows, "lrrrrl")


def _settings(outcome: Outcome) -> Table:
    site, units = outcome.site, outcome.units
    ground, analysis = site.ground, site.analysis
    creep = analysis.creep + f", reference time {elapsed(analysis.creep_reference_time)}" * (
        analysis.creep == "isotache"
    )
    rows = [
        ("Output times", ", ".join(time_labels(site.times))),
        ("Handover", "" if site.handover is None else dated(site.handover, site)),
        ("Water depth, where not logged", units.length.text(ground.water_depth, 1)),
        ("Unit weight of water", f"{units.unit_weight.exact(ground.water_unit_weight)} {units.unit_weight.symbol}"),
        ("Model", f"{units.length.text(outcome.model.ground.depth)} deep; top {ground.top}, base {ground.base}"),
        ("Order of soils", ", ".join(ground.order)),
        ("Stress distribution", analysis.stress.capitalize()),
        ("Creep", creep),
        ("Submergence", "included" if analysis.submergence else "not included"),
        ("Across the site", f"by {site.map.method}, with {site.map.interpolation} interpolation"),
        ("Map cell", units.length.text(site.map.cell, 1)),
    ]
    return Table("Settings.", ["Setting", "Value"], [row for row in rows if row[1] not in ("", MISSING)], "ll")


def _loads(outcome: Outcome) -> Table:
    units = outcome.units
    rows = [
        [
            load.name,
            _shape(outcome, load),
            _size(units, load),
            units.stress.number(net),
            units.length.number(load.depth or None, 1),
            _timing(load),
        ]
        for load, net in zip(outcome.site.loads, outcome.model.net_pressure, strict=True)
    ]
    headings = ["Load", "Shape", "Given as", units.stress.heading("Net"), units.length.heading("Depth"), "Timing"]
    return Table("Loads.", headings, rows, "lllrrl")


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


def _shape(outcome: Outcome, item: Shaped) -> str:
    site, length, shape = outcome.site, outcome.units.length, item.shape
    if (box := item.rectangle) is not None:
        turned = f", turned {figures(box.rotation, 3)}°" if abs(box.rotation) > 0.005 else ""
        return f"{length.exact(box.width)} × {length.exact(box.length)} {length.symbol} at {position(site, (box.x, box.y))}{turned}"
    if (circle := item.circle) is not None:
        return (
            f"circle {length.exact(circle.diameter)} {length.symbol} across at {position(site, (circle.x, circle.y))}"
        )
    if shape is None:
        return "everywhere"
    vertices = item.polygon or getattr(item, "line", None)
    size = (
        f"area of {figures(length(length(shape.area)))} {length.symbol}²"
        if shape.area
        else f"line of {length.text(shape.length)}"
    )
    if vertices and len(vertices) <= _MOST_VERTICES and not item.holes:
        return f"{size}: " + " ".join(f"({x},\N{NO-BREAK SPACE}{y})" for x, y in positions(site, vertices))
    return f"{size}, centred on {position(site, shape.centroid.coords[0])}"


def _timing(works: Timed) -> str:
    if works.history is not None:
        return ", ".join(
            f"{figures(factor * 100)}\N{NO-BREAK SPACE}% at {elapsed(day)}" for day, factor in works.history
        )

    def change(word: str, day: float, duration: float) -> str:
        return f"{word} from {elapsed(day)} over {elapsed(duration)}" if duration else f"{word} at {elapsed(day)}"

    off = "" if works.remove is None else "; " + change("off", works.remove, works.remove_duration)
    return change("on", works.start, works.duration) + off


def _drains(outcome: Outcome) -> Table:
    units, rows = outcome.units, []
    length, small = units.length, units.movement
    for zone in outcome.site.drains:
        size = " × ".join(small.exact(1000 * side) for side in (zone.diameter, zone.width, zone.thickness) if side)
        pumps = elapsed(zone.install if zone.vacuum_start is None else zone.vacuum_start)
        parts = (
            (
                True,
                f"{size} {small.symbol} drains at {length.text(zone.spacing, 1)} ({zone.pattern}), to {length.text(zone.length)}",
            ),
            (zone.smear_ratio > 1, f"rs/rw = {figures(zone.smear_ratio)}"),
            (zone.transition_ratio, f"rt/rw = {figures(zone.transition_ratio or 0)}"),
            (zone.kh_ks > 1, f"kh/ks = {figures(zone.kh_ks)}"),
            (zone.discharge, f"qw = {units.discharge.exact(zone.discharge)} {units.discharge.symbol}"),
            (zone.vacuum, f"vacuum of {units.stress.text(zone.vacuum)} from {pumps}"),
            (zone.vacuum_end, f"off at {elapsed(zone.vacuum_end or 0)}"),
        )
        rows.append(
            [zone.name, _shape(outcome, zone), ", ".join(text for given, text in parts if given), elapsed(zone.install)]
        )
    return Table("Drains.", ["Zone", "Shape", "Drains", "Installed"], rows, "llll")


def _dewatering(outcome: Outcome) -> Table:
    length = outcome.units.length
    rows = [[z.name, _shape(outcome, z), length.number(z.drawdown, 1), _timing(z)] for z in outcome.site.dewatering]
    return Table("Dewatering.", ["Zone", "Shape", length.heading("Drawdown"), "Timing"], rows, "llrl")


def _structures(outcome: Outcome) -> Table:
    rows = []
    for check in outcome.checks.structures:
        structure = check.structure
        what = f"the loads {'; '.join(structure.loads)}" if structure.loads else _shape(outcome, structure)
        limits = [(measure, limit) for measure in MEASURES if (limit := limit_of(structure, measure))]
        stated = ", ".join(f"{m.title.lower()} {amount(outcome, m.is_ratio, limit)}" for m, limit in limits)
        rows.append([check.name, what, elapsed(check.times[0]), stated])
    return Table("Structures.", ["Structure", "Shape", "Counts from", "Limits"], rows, "llll")


def _points(outcome: Outcome) -> Table:
    points = outcome.site.points
    places = positions(outcome.site, [(point.x, point.y) for point in points])
    return Table("Points.", ["Point", "x", "y"], [[point.id, *at] for point, at in zip(points, places, strict=True)])
