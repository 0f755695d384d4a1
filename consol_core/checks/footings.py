"""The settlement of each footing, and the tilt of those that are rigid."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, batches
from ..site import Load
from ..works import Horizon, start_of
from .horizons import depth_and_level, undersides
from .layout import centre, is_footing
from .measures import fit_plane
from .movement import solve_since

if TYPE_CHECKING:
    from ..analysis.model import Model

_AT_ONCE = 256  # Each footing may add a day of its own to those that all are read on.


@dataclass(frozen=True)
class Footing:
    """A footing at t times."""

    name: str
    place: Floats
    """(2,): its centre."""
    depth: float
    level: float
    """Of its underside there, which is what is followed, m. The depth is negative in fill."""
    start: float
    """Day 0 for one that stood, or was begun, before then."""
    settlement: Floats
    """(t,), mm: of the ground under its centre, from day 0."""
    own_settlement: Floats
    """(t,), mm: from the start of its construction; NaN before."""
    tilt: Floats | None
    """(t,): from the start of its construction; None unless it is rigid."""
    tilt_direction: Floats | None
    """(t,): towards its low side, in degrees clockwise from grid north."""


def check_footings(model: "Model", times: Floats) -> tuple[Footing, ...]:
    loads = [load for load in model.site.loads if is_footing(load)]
    bases, parts = undersides(model.site, model.works.founding), batches(len(loads), _AT_ONCE)
    return tuple(footing for part in parts for footing in _check(model, loads[part], bases, times))


def _check(model: "Model", loads: list[Load], bases: dict[str, Horizon], times: Floats) -> list[Footing]:
    places = [_places(load.shape, load.rigid) for load in loads]
    counts = [len(part) for part in places]
    starts = [max(start_of(load), 0.0) for load in loads]
    horizons = [bases[load.name] for load in loads]
    x, y = np.array([part[0] for part in places]).T.copy()
    depths, levels = depth_and_level(Horizon.stack(horizons), x, y, model.ground)
    total, datum, _ = solve_since(
        model, np.concatenate(places), Horizon.stack(horizons, counts), times, np.repeat(starts, counts)
    )
    splits = np.cumsum(counts)[:-1]
    parts = zip(
        loads, places, depths, levels, starts, np.split(total, splits, axis=1), np.split(datum, splits), strict=True
    )
    return [_footing(times, *part) for part in parts]


def _places(shape: BaseGeometry, rigid: bool) -> Floats:
    """The centre and, for a rigid footing, two places beside it that fix its plane."""
    middle = centre(shape)
    if not rigid:
        return middle[None]
    return np.vstack([middle, middle + np.eye(2) * shape.boundary.distance(shapely.Point(middle)) / 2])


def _footing(
    times: Floats, load: Load, places: Floats, depth: float, level: float, start: float, total: Floats, datum: Floats
) -> Footing:
    own = np.where(times[:, None] >= start, total - datum, np.nan)
    tilt = direction = None
    if load.rigid:
        east, north = fit_plane(places, own)[0].T / 1000
        tilt = np.hypot(east, north)
        direction = np.where(tilt > 1e-7, np.degrees(np.arctan2(east, north)) % 360, np.nan)
    return Footing(load.name, places[0], float(depth), float(level), start, total[:, 0], own[:, 0], tilt, direction)
