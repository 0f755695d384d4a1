"""Setting the engine up, or pointing at one that is already installed."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGroupBox,
    QPlainTextEdit,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from .. import about
from ..about import Problem
from ..engine import install, locate, pythons
from ..engine.proxy import proxy_variables
from .task import Worker
from .widgets import button, label, row


class EngineDialog(QDialog):
    """Accepted once there is a working engine."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Consol's engine", minimumWidth=540)
        self.worker = Worker(self)
        self.status = label(bold=True)
        self._bar = QProgressBar(visible=False)
        self.install = button("Download and install", lambda: self._install(pythons.candidates()), "mActionArrowDown")
        self._other = button("With a Python of my choice…", self._install_with_other)
        self.details = QPlainTextEdit(readOnly=True, visible=False)
        self._choose = button("Choose an engine…", self._browse, "mActionFileOpen")
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._buttons.rejected.connect(self.reject)
        new = (
            "This downloads the engine's Python libraries with pip, through QGIS's proxy if it has one, and ends with "
            "a trial run. It takes a few minutes and about 1 GB of disk. "
            f"QGIS's own packages are not touched. Everything goes into\n{locate.private_folder()}"
        )
        existing = (
            f"Choose the consol program of an installation of version {about.version()}, or the Python that holds it. "
            "Nothing is downloaded."
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.status)
        layout.addWidget(self.details, 1)
        layout.addWidget(_section("Set one up", new, self.install, self._other))
        layout.addWidget(_section("Or use one that is already installed", existing, self._choose))
        layout.addStretch()
        layout.addWidget(self._bar)
        layout.addWidget(self._buttons)
        self.worker.busy_changed.connect(self._show_busy)
        self.worker.progressed.connect(self._show_progress)
        self.worker.failed.connect(self._show_fault)
        self.worker.cancelled.connect(lambda: self.status.setText("Cancelled. Nothing was changed."))
        try:
            self.status.setText(f"The engine is ready: {locate.find_engine().path}")
        except locate.MissingEngine as missing:
            self.status.setText(missing.cause)

    def reject(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
        else:
            super().reject()

    def _install(self, bases: list[Path]) -> None:
        folder, proxy = locate.private_folder(), proxy_variables()
        self.worker.start(
            "Setting up the engine",
            lambda watcher: install.install_engine(folder, install.bundled_wheel(), bases, watcher, proxy),
            self.use,
        )

    def _install_with_other(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose a Python", options=_KEEP_LINKS)[0]:
            self._install([Path(name)])

    def _browse(self) -> None:
        start = QgsSettings().value(locate.SETTING, "")
        if name := QFileDialog.getOpenFileName(self, "Choose consol or its Python", start, options=_KEEP_LINKS)[0]:
            self.use(Path(name))

    def use(self, path: Path) -> None:
        try:
            locate.choose_engine(path)
        except Problem as problem:
            self.status.setText(str(problem))
        else:
            self.accept()

    def _show_fault(self, problem: Problem) -> None:
        first, *rest = str(problem).splitlines()
        self.status.setText(first)
        self.details.setPlainText("\n".join(rest))
        self.details.setVisible(bool(rest))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _show_busy(self, busy: bool) -> None:
        self._bar.setVisible(busy)
        self.details.hide()
        for widget in (self.install, self._other, self._choose):
            widget.setEnabled(not busy)
        self._buttons.button(QDialogButtonBox.StandardButton.Close).setText("Cancel" if busy else "Close")

    def _show_progress(self, phase: str, fraction: float) -> None:
        self.status.setText(f"{phase}…")
        self._bar.setValue(round(100 * fraction))


# An environment's Python is a link to the system's, which lacks the environment's packages.
_KEEP_LINKS = QFileDialog.Option.DontResolveSymlinks


def _section(title: str, text: str, *actions: QWidget) -> QGroupBox:
    box = QGroupBox(title)
    layout = QVBoxLayout(box)
    layout.addWidget(label(text))
    layout.addLayout(row(*actions, None))
    return box
