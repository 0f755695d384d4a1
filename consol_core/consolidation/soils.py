"""A soil's values in the solver's terms, and its initial state at one depth, for compiled code."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..compiling import compiled, inlined, subroutine
from ..site.quantities import DAYS_PER_YEAR

LEAST_STRESS = 1e-4  # kPa
LEAST_MV = 1e-14  # m²/kN: rigid soil still needs a pressure of its own
_LEAST_SLOPE = 1e-6
_LN10 = math.log(10)

CURVE_POINT = np.dtype([(name, float) for name in ("log", "void_ratio", "slope")])
"""Of a measured curve: the logarithm of its stress, and the fall of void ratio against that on the leg after it."""


class Soils(NamedTuple):
    """The units of n columns, and one more, which pads short columns."""

    table: np.ndarray
    """(n, units + 1), of ``layouts.NodeInput``, from each unit's mean values."""
    values: np.ndarray
    """(n, units + 1): those values, with a field for each ``Property``."""
    darcy: Bools
    """(units + 1,): whether water moves through each by Darcy's law."""
    creeps: Bools
    """(units + 1,): whether each may creep."""
    water_unit_weight: float
    legs: Ints
    """(units + 1,): how many straight parts each unit's measured curve has, if it has one."""
    curves: np.ndarray
    """(units + 1, the most legs + 1), of ``CURVE_POINT``."""


class AtDepths(NamedTuple):
    """The ground at m depths of n columns. The last two have no rows on a site that does not need them."""

    overburden: Floats
    """(n, m): the effective stress once the ground carries itself, kPa."""
    existing: Floats
    """(n, m): what existing loads add to it."""
    values: np.ndarray
    """(n, m): as ``Soils.values``, where those change with depth."""


@compiled
def fill_table(soils: Soils) -> None:
    for c in range(len(soils.table)):
        for unit in range(soils.table.shape[1] - 1):
            _set_laws(soils, unit, soils.values[c, unit], soils.table[c, unit])


@inlined
def _set_laws(soils: Soils, unit: int, soil: np.record, node: np.record) -> None:
    """From the site's units to m, kPa and days, and from slopes per log cycle to slopes per natural logarithm.

    A continuous permeability has cv_r RR = cv CR, as k/γw = cv × slope on either side of σp.
    With e = e0 − (1 + e0) ε, the law k = k0 10^((e − e0)/ck) (Taylor 1948) is k0 exp(−k_decay ε).
    """
    darcy, creeps = soils.darcy[unit], soils.creeps[unit]
    node.void_ratio = soil.e0
    node.mv = max(soil.mv / 1000, LEAST_MV)
    node.recompression = soil.recompression_ratio / _LN10
    node.plastic = max(soil.compression_ratio / _LN10 - node.recompression, 0.0)
    cv_r = soil.cv_r
    if soil.compression_ratio > 0 and soil.recompression_ratio > 0:
        cv_r += soil.cv_continuous * (soil.cv * soil.compression_ratio / soil.recompression_ratio - cv_r)
    node.cv, node.cv_r = darcy * soil.cv / DAYS_PER_YEAR, darcy * cv_r / DAYS_PER_YEAR
    node.ch = darcy * soil.ch / DAYS_PER_YEAR
    node.k = darcy * soil.k * 86400 / soils.water_unit_weight
    node.kh = 0.0 if soil.ch > 0 else node.k * soil.kh_kv
    node.k_decay = _LN10 * (1 + soil.e0) / soil.ck if soil.ck > 0 else 0.0
    node.k_decay += _LN10 / soil.ck_strain if soil.ck_strain > 0 else 0.0  # Between unlike holes, both are there.
    node.creep_slope = creeps * soil.c_alpha_strain / _LN10
    node.creep_void_slope = creeps * soil.c_alpha / _LN10
    node.end_of_primary = soil.end_of_primary


@inlined
def ground_at(
    soils: Soils, column: int, unit: int, at: AtDepths, c: int, i: int, nodes: np.ndarray, kinks: Floats
) -> float:
    """Fill ``nodes[0]`` and its ``kinks`` (legs, 2) for a unit of a column, at the depth ``[c, i]`` of ``at``.

        σp = max(ocr σv + pop, preconsolidation, σ0),    σ0 = σv + the stress of existing loads

    where σv is the overburden. With ocr under 1 the soil carries only ocr σv so far. Gives the rest, which is excess
    pore pressure, kPa.
    """
    nodes[0] = soils.table[column, unit]
    node, soil = nodes[0], soils.values[column, unit]
    overburden, existing = LEAST_STRESS, 0.0
    if unit < len(soils.legs) - 1:
        overburden = max(at.overburden[c, i], LEAST_STRESS)
        if len(at.existing):
            existing = at.existing[c, i]
        if len(at.values):
            soil = at.values[c, i]
            _set_laws(soils, unit, soil, node)
    preconsolidation = max(soil.ocr * overburden + soil.pop, soil.preconsolidation)
    carried = min(preconsolidation, overburden) if 0 < soil.ocr < 1 else overburden
    node.initial = max(carried + existing, LEAST_STRESS)
    node.preconsolidation = max(preconsolidation, carried, node.initial)
    for k in range(len(kinks)):
        kinks[k, 0] = kinks[k, 1] = 0.0
    if soils.legs[unit]:
        _fit_curve(soils.curves[unit], soils.legs[unit], soil.curve_scale, nodes, kinks)
    if node.k_decay > 0 and node.cv + node.ch > 0:
        _fix_permeability(nodes, kinks)
    return float(overburden - carried)


@subroutine
def _fix_permeability(nodes: np.ndarray, kinks: Floats) -> None:
    """Where k follows the void ratio, cv and ch hold just above σp, which fixes it there:

        k/γw = cv CR/(ln 10 σp)   at the strain   εp = RR log(σp/σ0)

    The node keeps what that makes k and kh before any strain.
    """
    node = nodes[0]
    slope = node.recompression + node.plastic
    for k in range(len(kinks)):
        slope += kinks[k, 1] if kinks[k, 0] <= 0 else 0.0
    to_yield = node.recompression * math.log(node.preconsolidation / node.initial)
    per_cv = (node.mv + slope / node.preconsolidation) * math.exp(min(node.k_decay * to_yield, 20.0))
    node.k, node.kh = node.k + node.cv * per_cv, node.kh + node.ch * per_cv
    node.cv = node.cv_r = node.ch = 0.0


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
