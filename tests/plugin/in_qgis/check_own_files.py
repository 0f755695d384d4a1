"""The user's files and layers: copied into the job's folder, and never changed or lost."""

import tomllib

import pytest
from check_one_job import draw_load
from consol.job import keys
from consol.results.draft import remove_draft
from consol.results.group import add_group_with_role, groups_with_role
from qgis.core import QgsProject, QgsRectangle, QgsVectorLayer
from qgis.utils import iface
from user import SMALL_SITE, answering, choose, finish, open_site, press
from works_user import click, click_line, click_tool, drag_on_map, edit, filling, from_menu, lines

PADS = "name,x,y,width,length,force\nP1,400010,300010,2,2,100\nP2,400030,300010,2,3,200\n"
SLAB = """{"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:27700"}},
"features": [{"type": "Feature", "properties": {"name": "slab", "pressure": 7}, "geometry": {"type": "Polygon",
"coordinates": [[[400000, 300000], [400005, 300000], [400005, 300005], [400000, 300000]]]}}]}"""


def saved(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def test_files_from_elsewhere_are_copied_in_so_that_the_folder_can_be_moved(dock, tmp_path):
    first, second, mail = (tmp_path / name for name in ("A", "B", "mail"))
    for folder in (first / "data", second, mail):
        folder.mkdir(parents=True)
    (first / "site.toml").write_text(SMALL_SITE + '[[loads]]\nfile = "slab.geojson"\n', encoding="utf-8")
    (first / "slab.geojson").write_text(SLAB)
    (first / "data" / "pads.csv").write_text("another file of that name")
    (mail / "pads.csv").write_text(PADS)
    open_site(dock, first / "site.toml")
    with answering(choose(mail / "pads.csv"), filling({}), press("Copy in")):
        from_menu(dock.inputs.add, "A file", "Loads")
        finish(dock)
    assert dock.session.job.entries("loads")[-1]["file"] == "data/2/pads.csv"
    assert (first / "data" / "pads.csv").read_text() == "another file of that name"

    inputs = dock.session.job.inputs_digest(QgsProject.instance())
    with answering(choose(second / "site.toml"), press("Copy in")):
        click_tool(dock, "save_as")
    assert [load.get("file") for load in saved(second / "site.toml")["loads"][1:]] == [
        "data/slab.geojson",
        "data/pads.csv",
    ]
    assert dock.session.job.inputs_digest(QgsProject.instance()) == inputs, "results would seem out of date"
    assert QgsProject.instance().write(str(second / "job.qgz"))
    iface.newProject(False)
    (tmp_path / "far").mkdir()
    iface.addProject(str(second.rename(tmp_path / "far" / "B") / "job.qgz"))
    assert finish(dock) == [] and not dock.session.job.modified
    assert dock.inputs.editor.preview.names(dock.session.job, keys.LOADS) == ["fill", "slab", "P1", "P2"]


def test_saving_elsewhere_leaves_the_first_jobs_drawn_layer_as_it_was(dock, site, tmp_path):
    open_site(dock, site)
    layer = draw_load(dock, pressure=20)
    click_tool(dock, "save")
    draw_load(dock, pressure=30)
    (second := tmp_path / "B").mkdir()
    with answering(choose(second / "site.toml"), press("Copy in")):
        click_tool(dock, "save_as")
    assert saved(second / "site.toml")["loads"][1]["file"] == "data/loads.gpkg" and not layer.isModified()
    files = (QgsVectorLayer(str(folder / "loads.gpkg")) for folder in (tmp_path, second / "data"))
    assert [sorted(load["pressure"] for load in file.getFeatures()) for file in files] == [[20], [20, 30]]


def test_a_new_job_names_its_files_from_where_it_is_saved(dock, tmp_path):
    (tmp_path / "pads.csv").write_text(PADS)
    click_tool(dock, "new")
    with dock.edits.editing("the pads"):
        dock.session.job.replace("loads", None, {"file": str(tmp_path / "pads.csv")})
    with answering(choose(tmp_path / "site.toml")):
        click_tool(dock, "save")
    assert saved(tmp_path / "site.toml")["loads"] == [{"file": "pads.csv"}] and not dock.session.job.modified


def test_a_row_of_a_file_is_edited_and_dragged_as_an_item_of_the_job(dock, site):
    site.write_text(SMALL_SITE + '[[loads]]\nfile = "pads.csv"\nstart = 30\n', encoding="utf-8")
    (pads := site.with_name("pads.csv")).write_text(PADS)
    open_site(dock, site)
    with answering(filling({})):
        click_line(dock, "P1", double=True)
    assert not dock.session.job.modified
    edit(dock, "P1", {"force": 150})
    assert lines(dock)["P1"].startswith("150 kN")
    iface.mapCanvas().setExtent(QgsRectangle(399990, 299990, 400050, 300030))
    click(dock.inputs.mover)
    east, _ = drag_on_map((400030, 300010), (400035, 300010))
    assert finish(dock) == []
    click_tool(dock, "save")
    _, source, first, second = saved(site)["loads"]
    assert source["exclude"] == ["P1", "P2"] and pads.read_text() == PADS
    assert (first["force"], first["start"], second["force"], second["rectangle"]["length"]) == (150, 30, 200, 3)
    assert second["rectangle"]["x"] == pytest.approx(400030 + east, abs=0.02)


def test_a_layer_that_lands_in_one_of_the_plugins_groups_outlasts_it(dock, site):
    open_site(dock, site)
    project = QgsProject.instance()
    add_group_with_role(project, "Draft", "draft")
    for role in ("outlines", "draft"):
        layer = project.addMapLayer(QgsVectorLayer("Point?crs=EPSG:27700", f"under {role}", "memory"), False)
        groups_with_role(project, role)[0].addLayer(layer)
    remove_draft(project)
    edit(dock, "fill", {"pressure": 60})
    kept = [node.layer().name() for node in project.layerTreeRoot().findLayers() if node.parent().parent() is None]
    assert sorted(kept) == ["under draft", "under outlines"]
