"""The solver's own view of the soil at some depths, for those who need strain at equilibrium and no march."""

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import compiled
from .layouts import NodeInput
from .materials import Materials
from .soils import AtDepths, Soils, ground_at


def nodes_at(materials: Materials, depth: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """At depths (n, m) in unloaded ground: nodes of ``NodeInput``, their kinks (n, m, legs, 2), and the weight that
    they have yet to take from their pore water, kPa."""
    unit = np.ascontiguousarray(materials.columns.unit_at(depth))
    at = materials.at_depths(np.arange(len(depth)), depth, unit, np.zeros(0), np.zeros(0))
    nodes, kinks = np.zeros(depth.shape, NodeInput.dtype()), np.zeros((*depth.shape, materials.kinks, 2))
    to_come = np.zeros(depth.shape)
    _fill(materials.soils, unit, at, nodes, kinks, to_come)
    return nodes, kinks, to_come


@compiled
def _fill(soils: Soils, unit: Ints, at: AtDepths, nodes: np.ndarray, kinks: Floats, to_come: Floats) -> None:
    for c in range(unit.shape[0]):
        for i in range(unit.shape[1]):
            to_come[c, i] = ground_at(soils, c, unit[c, i], at, c, i, nodes[c, i : i + 1], kinks[c, i])
