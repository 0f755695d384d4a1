"""The ground of a site's one borehole, cut into thin slices.

Pore pressure is known at the n + 1 faces between slices. Everything else has the shape (2, n): a value just inside the
top and just inside the base of each slice, each of which stands for half of the slice.
"""

from itertools import pairwise

import numpy as np

SKIN = 0.05  # m: strain changes fastest just under the surface, where σ0 tends to zero


class Slices:
    def __init__(self, site, marks, refine=1):
        """``marks`` are depths at which something jumps. Slices are thinnest there, and at the ends of layers."""
        hole, soils = site["boreholes"][0], {soil["name"]: soil for soil in site["soils"]}
        self.layers = [soils[layer["soil"]] | layer for layer in hole["layers"]]
        self.water_depth = hole.get("water_depth", site["ground"].get("water_depth"))
        self.water = site["ground"].get("water_unit_weight", 9.81)
        bases = [layer["base"] for layer in self.layers]
        ends = np.unique(np.clip([0, SKIN, *bases, *marks, self.water_depth], 0, bases[-1]).round(9))
        self.faces = np.concatenate([[0], *(_graded(top, base, refine) for top, base in pairwise(ends))])
        self.thickness = np.diff(self.faces)
        self.depth = self.faces[:-1] + np.array([[0.001], [0.999]]) * self.thickness
        self.layer = np.searchsorted(bases, self.depth[0])
        self.free, self.sealed = (self.having("drainage", kind) for kind in ("free", "none"))
        self.wet = self.value("unit_weight")
        self.dry = self.value("unit_weight_above_water", self.wet)

    def having(self, key, value):
        return np.array([layer.get(key) == value for layer in self.layers])[self.layer]

    def value(self, key, default=0.0):
        """A soil's number at each depth."""
        given = np.array([layer.get(key, np.nan) for layer in self.layers], float)[self.layer]
        return np.where(np.isnan(given), default, given) + 0 * self.depth

    def total_stress(self, table):
        """The weight of soil and open water above each depth, with the water table at a depth."""
        above = np.clip((table - self.faces[:-1]) / self.thickness, 0, 1)
        weight = self.thickness * (above * self.dry + (1 - above) * self.wet).mean(axis=0)
        return np.interp(self.depth, self.faces, np.cumsum([self.water * max(-table, 0), *weight]))

    def effective_stress(self, table):
        """Terzaghi's σ' = σ − u, with the water at rest."""
        return self.total_stress(table) - self.water * np.maximum(self.depth - table, 0)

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
