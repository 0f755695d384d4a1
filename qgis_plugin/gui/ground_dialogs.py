"""Asking for a stratum's right soil, and for the order of the units."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QIcon, QPixmap
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..job.ground import HoleLayer, LoggedGround, LoggedHole
from .widgets import button, label, ok_or_cancel, row

_DECIMALS = 3
_SOIL = Qt.ItemDataRole.UserRole


def swatch(colour: str) -> QIcon:
    picture = QPixmap(12, 12)
    picture.fill(QColor(colour))
    icon = QIcon(picture)
    icon.addPixmap(picture, QIcon.Mode.Selected)  # Or it would be tinted, like another soil.
    return icon


class StratumDialog(QDialog):
    def __init__(self, ground: LoggedGround, hole: LoggedHole, stratum: HoleLayer, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=f"Correct the log of {hole.id}", minimumWidth=440)
        self.soil = _soil_box(ground)
        self.soil.setCurrentIndex(max(self.soil.findText(stratum.soil), 0))
        self.top, self.base = (
            QDoubleSpinBox(decimals=_DECIMALS, singleStep=0.1, maximum=hole.strata[-1].base, value=depth)
            for depth in (stratum.top, stratum.base)
        )
        self.reason = QLineEdit(placeholderText="Optional. It goes in the report")
        self._buttons = ok_or_cancel(self)
        form = QFormLayout(self)
        if stratum.description:
            form.addRow(label(stratum.description))
        form.addRow("Soil", self.soil)
        for title, box in (("From depth", self.top), ("To depth", self.base)):
            form.addRow(f"{title} ({ground.length_unit})", box)
            box.valueChanged.connect(self._enable)
        form.addRow("Reason", self.reason)
        note = "It takes this soil's values, in place of any from its own tests. The files of logs are not changed."
        form.addRow(label(note, quiet=True))
        form.addRow(self._buttons)

    def _enable(self) -> None:
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self.base.value() > self.top.value())


class OrderDialog(QDialog):
    """``order`` is then the soil of each unit from the top down, or empty to leave that to the logs."""

    def __init__(self, ground: LoggedGround, parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Order of the units", minimumWidth=420, minimumHeight=460)
        self._ground = ground
        self.units = QListWidget(dragDropMode=QAbstractItemView.DragDropMode.InternalMove)
        self.units.setDefaultDropAction(Qt.DropAction.MoveAction)
        for number, soil in enumerate(ground.order or ground.units):
            top, base = ground.unit_depths[number] if ground.order in ([], ground.units) else (0, 0)
            self._insert(number, soil, f"   (about {top:.1f} to {base:.1f} {ground.length_unit})" * (base > 0))
        self.soil = _soil_box(ground)
        self.up = button("", lambda: self._move(-1), "mActionArrowUp", "Move it up")
        self.down = button("", lambda: self._move(1), "mActionArrowDown", "Move it down")
        self.add = button("", self._add, "symbologyAdd", "Add a unit of this soil below the selected one")
        self.remove = button("", lambda: self.units.takeItem(self.units.currentRow()), "symbologyRemove", "Remove it")
        buttons = ok_or_cancel(self)
        self.automatic = buttons.addButton("Automatic", QDialogButtonBox.ButtonRole.AcceptRole)
        self.automatic.setToolTip("Find the order from the logs")
        self.automatic.clicked.connect(self.units.clear)
        how = "From the top down. A soil is listed once for each time that it comes. Drag a unit to move it."
        tools = row(self.up, self.down, self.remove, self.soil, self.add)
        tools.setStretchFactor(self.soil, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(label(how))
        layout.addWidget(self.units)
        layout.addLayout(tools)
        layout.addWidget(buttons)

    @property
    def order(self) -> list[str]:
        return [self.units.item(number).data(_SOIL) for number in range(self.units.count())]

    def _insert(self, number: int, soil: str, depths: str = "") -> None:
        item = QListWidgetItem(swatch(self._ground.colours.get(soil, "white")), soil + depths)
        item.setData(_SOIL, soil)
        self.units.insertItem(number, item)

    def _add(self) -> None:
        number = self.units.currentRow() + 1 or self.units.count()
        self._insert(number, self.soil.currentText())
        self.units.setCurrentRow(number)

    def _move(self, step: int) -> None:
        number = self.units.currentRow()
        if number >= 0 and 0 <= number + step < self.units.count():
            self.units.insertItem(number + step, self.units.takeItem(number))
            self.units.setCurrentRow(number + step)


def _soil_box(ground: LoggedGround) -> QComboBox:
    box = QComboBox(maxVisibleItems=20)
    for soil in ground.soils:
        box.addItem(swatch(ground.colours[soil]), soil)
    return box
