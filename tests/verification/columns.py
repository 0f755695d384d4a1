"""Small sites of one borehole, and their settlement."""

import numpy as np

from consol_core import Site
from consol_core.analysis.model import Model

WATER = 9.81
YEAR = 365.25


def column_keys(layers, times, loads=({"pressure": 100},), water_depth=0, ground=None, **tables):
    """``layers`` are (thickness, properties). Soil weighs 10 kN/m³ under water unless it says otherwise."""
    soils = [{"name": f"soil {i}", "unit_weight": 10 + WATER, **soil} for i, (_, soil) in enumerate(layers)]
    bases = np.cumsum([thickness for thickness, _ in layers])
    log = [{"soil": soil["name"], "base": float(base)} for soil, base in zip(soils, bases, strict=True)]
    return {
        "format": 1,
        "times": [float(time) for time in times],
        "ground": {"water_depth": water_depth, **(ground or {})},
        "soils": soils,
        "boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": log}],
        "loads": list(loads),
        **tables,
    }


def column_site(*arguments, **tables):
    return Site.from_dict(column_keys(*arguments, **tables))


def solve(layers, times, *arguments, **tables):
    return Model(column_site(layers, times, *arguments, **tables)).solve([0], [0])


def settle(layers, times, *arguments, **tables):
    """Millimetres at each time."""
    return solve(layers, times, *arguments, **tables).total[0]
