"""Where a column's nodes go.

A first look at the stresses shows where the compression arises, and nodes follow it. Every choice is a continuous
function of the column, and a new element grows from nothing, so a change of mesh draws no step on a map.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiling import compiled, inlined
from .materials import Materials
from .problem import Problem

THINNEST = 1e-6  # m
_INSET = THINNEST / 4  # a node at an end lies just inside, on its own side of any jump in stress
_PROBES = 6  # for each segment, in the first look
_NEAR = 0.15  # m: the scale on which stress can change just below a load

# Densities of nodes, calibrated on random sites against much finer meshes.
_GRADED = 22.0  # elements in a segment that has all of the column's compression
_FEWEST = 4.0  # elements in any segment with Darcy flow
_PER_LOG_DEPTH = 9.0  # elements as the depth below a load grows e-fold, if all of the compression lies there
_GAUSS = 0.3  # the share of those that soil without Darcy flow needs, being integrated to fourth order
_NEAR_YIELD = 120.0  # the reciprocal of the first-order error allowed near the preconsolidation stress


@dataclass(frozen=True)
class Mesh:
    """Nodes of n columns, (n, m), padded with a unit that is one past the last."""

    sizes: Ints
    depth: Floats
    volume: Floats
    length: Floats
    unit: Ints
    scale: Floats
    """(n,): a compression that is small for the column, m."""


class Survey:
    """The first look: each column in segments, parted where soil or stress jumps, and the density of their nodes."""

    def __init__(self, problem: Problem, materials: Materials) -> None:
        drains, rows = problem.drains, np.arange(len(problem.drains))
        top, base, unit, anchor = _segments(problem.columns.base, np.column_stack([problem.breaks, drains["tip"]]))
        flows = np.take_along_axis(materials.flows, unit, axis=1)
        # Probes are evenly spaced in the logarithm of depth below the nearest surface on which a load may stand.
        near = top - anchor + _NEAR
        span = np.log1p((base - top) / near)[..., None] / _PROBES
        distance = near[..., None] * np.exp(span * (np.arange(_PROBES) + 0.5))
        probes, thickness = distance + (anchor - _NEAR)[..., None], distance * span

        depth = probes.reshape(len(rows), -1)
        nodes, kinks, own_weight = materials.sample(rows, depth, np.repeat(unit, _PROBES, axis=1))
        least, most = (stress + own_weight for stress in problem.extremes(problem.stress(rows, depth), depth.shape))
        most += drains["vacuum"][:, None] * np.clip(2 - depth / (drains["tip"][:, None] + 1e-9), 0, 1)
        strain, yielding, margin = (a.reshape(probes.shape) for a in _first_look(nodes, kinks, least, most))
        strain += _creep(nodes, most, materials.creep == "isotache").reshape(probes.shape)
        total = (strain * thickness).sum(axis=(1, 2), keepdims=True) + 1e-12
        share = strain / (total + 0.005)  # a column that hardly moves needs few nodes

        # Second-order errors are least in sum when nodes go as the cube root of each part's share of the compression.
        count = np.maximum(_GRADED * np.cbrt((share * thickness).sum(axis=2)), _FEWEST)
        density = _PER_LOG_DEPTH * np.cbrt(share * distance) / distance
        # Soil that ends close to its preconsolidation stress converges at first order: its nodes go as a square root.
        gradient = np.abs(np.gradient(margin, axis=2)) / (thickness + THINNEST)
        risk = np.sqrt(yielding * gradient * flows[..., None] / (total + 0.02))
        wanted = (risk * thickness).sum(axis=(1, 2), keepdims=True)
        band = risk * _NEAR_YIELD * np.minimum(wanted, 1 / (wanted + 1e-300))
        density = np.where(flows[..., None], np.maximum(density, band), _GAUSS * density)

        self._segments, self._count, self._density = (top, base, unit, flows, probes), count, density
        self._scale, self._padding = 0.1 * total[:, 0, 0] + 1e-7, len(materials.free)

    def mesh(self, rows: Ints, fineness: float, ends: bool) -> Mesh:
        """Mesh some columns, with their nodes multiplied by ``fineness``.

        The first node is at the surface. With ``ends``, all soil without Darcy flow has nodes at its top and base too.
        They have no volume, and serve profiles alone.
        """
        top, base, units, flows, probes = self._segments
        segments = (top[rows], base[rows], units[rows], flows[rows], probes[rows])
        count, density = self._count[rows] * fineness, self._density[rows] * fineness
        sizes, room = np.zeros(len(rows), np.int64), int(150 * fineness)
        while True:
            shape = (len(rows), room)
            arrays = (np.zeros(shape), np.zeros(shape), np.zeros(shape), np.full(shape, self._padding))
            _place(*segments, count, density, ends, sizes, *arrays)
            if sizes.max() <= room:
                depth, volume, length, unit = (np.ascontiguousarray(a[:, : max(sizes.max(), 1)]) for a in arrays)
                return Mesh(sizes, depth, volume, length, unit, self._scale[rows])
            room = sizes.max()


def _segments(bases: Floats, breaks: Floats) -> tuple[Floats, Floats, Ints, Floats]:
    """Split the units at the breaks: each segment's top, base and unit, and the nearest break at or above it."""
    breaks = np.minimum(np.nan_to_num(breaks), bases[:, -1:])
    base = np.sort(np.concatenate([bases, breaks], axis=1), axis=1)
    top = np.concatenate([np.zeros((len(base), 1)), base[:, :-1]], axis=1)
    empty = base - top < THINNEST
    order = np.argsort(empty, axis=1, kind="stable")[:, : max((~empty).sum(axis=1).max(), 1)]
    top, base = (np.take_along_axis(a, order, axis=1) for a in (top, np.where(empty, top, base)))
    middle = (top + base)[..., None] / 2
    unit = np.minimum((bases[:, None, :] <= middle).sum(axis=2), bases.shape[1] - 1)
    anchor = np.where(breaks[:, None, :] <= top[..., None], breaks[:, None, :], 0).max(axis=2, initial=0)
    return top, base, unit, anchor


def _first_look(nodes: np.ndarray, kinks: Floats, least: Floats, most: Floats) -> tuple[Floats, Floats, Floats]:
    """The range of strain at equilibrium; the jump in its slope where the soil yields; and the stress beyond yield."""
    initial, preconsolidation = nodes["initial"], nodes["preconsolidation"]
    loading = np.log1p(np.maximum(most, 0) / initial)
    unloading = np.log1p(np.maximum(-least, 0) / initial)
    margin = initial + most - preconsolidation
    strain = nodes["mv"] * np.maximum(most, -least) + nodes["recompression"] * (loading + unloading)
    strain += nodes["plastic"] * np.log1p(np.maximum(margin, 0) / preconsolidation)
    strain += (kinks[..., 1] * np.maximum(loading[..., None] - kinks[..., 0], 0)).sum(axis=-1)
    beyond = margin / preconsolidation
    close = np.clip(1 + beyond / 0.05, 0, 1) / (1 + (np.maximum(beyond, 0) / 0.15) ** 2)
    return np.abs(strain), close * nodes["plastic"] / preconsolidation, margin


def _creep(nodes: np.ndarray, most: Floats, isotache: bool) -> Floats:
    """A rough strain from creep over some decades."""
    slope = nodes["creep_slope"] + nodes["creep_void_slope"] / (1 + nodes["void_ratio"])
    if not isotache:
        return 3 * slope * np.minimum(10 * np.maximum(most, 0) / nodes["initial"], 1)
    nearness = np.minimum((nodes["initial"] + np.maximum(most, 0)) / nodes["preconsolidation"], 1)
    return slope * np.log1p(1e4 * nearness ** (nodes["plastic"] / (slope + 1e-12)))


@inlined
def _density_at(depth: float, probes: Floats, density: Floats) -> float:
    j = 0
    while j < _PROBES - 2 and probes[j + 1] < depth:
        j += 1
    share = min(max((depth - probes[j]) / (probes[j + 1] - probes[j]), 0.0), 1.0)
    return float(density[j] + share * (density[j + 1] - density[j]) + 1e-9)


@compiled
def _place(
    top: Floats,
    base: Floats,
    units: Ints,
    flows: Bools,
    probes: Floats,
    count: Floats,
    density: Floats,
    ends: bool,
    sizes: Ints,
    depth: Floats,
    volume: Floats,
    length: Floats,
    unit: Ints,
) -> None:
    """March down each segment. Darcy flow gets vertices graded to both ends; other soil gets pairs of Gauss points."""
    last = depth.shape[1] - 1  # nodes that do not fit are counted, so that the caller can make room
    for c in range(top.shape[0]):
        size = 0
        for s in range(top.shape[1]):
            z, end = top[c, s], base[c, s]
            if end <= z:
                continue
            first = size
            least = 2 * (end - z) / count[c, s] ** 2
            if flows[c, s] or ends or size == 0:
                depth[c, min(size, last)] = z + _INSET
                size += 1
            while z < end:
                step = 1 / _density_at(z, probes[c, s], density[c, s])
                step = 1 / _density_at(z + step / 2, probes[c, s], density[c, s]) if step < end - z else step
                if flows[c, s]:
                    down = least + 2 * math.sqrt(least * (z - top[c, s]))
                    up = max(2 * math.sqrt(least * (end - z)) - least, least)
                    step = min(min(step, end - z), min(down, up))
                    length[c, min(size - 1, last)] = step
                    volume[c, min(size - 1, last)] += step / 2
                    volume[c, min(size, last)] = step / 2
                    depth[c, min(size, last)] = min(z + step, end - _INSET)
                    size += 1
                else:
                    step = min(step, end - z)
                    for side in (-1.0, 1.0):
                        depth[c, min(size, last)] = z + step * (0.5 + side * 0.5 / math.sqrt(3.0))
                        volume[c, min(size, last)] = step / 2
                        size += 1
                z = z + step if z + step < end - _INSET else end
            if ends and not flows[c, s]:
                depth[c, min(size, last)] = end - _INSET
                size += 1
            for i in range(first, min(size, last + 1)):
                unit[c, i] = units[c, s]
        sizes[c] = size
