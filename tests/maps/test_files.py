"""Results among other programs' files, on a full disk, and in other scripts and encodings."""

import os
import re
import shutil
import signal
import sqlite3
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import pandas
import pyogrio
import pytest
import rasterio
from PIL import Image
from typer.testing import CliRunner

from consol_core.batch.jobs import plan_jobs
from consol_core.cli import app
from consol_core.cli.summaries import show_table
from consol_core.figures import fonts
from consol_core.figures.figure import Figure, write_png
from consol_core.figures.marks import Text
from consol_core.mapping.grid import Grid
from consol_core.mosaic import Mosaic
from consol_core.writers.folder import staging
from consol_core.writers.geotiff import write_raster
from consol_core.writers.products import MapRaster
from consol_core.writers.ramps import settlement_ramp

HEAVY = {"pressure = 40": "pressure = 80"}


@pytest.fixture
def mapped(site_file, consol):
    consol("run", site_file())
    return site_file().parent / "results"


def test_pyramids_and_statistics_go_with_their_raster(mapped, site_file, consol):
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(mapped / "settlement.tif", "r+") as file:
        file.build_overviews([2])
    assert (mapped / "settlement.tif.ovr").is_file()
    stale = ["settlement.tif.aux.xml", "slope.TIF.OVR", "degree.aux", "degree.rrd", "ground.tif.msk", "map.png.aux.xml"]
    own = ["mine.tif.ovr", "settlement.txt", "points.aux"]
    for name in (*stale, *own):
        (mapped / name).write_text("<PAMDataset/>")
    (mapped / "ground.tif").unlink()
    consol("run", site_file(**HEAVY))
    assert [name for name in (*stale, *own) if (mapped / name).exists()] == own
    with rasterio.open(mapped / "settlement.tif") as file:
        zoomed_out = file.read(3, out_shape=(file.height // 2, file.width // 2))
    assert np.nanmax(zoomed_out) > 250  # 40 mm a metre, on up to 7 m of clay; it was half that.


@pytest.mark.parametrize("setting", [None, True])
def test_writing_leaves_the_host_programs_gdal_options_alone(site_file, consol, setting):
    pyogrio.set_gdal_config_options({"OGR_SQLITE_SYNCHRONOUS": setting})
    consol("run", site_file())
    after = pyogrio.get_gdal_config_option("OGR_SQLITE_SYNCHRONOUS")
    pyogrio.set_gdal_config_options({"OGR_SQLITE_SYNCHRONOUS": None})
    assert after == setting


def test_edits_in_a_journal_are_kept_and_never_reach_the_new_geopackage(mapped, site_file, consol, tmp_path):
    shutil.copy(mapped / "results.gpkg", tmp_path / "open.gpkg")
    with closing(sqlite3.connect(tmp_path / "open.gpkg")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE mine (a); INSERT INTO mine VALUES (7);")
        for ending in ("", "-wal", "-shm"):  # As a program that is killed leaves them.
            shutil.copy(tmp_path / f"open.gpkg{ending}", mapped / f"results.gpkg{ending}")
    assert "kept as results.edited.gpkg" in consol("run", site_file(**HEAVY)).stderr
    assert [path.name for path in mapped.glob("results.gpkg*")] == ["results.gpkg"]
    with closing(sqlite3.connect(mapped / "results.gpkg")) as database:
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        assert database.execute("SELECT pressure_kpa FROM loads").fetchall() == [(80,)]
    with closing(sqlite3.connect(mapped / "results.edited.gpkg")) as database:
        assert database.execute("SELECT a FROM mine").fetchall() == [(7,)]


def test_layers_are_indexed_and_their_times_are_valid(mapped):
    with closing(sqlite3.connect(mapped / "results.gpkg")) as database:
        for layer in ("contours", "bands", "boreholes", "boundary"):
            rows, indexed = (
                database.execute(f"SELECT count(*) FROM {t}").fetchone() for t in (layer, f"rtree_{layer}_geom")
            )
            assert rows == indexed > (0,)
        times = database.execute(
            'SELECT "begin", "end" FROM contours UNION SELECT "begin", "end" FROM bands'
        ).fetchall()
    assert min(times)[0] == "2027-03-31T10:30:00.000Z"
    assert all(re.fullmatch(r"[-\d]{10}T[:\d]{8}\.\d{3}Z", each) for row in times for each in row)


@contextmanager
def files_up_to(size):
    resource = pytest.importorskip("resource")
    before, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("short", [1, 300, 10_000, 200_000])
def test_a_raster_that_is_cut_short_is_called_a_full_disk(tmp_path, short):
    values = np.random.default_rng(1).random((200, 200))
    raster = MapRaster(
        "a", "A", "mm", Grid(0, 200, 1, 200, 200), ["1", "2"], lambda _: Mosaic.of(values), settlement_ramp
    )
    write_raster(tmp_path, raster, None)
    with (
        pytest.raises(OSError, match="The disk is full"),
        files_up_to((tmp_path / "a.tif").stat().st_size - short),
        staging(tmp_path / "out", "index.json") as staged,
    ):
        write_raster(staged.path, raster, None)
    assert not list((tmp_path / "out").iterdir())


@pytest.mark.parametrize("size", [100, 5000, 60_000, -5000])
def test_a_full_disk_keeps_the_earlier_results(mapped, site_file, consol, contents, size):
    before, path = contents(mapped), site_file()
    with files_up_to(size % len(before["results.gpkg"])):
        told = consol("run", path, code=1).stderr
    assert told.startswith(f"Error: {mapped}: The disk is full") and told.count("\n") == 1
    assert contents(mapped) == before and len(list(mapped.iterdir())) == len(before)


@pytest.mark.skipif(sys.platform == "win32", reason="It reads POSIX modes")
def test_results_are_made_in_a_folder_with_ordinary_rights(tmp_path):
    (tmp_path / "plain").mkdir()
    with staging(tmp_path, "index.json") as staged:
        assert staged.path.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_a_folder_that_denies_writing_is_refused_though_it_seems_writable(site_file, consol, monkeypatch):
    def denied(path, *arguments, **options):
        raise PermissionError(13, "Access is denied", os.fspath(path))

    path = site_file()
    monkeypatch.setattr(Path, "mkdir", denied)
    assert "cannot be written to" in consol("run", path, code=2).stderr


@pytest.fixture
def system_fonts(monkeypatch):
    """A list, empty at first, that stands for this computer's."""
    files = []
    monkeypatch.setattr(fonts, "system_fonts", lambda: files)
    fonts._file_for.cache_clear()
    yield files
    fonts._file_for.cache_clear()


def drawn(words, path):
    told = write_png(Figure("", [Text(5, 15, words, 20)], 30, 100), path)
    with Image.open(path) as image:
        return np.asarray(image.convert("L")), " ".join(map(str, told))


def test_names_that_no_font_can_show_are_warned_of(site_file, consol, summary_of, system_fonts):
    path = site_file(**{"Wide fill": "港口 부산", '"west"': '"Λίμνη Øst"'})
    consol("run", path)
    (told,) = [each for each in summary_of(path.parent / "results")["warnings"] if each.startswith("map.png")]
    assert "港口 부산" in told and "Λίμνη" not in told


def test_a_letter_is_taken_from_a_font_of_the_system(tmp_path, system_fonts):
    letter = "\N{SCRIPT SMALL G}"
    box, told = drawn(letter, tmp_path / "a.png")
    assert "boxes" in told
    system_fonts += [tmp_path / "a.png", fonts._usual(False).with_name("STIXGeneral.ttf")]
    fonts._file_for.cache_clear()
    picture, told = drawn(letter, tmp_path / "b.png")
    assert not told and picture.min() < 100 and (picture != box).any()


def test_hebrew_runs_from_right_to_left_or_is_warned_of(tmp_path, monkeypatch):
    shaped = fonts.can_shape()
    picture, told = drawn("של", tmp_path / "a.png")
    monkeypatch.setattr(fonts, "can_shape", lambda: False)
    reversed_by_hand, warned = drawn("לש", tmp_path / "b.png")
    assert "backwards" in warned and bool(told) != shaped
    assert ((picture < 128) != (reversed_by_hand < 128)).mean() < 0.003 or not shaped


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1", "cp932"])
def test_bars_are_plain_where_the_stream_lacks_blocks(site_file, encoding):
    text = CliRunner(charset=encoding).invoke(app, ["run", str(site_file()), "--no-map"]).stdout
    rows = [line for line in text.splitlines() if "4000" in line]
    assert "#" * 24 in rows[-1] and "\\u" not in text and len({len(row) for row in rows}) == 1


def test_wide_letters_keep_the_columns(capsys):
    show_table([{"Job": "港口", "mm": "1"}, {"Job": "dock", "mm": "2"}])
    assert capsys.readouterr().out.splitlines()[1:] == ["  港口   1", "  dock   2"]


def test_the_degree_is_empty_only_where_nothing_consolidates(site_file, consol):
    path = site_file(**{'{ soil = "clay", base = 2 }, ': ""})
    consol("run", path, "--no-map")
    degree = pandas.read_csv(path.parent / "results" / "points.csv").set_index("point").degree
    assert degree["west"].isna().all() and degree["east"].between(0.01, 1).all()
    consol("run", site_file(**{'soil = "clay"': 'soil = "gravel"'}), "--no-map")
    assert "Consolidated by" not in (path.parent / "results" / "report.html").read_text(encoding="utf-8")


def test_wildcards_that_the_shell_left_name_site_files(site_file, tmp_path):
    first, second, odd = (site_file(name=name) for name in ("a1.toml", "a2.toml", "a[1].toml"))
    assert [job.path for job in plan_jobs([tmp_path / "a?.toml"], None)[0]] == [first, second]
    assert [job.path for job in plan_jobs([odd], None)[0]] == [odd]
