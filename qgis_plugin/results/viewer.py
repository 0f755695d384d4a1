"""Which results are on show, and at what time. It follows the project, however results got into it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from qgis.core import QgsCoordinateTransform, QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsRectangle
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..about import Problem
from . import timeline
from .draft import DraftView, draft_layers, draw_draft, remove_draft
from .group import folder_of, is_out_of_date, map_nodes, result_groups, suit_map
from .summary import Summary

_STEP = "consol/step"
_UNDER_DRAFT = "consol/under_draft"


class Viewer(QObject):
    """The results on show are the topmost checked group of them. A draft takes their place, and gives it back."""

    changed = pyqtSignal()  # Other results, or another of their maps.
    stepped = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas, project: QgsProject) -> None:
        super().__init__()
        self.canvas, self.project = canvas, project
        self.summary: Summary | None = None
        self.draft: DraftView | None = None
        self.step = 0
        self._map_key: str | None = None
        self._shown: list[str] = []  # The ids of the group's layers, which tell one load from the next.
        # QGIS rebuilds the controller's stops whenever a layer comes or goes, so ours go back in after it has.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self.refresh)
        self._connections = [
            (project.layersAdded, self._refresh_soon),
            (project.layersRemoved, self._refresh_soon),
            (project.readProject, self._reopened),
            (project.layerTreeRoot().visibilityChanged, self._refresh_soon),
            (canvas.temporalRangeChanged, self._follow_controller),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._refresh_soon()

    def close(self) -> None:
        self.drop_draft()
        self._soon.stop()
        for signal, slot in self._connections:
            signal.disconnect(slot)

    @property
    def group(self) -> QgsLayerTreeGroup | None:
        return next((group for group in result_groups(self.project) if group.isVisible()), None)

    @property
    def last_run(self) -> QgsLayerTreeGroup | None:
        """The results on show, or those whose place the draft has taken."""
        hidden = (group for group in result_groups(self.project) if group.customProperty(_UNDER_DRAFT))
        return self.group or next(hidden, None)

    @property
    def option(self) -> str:
        """The scenario on show, or "" for the job itself."""
        return shown.option if (shown := self.draft or self.summary) else ""

    @property
    def day(self) -> float | None:
        return shown.times[self.step] if (shown := self.draft or self.summary) else None

    @property
    def out_of_date(self) -> bool:
        """Whether the job's inputs have changed since they gave the results on show."""
        return is_out_of_date(self.group)

    @property
    def map_key(self) -> str | None:
        if self.draft:
            return self.draft.key
        nodes = map_nodes(self.group) if self.group else {}
        return next((key for key, node in nodes.items() if node.isVisible()), None)

    def show_map(self, key: str) -> None:
        if self.group and (node := map_nodes(self.group).get(key)):
            node.setItemVisibilityCheckedParentRecursive(True)

    def go_to(self, step: int) -> None:
        if self.summary:
            timeline.drive(self.canvas.temporalController(), self.summary, step)
            self._set_step(step)

    def show_draft(self, draft: DraftView) -> None:
        with _leaving_clean(self.project):
            if group := self.group:
                group.setCustomProperty(_UNDER_DRAFT, True)
            for group in result_groups(self.project):
                group.setItemVisibilityChecked(False)
            draw_draft(draft, self.project)
        if self.draft is None:
            bring_into_view(self.canvas, [draft_layers(self.project)["areas"]])
        self.draft, self.step = draft, draft.step
        self.refresh()

    def drop_draft(self) -> None:
        if self.draft:
            self._uncover()
            self.refresh()

    def refresh(self) -> None:
        if self.draft and (self.group or not draft_layers(self.project)):  # By a new run, or by hand in the legend.
            self._uncover()
        group = self.group
        shown = group.findLayerIds() if group else []
        if group is None or self.summary is None or not set(shown) & set(self._shown):
            self._switch_to(group)
        elif timeline.has_lost_stops(self.canvas.temporalController(), self.summary):
            self.go_to(self.step)
        key = self.map_key if group else None
        if group and self.summary and key in self.summary.rasters and self._map_key not in (None, key):
            suit_map(group, self.summary.rasters[key])
        self._shown, self._map_key = shown, key or self._map_key
        self._soon.stop()
        self.changed.emit()

    def _uncover(self) -> None:
        self.draft = None
        with _leaving_clean(self.project):
            remove_draft(self.project)
            if run := self.last_run:
                run.setItemVisibilityChecked(True)
            for group in result_groups(self.project):
                group.removeCustomProperty(_UNDER_DRAFT)

    def _switch_to(self, group: QgsLayerTreeGroup | None) -> None:
        self._map_key = None
        try:
            self.summary = Summary(folder_of(group)) if group else None
        except Problem:  # The files are gone, and QGIS has marked their layers as unavailable.
            self.summary = None
        if group and self.summary:
            last = len(self.summary.times) - 1
            self.go_to(min(last, int(group.customProperty(_STEP, last))))
            bring_into_view(self.canvas, [node.layer() for node in group.findLayers() if node.layer()][:1])

    def _refresh_soon(self, *_: object) -> None:
        self._soon.start()

    def _reopened(self, *_: object) -> None:
        self.summary = None
        self._uncover()
        self._soon.start()

    def _follow_controller(self) -> None:
        if self.summary and not self._soon.isActive():
            self._set_step(timeline.step_at(self.summary, self.canvas.temporalRange()))

    def _set_step(self, step: int) -> None:
        self.step = step
        if self.group:
            self.group.setCustomProperty(_STEP, step)
        self.stepped.emit()


@contextlib.contextmanager
def _leaving_clean(project: QgsProject) -> Iterator[None]:
    """A project keeps no draft, so drawing one is no change to it."""
    was_dirty = project.isDirty()
    yield
    project.setDirty(was_dirty)


def bring_into_view(canvas: QgsMapCanvas, layers: list[QgsMapLayer], always: bool = False) -> None:
    """Zoom to the layers, unless the user is already looking at them."""
    extent = QgsRectangle()
    for layer in layers:
        to_map = QgsCoordinateTransform(layer.crs(), canvas.mapSettings().destinationCrs(), QgsProject.instance())
        extent.combineExtentWith(to_map.transformBoundingBox(layer.extent()))
    view = canvas.extent()
    if not extent.isEmpty() and (always or not view.intersects(extent) or view.area() > 25 * extent.area()):
        extent.scale(1.15)
        canvas.setExtent(extent)
        canvas.refresh()
