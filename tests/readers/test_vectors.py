import json
import math

import ezdxf
import geopandas
import pyogrio
import pytest
import shapely
from shapely import LineString, MultiPoint, MultiPolygon, Point, Polygon, box
from shapely.affinity import translate

X, Y = 352400, 184200
RAFT = box(0, 0, 20, 10)


def layer(job, file, shapes, to=27700, sheet=None, **fields):
    moved = [shape and translate(shape, X, Y) for shape in shapes]
    frame = geopandas.GeoDataFrame(fields, geometry=moved, crs=27700).to_crs(to)
    frame.to_file(job.folder / file, layer=sheet)
    return f'file = "{file}"\n'


@pytest.mark.parametrize(("name", "crs"), [("a.gpkg", 2157), ("a.shp", 27700), ("a.geojson", 4326), ("a.gpkg", 3857)])
def test_formats_and_crs_give_the_same_load(job, name, crs):
    entry = layer(job, name, [RAFT], crs, height=[2.0], unit_weigh=[19.0])
    (load,) = job.load("[[loads]]\n" + entry).loads
    assert load.shape.hausdorff_distance(translate(RAFT, X, Y)) < 0.01
    assert (load.height, load.unit_weight) == (2, 19)


def test_shapes_as_people_draw_them(job):
    shapes = {
        "z": (shapely.force_3d(RAFT, 5), 200),
        "parts": (MultiPolygon([RAFT, box(30, 0, 40, 10)]), 300),
        "overlapping parts": (MultiPolygon([RAFT, box(15, 0, 25, 10)]), 250),
        "closed line": (LineString(RAFT.exterior.coords), 200),
        "touching": (Polygon([(0, 0), (10, 0), (10, 10), (5, 10), (7, 5), (3, 5), (5, 10), (0, 10)]), 90),
        "point": (Point(5, 5), 6),
        "none": (None, 0),
        "empty": (Polygon(), 0),
    }
    entry = layer(job, "a.gpkg", [shape for shape, _ in shapes.values()], name=list(shapes))
    site = job.load(f"[[loads]]\n{entry}pressure = 50\nwidth = 2\nlength = 3")
    assert {load.name: load.shape.area for load in site.loads} == {k: area for k, (_, area) in shapes.items() if area}
    assert any("no geometry are left out: none, empty" in message.text for message in site.messages)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (LineString([(0, 0), (9, 0), (9, 9)]), "open line"),
        (Polygon([(0, 0), (9, 9), (9, 0), (0, 9)]), "crosses itself"),
        (Point(0, 0), "no width or length"),
    ],
)
def test_shapes_that_are_no_footprint(job, shape, cause):
    (found,) = job.errors("[[loads]]\npressure = 5\n" + layer(job, "a.gpkg", [shape]))
    assert found.startswith("a.gpkg, feature 1") and cause in found


def test_a_geopackage_as_the_plugin_writes_it(job):
    layer(job, "job.gpkg", [Point(0, 0), Point(50, 0)], sheet="h", REF=["A", "B"], x=[0, 0], gw=[None, 2.0])
    strata = geopandas.GeoDataFrame({"REF": ["A", "B"], "z2": [4, 6], "soil": ["clay"] * 2, "cv": [None, "1 m2/day"]})
    pyogrio.write_dataframe(strata, job.folder / "job.gpkg", layer="s")
    layer(job, "job.gpkg", [RAFT, RAFT], sheet="loads", q=[None, 80], rigid=[True, None], notes=["a", None])
    layer(job, "job.gpkg", [box(-9, -9, 60, 20), box(70, 0, 80, 10)], 4326, sheet="edge")
    layer(job, "job.gpkg", [LineString([(0, 0), (30, 40)])], sheet="structures", max_slope=["1/500"])
    layer(job, "job.gpkg", [MultiPoint([(1, 1), (2, 2)])], sheet="points", id=["P"])
    layer(job, "job.gpkg", [RAFT], sheet="drains", spacing=[1.5], diameter=[0.06], length=[4])
    site = job.load("""
        [map]
        boundary = { file = "job.gpkg", layer = "edge" }
        [[boreholes]]
        file = "job.gpkg"
        layer = "h"
        columns = { id = "REF", water_depth = "gw" }
        layers = { file = "job.gpkg", layer = "s", columns = { base = "z2" } }
        [[loads]]
        file = "job.gpkg"
        pressure = 30
        [[structures]]
        file = "job.gpkg"
        [[points]]
        file = "job.gpkg"
        [[drains]]
        file = "job.gpkg"
        pattern = "square"
    """)
    assert [(hole.x, hole.water_depth, hole.layers[0].cv) for hole in site.boreholes] == [
        (X, None, None),
        (X + 50, 2, 365.25),
    ]
    assert [(load.pressure, load.rigid) for load in site.loads] == [(30, True), (80, False)]
    assert site.map.boundary.area == pytest.approx(69 * 29 + 100, rel=1e-4)
    assert (site.structures[0].shape.length, site.structures[0].max_slope) == (50, 0.002)
    assert [point.id for point in site.points] == ["P (1)", "P (2)"]
    assert (site.drains[0].diameter, site.drains[0].shape.area) == (0.06, 200)


def test_geojson_in_grid_coordinates_is_not_taken_for_degrees(job):
    job.write("a.geojson", json.dumps(shapely.geometry.mapping(translate(RAFT, X, Y))))
    assert job.load('[map]\nboundary = "a.geojson"').map.boundary.bounds == (X, Y, X + 20, Y + 10)


def test_degrees_need_the_site_to_have_a_crs(job):
    entry = layer(job, "a.geojson", [RAFT], 4326, pressure=[5])
    (found,) = job.errors("[[loads]]\n" + entry, crs=None)
    assert "the site has no crs" in found


def test_outlines_from_a_table(job):
    job.write("edge.csv", f"x,y\n{X},{Y}\n{X + 20},{Y}\n{X},{Y + 10}")
    job.write("loads.csv", f'WKT,pressure\n"{translate(RAFT, X, Y).wkt}",5')
    site = job.load('[map]\nboundary = "edge.csv"\n[[loads]]\nfile = "loads.csv"')
    assert (site.map.boundary.area, site.loads[0].shape.area) == (100, 200)


@pytest.mark.parametrize(("code", "scale"), [(6, 1), (4, 1000)])
def test_dxf_outlines(job, code, scale):
    def at(x, y):
        return (X + x) * scale, (Y + y) * scale

    drawing = ezdxf.new(units=code)
    space, pads = drawing.modelspace(), {"layer": "Pads"}
    space.add_lwpolyline([at(0, 0), at(4, 0), at(4, 3), at(0, 3)], close=True, dxfattribs=pads)
    space.add_circle(at(20, 0), 5 * scale, dxfattribs=pads)
    space.add_arc(at(40, 0), 2 * scale, 0, 180, dxfattribs=pads)
    space.add_line(at(38, 0), at(42, 0), dxfattribs=pads)
    drawing.blocks.new("pad").add_lwpolyline([(0, 0), (scale, 0), (scale, scale), (0, scale)], close=True)
    space.add_blockref("pad", at(60, 0), dxfattribs=pads)
    space.add_text("P1", dxfattribs=pads)
    space.add_line(at(0, 0), at(99, 99), dxfattribs={"layer": "Grid"})
    drawing.saveas(job.folder / "plan.dxf")
    site = job.load('[[loads]]\nfile = "plan.dxf"\nlayer = "pads"\npressure = 100')
    assert sorted(load.shape.area for load in site.loads) == pytest.approx([1, 2 * math.pi, 12, 25 * math.pi], rel=1e-3)
    whole = job.load('[map]\nboundary = "plan.dxf"\n[[loads]]\nfile = "plan.dxf"\npressure = 100')
    assert len(whole.loads) == 4 and whole.map.boundary.area == pytest.approx(13 + 27 * math.pi, rel=1e-3)
    assert any("left out: 1 of its 5 shapes" in each.text and each.kind == "warning" for each in whole.messages)
    assert '"Grid", "Pads"' in job.errors('[[loads]]\nfile = "plan.dxf"\nlayer = "walls"')[0]


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.dxf", "a.xlsx", "a.xls"])
def test_a_damaged_file_is_named(job, name):
    job.write(name, b"\x01 not what it seems")
    assert job.errors(f'[[loads]]\nfile = "{name}"')[0].startswith(name)


def test_a_layer_with_nothing_drawn_yet_adds_nothing(job):
    site = job.load("[[drains]]\n" + layer(job, "a.gpkg", [], spacing=[]))
    assert site.drains == ()
    assert any("the layer is empty" in message.text for message in site.messages)
    assert job.load('[map]\nboundary = "a.gpkg"').map.boundary is None
