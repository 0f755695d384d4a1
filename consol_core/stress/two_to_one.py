"""The 2:1 rule: a load's force is spread evenly over its shape grown by half the depth.

Under a rectangle B by L with a pressure q, at a depth z below it (m and kPa), Δσ = q B L/((B + z)(L + z)).
It is a rule of thumb, as in Holtz and Kovacs (1981).
"""

import math

import numpy as np
import shapely

from ..arrays import Floats, Ints
from .breaks import Candidates
from .kernels import ON_EDGE
from .outlines import Outline, cross, dot
from .sources import Area

MITRE_LIMIT = 5.0
"""Corners stay sharp as a shape grows, but reach at most this many times as far as its sides."""

LEAST_JUMP = 0.005
"""The share of a load's pressure below which the arrival of its spread is no break."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class TwoToOne:
    """One area under the 2:1 rule. A sloped fill is a stack of thin slices, each of which spreads."""

    def __init__(self, area: Area, max_depth: float) -> None:
        self.area = area
        reach = max(max_depth - area.depth, 1.0) / 2
        if (circle := area.circle) is not None:
            radius = circle.diameter / 2
            self.core = np.array([circle.x - radius, circle.y - radius, circle.x + radius, circle.y + radius])
            self.run, self.size, self.stretch = min(area.slope_width, radius), math.pi * radius**2, 1.0
            self.offsets = np.array([-radius, reach])
            self.rates = math.pi * (2 * radius + self.offsets)
            return
        self.core, self.size = shapely.bounds(area.shape), float(shapely.area(area.shape))
        self.outline = Outline.of(area.shape)
        self.stretch = math.hypot(1, min(math.tan(self.outline.turn.max(initial=0) / 2), MITRE_LIMIT))
        local = shapely.transform(area.shape, lambda points: points - self.core[:2])
        self.run = min(area.slope_width, shapely.maximum_inscribed_circle(local).length) if area.slope_width else 0.0
        # The area gained per metre of offset is linear in the offset until two sides meet, so it interpolates well.
        inward = -self.run * np.linspace(1, 0, 16 if self.run else 0, endpoint=False)
        outward = np.geomspace(1e-3, reach, 2 if local.equals(local.convex_hull) and self.stretch < MITRE_LIMIT else 64)
        grown = [local.buffer(t, quad_segs=32) for t in inward]
        grown += [local.buffer(t, join_style="mitre", mitre_limit=MITRE_LIMIT) for t in outward]
        self.offsets = np.concatenate([inward, outward])
        self.rates = (shapely.area(grown) - self.size) / self.offsets

    def add(self, x: Floats, y: Floats, z: Floats, deepest: float, out: Floats) -> None:
        """Add the vertical stress to ``out[n, m]``. No depth is greater than ``deepest``."""
        near = self._within(x, y, deepest)
        if not len(near):
            return
        growth = (z[near] - self.area.depth) / 2
        cover = self._inset(x[near], y[near])[:, None] + growth
        loaded = (growth >= 0) & (cover >= -ON_EDGE)
        growth, share = growth[loaded], np.zeros(loaded.shape)
        if self.area.slope_width:
            run = np.clip(cover[loaded], 0, self.run)
            for node, weight in zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True):
                ratio = self._grown(-node * run) / self._grown(growth - node * run)
                share[loaded] += weight * run / self.area.slope_width * ratio
        else:
            share[loaded] = self.size / self._grown(growth)
        out[near] += self.area.pressure * share

    def arrival(self, x: Floats, y: Floats, max_depth: float) -> Candidates:
        """The depth at which the spread reaches each place, where the jump there is worth resolving."""
        near = self._within(x, y, max_depth)
        inset = self._inset(x[near], y[near]) if len(near) else np.empty(0)
        growth = np.maximum(-inset, 0)
        share = self.size / self._grown(growth)
        if self.area.slope_width:  # whose spread arrives gradually
            share *= np.clip(inset / self.area.slope_width, 0, 1)
        return near, self.area.depth + 2 * growth, abs(self.area.pressure) * share * (share >= LEAST_JUMP)

    def _within(self, x: Floats, y: Floats, depth: float) -> Ints:
        """Indices that include every place which the spread reaches above ``depth``."""
        margin = self.stretch * (depth - self.area.depth) / 2 + 2 * ON_EDGE
        west, south, east, north = self.core
        return np.flatnonzero(
            (x >= west - margin) & (x <= east + margin) & (y >= south - margin) & (y <= north + margin)
        )

    def _inset(self, x: Floats, y: Floats) -> Floats:
        """How far inside the shape each place is; outside, minus the growth that reaches it."""
        if (circle := self.area.circle) is not None:
            return circle.diameter / 2 - np.hypot(x - circle.x, y - circle.y)
        places = np.column_stack([x, y])
        chunks = np.array_split(places, 1 + len(x) * len(self.outline.start) // 200_000)
        return np.concatenate([self._polygon_inset(chunk) for chunk in chunks])

    def _polygon_inset(self, places: Floats) -> Floats:
        edges = self.outline
        length, direction, turn, previous = edges.length, edges.direction, edges.turn, edges.previous
        offset = places[:, None] - edges.start
        along, out = dot(offset, direction), cross(offset, direction)
        distance = np.hypot(along - np.clip(along, 0, length), out).min(axis=1)
        straddles = (edges.start[:, 1] > places[:, 1:]) != (edges.end[:, 1] > places[:, 1:])
        inside = (straddles & (out * direction[:, 1] < 0)).sum(axis=1) % 2 == 1
        beside = (along >= -ON_EDGE) & (along <= length + ON_EDGE) & (out >= 0)
        corner = (turn > 0) & (along <= 0) & (along[:, previous] >= length[previous])
        bevel = (out + out[:, previous]) / (2 * MITRE_LIMIT * np.cos(turn / 2))
        mitre = np.maximum(np.maximum(out, out[:, previous]), bevel)
        growth = np.minimum(np.where(beside, out, distance[:, None]), np.where(corner, mitre, np.inf)).min(axis=1)
        return np.where(inside, distance, -growth)

    def _grown(self, offset: Floats) -> Floats:
        """The area of the shape grown by ``offset``, or shrunk if that is negative."""
        rate = np.interp(offset, self.offsets, self.rates)
        rate += np.maximum(offset - self.offsets[-1], 0) * np.diff(self.rates[-2:]) / np.diff(self.offsets[-2:])
        return np.maximum(self.size + offset * rate, 1e-12 * self.size)
