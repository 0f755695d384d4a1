"""Ground and footings for these tests."""

import numpy as np
import shapely

from consol_core.analysis.model import Model
from consol_core.works import Horizon
from tests.verification.columns import column_site

FREE = {"drainage": "free"}
SAND = FREE | {"modulus": 30_000, "poisson": 0.3}
CLAY = {"mv": 0.5, "cv": 2}
SOFT = FREE | {"compression_ratio": 0.2, "recompression_ratio": 0.03}
MEASURED = FREE | {"curve": [[5, 1.5], [50, 1.45], [100, 1.33], [400, 1.0]]}
HALF_SPACE = [(9000, SAND)]
UNIT = 1000 * (1 - 0.3**2) / 30_000
"""Its settlement in mm for q B = 1 kN/m and a factor of 1."""


def rectangle(width, length, x=0, y=0):
    return {"x": x, "y": y, "width": width, "length": length}


def random_ground(random):
    soils = [SAND, CLAY, FREE, SOFT | {"pop": 5}, SOFT | {"pop": random.uniform(20, 120)}, MEASURED]
    return [(random.uniform(0.2, 4), soils[i]) for i in random.integers(len(soils), size=random.integers(1, 4))]


def random_load(random):
    """Any shape, with its resultant up to 3/4 of the way out."""
    size, kind = random.choice([1.0, 3.0, 16.0]), random.integers(5)
    turned = rectangle(size, size * random.uniform(0.3, 2)) | {"rotation": random.uniform(0, 90)}
    outlines = [
        [[0, 0], [1, 0.1], [0.8, 0.7], [0.1, 0.9]],
        [[0, 0], [1, 0], [1, 0.4], [0.4, 0.4], [0.4, 1], [0, 1]],
        [[0, 0], [1, 0], [0.3, 0.8]],
    ]
    if kind < 3:
        load, shape = {"polygon": size * np.array(outlines[kind])}, shapely.Polygon(size * np.array(outlines[kind]))
    elif kind == 3:
        load, shape = {"circle": {"x": 0, "y": 0, "diameter": size}}, shapely.Point(0, 0).buffer(size / 2)
    else:
        box = shapely.box(-size / 2, -turned["length"] / 2, size / 2, turned["length"] / 2)
        load, shape = {"rectangle": turned}, shapely.affinity.rotate(box, turned["rotation"])
    edge = shape.convex_hull.exterior.interpolate(random.random(), normalized=True)
    offset = random.uniform(0, 0.75) * (np.array(edge.coords[0]) - shape.centroid.coords[0])
    return load | {
        "force": shape.area * random.uniform(20, 150),
        "eccentricity": offset,
        "depth": random.choice([0, 0.1]),
    }


def plane(layers, loads, times=(1e6,), step=0.2, **tables):
    """The first load's settlement at the origin (mm) and its slopes in x and y, against time."""
    model = Model(column_site(layers, times, [loads[0] | {"rigid": True}, *loads[1:]], **tables))
    middle, east, north = model.solve([0, step, 0], [0, 0, step], horizon=Horizon(loads[0].get("depth", 0))).total
    return middle, (east - middle) / step / 1000, (north - middle) / step / 1000
