"""Rewrite the tables of docs/theory/verification.md: all of them, or those that are named."""

import re
import sys
from pathlib import Path

import numpy as np

from consol_core import load_site
from consol_core.analysis.model import Model
from tests.reference.comparison import miss
from tests.reference.sites import KINDS

from .case_files import CASES, embankment, misses, rows_of
from .closed_forms import CLOSED_FORMS, error_of
from .columns import settle

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "theory" / "verification.md"
SHARED = ROOT.parent / "shared" / "cases"
EMBANKMENTS = {
    "Consol: small strain, constant `cv`": "improvement/peat-embankment",
    "Consol: finite strain, with `ck_strain`": "soft-soil/peat-measured",
}
RANDOM_SITES = {"plain": 60, "soft": 60, "levels": 90, "rigid": 3}


def table(header, rows):
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def closed_forms():
    return table(["Problem", "Greatest error"], [[p.__doc__, f"{error_of(p, settle):.2%}"] for p in CLOSED_FORMS])


def cases():
    rows = []
    for case in CASES:
        off, tolerance, peak = misses(case)
        title = (case / "site.toml").read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")
        shares = [f"{(off / peak).max():.2%}", f"{(off / tolerance).max():.2f}"]
        rows.append([f"`{case.name}`", re.split(r"(?<=\.) ", title)[0], str(len(off)), *shares])
    return table(["Case", "What it tests", "Values", "Greatest error", "Share of tolerance"], rows)


def fox_pu():
    columns = []
    for name in ("fox-pu-nc-weightless", "fox-pu-oc"):
        folder = CASES[0].parent / name
        days, published = np.array(
            [[r["time_days"], r["settlement_mm"]] for r in rows_of(folder / "expected.csv")], float
        ).T
        columns += [published, Model(load_site(folder / "site.toml")).solve([0], [0]).total[0]]
    header = ["Years", "Normally consolidated: theirs, mm", "Consol", "Overconsolidated: theirs, mm", "Consol"]
    return table(
        header, [[f"{day / 365:g}", *(f"{mm:.0f}" for mm in row)] for day, *row in zip(days, *columns, strict=True)]
    )


def random():
    rows = []
    for kind, count in RANDOM_SITES.items():
        errors = np.array([miss(KINDS[kind](seed)) for seed in range(count)])
        spread = [f"{error:.2%}" for error in np.percentile(errors, [50, 90, 100])]
        over = ", ".join(map(str, np.flatnonzero(~(errors <= 0.01)))) or "none"
        rows.append([f"`{kind}`", str(count), *spread, over])
    return table(["Kind", "Sites", "Median", "90th percentile", "Worst", "Seeds over 1 %"], rows)


def measured():
    rows = []
    for title, name in EMBANKMENTS.items():
        days, readings, predicted = embankment(SHARED, name)
        rows.append([title, f"{np.sqrt(np.mean((predicted - readings) ** 2)):.0f} mm", f"{predicted[-1]:.0f} mm"])
    header = ["", f"RMS miss over {len(days)} readings", f"Day {days[-1]:.0f}"]
    return table(header, [*rows, ["D-Settlement", "124 mm", ""], ["Measured", "", f"{readings[-1]:.0f} mm"]])


def main(wanted):
    for section in (closed_forms, cases, fox_pu, random, *([measured] if SHARED.is_dir() else [])):
        if section.__name__ in wanted or not wanted:
            marker, figures = f"<!-- {section.__name__} -->", section()
            before, _, after = PAGE.read_text(encoding="utf-8").split(marker)
            PAGE.write_text(f"{before}{marker}\n{figures}\n{marker}{after}", encoding="utf-8")
            print(figures, end="\n\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
