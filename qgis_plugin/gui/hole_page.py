"""One hole's strata as they were described, with the means to correct them."""

from __future__ import annotations

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from ..about import Problem
from ..job import corrections
from ..job.ground import HoleLayer, LoggedGround, LoggedHole
from ..job.job import Job
from ..plots.ground import NOT_LOGGED
from .ground_dialogs import StratumDialog, swatch
from .widgets import as_html, button, label, row

_WIDEST_ID, _ARROW = 150, 36  # Pixels


class HolePage(QWidget):
    chosen = pyqtSignal()  # Another hole or stratum.
    edited = pyqtSignal(str)  # The job's keys, and what was done to them.
    failed = pyqtSignal(object)  # Problem

    def __init__(self) -> None:
        super().__init__()
        self._job = Job()
        self._ground: LoggedGround | None = None
        self.holes = QComboBox(maxVisibleItems=20, minimumContentsLength=8)
        self.holes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.holes.activated.connect(self.choose)
        self.left_out = QCheckBox("Leave out", toolTip="Do not use this hole in the ground model")
        self.left_out.clicked.connect(self._leave_out)
        self.strata = QTreeWidget(rootIsDecorated=False, uniformRowHeights=True, columnCount=2, headerHidden=True)
        self.strata.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.strata.currentItemChanged.connect(self._show_stratum)
        self.strata.itemDoubleClicked.connect(self._correct)
        self.words = label(quiet=True)
        self.correct = button("Change soil…", self._correct, "mActionToggleEditing", "Correct the selected stratum")
        self.restore = button("As logged", self._restore, tip="Take back the correction of the selected stratum")
        for widget in (self.strata, self.words):
            font = widget.font()
            font.setPointSizeF(0.85 * font.pointSizeF())
            widget.setFont(font)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top := row(self.holes, self.left_out))
        top.setStretchFactor(self.holes, 1)
        layout.addWidget(self.strata, 1)
        layout.addWidget(self.words)
        layout.addLayout(row(self.correct, self.restore, None))

    @property
    def hole(self) -> LoggedHole | None:
        return self._ground.holes[self.holes.currentIndex()] if self._ground else None

    @property
    def stratum(self) -> HoleLayer | None:
        number = self.strata.currentIndex().row()
        return self.hole.strata[number] if self.hole and number >= 0 else None

    def show_ground(self, job: Job, ground: LoggedGround | None) -> None:
        """The same hole and depth stay chosen, if they are still there."""
        hole, stratum = self.hole, self.stratum
        self._job, self._ground = job, ground
        widths = [self.fontMetrics().horizontalAdvance(each.id) for each in ground.holes] if ground else []
        self.holes.setMinimumWidth(min(max([60, *widths]), _WIDEST_ID) + _ARROW)  # Cones' ids all begin alike.
        self.holes.clear()
        self.setEnabled(ground is not None)
        names = [each.id for each in ground.holes] if ground else []
        self.holes.addItems([each.id + " (left out)" * each.left_out for each in ground.holes] if ground else [])
        if ground and hole and hole.id in names:
            number = names.index(hole.id)
            self.choose(number, ground.holes[number].stratum_at((stratum.top + stratum.base) / 2) if stratum else None)
        else:
            self.choose(0)

    def choose(self, hole: int, stratum: int | None = None) -> None:
        self.holes.setCurrentIndex(hole)
        self.strata.blockSignals(True)
        self.strata.clear()
        if self._ground and self.hole:
            self.left_out.setChecked(self.hole.left_out)
            for each in self.hole.strata:
                self.strata.addTopLevelItem(_item(each, self._ground))
        if stratum is not None:
            self.strata.setCurrentItem(self.strata.topLevelItem(stratum))
        self.strata.blockSignals(False)
        self._show_stratum()

    def _show_stratum(self) -> None:
        stratum = self.stratum
        self.words.setText(_words(stratum) if stratum else "")
        self.words.setVisible(bool(self.words.text()))
        self.correct.setEnabled(stratum is not None)
        # One that was corrected to a soil that is skipped is only a gap.
        made = self.hole and stratum and corrections.corrections_to(self._job, self.hole.id, stratum.top, stratum.base)
        self.restore.setVisible(bool(made or (stratum and stratum.corrected)))
        self.chosen.emit()

    def _correct(self) -> None:
        if not (self._ground and (hole := self.hole) and self.stratum):
            return
        dialog = StratumDialog(self._ground, hole, self.stratum, self)
        if dialog.exec():
            depths, reason = (dialog.top.value(), dialog.base.value()), dialog.reason.text().strip()
            corrections.correct_stratum(self._job, hole.id, *depths, dialog.soil.currentText(), reason)
            self.edited.emit(f"the correction of {hole.id}")
        dialog.deleteLater()

    def _restore(self) -> None:
        if self.hole and self.stratum:
            try:
                corrections.restore_stratum(self._job, self.hole.id, self.stratum.top, self.stratum.base)
                self.edited.emit(f"restoring the log of {self.hole.id}")
            except Problem as problem:
                self.failed.emit(problem)

    def _leave_out(self, wanted: bool) -> None:
        if not (self._ground and self.hole):
            return
        try:
            if wanted and sum(not hole.left_out for hole in self._ground.holes) == 1:
                raise Problem("The ground model needs at least one hole.")
            (corrections.leave_out if wanted else corrections.put_back)(self._job, self.hole.id)
            self.edited.emit(f"{'leaving out' if wanted else 'putting back'} {self.hole.id}")
        except Problem as problem:
            self.left_out.setChecked(not wanted)
            self.failed.emit(problem)


def _item(stratum: HoleLayer, ground: LoggedGround) -> QTreeWidgetItem:
    depths = f"{stratum.top:.2f}–{stratum.base:.2f} {ground.length_unit}"
    item = QTreeWidgetItem([depths, stratum.soil or NOT_LOGGED])
    item.setIcon(1, swatch(ground.colours.get(stratum.soil, "white")))
    font = item.font(1)
    font.setBold(stratum.corrected)
    item.setFont(1, font)
    for column in range(2) if _words(stratum) else ():
        item.setToolTip(column, as_html(_words(stratum)))
    return item


def _words(stratum: HoleLayer) -> str:
    return "\n".join(filter(None, (stratum.description, stratum.origin[:1].upper() + stratum.origin[1:])))
