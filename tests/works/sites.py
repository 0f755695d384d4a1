"""Small sites for the works, and their settlement in millimetres."""

import numpy as np

from consol_core import Site
from consol_core.analysis.model import Model
from consol_core.works import SURFACE

WATER = 9.81
LATE = 1e6  # days: long after everything has consolidated
LINEAR = {"unit_weight": 20, "mv": 0.1, "cv": 5}
SOFT = {"unit_weight": 17, "compression_ratio": 0.2, "recompression_ratio": 0.025, "pop": 15, "cv": 3}
SAND = {"unit_weight": 20, "drainage": "free"}
HARDCORE = {"name": "hardcore", "unit_weight": 19, "mv": 0.05, "drainage": "free"}


def box(width, length=None, x=0):
    return {"rectangle": {"x": x, "y": 0, "width": width, "length": length or width}}


WIDE = box(4000)


def model(layers, loads=(), water_depth=1, slope=0.0, times=(LATE,), soils=(), ground=None, **tables):
    """``layers`` are (thickness, properties). The ground is at level 10 at x = 0, and rises with x by ``slope``."""
    bases = np.cumsum([thickness for thickness, _ in layers]).tolist()
    log = [{"soil": f"soil {i}", "base": base} for i, base in enumerate(bases)]
    places = [(x, y) for x in (-200, 200) for y in (-200, 200)] if slope else [(0, 0)]
    holes = [
        {"id": f"BH{i}", "x": x, "y": y, "ground_level": 10 + slope * x, "layers": log}
        for i, (x, y) in enumerate(places)
    ]
    document = {
        "times": list(times),
        "ground": {"water_depth": water_depth, **(ground or {})},
        "soils": [*({"name": f"soil {i}", **soil} for i, (_, soil) in enumerate(layers)), *soils],
        "boreholes": holes,
        "loads": [{"name": f"load {i}", **load} for i, load in enumerate(loads)],
    }
    return Model(Site.from_dict(document | tables))


def settle(site, x=(0,), horizon=SURFACE):
    """(places, times) along y = 0."""
    return site.solve(x, np.zeros(len(x)), horizon=horizon).total


def final(*arguments, **keys):
    return settle(model(*arguments, **keys))[0, -1]


def warnings(site):
    return " ".join(str(message) for message in site.messages if message.kind == "warning")


def under_rectangle(width, length, z, x=0.0):
    """Boussinesq's stress on the axis y = 0, as a share of the pressure."""

    def corner(a, b):
        r = np.sqrt(a * a + b * b + z * z)
        return (np.arctan2(a * b, z * r) + a * b * z / r * (1 / (a * a + z * z) + 1 / (b * b + z * z))) / (2 * np.pi)

    return 2 * (corner(width / 2 - x, length / 2) + corner(width / 2 + x, length / 2))


def integral(function, top, base):
    edges = top + (base - top) * np.linspace(0, 1, 4001) ** 2
    return function((edges[1:] + edges[:-1]) / 2) @ np.diff(edges)
