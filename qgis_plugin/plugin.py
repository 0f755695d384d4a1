"""What the plugin adds to QGIS: a panel, a menu and a Processing provider."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QSignalBlocker, Qt
from qgis.PyQt.QtGui import QIcon

from . import about, compat
from .algorithms.provider import Provider
from .engine.standing import stop_engines

_MENU = "&Consol"


class Plugin:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._actions: list[Any] = []

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        from .gui.dock import Dock
        from .gui.plot_dock import PlotDock
        from .results.viewer import Viewer

        self.initProcessing()
        iface = self._iface
        self.viewer = Viewer(iface.mapCanvas(), QgsProject.instance())
        self.plots = PlotDock(self.viewer, iface.mainWindow())
        self.dock = Dock(iface, self.viewer, self.plots)
        for below, other in ((self.plots, self.dock.ground), (self.dock.ground, self.plots)):
            iface.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, below)
            below.hide()
            below.opened.connect(partial(self._stack, below, other))
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)

        show = compat.QAction(QIcon(about.ICON), "Consol panel", iface.mainWindow())
        self.dock.setToggleVisibilityAction(show)
        iface.addToolBarIcon(show)
        self._actions = [show, *(self.dock.tools[name] for name in ("open_results", "set_up_engine"))]
        for action in self._actions:
            iface.addPluginToMenu(_MENU, action)

    def _stack(self, opened: Any, other: Any) -> None:
        """Side by side, the two panels would push the window off a laptop's screen, so the first makes room."""
        window = self._iface.mainWindow()
        is_beside = window.dockWidgetArea(opened) == window.dockWidgetArea(other)
        if is_beside and not (opened.isFloating() or other.isFloating() or other in window.tabifiedDockWidgets(opened)):
            with QSignalBlocker(opened):
                window.tabifyDockWidget(other, opened)
            opened.raise_()

    def unload(self) -> None:
        stop_engines()
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
        if not self._actions:
            return
        for action in self._actions:
            self._iface.removePluginMenu(_MENU, action)
        self._iface.removeToolBarIcon(self._actions[0])
        self._actions = []
        self.dock.close_session()
        self.viewer.close()
        self.plots.close_tools()
        for dock in (self.dock, self.plots, self.dock.ground):
            self._iface.removeDockWidget(dock)
            dock.deleteLater()
