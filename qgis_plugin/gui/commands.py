"""The dock's commands, with the questions that each must ask first."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsSettings
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ..about import Problem
from ..engine.client import Engine, Watcher
from ..engine.locate import MissingEngine, find_engine
from ..job import drawing, gathering
from ..job.describing import a_few
from ..job.job import Job, unused_path
from ..job.keys import InputList
from ..printing.sheet import make_drawing
from ..results.plates import READINGS_FILES
from .edits import Edits
from .engine_dialog import EngineDialog
from .init_dialog import InitDialog
from .session import Session
from .widgets import ask

_LAST_FOLDER = "consol/folder"
_SITE_FILES = "Site files (*.toml)"
_GROUND_DATA = "AGS, cone and borehole files (*.ags *.AGS *.gef *.GEF *.xml *.csv *.txt *.xlsx);;All files (*)"


class Commands:
    def __init__(self, session: Session, edits: Edits, iface: QgisInterface, window: QWidget) -> None:
        self._session, self._edits, self._iface, self._window = session, edits, iface, window
        self._left_outside: set[Path] = set()  # By the site file's author, or by the user when asked.
        session.opened.connect(self._leave_files_outside)

    def new(self) -> None:
        if self._may_close():
            drawing.remove_outlines(self._session.project)
            self._session.adopt(Job())

    def open(self) -> None:
        if self._engine() and self._may_close() and (path := self._ask_file("Open a site file", _SITE_FILES)):
            self._session.open(path)

    def open_sample(self) -> None:
        if not ((engine := self._engine()) and self._may_close()):
            return
        if folder := QFileDialog.getExistingDirectory(self._window, "Where shall the sample go?", _last_folder()):
            self._session.open(engine.copy_sample(unused_path(Path(folder) / "Consol sample")))

    def start_from_data(self) -> None:
        if not ((engine := self._engine()) and self._may_close()):
            return
        title = "Choose AGS files, cone tests or tables of boreholes"
        if names := QFileDialog.getOpenFileNames(self._window, title, _last_folder(), _GROUND_DATA)[0]:
            QgsSettings().setValue(_LAST_FOLDER, str(Path(names[0]).parent))
            self._read_data(engine, [Path(name) for name in names])

    def open_results(self) -> None:
        if path := self._ask_file("Open the results of a run", "Consol results (summary.json)"):
            self._session.show_results(path)

    def make_drawing(self) -> None:
        self._session.freshness.review()
        designer = self._iface.openLayoutDesigner(make_drawing(self._session.viewer, self._session.job))
        window = designer.window()  # The first time, QGIS makes it too small to read.
        window.resize(window.size().expandedTo(0.8 * self._iface.mainWindow().size()))
        QTimer.singleShot(0, designer.view().zoomFull)

    def save(self) -> bool:
        job = self._session.job
        if job is None or job.path is None:
            return self.save_as()
        question = f"{job.path.name} has been changed by another program. Save over those changes?"
        if job.changed_on_disk and not ask(self._window, question, "Save"):
            return False
        return self._save(job, job.path)

    def save_as(self) -> bool:
        job = self._session.job
        if job is None:
            return False
        start = job.path or unused_path(Path(_last_folder()) / "site.toml")
        dialog = QFileDialog(self._window, "Save the job", str(start), _SITE_FILES)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("toml")
        return bool(dialog.exec()) and self._save(job, Path(dialog.selectedFiles()[0]))

    def check(self) -> None:
        if self._engine() and self._is_up_to_date():
            self._session.check()

    def run(self) -> None:
        if self._engine() and self._is_up_to_date() and self._folder():
            self._session.run()

    def fit(self) -> None:
        if not (self._engine() and self._is_up_to_date() and self._folder()):
            return
        title = "Choose the plates' readings: point, date or time_days, and settlement_mm or level"
        if readings := self._ask_file(title, READINGS_FILES, self._folder()):
            self._session.run(readings)

    def draw(self, kind: InputList) -> bool:
        job, project = self._session.job, self._session.project
        if job is None or not (folder := self._folder()):
            return False
        job.adopt_crs(project.crs())
        layer = drawing.layer_to_draw_in(kind, job, folder, project)
        self._iface.setActiveLayer(layer)
        layer.startEditing()
        self._iface.actionAddFeature().trigger()
        return True

    def offer_copies(self) -> None:
        """Of files that the job has begun to use outside its folder."""
        job, project = self._session.job, self._session.project
        if job is None or not (files := [f for f in self._files_outside() if f not in self._left_outside]):
            return
        self._left_outside.update(files)
        question = (
            f"The job uses {a_few(file.name for file in files)} from outside its folder, so it would break if that "
            f"folder were moved or sent on.\n\nCopy into its “{gathering.FOLDER}” folder? The job and its layers will "
            "then use the copies, and not follow later changes to the originals."
        )
        if ask(self._window, question, "Copy in", "Leave outside", cancel=False) == "Copy in":
            with self._edits.editing("the use of the copies"):
                gathering.copy_in(files, job, project)

    def set_up_engine(self) -> bool:
        return bool(EngineDialog(self._window).exec())

    def _read_data(self, engine: Engine, data: list[Path], strata: Path | None = None) -> None:
        def read(watcher: Watcher) -> dict[str, Any] | None:
            try:
                return engine.init(data, None, "", watcher, strata)
            except Problem as problem:
                if strata is None and "--layers" in str(problem):  # The engine's advice for holes without strata.
                    return None
                raise

        def go_on(found: dict[str, Any] | None) -> None:
            if found:
                self._init(engine, data, strata, found)
            elif table := self._ask_file(f"{data[0].name} has no strata: choose the table that has", _GROUND_DATA):
                self._read_data(engine, data, table)

        self._session.worker.start("Reading the data", read, self._session.then(go_on))

    def _init(self, engine: Engine, data: list[Path], strata: Path | None, found: dict[str, Any]) -> None:
        def open_site(made: dict[str, Any]) -> None:
            told = [(kind, text) for kind in ("warning", "note") for text in made[f"{kind}s"]]
            self._session.open(Path(made["site"]), told)

        dialog = InitDialog(data[0], found, self._window)
        if dialog.exec():
            out, crs = Path(dialog.folder.filePath()), dialog.crs or ""
            self._session.worker.start(
                "Writing the job", lambda w: engine.init(data, out, crs, w, strata), self._session.then(open_site)
            )

    def _engine(self) -> Engine | None:
        """The engine, offering to set one up if there is none."""
        try:
            return find_engine()
        except MissingEngine:
            return find_engine() if self.set_up_engine() else None

    def _save(self, job: Job, path: Path) -> bool:
        if engine := self._engine():
            if job.move_to(path.absolute().parent, engine):
                self._left_outside.clear()
                self._edits.start_afresh()  # The steps to undo name their files from the old folder.
            with self._edits.editing("the names of the files"):
                gathering.name_from_folder(job)
            self.offer_copies()
            job.save(path, engine, self._session.project)
            QgsSettings().setValue(_LAST_FOLDER, str(path.parent))
        return engine is not None

    def _files_outside(self) -> list[Path]:
        return gathering.files_outside(self._session.job, self._session.project) if self._session.job else []

    def _leave_files_outside(self) -> None:
        self._left_outside = set(self._files_outside())

    def _folder(self) -> Path | None:
        """The job's folder. A new job must be saved to have one."""
        job = self._session.job
        if job and job.path is None:
            self.save_as()
        return job.path.parent if job and job.path else None

    def _may_close(self) -> bool:
        job = self._session.job
        if job is None or not job.modified:
            return True
        answer = ask(self._window, f"Save the changes to “{job.name}” first?", "Save", "Discard")
        return self.save() if answer == "Save" else answer is not None

    def _is_up_to_date(self) -> bool:
        """Take in edits that were made to the site file outside the dock."""
        job = self._session.job
        if job is None or job.path is None or not job.changed_on_disk:
            return True
        question = f"{job.path.name} has been changed both here and by another program. Which do you want?"
        answer = ask(self._window, question, "The file's", "This panel's") if job.modified else "The file's"
        if answer == "The file's":
            self._session.open(job.path)
        return answer is not None

    def _ask_file(self, title: str, patterns: str, folder: Path | None = None) -> Path | None:
        name = QFileDialog.getOpenFileName(self._window, title, str(folder or _last_folder()), patterns)[0]
        if name:
            QgsSettings().setValue(_LAST_FOLDER, str(Path(name).parent))
        return Path(name) if name else None


def _last_folder() -> str:
    return QgsSettings().value(_LAST_FOLDER, str(Path.home()))
