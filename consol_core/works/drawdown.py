"""How far each zone of dewatering lowers the water at any place."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..consolidation.programme import factor_at
from ..ground.columns import Columns
from ..site import Dewatering, Raster
from .cells import sample
from .shapes import area_of, distance_to_edge, within


def drawdown_of(zone: Dewatering, x: Floats, y: Floats) -> Floats:
    """In metres, when it is fully on. It is negative for a rise.

    At a distance d outside the shape it is that of steady flow to a well of the same area, of radius r (Thiem 1906):

        drawdown × ln((r + reach)/(r + d)) / ln((r + reach)/r)
    """
    share = within(zone.shape, x, y).astype(float)
    if isinstance(zone.drawdown, Raster):
        return share * np.nan_to_num(sample(zone.drawdown, x, y))
    if zone.reach:
        radius, outside = math.sqrt(area_of(zone) / math.pi), share == 0
        distance = np.minimum(distance_to_edge(zone, x[outside], y[outside]), zone.reach)
        share[outside] = np.log((radius + zone.reach) / (radius + distance)) / math.log1p(zone.reach / radius)
    return share * zone.drawdown


def lowered(columns: Columns, fall: Floats) -> Columns:
    """The same ground, with its water table so much deeper. It serves for total stress, and not for heads."""
    return replace(columns, water_depth=columns.water_depth + fall)


def extent_of(zone: Dewatering) -> BaseGeometry | None:
    """All that it reaches; None is everywhere."""
    if zone.shape is None:
        return shapely.box(*zone.drawdown.bounds) if isinstance(zone.drawdown, Raster) else None
    return zone.shape.buffer(1.01 * zone.reach) if zone.reach else zone.shape


def drawdowns(zones: Sequence[Dewatering], x: Floats, y: Floats, times: Floats) -> dict[str | None, Floats]:
    """The fall (n, t) of the water table, under None, and of the head in each aquifer that is pumped, m."""
    falls: dict[str | None, Floats] = {None: np.zeros((len(x), len(times)))}
    for zone in zones:
        falls[zone.aquifer] = falls.get(zone.aquifer, 0) + np.outer(
            drawdown_of(zone, x, y), factor_at(zone.factors, times)
        )
    return {name: fall + falls[None] * (name is not None) for name, fall in falls.items()}
