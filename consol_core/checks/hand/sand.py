"""Footings on sand by Schmertmann's and by Burland and Burbidge's method, from the tests in the nearest hole."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ... import classical
from ...analysis.model import Model
from ...arrays import Floats
from ...ground.columns import Columns, Property
from ...ground.overburden import effective_stress
from ...ground.profiles import properties_at
from ...insitu.cone import resistance_per_blow
from ...site import Borehole, Load
from ...works import start_of

_NEAR = 100.0  # m
_SLICES = 80  # down to four widths
_PER_BLOW = float(resistance_per_blow(2.0))  # kPa, in clean to slightly silty sand


@dataclass(frozen=True)
class SandCheck:
    """A footing in m and kPa. Each pair of settlements is in mm: when it is built, and at the site's last time."""

    load: Load
    width: float
    pressure: float  # net
    sand: float  # m below it, as far as four widths
    other_soil_in_reach: bool
    hole: str  # whose tests were used; empty where they are implied by the soil's stiffness
    resistance: float  # the means over Burland and Burbidge's depth of influence
    blows: float
    schmertmann: tuple[float, float]
    burland_burbidge: tuple[float, float]


def sand_check(model: Model, index: int) -> SandCheck | None:
    """For one of the site's footings. None unless sand that compresses lies under it, for half its width or 3 m."""
    load, founding = model.site.loads[index], model.works.founding
    x, y, base, pressure = founding.x[index], founding.y[index], founding.depth[index], model.net_pressure[index]
    if not (base >= 0 and pressure > 0):
        return None
    corners = shapely.get_coordinates(shapely.oriented_envelope(load.shape))
    width, length = sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist())
    columns, step = model.works.ground.columns(x, y), 4 * width / _SLICES
    depth = base + step * (np.arange(_SLICES) + 0.5)
    implied, stopped_by_soil = _implied_resistance(columns, depth)
    if (sand := step * len(implied)) < min(width / 2, 3):
        return None
    hole, resistance, blows = _tested(model, x, y, depth[: len(implied)], implied)
    initial, below = effective_stress(
        columns, np.array([[base, base + width / 2]]), model.site.ground.water_unit_weight
    )[0]
    weight, ratio = max((below - initial) / (width / 2), 1), length / width
    influenced = slice(math.ceil(width**0.75 / step))
    mean_blows, times = max(float(blows[influenced].mean()), 1), [0, max(model.site.times[-1] - start_of(load), 0)]
    first = classical.schmertmann_settlement(
        pressure, width, resistance, initial, weight, ratio, times, [step] * len(implied)
    )
    second = classical.burland_burbidge_settlement(pressure + initial, width, mean_blows, initial, ratio, times, sand)
    in_reach = stopped_by_soil and sand < width * np.interp(ratio, (1, 10), (2, 4))
    mean_resistance = float(resistance[influenced].mean())
    return SandCheck(
        load,
        width,
        pressure,
        sand,
        bool(in_reach),
        hole,
        mean_resistance,
        mean_blows,
        tuple(1000 * first),
        tuple(1000 * second),
    )


def _implied_resistance(columns: Columns, depth: Floats) -> tuple[Floats, bool]:
    """qc = M/4, or E/2.5, at the depths down to the end of the sand; and whether soil that consolidates ends it."""
    unit = columns.unit_at(depth[None])
    mv, modulus = properties_at(columns, unit, depth[None], (Property.MV, Property.MODULUS))[0].T
    drainage = np.array([soil.drainage or "" for soil in columns.units])[unit[0]]
    compliance = 4 * mv / 1000 + 2.5 / np.where(modulus > 0, modulus, np.inf)
    inside = depth <= columns.base[0, -1]
    count = int(np.cumprod((drainage == "free") & (compliance > 0) & inside).sum())
    return 1 / compliance[:count], count < len(depth) and bool(inside[count]) and not drainage[count]


def _tested(model: Model, x: float, y: float, depth: Floats, implied: Floats) -> tuple[str, Floats, Floats]:
    """The nearest hole with a cone or SPTs at these depths, with its qc and N60. Each gives the other if need be."""

    def distance(hole: Borehole) -> float:
        return math.hypot(hole.x - x, hole.y - y)

    for hole in sorted((hole for hole in model.site.boreholes if hole.tests and distance(hole) <= _NEAR), key=distance):
        assert hole.tests
        resistance, blows = _at(hole.tests.qc, depth), _at(hole.tests.n60, depth)
        if resistance is None and blows is not None:
            resistance = blows * _PER_BLOW
        if resistance is not None:
            return hole.id, np.maximum(resistance, _PER_BLOW), resistance / _PER_BLOW if blows is None else blows
    return "", implied, implied / _PER_BLOW


def _at(results: tuple[tuple[float, float], ...], depth: Floats) -> Floats | None:
    """Between the results that lie in the sand, or within 0.5 m above it; None if none is in its upper half."""
    found = sorted(each for each in results if depth[0] - 0.5 <= each[0] <= depth[-1])
    if not found or found[0][0] > max(depth.mean(), depth[0] + 1.5):
        return None
    return np.interp(depth, *np.array(found).T)
