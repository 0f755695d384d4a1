"""The files of a run, read back with other libraries than wrote them."""

import datetime
import hashlib
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas
import pyproj
import pytest
import rasterio
import shapely
from scipy.interpolate import RegularGridInterpolator

from consol_core import analyse, load_site
from consol_core.analysis.model import Model
from consol_core.consolidation.flags import Flag
from consol_core.mapping.grid import Grid
from consol_core.mosaic import Mosaic
from consol_core.writers import contents
from consol_core.writers.csv_file import write_csv
from consol_core.writers.products import MapRaster
from consol_core.writers.ramps import settlement_ramp

PIT = """
[[loads]]
name = "<b>pit</b>"
rectangle = { x = 400030, y = 300006, width = 12, length = 8 }
pressure = -75

[[points]]
id = "=1+1"
x = 400029
y = 300007
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory, wide, consol):
    path = tmp_path_factory.mktemp("wide") / "site.toml"
    path.write_text(wide)
    consol("run", path)
    return path.parent / "results"


@pytest.fixture(scope="module")
def heaving(tmp_path_factory, wide):
    path = tmp_path_factory.mktemp("pit") / "site.toml"
    path.write_text(wide + PIT)
    results = analyse(load_site(path))
    results.write(path.parent / "results", xlsx=True, dxf=True)
    return results, path.parent / "results"


def test_the_raster_is_placed_labelled_and_empty_outside_the_boundary(folder):
    with rasterio.open(folder / "settlement.tif") as file:
        assert file.crs.to_epsg() == 27700
        assert tuple(file.bounds) == (400000, 300000, 400040, 300030)
        assert file.descriptions == ("1 month", "1 year", "100 years")
        last = file.read(3, masked=True)
    x, y = np.meshgrid(np.arange(1, 40, 2), np.arange(29, 0, -2))
    np.testing.assert_array_equal(last.mask, x + y > 50)
    np.testing.assert_allclose(last.compressed(), (20 * (3 + x / 10))[~last.mask], rtol=2e-3)


def test_the_other_rasters_match_their_closed_forms(folder):
    def at_middle(key, band=1):
        with rasterio.open(folder / f"{key}.tif") as file:
            return next(file.sample([(400021, 300015)], band))[0]

    path = 5.1 / 2
    unfinished = 8 / np.pi**2 * np.exp(-(np.pi**2) / 4 * 10 / path**2)
    assert at_middle("distance") == pytest.approx(29)
    assert at_middle("degree", 1) == pytest.approx(np.sqrt(4 / np.pi * 10 / 12 / path**2), abs=0.005)
    assert at_middle("time_to_90") == pytest.approx(0.848 * path**2 / 10 * 365.25, rel=0.02)
    assert at_middle("residual") == pytest.approx(102 * unfinished, abs=0.3)
    assert [at_middle("ground", band) for band in (1, 2, 3)] == pytest.approx([5.1, 10, 1])
    with rasterio.open(folder / "slope.tif") as file:
        slope = file.read(3, masked=True)
    np.testing.assert_allclose(slope.compressed(), 2, rtol=5e-3)


def test_points_and_profiles(folder):
    points = pandas.read_csv(folder / "points.csv")
    assert list(points.columns[:5]) == ["point", "x", "y", "time_days", "settlement_mm"]
    assert list(points.date[:2]) == ["2027-03-31", "2028-02-29"]
    last = points[points.time_days == 36525].set_index("point").settlement_mm
    assert last.to_dict() == pytest.approx({"west": 40, "east": 160, "middle": 102}, rel=1e-3)
    profile = pandas.read_csv(folder / "profiles.csv").query("point == 'east' and soil == 'clay' and time_days > 1e4")
    depth = profile.depth_m
    stress = 18 * depth - 9.81 * np.maximum(depth - 1, 0)
    np.testing.assert_allclose(profile.initial_effective_stress_kpa, stress, atol=0.1)
    np.testing.assert_allclose(profile.stress_increase_kpa, 40)
    assert profile.settlement_mm.iloc[0] == pytest.approx(160, rel=1e-3)


def test_the_summary_lists_what_was_read_and_written(folder, summary_of):
    summary = summary_of(folder)
    assert sorted(summary["files"]) == sorted(path.name for path in folder.iterdir())
    assert {"report.html", "map.png", "settlement.qml"} <= set(summary["files"])
    assert summary["inputs"] == {"site.toml": hashlib.sha256((folder.parent / "site.toml").read_bytes()).hexdigest()}
    assert summary["maxima"][-1]["x"] == 400039
    assert summary["maxima"][-1]["settlement_mm"] == pytest.approx(138, rel=1e-3)
    assert {layer["name"] for layer in summary["layers"]} | {"layer_styles"} == set(
        geopandas.list_layers(folder / "results.gpkg").name
    )


def test_a_cell_equals_a_point_at_its_centre(heaving):
    results, _ = heaving
    row, column = list(results.grid.y).index(300007), list(results.grid.x).index(400029)
    point = results.points.query("point == '=1+1'").settlement_mm
    assert point.min() < -10
    np.testing.assert_allclose(results.settlement[:, row, column], point, rtol=1e-6)


def test_contours_lie_on_the_raster_and_bands_hold_their_cells(heaving):
    results, folder = heaving
    contours = geopandas.read_file(folder / "results.gpkg", layer="contours")
    bands = geopandas.read_file(folder / "results.gpkg", layer="bands")
    assert contours.crs.to_epsg() == 27700
    assert contours.settlement_mm.min() < 0 < contours.settlement_mm.max()
    assert list(contours.geometry) == list(results.contours.geometry)
    assert bands.is_valid.all()
    x, y = np.meshgrid(results.grid.x, results.grid.y)
    for days, values in zip(results.times, results.settlement, strict=True):
        surface = RegularGridInterpolator(
            (results.grid.y, results.grid.x), values.astype(float), bounds_error=False, fill_value=None
        )
        for line in contours[contours.time_days == days].itertuples():
            found = surface(shapely.get_coordinates(line.geometry)[:, ::-1])
            np.testing.assert_allclose(found[~np.isnan(found)], line.settlement_mm, atol=1e-3)
        covered = np.zeros(values.shape, bool)
        for band in bands[bands.time_days == days].itertuples():
            inside = shapely.intersects_xy(band.geometry, x, y)
            assert ((values[inside] >= band.lower_mm - 0.5) & (values[inside] <= band.upper_mm)).all()
            covered |= inside
        np.testing.assert_array_equal(covered, ~np.isnan(values))


def test_each_frame_ends_a_second_before_the_next(heaving):
    contours = geopandas.read_file(heaving[1] / "results.gpkg", layer="contours")
    frames = contours.groupby("time_days")[["begin", "end"]].first()
    assert frames.begin.iloc[0] == datetime.datetime(2027, 3, 31, 10, 30, tzinfo=datetime.UTC)
    assert list((frames.begin - frames.end.shift()).iloc[1:]) == [np.timedelta64(1, "s")] * 2


def test_every_layer_is_styled_and_names_stay_text(heaving):
    folder = heaving[1]
    with closing(sqlite3.connect(folder / "results.gpkg")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (10300,)
        styles = dict(database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault"))
        assert ("<b>pit</b>",) in database.execute("SELECT name FROM loads").fetchall()
    assert {"contours", "bands", "boreholes", "loads", "boundary"} <= set(styles)
    assert ElementTree.fromstring(styles["points"]).find(".//text-style").get("allowHtml") == "0"
    assert "of heave" in styles["bands"]
    assert "\n'=1+1," in (folder / "points.csv").read_text()
    assert (folder / "results.xlsx").is_file() and (folder / "contours.dxf").is_file()


def test_csv_cells(tmp_path):
    table = {"name": ["=A1", " @x", "-5", 'a,"b"', "é"], "value_mm": np.array([-1e-9, np.nan, -2.5, 1 / 3, 1e6])}
    write_csv(tmp_path / "table.csv", table)
    expected = '\ufeffname,value_mm\n\'=A1,0\n\' @x,\n-5,-2.5\n"a,""b""",0.333\né,1000000\n'
    assert (tmp_path / "table.csv").read_text("utf-8") == expected


def test_a_long_column_is_written_as_a_short_one_is(tmp_path):
    random = np.random.default_rng(0)
    values = np.r_[0, -1e-9, np.nan, -0.5, 120, random.normal(size=12_000) * 10 ** random.uniform(-4, 3, 12_000)]
    write_csv(tmp_path / "table.csv", {"a_mm": values, "b_m": values})
    expected = [",".join("" if np.isnan(v) else f"{round(v, d) + 0.0:.14g}" for d in (3, 4)) for v in values.tolist()]
    assert (tmp_path / "table.csv").read_text("utf-8").splitlines()[1:] == expected


def test_a_site_without_a_crs_boundary_or_cell_is_mapped_and_says_so(tmp_path, wide, consol, summary_of):
    kept = [line for line in wide.splitlines() if not line.startswith(("crs", "boundary", "cell", "start"))]
    (tmp_path / "site.toml").write_text("\n".join(kept))
    consol("run", tmp_path / "site.toml")
    notes = " ".join(summary_of(tmp_path / "results")["notes"])
    assert "No boundary is given" in notes and "No cell size is given" in notes
    with rasterio.open(tmp_path / "results" / "settlement.tif") as file:
        assert file.crs is None
        assert file.bounds.left < 399990 and file.bounds.right > 400050
    assert geopandas.read_file(tmp_path / "results" / "results.gpkg", layer="contours").crs is None


def test_a_site_in_feet_keeps_its_own_coordinates_in_tables_and_its_place_on_maps(site_file, consol):
    path = site_file(**{"EPSG:27700": "EPSG:2263", "4000": "10000", "399990": "999990", "3000": "2000"})
    consol("run", path)
    points = pandas.read_csv(path.parent / "results" / "points.csv").query("point == 'middle'")
    assert (points.x.iloc[0], points.y.iloc[0]) == pytest.approx((1000021, 200015), abs=1e-4)
    layer = geopandas.read_file(path.parent / "results" / "results.gpkg", layer="points").to_crs(2263)
    assert layer.geometry[0].coords[0] == pytest.approx((1000021, 200015), abs=1e-3)
    with rasterio.open(path.parent / "results" / "settlement.tif") as file:
        corner = pyproj.Transformer.from_crs(file.crs, 2263, always_xy=True).transform(*file.bounds[:2])
    assert corner == pytest.approx((1000000, 200000), abs=2 / 0.3048)


def test_isotache_background_is_reported_apart(site_file):
    creeping = "e0 = 1.5\ncc = 0.5\ncr = 0.05\nc_alpha = 0.02\nocr = 1.5"
    path = site_file('[analysis]\ncreep = "isotache"', **{"mv = 0.5": creeping, "cell = 2": "cell = 10"})
    results = analyse(load_site(path))
    last = results.points.iloc[-1]
    assert 0 < last.background_mm < last.settlement_mm
    assert 0 < np.nanmax(results.raster("background")) < np.nanmax(results.settlement)


def test_what_is_listed_in_the_contents_is_written_and_offered(site_file, summary_of, tmp_path, monkeypatch):
    raster = MapRaster(
        "p90", "P90", "mm", Grid(0, 20, 10, 2, 3), ["end"], lambda _: Mosaic.of(np.ones((2, 3))), settlement_ramp
    )
    table = {"input": ["mv"], "share": [1.0]}
    monkeypatch.setattr(contents, "RASTERS", (*contents.RASTERS, lambda run: [raster]))
    monkeypatch.setattr(contents, "TABLES", (*contents.TABLES, lambda run: [("ranking", table)]))
    monkeypatch.setattr(contents, "SUMMARY_ENTRIES", (*contents.SUMMARY_ENTRIES, lambda run: {"fill_m3": 12}))
    results = analyse(load_site(site_file()), map=False)
    results.write(tmp_path / "out")
    assert results.raster("p90").sum() == 6 and list(results.table("ranking").input) == ["mv"]
    assert summary_of(tmp_path / "out")["fill_m3"] == 12
    assert [raster["key"] for raster in summary_of(tmp_path / "out")["rasters"]] == ["p90"]
    assert (tmp_path / "out" / "ranking.csv").read_text() == "input,share\nmv,1\n"
    assert results.settlement is None and results.contours is None


def test_a_column_that_fails_is_no_data_and_is_warned_of(site_file, consol, summary_of, monkeypatch):
    solve = Model.solve

    def failing(model, x, y, *others, **options):
        answer = solve(model, x, y, *others, **options)
        there = (np.asarray(x) == 400021) & (np.asarray(y) == 300015)
        answer.primary[there], answer.flags[there] = np.nan, Flag.FAILED
        return answer

    monkeypatch.setattr(Model, "solve", failing)
    out = site_file().parent / "results"
    consol("run", out.parent)
    with rasterio.open(out / "settlement.tif") as file:
        assert file.read(3, masked=True).mask[6:9, 9:12].tolist() == [[0, 0, 0], [0, 1, 0], [0, 0, 0]]
    assert pandas.read_csv(out / "points.csv").query("point == 'middle'").settlement_mm.isna().all()
    assert "did not converge" in summary_of(out)["warnings"][0]
