"""A pad as something to size: the widths that it may have, and its keys at each."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ....arrays import Floats
from ....checks.layout import sides
from ....site import Load
from ....works.shapes import area_of

_STRIP = 4.0  # From this ratio of its sides, a footing keeps its length.
_RECTANGULAR = 0.995  # of the rectangle round it


@dataclass(frozen=True, eq=False)
class Pad:
    """Its width is its shorter side, or its diameter. It keeps its centre, its force and its proportions."""

    load: Load
    force: float
    """kN."""
    width: float
    length: float
    """As it is given, m."""
    along: Floats
    """(2,): the direction of its length."""
    step: float
    """What its length is rounded up to, m."""

    @classmethod
    def of(cls, load: Load, step: float) -> "Pad | None":
        """None unless it is a circle or a rectangle, however that is drawn."""
        assert load.shape is not None
        force = load.force or (load.pressure or 0) * area_of(load)
        if load.circle is not None:
            return cls(load, force, load.circle.diameter, load.circle.diameter, np.array([0.0, 1.0]), step)
        _, long, short = sides(load.shape)
        length, width = math.hypot(*long), math.hypot(*short)
        if load.alignment or load.shape.area < _RECTANGULAR * length * width:
            return None
        return cls(load, force, round(width, 6), round(length, 6), long / length, step)

    def length_at(self, width: float) -> float:
        if self.length >= _STRIP * self.width:
            return max(self.length, width)
        if self.length - self.width < 0.005 * self.width:
            return width
        return round(math.ceil(width * self.length / self.width / self.step - 1e-6) * self.step, 9)

    def area_at(self, width: float) -> float:
        return width * self.length_at(width) * (math.pi / 4 if self.load.circle else 1)

    def lifts_off(self, width: float) -> bool:
        """Whether its resultant is then outside the kern: the middle third, or the middle quarter of a circle."""
        offset = np.array(self.load.eccentricity or (0.0, 0.0))
        if self.load.circle:
            return math.hypot(*offset) > width / 8 + 1e-9
        across = np.array([self.along[1], -self.along[0]])
        return abs(offset @ self.along) / self.length_at(width) + abs(offset @ across) / width > 1 / 6 + 1e-9

    def keys(self, width: float) -> dict[str, Any]:
        """What a width changes. A rectangle or a circle has only the sizes that change; None takes a key away."""
        load, length = self.load, self.length_at(width)
        held = {} if load.force else {"force": round(self.force, 6), "pressure": None}
        if load.circle:
            return held | {"circle": {"diameter": width}}
        if box := load.rectangle:
            first, second = (width, length) if box.width <= box.length else (length, width)
            return held | {"rectangle": {"width": first, "length": second}}
        long, short = self.along * length / 2, np.array([self.along[1], -self.along[0]]) * width / 2
        offsets = np.array([long + short, long - short, -long - short, short - long])
        corners = shapely.get_coordinates(shapely.centroid(load.shape)) + offsets
        return held | {"polygon": tuple(map(tuple, corners.tolist())), "geometry": None}

    def at(self, width: float) -> Load:
        keys = self.keys(width)
        for name in keys.keys() & {"circle", "rectangle"}:
            keys[name] = getattr(self.load, name).model_copy(update=keys[name])
        return self.load.model_copy(update=keys)
