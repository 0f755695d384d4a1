"""The stress under all of a site's loads."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .direct import add_directly
from .elements import elements_of
from .kernels import BOUSSINESQ, POTENTIAL, SOLID_ANGLE
from .sources import Area, Source
from .two_to_one import Spread


class StressField:
    def __init__(self, sources: Sequence[Source], method: str, max_depth: float, exact: bool = False) -> None:
        self.method = method
        self.groups = 1 + max((s.group for s in sources), default=-1)
        areas = [s for s in sources if isinstance(s, Area)]
        self._blankets = [a for a in areas if a.everywhere]
        self._areas = [a for a in areas if not a.everywhere]
        alike = defaultdict(list)
        for a in self._areas:
            alike[a.group, float(a.depth)].append(a)
        self._sheets = [(g, d, elements_of(a)) for (g, d), a in alike.items()]
        self._spreads = [Spread(a, max_depth) for a in self._areas] if method == "2:1" else []

    def vertical(self, x: Floats, y: Floats, z: Floats) -> Floats:
        x, y, z = (np.ascontiguousarray(v, dtype=float) for v in (x, y, z))
        out = np.zeros((self.groups, *z.shape))
        for a in self._blankets:
            out[a.group] += a.pressure * (z >= a.depth)
        for s in self._spreads:
            s.add(x, y, z, out[s.area.group])
        if self.method != "2:1":
            kind, scale = (BOUSSINESQ, 1.0) if self.method == "boussinesq" else (SOLID_ANGLE, math.sqrt(0.5))
            for g, d, e in self._sheets:
                add_directly(kind, e, d, scale, x, y, z, out[g])
        return out

    def under(self, x: Floats, y: Floats) -> "Places":
        return Places(self, x, y)

    def compression(self, x: Floats, y: Floats, z: Floats, modulus: Floats, poisson: Floats) -> Floats:
        x, y, z = (np.ascontiguousarray(v, dtype=float) for v in (x, y, z))
        out = np.zeros((self.groups, *modulus.shape))
        for a in self._blankets:
            out[a.group] += a.pressure * np.diff(np.maximum(z, a.depth)) * (1 - 2 * poisson)
        for g, d, e in self._sheets:
            below, angle, potential = np.maximum(z, d), np.zeros(z.shape), np.zeros(z.shape)
            add_directly(SOLID_ANGLE, e, d, 1.0, x, y, below, angle)
            add_directly(POTENTIAL, e, d, 1.0, x, y, below, potential)
            out[g] -= np.diff((below - d) * angle) + 2 * (1 - poisson) * np.diff(potential)
        elastic = (modulus > 0) & np.isfinite(np.diff(z))
        return np.where(elastic, out * (1 + poisson) / np.where(elastic, modulus, 1), 0.0)

    def breaks(self, x: Floats, y: Floats) -> Floats:
        depths = sorted({a.depth for a in self._areas + self._blankets if a.depth > 0})[:4]
        return np.tile(np.array(depths, dtype=float), (len(x), 1))


@dataclass(frozen=True)
class Places:
    field: StressField
    x: Floats
    y: Floats

    def vertical(self, z: Floats) -> Floats:
        return self.field.vertical(self.x, self.y, z)
