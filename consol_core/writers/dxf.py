"""Contours for CAD."""

import re
from collections.abc import Iterable
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from ezdxf import units as drawing_units
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace
from shapely.geometry.base import BaseGeometry

from ..display.timeline import time_labels
from ..display.units import figures, units_of
from ..site import Site
from ..site.frame import transform_geometry, unit_metres

_SETTLEMENT, _HEAVE = 30, 150  # AutoCAD's orange and blue


def write_dxf(path: Path, contours: Iterable[tuple[float, float, BaseGeometry]], site: Site) -> None:
    """Contours (days, mm, line in the working frame), on a layer for each time. Only the last layer is switched on.

    Coordinates are the site's own, unless those are degrees. A line's elevation is its settlement in display units.
    """
    movement, metres = units_of(site).movement, unit_metres(site.crs)
    drawing = ezdxf.new("R2010", units={1.0: drawing_units.M, 0.3048: drawing_units.FT}.get(round(metres or 1, 4), 0))
    layers = {}
    for number, (days, label) in enumerate(zip(site.times, time_labels(site.times), strict=True), 1):
        layers[days] = f"SETTLEMENT_{number:02}_{re.sub(r'[^0-9A-Za-z.]', '_', label)}"
        layer = drawing.layers.add(layers[days])
        if number < len(site.times):
            layer.off()
    if found := list(contours):
        times, levels, lines = zip(*found, strict=True)
        placed = transform_geometry(site.working_crs, site.crs if metres else site.working_crs, np.array(lines))
        west, south, east, north = shapely.total_bounds(placed)
        size, space = max(east - west, north - south), drawing.modelspace()
        for days, level, line in zip(times, levels, placed, strict=True):
            style = {"layer": layers[days], "color": _HEAVE if level < 0 else _SETTLEMENT}
            for part in shapely.get_parts(line):
                space.add_lwpolyline(part.coords[:], "xy", dxfattribs=style | {"elevation": float(movement(level))})
                if part.length > size / 10:
                    _label(
                        space,
                        part,
                        f"{figures(movement(level), 3)} {movement.symbol}".replace("−", "-"),
                        size / 200,
                        style,
                    )
        drawing.set_modelspace_vport(1.1 * size, ((west + east) / 2, (south + north) / 2))
    drawing.saveas(path)


def _label(space: Modelspace, line: BaseGeometry, text: str, height: float, style: dict) -> None:
    """Along the middle of a line, never upside down."""
    before, middle, after = shapely.get_coordinates(
        shapely.line_interpolate_point(line, [0.49, 0.5, 0.51], normalized=True)
    )
    angle = (np.degrees(np.arctan2(*(after - before)[::-1])) + 90) % 180 - 90
    label = space.add_text(text, height=height, rotation=float(angle), dxfattribs=style)
    label.set_placement(tuple(middle), align=TextEntityAlignment.BOTTOM_CENTER)
