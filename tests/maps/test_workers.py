"""Adaptive maps of a real model: their error, and their sameness on threads and on Dask."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

from consol_core import InputError, Site, analyse

WORKS = """
[[loads]]
name = "tiny pad"
rectangle = { x = 400007.3, y = 300021.1, width = 0.3, length = 0.3 }
pressure = 300

[[loads]]
name = "raft"
circle = { x = 400028, y = 300008, diameter = 5 }
pressure = 50
rigid = true

[[drains]]
rectangle = { x = 400014, y = 300006, width = 1.1, length = 5, rotation = 20 }
pattern = "square"
spacing = 1
diameter = 0.05
length = 8
"""


@pytest.fixture(scope="module")
def site(wide):
    return Site.from_dict(tomllib.loads(wide.replace("cell = 2", "cell = 0.2") + WORKS))


@pytest.fixture(scope="module")
def alone(site):
    return analyse(site, workers=1)


def assert_same(results, other):
    for key in ("settlement", "degree", "residual", "time_to_90", "slope", "distance", "ground"):
        np.testing.assert_array_equal(results.raster(key), other.raster(key))
    assert results.points.equals(other.points)


def test_interpolated_cells_use_little_of_the_tolerance(site, alone, tmp_path):
    every = analyse(site.model_copy(update={"map": site.map.model_copy(update={"every_cell": True})}))
    whole, part = (json.loads(one.write(tmp_path / "out").read_text("utf-8"))["map"] for one in (every, alone))
    assert whole["solved"] == whole["cells"] > 4 * part["solved"]
    np.testing.assert_array_equal(np.isnan(alone.settlement), np.isnan(every.settlement))
    tolerance = np.maximum(0.01 * np.abs(every.settlement).max(axis=0), 0.5)
    assert np.nanmax(np.abs(alone.settlement - every.settlement) / tolerance) < 0.5
    grid = alone.grid
    row, column = int((grid.north - 300015) / grid.cell), int((400021 - grid.west) / grid.cell)
    np.testing.assert_array_equal(alone.settlement[:, row, column], every.settlement[:, row, column])


def test_two_threads_give_the_same_as_one_and_so_does_a_map_kept_on_disk(site, alone, monkeypatch):
    monkeypatch.setattr("consol_core.mapping.store._IN_MEMORY", 1000)
    assert_same(analyse(site, workers=2), alone)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two worker processes on loopback, each in a folder of its own."""
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as local:
        address = local.scheduler_address
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
        ]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        workers = [
            subprocess.Popen(
                [*command, "--name", str(n)], cwd=tmp_path_factory.mktemp("worker"), stderr=subprocess.DEVNULL
            )
            for n in range(2)
        ]
        try:
            with distributed.Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=600)
                yield address, client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_a_batch_runs_on_dask(cluster, site_file, consol, contents):
    path = site_file(
        '[[scenarios]]\nname = "B"\nloads = [{ name = "fill", pressure = 20 }]\n[[scenarios]]\nname = "C"\nx = 1'
    )
    consol("run", path, "--out", path.parent / "here", code=2)
    stderr = consol(
        "run", path, "--out", path.parent / "there", "--scheduler", cluster[0], "--progress", "json", code=2
    ).stderr
    assert json.loads(stderr.splitlines()[-1])["batch"].endswith("batch.json")
    here, there = contents(path.parent / "here"), contents(path.parent / "there")
    assert all(here[name] == there[name] for name in ("settlement.tif", "difference_B.tif", "comparison.csv"))


def test_dask_gives_the_same_though_a_worker_is_killed(cluster, site, alone, tmp_path):
    _, client, workers = cluster
    last_words = str(tmp_path / "killed")

    def or_die(function, *arguments):
        """The first worker to be given a task of the map dies in it, with whatever it holds."""
        try:
            with open(last_words, "x") as file:
                file.write(str(os.getpid()))
        except FileExistsError:
            return function(*arguments)
        os._exit(1)

    class FatalClient:
        def __getattr__(self, name):
            return getattr(client, name)

        def submit(self, function, *arguments, **options):
            needs_the_model = any(hasattr(argument, "result") for argument in arguments)
            return client.submit(*[or_die] * needs_the_model, function, *arguments, **options)

    assert_same(analyse(site, scheduler=FatalClient()), alone)
    (killed,) = (worker for worker in workers if worker.pid == int(Path(last_words).read_text()))
    assert killed.wait() == 1


def test_a_scheduler_address_that_makes_no_sense_is_bad_input(site):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="No Dask scheduler"):
        analyse(site, scheduler="nonsense://")


def test_footings_that_are_shared_among_workers_come_whole_and_in_order(wide, monkeypatch):
    keys = tomllib.loads(wide)
    pads = [{"x": 400004 + 4 * n, "y": 300010, "width": 1 + n / 4, "length": 2} for n in range(7)]
    keys["loads"] = [
        {"name": f"p{9 - n}", "rectangle": p, "force": 300, "rigid": n % 3 > 0} for n, p in enumerate(pads)
    ]
    keys["structures"] = [{"name": "frame", "loads": ["p*"], "max_distortion": "1/500"}]
    whole = analyse(Site.from_dict(keys), map=False, workers=1)
    monkeypatch.setattr("consol_core.checks.footings._AT_ONCE", 2)
    shared = analyse(Site.from_dict(keys), map=False, workers=2)
    assert shared.table("footings").iloc[:, 0].unique().tolist() == [f"p{9 - n}" for n in range(7)]
    assert all(shared.table(name).equals(whole.table(name)) for name in ("footings", "structures"))
