"""From the keys of a site file to a validated Site, with every fault reported at once."""

import datetime
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from statistics import median_low
from typing import Any

import shapely

from ..messages import InputError, Message, error, listed
from ..site import limits
from ..site.base import Finding, Table
from ..site.boreholes import Borehole
from ..site.frame import LOCAL_FEET, Frame, frame_at, on_earth, parse_crs, unit_metres
from ..site.job import LISTS, OPTIONS, GroundOptions, Heading, Site
from ..site.quantities import DAYS_PER_YEAR, shown
from ..site.rasters import Raster
from ..site.shapes import Shaped, mended
from ..site.treatment import Treatment
from ..site.uncertainty import USUAL_SAMPLES
from ..site.works import Dewatering, Load
from .alignments import along_alignments
from .logs import LogValidator, label_of
from .site_rules import site_findings
from .validator import FILLED_IN, Entry, Located, Validator, closest, place_of

RasterReader = Callable[[Any, Frame], Raster]

ITEM_WORDS = {
    "corrections": "correction",
    "alignments": "alignment",
    "loads": "load",
    "drains": "drains",
    "treatment": "treatment",
    "dewatering": "dewatering",
    "structures": "structure",
    "points": "point",
}
_DEFAULT_YEARS = (1 / 12, 0.25, 0.5, 1, 2, 5, 10, 20, 50)


class ValidatedSite(Site):
    """A site that has passed validation. Users know it as ``consol_core.Site``."""

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any]) -> "ValidatedSite":
        """A site from the keys of a site file, without ``file``. Raises InputError with every fault."""
        return build_site(mapping)


class FaultySite(InputError):
    """A refusal that comes with the items that could be read. They may be drawn, but never solved."""

    def __init__(self, errors: Sequence[Message], site: Site | None = None) -> None:
        super().__init__(errors)
        self.site = site


def build_site(
    mapping: Mapping[str, Any], validator: Validator | None = None, read_raster: RasterReader | None = None
) -> ValidatedSite:
    """Validate a site's keys. ``validator`` holds what was found while its files were read."""
    if not isinstance(mapping, Mapping):
        raise InputError(error(f"{shown(mapping)} is not a table of keys.", "", "Give the keys of a site file."))
    validator = validator or Validator()
    heading = _heading(mapping, validator)
    keys: dict[str, Any] = dict(heading)
    for name, model in OPTIONS.items():
        entry = {} if mapping.get(name) is None else mapping[name]
        later = {"terrain": None} if name == "ground" else {}  # A raster is read once the frame is known.
        keys[name] = validator.check(model, entry, f"[{name}]", **later) or model.model_construct()
    if mapping.get("uncertainty") is not None and "samples" not in keys["uncertainty"].model_fields_set:
        keys["uncertainty"] = keys["uncertainty"].model_copy(update={"samples": USUAL_SAMPLES})
    if "units" not in keys["report"].model_fields_set:
        keys["report"] = keys["report"].model_copy(update={"units": heading.input_units})

    located = {"corrections": _items("corrections", _entries(mapping, "corrections", validator), validator)}
    logs = LogValidator(
        validator, _entries(mapping, "soils", validator), keys["analysis"].creep, located["corrections"]
    )
    located["boreholes"] = _boreholes(_entries(mapping, "boreholes", validator), logs)
    frame = _frame(heading.crs, [hole.item for hole in located["boreholes"]], mapping, validator)
    if read_raster is not None:
        validator.context.read_raster = lambda path: read_raster(path, frame)
    for name in [name for name in ITEM_WORDS if name not in located]:
        located[name] = _items(name, _entries(mapping, name, validator), validator)
    keys["ground"] = _with_terrain(keys["ground"], mapping.get("ground"), validator)
    for name in ("loads", "treatment", "dewatering"):
        located[name] = [each._replace(item=_linked(each.item, keys["ground"], logs)) for each in located[name]]
    keys["soils"] = logs.close()

    located["map"] = [Located(keys["map"], mapping.get("map"), "[map]")]
    located = {name: _moved(items, frame, validator) for name, items in located.items()}
    keys["map"] = next((options.item for options in located.pop("map")), keys["map"])
    located = along_alignments(located, validator)
    keys |= {name: tuple(each.item for each in items) for name, items in located.items()}
    site = ValidatedSite.model_construct(**keys, working_crs=frame.working)
    site = site.model_copy(update={"times": _times(site, mapping, validator)})
    for finding, entry, label in site_findings(site, located, mapping, validator):
        validator.add(finding, entry, label)
    try:
        return site.model_copy(update={"messages": validator.close()})
    except InputError as problem:
        raise FaultySite(problem.errors, site) from None


def input_units_of(mapping: Mapping[str, Any]) -> str:
    """What a site's bare numbers are in, which must be known before its files are read."""
    heading = Validator().read(Heading, {"input_units": mapping.get("input_units")})
    return (heading or Heading()).input_units


def _heading(mapping: Mapping[str, Any], validator: Validator) -> Heading:
    """The top-level keys. They set what dates and coordinates mean everywhere else."""
    top = Entry.like(mapping)
    for key in list(top):
        if key in Heading.model_fields:
            continue
        del top[key]
        if key not in OPTIONS and key not in LISTS:
            known = [name for name in Site.model_fields if name not in FILLED_IN]
            guess = closest(str(key), known)
            home = next((name for name, model in OPTIONS.items() if key in model.model_fields), None)
            fix = f"Did you mean {guess}?" if guess else f"The keys here are {', '.join(known)}."
            fix = f"It belongs under [{home}]." if home else fix
            validator.add(Finding(str(key), f"{shown(key)} is not a known key.", fix), top)
            validator.incomplete.add(home or guess or "")
    if top.get("start") is not None:
        dated = Validator().read(Heading, {"start": top["start"]})
        # A faulty start is reported once, below; any date stands in for it until then.
        validator.context.start = (dated and dated.start) or datetime.date.min
    heading = validator.check(Heading, top) or Heading()
    validator.context.input_units = heading.input_units
    if heading.crs is None and heading.input_units == "US":
        heading = heading.model_copy(update={"crs": LOCAL_FEET})
    try:
        validator.context.coordinate_metres = unit_metres(heading.crs)
    except ValueError as fault:
        fix = 'Give an EPSG code, like "EPSG:27700", or leave crs out for a local grid in metres.'
        validator.add(Finding("crs", f"crs {shown(heading.crs)} {fault}.", fix), top)
        return heading.model_copy(update={"crs": None})
    return heading


def _entries(mapping: Mapping[str, Any], name: str, validator: Validator) -> Sequence[Any]:
    entries = mapping.get(name)
    entries = [] if entries is None else [entries] if isinstance(entries, Mapping) else entries
    most = limits.BOREHOLES if name == "boreholes" else limits.ITEMS
    if not isinstance(entries, list | tuple):
        finding = Finding(name, f"{name} cannot be {shown(entries)}.", f"Begin each entry with [[{name}]].")
    elif len(entries) > most:
        finding = Finding(name, f"there are {len(entries):,} {name}, over the limit of {most:,}.", "Split the site.")
    elif any(isinstance(entry, Mapping) and "file" in entry for entry in entries):
        finding = Finding(name, f"a site made from a mapping reads no file for its {name}.", "Use load_site.")
    elif not entries and name in ("boreholes", "soils") and name not in validator.incomplete:
        finding = Finding(name, f"there are no {name}.", f"Add a [[{name}]] entry.")
    else:
        return entries
    validator.add(finding, mapping)
    validator.incomplete.add(name)
    return []


def _boreholes(entries: Sequence[Any], logs: LogValidator) -> list[Located]:
    return [
        Located(hole, entry, label_of("borehole", entry, number))
        for number, entry in enumerate(entries, 1)
        if (hole := logs.borehole(entry, number))
    ]


def _with_terrain(ground: GroundOptions, entry: Any, validator: Validator) -> GroundOptions:
    given = entry.get("terrain") if isinstance(entry, Mapping) else getattr(entry, "terrain", None)
    if given is None:
        return ground
    alone = validator.read(GroundOptions, Entry({"terrain": given}, place_of(entry, "terrain")), "[ground]")
    if alone is None or alone.terrain is None:
        validator.incomplete.add("ground")
        return ground
    return ground.model_copy(update={"terrain": alone.terrain})


def _linked(item: Load | Treatment | Dewatering, ground: GroundOptions, logs: LogValidator) -> Table:
    """Works with their soils named as the site names them, and a design level over the site's terrain."""
    links: dict[str, Any] = {}
    if isinstance(item, Dewatering):
        links["aquifer"] = item.aquifer and logs.name_of(item.aquifer, is_used=False)
    else:
        links["soil"] = item.soil and logs.name_of(item.soil, is_used=True)
    if isinstance(item, Load):
        links["terrain"] = item.terrain or (None if item.level is None or item.is_bank else ground.terrain)
    changed = {key: value for key, value in links.items() if value is not getattr(item, key)}
    return item.model_copy(update=changed) if changed else item


def _frame(crs: str | None, holes: list[Borehole], mapping: Mapping[str, Any], validator: Validator) -> Frame:
    if crs in (None, LOCAL_FEET):
        text = "no crs is given, so coordinates are "
        text += "feet on a local grid, which is mapped in metres." if crs else "metres on a local grid."
        validator.add(Finding("crs", text, 'To place the results on a map, add one, like crs = "EPSG:27700".', "note"))
    if crs is None or not holes:
        return Frame()
    x, y = median_low(hole.x for hole in holes), median_low(hole.y for hole in holes)
    parsed, fix = parse_crs(crs), "Check crs, and that x is the easting or longitude."
    try:
        frame = frame_at(crs, x, y)
    except ValueError as fault:
        validator.add(Finding("crs", f"in {parsed.name}, the boreholes' place {fault}.", fix), mapping)
        return Frame()
    if area := parsed.area_of_use:
        longitude, latitude = on_earth(crs, x, y)
        span = (area.east - area.west) % 360 or 360
        if (longitude - area.west + 3) % 360 > span + 6 or not area.south - 1 <= latitude <= area.north + 1:
            text = f"the site lands at latitude {latitude:.2f}, longitude {longitude:.2f}: outside {parsed.name}."
            validator.add(Finding("crs", text, fix, "warning"), mapping)
            if unit_metres(crs) == 1:  # Probably a local grid: its lengths are more credible than its place.
                return Frame(crs, crs)
    if frame.reason and frame.working and crs != LOCAL_FEET:
        text = f"{parsed.name} {frame.reason}, so the site is solved and mapped in {parse_crs(frame.working).name}."
        validator.add(Finding("crs", text, "", "note"), mapping)
    return frame


def _items(name: str, entries: Sequence[Any], validator: Validator) -> list[Located]:
    """The entries of a list, each with a name of its own."""
    key, kind = "id" if name == "points" else "name", ITEM_WORDS[name]
    items = []
    for number, entry in enumerate(entries, 1):
        label = label_of(kind, entry, number)
        unnamed = isinstance(entry, Mapping) and entry.get(key) in (None, "")
        item = validator.check(LISTS[name], entry, label, **({key: f"{kind} {number}"} if unnamed else {}))
        if item is None:
            validator.incomplete.add(name)
        else:
            items.append(Located(_with_valid_shape(item, name, entry, label, validator), entry, label))
    return items if name == "points" else _named_apart(items, name, validator)


def _with_valid_shape(item: Table, name: str, entry: Any, label: str, validator: Validator) -> Table:
    if not isinstance(item, Shaped) or not item.given("polygon", "geometry"):
        return item
    try:
        shape = item.shape
    except ValueError:  # Too few corners, which is reported already.
        return item.model_copy(update={"polygon": None, "holes": (), "geometry": shapely.Polygon()})
    assert shape is not None
    area = shape.geom_type in ("Polygon", "MultiPolygon")
    if not shape.is_empty and shape.is_valid and (area or name == "structures"):
        return item
    valid = mended(shape) if area and not shape.is_empty else None
    if valid is not None:
        validator.add(Finding("polygon", "an outline that touches itself was mended.", "", "note"), entry, label)
    elif item.geometry is not None:
        validator.add(Finding("geometry", "its geometry is not a valid area.", "Draw it as a polygon."), entry, label)
    return item.model_copy(update={"polygon": None, "holes": (), "geometry": valid or shapely.Polygon()})


def _named_apart(items: list[Located], name: str, validator: Validator) -> list[Located]:
    counts = Counter(each.item.name for each in items)
    repeated = [key for key, count in counts.items() if count > 1]
    if repeated:
        text = f"Some {name} share a name, and are numbered to tell them apart: {listed(repeated)}."
        validator.add(Finding("", text, "", "note"))
    numbers: Counter[str] = Counter()
    result = []
    for each in items:
        own = new = each.item.name
        while counts[own] > 1 and new in counts:
            numbers[own] += 1
            new = f"{own} ({numbers[own]})"
        result.append(each if new == own else each._replace(item=each.item.model_copy(update={"name": new})))
    return result


def _moved(items: list[Located], frame: Frame, validator: Validator) -> list[Located]:
    moved = []
    for each in items:
        try:
            moved.append(each._replace(item=frame.move(each.item)))
        except ValueError as fault:
            fix = "Give them in the site's crs, with x the easting or longitude."
            validator.add(Finding("", str(fault), fix), each.entry, each.label)
    return moved


def _times(site: Site, mapping: Mapping[str, Any], validator: Validator) -> tuple[float, ...]:
    """Sorted and unique; or a series that outlasts the works."""
    if site.times:
        return tuple({round(time, 9): time for time in sorted(site.times)}.values())
    last = max((item.factors[-1][0] for item in (*site.loads, *site.dewatering)), default=0.0)
    times = [years * DAYS_PER_YEAR for years in _DEFAULT_YEARS]
    while times[-1] < 2 * max(last, site.handover or 0.0):
        times.append(2 * times[-1])
    text = f"No times are given, so results are for {len(times)} from 1 month to {times[-1] / DAYS_PER_YEAR:g} years."
    validator.add(Finding("times", text, 'Choose others with times = ["6 months", "2 years"].', "note"), mapping)
    return tuple(times)
