"""Outlines, lines and points in a DXF drawing."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import shapely

from ..messages import InputError, Message, error, listed, note, warning
from ..site import limits, units
from ..site.quantities import shown
from .grids import Features, NumberedRow, check_size

_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 7: "km", 10: "yd", 21: "ftUS"}
_DEEPEST_BLOCK = 8
_SNAP = 1e-4  # m: ends of lines closer than this meet


def read_drawing(path: Path, layer: str | None, drawing_units: str | None) -> Features:
    """The shapes on one CAD layer, or on all. Loose lines and arcs are joined. Raises InputError."""
    from ezdxf import recover

    try:
        drawing, _ = recover.readfile(path)
        entities = list(islice(_exploded(drawing.modelspace(), "0", 0), limits.ROWS + 1))
        check_size(len(entities), 0, path.name)
        layers = sorted({name for name, entity in entities if entity.dxftype() in (*_CURVES, "POINT")})
        chosen = [entity for name, entity in entities if layer is None or name.casefold() == layer.casefold()]
        unit = drawing_units or _UNITS.get(drawing.header.get("$INSUNITS", 0))
        metres = (unit and units.factor(unit, "m")) or 1.0
        geometries = _geometries(chosen, _SNAP / metres)
    except InputError:
        raise
    except Exception:  # ezdxf fails in many ways on a damaged file.
        raise InputError(error("this is not a readable DXF drawing.", path.name, "Save it as ASCII DXF.")) from None
    if not geometries:
        fix = f"Layers with outlines: {listed(map(shown, layers), 20)}." if layers else "Draw closed polylines."
        raise InputError(error(f"nothing is drawn on {shown(layer) if layer else 'any layer'}.", path.name, fix))
    messages: list[Message] = []
    if layer is None and len(layers) > 1:
        text = f"all its layers were read: {listed(layers)}."
        messages.append(warning(text, path.name, 'Choose one with layer = "its name".'))
    if unit and not drawing_units:
        messages.append(warning(f"the drawing says that it is in {unit}.", path.name, 'If not, add units = "m".'))
    if other := Counter(kind for entity in chosen if (kind := entity.dxftype()) not in (*_CURVES, "POINT")):
        text = f"these entities are not outlines, and are left out: {listed(f'{n} {k}' for k, n in other.items())}."
        messages.append(note(text, path.name))
    place = f"{path.name} (read in {unit})" if unit else path.name
    rows: list[NumberedRow] = [(number, ()) for number in range(1, len(geometries) + 1)]
    return Features(place, [], rows, geometries, noun="shape", messages=messages, unit=unit)


def _exploded(entities: Iterable[Any], outer_layer: str, depth: int) -> Iterator[tuple[str, Any]]:
    """Entities with their layers. What is on layer 0 in a block takes the layer of the block's reference."""
    for entity in entities:
        own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = outer_layer if own == "0" else own
        if entity.dxftype() == "INSERT" and depth < _DEEPEST_BLOCK:
            for reference in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _exploded(reference.virtual_entities(), layer, depth + 1)
        else:
            yield layer, entity


def _geometries(entities: list[Any], snap: float) -> list[Any]:
    from ezdxf.path import make_path

    closed, loose = [], []
    for entity in entities:
        kind = entity.dxftype()
        if kind not in _CURVES or (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
            continue
        curve = make_path(entity)
        size = curve.bbox().size.magnitude if len(curve) else 0.0
        if not 0 < size < 1e12:
            continue
        sag = size * 2e-5 if curve.is_closed else min(size * 2e-5, max(20 * snap, size * 1e-8))  # It may be a road.
        line = shapely.LineString([(vertex.x, vertex.y) for vertex in _flattened(entity, curve, sag)])
        if curve.is_closed:
            closed.append(line)
        else:
            loose.append(shapely.set_precision(line, snap))
    joined = shapely.line_merge(shapely.MultiLineString([line for line in loose if line.geom_type == "LineString"]))
    points = [shapely.Point(*entity.dxf.location.vec2) for entity in entities if entity.dxftype() == "POINT"]
    return [*closed, *shapely.get_parts(joined)] or points


def _flattened(entity: Any, curve: Any, sag: float) -> Iterator[Any]:
    """A path is made of Bézier curves, which stray from an arc by up to 0.03 % of its radius: too much for a road."""
    is_polyline = entity.dxftype() == "LWPOLYLINE" or (entity.dxftype() == "POLYLINE" and entity.is_2d_polyline)
    if curve.is_closed or not (entity.dxftype() == "ARC" or (is_polyline and entity.has_arc)):
        yield from curve.flattening(sag)
        return
    yield (last := curve.start)
    for part in entity.virtual_entities() if is_polyline else [entity]:
        points = list(part.flattening(sag)) if part.dxftype() == "ARC" else [part.dxf.start, part.dxf.end]
        points = points if last.distance(points[0]) <= last.distance(points[-1]) else points[::-1]
        yield from points[1:]
        last = points[-1]
