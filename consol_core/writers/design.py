"""The files of a design."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..messages import InputError, error
from ..version import __version__
from .csv_file import write_csv
from .folder import check_folder, drafting

if TYPE_CHECKING:
    from ..api.sizing import Design

INDEX, TABLE, CHART, SITE = "design.json", "design.csv", "design.png", "site.toml"


def check_design_folder(folder: Path, source: Path | None) -> None:
    """Raise ``InputError`` unless a design of the site file ``source`` may be written there."""
    if source is not None and source.parent.resolve() == folder.resolve():
        text = "A design cannot go in the folder of its own site file."
        raise InputError(error(text, str(folder), "Choose another --out."))
    check_folder(folder, INDEX, (TABLE, CHART, SITE))


def write_design(design: "Design", folder: Path) -> Path:
    findings, file = design._findings, design._file
    check_design_folder(folder, file.path if file else None)
    with drafting(folder, INDEX) as draft:
        write_csv(draft.path / TABLE, findings.table())
        design.plot().save(draft.path / CHART)
        if design.met and file:
            lines = [f"Written by consol design from {file.path.name}.", f"{findings.target}.", *findings.verdict]
            lines += map(str, design._cautions)
            text = file.changed(design._changes(), folder, "\n".join(lines))
            (draft.path / SITE).write_text(text, encoding="utf-8", newline="")
        design.messages[:0] = draft.messages
        return draft.publish(_summary(design))


def _summary(design: "Design") -> dict[str, Any]:
    findings = design._findings
    lever = findings.lever
    table, row = findings.table(), findings.search.position
    numbers = {name: float(table[name][row]) for name in ("residual_mm", "heave_mm", "x", "y")}
    return {
        "format": 1,
        "version": __version__,
        "name": lever.site.name,
        "inputs": lever.site.sources,
        "target": findings.target,
        "limit_mm": findings.limits.settlement,
        "heave_limit_mm": findings.limits.heave,
        "items": [item.name for item in lever.items],
        "varied": lever.column,
        "met": design.met,
        "value": design.value,
        **{name: round(value, 8) if math.isfinite(value) else None for name, value in numbers.items()},
        "verdict": design.verdict,
        "warnings": [str(message) for message in design.messages if message.kind == "warning"],
        "notes": [str(message) for message in design.messages if message.kind == "note"],
    }
