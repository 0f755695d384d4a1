"""A first look at each column's stresses, which shows where its compression arises and so where it needs nodes."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..compiling import compiled, inlined, subroutine
from .layouts import NodeInput
from .materials import Materials
from .problem import ColumnProblem
from .programme import Action
from .soils import AtDepths, Soils, ground_at, stress_range

THINNEST = 1e-6  # m
PROBES = 6  # for each segment
_NEAR = 0.15  # m: the scale on which stress can change just below a load

# Densities of nodes, calibrated on random sites against much finer meshes.
_GRADED = 22.0  # elements in a segment that has all of the column's compression
_FEWEST = 4.0  # elements in any segment with Darcy flow
_PER_LOG_DEPTH = 9.0  # elements as the depth below a load grows e-fold, if all of the compression lies there
_GAUSS = 0.35  # the share of those that soil without Darcy flow needs, being integrated to fourth order
_UNSEEN = 0.6  # the share of those for soil that may yield between the probes
_NEAR_YIELD = 120.0  # the reciprocal of the first-order error allowed near the preconsolidation stress

# Probes are evenly spaced in the logarithm of depth below ``origin``, ``span`` apart.
_SEGMENT = np.dtype(
    [(name, float) for name in ("top", "base", "origin", "span", "elements")] + [("unit", np.int64), ("flows", bool)],
    align=True,
)
_PROBE = np.dtype([(name, float) for name in ("thickness", "strain", "yielding", "margin", "risk", "unseen")])


class MeshDensity(NamedTuple):
    """n columns in segments, parted where soil or stress jumps."""

    segments: np.ndarray
    """(n, s), padded with some of no thickness. ``elements`` is how many its grading towards its ends would give."""
    probes: Floats
    """(n, s × PROBES): depths, padded with NaN."""
    density: Floats
    """Nodes per metre at each probe."""
    scale: Floats
    """(n,): a compression that is small for the column, m."""


def mesh_density(problem: ColumnProblem, materials: Materials) -> MeshDensity:
    inputs, bases, programme = problem.inputs, problem.columns.base, problem.programme
    count = len(inputs)
    breaks = np.column_stack([problem.breaks, problem.floors, inputs["tip"], inputs["reported_depth"], np.zeros(count)])
    breaks = np.sort(np.where(breaks > 0, breaks, np.nan), axis=1)
    segments = np.zeros((count, bases.shape[1] + breaks.shape[1]), _SEGMENT)
    probes = np.full((count, segments.shape[1] * PROBES), np.nan)
    most = _part(bases, breaks, materials.flows, segments, probes)
    probes = np.ascontiguousarray(probes[:, : most * PROBES])

    rows, soils = np.arange(count), materials.soils
    profiles, units = problem.profiles(rows, probes), segments["unit"][:, :most].repeat(PROBES, axis=1)
    for group in np.flatnonzero(programme.actions == Action.PRESSURE):  # It may reach any depth.
        profiles[group] = (profiles[group].min(axis=1) + profiles[group].max(axis=1))[:, None]
    found = MeshDensity(segments[:, :most].copy(), probes, np.zeros(probes.shape), np.zeros(count))
    _look(
        found,
        soils,
        materials.at_depths(rows, probes, units, profiles, programme.existing),
        profiles,
        programme.plateaus,
        inputs,
        materials.creep == "isotache",
        np.zeros(1, NodeInput.dtype()),
        np.zeros((materials.kinks, 2)),
        np.zeros((3, probes.shape[1])),
        np.zeros(probes.shape[1], _PROBE),
    )
    return found


@compiled
def _part(bases: Floats, breaks: Floats, flows: Bools, segments: np.ndarray, probes: Floats) -> int:
    """Split the units at the breaks, which ascend and end in NaN. Gives the most segments that a column has."""
    most = 1
    for c in range(len(bases)):
        count = unit = next_break = 0
        top = surface = 0.0  # the nearest above on which a load may stand
        while unit < bases.shape[1]:
            at_break = breaks[c, next_break] <= bases[c, unit]
            base = breaks[c, next_break] if at_break else bases[c, unit]
            if base - top >= THINNEST:
                segment = segments[c, count]
                segment.top, segment.base, segment.unit, segment.flows = top, base, unit, flows[c, unit]
                segment.origin = surface - _NEAR
                segment.span = math.log1p((base - top) / (top - segment.origin)) / PROBES
                distance, half = top - segment.origin, math.exp(segment.span / 2)
                for j in range(PROBES):
                    probes[c, count * PROBES + j] = segment.origin + distance * half
                    distance *= half * half
                count += 1
            top, surface = base, base if at_break else surface
            next_break, unit = next_break + at_break, unit + (not at_break)
        most = max(most, count)
    return most


@compiled
def _look(
    found: MeshDensity,
    soils: Soils,
    at: AtDepths,
    stresses: Floats,
    plateaus: Floats,
    drains: np.ndarray,
    isotache: bool,
    nodes: np.ndarray,
    kinks: Floats,
    extremes: Floats,
    probes: np.ndarray,
) -> None:
    """Fill in the densities and scales. The last four arrays are scratch."""
    for c in range(len(drains)):
        stress_range(stresses, c, plateaus, extremes)
        total, size = 1e-12, 0
        while size < len(probes) and not math.isnan(found.probes[c, size]):
            segment, probe, depth = found.segments[c, size // PROBES], probes[size], found.probes[c, size]
            own_weight = ground_at(soils, c, segment.unit, at, c, size, nodes, kinks)
            suction = drains[c].vacuum * min(max(2 - depth / (drains[c].tip + 1e-9), 0.0), 1.0)
            share = 1 - drains[c].shed * (depth < drains[c].tip)
            least, most = share * (extremes[0, size] + own_weight), share * (extremes[1, size] + own_weight) + suction
            probe.strain = _strain(nodes[0], kinks, least, most) + _creep(nodes[0], max(most, 0.0), isotache)
            probe.margin = nodes[0].initial + most - nodes[0].preconsolidation
            probe.yielding = _yielding(nodes[0], probe.margin) * segment.flows
            probe.unseen = _unseen_strain(nodes[0], most)
            probe.thickness = (depth - segment.origin) * segment.span
            total += probe.strain * probe.thickness
            size += 1
        found.scale[c] = 0.1 * total + 1e-7
        _set_densities(found, c, probes, size, total)


@subroutine
def _set_densities(found: MeshDensity, c: int, probes: np.ndarray, size: int, total: float) -> None:
    # Soil that ends close to its preconsolidation stress converges at first order: its nodes go as a square root.
    wanted = 0.0
    for i in range(size):
        above, below = i - (i % PROBES > 0), i + (i % PROBES < PROBES - 1)
        probe, change = probes[i], abs(probes[below].margin - probes[above].margin) / (below - above)
        probe.risk = math.sqrt(probe.yielding * change / ((probe.thickness + THINNEST) * (total + 0.02)))
        wanted += probe.risk * probe.thickness
    per_risk = _NEAR_YIELD * min(wanted, 1 / (wanted + 1e-300))

    # Second-order errors are least in sum when nodes go as the cube root of each part's share of the compression.
    whole = total + 0.005  # a column that hardly moves needs few nodes
    for s in range(size // PROBES):
        segment, share = found.segments[c, s], 0.0
        for i in range(s * PROBES, (s + 1) * PROBES):
            probe, distance = probes[i], found.probes[c, i] - segment.origin
            share += probe.strain * probe.thickness / whole
            density = _PER_LOG_DEPTH * (probe.strain / (whole * distance * distance)) ** (1 / 3)
            density = max(density, probe.risk * per_risk) if segment.flows else _GAUSS * density
            unseen = _PER_LOG_DEPTH * (probe.unseen / (whole * distance * distance)) ** (1 / 3)
            found.density[c, i] = max(density, _UNSEEN * unseen)
        segment.elements = max(_GRADED * share ** (1 / 3), _FEWEST)


@inlined
def _strain(node: np.record, kinks: Floats, least: float, most: float) -> float:
    """The range of strain at equilibrium, between two increases of stress."""
    loading = math.log(1 + max(most, 0.0) / node.initial)
    unloading = math.log(1 - least / node.initial) if least < 0 else 0.0
    strain = node.mv * max(most, -least) + node.recompression * (loading + unloading)
    if node.plastic > 0 and node.initial + most > node.preconsolidation:
        strain += node.plastic * math.log((node.initial + most) / node.preconsolidation)
    for k in range(len(kinks)):
        strain += kinks[k, 1] * max(loading - kinks[k, 0], 0.0)
    return float(abs(strain))


@inlined
def _yielding(node: np.record, margin: float) -> float:
    """The jump in the slope of strain where the soil yields, as far as the soil ends close to that."""
    beyond = margin / node.preconsolidation
    close = min(max(1 + beyond / 0.05, 0.0), 1.0) / (1 + (max(beyond, 0.0) / 0.15) ** 2)
    return float(close * node.plastic / node.preconsolidation)


@inlined
def _unseen_strain(node: np.record, most: float) -> float:
    """The strain if the soil yielded from the start, as far as it ends near σp. It may then yield between two probes,
    in a band so thin that two meshes both step over it, and agree."""
    reached = max(most, 0.0) / (node.preconsolidation - node.initial + 1e-9)
    near = min(max(min((reached - 0.6) / 0.3, 2.2 - reached), 0.0), 1.0)
    return float(near * node.plastic * max(most, 0.0) / (node.initial + max(most, 0.0)))


@inlined
def _creep(node: np.record, most: float, isotache: bool) -> float:
    """A rough strain from creep over some decades."""
    slope = node.creep_slope + node.creep_void_slope / (1 + node.void_ratio)
    if not (isotache and slope > 0):
        return float(3 * slope * min(10 * most / node.initial, 1.0))
    nearness = min((node.initial + most) / node.preconsolidation, 1.0)
    return float(slope * math.log1p(1e4 * nearness ** (node.plastic / (slope + 1e-12))))
