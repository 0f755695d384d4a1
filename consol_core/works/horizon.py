"""Where in a column something lies."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..ground import GroundModel


class Horizon(NamedTuple):
    """A level plane or, where ``level`` is NaN, a depth below the original surface (negative in fill), in metres.

    Each is one number, or one for each of some places. The default is the original surface.
    """

    depth: Any = 0.0
    level: Any = np.nan

    @classmethod
    def of(cls, item: Any) -> "Horizon":
        """That of a borehole, or of a point, a structure or the map, which may state a ``depth`` or a ``level``."""
        level = getattr(item, "level", None)
        return cls(getattr(item, "depth", None) or 0.0, np.nan if level is None else level)

    @classmethod
    def stack(cls, horizons: Iterable["Horizon"], repeats: Any = 1) -> "Horizon":
        """Those of several places, each so many times."""
        return cls(*np.array(list(horizons), float).reshape(-1, 2).repeat(repeats, axis=0).T)

    def select(self, places: slice | Ints) -> "Horizon":
        return Horizon(*(value[places] if np.ndim(value) else value for value in self))

    def distinct(self, count: int) -> list[tuple["Horizon", Ints]]:
        """Each that there is among so many places, and which have it."""
        pairs = np.column_stack([np.broadcast_to(value, count) for value in self])
        if count and pairs.tobytes() == pairs[0].tobytes() * count:  # as is usual
            depth, level = pairs[0].tolist()
            return [(Horizon(level=level) if level < np.inf else Horizon(depth), np.arange(count))]
        kinds, index = np.unique(np.nan_to_num(pairs, nan=np.inf), axis=0, return_inverse=True)
        found = [Horizon(level=level) if level < np.inf else Horizon(depth) for depth, level in kinds.tolist()]
        return [(horizon, np.flatnonzero(index.ravel() == i)) for i, horizon in enumerate(found)]

    def depth_under(self, x: Floats, y: Floats, ground: GroundModel) -> Floats:
        depth = np.zeros(len(x)) + self.depth
        return (
            depth
            if np.isnan(self.level).all()
            else np.where(np.isnan(self.level), depth, ground.level(x, y) - self.level)
        )


SURFACE = Horizon()
