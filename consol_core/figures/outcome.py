"""What the figures and the report are drawn from."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from difflib import get_close_matches
from functools import cached_property
from os.path import commonprefix
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ..analysis.settlements import Profile, Settlements
from ..arrays import Floats
from ..checks import Checks
from ..checks.layout import centre, is_footing
from ..display.units import Units, units_of
from ..messages import InputError, Message, error
from ..site import Site
from .palette import soil_colours

if TYPE_CHECKING:
    from ..analysis.model import Model
    from ..studies.fitting.monitoring import Monitoring
    from ..studies.uncertainty.leave_one_out import LeftOut
    from ..studies.uncertainty.study import Study

_MOST_CELLS = 500  # a side
_MOST_VALUES = 15_000_000
_MOST_PROFILES = 16


@dataclass(frozen=True)
class Overview:
    """The settlement map, thinned to what a page can show. Coordinates are in the working frame."""

    values: NDArray[np.floating]
    """(time, row, column), mm; NaN outside the boundary."""
    x: Floats
    y: Floats
    """Of the cell centres; ``y`` descends."""
    interval: float
    """Of the contours, mm."""
    low: float
    high: float
    peaks: Sequence[tuple[float, float, float]]
    """The greatest settlement of the whole map at each time, with its x and y."""
    residual: float = math.nan
    """The greatest settlement of the whole map after handover, mm."""

    @staticmethod
    def stride(rows: int, columns: int, times: int = 1) -> int:
        """Every how many cells of a map to keep."""
        return math.ceil(
            max(1, rows / _MOST_CELLS, columns / _MOST_CELLS, math.sqrt(rows * columns * times / _MOST_VALUES))
        )


class Place(NamedTuple):
    name: str
    x: float
    y: float


@dataclass(frozen=True)
class Outcome:
    """A solved site. What the figures share is worked out once."""

    model: "Model"
    checks: Checks
    messages: Sequence[Message]
    overview: Overview | None = None
    study: "Study | None" = None
    """The bands, at ``places`` and ``times``."""
    left_out: "LeftOut | None" = None
    monitoring: "Monitoring | None" = None

    @property
    def site(self) -> Site:
        return self.model.site

    @property
    def units(self) -> Units:
        return units_of(self.site)

    @property
    def times(self) -> Floats:
        """Days close enough together to draw curves through. They include the output times."""
        return self.checks.times

    @cached_property
    def steps(self) -> NDArray[np.intp]:
        """Where the output times are among ``times``."""
        return np.searchsorted(self.times, self.site.times)

    @cached_property
    def colours(self) -> dict[str, str]:
        """By soil name."""
        return soil_colours(unit.name for unit in self.model.ground.units)

    @cached_property
    def boreholes(self) -> list[Place]:
        return [Place(hole.id, hole.x, hole.y) for hole in self.site.boreholes]

    @cached_property
    def points(self) -> list[Place]:
        return [Place(point.id, point.x, point.y) for point in self.site.points]

    @cached_property
    def places(self) -> list[Place]:
        """The governing point, then the boreholes, then the site's points."""
        return [self.governing, *self.boreholes, *self.points]

    @property
    def governing(self) -> Place:
        """The place that settles or heaves most at any output time."""
        return self._search[0]

    @property
    def solved(self) -> Settlements:
        """At ``places`` and ``times``."""
        return self._search[1]

    @cached_property
    def movement(self) -> Floats:
        """The most that each of ``places`` settles or heaves, mm."""
        return np.nan_to_num(np.abs(self.solved.total).max(axis=1))

    @cached_property
    def ranking(self) -> list[int]:
        """The boreholes and points as positions in ``places``, from the one that moves most."""
        return (1 + np.argsort(-self.movement[1:], kind="stable")).tolist()

    @cached_property
    def governing_step(self) -> int:
        """The last of the output times at which the governing point has moved furthest."""
        movement = np.nan_to_num(np.abs(self.solved.total[0, self.steps])).round(2)
        return len(movement) - 1 - int(movement[::-1].argmax())

    @cached_property
    def profiles(self) -> list[tuple[Place, Profile]]:
        """At the governing point and then the boreholes that move most, at the output times."""
        holes = [self.places[i] for i in self.ranking if i <= len(self.boreholes)]
        places = [self.governing, *holes[:_MOST_PROFILES]]
        return list(zip(places, self.model.profiles(*coordinates(places)), strict=True))

    @cached_property
    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north: of the map, or without one, of everything on the site."""
        if (view := self.overview) is not None:
            half = max([*np.diff(view.x[:2]), *-np.diff(view.y[:2])], default=self.site.map.cell or 1.0) / 2
            return view.x[0] - half, view.y[-1] - half, view.x[-1] + half, view.y[0] + half
        shapes = [works.shape for works in (*self.site.loads, *self.site.structures)]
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

    @cached_property
    def _search(self) -> tuple[Place, Settlements]:
        named = self.boreholes + self.points
        layered = self.site.map.method == "layers"  # Otherwise only the boreholes have columns of their own.
        candidates = named + (self._likely_peaks() if layered else [])
        solved = self.model.solve(*coordinates(candidates), self.times)
        movement = np.nan_to_num(np.abs(solved.total[:, self.steps]).max(axis=1)).round(2)
        best = int(movement[: None if layered else len(self.boreholes)].argmax())
        rows = [best, *range(len(named))]
        kept = Settlements(*(getattr(solved, field.name)[rows] for field in fields(solved)))
        return candidates[best]._replace(name="Governing point"), kept

    def _likely_peaks(self) -> list[Place]:
        others = [load.shape for load in self.site.loads if not is_footing(load)]
        places = [Place("", *centre(shape)) for shape in others if shape is not None]
        if footings := self.checks.footings:
            most = max(footings, key=lambda footing: np.nan_to_num(np.abs(footing.settlement[self.steps]).max()))
            places.append(Place("", *most.place))
        if (view := self.overview) is not None:
            places += [Place("", x, y) for _, x, y in view.peaks if math.isfinite(x + y)]
            if -view.low > view.high:
                _, row, column = np.unravel_index(np.nanargmin(view.values), view.values.shape)
                places.append(Place("", view.x[column], view.y[row]))
        return places


def coordinates(places: Iterable[Place]) -> tuple[Floats, Floats]:
    x, y = zip(*((place.x, place.y) for place in places), strict=True)
    return np.array(x, dtype=float), np.array(y, dtype=float)


def index_of(name: str, names: Sequence[str], what: str) -> int:
    """Where a name that the user gave is among ``names``."""
    if name in names:
        return names.index(name)
    likely = get_close_matches(str(name), names, 5, 0.3) or names[:5]
    raise InputError(error(f'There is no {what} "{name}".', fix=f"Try {', '.join(likely)}." if likely else ""))
