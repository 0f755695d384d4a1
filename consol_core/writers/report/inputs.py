"""Every input, with its unit and, for soils, its origin.

A table gives a few keys columns of their own, and states all the others from their declarations.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from ...checks.measures import MEASURES
from ...checks.structures import limit_of
from ...display.timeline import time_labels
from ...display.units import Units, dated, elapsed, figures
from ...results.record import RunRecord
from ...site.job import OPTIONS
from ...site.keys import keys_of
from ...site.shapes import SHAPES, Shaped
from ...site.soils import Soil
from ...site.structures import Structure
from ...site.treatment import Treatment
from ...site.works import Drains, Timed
from . import monitoring
from .blocks import Block, ReportTable, long_table, positions
from .structures import amount
from .values import statement, statements, unbroken, value_text

_PRINTED = 40
_MOST_VERTICES = 24
_MANY = 3  # loads that differ only in name and place share a row
_SHAPE = ("Shape", "x", "y")
_PLACED = {"x", "y", "id", "name", "holes", *SHAPES} - {"alignment"}
_TIMED = {*_PLACED, *keys_of(Timed).keys() - keys_of(Shaped).keys()}


def ground(run: RunRecord) -> Iterator[Block]:
    yield _soils(run)
    yield from monitoring.applied(run)
    yield from long_table(_boreholes(run), _PRINTED, prints=True)
    yield from long_table(_corrections(run), _PRINTED, prints=True)
    yield _settings(run)


def works(run: RunRecord) -> Iterator[Block]:
    of_works = (_alignments, _loads, _places_of_like_loads, _drains, _treatment, _dewatering)
    for table in (*of_works, _structures, _vertices, _points):
        yield from long_table(table(run), _PRINTED, prints=True)


def _property(units: Units, name: str, value: Any) -> str:
    if name == "drainage":
        return "free-draining" if value == "free" else "impermeable"
    return statement(units, keys_of(Soil)[name], value)


def _soils(run: RunRecord) -> ReportTable:
    """A row for each soil and origin."""
    rows = []
    for soil in run.site.soils:
        by_origin: dict[str, list[str]] = {}
        for key, value in soil.stated.items():
            origin = soil.origin.get(key, "as entered") + " (not confirmed)" * (key in soil.unconfirmed)
            by_origin.setdefault(origin, []).append(_property(run.units, key, value))
        matches = ", ".join((*soil.match, *soil.match_description))
        lines = [[", ".join(values), origin] for origin, values in by_origin.items()]
        lines = [["treated as not logged", ""]] if soil.skip else lines or [["given layer by layer", ""]]
        lines += [[spread, "for the bands"]] if soil.spread and (spread := statements(run.units, soil.spread)) else []
        rows += [[soil.name * (i == 0), *line, matches * (i == 0)] for i, line in enumerate(lines)]
    note = "Unless given: OCR is 1, ch and cv below σ′p equal cv, and γ is the same above the water table."
    return ReportTable("Soils.", ["Soil", "Values", "Origin", "Matches"], rows, "llll", note=note)


def _boreholes(run: RunRecord) -> ReportTable:
    site, units, rows = run.site, run.units, []
    length = units.length
    for hole, place in zip(site.boreholes, positions(site, [hole[1:] for hole in run.boreholes]), strict=True):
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


def _corrections(run: RunRecord) -> ReportTable:
    own = ("name", "borehole")
    rows = [[each.name, each.borehole, statements(run.units, each, but=own)] for each in run.site.corrections]
    return ReportTable("Corrections, which are made in the logs above.", ["Name", "Borehole", "Change"], rows, "lll")


def _settings(run: RunRecord) -> ReportTable:
    """What decides the answer is listed even at its default; the rest, only where it is given."""
    site, units = run.site, run.units
    rows = [
        ("Output times", ", ".join(time_labels(site.times))),
        ("Handover", "" if site.handover is None else dated(site.handover, site)),
        ("Design life", "the last output time" * site.design_life),
        ("Input units", site.input_units * bool(site.given("input_units"))),
        ("Model depth", units.length.text(run.model.ground.depth) * (site.ground.depth is None)),
    ]
    for table, model in OPTIONS.items():
        options = getattr(site, table)
        for name, key in keys_of(model).items() if table != "fit" else ():
            if table == "report" and name != "units":
                continue  # They head the report.
            value = getattr(options, name)
            decides = table in ("ground", "analysis") or (table == "map" and bool(key.choices))
            if value not in (None, ()) and key.form != "shape" and (decides or options.given(name)):
                rows.append((key.label, value_text(units, key, value)))
    return ReportTable("Settings.", ["Setting", "Value"], [row for row in rows if row[1]], "ll").doubled()


def _alignments(run: RunRecord) -> ReportTable:
    rows = []
    for each in run.site.alignments:
        line = each.centreline
        ends = (f"({x}, {y})" for x, y in positions(run.site, line.points[[0, -1]]))
        given = statements(run.units, each, but=("name", "line", "true_length"))
        rows.append([each.name, *ends, run.units.length.text(line.end - line.start), given])
    return ReportTable("Alignments.", ["Alignment", "From", "To", "Length", "Also"], rows, "lllrl")


def _like_loads(run: RunRecord) -> dict[tuple[str, str, str, str], list[tuple[str, str, str]]]:
    """Each load's name, x and y, by all else that is said of it."""
    units, kinds = run.units, defaultdict(list)
    for load, net in zip(run.site.loads, run.model.net_pressure, strict=True):
        size, x, y = _shape(run, load)
        given = statements(units, load, but={*_TIMED, "existing"})
        kinds[size, given, units.stress.number(net), _timing(load)].append((load.name, x, y))
    return kinds


def _loads(run: RunRecord) -> ReportTable:
    rows = []
    for (size, *rest), loads in _like_loads(run).items():
        shown = loads if len(loads) < _MANY else [(f"{loads[0][0]} and {len(loads) - 1:,} like it", "below", "")]
        rows += [[name, size, x, y, *rest] for name, x, y in shown]
    headings = ["Load", *_SHAPE, "Given as", run.units.stress.heading("Net"), "Timing"]
    return ReportTable("Loads.", headings, rows, "llrrlrl")


def _places_of_like_loads(run: RunRecord) -> ReportTable:
    kinds = (loads for loads in _like_loads(run).values() if len(loads) >= _MANY)
    rows = [[loads[0][0], "; ".join(unbroken(f"{name} ({x}, {y})") for name, x, y in loads)] for loads in kinds]
    return ReportTable("The centres of like loads.", ["Like", "Each, with its x and y"], rows, "ll")


def _shape(run: RunRecord, item: Shaped) -> tuple[str, str, str]:
    """Its size, and the x and y of its centre."""
    length, shape = run.units.length, item.shape
    if shape is None:
        return "everywhere", "", ""
    if (box := item.rectangle) is not None:
        size = unbroken(f"{length.exact(box.width)} × {length.exact(box.length)} {length.symbol}")
        size += f", turned {figures(box.rotation, 3)}°" * (abs(box.rotation) > 0.005)
    elif (circle := item.circle) is not None:
        size = f"circle, {unbroken(f'{length.exact(circle.diameter)} {length.symbol}')} across"
    elif shape.area:
        size = "strip, " if item.alignment else "polygon, "
        size += unbroken(f"{figures(length(length(shape.area)))} {length.symbol}²")
    else:
        size = f"line, {length.text(shape.length)}"
    return size, *positions(run.site, shape.centroid.coords)[0]


def _vertices(run: RunRecord) -> ReportTable:
    site, rows = run.site, []
    for item in (*site.loads, *site.drains, *site.treatment, *site.dewatering, *site.structures):
        if not item.given("rectangle", "circle", "alignment") and (shape := item.shape) is not None:
            vertices = list(dict.fromkeys(map(tuple, shapely.get_coordinates(shape).tolist())))
            shown = " ".join(unbroken(f"({x}, {y})") for x, y in positions(site, vertices[:_MOST_VERTICES]))
            more = len(vertices) - _MOST_VERTICES
            rows.append([item.name, shown + f" and {more:,} more" * (more > 0)])
    return ReportTable("Polygons and lines.", ["Name", "Vertices"], rows, "ll")


def _timing(works: Timed) -> str:
    if works.history is not None:
        return ", ".join(
            f"{figures(factor * 100)}\N{NO-BREAK SPACE}% at {elapsed(day)}" for day, factor in works.history
        )

    def change(word: str, day: float, duration: float) -> str:
        return f"{word} {elapsed(day)} to {elapsed(day + duration)}" if duration else f"{word} at {elapsed(day)}"

    off = "" if works.remove is None else "; " + change("off", works.remove, works.remove_duration)
    return ("existing" if getattr(works, "existing", False) else change("on", works.start, works.duration)) + off


def _drains(run: RunRecord) -> ReportTable:
    return _installed(run, "Drains", run.site.drains)


def _treatment(run: RunRecord) -> ReportTable:
    return _installed(run, "Treatment", run.site.treatment)


def _installed(run: RunRecord, title: str, zones: Sequence[Drains | Treatment]) -> ReportTable:
    rows = [
        [zone.name, *_shape(run, zone), statements(run.units, zone, but={*_PLACED, "install"}), elapsed(zone.install)]
        for zone in zones
    ]
    return ReportTable(f"{title}.", ["Zone", *_SHAPE, title, "Installed"], rows, "llrrll")


def _dewatering(run: RunRecord) -> ReportTable:
    rows = [[z.name, *_shape(run, z), statements(run.units, z, but=_TIMED), _timing(z)] for z in run.site.dewatering]
    return ReportTable("Dewatering.", ["Zone", *_SHAPE, "Given as", "Timing"], rows, "llrrll")


def _structures(run: RunRecord) -> ReportTable:
    rows = []
    for check in run.checks.structures:
        structure = check.structure
        what = (f"loads: {'; '.join(structure.loads)}", "", "") if structure.loads else _shape(run, structure)
        limits = [(measure, limit) for measure in MEASURES if (limit := limit_of(structure, measure))]
        stated = ", ".join(f"{m.title.lower()} {amount(run, m, limit)}" for m, limit in limits)
        shown = {*_PLACED, "line", "loads", "since", *(name for name in keys_of(Structure) if name.startswith("max_"))}
        rows.append([check.name, *what, elapsed(check.times[0]), stated, statements(run.units, structure, but=shown)])
    return ReportTable("Structures.", ["Structure", *_SHAPE, "Counts from", "Limits", "Also"], rows, "llrrlll")


def _points(run: RunRecord) -> ReportTable:
    points = run.site.points
    places = positions(run.site, [(point.x, point.y) for point in points])
    rows = [
        [point.id, *at, statements(run.units, point, but=_PLACED)] for point, at in zip(points, places, strict=True)
    ]
    return ReportTable("Points.", ["Point", "x", "y", "Also"], rows, "lrrl").doubled()
