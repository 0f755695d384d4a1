"""Reference cases, a measured embankment, and random sites against finer meshes."""

import csv
from pathlib import Path

import numpy as np

from consol_core import load_site
from consol_core.analysis.model import Model

from .random_sites import random_site

CASES = sorted(path for path in (Path(__file__).parent / "cases").iterdir() if path.is_dir())
SMALL_PEAK = 20.0  # mm


def _rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def misses(case):
    """For each expected value: the miss, its tolerance and the peak of its point, mm."""
    site, rows = load_site(case / "site.toml"), _rows(case / "expected.csv")
    places = {place.id: place for place in (*site.boreholes, *site.points)}
    total = Model(site).solve([p.x for p in places.values()], [p.y for p in places.values()]).total
    found = []
    for row in rows:
        curve = total[list(places).index(row["point"])]
        got = curve[np.argmin(np.abs(np.array(site.times) - float(row["time_days"])))]
        peak = max(abs(float(other["settlement_mm"])) for other in rows if other["point"] == row["point"])
        found.append((abs(got - float(row["settlement_mm"])), float(row["tolerance_mm"]), peak))
    return np.array(found).T


def embankment(folder):
    """The days of the readings, what was measured, and what is predicted, mm."""
    days, measured = np.array([(r["time_days"], r["settlement_mm"]) for r in _rows(folder / "readings.csv")], float).T
    return days, measured, Model(load_site(folder / "site.toml")).solve([0], [0], days).total[0]


def random_errors(seeds):
    """Each point's greatest difference from a solve four times finer, as a share of its peak or of 20 mm."""
    errors = []
    for seed in seeds:
        site = random_site(seed)
        x, y = np.array([(point.x, point.y) for point in site.points]).T
        usual, fine = (Model(site, refine).solve(x, y).total for refine in (1, 4))
        errors.extend(np.abs(usual - fine).max(axis=1) / np.maximum(np.abs(fine).max(axis=1), SMALL_PEAK))
    return np.array(errors)
