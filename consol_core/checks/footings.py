"""The settlement of each footing, and the tilt of those that are rigid."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats, batches
from ..site import Site
from ..works import Horizon, start_of
from .horizons import depth_and_level
from .layout import centre, is_footing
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


def check_footings(model: "Model", times: Floats, only: Container[str] | None = None) -> tuple[Footing, ...]:
    """All of them, or ``only`` those with some names."""
    return tuple(footing for index in _batches(model.site, only) for footing in _check(model, index, times))


def footing_batches(site: Site) -> list[frozenset[str]]:
    """The names of the footings that are solved together. There is always one batch, if only an empty one."""
    return [frozenset(site.loads[i].name for i in index) for index in _batches(site, None)] or [frozenset()]


def _batches(site: Site, only: Container[str] | None) -> list[list[int]]:
    found = [i for i, load in enumerate(site.loads) if (only is None or load.name in only) and is_footing(load)]
    return [found[part] for part in batches(len(found), _AT_ONCE)]


def _check(model: "Model", index: list[int], times: Floats) -> Iterator[Footing]:
    loads = [model.site.loads[i] for i in index]
    places = np.array([centre(load.shape) for load in loads])
    starts = np.array([max(start_of(load), 0.0) for load in loads])
    horizon = Horizon.stack(map(model.works.founding.horizon, index))
    depths, levels = depth_and_level(horizon, places[:, 0].copy(), places[:, 1].copy(), model.ground)
    total, datum, _ = solve_since(model, places, horizon, times, starts)
    slopes = model.slopes([i for i, load in zip(index, loads, strict=True) if load.rigid], times)
    for n, load in enumerate(loads):
        begun, tilt, direction = np.where(times >= starts[n], 1.0, np.nan), None, None
        if load.rigid:
            east, north = slopes[index[n]] * begun / 1000
            tilt = np.hypot(east, north)
            direction = np.where(tilt > 1e-7, np.degrees(np.arctan2(east, north)) % 360, np.nan)
        where = places[n], float(depths[n]), float(levels[n]), float(starts[n])
        yield Footing(load.name, *where, total[:, n], (total[:, n] - datum[n]) * begun, tilt, direction)
