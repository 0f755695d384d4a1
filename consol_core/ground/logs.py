"""Boreholes tidied for correlation: one log for each place, its like layers joined."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..messages import listed
from ..site import Borehole, Site, Soil
from .properties import DepthProfiles, depth_profiles, property_vector

SAME_PLACE = 0.01  # m
SAME_DEPTH = 1e-6  # m


@dataclass(frozen=True)
class HoleStratum:
    kind: int
    """An index into ``SiteLogs.kinds``. Only strata of one kind can be one unit."""
    top: float
    base: float
    properties: tuple[float, ...]
    profiles: DepthProfiles = ()
    own_gradient: bool = False
    """Whether the layer gives values for its own top and base, so that it is joined to no other."""
    gaps: tuple[tuple[float, float], ...] = ()
    """Depth ranges within it that were not logged."""


class StrataArrays(NamedTuple):
    """One log's strata, for compiled code."""

    kinds: Ints
    tops: Floats
    bases: Floats


def as_arrays(strata: Sequence[HoleStratum]) -> StrataArrays:
    tops, bases = np.array([[one.top for one in strata], [one.base for one in strata]], float)
    return StrataArrays(np.array([one.kind for one in strata], np.int64), tops, bases)


@dataclass(frozen=True)
class Log:
    holes: tuple[Borehole, ...]
    """The holes at this place, the deepest first."""
    strata: tuple[HoleStratum, ...]

    @property
    def name(self) -> str:
        return self.holes[0].id

    @property
    def end(self) -> float:
        return self.strata[-1].base

    @property
    def gaps(self) -> list[tuple[float, float]]:
        """The depth ranges above the end that were not logged."""
        ends = [(0.0, self.strata[0].top), *((upper.base, lower.top) for upper, lower in pairwise(self.strata))]
        inside = [gap for stratum in self.strata for gap in stratum.gaps]
        return sorted((top, base) for top, base in (*ends, *inside) if base > top + SAME_DEPTH)

    def stated(self, key: str) -> float:
        """The deepest hole's value of ``water_depth`` or ``ground_level``, else another's, else NaN."""
        return next((value for hole in self.holes if (value := getattr(hole, key)) is not None), np.nan)


@dataclass(frozen=True)
class SiteLogs:
    """A site's logs, deepest first, in an order that owes nothing to the order of its boreholes."""

    items: tuple[Log, ...]
    kinds: tuple[Soil, ...]
    """The soils that were met. One whose ``drainage`` or ``curve`` a layer overrides appears again."""
    places: Floats
    """(logs, 2), m."""
    of_borehole: Ints
    """The log that each of the site's boreholes is part of."""


def read_logs(site: Site) -> SiteLogs:
    """Tidy the site's boreholes. Of holes at one place the deepest governs, and the others fill its gaps."""
    ranked = sorted(range(len(site.boreholes)), key=lambda index: _rank(site.boreholes[index]))
    holes = [site.boreholes[index] for index in ranked]
    kinds, strata = _strata(site, holes)
    points = np.array([(hole.x, hole.y) for hole in holes])
    of_borehole = np.full(len(holes), -1)
    logs: list[Log] = []
    for near in cKDTree(points).query_ball_point(points, SAME_PLACE, return_sorted=True):
        members = [index for index in near if of_borehole[ranked[index]] < 0]
        if not members:
            continue
        of_borehole[[ranked[index] for index in members]] = len(logs)
        layers = strata[members[0]]
        for index in members[1:]:
            layers = _with_gaps_filled(layers, strata[index])
        logs.append(Log(tuple(holes[index] for index in members), _joined(layers)))
    places = np.array([(log.holes[0].x, log.holes[0].y) for log in logs])
    return SiteLogs(tuple(logs), kinds, places, of_borehole)


def named(logs: Iterable[Log]) -> str:
    """The first few, for a message."""
    return listed(sorted(log.name for log in logs), 6)


def _rank(hole: Borehole) -> tuple[float, int, float, float, str]:
    return -hole.layers[-1].base, -len(hole.layers), hole.x, hole.y, hole.id


def _strata(site: Site, holes: Sequence[Borehole]) -> tuple[tuple[Soil, ...], list[list[HoleStratum]]]:
    """The kinds of soil, and each hole's layers as strata."""
    soils = {soil.name: soil for soil in site.soils}
    plain = {name: _numbers(soil) for name, soil in soils.items()}
    numbers: dict[tuple[object, ...], int] = {}
    kinds: list[Soil] = []
    strata: list[list[HoleStratum]] = []
    for hole in holes:
        strata.append([])
        for layer in hole.layers:
            soil = site.soil_of(layer)
            declared = soils[soil.name]
            kind = numbers.setdefault((soil.name, soil.drainage, soil.curve), len(numbers))
            if kind == len(kinds):
                kinds.append(declared if (soil.drainage, soil.curve) == (declared.drainage, declared.curve) else soil)
            values = plain[soil.name] if soil is declared else _numbers(soil)
            own = bool(values[1]) and any(getattr(value, "along", "") == "stratum" for value in layer.stated.values())
            strata[-1].append(HoleStratum(kind, layer.top, layer.base, *values, own))
    return tuple(kinds), strata


def _numbers(soil: Soil) -> tuple[tuple[float, ...], DepthProfiles]:
    return tuple(property_vector(soil).tolist()), depth_profiles(soil)


def _joined(strata: Sequence[HoleStratum]) -> tuple[HoleStratum, ...]:
    """The strata, with successive ones that do not differ made one."""
    joined = [strata[0]]
    for stratum in strata[1:]:
        above = joined[-1]
        gaps = ((above.base, stratum.top),) if stratum.top > above.base + SAME_DEPTH else ()
        alike = (stratum.kind, stratum.properties, stratum.profiles) == (above.kind, above.properties, above.profiles)
        if alike and not stratum.own_gradient:
            joined[-1] = replace(above, base=stratum.base, gaps=above.gaps + gaps)
        else:
            joined.append(stratum if gaps or stratum.top == above.base else replace(stratum, top=above.base))
    return tuple(joined)


def _with_gaps_filled(strata: list[HoleStratum], others: Sequence[HoleStratum]) -> list[HoleStratum]:
    gaps = zip([0.0, *(stratum.base for stratum in strata)], [stratum.top for stratum in strata], strict=False)
    pieces = [
        replace(other, top=max(other.top, top), base=min(other.base, base))
        for top, base in gaps
        for other in others
        if min(other.base, base) > max(other.top, top) + SAME_DEPTH
    ]
    return sorted([*strata, *pieces], key=lambda stratum: stratum.top)
