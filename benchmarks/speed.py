"""Whole runs: the benchmark against iConsol's column, and small jobs against the user's patience."""

from collections.abc import Iterable

from . import sites
from .iconsol import column_seconds
from .runs import Bench, Cost, measure, run
from .tables import memory, seconds, table

_REPEATS = 15


def site(bench: Bench) -> str:
    """The benchmark site, as it stands and with every cell solved."""
    default, column = bench.default(), column_seconds(False)
    rows = []
    for name, done in ("As it stands", default), ("Every cell solved", bench.every_cell()):
        solved = done.summary["map"]["solved"]
        rows.append([name, f"{solved:,}", *_spent(done.cost), f"{column * solved / done.cost.cpu:,.0f}"])
    costs = table(["", "Solved", "Wall", "CPU", "Peak memory", "Ratio"], rows)
    phases = ", ".join(f"{name} {seconds(span)}" for name, span in default.phases.items() if name != "total")
    return f"{costs}\n\niConsol's column took {1e3 * column:.0f} ms. The first row's wall time includes {phases}."


def variants(bench: Bench) -> str:
    """The benchmark without drains, with isotache creep, founded in fill, and with every key for soft soil."""
    default = bench.default()
    runs = {
        "Without drains": bench.run("no drains", sites.without_drains(bench.site)),
        "Isotache creep": bench.isotache(),
        "Founded in fill": bench.run("founded", sites.founded_in_fill(bench.site)),
        "Founded in fill, on a slope": bench.run("slope", sites.on_a_slope(sites.founded_in_fill(bench.site))),
        "Soft soil and wells": bench.run("soft soil", sites.with_soft_soil(bench.site)),
    }
    rows = ([name, *_spent(done.cost), f"{done.cost.cpu / default.cost.cpu:.2f}"] for name, done in runs.items())
    return table(["", "Wall", "CPU", "Peak memory", "CPU ratio"], rows)


def start(bench: Bench) -> str:
    """The help text, and the sample site with and without its code compiled."""
    folder = bench.folder / "sample"
    measure("demo", folder)
    sample, empty_cache = folder / "site.toml", {"NUMBA_CACHE_DIR": str(folder / "cache")}
    samples = [run(sample, bench.folder / f"sample {count}").cost for count in range(_REPEATS)]
    costs = {
        "`consol --help`": _median(measure("--help") for _ in range(_REPEATS)),
        "The sample site": _median(samples),
        "Its first run after installing": run(sample, bench.folder / "first", environment=empty_cache).cost,
    }
    spent = table(["", "Wall", "CPU", "Peak memory"], ([name, *_spent(cost)] for name, cost in costs.items()))
    least, most = (seconds(pick(cost.wall for cost in samples)) for pick in (min, max))
    return (
        f"{spent}\n\nThe sample's is the median of {_REPEATS} runs, which took {least} to {most}. "
        f"iConsol's column, a measure of the machine, took {1e3 * column_seconds(False):.0f} ms."
    )


def _spent(cost: Cost) -> list[str]:
    return [seconds(cost.wall), seconds(cost.cpu), memory(cost.peak)]


def _median(costs: Iterable[Cost]) -> Cost:
    ordered = sorted(costs, key=lambda cost: cost.wall)
    return ordered[len(ordered) // 2]
