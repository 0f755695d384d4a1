"""From a folder of cone tests to a first map."""

from pathlib import Path

import numpy as np

from .runs import Bench, measure
from .tables import memory, seconds, table

_CONES, _ROWS = 200, 2000
# Mean thickness (m), qc and fs (MPa) of fill, clay, peat, two clays, sand, stiff clay and dense sand.
_BEDS = np.array(
    [
        (1.5, 4, 0.03),
        (1.5, 0.5, 0.012),
        (1.5, 0.35, 0.026),
        (4, 0.35, 0.008),
        (3, 1.0, 0.02),
        (5, 12, 0.09),
        (2, 1.8, 0.05),
        (40, 25, 0.15),
    ]
)


def cones(bench: Bench) -> str:
    """Two hundred cones of 2,000 rows, from their files to a first map."""
    data, job = bench.folder / "cones", bench.folder / "cones-job"
    _write_cones(data)
    bench.default()  # The solver is compiled by then.
    costs = measure("init", data, "--out", job), measure("run", job / "site.toml")
    rows = [
        [f"`consol {name}`", seconds(cost.wall), seconds(cost.cpu), memory(cost.peak)]
        for name, cost in zip(("init", "run"), costs, strict=True)
    ]
    return table(["", "Wall", "CPU", "Peak memory"], rows)


def _write_cones(folder: Path) -> None:
    """GEF files over 600 by 400 m. Each bed's thickness and strength vary from cone to cone, and each reading too."""
    folder.mkdir()
    random, depth = np.random.default_rng(0), 0.015 * np.arange(1, _ROWS + 1)
    for number in range(_CONES):
        bed = np.searchsorted(np.cumsum(_BEDS[:, 0] * random.lognormal(0, 0.3, len(_BEDS)))[:-1], depth)
        readings = (_BEDS[:, 1:] * random.lognormal(0, 0.2, (len(_BEDS), 1)))[bed] * random.lognormal(
            0, 0.1, (_ROWS, 2)
        )
        x, y = random.uniform((122_000, 488_000), (122_600, 488_400))
        header = ["GEFID= 1, 1, 0", f"TESTID= C{number}", f"XYID= 31000, {x:.1f}, {y:.1f}", "ZID= 31000, 0.5"]
        header += [f"COLUMNINFO= {at}, {unit}, -, {at}" for at, unit in enumerate(("m", "MPa", "MPa"), 1)]
        rows = np.column_stack([depth, readings])
        np.savetxt(folder / f"{number}.gef", rows, "%.4f", header="\n".join([*header, "EOH="]), comments="#")
