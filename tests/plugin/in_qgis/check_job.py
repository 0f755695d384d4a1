"""Setting a job up in the dock."""

import csv

import pytest
from consol.job import keys
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLineEdit
from qgis.utils import iface
from user import (
    SMALL_SITE,
    Drawn,
    answering,
    choose,
    click_map,
    feature,
    finish,
    memory_layer,
    open_site,
    pause,
    press,
    run,
    wait_until,
)

AGS = """\
"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN","LOCA_GL"
"UNIT","","m","m","m"
"TYPE","ID","2DP","2DP","2DP"
"DATA","BH1","400000.00","300000.00","5.00"
"DATA","BH2","400040.00","300020.00","5.00"

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"
"UNIT","","m","m",""
"TYPE","ID","2DP","2DP","X"
"DATA","BH1","0.00","4.00","Soft grey CLAY"
"DATA","BH2","0.00","5.00","Soft grey CLAY"
"""


def final_settlement(summary):
    """By place, in mm."""
    with (summary.folder / "points.csv").open(encoding="utf-8-sig") as file:
        return {row["point"]: float(row["settlement_mm"]) for row in csv.DictReader(file)}


def in_degrees(wkt):
    shape = QgsGeometry.fromWkt(wkt)
    crss = (QgsCoordinateReferenceSystem(code) for code in ("EPSG:27700", "EPSG:4326"))
    shape.transform(QgsCoordinateTransform(*crss, QgsProject.instance()))
    return shape.asWkt()


def add_layer(dock, kind, layer, **fields):
    def answer(dialog):
        dialog.form.layer.setLayer(layer)
        for key, field in fields.items():
            dialog.form.fields[key].setCurrentText(field)
        dialog.accept()
        assert dialog.result()

    with answering(answer):
        dock.inputs.edit(kind)


def set_soil(dock, column, **values):
    for name, text in values.items():
        dock.soils.table.item([key.name for key in keys.SOIL].index(name), column).setText(text)


def test_us_input_units_and_a_profile(dock, tmp_path):
    (tmp_path / "site.toml").write_text(
        'times = ["100 years"]\n[ground]\nwater_depth = 0\n[[soils]]\nname = "clay"\ncv = 0.1\n'
        "[[loads]]\npressure = 1000\n"
        '[[boreholes]]\nid = "B-1"\nx = 0\ny = 0\nlayers = [{ soil = "clay", base = 20 }]\n'
    )
    open_site(dock, tmp_path / "site.toml")
    dock.settings.editors["", "input_units"].text = "US"
    dock.settings.store()
    assert dock.soils.table.verticalHeaderItem(1).text() == "γ (pcf)"
    set_soil(dock, 0, unit_weight="110", mv="0.03 to 0.01")
    assert dock.session.job.entries("soils")[0]["mv"] == {"top": 0.03, "base": 0.01}
    set_soil(dock, 0, mv="0.02")
    assert final_settlement(run(dock)) == {"B-1": pytest.approx(0.02 * 1 * 20 * 304.8, rel=1e-3)}  # ft²/kip × ksf × ft


def test_job_from_memory_layers_unsaved_edits_and_another_crs(dock, tmp_path):
    holes = memory_layer("Point?crs=EPSG:27700&field=ref:string", "holes", ("007", "POINT (400010 300010)"))
    strata = "None?field=Hole ID:string&field=From:double&field=To:double&field=Soil:string"
    memory_layer(strata, "logs", ("007", 0, 4, "clay"))
    loads = memory_layer("Polygon?crs=EPSG:4326&field=Q (MPa):double&field=depth:double", "buildings")
    loads.startEditing()
    wide = "POLYGON ((399000 299000, 401000 299000, 401000 301000, 399000 301000, 399000 299000))"
    loads.addFeature(feature(loads, 0.05, 30, in_degrees(wide)))
    edge = "POLYGON ((400000 300000, 400040 300000, 400040 300020, 400000 300020, 400000 300000))"
    boundary = memory_layer("Polygon?crs=EPSG:4326", "edge", (in_degrees(edge),))

    dock.tools["new"].trigger()
    add_layer(dock, keys.BOREHOLES, holes, id="ref")
    add_layer(dock, keys.LOADS, loads, pressure="Q (MPa)", depth="")  # The depth of a building, not of its footing.
    add_layer(dock, keys.BOUNDARY, boundary)
    assert dock.soils.table.item(0, 0).text() == "clay"
    set_soil(dock, 0, unit_weight="18", mv="1", cv="0.003 cm2/s")
    for place, text in {("", "times"): "100 years", ("map", "cell"): "4", ("ground", "water_depth"): "0"}.items():
        dock.settings.editors[place].text = text
    with answering(choose(tmp_path / "nouveau é.toml")):
        summary = run(dock)
    assert final_settlement(summary) == {"007": pytest.approx(1 * 50 * 4, rel=1e-3)}
    assert loads.isModified()

    iface.mapCanvas().stopRendering()
    loads.rollBack()
    iface.newProject(False)
    assert open_site(dock, tmp_path / "nouveau é.toml") == []
    assert final_settlement(run(dock)) == final_settlement(summary)


def test_drawing_a_load_with_its_form(dock, site):
    open_site(dock, site)
    dock.inputs.draw_requested.emit(keys.LOADS)
    finish(dock)
    iface.mapCanvas().zoomByFactor(40)
    for x, y in ((399700, 299700), (400300, 299700), (400300, 300300), (399700, 300300)):
        click_map(x, y)
    click_map(399700, 300300, Qt.MouseButton.RightButton)

    def forms():
        return [w for w in QApplication.topLevelWidgets() if w.isVisible() and w.inherits("QgsAttributeDialog")]

    wait_until(forms)
    (form,) = forms()
    press("OK")(form)
    assert form.isVisible()  # A load needs a size.
    for name, text in {"start": "6 months", "pressure": "25"}.items():
        box = form.findChild(QLineEdit, name)
        box.selectAll()
        QTest.keyClicks(box, text)
    pause()
    press("OK")(form)
    assert not form.isVisible()
    assert final_settlement(run(dock))["<i>A</i>"] == pytest.approx(1 * (50 + 25) * 4, rel=1e-3)

    assert iface.editableLayers()[0].commitChanges()
    dock.tools["save"].trigger()
    assert 'file = "loads.gpkg"' in site.read_text()


def test_drawn_drains_speed_consolidation(dock, site):
    open_site(dock, site)
    dock.settings.editors["", "times"].text = "1 year"
    dock.inputs.draw_requested.emit(keys.DRAINS)
    layer = iface.activeLayer()
    zone = feature(
        layer, *[None] * len(layer.fields()), "POLYGON ((399990 299990, 400050 299990, 400020 300050, 399990 299990))"
    )
    for name, value in {"pattern": "square", "spacing": 0.5, "length": 4, "diameter": 0.05}.items():
        zone[name] = value
    layer.addFeature(zone)
    assert final_settlement(run(dock))["<i>A</i>"] == pytest.approx(200, rel=5e-3)  # Without them, 80 mm.


def test_round_trip_keeps_comments_and_keys_that_the_dock_does_not_show(dock, site):
    site.write_text(SMALL_SITE.replace("cv = 2\n", "cv = 2  # slow\nend_of_primary = '1 year'\nfuture = { a = 1 }\n"))
    original = site.read_text()
    open_site(dock, site)
    with answering(press("OK")):
        dock.inputs.edit(keys.LOADS, dock.session.job.entries("loads")[0])
    set_soil(dock, 0, cv="3.5")
    assert dock.title.text().endswith("*")
    dock.tools["save"].trigger()
    assert site.read_text() == original.replace("cv = 2 ", "cv = 3.5 ")


def test_filtered_file_layer_is_used_as_shown_and_its_file_is_untouched(dock, site):
    ring = "[[[399000, 299000], [401000, 299000], [401000, 301000], [399000, 301000], [399000, 299000]]]"
    item = '{"type": "Feature", "properties": {"pressure": %d}, "geometry": {"type": "Polygon", "coordinates": %s}}'
    crs = '{"type": "name", "properties": {"name": "EPSG:27700"}}'
    text = f'{{"type": "FeatureCollection", "crs": {crs}, "features": [{item % (10, ring)}, {item % (30, ring)}]}}'
    site.with_name("options.geojson").write_text(text)
    site.write_text(SMALL_SITE.replace("pressure = 50", 'file = "options.geojson"'))
    open_site(dock, site)
    (layer,) = QgsProject.instance().mapLayersByName("options")
    assert isinstance(layer, QgsVectorLayer)
    layer.setSubsetString("pressure > 20")
    assert final_settlement(run(dock))["<i>A</i>"] == pytest.approx(1 * 30 * 4, rel=1e-3)
    assert site.with_name("options.geojson").read_text() == text


def test_the_job_comes_back_with_the_project(dock, site):
    open_site(dock, site)
    set_soil(dock, 0, mv="0.5")
    assert QgsProject.instance().write(str(site.with_suffix(".qgz")))
    iface.newProject(False)
    assert dock.session.job is None
    iface.addProject(str(site.with_suffix(".qgz")))
    pause()
    assert final_settlement(run(dock))["<i>A</i>"] == pytest.approx(0.5 * 50 * 4, rel=1e-3)


def test_starting_from_an_ags_file_asks_where_the_site_is(dock, tmp_path):
    (tmp_path / "ground.ags").write_text(AGS)

    def place_it(dialog):
        assert dialog.crs is None
        dialog.choices["EPSG:27700"].click()
        press("OK")(dialog)

    with answering(choose(tmp_path / "ground.ags"), place_it):
        dock.tools["start_from_data"].trigger()
        assert finish(dock) == []
    job = dock.session.job
    assert (job.path, job.keys["crs"]) == (tmp_path / "ground job" / "site.toml", "EPSG:27700")
    soil = job.entries("soils")[0]
    assert "cv" in soil["unconfirmed"]
    set_soil(dock, 0, cv="1.5")
    assert "cv" not in soil["unconfirmed"]
    dock.soils.table.selectColumn(0)
    dock.soils.confirm.click()
    assert "unconfirmed" not in soil


def test_starting_from_a_table_of_holes_asks_for_their_strata(dock, tmp_path):
    (tmp_path / "holes.csv").write_text("id,x,y\nA,0,0\nB,30,10\n")
    (tmp_path / "logs.csv").write_text("id,top,base,soil\nA,0,4,peat\nB,0,5,peat\n")

    def place_it(dialog):
        dialog.choices[""].click()
        press("OK")(dialog)

    with answering(choose(tmp_path / "holes.csv"), choose(tmp_path / "logs.csv"), place_it):
        dock.tools["start_from_data"].trigger()
        assert finish(dock) == []
    assert "crs" not in dock.session.job.keys
    summary = run(dock)
    assert set(final_settlement(summary)) == {"A", "B"}
    assert f"After {summary.labels[-1]}" in Drawn().labels


def test_a_comma_that_may_be_a_decimal_is_refused(dock, site):
    open_site(dock, site)
    dock.settings.editors["", "times"].text = "1,5 years"
    dock.run.click()
    assert "put a space after each comma" in finish(dock)[0]


def test_soils_in_a_file_can_be_brought_into_the_table(dock, site):
    site.with_name("soils.csv").write_text("Name;Unit weight;mv;cv (m2/day)\n=1+1;18;0,5;0,01\n")
    site.write_text(SMALL_SITE.replace('name = "=1+1"\nunit_weight = 18\nmv = 1.0\ncv = 2', 'file = "soils.csv"'))
    open_site(dock, site)
    dock.soils.bring_in.click()
    assert dock.session.job.entries("soils") == [{"name": "=1+1", "unit_weight": 18, "mv": 0.5, "cv": "0.01 m2/day"}]
