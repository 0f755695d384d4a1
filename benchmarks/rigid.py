"""What rigid pads cost beside flexible ones."""

import itertools

import numpy as np

from . import sites
from .runs import Bench
from .tables import memory, seconds, table

_ACROSS, _DOWN, _PITCH = 50, 40, 8.0
_TURNS = 2  # The quicker counts, as a busy machine only ever adds time.


def rigid(bench: Bench) -> str:
    """Two thousand pads of many sizes, flexible and then rigid."""
    rows = []
    for name, cell in ("In the site's 1 m cells", 1), ("In 2 m cells", 2), ("With no map", 0):
        options = () if cell else ("--no-map",)
        costs = [
            bench.run(f"{each} pads, {cell}, {turn}", _pads(bench, each == "rigid", cell or 1), *options).cost
            for turn in range(_TURNS)
            for each in ("flexible", "rigid")
        ]
        flexible, stiff = (min(costs[first::2], key=lambda cost: cost.wall) for first in (0, 1))
        ratios = (f"{ratio:.2f}" for ratio in (stiff.wall / flexible.wall, stiff.cpu / flexible.cpu))
        rows.append([name, seconds(flexible.wall), seconds(stiff.wall), *ratios, memory(stiff.peak)])
    return table(["2,000 pads", "Flexible", "Rigid", "Wall ratio", "CPU ratio", "Peak memory"], rows)


def _pads(bench: Bench, is_rigid: bool, cell: float) -> sites.Document:
    """On a grid in the middle of the benchmark site, under its platform."""
    site, random = sites.with_cell(bench.site, cell * bench.cell), np.random.default_rng(0)
    corner = np.mean(site["map"]["boundary"], axis=0) - _PITCH * np.array([_ACROSS, _DOWN]) / 2
    like = next(load for load in site["loads"] if load["name"].startswith("pad"))
    pads = []
    for index, step in enumerate(itertools.product(range(_ACROSS), range(_DOWN))):
        x, y = (corner + _PITCH * np.array(step)).round(1).tolist()
        width, length = (0.25 * random.integers(6, 13, 2)).tolist()
        shape = {"x": x, "y": y, "width": width, "length": length}
        pads.append(like | {"name": f"pad {index}", "rectangle": shape, "rigid": is_rigid})
    east, north = (corner + _PITCH * np.array([_ACROSS, _DOWN]) + 20).tolist()
    west, south = (corner - 20).tolist()
    boundary = [[west, south], [east, south], [east, north], [west, north]]
    return site | {"map": site["map"] | {"boundary": boundary}, "loads": [site["loads"][0], *pads]}
