"""The state of the ground at one depth of one column, for compiled code."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..compiling import inlined, subroutine

LEAST_STRESS = 1e-4  # kPa
_LEAST_SLOPE = 1e-6

HISTORY = np.dtype([(name, float) for name in ("ocr", "pop", "preconsolidation", "curve_scale")])
POINT = np.dtype([(name, float) for name in ("log", "void_ratio", "slope")])
"""Of a measured curve: the logarithm of its stress, and the fall of void ratio against that on the leg after it."""


class Soils(NamedTuple):
    """The units of n columns, and one more, which pads short columns."""

    table: np.ndarray
    """(n, units + 1), of ``layouts.NodeInput``."""
    history: np.ndarray
    """(n, units + 1), of ``HISTORY``."""
    legs: Ints
    """(units + 1,): how many straight parts each unit's measured curve has, if it has one."""
    curves: np.ndarray
    """(units + 1, the most legs + 1), of ``POINT``."""


@inlined
def ground_at(soils: Soils, column: int, unit: int, overburden: float, nodes: np.ndarray, kinks: Floats) -> float:
    """Fill ``nodes[0]`` and its ``kinks`` (legs, 2), given the effective stress once the ground carries itself.

    Gives the excess pore pressure of ground that is still consolidating under its own weight.
    """
    nodes[0] = soils.table[column, unit]
    node, history = nodes[0], soils.history[column, unit]
    overburden = max(overburden, LEAST_STRESS)
    preconsolidation = max(history.ocr * overburden + history.pop, history.preconsolidation)
    node.initial = min(preconsolidation, overburden) if 0 < history.ocr < 1 else overburden
    node.preconsolidation = max(preconsolidation, node.initial)
    for k in range(len(kinks)):
        kinks[k, 0] = kinks[k, 1] = 0.0
    if soils.legs[unit]:
        _fit_curve(soils.curves[unit], soils.legs[unit], history.curve_scale, nodes, kinks)
    return float(overburden - node.initial)


@subroutine
def _fit_curve(curve: np.ndarray, legs: int, scale: float, nodes: np.ndarray, kinks: Floats) -> None:
    """Give a node its void ratio and unloading slope, and list its kinks above the initial stress.

    The curve is straight between its points against log stress, and beyond its ends.
    """
    node = nodes[0]
    start, leg, flattest = math.log(node.initial), 0, math.inf
    for k in range(legs):
        leg = k if curve[k].log < start else leg
        flattest = min(flattest, max(curve[k].slope, _LEAST_SLOPE))
    void_ratio = max(curve[leg].void_ratio - curve[leg].slope * (start - curve[leg].log), 0.0)
    stated = node.recompression * (1 + node.void_ratio)
    node.recompression = before = (stated if stated > 0 else flattest * scale) / (1 + void_ratio)
    node.void_ratio, node.plastic, node.preconsolidation = void_ratio, 0.0, node.initial
    for k in range(legs):
        slope = max(curve[k].slope, _LEAST_SLOPE) * scale / (1 + void_ratio)
        kinks[k, 0], kinks[k, 1] = max(curve[k].log - start, 0.0) if k else 0.0, slope - before
        before = slope


@subroutine
def stress_range(stresses: Floats, column: int, plateaus: Floats, work: Floats) -> None:
    """The least and the greatest sum over time of some groups' stresses (groups, n, m), into ``work[0]`` and ``[1]``.

    ``work[2]`` is scratch.
    """
    size = stresses.shape[2]
    for i in range(size):
        work[0, i] = work[1, i] = 0.0
    for p in range(len(plateaus)):
        for i in range(size):
            work[2, i] = 0.0
        for group in range(len(stresses)):
            factor = plateaus[p, group]
            for i in range(size if factor != 0 else 0):
                work[2, i] += factor * stresses[group, column, i]
        for i in range(size):
            work[0, i], work[1, i] = min(work[0, i], work[2, i]), max(work[1, i], work[2, i])
