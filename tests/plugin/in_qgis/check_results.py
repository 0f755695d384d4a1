"""Results on the map."""

import csv
import json
import shutil

import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QDesktopServices, QImage
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface
from user import Drawn, answering, choose, click_map, finish, memory_layer, open_site, pause, press, run


def assert_each_frame_shows_one_time(folder, steps=None):
    summary = json.loads((folder / "summary.json").read_text())
    controller = iface.mapCanvas().temporalController()
    assert controller.totalFrameCount() == len(summary["times_days"])
    # An early time may have no contours, but it has a filled band.
    (bands,) = QgsProject.instance().mapLayersByName("Settlement bands")
    QgsProject.instance().layerTreeRoot().findLayer(bands).setItemVisibilityChecked(True)
    for step in steps or range(controller.totalFrameCount()):
        controller.setCurrentFrameNumber(step)
        drawn = Drawn()
        assert drawn.bands == [("settlement.tif", step + 1)]
        assert drawn.times == {summary["times_days"][step]}
        clock = [label.split(" (")[0] for label in drawn.labels if label.startswith("After ")]
        assert clock == [f"After {summary['time_labels'][step]}"]


def open_results(dock, folder):
    with answering(choose(folder / "summary.json")):
        dock.tools["open_results"].trigger()
    assert finish(dock) == []


def test_sample_runs_through_the_dock_and_equals_the_command_line(dock, tmp_path, sample_results):
    with answering(choose(tmp_path)):
        dock.tools["open_sample"].trigger()
    assert finish(dock) == []
    assert "BH01" in Drawn().labels
    dock.session.job.modified = True  # So the run goes through the dock's own copy of the site file.
    phases = []
    dock.session.worker.progressed.connect(lambda phase, fraction: phases.append(fraction))
    folder = run(dock).folder
    assert len(set(phases)) > 2
    assert (folder / "points.csv").read_text() == (sample_results / "points.csv").read_text()
    rasters = [gdal.Open(str(results / "settlement.tif")).ReadRaster() for results in (folder, sample_results)]
    assert rasters[0] == rasters[1]
    assert_each_frame_shows_one_time(folder)


def test_every_listed_layer_and_map_loads_without_an_engine(dock, sample_results, no_engine):
    open_results(dock, sample_results)
    summary = json.loads((sample_results / "summary.json").read_text())
    sources = {layer.source() for layer in QgsProject.instance().mapLayers().values() if layer.isValid()}
    assert {f"{sample_results}/results.gpkg|layername={layer['name']}" for layer in summary["layers"]} <= sources
    maps = {raster["key"]: raster for raster in summary["rasters"] if raster["key"] not in ("ground", "surface")}
    assert {"settlement", "residual", "degree", "time_to_90", "slope", "distance"} <= set(maps)
    assert "structure_checks" in {layer["name"] for layer in summary["layers"]}
    for key, raster in maps.items():
        dock.results.maps.setCurrentIndex(dock.results.maps.findData(key))
        dock.results.maps.activated.emit(dock.results.maps.currentIndex())
        pause()
        layers = [layer for layer in iface.mapCanvas().layers() if layer.providerType() == "gdal"]
        assert {layer.source() for layer in layers} == {str(sample_results / raster["file"])}
        assert ("Contours" in [layer.name() for layer in iface.mapCanvas().layers()]) == (key == "settlement")
        assert len(layers) == (len(summary["times_days"]) if raster["per_time"] else 1)
        assert (
            len({(layer.renderer().classificationMin(), layer.renderer().classificationMax()) for layer in layers}) == 1
        )


def test_animation_survives_new_layers_and_moving_the_project(dock, sample_results, tmp_path):
    shutil.copytree(sample_results, tmp_path / "first" / "results")
    open_results(dock, tmp_path / "first" / "results")
    dock.results.slider.setValue(3)
    memory_layer("Point?crs=EPSG:27700", "unrelated")
    pause()
    assert Drawn().bands == [("settlement.tif", 4)]
    assert QgsProject.instance().write(str(tmp_path / "first" / "job.qgz"))
    iface.newProject(False)
    (tmp_path / "first").rename(tmp_path / "moved")
    assert iface.addProject(str(tmp_path / "moved" / "job.qgz"))
    pause()
    assert dock.results.slider.value() == 3
    assert_each_frame_shows_one_time(tmp_path / "moved" / "results", [0, 3, dock.results.slider.maximum()])


def test_running_again_replaces_the_results_and_keeps_the_files(dock, site):
    open_site(dock, site)
    first = run(dock)
    dock.settings.editors["", "times"].text = "0.25, 0.5, 30, 200 years"
    second = run(dock)
    assert second.times == [0.25, 0.5, 30, 73050]
    assert first.path.is_file()
    assert not [layer for layer in QgsProject.instance().mapLayers().values() if str(first.folder) in layer.source()]
    assert iface.mapCanvas().temporalController().totalFrameCount() == 4


def test_hours_apart_are_separate_frames_in_any_time_zone(dock, site):
    shape = "rectangle = { x = 400020, y = 300010, width = 10, length = 10 }\n"
    text = site.read_text().replace('[10, "1 year", "200 years"]', "[100.25, 100.5, 100.75]")
    site.write_text(text + shape)
    open_site(dock, site)
    assert_each_frame_shows_one_time(run(dock).folder)


def test_click_gives_the_curve_and_column_in_another_crs(dock, plots, site, tmp_path):
    web, grid = QgsCoordinateReferenceSystem("EPSG:3857"), QgsCoordinateReferenceSystem("EPSG:27700")
    QgsProject.instance().setCrs(web)
    memory_layer("Point?crs=EPSG:3857", "base map")
    open_site(dock, site)
    run(dock)
    assert QgsProject.instance().crs() == web
    to_web = QgsCoordinateTransform(grid, web, QgsProject.instance())
    press("Plot a place")(dock.results)
    pause()
    click_map(*to_web.transform(QgsPointXY(400022, 300010)))
    plots.copy.click()
    rows = list(csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t"))
    # Terzaghi, at Tv = 2 t / 4²: U = √(4 Tv / π) early on.
    expected = [200 * (4 * 2 * years / 16 / 3.14159) ** 0.5 for years in (10 / 365.25, 1)] + [200]
    assert [float(row[rows[0].index("Settlement (mm)")]) for row in rows[1:4]] == pytest.approx(expected, abs=1)
    assert rows[-1] == ["'=1+1", "0", "4"]

    for name in ("curve.png", "curve.svg"):
        with answering(choose(tmp_path / name)):
            press("Save picture…")(plots)
    assert QImage(str(tmp_path / "curve.png")).width() == 2000
    assert "Settlement (mm)" in (tmp_path / "curve.svg").read_text()

    click_map(*to_web.transform(QgsPointXY(400020, 300021)))
    assert plots.view.figure is None
    assert "outside" in plots.view.prompt


def test_section_follows_the_raster_and_the_time(dock, plots, sample_results):
    open_results(dock, sample_results)
    press("Draw a section")(dock.results)
    pause()
    start, end = click_map(352420, 184300), click_map(352690, 184300)
    click_map(352690, 184300, Qt.MouseButton.RightButton)
    assert plots.view.figure.charts[0].curves[0].x[-1] == pytest.approx(start.distance(end))

    start = QgsPointXY(352421, 184301)  # From one cell's centre to another's.
    plots.plot([start, QgsPointXY(352689, 184301)])
    dock.results.slider.setValue(4)
    settlement, strata = plots.view.figure.charts
    (bold,) = (curve for curve in settlement.curves if curve.style == "bold")
    (layer,) = (layer for layer in iface.mapCanvas().layers() if layer.name() == bold.label)
    places = [QgsPointXY(start.x() + distance, start.y()) for distance in bold.x]
    assert list(bold.y) == pytest.approx([layer.dataProvider().sample(place, 5)[0] for place in places])
    assert {"soft clay", "gravel"} <= {area.label for area in strata.areas}


def test_section_draws_the_works_that_stand_at_the_time(dock, plots, site):
    """Ground at level 5. A fill 2 m high, then in the second year a pad 0.5 m down in it, and a pit to level 4."""
    works = """
[[loads]]
rectangle = { x = 400010, y = 300010, width = 20, length = 20 }
height = 2
unit_weight = 20
[[loads]]
rectangle = { x = 400009, y = 300010, width = 1, length = 1 }
force = 50
embedment = 0.5
start = 500
[[loads]]
rectangle = { x = 400032, y = 300010, width = 8, length = 20 }
level = 4
unit_weight = 18
start = 500
"""
    site.write_text(site.read_text().replace("layers =", "ground_level = 5\nlayers =") + works)
    open_site(dock, site)
    run(dock)
    plots.plot([QgsPointXY(400002, 300010), QgsPointXY(400038, 300010)])
    ground = plots.view.figure.charts[1]
    curves = {curve.label: curve for curve in ground.curves}
    assert list(curves["Finished surface"].y) == pytest.approx([7] * 5 + [5, 5, 4, 4, 5])
    assert list(curves["Underside of a load"].x) == pytest.approx([6.5, 7.5])
    assert list(curves["Underside of a load"].y) == pytest.approx([6.5, 6.5])
    assert {"Fill", "Cut"} <= {area.label for area in ground.areas}
    dock.results.slider.setValue(1)
    ground = plots.view.figure.charts[1]
    assert {"Cut", "Underside of a load"}.isdisjoint(each.label for each in (*ground.areas, *ground.curves))


def test_names_stay_text_on_the_map_and_in_the_dock(dock, site, monkeypatch):
    open_site(dock, site)
    assert "<i>A</i>" in Drawn().labels
    summary = run(dock)
    assert "<i>A</i>" in Drawn().labels
    assert (dock.title.text(), dock.title.textFormat()) == ("<b>Quai</b> d'été", Qt.TextFormat.PlainText)

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    dock.results.report.click()
    assert [url.toLocalFile() for url in opened] == [str(summary.folder / "report.html")]

    site.write_text(site.read_text().replace('soil = "=1+1"', 'soil = "<b>silt</b>"'))
    dock.run.click()
    assert finish(dock)
    assert "<b>silt</b>" in dock.messages.toPlainText()
    assert [path.name for path in summary.folder.parent.iterdir()] == [summary.folder.name]


def test_a_file_that_is_not_a_summary_is_refused(dock, tmp_path):
    (tmp_path / "summary.json").write_text("[1, 2]")
    with answering(choose(tmp_path / "summary.json")):
        dock.tools["open_results"].trigger()
    assert "is not the summary of a Consol run" in finish(dock)[0]


def test_heave_is_blue_and_settlement_warm(dock, site):
    text = site.read_text().replace(
        "pressure = 50", "pressure = 50\ncircle = { x = 400010, y = 300010, diameter = 12 }"
    )
    site.write_text(
        f"{text}\n[[loads]]\npressure = -5\ndepth = 1\ncircle = {{ x = 400030, y = 300010, diameter = 12 }}\n"
    )
    open_site(dock, site)
    peak = run(dock).maxima[-1]
    shader = next(layer for layer in iface.mapCanvas().layers() if layer.name() == "200 years").renderer().shader()
    (_, red, _, blue, _), (_, heave_red, _, heave_blue, _) = map(
        shader.shade, (peak["settlement_mm"], -peak["heave_mm"])
    )
    assert red > blue
    assert heave_blue > heave_red
