import sys

import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsSettings
from qgis.PyQt.QtCore import QTimer
from qgis.utils import iface, plugins
from user import ENGINE, SMALL_SITE, consol, dismiss_unexpected_dialog, pause


@pytest.fixture(autouse=True)
def fresh_project(monkeypatch):
    """An empty project and a working engine. An exception in any slot fails the check, instead of opening a dialog."""
    escaped = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, fault, trace: escaped.append(fault))
    QgsSettings().setValue("consol/engine", ENGINE)
    plugins["consol"].dock.drafter.switch.setChecked(False)  # It would solve again after every edit of every check.
    iface.mainWindow().resize(1500, 940)
    iface.newProject(False)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    pause()
    watchdog = QTimer(interval=500, timeout=lambda: dismiss_unexpected_dialog(escaped))
    watchdog.start()
    yield
    for layer in iface.editableLayers():
        layer.rollBack()
    plugins["consol"].plots.close()
    iface.newProject(False)
    pause()
    watchdog.stop()
    if escaped:
        raise escaped[0]


@pytest.fixture
def dock():
    return plugins["consol"].dock


@pytest.fixture
def plots():
    return plugins["consol"].plots


@pytest.fixture
def site(tmp_path):
    (tmp_path / "étude 1.toml").write_text(SMALL_SITE, encoding="utf-8")
    return tmp_path / "étude 1.toml"


@pytest.fixture(scope="session")
def sample_results(tmp_path_factory):
    """The sample, run from the command line."""
    folder = tmp_path_factory.mktemp("command line")
    consol("demo", folder, "--no-run")
    consol("run", folder / "site.toml")
    return folder / "results"


@pytest.fixture
def no_engine():
    QgsSettings().remove("consol/engine")


def pytest_runtest_logreport(report):
    """At once, so that the log has the reason even if QGIS later hangs."""
    if report.failed:
        print(f"\n{report.longreprtext}", flush=True)
