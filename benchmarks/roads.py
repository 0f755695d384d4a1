"""A road ten times as long, which crosses the grid so that it fills little of its bounding box."""

import numpy as np

from consol_core.site.centreline import Centreline

from . import sites
from .runs import Bench
from .tables import memory, seconds, table

_BETWEEN_HOLES = 50.0  # m


def roads(bench: Bench) -> str:
    """A road of 2 km, and one of 20 km."""
    runs = [bench.run(f"{km} km of road", road(1000.0 * km, 2 * bench.cell)) for km in (2, 20)]
    rows = []
    for km, done in zip((2, 20), runs, strict=True):
        cost, first, grid = done.cost, runs[0].cost, done.summary["map"]
        counts = (round(1000 * km / _BETWEEN_HOLES), done.cells, grid["rows"] * grid["columns"])
        spent = [seconds(cost.wall), seconds(cost.cpu), memory(cost.peak)]
        ratios = (cost.wall / first.wall, cost.cpu / first.cpu)
        rows.append([f"{km} km", *(f"{each:,}" for each in counts), *spent, *(f"{each:.1f}" for each in ratios)])
    return table(
        ["", "Boreholes", "Cells", "In its box", "Wall", "CPU", "Peak memory", "Wall ratio", "CPU ratio"], rows
    )


def road(length: float, cell: float) -> sites.Document:
    """On the benchmark site's soils: a bank 1 to 4 m high, with drains and a surcharge on a quarter of each 2 km."""
    along = np.arange(0, length, 10.0)
    steps = 10 * np.exp(1j * (np.pi / 4 + 0.5 * np.sin(along / 400)))
    vertices = np.r_[0, steps.cumsum()]
    line = np.column_stack([vertices.real, vertices.imag]).round(3)
    site, knots = sites.benchmark(), np.arange(0, length + 1, 100.0)
    stretches = [{"alignment": "road", "from": at, "to": at + 500} for at in np.arange(400, length, 2000).tolist()]
    bank = {"alignment": "road", "crest_width": 14, "side_slope": 2, "unit_weight": 20, "duration": 90}
    surcharge = bank | {"crest_width": 8, "height": 1.5, "start": 90, "duration": 15, "remove": 360}
    drains = {"pattern": "triangle", "spacing": 1.5, "width": 0.1, "thickness": 0.004, "length": 10}
    profile = np.column_stack([knots, 12.5 + 1.2 * np.sin(knots / 270)]).round(3)
    return {
        "name": "Road",
        "times": site["times"],
        "handover": 400,
        "map": {"cell": cell},
        "ground": {"water_depth": 1},
        "soils": site["soils"],
        "alignments": [{"name": "road", "line": line.tolist(), "profile": profile.tolist()}],
        "loads": [bank | {"name": "bank"}, *(surcharge | each for each in stretches)],
        "drains": [drains | each for each in stretches],
        "boreholes": _boreholes(Centreline(line), site["boreholes"]),
    }


def _boreholes(line: Centreline, logs: list[sites.Document]) -> list[sites.Document]:
    """The site's own logs in turn, on alternate sides."""
    stations = np.arange(_BETWEEN_HOLES / 2, line.end, _BETWEEN_HOLES)
    places = np.column_stack(line.place(stations, np.resize([-8, 8], len(stations)))).round(2).tolist()
    levels = (10 + 0.3 * np.sin(stations / 170)).round(2).tolist()
    return [
        {"id": f"BH{i + 1}", "x": x, "y": y, "ground_level": levels[i], "layers": logs[i % len(logs)]["layers"]}
        for i, (x, y) in enumerate(places)
    ]
