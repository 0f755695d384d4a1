"""How time and memory grow with the job."""

import time

from consol_core import Site
from consol_core.ground import GroundModel

from . import sites
from .runs import Bench, Run
from .tables import memory, seconds, table

_FACTOR = 10
_HEADER = ["", "From", "To", "Wall", "Peak memory", "CPU ratio"]


def scaling(bench: Bench) -> str:
    """Ten times the cells, loads, boreholes and output times."""
    site, base, side = bench.site, bench.default(), _FACTOR**0.5
    finer = bench.run("more cells", sites.with_cell(site, bench.cell / side))
    coarser = bench.run("fewer cells, all solved", sites.with_cell(site, bench.cell * side), "--every-cell")
    every = bench.every_cell()
    rows = [
        _row("Cells", base.cells, finer.cells, base, finer),
        _row("Cells, all solved", coarser.cells, every.cells, coarser, every),
    ]
    for key, grow in ("loads", sites.more_loads), ("boreholes", sites.more_boreholes), ("times", sites.more_times):
        grown = grow(site, _FACTOR)
        rows.append(_row(key.capitalize(), len(site[key]), len(grown[key]), base, bench.run(f"more {key}", grown)))
    return table(_HEADER, rows)


def dates(bench: Bench) -> str:
    """Ten times the loads, when each pad has dates of its own."""
    site, rows = sites.with_cell(bench.site, 10 * bench.cell), []
    for name, duration in ("Built over four months", 120.0), ("Put on at once", 0.0):
        few, many = (sites.with_own_dates(each, duration) for each in (site, sites.more_loads(site, _FACTOR)))
        runs = bench.run(name.lower(), few), bench.run(f"more {name.lower()}", many)
        rows.append(_row(name, len(few["loads"]), len(many["loads"]), *runs))
    return table(_HEADER, rows)


def large(bench: Bench) -> str:
    """Four million cells."""
    done = bench.run("large", sites.with_cell(bench.site, bench.cell / 4))
    cost, solved = done.cost, done.summary["map"]["solved"]
    spent = [seconds(cost.wall), seconds(cost.cpu), memory(cost.peak)]
    header = ["Cells", "Solved", "Wall", "CPU", "Peak memory"]
    return table(header, [[f"{done.cells:,}", f"{solved:,}", *spent]])


def logs(bench: Bench) -> str:
    """Two thousand holes of sixty layers, with no map."""
    rows = []
    for name, shuffled in ("The same beds in every hole", False), ("Soils in random order", True):
        document = sites.many_logs(2000, 60, shuffled)
        cost, site = bench.run(name.lower(), document, "--no-map").cost, Site.from_dict(document)
        began = time.process_time()
        GroundModel(site)
        spent = [seconds(time.process_time() - began), seconds(cost.wall), seconds(cost.cpu), memory(cost.peak)]
        rows.append([name, *spent])
    return table(["", "Ground model, CPU", "Whole run", "CPU", "Peak memory"], rows)


def _row(name: str, few: int, many: int, small: Run, big: Run) -> list[str]:
    ratio = big.cost.cpu / small.cost.cpu
    return [name, f"{few:,}", f"{many:,}", seconds(big.cost.wall), memory(big.cost.peak), f"{ratio:.1f}"]
