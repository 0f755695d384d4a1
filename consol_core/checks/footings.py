"""The settlement of each footing, and the tilt of those that are rigid."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, batches
from ..site import Load
from ..works import start_of
from .layout import centre, is_footing
from .measures import fit_plane
from .movement import solve_since

if TYPE_CHECKING:
    from ..analysis.model import Model

_AT_ONCE = 256  # Each footing may add a day of its own to those that all are read on.
_TRIANGLE = np.array([[1.0, 0.0], [-0.5, 0.75**0.5], [-0.5, -(0.75**0.5)]])


@dataclass(frozen=True)
class Footing:
    """A footing at t times."""

    name: str
    place: Floats
    """(2,): its centre."""
    start: float
    settlement: Floats
    """(t,), mm: of the ground at its centre, from day 0."""
    own_settlement: Floats
    """(t,), mm: from the start of its construction; NaN before."""
    tilt: Floats | None
    """(t,): from the start of its construction; None unless it is rigid."""
    tilt_direction: Floats | None
    """(t,): towards its low side, in degrees clockwise from grid north."""


def check_footings(model: "Model", times: Floats) -> tuple[Footing, ...]:
    loads = [load for load in model.site.loads if is_footing(load)]
    return tuple(footing for part in batches(len(loads), _AT_ONCE) for footing in _check(model, loads[part], times))


def _check(model: "Model", loads: list[Load], times: Floats) -> list[Footing]:
    places = [_places(load.shape, load.rigid) for load in loads]
    counts = [len(part) for part in places]
    starts = [start_of(load) for load in loads]
    total, datum, _ = solve_since(model, np.concatenate(places), times, np.repeat(starts, counts))
    splits = np.cumsum(counts)[:-1]
    parts = zip(loads, places, np.split(total, splits, axis=1), np.split(datum, splits), strict=True)
    return [_footing(*part, times) for part in parts]


def _places(shape: BaseGeometry, rigid: bool) -> Floats:
    """The centre and, for a rigid footing, three places round it that fix its plane."""
    middle = centre(shape)
    if not rigid:
        return middle[None]
    return np.vstack([middle, middle + _TRIANGLE * shape.boundary.distance(shapely.Point(middle)) / 2])


def _footing(load: Load, places: Floats, total: Floats, datum: Floats, times: Floats) -> Footing:
    start = start_of(load)
    own = np.where(times[:, None] >= start, total - datum, np.nan)
    tilt = direction = None
    if load.rigid:
        east, north = fit_plane(places, own)[0].T / 1000
        tilt = np.hypot(east, north)
        direction = np.where(tilt > 1e-7, np.degrees(np.arctan2(east, north)) % 360, np.nan)
    return Footing(load.name, places[0], start, total[:, 0], own[:, 0], tilt, direction)
