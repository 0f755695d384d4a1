"""The files of a design."""

import math
from pathlib import Path
from typing import Any

from ..figures.design import design_figure
from ..figures.figure import write_png
from ..messages import InputError, Message, error, warning
from ..site.frame import to_stated
from ..studies.sizing.design import DesignRecord
from ..version import __version__
from .csv_file import write_csv
from .folder import check_folder, staging
from .site_file import Changes, SiteFile

INDEX, TABLE, CHART, SITE = "design.json", "design.csv", "design.png", "site.toml"
_NO_SCENARIOS = warning(
    "The design's site file has no scenarios, as they change items that are now in zones.",
    fix="Add them for the zones.",
)


def check_design_folder(folder: Path, source: Path | None) -> None:
    """Raise ``InputError`` unless a design of the site file ``source`` may be written there."""
    if source is not None and source.parent.resolve() == folder.resolve():
        text = "A design cannot go in the folder of its own site file."
        raise InputError(error(text, str(folder), "Choose another --out."))
    check_folder(folder, INDEX, (TABLE, CHART, SITE))


def write_design(design: DesignRecord, file: SiteFile | None, folder: Path) -> tuple[Path, list[Message]]:
    """Gives the path of design.json, and what there is to tell of the writing."""
    sizing = design.sizing
    check_design_folder(folder, file.path if file else None)
    with staging(folder, INDEX) as staged:
        write_csv(staged.path / TABLE, sizing.table())
        told = write_png(design_figure(sizing), staged.path / CHART)
        if design.met and file:
            lines = [f"Written by consol design from {file.path.name}.", f"{sizing.target}.", *sizing.verdict]
            lines += [*map(str, design.cautions), sizing.CAVEAT]
            changes = _changes(design)
            outdated = file.outdated_scenarios(changes)
            told += [_NO_SCENARIOS] * outdated
            text = file.changed(changes, folder, "\n".join(lines), {"scenarios": None} if outdated else None)
            (staged.path / SITE).write_text(text, encoding="utf-8", newline="")
        told = [*staged.messages, *told]
        return staged.publish(_summary(design, file, [*told, *design.messages])), told


def _changes(design: DesignRecord) -> Changes:
    changes = dict(design.sizing.changes)
    for point in design.points:
        x, y = (round(float(value), 9) for value in to_stated(design.sizing.given, point.x, point.y))
        changes.setdefault("points", {})[point.id] = {"x": x, "y": y} | point.model_dump(
            include={"depth", "level"}, exclude_none=True
        )
    return changes


def _summary(design: DesignRecord, file: SiteFile | None, messages: list[Message]) -> dict[str, Any]:
    sizing = design.sizing
    return {
        "format": 1,
        "version": __version__,
        "name": sizing.given.name,
        "inputs": sizing.given.sources,
        "target": sizing.target,
        "items": [name for items in sizing.changes.values() for name in items],
        "varied": sizing.varied,
        "met": design.met,
        "value": design.value,
        **{name: round(value, 8) if math.isfinite(value) else None for name, value in sizing.numbers().items()},
        "scenario": file.scenario(sizing.changes) if file and design.met else None,
        "verdict": design.verdict,
        "warnings": [str(message) for message in messages if message.kind == "warning"],
        "notes": [str(message) for message in messages if message.kind == "note"],
    }
