"""Alignments from a file: LandXML, a layer or a drawing of lines, or a table of vertices."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import shapely

from ..messages import InputError, error, listed, note, warning
from ..site.quantities import shown
from ..validation.validator import Entry
from .outlines import parts_of
from .sources import Placed, Reading, with_defaults
from .tables import DataTable
from .vocabulary import vocabulary_of

_OF_LANDXML = ("line", "start_chainage", "true_length", "equations")


def read_alignments(entry: Mapping[str, Any], reading: Reading) -> list[Entry]:
    """The alignments of an entry that names a file. Its ``name`` chooses among several. Raises InputError."""
    source, defaults = reading.source(entry)
    name = None if defaults.get("name") is None else str(defaults["name"])
    if Path(source.file).suffix.lower() in (".xml", ".landxml"):
        from .landxml_alignments import read_alignment

        for key in (*source.given("columns", "exclude", "encoding", "decimal"), *defaults.keys() & set(_OF_LANDXML)):
            raise InputError(
                error(f"{key} does not apply to a LandXML alignment, which has its own.", "", "Remove it.")
            )
        row, placed = read_alignment(reading.folder.open(source.file), source, name, reading)
        row.update(defaults)
        row.places |= defaults.places
        reading.placed.append(placed)
        return [row]
    sheet = reading.table(source, vocabulary_of("alignments"), "alignments alignment centreline", (), True)
    if not sheet.rows:
        reading.tell(warning("the layer is empty, so it adds no alignments.", sheet.place))
        return []
    reading.tell(*sheet.messages)
    named: dict[str, list[Entry]] = {}
    for row in reading.without_excluded(sheet.rows, source.exclude, entry):
        named.setdefault(str(row.get("name", "")), []).append(row)
    if name is not None:
        named = {name: _chosen(named, name, sheet)}
    items = [with_defaults(_joined(own, rows, sheet, reading), defaults) for own, rows in named.items()]
    reading.placed.append(Placed(items, sheet.place, sheet.crs, sheet.unit))
    return items


def _chosen(named: dict[str, list[Entry]], name: str, sheet: DataTable) -> list[Entry]:
    found = [rows for own, rows in named.items() if own.casefold() == name.casefold() or len(named) == 1]
    if len(found) != 1:
        fix = f"Give name as one of {listed(map(shown, named), 20)}, or leave it out to read them all."
        raise InputError(error(f"it has {len(named)} alignments, and none is named {shown(name)}.", sheet.place, fix))
    return found[0]


def _joined(name: str, rows: list[Entry], sheet: DataTable, reading: Reading) -> Entry:
    """One alignment from the rows that share a name: lines that meet end to end, or vertices in order."""
    drawn = [part for row in rows if row.get("geometry") is not None for part in parts_of(row["geometry"])]
    lines = [part for part in drawn if part.geom_type == "LineString" and part.length]
    first = rows[0]
    if len(rows) == 1 and "line" in first:
        vertices = first["line"]
    elif lines:
        line = _one_line(lines, sheet)
        vertices, start = shapely.get_coordinates(line).tolist(), shapely.Point(line.coords[0])
        first = next((row for row in rows if start.intersects(row.get("geometry"))), first)
        text = "chainage rises from ({:.10g}, {:.10g}), the first vertex.".format(*vertices[0])
        reading.tell(note(text, first.place, "To run it the other way, reverse the line."))
    elif drawn and all(part.geom_type == "Point" for part in drawn):
        vertices = shapely.get_coordinates(drawn).tolist()
    elif not drawn and all(row.keys() >= {"x", "y"} for row in rows):
        vertices = [[row["x"], row["y"]] for row in rows]
    else:
        fix = "Draw the centreline as a line, or list its vertices under x and y."
        raise InputError(error("it holds no line.", first.place, fix))
    joined = with_defaults(Entry({"name": name, "line": vertices}, first.place), first, ("x", "y", "geometry"))
    joined.faulty = set().union(*(row.faulty for row in rows))
    return joined


def _one_line(lines: list[Any], sheet: DataTable) -> Any:
    for directed in (True, False) * (len(lines) > 1):
        lines = parts_of(shapely.line_merge(shapely.MultiLineString(lines), directed=directed))
    if len(lines) > 1:
        text = f"it has {len(lines)} lines that do not join end to end, and nothing says which is the alignment."
        fix = "Name each line in a column called name, or put the centreline on a layer of its own and give layer."
        raise InputError(error(text, sheet.place, fix))
    return lines[0]
