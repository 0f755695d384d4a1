"""The named places of a site, and the settlement at them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from ..analysis.model import Model
from ..analysis.settlements import Profile, Settlements
from ..arrays import Floats
from ..checks.horizons import depth_and_level
from ..messages import InputError, error
from ..site import Site
from ..works import SURFACE, Horizon

_NEGLIGIBLE = 0.0005  # mm, which a table shows as 0


class Place(NamedTuple):
    """In the working frame."""

    name: str
    x: float
    y: float


def named_places(site: Site) -> list[Place]:
    """The boreholes, then the points."""
    holes = [Place(hole.id, hole.x, hole.y) for hole in site.boreholes]
    return holes + [Place(point.id, point.x, point.y) for point in site.points]


def named_horizons(site: Site) -> list[Horizon]:
    """Where each of those is reported."""
    return [SURFACE] * len(site.boreholes) + [Horizon.of(point) for point in site.points]


def coordinates(places: Iterable[Place]) -> tuple[Floats, Floats]:
    x, y = zip(*((place.x, place.y) for place in places), strict=True)
    return np.array(x, dtype=float), np.array(y, dtype=float)


def reported_degree(solved: Settlements) -> Floats:
    """The degree of consolidation (n, t); NaN at a place where nothing consolidates, to which the solver gives 1."""
    still = np.isnan(solved.time_to_90) & (np.abs(solved.primary).max(axis=1) <= _NEGLIGIBLE)
    nothing_to_come = solved.degree[:, -1] > 0.999  # Clay that cannot drain is still too, but has it all to come.
    return np.where((still & nothing_to_come)[:, None], np.nan, solved.degree)


def index_of(name: str, names: Sequence[str], what: str) -> int:
    """Where a name that the user gave is among ``names``."""
    if name in names:
        return names.index(name)
    likely = get_close_matches(str(name), names, 5, 0.3) or names[:5]
    raise InputError(error(f'There is no {what} "{name}".', fix=f"Try {', '.join(likely)}." if likely else ""))


@dataclass(frozen=True)
class PointResults:
    """The boreholes and then the points, at the output times."""

    names: list[str]
    x: Floats
    y: Floats
    depth: Floats
    level: Floats
    """At which each is reported, m."""
    settlements: Settlements
    profiles: list[Profile]

    @classmethod
    def solve(cls, model: Model, part: slice) -> "PointResults":
        places = named_places(model.site)[part]
        x, y = coordinates(places)
        horizon = Horizon.stack(named_horizons(model.site)[part])
        depth, level = depth_and_level(horizon, x, y, model.ground)
        solved = model.solve(x, y, horizon=horizon)
        return cls([place.name for place in places], x, y, depth, level, solved, model.profiles(x, y))

    @classmethod
    def join(cls, parts: Sequence["PointResults"]) -> "PointResults":
        x, y, depth, level = np.hstack([(part.x, part.y, part.depth, part.level) for part in parts])
        solved = Settlements.join([part.settlements for part in parts], 0)
        names, profiles = [name for part in parts for name in part.names], [p for part in parts for p in part.profiles]
        return cls(names, x, y, depth, level, solved, profiles)
