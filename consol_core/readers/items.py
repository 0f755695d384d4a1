"""Soils, works, structures and points from the rows of a file; and the map's boundary."""

import math
import re
from collections.abc import Mapping
from typing import Any

import shapely

from ..messages import InputError, error, listed, note, warning
from ..site.job import INSTALLED
from ..site.quantities import COORDINATE, LENGTH, shown
from ..site.shapes import SHAPES
from ..site.treatment import displaced_keys
from ..site.works import FOUNDING, SIZES, TIMING
from ..validation.validator import Entry, place_of
from .alternatives import drop_dimensions, drop_placeholders, read_capital_cr, unsuited_defaults
from .headers import unit_in
from .outlines import area_of, is_open_line, parts_of
from .sources import Placed, Reading, with_defaults
from .tables import DataTable
from .vocabulary import BOUNDARY, SPREADS, vocabulary_of

_DIMENSIONS = ("x", "y", "width", "length", "rotation", "diameter", "radius")
_WANTED = {
    "soils": ("unit_weight", "cv", "cc", "mv", "drainage"),
    "corrections": ("borehole", "soil", "leave_out"),
    "loads": SIZES[:3],
    "drains": ("spacing", "pattern"),
    "treatment": ("method", "length"),
    "dewatering": ("drawdown",),
    "structures": (),
    "points": ("x", "y"),
}
_OF_FILL = ("unit_weight", "side_slope", "soil", "saturated_unit_weight", "top_up")
_MAY_BE_LINES = ("structures", "alignments")
_REDRAW = "Draw it as a polygon or a closed line."


def read_rows(name: str, entry: Mapping[str, Any], reading: Reading) -> list[Entry]:
    """The items of an entry that names a file. Raises InputError if the file cannot be used at all."""
    source, defaults = reading.source(entry)
    sheet = reading.table(
        source,
        vocabulary_of(name),
        f"{name} {name.removesuffix('s')}",
        _WANTED[name],
        name not in ("soils", "corrections"),
    )
    if not sheet.rows:
        reading.tell(warning(f"the layer is empty, so it adds no {name}.", sheet.place))
        return []
    reading.tell(*sheet.messages)
    rows = reading.without_excluded(sheet.rows, source.exclude, entry)
    if name == "soils":
        sheet.require("name")
        reading.tell(*read_capital_cr(sheet, defaults))
        return [_with_spread(with_defaults(row, defaults, unsuited_defaults(row, defaults))) for row in rows]
    if name == "corrections":
        sheet.require("borehole")
        return [with_defaults(row, defaults) for row in rows]
    if name == "points" and not sheet.spatial:
        sheet.require("x")
        sheet.require("y")
    items = []
    defaults = _with_loose_size(defaults) if name not in INSTALLED else defaults
    if name not in _MAY_BE_LINES:
        rows = _without_open_lines(rows, source.file, reading)
    for row in _drawn(rows, sheet, reading):
        if name == "loads":
            drop_placeholders(row)
            _gather_eccentricity(row, sheet)
            reading.tell(*drop_dimensions(row, defaults, sheet.place))
        try:
            items += _located(name, with_defaults(row, defaults, _displaced(name, row)), sheet, reading)
        except ValueError as fault:
            reading.validator.incomplete.add(name)
            if not row.faulty:
                label = f", {shown(row['name'])}" if "name" in row else ""
                reading.tell(error(str(fault.args[0]), row.place + label, "".join(fault.args[1:]) or _REDRAW))
    own_shape = sheet.spatial or sheet.columns.keys() & {"x", "polygon", "line"}
    if own_shape:
        reading.placed.append(Placed(items, sheet.place, sheet.crs, sheet.unit))
    elif name != "structures" and items and not {*defaults, *sheet.columns} & {"x", *SHAPES}:
        fix = "If they should not, add columns for x, y, width and length, or WKT."
        reading.tell(warning(f"no column gives a shape, so its {name} apply everywhere.", sheet.place, fix))
    if name == "loads" and source.file.lower().endswith(".dxf"):
        _warn_of_nesting(items, sheet, reading)
    return items


def _with_spread(soil: Entry) -> Entry:
    """A soil with its spread columns gathered in ``spread``, over any that the entry gives."""
    own = {family: soil.pop(key) for key, family in SPREADS.items() if key in soil}
    if own and isinstance(shared := soil.get("spread", {}), Mapping):
        soil["spread"] = {**shared, **own}
    return soil


def _gather_eccentricity(load: Entry, sheet: DataTable) -> None:
    """Make one key of the columns ex and ey, where blank is zero. A cell with both takes its header's unit."""
    if isinstance(both := load.get("eccentricity"), str) and (unit := unit_in(sheet.columns["eccentricity"].header)):
        load["eccentricity"] = re.sub(r"(\d)\s*(?=[,;\]]|$)", lambda digit: f"{digit[1]} {unit}", both)
    if load.keys() & {"ex", "ey"}:
        load["eccentricity"] = [load.pop("ex", 0.0), load.pop("ey", 0.0)]


def _with_loose_size(defaults: Entry) -> Entry:
    """Defaults in which a rectangle or a circle with no centre is just a size, for rows that give the centre."""
    for key in ("rectangle", "circle"):
        size = defaults.get(key)
        if isinstance(size, Mapping) and size and size.keys() <= set(_DIMENSIONS) - {"x", "y"}:
            defaults = with_defaults(Entry(size, place_of(defaults, key)), defaults, [key])
    return defaults


def _drawn(rows: list[Entry], sheet: DataTable, reading: Reading) -> list[Entry]:
    """The rows but for features that have no geometry, and nothing in its place."""
    stand_ins = {"x", "polygon", "line", "loads", "alignment"}
    empty = [row for row in rows if sheet.spatial and row.get("geometry") is None and not row.keys() & stand_ins]
    if names := [str(row.get("name", row.get("id", row.place.rpartition(", ")[2]))) for row in empty if not row.faulty]:
        reading.tell(warning(f"features with no geometry are left out: {listed(names)}.", sheet.place))
    left_out = set(map(id, empty))
    return [row for row in rows if id(row) not in left_out]


def _without_open_lines(rows: list[Entry], file: str, reading: Reading) -> list[Entry]:
    """A drawing holds leaders and grid lines beside its outlines. One may be an outline with a gap, so each is told."""
    lines = [row for row in rows if file.lower().endswith(".dxf") and is_open_line(row.get("geometry"))]
    if lines:
        longest = max((row["geometry"] for row in lines), key=shapely.length)
        (x, y), gap = longest.coords[0], math.dist(longest.coords[0], longest.coords[-1])
        text = f"open lines cover no area, and are left out: {len(lines)} of its {len(rows)} shapes. The longest "
        text += f"starts at ({x:.10g}, {y:.10g}), is {longest.length:.4g} long, and ends {gap:.3g} from its start."
        reading.tell(warning(text, file, "If one is an outline, close it."))
    left_out = set(map(id, lines))
    return [row for row in rows if id(row) not in left_out]


def _displaced(name: str, row: Entry) -> list[str]:
    """The defaults that a row's own keys are an alternative to."""
    displaced: list[str] = []
    if row.get("geometry") is not None or row.keys() & {"x", "polygon"}:
        displaced += (*SHAPES, "holes", "from", "to")
    elif "alignment" in row:
        displaced += (*SHAPES, "holes")
    if name == "loads" and row.keys() & set(SIZES):
        displaced += (*SIZES, *(_OF_FILL if row.keys() & {"pressure", "force"} else ()))
    depths = FOUNDING if name == "loads" else ("depth", "level") if name in ("points", "structures") else ()
    if row.keys() & set(depths):
        displaced += depths
    if str(row.get("existing", "")).lower() in ("true", "yes", "y", "1", "1.0"):
        displaced += ("start", "duration", "history", "top_up")
    if "history" in row:
        displaced += TIMING
    elif row.keys() & set(TIMING):
        displaced.append("history")
    if name == "treatment":  # Its width is that of the zone, and its diameter that of a column.
        return displaced + displaced_keys(row)
    sides = ("width", "thickness") if name in INSTALLED else ("width", "length", "rotation")
    if row.keys() & {"diameter", "radius"}:
        displaced += (*sides, "diameter", "radius")
    elif "width" in row:
        displaced += ("diameter", "radius")
    return displaced


def _located(name: str, row: Entry, sheet: DataTable, reading: Reading) -> list[Entry]:
    """A row with its shape in a site file's keys; a feature of several points gives one for each."""
    geometry = row.pop("geometry", None)
    parts = [] if geometry is None else parts_of(geometry)
    if parts and name not in INSTALLED and all(part.geom_type == "Point" for part in parts):
        rows = [with_defaults(Entry({"x": part.x, "y": part.y}, row.place), row) for part in parts]
        for number, each in enumerate(rows, 1):
            each.faulty, each.places = row.faulty, row.places
            if name == "points" and len(rows) > 1 and "id" in row:
                each["id"] = f"{row['id']} ({number})"
        return rows if name == "points" else [_sized(each, sheet) for each in rows]
    if (
        name != "points"
        and not (parts or row.keys() & {*SHAPES, "x", "line", "loads"})
        and "alignment" in sheet.columns
    ):
        raise ValueError("its alignment is missing.", "Fill it in, or remove the row.")
    if name == "points":
        if parts:
            raise ValueError(f"it is a {geometry.geom_type}, not a point.", "Use a layer of points.")
        return [row]
    size = {
        key: row.pop(key) for key in _DIMENSIONS if key in row and name not in INSTALLED and (parts or "polygon" in row)
    }
    if parts:
        area = area_of(geometry)
        if area is None and not (name == "structures" and geometry.length):
            raise ValueError(f"it is {'an open line' if geometry.length else 'a point'}, which covers no area.")
        if area is not None and not geometry.is_valid:
            reading.tell(note("an outline that touches itself was mended.", row.place))
        row["geometry"] = geometry if area is None else area
    elif not size and name not in INSTALLED and not row.keys() & {*SHAPES, "line", "loads"}:
        return [_sized(row, sheet)]
    elif not row.keys() & {*SHAPES, "line", "loads"} and "polygon" in sheet.columns:
        raise ValueError("its polygon is missing.", "Fill it in, or remove the row.")
    return [row]


def _sized(row: Entry, sheet: DataTable) -> Entry:
    """A row with a centre and a size, as a rectangle or a circle."""
    size = {key: row.pop(key) for key in _DIMENSIONS if key in row}
    if not size and not sheet.columns.keys() & {"x", "y", "polygon"}:
        return row
    if "radius" in size:
        radius = size.pop("radius")  # A bare number stays bare: its unit is the site's.
        twice = 2 * LENGTH.read(radius)
        size.setdefault("diameter", f"{twice} m" if isinstance(radius, str) else twice)
    if "diameter" in size and size.keys() & {"width", "length"}:
        raise ValueError("it has a diameter, and a width or length too.", "Leave one of them empty.")
    needed = ("x", "y", "diameter") if "diameter" in size else ("x", "y", "width", "length")
    if missing := [key for key in needed if key not in size]:
        fix = "Give x and y with width and length, or with diameter, in columns or in the entry."
        raise ValueError(f"its shape has no {' or '.join(missing)}.", fix)
    if "diameter" in size:
        row["circle"] = {key: size[key] for key in needed}
    else:
        row["rectangle"] = size
    return row


def _warn_of_nesting(items: list[Entry], sheet: DataTable, reading: Reading) -> None:
    areas = [item["geometry"] for item in items if "geometry" in item]
    outer, inner = shapely.STRtree(areas).query(areas, predicate="contains") if areas else ((), ())
    if any(one != other for one, other in zip(outer, inner, strict=True)):
        text = "some outlines lie inside or on top of others; each is a load of its own, so they add up there."
        reading.tell(warning(text, sheet.place, "For a courtyard, use a polygon with a hole; delete any duplicates."))


def read_boundary(value: Any, options: Entry, reading: Reading) -> None:
    """Put the area that a file outlines in the ``[map]`` table's boundary."""
    entry = value if isinstance(value, Mapping) else Entry({"file": value}, place_of(options, "boundary"))
    source, rest = reading.source(entry)
    for key in (*rest, *source.given("exclude")):
        raise InputError(
            error(f"{shown(key)} is not a key of boundary.", "", "Give file, and layer if it has several.")
        )
    sheet = reading.table(source, BOUNDARY, "boundary site outline", ("x", "y"), may_be_empty=True)
    if not sheet.rows:
        reading.tell(warning("the layer is empty, so the map lies around the boreholes and loads.", sheet.place))
        return
    sheet.raise_errors()
    reading.tell(*(message for message in sheet.messages if "not used" not in message.text))
    place = sheet.place
    try:
        if sheet.spatial:
            rows = _without_open_lines(sheet.rows, source.file, reading)
            drawn = [row["geometry"] for row in rows if row.get("geometry") is not None]
        else:
            sheet.require("x")
            sheet.require("y")
            drawn = [shapely.Point(*(COORDINATE.read(row.get(key, "")) for key in "xy")) for row in sheet.rows]
        if len(drawn) > 2 and all(geometry.geom_type == "Point" for geometry in drawn):
            drawn = [shapely.Polygon([(point.x, point.y) for point in drawn])]
        polygons = [geometry for geometry in drawn if geometry.area or "Polygon" in geometry.geom_type]
        if polygons and len(polygons) < len(drawn):
            reading.tell(warning("only its polygons are read as the boundary.", place))
        area = area_of(shapely.GeometryCollection(polygons or drawn))
    except InputError:
        raise
    except ValueError as fault:
        raise InputError(error(str(fault), place, "List or draw the boundary's corners in order.")) from None
    if area is None:
        raise InputError(error("it outlines no area, or has a line that is not closed.", place, _REDRAW))
    options["boundary"] = area
    reading.placed.append(Placed([options], place, sheet.crs, sheet.unit))
