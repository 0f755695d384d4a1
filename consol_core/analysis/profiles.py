"""One solved column against depth."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..consolidation.solver import Solution
from ..ground.columns import Columns
from .settlements import Profile


def profile_of(solution: Solution, index: int, column: Columns, immediate: Callable[[Floats], Floats]) -> Profile:
    """``immediate`` gives the elastic compression (m) of the intervals between depths, against time."""
    detail = solution.details[index]
    nodes, unit = detail.nodes, detail.nodes["unit"].astype(np.int64)
    unknown = np.nan if solution.failed[index] else 0.0
    depth, thickness = nodes["depth"], nodes["volume"]
    edges = np.concatenate([[0], np.cumsum(thickness)])
    compression = detail.strain * thickness[:, None]
    # The column's answer may blend two meshes. The finer one's share of it is spread in proportion.
    missing = solution.primary[index] + solution.secondary[index] - compression.sum(axis=0)
    compression += missing * np.abs(compression) / (np.abs(compression).sum(axis=0) + 1e-300)
    compression = 1000 * (compression + immediate(edges))
    below = np.clip((edges[1:] - depth.round(6)) / np.maximum(thickness, 1e-300), 0, 1)  # of the node's own thickness
    settlement = np.cumsum(compression[::-1], axis=0)[::-1] - (1 - below[:, None]) * compression
    # The solver lifts σ0 off zero at the surface, to integrate its logarithm there.
    initial = np.where((depth.round(6) == 0) & (nodes["initial"] < 0.2 * nodes["initial"][1]), 0, nodes["initial"])
    return Profile(
        depth=depth.round(6),
        thickness=thickness,
        unit=unit,
        soil=tuple(column.units[u].name for u in unit),
        initial_stress=initial,
        preconsolidation=np.where(nodes["plastic"] > 0, nodes["preconsolidation"], np.nan),
        stress_increase=detail.load + unknown,
        excess_pore_pressure=detail.u.round(9) + unknown,
        compression=compression,
        settlement=settlement,
    )
