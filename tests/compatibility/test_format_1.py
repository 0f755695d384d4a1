"""Files of format 1 keep opening, whole and with the same meaning.

``format-1/`` holds a job, and what version 0.1.0 wrote for it, less the report and the picture, which no program
reads. Never make them again: a new format gets a folder of its own.
"""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import pytest
import rasterio
from typer.testing import CliRunner

from consol_core import load_site
from consol_core.cli import app
from qgis_plugin.results.summary import Summary

STORED = Path(__file__).with_name("format-1")


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    folder = tmp_path_factory.mktemp("old")
    shutil.unpack_archive(STORED / "results.zip", folder)
    return folder


@pytest.fixture(scope="module")
def new(old, tmp_path_factory):
    """Today's results, written over a copy of the stored ones."""
    folder = shutil.copytree(old, tmp_path_factory.mktemp("new") / "results")
    run = CliRunner().invoke(app, ["run", str(STORED / "site.toml"), "--out", str(folder), "--force"])
    assert run.exit_code == 0, run.output
    return folder


def summary_of(folder):
    return json.loads((folder / "summary.json").read_bytes())


def key_paths(value, path=""):
    if isinstance(value, dict):
        return {path}.union(*(key_paths(each, f"{path}.{key}") for key, each in value.items()))
    return {path}.union(*(key_paths(each, path) for each in value)) if isinstance(value, list) else {path}


def test_the_site_file_means_what_it_says():
    site = load_site(STORED / "site.toml")
    assert [message for message in site.messages if message.kind != "note"] == []
    assert site.times == pytest.approx((365.25 / 2, 731, 30 * 365.25))
    logs = {hole.id: [(layer.soil, layer.base) for layer in hole.layers] for hole in site.boreholes}
    assert logs == {"BH1": [("clay", 4), ("sand", 8)], "BH2": [("clay", 6), ("sand", 8)]}
    clay, sand = site.soils
    assert (clay.cv, clay.ch, sand.modulus) == pytest.approx((2, 1e-7 * 86400 * 365.25, 30_000))
    assert [load.shape.area for load in site.loads] == pytest.approx([20 * 16, np.pi * 4**2], rel=0.01)
    assert (site.drains[0].width, site.structures[0].max_settlement) == pytest.approx((0.1, 0.025))


def test_the_plugin_opens_the_stored_results(old):
    summary = Summary(old)
    assert summary.labels == ["6 months", "731 days", "30 years"]
    assert "tank" in summary.verdict
    maps = {"settlement", "residual", "degree", "time_to_90", "slope", "distance"}
    assert {raster.key for raster in summary.maps} == maps
    assert all(raster.path.is_file() for raster in summary.rasters.values())
    assert set(summary.layers) <= set(pyogrio.list_layers(summary.geopackage)[:, 0])


def test_a_run_knows_the_stored_results_for_its_own(new):
    assert {path.name for path in new.iterdir()} == set(summary_of(new)["files"])


def test_no_file_key_column_or_field_is_lost(old, new):
    assert set(summary_of(old)["files"]) <= set(summary_of(new)["files"])
    assert key_paths(summary_of(old)) <= key_paths(summary_of(new))
    for table in old.glob("*.csv"):
        assert set(pd.read_csv(table)) <= set(pd.read_csv(new / table.name)), table.name
    for layer, _ in pyogrio.list_layers(old / "results.gpkg"):
        before, after = (set(pyogrio.read_info(each / "results.gpkg", layer=layer)["fields"]) for each in (old, new))
        assert before <= after, layer


def test_the_map_keeps_its_place_unit_and_sign(old, new):
    """The margin lets the solver improve. Its accuracy is tested in ``tests/verification``."""
    with rasterio.open(old / "settlement.tif") as before, rasterio.open(new / "settlement.tif") as after:
        assert (after.crs, after.transform) == (before.crs, before.transform)
        assert after.descriptions == before.descriptions
        np.testing.assert_allclose(after.read(), before.read(), rtol=0.02, atol=1)
