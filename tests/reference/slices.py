"""The ground of a site's one borehole, cut into thin slices.

Pore pressure is known at the n + 1 faces between slices. Everything else has the shape (2, n): a value just inside the
top and just inside the base of each slice, each of which stands for half of the slice.
"""

from itertools import pairwise

import numpy as np

SKIN = 0.05  # m: strain changes fastest just under the surface, where σ0 tends to zero


class SlicedGround:
    def __init__(self, site, marks, refine=1):
        """``marks`` are depths at which something jumps. Slices are thinnest there, and at the ends of layers."""
        hole, soils = site["boreholes"][0], {soil["name"]: soil for soil in site["soils"]}
        self.layers = [soils[layer["soil"]] | layer for layer in hole["layers"]]
        self.water_depth = hole.get("water_depth", site["ground"].get("water_depth"))
        self.water = site["ground"].get("water_unit_weight", 9.81)
        self.level, bases = hole.get("ground_level", 0), [layer["base"] for layer in self.layers]
        self.ends = [0, *bases]
        ends = np.unique(np.clip([0, SKIN, *bases, *marks, self.water_depth], 0, bases[-1]).round(9))
        self.faces = np.concatenate([[0], *(_graded(top, base, refine) for top, base in pairwise(ends))])
        self.thickness = np.diff(self.faces)
        self.depth = self.faces[:-1] + np.array([[0.001], [0.999]]) * self.thickness
        self.layer = np.searchsorted(bases, self.depth[0])
        self.free, self.sealed = (self.having("drainage", kind) for kind in ("free", "none"))
        self.wet = self.value("unit_weight")
        self.dry = self.value("unit_weight_above_water", self.wet)
        self.head = self._head()
        self.overburden = self.effective_stress(self.water_depth)

    def having(self, key, value):
        return np.array([layer.get(key) == value for layer in self.layers])[self.layer]

    def value(self, key, default=0.0):
        """A soil's number at each depth."""
        found = default + 0 * self.depth
        for index, layer in enumerate(self.layers):
            given, part = layer.get(key), self.layer == index
            if isinstance(given, dict):
                found[:, part] = np.interp(self.depth[:, part], *self._profile(given, index))
            elif isinstance(given, int | float):
                found[:, part] = given
        return found

    def _profile(self, given, index):
        """The depths and values of a number that changes with depth."""
        if "top" in given:
            return self.ends[index : index + 2], [given["top"], given["base"]]
        return np.transpose(sorted(given.get("depth") or [[self.level - at, value] for at, value in given["level"]]))

    def _head(self):
        """The depth at which water would stand in a pipe sealed in at each depth.

        It is the table's down to the base of the free-draining soil in which that lies. Free-draining soil shares a
        head that is stated directly above it. Between these it is straight with depth, and below the last it is held.
        """
        head, table = self.value("head_depth", self.level - self.value("head_level", np.nan)), self.water_depth
        with_table = True
        for i in np.flatnonzero(np.isnan(head[0])):
            follows = i == 0 or np.isfinite(head[1, i - 1])
            with_table = with_table and follows and (self.faces[i] < table - 1e-9 or self.free[i])
            if with_table or (self.free[i] and follows):
                head[:, i] = head[1, i - 1] if i else table
        known = np.isfinite(head.T)
        return np.interp(self.depth, [-1e-9, *self.depth.T[known]], [table, *head.T[known]])

    def total_stress(self, table, depth):
        """The weight of soil and open water above depths, with the water table at a depth."""
        above = np.clip((table - self.faces[:-1]) / self.thickness, 0, 1)
        weight = self.thickness * (above * self.dry + (1 - above) * self.wet).mean(axis=0)
        return np.interp(depth, self.faces, np.cumsum(np.append(self.water * max(-table, 0), weight)))

    def effective_stress(self, table):
        """Terzaghi's σ' = σ − u, with no excess pore pressure. Every head moves with the water table."""
        head = self.head + table - self.water_depth
        return self.total_stress(table, self.depth) - self.water * np.maximum(self.depth - head, 0)

    def compression(self, strain, below=0.0):
        """Of all the soil below a depth, m."""
        return self.thickness * (self.depth[0] > below) @ strain.mean(axis=0)


def _graded(top, base, refine):
    count = round(refine * (12 + 30 * np.sqrt(min(base - top, 9))))
    return top + (base - top) * np.sin(np.linspace(0, np.pi / 2, count + 1)[1:]) ** 2


def at_ends(values):
    """Values at the faces, as (2, n)."""
    return np.array([values[:-1], values[1:]])


def at_faces(values):
    """The sum at each face of (2, n) values."""
    return np.concatenate([values[0, :1], values[1, :-1] + values[0, 1:], values[1, -1:]])
