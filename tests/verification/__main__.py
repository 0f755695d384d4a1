"""Rewrite the tables of docs/verification.md."""

import re
from pathlib import Path

import numpy as np

from tests.reference.sites import miss, mixed_keys

from .case_files import CASES, embankment, misses
from .closed_forms import CLOSED_FORMS, error_of
from .columns import settle

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "verification.md"
EMBANKMENT = ROOT.parent / "shared" / "cases" / "improvement" / "peat-embankment"
RANDOM_SITES = 400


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


def random():
    errors = np.array([miss(mixed_keys(seed)) for seed in range(RANDOM_SITES)])
    spread = [f"{error:.2%}" for error in np.percentile(errors, [50, 90, 99, 100])]
    header = ["Sites", "Within 1 %", "Median", "90th percentile", "99th", "Worst"]
    return table(header, [[str(RANDOM_SITES), f"{np.mean(errors <= 0.01):.1%}", *spread]])


def measured():
    days, readings, predicted = embankment(EMBANKMENT)
    rms = np.sqrt(np.mean((predicted - readings) ** 2))
    rows = [["Consol", f"{rms:.0f} mm", f"{predicted[-1]:.0f} mm"], ["D-Settlement", "124 mm", ""]]
    header = ["", f"RMS miss over {len(days)} readings", f"Day {days[-1]:.0f}"]
    return table(header, [*rows, ["Measured", "", f"{readings[-1]:.0f} mm"]])


def main():
    text = PAGE.read_text(encoding="utf-8")
    for section in (closed_forms, cases, random, *([measured] if EMBANKMENT.is_dir() else [])):
        marker = f"<!-- {section.__name__} -->"
        before, _, after = text.split(marker)
        figures = section()
        text = f"{before}{marker}\n{figures}\n{marker}{after}"
        print(figures, end="\n\n")
    PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
