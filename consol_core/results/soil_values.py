"""The values that the ground model gives each soil against depth, beside the tests that lie in it."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..analysis.model import Model
from ..arrays import Floats
from ..checks.hand.sublayers import Sublayers, cut
from ..ground.columns import Property
from ..ground.overburden import effective_stress, total_stress

_MOST_HOLES = 30
_LOAD = 100.0  # kPa, over which mv is taken
TESTED = ("unit_weight", "preconsolidation", "mv", "cv")


@dataclass
class AgainstDepth:
    """``lines`` are the model's (value, depth) in a stratum of a hole, each (k, 2); ``tests`` are single such pairs."""

    lines: list[Floats] = field(default_factory=list)
    tests: list[tuple[float, float]] = field(default_factory=list)


def soil_values(model: Model) -> tuple[dict[str, dict[str, AgainstDepth]], AgainstDepth]:
    """By soil that compresses, and then by the keys of ``TESTED`` and "initial_stress"; and the pore pressure.

    Lines are drawn at up to 30 holes, first those with tests, as far down as each was logged.
    """
    site = model.site
    soils: dict[str, dict[str, AgainstDepth]] = defaultdict(lambda: defaultdict(AgainstDepth))
    water = AgainstDepth()

    def tests_in(hole: int) -> int:
        tests = site.boreholes[hole].tests
        return sum(len(getattr(tests, key)) for key in (*TESTED[1:], "pore_pressure")) if tests else 0

    for hole in (
        site.boreholes[at] for at in sorted(range(len(site.boreholes)), key=tests_in, reverse=True)[:_MOST_HOLES]
    ):
        columns, weight, end = model.ground.columns(hole.x, hole.y), site.ground.water_unit_weight, hole.layers[-1].base
        _add_lines(soils, cut(columns, np.array([end]), weight, 2), end)
        depth = np.linspace(0, min(end, columns.base[0, -1]), 60)[None]
        pressure = total_stress(columns, depth, weight) - effective_stress(columns, depth, weight)
        water.lines.append(np.column_stack([pressure[0], depth[0]]))
    for hole in site.boreholes:
        if hole.tests:
            water.tests += [(value, depth) for depth, value in hole.tests.pore_pressure]
        if results := [(key, z, value) for key in TESTED if hole.tests for z, value in getattr(hole.tests, key)]:
            columns = model.ground.columns(hole.x, hole.y)
            units = columns.unit_at(np.array([[z + 1e-3 for _, z, _ in results]]))[0]
            for (key, z, value), unit in zip(results, units, strict=True):
                soils[columns.units[unit].name][key].tests.append((value, z))
    return {soil.name: soils[soil.name] for soil in site.soils if soils[soil.name]["mv"].lines}, water


def _add_lines(soils: dict[str, dict[str, AgainstDepth]], parts: Sublayers, end: float) -> None:
    if not len(parts.unit):
        return
    load = np.full(len(parts.unit), _LOAD)
    values = {
        "unit_weight": parts[Property.UNIT_WEIGHT],
        "initial_stress": parts.initial,
        "preconsolidation": np.where(parts[Property.COMPRESSION_RATIO] > 0, parts.preconsolidation, np.nan),
        "mv": parts.settlement(load, 0 * load) / parts.thickness / _LOAD,
        "cv": np.where(parts[Property.CV] > 0, parts[Property.CV], np.nan),
    }
    for unit in np.unique(parts.unit[parts.middle < end]):
        own = np.flatnonzero((parts.unit == unit) & (parts.middle < end))
        for key, value in values.items():
            if np.isfinite(value[own]).all():
                soils[parts.soils[own[0]].name][key].lines.append(np.column_stack([value[own], parts.middle[own]]))
