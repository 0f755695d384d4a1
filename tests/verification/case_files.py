"""Site files with expected settlements, and a measured embankment."""

import csv
from pathlib import Path

import numpy as np

from consol_core import load_site
from consol_core.analysis.model import Model
from consol_core.works import Horizon

CASES = sorted(path for path in (Path(__file__).parent / "cases").iterdir() if path.is_dir())


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def misses(case):
    """For each expected value: the miss, its tolerance and the peak of its point, mm."""
    site, rows = load_site(case / "site.toml"), rows_of(case / "expected.csv")
    places = {place.id: place for place in (*site.boreholes, *site.points)}
    model = Model(site)
    totals = {name: model.solve([p.x], [p.y], horizon=Horizon.of(p)).total[0] for name, p in places.items()}
    found = []
    for row in rows:
        got = totals[row["point"]][np.argmin(np.abs(np.array(site.times) - float(row["time_days"])))]
        peak = max(abs(float(other["settlement_mm"])) for other in rows if other["point"] == row["point"])
        found.append((abs(got - float(row["settlement_mm"])), float(row["tolerance_mm"]), peak or np.inf))
    return np.array(found).T


def embankment(cases, name):
    """The days of the plate's readings, what was measured, and what a site file among ``cases`` predicts, mm."""
    folder = cases / "improvement" / "peat-embankment"
    days, measured = np.array([(r["time_days"], r["settlement_mm"]) for r in rows_of(folder / "readings.csv")], float).T
    return days, measured, Model(load_site(cases / name / "site.toml")).solve([0], [0], days).total[0]
