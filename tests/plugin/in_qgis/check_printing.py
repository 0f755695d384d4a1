"""The drawing for the client."""

import shutil

import pytest
from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLegendRenderer,
    QgsMapRendererSequentialJob,
    QgsMarkerSymbol,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
    QgsRenderContext,
    QgsRenderedFeatureHandlerInterface,
    QgsRendererCategory,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.utils import iface
from user import SMALL_SITE, finish, memory_layer, open_site, pause, run, wait_until

CLIENT = "<b>[% 1 + 1 %] $CURRENT_DATE"
PAD = "\n[[loads]]\npressure = 50\nrectangle = { x = 400020, y = 300010, width = 12, length = 12 }\nremove = 400\n"


def draw(dock):
    dock.results.drawing.click()
    assert finish(dock) == []
    (designer,) = iface.openLayoutDesigners()
    layout = designer.masterLayout()
    designer.close()
    pause()
    return layout


def words(layout):
    return {item.id(): item.currentText() for item in layout.items() if isinstance(item, QgsLayoutItemLabel)}


class Contours(QgsRenderedFeatureHandlerInterface):
    def __init__(self, plan):
        super().__init__()
        self.times = set()
        settings = plan.mapSettings(plan.extent(), QSizeF(300, 270), 25, True)
        settings.addRenderedFeatureHandler(self)
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        wait_until(lambda: not job.isActive())

    def usedAttributes(self, layer, context):
        return {"time_days"}

    def handleRenderedFeature(self, feature, bounds, context):
        self.times |= {feature["time_days"]} if {"time_days", "begin"} <= set(feature.fields().names()) else set()


def test_a_drawing_has_the_time_on_show_to_scale_and_outlasts_the_next_run(dock, site):
    """On a local grid, in a project that is in degrees."""
    report = f"[report]\nclient = '{CLIENT}'\nrevision = 'P02'\n"
    site.write_text(SMALL_SITE.replace('crs = "EPSG:27700"', "") + PAD + report, encoding="utf-8")
    open_site(dock, site)
    first = run(dock)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    dock.results.slider.setValue(1)
    (holes,) = (layer for layer in dock.session.viewer.group.checkedLayers() if layer.name() == "Boreholes")
    classes = [QgsRendererCategory(n, QgsMarkerSymbol(), f"class {n}") for n in range(40)]
    holes.setRenderer(QgsCategorizedSymbolRenderer("id", classes))
    trees = memory_layer("Point?crs=EPSG:4326", "Trees", ("POINT (0 0)",))
    layout = draw(dock)
    plan, said = layout.itemById("Map"), words(layout)
    assert (said["Client"], said["Revision"], said["Drawing"]) == (CLIENT, "P02", "Settlement\nAfter 1 year")
    # 40 m in 298 mm needs 1:135.
    assert (said["Scale"], plan.extent().width()) == ("Scale 1:150 at A3", pytest.approx(0.15 * 298))
    legend = layout.itemById("Legend")
    needed = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(QgsRenderContext())
    assert 60 < needed.height() <= legend.rect().height()
    assert legend.sceneBoundingRect().bottom() < layout.itemById("Notes").sceneBoundingRect().top()
    bar = layout.itemById("Scale bar")
    assert bar.sizeWithUnits().width() > 2 * bar.unitsPerSegment() / 0.15 > 20

    stamp = layout.itemById("Out of date")
    assert not stamp.isVisible() and "invented" not in said["Notes"]
    with dock.edits.editing("the load"):
        dock.session.job.entries("loads")[0].update(pressure=80, invented=True)
    assert stamp.isVisible() and "the job has changed" in stamp.text()
    dock.results.drawing.click()
    assert "Run the job first" in finish(dock)[0]
    assert run(dock).folder != first.folder
    assert all(layer.source().startswith(str(first.folder)) for layer in plan.layers() if layer != trees)
    assert trees in plan.layers()
    (colours,) = (layer for layer in plan.layers() if isinstance(layer, QgsRasterLayer))
    assert (colours.renderer().usesBands(), Contours(plan).times) == ([2], {365.25})
    exporter = QgsLayoutExporter(layout)
    assert exporter.renderPageToImage(0, dpi=20).pixelColor(130, 115).name() != "#ffffff"

    shutil.copyfile(dock.session.viewer.summary.folder / "settlement.tif", colours.source())
    dock.session.freshness.review()
    assert stamp.isVisible() and "replaced" in stamp.text()

    QgsProject.instance().layoutManager().removeLayout(layout)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem())
    iface.mapCanvas().setExtent(QgsRectangle(400008, 300008, 400012, 300012))
    close_up = draw(dock)
    kept, seen = close_up.name(), close_up.itemById("Map").extent()
    assert seen.contains(iface.mapCanvas().extent()) and seen.width() < 15
    assert words(close_up)["Notes"].startswith("1. NOT FOR DESIGN") and not close_up.itemById("Out of date").isVisible()
    groups = [group.name() for group in QgsProject.instance().layerTreeRoot().findGroups()]
    assert [name for name in groups if name.startswith("Drawing")] == [f"Drawing: {kept}"]
