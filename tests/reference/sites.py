"""Seeded random sites, with the less usual keys mixed in, and the product's miss on each."""

import numpy as np

from consol_core import Site, analyse
from tests.verification.random_sites import between, random_keys

from .solver import settlement

SMALL_PEAK = 20.0
"""A peak under this many millimetres counts as this many."""


def mixed_keys(seed):
    """A random site with one point, which is anywhere from a load's centre to beyond its edge."""
    site, random = random_keys(seed), np.random.default_rng([seed, 1])
    site["points"] = [site["points"][seed % 5]]
    for soil in site["soils"]:
        _vary_soil(soil, random)
    for drains in site["drains"]:
        drains |= {"transition_ratio": 5} if random.random() < 0.3 else {}
    for load in site["loads"]:
        load["gross"] = bool(load.get("depth") and random.random() < 0.3)
    if random.random() < 0.1:
        site["ground"]["top"] = "closed"
    if random.random() < 0.1:
        site["ground"]["water_depth"] = -random.uniform(0.2, 3)
    if random.random() < 0.25:
        site["dewatering"] = [_dewatering(random) for _ in range(random.integers(1, 3))]
    return site


def _vary_soil(soil, random):
    if random.random() < 0.2:
        soil |= {"modulus": between(random, 3000, 50000), "poisson": random.uniform(0.2, 0.5)}
    if random.random() < 0.2:
        soil["unit_weight_above_water"] = soil["unit_weight"] - random.uniform(0, 3)
    if "cv" in soil and random.random() < 0.3:
        soil["ch"] = soil["cv"] * random.uniform(1, 3)
    if "cv" in soil and "cc" in soil and random.random() < 0.3:
        soil["cv_r"] = soil["cv"] * random.uniform(2, 10)
    if "ocr" in soil and random.random() < 0.15:
        soil["ocr"] = random.uniform(0.6, 1)
    if "c_alpha" in soil and random.random() < 0.15:
        soil["end_of_primary"] = between(random, 30, 1000)


def _dewatering(random):
    start, duration = between(random, 5, 400), float(random.choice([0, between(random, 5, 200)]))
    zone = {"drawdown": random.uniform(0.5, 5), "start": start, "duration": duration}
    return zone | ({"remove": start + duration + between(random, 50, 800)} if random.random() < 0.5 else {})


def rigid_keys(site):
    """The site with a rigid raft round its point, and only the first of its other loads."""
    raft = {"x": site["points"][0]["x"] + 2, "y": 1, "width": 6, "length": 9}
    return site | {"loads": [site["loads"][0], {"rectangle": raft, "pressure": 50, "start": 60, "rigid": True}]}


def miss(site, refine=1):
    """The product's greatest miss at the site's first point, as a share of the peak.

    If it seems to be over 0.5 %, the reference solver tries again with four times the slices and steps.
    """
    point, table = site["points"][0], analyse(Site.from_dict(site), map=False).points
    product = table[table.point == point["id"]].settlement_mm.to_numpy()
    for level in (refine, 4 * refine):
        reference = settlement(site, point["x"], point["y"], level)
        share = np.abs(product - reference).max() / max(np.abs(reference).max(), SMALL_PEAK)
        if share < 0.005:
            break
    return share
