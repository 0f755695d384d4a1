"""Before a first site file is written from ground data: where the site is, and where to put the job."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.gui import QgsFileWidget, QgsProjectionSelectionWidget
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QGroupBox, QRadioButton, QVBoxLayout, QWidget

from ..job.job import crs_text, unused_path
from .widgets import label, ok_or_cancel, row


class InitDialog(QDialog):
    """``found`` is the engine's dry run. Where the data state no CRS, none is chosen for the user."""

    def __init__(self, data: Path, found: dict[str, Any], parent: QWidget) -> None:
        super().__init__(parent, windowTitle="Start a job from ground data", minimumWidth=620)
        self._buttons = ok_or_cancel(self)
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.folder.setFilePath(str(unused_path(data.with_name(f"{data.stem} job"))))
        self._other = QgsProjectionSelectionWidget()
        self._other.setOptionVisible(QgsProjectionSelectionWidget.CrsOption.CrsNotSet, True)
        self._other.setNotSetText("Choose a CRS")
        self._other.setCrs(QgsCoordinateReferenceSystem())
        self._other.crsChanged.connect(self._chose_other)
        self._other_button = QRadioButton("Another:")

        where = QGroupBox("Where is the site?")
        options = QVBoxLayout(where)
        self.choices: dict[str, QRadioButton] = {}
        stated = [{"crs": found["crs"], "name": "As the file states", "location": found["location"]}]
        for place in stated if found["crs"] else found["candidates"]:
            self.choices[place["crs"]] = QRadioButton(f"{place['name']} ({place['crs']})".replace("&", "&&"))
            options.addWidget(self.choices[place["crs"]])
            location = label(place["location"] or "", quiet=True)
            location.setIndent(22)
            options.addWidget(location)
        other = row(self._other_button, self._other)
        other.setStretchFactor(self._other, 1)
        options.addLayout(other)
        if not found["crs"]:
            self.choices[""] = QRadioButton("Nowhere in particular: the coordinates are local metres")
            options.addWidget(self.choices[""])

        soils = ", ".join(soil["name"] for soil in found["soils"])
        layout = QVBoxLayout(self)
        layout.addWidget(label(f"{data.name} has {found['boreholes']} holes that can be used.", bold=True))
        layout.addWidget(label(f"Their strata fall into these soils: {soils}."))
        layout.addWidget(where)
        layout.addWidget(label("Folder for the job"))
        layout.addWidget(self.folder)
        layout.addWidget(self._buttons)
        for choice in (*self.choices.values(), self._other_button):
            choice.toggled.connect(self._enable)
        self.folder.fileChanged.connect(self._enable)
        if found["crs"]:
            self.choices[found["crs"]].setChecked(True)
        self._enable()

    @property
    def crs(self) -> str | None:
        """Empty for local metres, and None until the user has chosen."""
        if self._other_button.isChecked():
            return crs_text(self._other.crs())
        return next((crs for crs, choice in self.choices.items() if choice.isChecked()), None)

    def _chose_other(self, crs: QgsCoordinateReferenceSystem) -> None:
        self._other_button.setChecked(True)
        self._enable()

    def _enable(self, *_: object) -> None:
        ready = self.crs is not None and bool(self.folder.filePath())
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(ready)
