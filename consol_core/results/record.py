"""The record of a run."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os.path import commonprefix

import numpy as np
import shapely

from ..analysis.model import Model
from ..analysis.settlements import Profile, Settlements
from ..analysis.volumes import Volumes
from ..arrays import Floats, Ints
from ..checks import Checks
from ..checks.borehole_depths import BoreholeDepth
from ..checks.treatment import TreatedZone
from ..display.units import Units, units_of
from ..mapping.strata import Strata
from ..mapping.surface import Extreme, Surface
from ..messages import Message
from ..site import Site
from ..works import Horizon
from .chainages import ChainageResults
from .monitoring import Monitoring
from .overview import Overview
from .places import Place, PointResults, coordinates, named_horizons, named_places
from .residual import ResidualPeak, find_residual_peak
from .uncertainty import LeaveOneOut, Percentiles
from .what_if import WhatIf

_MOST_PROFILES = 16


@dataclass(frozen=True, eq=False)
class RunRecord:
    """A solved site, with what any studies found. What follows from it is worked out once, when first asked for."""

    model: Model
    checks: Checks
    at_points: PointResults
    chainages: tuple[ChainageResults, ...]
    """Of each alignment."""
    surface: Surface | None
    strata: Strata | None
    overview: Overview | None
    """All three are None without a map."""
    governing: Place
    """The place that settles or heaves most at any output time."""
    curves: Settlements
    """At ``places`` and ``curve_times``."""
    volumes: Volumes
    borehole_depths: tuple[BoreholeDepth, ...]
    treatment: tuple[TreatedZone, ...]
    messages: tuple[Message, ...]
    """The warnings, then the notes."""
    seconds: Mapping[str, float]
    """That each phase took."""
    what_if: tuple[WhatIf, ...] = ()
    uncertainty: Percentiles | None = None
    leave_one_out: LeaveOneOut | None = None
    monitoring: Monitoring | None = None

    @property
    def site(self) -> Site:
        return self.model.site

    @property
    def units(self) -> Units:
        return units_of(self.site)

    @property
    def curve_times(self) -> Floats:
        """Days close enough together to draw curves through. They include the output times."""
        return self.checks.times

    @cached_property
    def steps(self) -> Ints:
        """Where the output times are among ``curve_times``."""
        return np.searchsorted(self.curve_times, self.site.times)

    @cached_property
    def extremes(self) -> list[Extreme]:
        """Of the map at each output time; without one, of the boreholes and points."""
        if self.surface:
            return self.surface.extremes
        points = self.at_points
        return [
            Extreme(float(values[top]), float(points.x[top]), float(points.y[top]), float(np.fmin.reduce(values)))
            for values in points.settlements.total.T
            for top in [np.argmax(np.nan_to_num(values, nan=-np.inf))]
        ]

    @cached_property
    def residual_peak(self) -> ResidualPeak | None:
        return find_residual_peak(self.model, self.checks, self.at_points, self.chainages, self.surface)

    @property
    def strata_names(self) -> list[str]:
        """The soil of each unit of the ground model, from the top down."""
        return [unit.name for unit in self.model.ground.units]

    @cached_property
    def boreholes(self) -> list[Place]:
        return named_places(self.site)[: len(self.site.boreholes)]

    @cached_property
    def places(self) -> list[Place]:
        """The governing point, then the boreholes, then the site's points."""
        return [self.governing, *named_places(self.site)]

    @cached_property
    def horizons(self) -> list[Horizon]:
        """At which each of ``places`` is reported. The governing point's is the map's."""
        return [Horizon.of(self.site.map), *named_horizons(self.site)]

    @cached_property
    def movement(self) -> Floats:
        """The most that each of ``places`` settles or heaves, mm."""
        return np.nan_to_num(np.abs(self.curves.total).max(axis=1))

    @cached_property
    def ranking(self) -> list[int]:
        """The boreholes and points as positions in ``places``, from the one that moves most."""
        return (1 + np.argsort(-self.movement[1:], kind="stable")).tolist()

    @cached_property
    def governing_step(self) -> int:
        """The last of the output times at which the governing point has moved furthest."""
        movement = np.nan_to_num(np.abs(self.curves.total[0, self.steps])).round(2)
        return len(movement) - 1 - int(movement[::-1].argmax())

    @cached_property
    def governing_profile(self) -> Profile:
        return self.model.profiles(*coordinates([self.governing]))[0]

    @cached_property
    def profiles(self) -> list[tuple[Place, Profile]]:
        """At the governing point and then the boreholes that move most, at the output times."""
        holes = [i for i in self.ranking if i <= len(self.boreholes)][:_MOST_PROFILES]
        solved = self.at_points.profiles
        return [(self.governing, self.governing_profile), *((self.places[i], solved[i - 1]) for i in holes)]

    @cached_property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north: of the map, or without one, of everything on the site."""
        if (view := self.overview) is not None:
            half = max([*np.diff(view.x[:2]), *-np.diff(view.y[:2])], default=self.site.map.cell or 1.0) / 2
            return view.x[0] - half, view.y[-1] - half, view.x[-1] + half, view.y[0] + half
        shapes = [works.shape for works in (*self.site.loads, *self.site.structures)]
        shapes += [shapely.LineString(each.line) for each in self.site.alignments]
        west, south, east, north = shapely.total_bounds([*shapes, *shapely.points(*coordinates(self.places))])
        margin = max(0.08 * max(east - west, north - south), 5.0)
        return west - margin, south - margin, east + margin, north + margin

    def label(self, name: str) -> str:
        """A place's name without any long beginning that all the boreholes share."""
        short = name.removeprefix(self._shared_prefix)
        return name if short == name else f"…{short}"

    @cached_property
    def _shared_prefix(self) -> str:
        names = [hole.name for hole in self.boreholes]
        shared = commonprefix([name[:-1] for name in names])  # noqa: RUF071  These are names, not paths.
        found = re.match(r".{8,}[\W_]", shared)
        return found[0] if found and len(names) > 1 else ""
