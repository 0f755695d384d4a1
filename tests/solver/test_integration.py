"""At equilibrium, settlement is an integral over depth. Two meshes can miss the same part of it, so it is held to
adaptive quadrature of the closed-form stresses, under loads, beside them and far from them."""

import numpy as np
import pytest

from consol_core.analysis.model import Model
from tests.verification.columns import WATER, column_site

DRY, WET = 18.0, 20.0


def corner(a, b, z, method):
    """Under the corner of a rectangle with signed sides, as a share of the pressure (Holl 1940; Westergaard 1938)."""
    if method == "westergaard":
        z = z / np.sqrt(2)
    r = np.sqrt(a * a + b * b + z * z)
    extra = a * b * z / r * (1 / (a * a + z * z) + 1 / (b * b + z * z)) * (method == "boussinesq")
    return (np.arctan2(a * b, z * r) + extra) / (2 * np.pi)


def increase(load, x, z, method):
    box, below = load["rectangle"], np.maximum(z - load["depth"], 1e-12)
    width, length, off = box["width"], box["length"], x - box["x"]
    if method == "2:1":
        share = width * length / ((width + below) * (length + below)) * (abs(off) <= (width + below) / 2)
    else:
        share = 2 * (
            corner(width / 2 - off, length / 2, below, method) + corner(width / 2 + off, length / 2, below, method)
        )
    return load["pressure"] * share * (z > load["depth"])


def exact(layers, loads, water_depth, method, x):
    """Millimetres, by the midpoint rule on 20,000 slices of each layer, crowded towards its top."""
    total, top = 0.0, 0.0
    for thickness, soil in layers:
        edges = top + thickness * np.linspace(0, 1, 20_001) ** 2
        z, top = (edges[1:] + edges[:-1]) / 2, top + thickness
        added = sum(increase(load, x, z, method) for load in loads)
        before = DRY * np.minimum(z, water_depth) + (WET - WATER) * np.maximum(z - water_depth, 0)
        strain = soil.get("mv", 0) / 1000 * added
        if cr := soil.get("compression_ratio"):
            rr, after = soil["recompression_ratio"], before + added
            strain = rr * np.log10(after / before) + (cr - rr) * np.log10(np.maximum(after / (before + soil["pop"]), 1))
        total += 1000 * strain @ np.diff(edges)
    return total


def random_case(seed):
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    layers = []
    for _ in range(random.integers(1, 4)):
        soil = {"unit_weight": WET, "unit_weight_above_water": DRY}
        soil |= {"drainage": "free"} if random.random() < 0.7 else {"cv": 5}
        logarithmic = {"compression_ratio": 0.1, "recompression_ratio": 0.01, "pop": between(1, 60)}
        layers.append((between(2, 50), soil | ({"mv": between(0.05, 0.5)} if random.random() < 0.6 else logarithmic)))
    loads = []
    for _ in range(random.choice([1, 1, 2, 6])):
        width = between(1, 60)
        box = {"x": float(random.choice([0, between(1, 30)])), "y": 0, "width": width, "length": width * between(1, 3)}
        loads.append(
            {"rectangle": box, "pressure": between(40, 300), "depth": float(random.choice([0, between(0.5, 15)]))}
        )
    box = loads[0]["rectangle"]
    x = box["x"] + box["width"] / 2 * np.array([0, 0.95, 1.02, 1.2, 1.95, 3, 5, 10])
    return layers, loads, random.uniform(0, 8), ("boussinesq", "westergaard", "2:1")[max(seed % 5 - 2, 0)], x


def errors(seed):
    """As a share of each place's settlement, or of 5 mm."""
    layers, loads, water_depth, method, x = random_case(seed)
    site = column_site(layers, [3e7], loads, water_depth, analysis={"stress": method})
    expected = np.array([exact(layers, loads, water_depth, method, each) for each in x])
    return (Model(site).solve(x, 0 * x).total[:, 0] - expected) / np.maximum(expected, 5)


def test_sand_beside_a_raft():
    raft = {"rectangle": {"x": 0, "y": 0, "width": 20, "length": 20}, "pressure": 100}
    site = column_site([(30, {"mv": 0.1, "drainage": "free"})], [1], [raft])
    assert Model(site).solve([19.5], [0]).total[0, 0] == pytest.approx(20.61, rel=0.002)


@pytest.mark.parametrize("seed", range(40))
def test_random_places_meet_the_exact_integral(seed):
    assert np.abs(errors(seed)).max() < 0.01
