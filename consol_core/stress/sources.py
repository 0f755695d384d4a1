"""What presses on the ground. Pressures are net, in kPa, positive down; lengths are in metres."""

from dataclasses import dataclass

from shapely import Point
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..mosaic import Mosaic
from ..site.shapes import Circle


@dataclass(frozen=True, eq=False)
class UnevenPressure:
    """How an area's force is spread, as a table of elements (see ``kernels``). ``uneven`` makes these."""

    elements: Floats
    stand_in: Floats | None = None
    """Fewer elements, which serve at a distance."""
    extent: tuple[float, ...] = ()
    """With those: the x and y of the resultant, and the radius round it that holds the area."""


@dataclass(frozen=True, eq=False)
class Area:
    """A pressure over a shape, or everywhere if it has none. ``circle`` takes precedence over ``shape``.

    With a ``slope_width`` the shape is the toe of a fill: the pressure climbs from nothing there to its full
    value at that distance inside. Sources of one ``group`` (0, 1, …) share a history and are summed.
    Where it is ``uneven``, ``pressure`` is the mean, which is all that the 2:1 rule knows of it.
    """

    shape: BaseGeometry | None
    circle: Circle | None
    pressure: float
    depth: float = 0.0
    slope_width: float = 0.0
    group: int = 0
    uneven: UnevenPressure | None = None

    @property
    def everywhere(self) -> bool:
        return self.shape is None and self.circle is None

    @property
    def core(self) -> BaseGeometry | None:
        """The shape, or a circle's centre."""
        return Point(self.circle.x, self.circle.y) if self.circle else self.shape

    @property
    def radius(self) -> float:
        """How far the area reaches beyond its ``core``."""
        return self.circle.diameter / 2 if self.circle else 0.0


@dataclass(frozen=True, eq=False)
class Gridded:
    """Earthworks: a pressure at each cell's centre. No data counts as zero.

    Under each place, all of it acts at ``depth`` plus the value of ``floor`` there, or at the nearest cell with one.
    """

    pressure: Mosaic
    floor: Mosaic | None = None
    depth: float = 0.0
    group: int = 0


Source = Area | Gridded
