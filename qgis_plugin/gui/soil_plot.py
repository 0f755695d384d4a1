"""A small plot of the soil property that is a curve, or that changes with depth."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QSize

from ..job.job import TomlTable
from ..job.keys import SOIL
from ..plots.chart import Axis, Chart, ChartPage, Curve
from .asker import Asker
from .figure_view import FigureView

_PLOTTED = [key.name for key in SOIL if key.varies or key.form == "pairs"]


class SoilPlot(FigureView):
    def __init__(self, asker: Asker) -> None:
        super().__init__()
        self._asker = asker
        self._asked: Any = None
        asker.failed.connect(lambda problem: self.show_prompt(str(problem)))
        self.hide()

    def sizeHint(self) -> QSize:
        return QSize(200, 200)

    def follow(self, soil: TomlTable, selected: str, input_units: str) -> None:
        """Plot the selected property, or else the soil's first that can be plotted. With none, it hides."""
        names = [name for name in _PLOTTED if isinstance(soil.get(name), dict if name != "curve" else list)]
        self.setVisible(bool(names))
        name = selected if selected in names else next(iter(names), "")
        question = {"name": name, "value": soil.get(name), "input_units": input_units}
        title = str(soil.get("name", ""))
        if names and (self._asked != (title, question) or not (self.figure or self._asker.busy)):
            self._asked = title, question
            self.show_prompt("")
            self._asker.ask("soil plot", lambda found: self.show_figure(_figure(title, found)), **question)


def _figure(title: str, found: dict[str, Any]) -> ChartPage:
    is_curve = found["along"] == "stress"
    across = Axis(found["across"], logarithmic=is_curve, from_zero=not is_curve)
    down = Axis(found["down"], downwards=found["along"] in ("depth", "stratum"), from_zero=found["along"] == "depth")
    return ChartPage(title, [Chart(across, down, [Curve("", found["x"], found["y"], style="marked")])], [])
