"""Rewrite the tables of docs/verification.md."""

import re
from pathlib import Path

import numpy as np

from .closed_forms import CLOSED_FORMS, error_of
from .reference import CASES, embankment, misses, random_errors

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "docs" / "verification.md"
EMBANKMENT = ROOT.parent / "shared" / "cases" / "improvement" / "peat-embankment"
RANDOM_SITES = 400


def table(header, rows):
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def closed_forms():
    return table(["Problem", "Greatest error"], [[p.__doc__, f"{error_of(p):.2%}"] for p in CLOSED_FORMS])


def cases():
    rows = []
    for case in CASES:
        miss, tolerance, peak = misses(case)
        title = (case / "site.toml").read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")
        shares = [f"{(miss / peak).max():.2%}", f"{(miss / tolerance).max():.2f}"]
        rows.append([f"`{case.name}`", re.split(r"(?<=\.) ", title)[0], str(len(miss)), *shares])
    return table(["Case", "What it tests", "Values", "Greatest error", "Share of tolerance"], rows)


def random():
    errors = random_errors(range(1000, 1000 + RANDOM_SITES))
    spread = [f"{error:.2%}" for error in np.percentile(errors, [50, 90, 99, 100])]
    header = ["Sites", "Points", "Within 1 %", "Median", "90th percentile", "99th", "Worst"]
    return table(header, [[str(RANDOM_SITES), str(len(errors)), f"{np.mean(errors <= 0.01):.1%}", *spread]])


def measured():
    days, readings, predicted = embankment(EMBANKMENT)
    miss = np.sqrt(np.mean((predicted - readings) ** 2))
    rows = [["Consol", f"{miss:.0f} mm", f"{predicted[-1]:.0f} mm"], ["D-Settlement", "124 mm", ""]]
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
