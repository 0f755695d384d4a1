"""What drains and treatment take, as a contractor prices them. Lengths are from the original surface."""

import math

from shapely.geometry.base import BaseGeometry

from ..classical import influence_diameter
from ..site import Drains, Treatment
from .shapes import area_of

TREATMENT_QUANTITIES = ("area_m2", "columns", "column_length_m", "stone_m3", "replaced_m3", "stiffened_m3")


def count_in(area: float, grid: Drains) -> int:
    """How many drains or columns stand in an area, m²: each has a cell of its own."""
    return round(area / (math.pi * influence_diameter(grid.spacing, grid.pattern) ** 2 / 4))


def treatment_quantities(zone: Treatment, boundary: BaseGeometry | None) -> dict[str, float]:
    """Those of ``TREATMENT_QUANTITIES`` that a zone has. One with no shape is counted within any ``boundary``."""
    if zone.shape is None and boundary is None:
        return {}
    area = area_of(zone) if zone.shape is not None or boundary is None else boundary.area
    if (grid := zone.drains) is None:
        return {"area_m2": area, "replaced_m3" if zone.soil else "stiffened_m3": area * zone.length}
    count = count_in(area, grid)
    stone = count * zone.length * math.pi * (zone.diameter or 0) ** 2 / 4
    return {"area_m2": area, "columns": count, "column_length_m": count * zone.length, "stone_m3": stone}
