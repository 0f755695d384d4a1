"""The tables of an ordinary run."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...checks.horizons import states_horizon
from ...display.timeline import date_of
from ...results.places import PointResults, reported_degree
from ...results.record import RunRecord
from ...site import Site
from ...site.frame import to_stated
from ..products import OutputTable


def ordinary(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    yield "points", _history(run.site, run.at_points)
    yield "profiles", _profiles(run.site, run.at_points)
    yield from run.checks.tables().items()


def _history(site: Site, points: PointResults) -> OutputTable:
    """A row for each place and time."""
    solved, count = points.settlements, len(site.times)
    table = _located(site, points, [count] * len(points.names))
    table["time_days"] = np.tile(np.array(site.times, float), len(points.names))
    table["settlement_mm"] = solved.total.ravel()
    for part in ("immediate", "primary", "secondary"):
        table[f"{part}_mm"] = getattr(solved, part).ravel()
    table["degree"] = reported_degree(solved).ravel()
    if site.analysis.creep == "isotache":
        table["background_mm"] = solved.background.ravel()
    if site.start is not None:
        table["date"] = [date_of(days, site.start).date().isoformat() for days in site.times] * len(points.names)
    if any(map(states_horizon, site.points)):
        table |= {"depth_m": np.repeat(points.depth, count), "level_m": np.repeat(points.level, count)}
    return table


def _profiles(site: Site, points: PointResults) -> OutputTable:
    """A row for each place, time and depth."""
    count = len(site.times)

    def fixed(name: str, dtype: type = float) -> Any:
        return np.concatenate([np.tile(np.array(getattr(each, name), dtype), count) for each in points.profiles])

    def changing(name: str) -> Any:
        return np.concatenate([getattr(each, name).T.ravel() for each in points.profiles])

    return _located(site, points, [count * len(each.depth) for each in points.profiles]) | {
        "time_days": np.concatenate([np.repeat(site.times, len(each.depth)) for each in points.profiles]),
        "depth_m": fixed("depth"),
        "soil": fixed("soil", object),
        "initial_effective_stress_kpa": fixed("initial_stress"),
        "preconsolidation_kpa": fixed("preconsolidation"),
        "stress_increase_kpa": changing("stress_increase"),
        "excess_pore_pressure_kpa": changing("excess_pore_pressure"),
        "settlement_mm": changing("settlement"),
    }


def _located(site: Site, points: PointResults, rows: list[int]) -> dict[str, Any]:
    x, y = to_stated(site, points.x, points.y)
    names = np.array(points.names, object)
    return {"point": np.repeat(names, rows), "x": np.repeat(x, rows), "y": np.repeat(y, rows)}
