"""How soon the draft map follows an edit, in the desktop QGIS."""

import json
import shutil
import statistics
import sys
from pathlib import Path

from consol_core.plugin.bundle import write_zip
from tests.plugin import desktop

from .runs import Bench, RunError
from .tables import seconds, table

_EDITS = Path(__file__).with_name("draft_in_qgis.py")


def draft(bench: Bench) -> str:
    """From an edit of the sample to the end of drawing its map, in QGIS."""
    if not (shutil.which("qgis") and shutil.which("xvfb-run")):
        raise RunError("It needs QGIS and xvfb-run.")
    (folder := bench.folder / "draft").mkdir()
    desktop.make_profile(folder, write_zip(folder))
    faults, log = desktop.run_checks(folder, _EDITS, 600, TEST_ENGINE=sys.executable)
    if not faults or any(faults.values()):
        raise RunError(log[-2000:])
    found = json.loads((folder / "draft.json").read_text(encoding="utf-8"))
    rows = []
    for name, costs in found["costs"].items():
        walls, cpus = zip(*costs, strict=True)
        rows.append([name, *map(seconds, (statistics.median(walls), max(walls), statistics.median(cpus)))])
    peaks = f"The last draft's peak is {found['draft_mm']:.1f} mm, and the run's is {found['run_mm']:.1f} mm."
    return f"{table(['', 'Median', 'Longest', 'CPU, QGIS and engines'], rows)}\n\n{peaks}"
