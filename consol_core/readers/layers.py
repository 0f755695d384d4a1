"""One hole's layers from the rows of a table, which may give depths, thicknesses or levels."""

from ..messages import error, note, warning
from ..site.quantities import LENGTH, Converted, shown
from ..validation.validator import Entry, place_of
from .details import DETAILS_FIX, DETAILS_LEFT_OUT, details, in_sequence
from .sources import Reading

HOLE_KEYS = ("id", "x", "y", "ground_level", "water_depth", "water_level")
DEPTH_KEYS = ("base", "thickness", "base_level", "top", "top_level")
_NOT_OF_A_LAYER = frozenset((*HOLE_KEYS, *DEPTH_KEYS, "geometry"))


def metres(entry: Entry, key: str, reading: Reading) -> float | None:
    """A length in an entry; None if it is absent, or faulty, which is told."""
    try:
        return LENGTH.read(entry[key], reading.validator.context, key) if key in entry else None
    except ValueError as fault:
        reading.tell(error(f"{key}: {fault}", place_of(entry, key)))
        return None


def layers_of(rows: list[Entry], hole: Entry, reading: Reading) -> list[Entry]:
    """Layers with depths. Remarks are left out, and a row that says nothing of its ground leaves a gap."""
    layers: list[Entry] = []
    above, after_gap = 0.0, False
    for row in rows:
        own = {key: value for key, value in row.items() if key not in _NOT_OF_A_LAYER}
        layer = Entry(own, row.place, row.places)
        layer.faulty = set(row.faulty)
        top, base = _depths(row, layer, hole, above, reading)
        if row is rows[0] and top is None and base == 0 and len(rows) > 1:
            fix = "If the column holds the top of each layer, add one for the base; if not, remove this row."
            reading.tell(error("the first layer has its base at ground level.", row.place, fix))
        top = above if top is None and after_gap else top
        above, after_gap = base or above, not layer and not layer.faulty
        if after_gap:
            if base is not None:
                reading.tell(warning("a layer with no soil or description counts as not logged.", row.place))
            continue
        layer |= {key: Converted(depth) for key, depth in (("top", top), ("base", base)) if depth is not None}
        layers.append(layer)
    layers = _without_details(layers, reading)
    for layer in layers:
        if "soil" not in layer and (name := layer.get("description") or next(iter(layer.get("codes", ())), None)):
            layer["soil"] = name
    if all("top" in layer and "base" in layer for layer in layers):
        layers.sort(key=lambda layer: (layer["top"], layer["base"]))
    return layers


def _depths(row: Entry, layer: Entry, hole: Entry, above: float, reading: Reading) -> tuple[float | None, float | None]:
    """A row's top and base. Where they cannot be read, the layer is marked as faulty."""
    given = {key: metres(row, key, reading) for key in DEPTH_KEYS if key in row}
    if None in given.values() or row.faulty.intersection(DEPTH_KEYS):
        layer.faulty.add("base")
    for key in ("top", "base"):
        if given.get(key) is None and (level := given.get(f"{key}_level")) is not None:
            if (ground := metres(hole, "ground_level", reading)) is None:
                text = f"the layers of {shown(hole.get('id'))} are given by level, but it has no ground_level."
                reading.tell(error(text, hole.place, "Add it, or give depths."))
                layer.faulty.add("base")
            else:
                given[key] = round(ground - level, 9) + 0.0
    top, base, thickness = given.get("top"), given.get("base"), given.get("thickness")
    if base is None and thickness is not None:
        base = round((above if top is None else top) + thickness, 9)
    elif top is None and base is not None and thickness is not None:
        top = round(base - thickness, 9)
    return top, base


def _without_details(layers: list[Entry], reading: Reading) -> list[Entry]:
    """Only a row with a top can be a remark here, as a table may give its layers by their bases alone."""
    depths = [(layer.get("top"), layer.get("base")) for layer in layers]
    if in_sequence(depths):
        return layers
    words = [str(layer.get("description") or layer.get("soil", "")) for layer in layers]
    named = [
        bool(layer.get("codes") or ("soil" in layer and ("description" in layer or " " not in text)))
        for layer, text in zip(layers, words, strict=True)
    ]
    found = details(depths, words, named)
    found = {
        index: notable
        for index, notable in found.items()
        if "top" in layers[index] and not layers[index].faulty and not named[index]
    }
    for index, notable in found.items():
        reading.tell((warning if notable else note)(f"{DETAILS_LEFT_OUT}.", layers[index].place, DETAILS_FIX))
    return [layer for index, layer in enumerate(layers) if index not in found]
