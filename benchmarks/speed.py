"""Whole runs: the benchmark against iConsol's column, and small jobs against the user's patience."""

from collections.abc import Iterable

from . import sites
from .iconsol import column_seconds
from .runs import Bench, Cost, Run, measure, run
from .tables import GIB, memory, seconds, table, target


def site(bench: Bench) -> str:
    """The benchmark site, as it stands."""
    default = bench.default()
    ratio = _ratio(default, creep=False)
    goals = [target("1,000 times iConsol", ratio >= 1000), target("2 GiB", default.cost.peak <= 2 * GIB)]
    return f"{_tables([('Benchmark', default, False)])}\n\nTargets: {'; '.join(goals)}."


def variants(bench: Bench) -> str:
    """The benchmark with every cell solved, without drains, and with isotache creep."""
    undrained = bench.run("no drains", sites.without_drains(bench.site))
    runs = [
        ("Every cell solved", bench.every_cell(), False),
        ("Without drains", undrained, False),
        ("Isotache creep", bench.isotache(), True),
    ]
    met = undrained.cost.wall <= 90 and undrained.cost.peak <= 2 * GIB
    return f"{_tables(runs)}\n\nTarget without drains: {target('90 s and 2 GiB', met)}."


def features(bench: Bench) -> str:
    """The benchmark with its pads founded in the fill, and with every key for soft soil and water."""
    default = bench.default()
    runs = {
        "As it stands": default,
        "Founded in fill": bench.run("founded", sites.founded_in_fill(bench.site)),
        "Soft soil and wells": bench.run("soft soil", sites.with_soft_soil(bench.site)),
    }
    rows = (
        [name, f"{done.summary['map']['solved']:,}", *_spent(done.cost), f"{done.cost.wall / default.cost.wall:.2f}"]
        for name, done in runs.items()
    )
    return table(["", "Solved", "Wall", "CPU", "Peak memory", "Wall, as a ratio"], rows)


def start(bench: Bench) -> str:
    """The help text and the sample site."""
    measure("demo", bench.folder / "sample")
    sample = bench.folder / "sample" / "site.toml"
    warm = _median(run(sample, bench.folder / f"sample {count}").cost for count in range(3))
    return _limited(
        [("`consol --help`", _median(measure("--help") for _ in range(7)), 0.3), ("The sample site", warm, 5)]
    )


def first_run(bench: Bench) -> str:
    """The sample site with nothing compiled yet."""
    folder = bench.folder / "first"
    measure("demo", folder, "--no-run")
    cold = run(folder / "site.toml", folder / "results", environment={"NUMBA_CACHE_DIR": str(folder / "cache")})
    return _limited([("The sample site, first run", cold.cost, 60)])


def _ratio(done: Run, creep: bool) -> float:
    return column_seconds(creep) * done.cells / done.cost.wall


def _tables(runs: list[tuple[str, Run, bool]]) -> str:
    costs = table(
        ["", "Cells", "Solved", "Wall", "CPU", "Peak memory", "Wall per cell", "iConsol's column", "Ratio"],
        (
            [
                name,
                f"{done.cells:,}",
                f"{done.summary['map']['solved']:,}",
                *_spent(done.cost),
                f"{1e6 * done.cost.wall / done.cells:.0f} µs",
                f"{1e3 * column_seconds(creep):.0f} ms",
                f"{_ratio(done, creep):,.0f}",
            ]
            for name, done, creep in runs
        ),
    )
    names = [phase for phase in runs[0][1].phases if phase != "total"]
    rows = []
    for name, done, _ in runs:
        spans = [done.phases[phase] for phase in names]
        rows.append([name, *map(seconds, spans), seconds(done.cost.wall - sum(spans))])
    return f"{costs}\n\n{table(['Wall time by phase', *map(str.capitalize, names), 'Start and exit'], rows)}"


def _spent(cost: Cost) -> list[str]:
    return [seconds(cost.wall), seconds(cost.cpu), memory(cost.peak)]


def _median(costs: Iterable[Cost]) -> Cost:
    ordered = sorted(costs, key=lambda cost: cost.wall)
    return ordered[len(ordered) // 2]


def _limited(rows: list[tuple[str, Cost, float]]) -> str:
    return table(
        ["", "Wall", "CPU", "Peak memory", "Target"],
        ([name, *_spent(cost), target(f"{limit:g} s", cost.wall <= limit)] for name, cost, limit in rows),
    )
