"""Works by their dimensions: placed, listed, edited together, moved and removed."""

import math

import pytest
from check_job import final_settlement
from consol.job import keys
from qgis.core import QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface
from user import SMALL_SITE, answering, click_map, finish, open_site, pause, run
from works_user import (
    LEFT,
    RIGHT,
    click,
    click_line,
    click_through,
    click_tool,
    drag_on_map,
    edit,
    filling,
    from_menu,
    lines,
    ok,
    place,
    type_into,
)

HOLE = (400010, 300010)
GRID = {"columns": 3, "along": 6, "rows": 2, "across": "10 ft", "width": 2, "length": 2.5, "force": 1200}


def loads(dock):
    return {load["name"]: load for load in dock.session.job.entries("loads")}


def centre(load):
    return load["rectangle"]["x"], load["rectangle"]["y"]


def test_a_grid_of_pads_is_placed_edited_moved_and_undone_as_one(dock, site):
    open_site(dock, site)
    ((x, y),) = place(dock, "Grid of pads", [HOLE], filling(GRID | {"rotation": 90, "start": "1 year"}))
    assert centre(loads(dock)["pad B3"]) == pytest.approx((x - 3.048, y + 12), abs=0.006)
    assert lines(dock)["pad × 6"] == lines(dock)["pad B3"] == "1,200 kN, 2 × 2.5 m"
    assert [(bar.title, bar.factors[-1]) for bar in dock.inputs.stages.bars] == [
        ("fill", [0, 1]),
        ("pad × 6", [365.25, 1]),
    ]

    dock.inputs.tree.customContextMenuRequested.emit(click_line(dock, "pad B3"))
    view = iface.mapCanvas().extent()
    click_through(QApplication.activePopupWidget(), "Zoom to it")
    assert tuple(iface.mapCanvas().center()) == pytest.approx(centre(loads(dock)["pad B3"]), abs=0.01)
    iface.mapCanvas().setExtent(view)

    edit(dock, "pad A2", {"force": 2000})
    edit(dock, "pad × 6", {"width": 3})
    assert [lines(dock)[name] for name in ("pad A1", "pad A2")] == ["1,200 kN, 3 × 2.5 m", "2,000 kN, 3 × 2.5 m"]

    click(dock.inputs.mover)
    east, north = drag_on_map(HOLE, (400020, 300005))
    assert centre(loads(dock)["pad B3"]) == pytest.approx((x - 3.048 + east, y + 12 + north), abs=0.02)
    click(dock.inputs.mover)
    for _ in range(4):
        click_tool(dock, "undo")
    assert list(loads(dock)) == ["fill"]


def test_a_tank_is_where_it_was_clicked_in_another_crs_and_settles_as_by_hand(dock, site):
    site.write_text(SMALL_SITE.partition("[[loads]]")[0], encoding="utf-8")
    open_site(dock, site)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:4277"))
    (holes,) = QgsProject.instance().mapLayersByName("Boreholes")
    hole = iface.mapCanvas().mapSettings().layerToMapCoordinates(holes, holes.extent().center())

    def with_no_pressure_at_first(dialog):
        type_into(dialog.form.values["circle.diameter"], "8")
        ok(dialog)
        assert "Pressure is missing" in dialog.fault.text()
        filling({"pressure": 100})(dialog)

    place(dock, "Tank", [(hole.x(), hole.y())], with_no_pressure_at_first)
    assert lines(dock)["tank 1"] == "100 kPa, 8 m across"
    # mv q times the integral to 4 m of Boussinesq's 1 − (z/R)³, with R² = z² + a² and a = 4 m.
    depth = 4 - (math.hypot(4, 4) + 16 / math.hypot(4, 4) - 2 * 4)
    assert final_settlement(run(dock))["<i>A</i>"] == pytest.approx(1 * 100 * depth, rel=2e-3)


def test_a_bank_by_its_centreline_with_drains_along_it(dock, site):
    open_site(dock, site)
    bank = {"height": 2, "crest_width": 6, "unit_weight": 20, "side_slope": 2}
    start, end = place(dock, "Bank, by its centreline", [(400002, 300010), (400038, 300010)], filling(bank))
    place(dock, "Along an alignment > Drains", [], filling({"spacing": 1.5, "length": 4}))
    edit(dock, "centreline 1", {"name": "A1"})
    assert lines(dock)["bank 1"] == "2 m high, 6 m crest, along A1"
    assert lines(dock)["Map boundary"] == "" and lines(dock)["outline"] == "800 m²"
    (toes,) = dock.inputs.editor.preview.items(keys.DRAINS)
    assert toes.shape.area() == pytest.approx(math.dist(start, end) * (6 + 2 * 2 * 2), rel=0.01)


def test_the_rows_of_a_file_are_listed_and_one_can_be_left_out(dock, site):
    site.with_name("pads.csv").write_text("name,x,y,force (MN)\nP[1],400010,300010,1.5\nP2,400020,300010,2\n")
    site.write_text(SMALL_SITE + '[[loads]]\nfile = "pads.csv"\nwidth = 2\nlength = 3\n', encoding="utf-8")
    open_site(dock, site)
    assert [lines(dock)[name] for name in ("fill", "P[1]")] == ["50 kPa, everywhere", "1.5 MN, 2 × 3 m"]
    click_line(dock, "P[1]")
    click(dock.inputs.remover)
    finish(dock)
    assert [item.name for item in dock.inputs.editor.preview.items(keys.LOADS)] == ["fill", "P2"]

    dock.inputs.tree.customContextMenuRequested.emit(click_line(dock, "P2"))
    with answering(filling({"max_settlement": "25 mm"})):
        click_through(QApplication.activePopupWidget(), "Check as a structure…")
    assert lines(dock)["structure 1"] == "P2, settlement ≤ 25 mm"


def test_an_outline_is_drawn_again_and_its_bar_opens_its_form(dock, site):
    open_site(dock, site)
    place(dock, "Slab", [(400002, 300002), (400012, 300002), (400012, 300012)], filling({"pressure": 20, "start": 90}))
    dock.inputs.tree.customContextMenuRequested.emit(click_line(dock, "slab 1"))
    click_through(QApplication.activePopupWidget(), "Draw it again")
    corners = [tuple(click_map(*corner)) for corner in ((400020, 300002), (400035, 300002), (400035, 300015))]
    click_map(400035, 300015, RIGHT)
    pause()
    finish(dock)
    assert loads(dock)["slab 1"]["polygon"] == [pytest.approx(corner, abs=0.006) for corner in corners]
    with answering(filling({"start": 120})):
        QTest.mouseDClick(dock.inputs.stages, LEFT, pos=QPoint(20, 45))
        pause()
    assert loads(dock)["slab 1"]["start"] == 120


def test_works_are_drawn_while_the_job_has_faults(dock, site):
    site.write_text(SMALL_SITE.replace("unit_weight = 18\n", ""), encoding="utf-8")
    open_site(dock, site)
    place(dock, "Pad", [HOLE], filling({"width": 2, "length": 3, "pressure": 100}))
    (outlines,) = QgsProject.instance().mapLayersByName("Loads")
    assert [pad.geometry().area() for pad in outlines.getFeatures()] == [pytest.approx(6)]
    assert "unit_weight" in dock.inputs.faults.text()


def test_the_next_pad_is_like_the_last_and_a_likely_slip_is_told_at_once(dock, site):
    open_site(dock, site)
    iface.actionPan().trigger()
    place(dock, "Pad", [HOLE], filling({"width": 2, "length": 3, "pressure": 100}))
    with answering(filling({"pressure": 100000})):
        click_map(400030, 300010)
        pause()
    finish(dock)
    assert lines(dock)["pad 2"] == "100,000 kPa, 2 × 3 m" and "ressure" in dock.inputs.doubts.text()
    click_map(400030, 300010, RIGHT)
    pause()
    assert iface.actionPan().isChecked()


def test_each_kind_has_one_layer_and_an_empty_one_does_not_block_a_run(dock, site):
    open_site(dock, site)
    for title in ("Loads", "Drains", "Alignments", "Map boundary", "Loads"):
        from_menu(dock.inputs.add, "Draw in the job's own layer", title)
    assert [path.name for path in site.parent.glob("loads*.gpkg")] == ["loads.gpkg"]
    assert final_settlement(run(dock))["<i>A</i>"] == pytest.approx(1 * 50 * 4, rel=1e-3)
