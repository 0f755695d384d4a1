"""The stress under loads that act at depths, above the original surface or on level planes."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..ground import GroundModel
from ..stress import Source, StressField, UnevenPressure, wide_strain


class PlacedSource(NamedTuple):
    """A source at its own ``depth`` below the original surface, which may be negative, or else on a ``level``."""

    source: Source
    level: float = np.nan


class WideLoad(NamedTuple):
    """Pressures that change so slowly in plan that each passes undiminished down to the depth ``base``."""

    groups: list[int]
    pressures: Callable[[Floats, Floats], Floats]
    """(groups, n) at x and y, kPa."""
    base: float = np.inf


class _Frame(NamedTuple):
    """A field whose depths are from a ``datum``: a level, or else a height above the original surface."""

    field: StressField
    datum: float
    levelled: bool


class LoadStress:
    """As a ``StressField``, with every depth measured from the original surface."""

    def __init__(
        self, placed: Sequence[PlacedSource], groups: int, method: str, ground: GroundModel, exact: bool = False
    ) -> None:
        self.groups, self._ground = groups, ground
        self._wide_loads: Sequence[WideLoad] = ()
        self._placed = placed
        level = [each for each in placed if np.isfinite(each.level)]
        raised = [source for source, height in placed if np.isnan(height) and source.depth < 0]
        sunk = [source for source, height in placed if np.isnan(height) and source.depth >= 0]
        self._own = [_Frame(StressField(sunk, method, ground.depth, exact, groups), 0.0, False)]
        if raised:
            datum = 1 - min(source.depth for source in raised)
            raised = [replace(source, depth=datum + source.depth) for source in raised]
            self._own.append(_Frame(StressField(raised, method, datum + ground.depth, exact, groups), datum, False))
        if level:
            datum = 1 + max(each.level for each in level)
            deepest = ground.depth + max(datum - float(ground.level(*ground.estimator.places.T).min()), 1) + 2
            planes = [replace(source, depth=datum - height) for source, height in level]
            self._own.append(_Frame(StressField(planes, method, deepest, exact, groups), datum, True))
        self._frames, self.messages = self._own, self._own[0].field.messages
        self.rigid: LoadStress | None = None
        """The stress of further sources, which were found from these."""

    def is_of(self, placed: Sequence[PlacedSource]) -> bool:
        """Whether it is the stress of these sources."""
        return len(placed) == len(self._placed) and all(map(_same, placed, self._placed))

    def with_wide_loads(self, wide_loads: Sequence[WideLoad]) -> "LoadStress":
        """The same, with these wide loads in place of its own."""
        other = copy.copy(self)
        other._wide_loads = wide_loads
        return other

    def with_rigid(self, rigid: "LoadStress | None") -> "LoadStress":
        """The same, with this in place of its own ``rigid``."""
        other = copy.copy(self)
        other.rigid = rigid
        other._frames = self._own + [each for each in (rigid._own if rigid else ()) if each.field.loaded]
        return other

    def vertical(self, x: Floats, y: Floats, z: Floats) -> Floats:
        out = self._frames[0].field.vertical(x, y, z)
        for field, offset in self._fields(x, y)[1:]:
            field.vertical(x, y, z + offset, out)
        for wide in self._wide_loads:
            out[wide.groups] += wide.pressures(x, y)[:, :, None] * (z < wide.base)
        return out

    def compression(self, x: Floats, y: Floats, z: Floats, modulus: Floats, poisson: Floats) -> Floats:
        parts = [field.compression(x, y, z + offset, modulus, poisson) for field, offset in self._fields(x, y)]
        out = sum(parts[1:], parts[0])
        for wide in self._wide_loads:
            strained = np.diff(np.minimum(z, wide.base)) * wide_strain(modulus, poisson)
            out[wide.groups] += wide.pressures(x, y)[:, :, None] * strained
        return out

    def breaks(self, x: Floats, y: Floats) -> Floats:
        return np.column_stack([field.breaks(x, y) - offset for field, offset in self._fields(x, y)])

    def _fields(self, x: Floats, y: Floats) -> list[tuple[StressField, Floats | float]]:
        """Each field, with the depth in it of the original surface at some places, (n, 1)."""
        level = self._ground.level(x, y)[:, None] if any(each.levelled for each in self._frames) else 0.0
        return [(each.field, each.datum - level if each.levelled else each.datum) for each in self._frames]


def _same(a: PlacedSource, b: PlacedSource) -> bool:
    def equal(u: object, v: object) -> bool:
        if isinstance(u, UnevenPressure) and isinstance(v, UnevenPressure):
            return np.array_equal(u.elements, v.elements)
        return u is v or u == v

    return (
        type(a.source) is type(b.source)
        and str(a.level) == str(b.level)
        and all(map(equal, vars(a.source).values(), vars(b.source).values()))
    )
