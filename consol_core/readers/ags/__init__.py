"""AGS3 and AGS4 files: the exchange format of ground investigation contractors."""

import re
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...insitu.records import FieldTests
from ...messages import InputError, Message, error
from ..files import read_decoded
from .groups import AgsRow, Groups, split_groups
from .holes import HoleNames, holes, locations
from .index_tests import IndexTest, index_tests
from .oedometer import Specimen, specimens
from .positions import System
from .remarks import Remarks
from .water import ARTESIAN, Piezometer, monitored, piezometers


@dataclass(frozen=True)
class Investigation:
    """All that a file says of the ground."""

    holes: list[dict[str, Any]]
    remarks: Remarks
    name: str = ""
    locality: str = ""
    system: System = "national"
    grid: str = ""  # The file's own name for its coordinate system.
    meanings: tuple[tuple[str, str], ...] = ()  # What the file says that its stratum codes stand for.
    specimens: tuple[Specimen, ...] = ()
    tests: tuple[IndexTest, ...] = ()
    bare_lengths: tuple[str, ...] = ()  # The keys of the lengths that a table gives no unit for.
    strike_holes: frozenset[str] = frozenset()  # Those whose water depth was only seen while boring.
    piezometers: tuple[Piezometer, ...] = ()
    field: FieldTests = FieldTests()  # noqa: RUF009  It is frozen.


def is_ags(path: Path) -> bool:
    """By its extension or, as contractors also send AGS as .txt and .csv, by its first line."""
    if path.suffix.lower() in (".ags", ".ags3", ".ags4"):
        return True
    try:
        with path.open("rb") as file:
            start = file.read(200).replace(b"\0", b"")
    except OSError:
        return False
    return bool(re.match(rb'[^\w*]*(GROUP"?,"?[A-Z]{4}[",]*|\*\*\??[A-Z]{4}[",]*)\s*[\r\n]', start))


def read_holes(path: Path) -> tuple[list[dict[str, Any]], list[Message]]:
    """The holes that have a position and strata, as ``[[boreholes]]`` items in metres, and what was repaired."""
    groups = open_groups(Path(path))
    found, _ = holes(groups, locations(groups))
    return found, groups.remarks.messages()


def read_oedometer(path: Path) -> tuple[list[Specimen], list[Message]]:
    """The oedometer specimens, and what was repaired."""
    groups = open_groups(Path(path))
    return specimens(groups, lambda row: row.hole), groups.remarks.messages()


def read_investigation(path: Path) -> Investigation:
    """The holes with their laboratory tests, and what the file says of its project, grid and codes."""
    groups = open_groups(Path(path))
    data = with_holes(Investigation([], groups.remarks), groups)
    return with_tests(data, groups, HoleNames((hole["id"] for hole in data.holes), groups.remarks))


def with_tests(data: Investigation, groups: Groups, hole_of: Callable[[AgsRow], str | None]) -> Investigation:
    """With the file's laboratory tests and piezometers, whose holes may be another file's."""
    pipes = tuple(piezometers(groups, hole_of))
    for pipe in pipes:  # Whoever takes the piezometers says what becomes of them.
        groups.remarks.withdraw(ARTESIAN, f"{pipe.hole} (")
    found = tuple(specimens(groups, hole_of))
    return replace(data, specimens=found, tests=tuple(index_tests(groups, hole_of)), piezometers=pipes)


def with_holes(data: Investigation, groups: Groups, sounded: Container[str] = ()) -> Investigation:
    """With the file's holes, project and grid. Those ``sounded`` by a cone need no strata. Raises InputError."""
    rows = locations(groups)
    found, placed = holes(groups, rows, sounded)
    hole_of = HoleNames(placed.by_hole, groups.remarks)
    project = groups.rows("PROJ")[:1]
    grids = [rows[hole].text("LOCA_GREF") for hole in placed.by_hole] + [row.text("PROJ_GRID") for row in project]
    stated = [grid for grid, _ in Counter(filter(None, grids)).most_common()]
    return replace(
        data,
        holes=found,
        name="".join(row.text("PROJ_NAME") for row in project),
        locality="".join(row.text("PROJ_LOC") for row in project),
        system=placed.system,
        grid=stated[0] if stated and placed.system == "national" else "",
        meanings=tuple(
            (row.text("ABBR_CODE"), row.text("ABBR_DESC"))
            for row in groups.rows("ABBR")
            if row.text("ABBR_HDNG").upper().startswith("GEOL_")
        ),
        strike_holes=frozenset(hole["id"] for hole in found if "water_depth" in hole) - set(monitored(groups, hole_of)),
    )


def open_groups(path: Path, remarks: Remarks | None = None) -> Groups:
    """Raises InputError if it is not an AGS file."""
    text, assumed = read_decoded(path)
    remarks = remarks or Remarks(path.name)
    if assumed:
        remarks.note("Bytes that are not UTF-8 were read as", "Windows-1252")
    groups = split_groups(text, remarks)
    if groups is None:
        fix = 'An AGS file has lines such as "GROUP","LOCA" or "**HOLE".'
        raise InputError(error("This is not an AGS file: it has no group lines.", path.name, fix))
    if (
        (last := text.rstrip().rpartition("\n")[2]).startswith('"')
        and not last.rstrip(",").endswith('"')
        and last.count('"') % 2
    ):
        remarks.warn("The file is cut short, in the middle of", "its last row", "Ask for the complete file.")
    return groups
