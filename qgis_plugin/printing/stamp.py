"""The words across a drawing that no longer stands for the job."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsPrintLayout, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QRectF

from ..job import fingerprint
from .items import CENTRE, add_text

_NAME = "Out of date"
_INPUTS, _LAYER, _MAP = "consol/inputs", "consol/layer", "consol/map"
_CHANGED = "OUT OF DATE: the job has changed since this drawing was made"
_OVERWRITTEN = "DO NOT USE: the results under this drawing have been replaced"


def add_stamp(layout: QgsPrintLayout, box: QRectF, colours: QgsRasterLayer, inputs: str) -> None:
    """It is hidden until it is true. ``inputs`` is the digest of the job that was run, if that is known."""
    stamp = add_text(layout, box, _CHANGED, 20, bold=True, colour="#c00000", align=CENTRE, name=_NAME)
    stamp.setBackgroundEnabled(True)
    stamp.setVisibility(False)
    for key, value in ((_INPUTS, inputs), (_LAYER, colours.id()), (_MAP, _digest(colours))):
        layout.setCustomProperty(key, value)


def stamp_drawings(project: QgsProject, digest: Callable[[], str]) -> None:
    """A drawing whose stamp has been deleted is the user's record, and is left alone."""
    for layout in project.layoutManager().printLayouts():
        if layout.customProperty(_MAP) and (stamp := layout.itemById(_NAME)) is not None:
            colours = project.mapLayer(layout.customProperty(_LAYER))
            is_replaced = colours is not None and _digest(colours) not in ("", layout.customProperty(_MAP))
            is_stale = is_replaced or layout.customProperty(_INPUTS, "") not in ("", digest())
            stamp.setText(_OVERWRITTEN if is_replaced else _CHANGED)
            stamp.setVisibility(is_stale)


def _digest(colours: QgsRasterLayer) -> str:
    with contextlib.suppress(OSError):  # Its folder is gone, and the drawing is blank.
        return fingerprint.of_file(Path(colours.source()))
    return ""
