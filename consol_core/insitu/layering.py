"""A cone's trace as the few layers that an engineer would draw, and the values of each.

Readings are classed in steps of 0.1 m, and boundaries are drawn for the least misfit, with a cost for each. That keeps
peat from about 0.3 m thick, and sand in clay from 0.7 m.

Robertson's modulus is never used for first loading: it is 1.7 to 4.9 times too stiff beside six oedometer tests at the
Forth Crossing. Nor is cv taken from his permeability, which gives about 100 m²/year for a soft clay.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Bools, Floats, Ints
from . import compression, cone
from .trace import STEP, Behaviour, ConeTrace, starts_at_the_surface

# What it costs to draw a metre of one behaviour (row) as another (column), and to draw a boundary.
_MISFIT = np.array([[0, 2, 2.5, 3], [0.3, 0, 0.5, 2], [1.5, 0.5, 0, 1], [2, 1.5, 1, 0]])
_BOUNDARY = 0.35
_CONTRAST = 2.5  # A layer is parted where its resistance changes by this factor,
_THINNEST_PART = {Behaviour.SAND: 20}  # leaving at least so many steps each side,
_THINNEST_SOFT_PART = 8  # or in soil that consolidates, this many.
_CONSISTENCIES = {20: "very soft", 40: "soft", 75: "firm", 150: "stiff", np.inf: "very stiff"}  # su, kPa (BS 5930)
_DENSITIES = {2500: "very loose", 5000: "loose", 10_000: "medium dense", 20_000: "dense", np.inf: "very dense"}  # qc


@dataclass(frozen=True)
class ConeLayer:
    """A range of depth in a cone, with its median readings and the values that follow from them."""

    top: float
    base: float
    behaviour: Behaviour
    qt: float  # kPa
    friction_ratio: float | None  # per cent, if measured
    index: float
    su: float  # kPa; of no meaning in sand
    unit_weight: float
    estimate: compression.SoilEstimate

    @property
    def description(self) -> str:
        """In the words of a borehole log."""
        if self.behaviour is Behaviour.SAND:
            density = next(word for limit, word in _DENSITIES.items() if self.qt < limit)
            soil = {"gravelly sand": "gravelly SAND", "sand": "SAND"}.get(cone.zone(self.index), "silty SAND")
            return f"{density.capitalize()} {soil}"
        if self.behaviour is Behaviour.PEAT:
            return "PEAT"
        consistency = next(word for limit, word in _CONSISTENCIES.items() if self.su < limit)
        mineral = "CLAY" if cone.zone(self.index) == "clay" else "silty CLAY"
        return f"{consistency.capitalize()} {'organic CLAY' if self.behaviour is Behaviour.ORGANIC else mineral}"


def cone_layers(trace: ConeTrace) -> list[ConeLayer]:
    """From the top down. Where the cone has no readings there is a gap."""
    gaps = np.flatnonzero(np.diff(trace.depth) > 1.5 * STEP) + 1
    drawn = np.concatenate([_filtered(part) for part in np.split(trace.behaviour, gaps)])
    edges = sorted({0, *gaps.tolist(), *(np.flatnonzero(np.diff(drawn)) + 1).tolist(), len(drawn)})
    layers = []
    for start, end in pairwise(edges):
        behaviour = Behaviour(drawn[start])
        parts = _parts(np.log(trace.qt), start, end, _THINNEST_PART.get(behaviour, _THINNEST_SOFT_PART))
        for first, last in pairwise([*parts, end]):
            top, base = round(trace.depth[first] - STEP / 2, 2), round(trace.depth[last - 1] + STEP / 2, 2)
            top = 0 if first == 0 and starts_at_the_surface(trace.test) else top
            layers.append(layer_between(trace, float(top), float(base), behaviour))
    return layers


def _filtered(behaviour: Ints) -> Ints:
    """The behaviour to draw at each step, for the least cost in misfit and boundaries (Viterbi 1967)."""
    kinds = range(len(Behaviour))
    cost, came_from = [0.0] * len(kinds), []
    for misfit in (_MISFIT[behaviour] * STEP).tolist():
        best = cost.index(min(cost))
        changing = cost[best] + _BOUNDARY
        came_from.append([kind if cost[kind] <= changing else best for kind in kinds])
        cost = [min(cost[kind], changing) + misfit[kind] for kind in kinds]
    drawn = [cost.index(min(cost))]
    for choice in came_from[:0:-1]:
        drawn.append(choice[drawn[-1]])
    return np.array(drawn[::-1])


def _parts(log_resistance: Floats, start: int, end: int, thinnest: int) -> list[int]:
    """Where each part of a layer starts. It is cut at its clearest change of resistance, while that is large."""
    values = log_resistance[start:end]
    above = np.arange(thinnest, len(values) - thinnest + 1)
    if not len(above):
        return [start]
    sums, below = np.cumsum(values)[above - 1], len(values) - above
    contrast = np.abs(sums / above - (values.sum() - sums) / below)
    best = int(np.argmax(contrast**2 * above * below))
    if contrast[best] < np.log(_CONTRAST):
        return [start]
    cut = start + int(above[best])
    return _parts(log_resistance, start, cut, thinnest) + _parts(log_resistance, cut, end, thinnest)


def layer_between(trace: ConeTrace, top: float, base: float, behaviour: Behaviour) -> ConeLayer:
    """The values of a range of depth that has readings, taken as soil of one behaviour."""
    inside = trace.between(top, base)
    qt, friction, index, net = (
        float(np.median(each[inside])) for each in (trace.qt, trace.friction_ratio, trace.index, trace.net)
    )
    weight = float(trace.unit_weight[inside].mean())
    measured = friction if np.isfinite(trace.fs[inside]).any() else None
    estimate = _estimate(trace, inside, behaviour, weight)
    return ConeLayer(top, base, behaviour, qt, measured, index, cone.undrained_strength(net), weight, estimate)


def _estimate(trace: ConeTrace, inside: Bools, behaviour: Behaviour, weight: float) -> compression.SoilEstimate:
    if behaviour is Behaviour.SAND:  # The mean of 1/M, so that weak seams count for what they will settle.
        return compression.LinearEstimate(float(np.mean(1000 / cone.sand_modulus(np.maximum(trace.qt[inside], 250)))))
    stress, net = trace.effective_stress[inside], trace.net[inside]
    index = np.maximum(trace.index[inside], cone.SAND_BELOW)
    organic = behaviour is not Behaviour.CLAY
    margin = cone.preconsolidation(net, index, organic) - stress
    modulus = float(np.median(cone.reloading_modulus(net, stress, index)))
    ratio = compression.PEAT_RATIO if behaviour is Behaviour.PEAT else compression.compression_ratio(weight)
    middle = float(np.median(stress))
    return compression.yielding(middle, middle + float(np.median(margin)), modulus, ratio, organic)
