"""Design in the panel: the question, and the answer with its chart."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices, QPainter, QPixmap
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QGroupBox, QVBoxLayout, QWidget

from ..about import Problem
from ..engine.locate import find_engine
from ..job import design, fingerprint
from ..job.job import Job
from ..job.options import LIST, LISTS
from ..job.preview import Preview
from .key_form import KeyForm, with_choices
from .session import Session
from .widgets import button, label, ok_or_cancel, row

_HELP = "Find the least treatment, or the smallest pads, that meet a limit."
_CHANGED = "The job has changed since this was found."
_ITEMS = ("drains", "treatment", "loads")
_ZONES = ("structures", "alignments", *_ITEMS)


class DesignDialog(QDialog):
    """``given`` holds the flags' values once it is accepted."""

    def __init__(self, job: Job, preview: Preview, aim: str, given: dict[str, Any], parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Design")
        self.given = given
        self.aim = QComboBox()
        for name, title in design.AIMS.items():
            self.aim.addItem(title, name)
        self.aim.setCurrentIndex(self.aim.findData(aim))
        names = {
            flag: list(dict.fromkeys(name for table in tables for name in preview.names(job, LISTS[table])))
            for flag, tables in (("zone", _ZONES), ("item", _ITEMS), ("along", ("alignments",)))
        }
        usual = " ".join(key.name for key in design.USUAL)
        self.form = KeyForm(with_choices((*design.USUAL, *design.ADVANCED), names), [given], job, usual)
        for key in design.USUAL:
            self.form.values[key.name].suggest(key.absent or "no")
        layout = QVBoxLayout(self)
        layout.addWidget(label("The job must hold the works already, at any trial size. Find the:", quiet=True))
        for widget in (self.aim, self.form):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(ok_or_cancel(self))
        self.resize(460, 0)

    def accept(self) -> None:
        self.given = self.form.applied(self.given)
        super().accept()


class DesignBox(QGroupBox):
    kept = pyqtSignal(str, object)  # The name and the keys of an option.

    def __init__(self, session: Session, command: Callable[..., Callable[..., None]]) -> None:
        super().__init__("Design")
        self._session, self.preview = session, Preview()
        self._aim, self._given = next(iter(design.AIMS)), dict[str, Any]()
        self.found: dict[str, Any] = {}
        self._folder, self._keys = Path(), ""
        self.start = button("Design…", command(self._ask), "mActionCalculateField", _HELP)
        self.keep = button("Add as an option", lambda: self.kept.emit("design", self.found["scenario"]), "symbologyAdd")
        self.as_job = button("Open as a job", command(self._open_as_job), "mActionFileOpen", "Its own site file")
        self._open = button("Files", self._open_folder, "mIconFolderOpen", "The table, the chart and a site file")
        self._target, self.verdict, self._stale = label(quiet=True), label(), label(_CHANGED, kind="warning")
        self._chart, self._warnings = _Picture(), label(kind="warning")
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.start, self.keep, self.as_job, self._open, None))
        for widget in (self._stale, self._target, self.verdict, self._warnings, self._chart):
            layout.addWidget(widget)
        session.opened.connect(self._start_afresh)
        session.freshness.reviewed.connect(self._mark_if_stale)
        self._show({})

    def _start_afresh(self) -> None:
        self._given = {}
        self._show({})

    def _ask(self) -> None:
        session, job = self._session, self._session.job or Job()
        dialog = DesignDialog(job, self.preview, self._aim, self._given, self)
        if dialog.exec():
            self._aim, self._given = aim, given = dialog.aim.currentData(), dialog.given
            engine, take = find_engine(), functools.partial(self._take, self._digest())
            session.work_in_new_folder(
                "Designing for", lambda site, out, w: design.design(engine, site, out / "design", aim, given, w), take
            )
        dialog.deleteLater()

    def _take(self, digest: str, found: dict[str, Any]) -> None:
        self._keys, self._folder = digest, found["folder"]
        self._show(found)

    def _show(self, found: dict[str, Any]) -> None:
        self.found = found
        self._target.setText(found.get("target", _HELP))
        self.verdict.setText(found.get("verdict", ""))
        self._warnings.setText("\n".join(found.get("warnings", [])))
        self._warnings.setVisible(bool(found.get("warnings")))
        self._chart.show_file(self._folder / "design.png" if found else None)
        self.keep.setVisible(bool(found.get("scenario")))
        self.as_job.setVisible(bool(found.get("met") and not found.get("scenario")))  # No option can split an item.
        for widget in (self._open, self.verdict):
            widget.setVisible(bool(found))
        self._mark_if_stale()

    def _mark_if_stale(self) -> None:
        self._stale.setVisible(bool(self.found) and self._keys != self._digest())

    def _digest(self) -> str:
        """Of the job without its options, which a design does not look at."""
        job = self._session.job or Job()
        keys = {key: value for key, value in job.keys.items() if key != LIST}
        with contextlib.suppress(OSError):
            return fingerprint.of_inputs(keys, job.folder, self._session.project)
        return ""

    def _open_as_job(self) -> None:
        if self._session.job and self._session.job.modified:
            raise Problem("Save the job first: the design opens in its place.")
        self._session.open(self._folder / "site.toml")

    def _open_folder(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._folder)))


class _Picture(QWidget):
    """As wide as it is given. A click opens it at full size."""

    def __init__(self) -> None:
        super().__init__(toolTip="Click to open it at full size")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._path, self._picture = "", QPixmap()

    def show_file(self, path: Path | None) -> None:
        self._path = str(path or "")
        self._picture = QPixmap(self._path)
        self.setVisible(not self._picture.isNull())
        self.resizeEvent(None)

    def mouseReleaseEvent(self, event: Any) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(self._path))

    def resizeEvent(self, event: Any) -> None:
        self.setFixedHeight(self.width() * self._picture.height() // max(self._picture.width(), 1))

    def paintEvent(self, event: Any) -> None:
        painter, ratio = QPainter(self), self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        painter.drawPixmap(self.rect(), self._picture.scaledToWidth(round(ratio * self.width()), smooth))
        painter.end()
