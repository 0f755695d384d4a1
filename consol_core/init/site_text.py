"""The draft as the text of a site file, commented for the engineer who will edit it."""

import textwrap
from collections.abc import Iterator
from typing import Any

import shapely
import tomlkit

from ..readers.soil_names import GroundType
from ..site.frame import transform_geometry, unit_metres
from ..site.quantities import LENGTH, STRESS, Quantity
from .draft import Draft
from .placing import in_doubt_of_feet, is_in_feet
from .review import EXAMPLE_FILL
from .soils import DraftSoil
from .units import SOIL_QUANTITIES, bare, bare_curve

_TIMES = ["1 month", "3 months", "6 months", "1 year", "2 years", "5 years", "10 years", "30 years"]
_WIDTH = 116


def site_text(draft: Draft, name: str, files: dict[str, str]) -> str:
    """``files`` gives the names of the job's other files, by role."""
    parts = [
        _heading(draft, name, files),
        _load(draft),
        _pad(draft),
        _map(draft),
        _analysis(draft),
        _ground(draft),
        _boreholes(files),
        _comment(
            "Each soil's origin table says where its values came from. Those listed in unconfirmed were not measured:"
            " every run flags them until you check them and delete them from the list."
        ),
        *(_soil(soil, draft.request.units) for soil in draft.soils),
    ]
    return "\n\n".join(filter(None, map("\n".join, parts))) + "\n"


def _comment(text: str) -> Iterator[str]:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return (f"# {line}" for line in textwrap.wrap(printable, _WIDTH, break_on_hyphens=False))


def _line(key: str, value: Any, remark: str = "") -> str:
    return f"{key} = {tomlkit.item(_plain(value)).as_string()}" + (f"  # {remark}" if remark else "")


def _measure(key: str, value: Any, quantity: Quantity | None, units: str, figures: int = 3) -> str:
    """A key with its value as a bare number of the job's units, which a comment names."""
    if key == "curve":
        return _line(key, bare_curve(value, units, 4), f"[{STRESS.bare_unit(units)}, void ratio]")
    if quantity is None or not quantity.unit or isinstance(value, str):
        return _line(key, value)
    unit = quantity.bare_unit(units).replace("2", "²").replace("3", "³")
    return _line(key, bare(value, quantity, units, figures), unit)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, bool):
        return value
    if isinstance(value, str):  # tomlkit writes an escape character in a way that TOML 1.0 does not read.
        return value.replace("\x1b", " ")
    return int(value) if value == int(value) else float(value)


def _heading(draft: Draft, name: str, files: dict[str, str]) -> Iterator[str]:
    yield from _comment(f"A first draft from {draft.data.remarks.place}, not a design: check every value.")
    yield from _comment(f"{files['notes']} lists what was repaired, assumed or left out.")
    yield _line("format", 1)
    yield _line("name", name)
    if draft.request.input_units or (
        is_in_feet(draft.frame) and not in_doubt_of_feet(draft.data, draft.request, draft.frame)
    ):
        yield _line("input_units", draft.request.units)
    location = draft.location
    if location.crs:
        if location.position:
            yield from _comment(f"In {location.position.name} the site lands {location.position.location}.")
        yield _line("crs", location.crs)
    else:
        unit = "feet" if draft.request.units == "US" else "metres"
        yield from _comment(f"No coordinate system is known, so this is a local grid in {unit}. To place it, set crs:")
        for position in location.candidates:
            yield "# " + _line("crs", position.crs, f"{position.name}: {position.location}")
        if not location.candidates:
            yield '# crs = "EPSG:..."'
    yield _line("times", _TIMES)


def _vertices(key: str, draft: Draft, polygon: shapely.Polygon) -> Iterator[str]:
    stated = transform_geometry(draft.frame.working, draft.frame.stated, polygon)
    places = 0 if unit_metres(draft.frame.stated) else 6
    corners = [[round(x, places), round(y, places)] for x, y in stated.exterior.coords[:-1]]
    texts = [tomlkit.item(_plain(corner)).as_string() for corner in corners]
    yield f"{key} = ["
    yield from ("    " + ", ".join(texts[start : start + 4]) + "," for start in range(0, len(texts), 4))
    yield "]"


def _load(draft: Draft) -> Iterator[str]:
    yield from _comment("An invented load, spread over the boreholes to show how the ground varies. Replace it.")
    yield "[[loads]]"
    yield _line("name", "example fill")
    yield _line("invented", True)
    yield from _vertices("polygon", draft, draft.layout.load)
    yield _measure("height", EXAMPLE_FILL[0], LENGTH, draft.request.units)
    yield _measure("unit_weight", EXAMPLE_FILL[1], SOIL_QUANTITIES["unit_weight"], draft.request.units)
    yield _measure("saturated_unit_weight", EXAMPLE_FILL[1] + 1, SOIL_QUANTITIES["unit_weight"], draft.request.units)
    yield _line("side_slope", 2)
    yield _line("duration", "3 months")


def _pad(draft: Draft) -> Iterator[str]:
    units, centre = draft.request.units, draft.layout.load.representative_point()
    x, y = transform_geometry(draft.frame.working, draft.frame.stated, centre).coords[0]
    places, side = 0 if unit_metres(draft.frame.stated) else 6, round(bare(3, LENGTH, units))
    yield from _comment(
        "To found a pad in that fill, remove the # from these lines. For the fill to compress under it, give the fill"
        ' a soil of its own with drainage = "free", and name that as its soil.'
    )
    where = ", ".join(_line(axis, round(value, places)) for axis, value in (("x", x), ("y", y)))
    lines = [
        "[[loads]]",
        _line("name", "example pad"),
        f"rectangle = {{ {where}, width = {side}, length = {side} }}",
        _measure("pressure", 100, STRESS, units),
        _measure("embedment", 1, LENGTH, units),
        _line("start", "1 year"),
    ]
    yield from (f"# {line}" for line in lines)


def _analysis(draft: Draft) -> Iterator[str]:
    if any(soil.group.kind is GroundType.PEAT for soil in draft.soils):
        yield from _comment("Peat compresses so far that it grows thinner, and the fill sinks below the water table.")
        yield "[analysis]"
        yield _line("strain", "finite")
        yield _line("submergence", True)


def _map(draft: Draft) -> Iterator[str]:
    yield "[map]"
    if draft.layout.boundary is not None:
        yield from _vertices("boundary", draft, draft.layout.boundary)
    yield _measure("cell", draft.layout.cell, LENGTH, draft.request.units, figures=1)


def _ground(draft: Draft) -> Iterator[str]:
    yield "[ground]"
    yield from _comment(draft.water.origin)
    if not draft.water.by_hole:
        yield _measure("water_depth", draft.water.depth, LENGTH, draft.request.units)
    if not draft.water.measured:
        yield _line("unconfirmed", ["water_depth"])


def _boreholes(files: dict[str, str]) -> Iterator[str]:
    yield from _comment(f"To move a stratum to another soil, change its soil in {files['strata']}.")
    yield "[[boreholes]]"
    yield _line("file", files["boreholes"])
    yield _line("layers", files["strata"])
    if "tests" in files:
        yield _line("tests", files["tests"], "drawn in the report; they set no value")


def _soil(soil: DraftSoil, units: str) -> Iterator[str]:
    count = len(soil.group.strata)
    logged = f"{bare(soil.group.thickness, LENGTH, units):.1f} {LENGTH.bare_unit(units)}"
    yield "[[soils]]"
    yield _line("name", soil.group.name, f"{count} strat{'um' if count == 1 else 'a'}, {logged}")
    if not soil.values:
        yield "skip = true" if soil.skipped else "# Each of its strata has values of its own."
        return
    if own := sum(bool(stratum.values.keys() & soil.values.keys()) for stratum in soil.group.strata):
        yield from _comment(f"Values in the strata table override these, for {own} of its {count}: edit those there.")
    for key, value in soil.values.items():
        yield _measure(key, value.value, SOIL_QUANTITIES.get(key), units)
    if soil.spread:
        spreads = ", ".join(_line(family, value) for family, value in soil.spread.items())
        yield f"spread = {{ {spreads} }}"
    if soil.unconfirmed:
        yield _line("unconfirmed", soil.unconfirmed)
    yield "[soils.origin]"
    for key, value in soil.values.items():
        yield _line(key, value.origin)
    if soil.spread:
        yield _line(
            "spread", "the scatter between its strata, from 0.3 to 1; a rate of 0.7 is assumed for want of tests"
        )
