"""Rewrite the tables of docs/theory/verification.md: all of them, or those that are named."""

import sys
from functools import partial
from pathlib import Path

import numpy as np

from tests.reference.comparison import miss
from tests.reference.sites import KINDS

from .case_files import CASES, embankment, misses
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
    return {problem.__doc__: error_of(problem, settle) for problem in CLOSED_FORMS}


def cases():
    found = {case.name: misses(case) for case in CASES}
    return {name: (off / peak).max() for name, (off, _, peak) in found.items()}


def random(kind):
    return {f"{kind}, seed {seed}": miss(KINDS[kind](seed)) for seed in range(RANDOM_SITES[kind])}


def independent():
    """A row for each kind of check. The error of each problem is printed."""
    checks = {"Closed forms": closed_forms, "Reference cases": cases}
    checks |= {f"Random sites, `{kind}`": partial(random, kind) for kind in RANDOM_SITES}
    rows = []
    for title, check in checks.items():
        errors = check()
        print(*(f"{error:.2%}  {name}" for name, error in errors.items()), sep="\n", flush=True)
        rows.append([title, str(len(errors)), *(f"{e:.2%}" for e in np.percentile(list(errors.values()), [50, 100]))])
    return table(["Check", "Problems", "Median error", "Worst"], rows)


def measured():
    rows = []
    for title, name in EMBANKMENTS.items():
        days, readings, predicted = embankment(SHARED, name)
        rows.append([title, f"{np.sqrt(np.mean((predicted - readings) ** 2)):.0f} mm", f"{predicted[-1]:.0f} mm"])
    header = ["", f"RMS miss over {len(days)} readings", f"Day {days[-1]:.0f}"]
    return table(header, [*rows, ["D-Settlement", "124 mm", ""], ["Measured", "", f"{readings[-1]:.0f} mm"]])


def main(wanted):
    for section in (independent, *([measured] if SHARED.is_dir() else [])):
        if section.__name__ in wanted or not wanted:
            marker, figures = f"<!-- {section.__name__} -->", section()
            before, _, after = PAGE.read_text(encoding="utf-8").split(marker)
            PAGE.write_text(f"{before}{marker}\n{figures}\n{marker}{after}", encoding="utf-8")
            print(figures, end="\n\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
