"""One solved column against depth."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints
from ..consolidation.solver import Solution
from ..ground.columns import Columns
from .settlements import Profile


def profile_of(solution: Solution, index: int, column: Columns, immediate: Callable[[Floats, Ints], Floats]) -> Profile:
    """``immediate`` gives the elastic compression (m) between depths, given the unit of each interval."""
    detail = solution.detail
    assert detail is not None
    own = (index, slice(detail.mesh.sizes[index]))
    nodes, unit = detail.nodes[own], detail.mesh.unit[own]
    unknown = np.nan if solution.failed[index] else 0.0
    depth, thickness = nodes["depth"], nodes["volume"]
    edges = np.concatenate([[0], np.cumsum(thickness)])
    compression = 1000 * (detail.strain[own] * thickness[:, None] + immediate(edges, unit)) + unknown
    below = np.clip((edges[1:] - depth.round(6)) / np.maximum(thickness, 1e-300), 0, 1)  # of the node's own thickness
    settlement = np.cumsum(compression[::-1], axis=0)[::-1] - (1 - below[:, None]) * compression
    # The solver lifts σ0 off zero at the surface, to integrate its logarithm there.
    initial = np.where(depth.round(6) == 0, 0, nodes["initial"])
    return Profile(
        depth=depth.round(6),
        thickness=thickness,
        unit=unit,
        soil=tuple(column.units[u].name for u in unit),
        initial_stress=initial,
        preconsolidation=np.where(nodes["plastic"] > 0, nodes["preconsolidation"], np.nan),
        stress_increase=detail.load[own] + unknown,
        excess_pore_pressure=detail.u[own].round(9) + unknown,
        compression=compression,
        settlement=settlement,
    )
