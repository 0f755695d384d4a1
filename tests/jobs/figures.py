"""The figures in bold on each worked job's page, in order. Each check by hand is held against the run."""

import math

import pandas as pd
import pytest


def last(folder, table, column, **where):
    rows = pd.read_csv(folder / f"{table}.csv")
    for key, value in where.items():
        rows = rows[rows[key] == value]
    return float(rows[column].iloc[-1])


def agreeing(by_hand, by_consol, share):
    assert by_consol == pytest.approx(by_hand, rel=share)
    return by_hand, by_consol


def pads(folder):
    results = folder / "results"
    platform = 0.2 * 40 * 6
    first_year = platform * (1 - 8 / math.pi**2 * math.exp(-(math.pi**2) / 4 * 4 / 9))
    alone = 0.2 * 1000 * (1 / 3.5 - 1 / 9.5)
    yield (pad := last(results, "footings", "since_construction_mm", footing="pad B2"))
    yield platform
    yield from agreeing(first_year, last(results, "points", "settlement_mm", point="middle", time_days=365.25), 0.01)
    yield alone
    yield (fill := 160 / 30)
    yield from agreeing(alone + fill + platform - first_year, pad, 0.15)


def basement(folder):
    radius = math.sqrt(30 * 20 / math.pi)
    yield (drawdown := 4 * math.log((radius + 60) / (radius + 10)) / math.log((radius + 60) / radius))
    yield (stress := 9.81 * drawdown)
    found = last(folder / "results", "points", "settlement_mm", point="near wall", time_days=365.25)
    yield from agreeing(0.4 * stress * 4, found, 0.02)


def plates(folder):
    first, second, third = pd.read_csv(folder / "readings.csv", comment="#", index_col=0)["P2 (mm)"][[120, 240, 360]]
    end = third + (third - second) ** 2 / (2 * second - first - third)
    yield from agreeing(end, last(folder / "results", "points", "primary_mm", point="P2"), 0.05)
    yield last(folder / "results", "points", "settlement_mm", point="P2")


def road(folder):
    initial = 2 * (11 - 9.81)
    yield (load := 18 * 2 - 9.81 * 0.6)
    primary = 4000 * (0.03 * math.log10((initial + 10) / initial) + 0.3 * math.log10((initial + load) / (initial + 10)))
    yield from agreeing(primary, last(folder / "results", "points", "primary_mm", point="BH2"), 0.04)
    yield from agreeing(32 * math.log10(15), last(folder / "results", "points", "secondary_mm", point="BH2"), 0.2)


def tank(folder):
    yield from (last(folder / "designed", "treatment", column) for column in ("columns", "stone_m3"))
    top, middle, base = (100 * (1 - (z / math.hypot(z, 12)) ** 3) for z in (0, 4, 8))
    yield (stress := (top + 4 * middle + base) / 6)
    results, untreated = folder / "results", 0.4 * stress * 8
    yield from agreeing(untreated, last(results / "untreated", "points", "settlement_mm", point="centre"), 0.01)
    yield (area := 0.907 * (0.8 / 2) ** 2)
    factor = 1 + area * ((5 - area) / (4 * math.tan(math.radians(25)) ** 2 * (1 - area)) - 1)
    yield from agreeing(factor, last(results, "treatment", "improvement"), 0.03)
    yield from agreeing(untreated / factor, last(results, "points", "settlement_mm", point="centre"), 0.03)


FIGURES = {job.__name__: job for job in (pads, road, basement, tank, plates)}
