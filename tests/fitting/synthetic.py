"""Invented sites whose true ground is known, and how often the bands after a fit hold the truth.

The truth at each place is an ordinary run of a site with that place's own soil values written in, so none of the
fit's machinery makes it. ``python -m tests.fitting.synthetic 100`` prints the figures for docs/theory/verification.md.
"""

import sys
from copy import deepcopy

import numpy as np
from scipy.special import k1

from consol_core import Site, fit_site
from consol_core.analysis.model import Model
from consol_core.studies.fitting.posterior import posterior_of
from consol_core.studies.uncertainty.ensemble import Ensemble

SPREADS = {("cc", "cr"): 0.3, ("pop",): 0.4, ("cv", "ch"): 0.7, ("c_alpha",): 0.4}
TRUTHS = ("exact", "other works", "other physics")


def stated_site(random, places):
    """One or two soft soils on sand, under a wide fill, with drains half of the time."""
    soils, layers, base = [], [], 0.0
    for name in ("clay", "silt")[: random.integers(1, 3)]:
        cc, cv, base = random.uniform(0.25, 0.6), random.uniform(1, 6), base + random.uniform(2, 5)
        values = {"cc": cc, "cr": cc / 8, "pop": random.uniform(5, 25), "cv": cv, "ch": 2 * cv, "c_alpha": cc / 30}
        soils.append({"name": name, "unit_weight": 16.5, "e0": 1.5, **values})
        layers.append({"soil": name, "base": base})
    drains = {"pattern": "square", "spacing": random.uniform(1.8, 3), "diameter": 0.06, "length": base, "install": 0}
    return {
        "times": [730, 10_000],
        "ground": {"water_depth": 0.5},
        "soils": [*soils, {"name": "sand", "unit_weight": 20, "drainage": "free"}],
        "boreholes": [{"id": "B", "x": 0, "y": 0, "layers": [*layers, {"soil": "sand", "base": 15}]}],
        "loads": [{"pressure": random.uniform(30, 90), "start": 10, "duration": random.uniform(20, 90)}],
        "drains": [drains] * int(random.random() < 0.5),
        "points": [{"id": f"P{n}", "x": x, "y": y} for n, (x, y) in enumerate(places.tolist())],
        "uncertainty": {"samples": 100},
    }


def with_other_physics(random, site):
    """The site with laws that the fitted one lacks: thinning layers, falling permeability, and isotache creep."""
    site = deepcopy(site) | {"analysis": {"strain": "finite", "creep": "isotache"}}
    for soil in site["soils"][:-1]:
        soil |= {"ck": 0.5 * soil["e0"] * random.lognormal(0, 0.3), "cv_r": "continuous"}
    return site


def true_sites(random, stated, places, flawed):
    """A site for each place. Half of each spread is site-wide, and half has Whittle's correlation over 50 m.

    A ``flawed`` truth also differs in ways that no multiplier can follow.
    """
    apart = np.maximum(np.linalg.norm(places[:, None] - places, axis=-1) * 1.658 / 50, 1e-9)
    root = np.linalg.cholesky(0.5 + 0.5 * apart * k1(apart) + 1e-9 * np.eye(len(places)))
    common = deepcopy(stated)
    if flawed:
        common["loads"][0]["pressure"] *= random.lognormal(0, 0.07)
        common["loads"][0]["duration"] *= random.lognormal(0, 0.15)
        for soil in common["soils"][:-1]:
            soil["cr"] *= min(random.lognormal(0, 0.4), 3)
            soil["ch"] *= random.lognormal(0, 0.3)
            soil["cv_r"] = soil["cv"] * random.uniform(1, 4)
    sites = [deepcopy(common) for _ in places]
    for index in range(len(stated["soils"]) - 1):
        for keys, spread in SPREADS.items():
            logs = np.sqrt(np.log1p(spread**2)) * root @ random.standard_normal(len(places))
            for site, log in zip(sites, logs, strict=True):
                soil = site["soils"][index]
                soil.update({key: soil[key] * np.exp(log) for key in (*keys, *["cv_r"] * (flawed and "cv" in keys))})
    for site in sites * flawed:
        for layer in site["boreholes"][0]["layers"][:-1]:
            layer["base"] += np.clip(random.normal(0, 0.3), -0.8, 0.8)
    return sites


def trial(seed, kind):
    """Whether P10 to P90 holds the truth, and P50's relative miss: each (places, times). The last has no plate."""
    random = np.random.default_rng([seed, TRUTHS.index(kind)])
    places = random.uniform(0, 150, (random.integers(2, 7), 2))
    stated = stated_site(random, places)
    days = np.arange(0, random.uniform(120, 400), 14)
    real = stated
    if kind == "other physics":
        if random.random() < 0.5:  # A second lift, which the readings have not seen.
            stated["loads"].append({"pressure": random.uniform(20, 80), "start": days[-1] + 20, "duration": 60})
        real = with_other_physics(random, stated)
    asked, noise = np.r_[days, stated["times"]], random.uniform(1, 5)
    models = (Model(Site.from_dict(each)) for each in true_sites(random, real, places, kind == "other works"))
    truth = np.array([model.solve([0], [0], asked).total[0] for model in models])
    rows = []
    for number, curve in enumerate(truth[:-1, :-2]):
        first = random.integers(2, 5) if random.random() < 0.25 else 0
        read = curve + random.normal(0, noise, len(days))
        read += (random.random(len(days)) < 0.03) * random.choice([-100, -40, 40, 100], len(days))
        there = (random.random(len(days)) > 0.1) & (days > days[first]) | (days == days[first])
        rows += [(f"P{number}", day, mm) for day, mm in zip(days[there], (read - read[first])[there], strict=True)]
    readings = dict(zip(("point", "time_days", "settlement_mm"), zip(*rows, strict=True), strict=True))
    model = Model(fit_site(Site.from_dict(stated), readings, workers=1))
    samples = Ensemble(model, posterior_of(model, workers=1)).solve(*places.T, model.times)
    low, middle, high = np.nanpercentile(samples, [10, 50, 90], axis=0)
    return (low <= truth[:, -2:]) & (truth[:, -2:] <= high), np.abs(middle / truth[:, -2:] - 1)


def coverage(seeds, kind):
    """(held or missed by, at the plates or between them, times): the means over some sites."""
    trials = [np.array(trial(seed, kind)) for seed in seeds]
    return np.mean([np.stack([each[:, :-1].mean(axis=1), each[:, -1]], axis=1) for each in trials], axis=0)


if __name__ == "__main__":
    for kind in sys.argv[2:] or TRUTHS:
        held, missed = 100 * coverage(range(int(sys.argv[1])), kind)
        for where, share, miss in zip(("at plates", "between them"), held.round(), missed.round(1), strict=True):
            print(f"{kind}, {where}: held {share} %, mean miss {miss} %", flush=True)
