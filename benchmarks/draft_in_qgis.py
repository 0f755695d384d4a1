"""``draft.py`` has QGIS run this, as it runs the plugin's checks. It writes what it measures to draft.json."""

import json
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.utils import iface
from user import answering, children, choose, finish, pause, wait_until

_REPEATS = 7


def test_edits(dock: Any, tmp_path: Path) -> None:
    dock.drafter.switch.setChecked(True)
    with answering(choose(tmp_path)):
        dock.tools["open_sample"].trigger()
    assert finish(dock) == []
    job, viewer = dock.session.job, dock.session.viewer
    (platform,) = QgsProject.instance().mapLayersByName("platform")
    platform.startEditing()

    def change_value() -> None:
        with dock.edits.editing("the spacing"):
            job.entries("drains")[0]["spacing"] += 0.05

    def move_load() -> None:
        with dock.edits.editing("the move"):
            job.entries("loads")[-1]["circle"]["x"] += 1

    def move_feature() -> None:
        platform.translateFeature(next(platform.getFeatures()).id(), 0, 1e-5 if platform.crs().isGeographic() else 1)

    edits = {"A value changed": change_value, "A load moved": move_load, "A layer's feature moved": move_feature}
    costs = {name: [_cost(dock, edit) for _ in range(_REPEATS)] for name, edit in edits.items()}
    drafted = viewer.draft.greatest[0]
    costs["Run, for comparison"] = [_cost(dock, dock.run.click)]
    found = {"costs": costs, "draft_mm": drafted, "run_mm": viewer.summary.maxima[-1]["settlement_mm"]}
    Path("draft.json").write_text(json.dumps(found), encoding="utf-8")


def _cost(dock: Any, edit: Callable[[], None]) -> tuple[float, float]:
    """Wall and CPU seconds until the canvas ends a drawing that it began after the map had changed."""
    canvas, viewer, loop = iface.mapCanvas(), dock.session.viewer, QEventLoop()
    finish(dock)
    pause(0.3)
    wait_until(lambda: not canvas.isDrawing())
    before, is_new = viewer.draft, [False]
    connections = [
        (canvas.renderStarting, lambda: is_new.append(viewer.draft is not before)),
        (canvas.mapCanvasRefreshed, lambda: is_new[-1] and loop.quit()),
    ]
    for signal, slot in connections:
        signal.connect(slot)
    patience = QTimer(interval=120_000, timeout=lambda: loop.exit(1))
    patience.start()
    began, used = time.perf_counter(), _cpu()
    edit()
    assert loop.exec() == 0, "the map was not redrawn"
    cost = time.perf_counter() - began, _cpu() - used
    patience.stop()
    for signal, slot in connections:
        signal.disconnect(slot)
    return cost


def _cpu() -> float:
    stats = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in children()]
    return sum(os.times()[:4]) + sum(int(each[11]) + int(each[12]) for each in stats) / os.sysconf("SC_CLK_TCK")
