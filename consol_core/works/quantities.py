"""What drains and treatment take, as a contractor prices them. Lengths are from the original surface."""

import math
from collections.abc import Iterable, Mapping, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from ..classical import influence_diameter
from ..site import Drains, Treatment
from .shapes import area_of

TREATMENT_QUANTITIES = ("area_m2", "columns", "column_length_m", "stone_m3", "replaced_m3", "stiffened_m3")


def _count_in(area: float, grid: Drains) -> int:
    """How many drains or columns stand in an area, m²: each has a cell of its own."""
    return round(area / (math.pi * influence_diameter(grid.spacing, grid.pattern) ** 2 / 4))


def drain_quantities(zones: Sequence[Drains]) -> dict[str, float]:
    """Of zones that have shapes. Where they overlap, there is one set of drains."""
    area, counts = shapely.Polygon(), []
    for zone in zones:
        counts.append(_count_in(shapely.difference(zone.shape, area).area, zone))
        area = area.union(zone.shape)
    length = sum(count * zone.length for count, zone in zip(counts, zones, strict=True))
    return {"drains": sum(counts), "drain_length_m": float(length)}


def summed(quantities: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """The totals of those of ``TREATMENT_QUANTITIES`` that any zone has."""
    each = list(quantities)
    return {
        key: round(sum(one.get(key, 0) for one in each), 1)
        for key in TREATMENT_QUANTITIES
        if any(key in one for one in each)
    }


def treatment_quantities(zone: Treatment, boundary: BaseGeometry | None) -> dict[str, float]:
    """Those of ``TREATMENT_QUANTITIES`` that a zone has. One with no shape is counted within any ``boundary``."""
    if zone.shape is None and boundary is None:
        return {}
    area = area_of(zone) if zone.shape is not None or boundary is None else boundary.area
    if (grid := zone.drains) is None:
        return {"area_m2": area, "replaced_m3" if zone.soil else "stiffened_m3": area * zone.length}
    count = _count_in(area, grid)
    stone = count * zone.length * math.pi * (zone.diameter or 0) ** 2 / 4
    return {"area_m2": area, "columns": count, "column_length_m": count * zone.length, "stone_m3": stone}
