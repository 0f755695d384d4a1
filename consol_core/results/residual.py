"""The place that settles most after handover."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis.model import Model
from ..checks import Checks
from ..mapping.surface import Surface
from ..works import Horizon
from .chainages import ChainageResults
from .places import Place, PointResults


@dataclass(frozen=True)
class ResidualPeak:
    place: Place
    """A cell of the map has no name."""
    residual: float
    """From handover to the last time, mm."""
    time_to_90: float


def find_residual_peak(
    model: Model, checks: Checks, points: PointResults, along: Sequence[ChainageResults], surface: Surface | None
) -> ResidualPeak | None:
    """On the map or at a borehole, point, footing or chainage. None without a handover, or without any answer."""
    if (handover := model.site.handover) is None:
        return None
    named = zip(points.names, points.x, points.y, points.depth, points.settlements.residual, strict=True)
    found = [(residual, Place(name, x, y), Horizon(depth)) for name, x, y, depth, residual in named]
    for each in checks.footings:
        residual = each.settlement[-1] - np.interp(handover, checks.times, each.settlement)
        found.append((residual, Place(each.name, *each.place), Horizon(each.depth)))
    found += [(value, place, Horizon()) for value, _, place in (each.greatest(residual=True) for each in along)]
    if surface:
        band = surface.band("residual")
        greatest = band.range[1]
        x, y = band.centres(*band.cells(band.blocks == greatest))
        found += [(greatest, Place("", float(x[0]), float(y[0])), Horizon.of(model.site.map))] if len(x) else []
    if not (found := [each for each in found if np.isfinite(each[0])]):
        return None
    residual, place, horizon = max(found, key=lambda each: each[0])
    return ResidualPeak(place, float(residual), float(model.solve(place.x, place.y, horizon=horizon).time_to_90[0]))
