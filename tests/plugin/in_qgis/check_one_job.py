"""What is on screen, what is saved and what is run are one job."""

import json
import shutil

import pytest
from check_job import final_settlement, set_soil
from consol.job import keys
from qgis.core import QgsPointXY, QgsProject
from qgis.utils import iface
from user import SMALL_SITE, Drawn, answering, feature, finish, open_site, press, run, wait_until

WIDE = [[399000, 299000], [401000, 299000], [401000, 301000], [399000, 301000], [399000, 299000]]


def settlement(dock):
    return final_settlement(run(dock))["<i>A</i>"]


def outlines():
    return sum(layer.featureCount() for layer in QgsProject.instance().mapLayersByName("Boreholes"))


def draw_load(dock, **values):
    dock.inputs.draw_requested.emit(keys.LOADS)
    layer = iface.activeLayer()
    shape = f"POLYGON (({', '.join(f'{x} {y}' for x, y in WIDE)}))"
    load = feature(layer, *[None] * len(layer.fields()), shape)
    for name, value in values.items():
        load[name] = value
    layer.addFeature(load)
    return layer


def test_a_copied_project_is_redrawn_and_uses_its_own_files(dock, tmp_path):
    (first := tmp_path / "A").mkdir()
    (first / "site.toml").write_text(SMALL_SITE, encoding="utf-8")
    open_site(dock, first / "site.toml")
    assert QgsProject.instance().write(str(first / "p.qgz"))
    iface.newProject(False)
    second = shutil.copytree(first, tmp_path / "B")
    iface.addProject(str(second / "p.qgz"))
    wait_until(outlines)
    set_soil(dock, 0, cv="9")
    dock.tools["save"].trigger()
    assert (first / "site.toml").read_text(encoding="utf-8") == SMALL_SITE
    assert "cv = 9" in (second / "site.toml").read_text(encoding="utf-8")


def test_saving_names_a_drawn_layer_where_it_lies(dock, site):
    open_site(dock, site)
    layer = draw_load(dock, pressure=20)
    assert "embedment" in layer.fields().names()
    dock.tools["save"].trigger()
    assert 'file = "loads.gpkg"' in site.read_text() and layer.isEditable() and not dock.title.text().endswith("*")
    layer.changeAttributeValue(next(layer.getFeatures()).id(), layer.fields().indexOf("pressure"), 60)
    wait_until(lambda: dock.title.text().endswith("*"))
    assert layer.commitChanges()
    iface.newProject(False)
    open_site(dock, site)
    assert settlement(dock) == pytest.approx(1 * (50 + 60) * 4, rel=1e-3)


def test_results_are_marked_while_their_inputs_differ(dock, plots, site):
    open_site(dock, site)
    layer, viewer = draw_load(dock, pressure=20), dock.session.viewer
    run(dock)
    dock.tools["save"].trigger()  # It saves the layer's edits, which changes no input.
    finish(dock)
    assert not viewer.out_of_date

    set_soil(dock, 0, cv="9")
    plots.plot([QgsPointXY(400022, 300010)])
    assert dock.results.out_of_date.isVisible()
    for text in (viewer.group.name(), dock.status.text(), plots.view.figure.title, " ".join(Drawn().labels)):
        assert "out of date" in text
    set_soil(dock, 0, cv="2")
    assert not viewer.out_of_date and "out of date" not in viewer.group.name() + dock.status.text()

    layer.changeAttributeValue(next(layer.getFeatures()).id(), layer.fields().indexOf("pressure"), 60)
    wait_until(lambda: viewer.out_of_date)
    layer.rollBack()
    wait_until(lambda: not viewer.out_of_date)
    site.write_text(site.read_text().replace("mv = 1.0", "mv = 2.0"))
    dock.session.freshness.review()
    assert viewer.out_of_date


def test_a_typed_value_is_not_lost_to_the_features_own(dock, site):
    load = {"type": "Feature", "properties": {"pressure": 10}, "geometry": {"type": "Polygon", "coordinates": [WIDE]}}
    crs = {"type": "name", "properties": {"name": "EPSG:27700"}}
    site.with_name("fill.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [load]}))
    site.write_text(SMALL_SITE.replace("pressure = 50", 'file = "fill.geojson"'))
    open_site(dock, site)

    def type_over(dialog):
        dialog.form.values["pressure"].text = "30"
        press("OK")(dialog)

    with answering(type_over, press("Use for all")):
        dock.inputs.edit(keys.LOADS, dock.session.job.entries("loads")[0])
    assert settlement(dock) == pytest.approx(1 * 30 * 4, rel=1e-3)


def test_a_new_soil_has_continuous_permeability_while_that_means_something(dock, site):
    open_site(dock, site)
    dock.session.job.replace("soils", None, {"name": "new"})
    dock.soils.show_job(dock.session.job)
    for column in (0, 1):
        set_soil(dock, column, mv="", e0="1", cc="0.4", cv="2")
    assert [soil.get("cv_r") for soil in dock.session.job.entries("soils")] == [None, "continuous"]
    set_soil(dock, 1, cc="", mv="1")
    assert "cv_r" not in dock.session.job.entries("soils")[1]


def test_undo_and_redo_reach_the_page_and_the_saved_file(dock, site):
    open_site(dock, site)
    heard = []
    dock.edits.changed.connect(note := lambda: heard.append(dock.session.job.entries("soils")[0]["cv"]))
    set_soil(dock, 0, cv="9")
    dock.tools["undo"].trigger()
    dock.tools["save"].trigger()
    assert site.read_text(encoding="utf-8") == SMALL_SITE and not dock.tools["undo"].isEnabled()
    dock.tools["redo"].trigger()
    dock.tools["save"].trigger()
    dock.edits.changed.disconnect(note)
    assert "cv = 9" in site.read_text(encoding="utf-8") and heard == [9, 2, 9]
