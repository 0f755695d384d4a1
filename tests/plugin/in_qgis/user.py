"""Doing in QGIS what a user does, and seeing what a user sees."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPointXY,
    QgsProject,
    QgsRasterLayer,
    QgsRenderedFeatureHandlerInterface,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, QMetaObject, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton
from qgis.utils import iface

ENGINE = os.environ["TEST_ENGINE"]
CLEAN_ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}

# Water at the surface, and 4 m of clay that drains upwards: 50 kPa everywhere settles it by mv × 50 × 4 = 200 mm.
SMALL_SITE = """\
# A comment that must last.
format = 1
name = "<b>Quai</b> d'été"
crs = "EPSG:27700"
times = [10, "1 year", "200 years"]

[map]
boundary = [[400000, 300000], [400040, 300000], [400040, 300020], [400000, 300020]]
cell = 4

[ground]
water_depth = 0

[[boreholes]]
id = "<i>A</i>"
x = 400010
y = 300010
layers = [{ soil = "=1+1", base = 4 }]

[[soils]]
name = "=1+1"
unit_weight = 18
mv = 1.0
cv = 2

[[loads]]
name = "fill"
pressure = 50  # kPa
"""


def consol(*arguments):
    """The command line, with no plugin in between."""
    subprocess.run([ENGINE, "-I", "-m", "consol_core", *map(str, arguments)], check=True, env=CLEAN_ENVIRONMENT)


def pause(seconds=0.05):
    """Turn the event loop enough times for work that is put off, and what that puts off, however slow the computer."""
    for delay in (int(1000 * seconds), *[0] * 8):
        loop = QEventLoop()
        QTimer.singleShot(delay, Qt.TimerType.PreciseTimer, loop.quit)
        loop.exec()


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "QGIS did not get there"
        pause()


def finish(dock):
    """Wait for the dock's background work, and return the errors that it shows."""
    wait_until(lambda: not dock.busy)
    pause()
    return [text for kind, text in dock.messages.messages if kind == "error"]


def run(dock):
    dock.run.click()
    errors = finish(dock)
    assert not errors, errors
    return dock.session.viewer.summary


_answerers = []


def dismiss_unexpected_dialog(faults):
    """Otherwise it would wait for ever."""
    dialog = QApplication.activeModalWidget()
    if dialog is not None and not _answerers:
        words = [label.text() for label in dialog.findChildren(QLabel)]
        faults.append(AssertionError(f"an unexpected dialog opened: {dialog.windowTitle()} {words}"))
        dialog.reject()


@contextlib.contextmanager
def answering(*answers):
    """Hand each modal dialog that opens to the next of ``answers``, which must close it."""
    waiting, seen, faults = list(answers), [], []

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog is not None and not any(dialog is other for other in seen):
            seen.append(dialog)
            QTimer.singleShot(0, lambda: answer(dialog))

    def answer(dialog):
        try:
            assert waiting, f"an unexpected dialog opened: {dialog.windowTitle()}"
            waiting.pop(0)(dialog)
            assert not dialog.isVisible(), f"the dialog stayed open: {dialog.windowTitle()}"
        except Exception as fault:
            faults.append(fault)
            dialog.reject()

    timer = QTimer(interval=30, timeout=look)
    timer.start()
    _answerers.append(timer)
    try:
        yield
    finally:
        _answerers.remove(timer)
        timer.stop()
    if faults:
        raise faults[0]
    assert not waiting, "a dialog did not open"


def choose(path):
    """The answer to a file dialog."""

    def answer(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        QMetaObject.invokeMethod(dialog, "accept")

    return answer


def press(text):
    return lambda widget: next(b for b in widget.findChildren(QPushButton) if b.text().replace("&", "") == text).click()


def open_site(dock, path):
    with answering(choose(path)):
        dock.tools["open"].trigger()
    return finish(dock)


def children():
    """The ids of the processes that this QGIS has started and that still exist."""
    return [pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]


def start_long_run(dock, site):
    site.write_text(site.read_text().replace("cell = 4", "cell = 0.02\nevery_cell = true"))
    open_site(dock, site)
    before = set(children())
    dock.run.click()
    wait_until(lambda: dock.status.text().startswith("Solving"))
    (child,) = set(children()) - before
    return child


def click_map(x, y, button=Qt.MouseButton.LeftButton):
    """Returns where the click fell, which is the nearest pixel."""
    canvas = iface.mapCanvas()
    pixel = canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
    pixel = QPoint(round(pixel.x()), round(pixel.y()))
    QTest.mouseClick(canvas.viewport(), button, pos=pixel)
    return canvas.getCoordinateTransform().toMapCoordinates(pixel)


def memory_layer(uri, name, *rows):
    """Each row is its attributes, then its WKT if the layer has geometry."""
    layer = QgsVectorLayer(uri, name, "memory")
    layer.dataProvider().addFeatures([feature(layer, *row) for row in rows])
    return QgsProject.instance().addMapLayer(layer)


def feature(layer, *row):
    made = QgsFeature(layer.fields())
    made.setAttributes(list(row[: len(layer.fields())]))
    if layer.isSpatial():
        made.setGeometry(QgsGeometry.fromWkt(row[-1]))
    return made


class Drawn(QgsRenderedFeatureHandlerInterface):
    """What the map draws at this moment: the times of its features, its raster bands, and its labels."""

    def __init__(self):
        super().__init__()
        self.times = set()
        canvas = iface.mapCanvas()
        pause()
        drawn = []
        canvas.stopRendering()
        canvas.mapCanvasRefreshed.connect(note := lambda: drawn.append(True))
        canvas.refresh()
        wait_until(lambda: drawn and not canvas.isDrawing())
        canvas.mapCanvasRefreshed.disconnect(note)
        settings = QgsMapSettings(canvas.mapSettings())
        settings.addRenderedFeatureHandler(self)
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        wait_until(lambda: not job.isActive())
        self.labels = [label.labelText for label in canvas.labelingResults().labelsWithinRect(settings.visibleExtent())]
        self.bands = [
            (os.path.basename(layer.source()), layer.renderer().usesBands()[0])
            for layer in settings.layers()
            if isinstance(layer, QgsRasterLayer)
            and layer.temporalProperties().isVisibleInTemporalRange(settings.temporalRange())
        ]

    def usedAttributes(self, layer, context):
        return {"time_days", "begin"}

    def handleRenderedFeature(self, feature, bounds, context):
        if "begin" in feature.fields().names():
            self.times.add(feature["time_days"])
