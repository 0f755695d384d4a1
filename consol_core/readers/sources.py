"""An entry that names a file: its own keys, and the reading of its rows."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import shapely
from pydantic import AfterValidator

from ..messages import InputError, Message, error, listed
from ..site import units
from ..site.base import Finding, Table
from ..site.frame import parse_crs
from ..site.job import CrsText
from ..site.keys import key, required
from ..site.quantities import Name, Names, shown
from ..validation.logs import matches
from ..validation.validator import Entry, Validator, closest, place_of
from .files import Folder
from .headers import Vocabulary, plain
from .newer_columns import NewerColumn, columns_by_chainage, newer_columns
from .profile_columns import gather_profiles, with_profile_columns
from .tables import DataTable, read_table
from .vocabulary import LONGITUDE, NAME_LISTS, PAIR_LISTS

DEGREES = "degrees"  # Stands for the CRS of columns headed longitude and latitude.


def _known_crs(crs: str | None) -> str | None:
    try:
        if crs is not None:
            parse_crs(crs)
    except ValueError as fault:
        raise ValueError(f"{shown(crs)} {fault}. Give an EPSG code, like EPSG:27700.") from None
    return crs


def _length_unit(unit: str) -> str:
    if units.factor(unit, "m") is None:
        raise ValueError(f"{shown(unit)} is not a unit of length. Use m, mm or ft, say.")
    return unit


class DataSource(Table):
    """A file whose rows or features are items."""

    file: str = required(
        "File",
        "CSV or other delimited text, XLSX, GeoPackage, GeoJSON, Shapefile or DXF; for boreholes, also AGS. "
        "The path starts from the site file",
    )
    layer: Name | None = key(
        "Layer",
        "The sheet, the layer, or the CAD layer",
        absent="the sheet with the right columns, or the layer named after the list",
    )
    columns: dict[str, str] = key(
        "Columns",
        '`{ key = "header" }` for headers that are not recognised. `{ height = "" }` switches a column off',
        {},
    )
    exclude: Names = key("Exclude", "Ids or names to leave out; wildcards work", ())
    crs: Annotated[CrsText, AfterValidator(_known_crs)] = key(
        "CRS", "The file's coordinate system, if it has none or a wrong one"
    )
    units: Annotated[str, AfterValidator(_length_unit)] | None = key(
        "Units", "Of a drawing's coordinates, or of a raster's values"
    )
    encoding: str | None = key(
        "Encoding", 'Of a text file that is neither Unicode nor Windows-1252, such as `"cp1250"`'
    )
    decimal: Literal[".", ","] | None = key(
        "Decimal mark", "The decimal mark, if the table's own numbers leave it open"
    )


@dataclass
class Placed:
    """Entries whose coordinates are those of their file."""

    entries: Sequence[Entry]
    place: str
    crs: str | None = None
    unit: str | None = None
    boreholes: bool = False


@dataclass
class Reading:
    """The state of reading one site's files."""

    folder: Folder
    validator: Validator
    placed: list[Placed] = field(default_factory=list)
    water_stated: bool = False  # under [ground]
    has_alignments: bool = False
    newer: list[NewerColumn] | None = None  # None where there is no site file, and so no older job
    set_aside: Sequence[NewerColumn] = ()

    def tell(self, *messages: Message) -> None:
        self.validator.messages.extend(messages)

    def source(self, entry: Mapping[str, Any]) -> tuple[DataSource, Entry]:
        """An entry's keys about its file, and its other keys."""
        own, rest = (
            _part(entry, lambda key, side=side: (key in DataSource.model_fields) == side) for side in (True, False)
        )
        source = self.validator.read(DataSource, own)
        if source is None or self.validator.refused(own):
            raise InputError([])  # The validator has them already.
        return source, rest

    def table(
        self, source: DataSource, vocabulary: Vocabulary, hint: str, wanted: Sequence[str], may_be_empty: bool = False
    ) -> DataTable:
        """A source's rows, with lists and geometry in text unpacked. ``hint`` starts with the list's name."""
        name_of_list = hint.partition(" ")[0]
        identity = (name_of_list, source.file, source.layer or "")
        chosen = source.columns | {column.key: "" for column in self.set_aside if column.source == identity}
        vocabulary = with_profile_columns(vocabulary)
        for name in source.columns:
            if name not in vocabulary.names:
                guess = closest(name, vocabulary.names)
                fix = (
                    f"Did you mean {guess}?" if guess else f'Write key = "header", for {listed(vocabulary.names, 40)}.'
                )
                raise InputError(error(f"columns names {shown(name)}, which is not a key here.", "", fix))
        path = self.folder.open(source.file)
        if source.units and path.suffix.lower() != ".dxf":
            fix = 'Put units in the headers, like "x (ft)".'
            raise InputError(error("units applies only to a DXF drawing or a raster.", "", fix))
        sheet = read_table(
            path,
            vocabulary.choosing(chosen),
            source.layer,
            hint=hint,
            wanted=wanted,
            encoding=source.encoding,
            decimal=source.decimal,
            drawing_units=source.units,
            layer_may_be_empty=may_be_empty,
        )
        for row in sheet.rows:
            _unpack(row, sheet)
        if self.newer is not None:
            self.newer += newer_columns(sheet, name_of_list, identity, chosen)
            self.newer += [] if self.has_alignments else columns_by_chainage(sheet, identity, chosen)
        gather_profiles(sheet)
        sheet.spatial = sheet.spatial or "geometry" in sheet.columns
        if "x" in sheet.columns and not sheet.spatial:
            header = plain(re.split(r"[(\[]", sheet.columns["x"].header)[0])
            sheet.crs = DEGREES if header in LONGITUDE.split() else None
        sheet.crs = source.crs or sheet.crs
        return sheet

    def without_excluded(self, items: list[Entry], wildcards: Sequence[str], entry: Any) -> list[Entry]:
        """The items whose id or name no wildcard fits."""
        names = [str(item.get("id", item.get("name", ""))) for item in items]
        for wildcard in wildcards:
            if not matches([wildcard], *names):
                text = f"exclude lists {shown(wildcard)}, which fits nothing."
                self.validator.add(Finding("exclude", text, f"There are: {listed(names)}.", "warning"), entry)
        if dropped := [name for name in names if wildcards and matches(wildcards, name)]:
            self.validator.add(Finding("exclude", f"excluded: {listed(dropped)}.", "", "note"), entry)
        gone = set(dropped)
        return [item for item, name in zip(items, names, strict=True) if name not in gone]


def _part(entry: Mapping[str, Any], wanted: Any) -> Entry:
    places = {key: place_of(entry, key) for key in entry if wanted(key)}
    return Entry({key: entry[key] for key in places}, place_of(entry), places)


def with_defaults(row: Entry, defaults: Entry, displaced: Sequence[str] = ()) -> Entry:
    """A row, with the keys of its entry that it neither gives nor displaces."""
    taken = {key: value for key, value in defaults.items() if key not in row and key not in displaced}
    merged = Entry(taken | row, row.place, {key: place_of(defaults, key) for key in taken} | row.places)
    merged.faulty = set(row.faulty)
    return merged


def _unpack(row: Entry, sheet: DataTable) -> None:
    for name, text in list(row.items()):
        if not isinstance(text, str):
            continue
        if name in NAME_LISTS:
            row[name] = [
                each.strip() for each in re.split(";" if name == "match_description" else "[;,]", text) if each
            ]
        elif name == "geometry" or (name in ("polygon", "line") and text[0].isalpha()):
            del row[name]
            geometry = shapely.from_wkt(text, on_invalid="ignore") if "nan" not in text.lower() else None
            if geometry is None or not (abs(shapely.get_coordinates(geometry)) < 1e12).all():
                fix = "Write it like POLYGON ((0 0, 10 0, 10 5, 0 0))."
                sheet.messages.append(error(f"{name}: {shown(text)} is not a geometry in WKT.", row.place, fix))
                row.faulty.add("geometry")
            else:
                row["geometry"] = None if geometry.is_empty else shapely.force_2d(geometry)
        elif name in PAIR_LISTS:
            try:
                row[name] = tomllib.loads(f"pairs = {text}")["pairs"]
            except (ValueError, RecursionError):
                fix = 'Write it as in a site file, like [[0, 0], ["2 months", 1]].'
                sheet.messages.append(error(f"{name}: {shown(text)} is not a list of pairs.", row.place, fix))
                row.faulty.add(name)
                del row[name]
