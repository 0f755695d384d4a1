"""One thread, two threads and a Dask cluster: their speed, and whether their rasters are identical."""

import logging
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from consol_core.mapping.pool import thread_count

from .runs import Bench, Run, RunError
from .tables import seconds, table

_HOST = "127.0.0.1"
_POLL = 0.05  # s


def workers(bench: Bench) -> str:
    """One thread, two threads, and Dask."""
    one = bench.run("one thread", bench.site, "--workers", "1")
    two = bench.default() if thread_count(None) == 2 else bench.run("two threads", bench.site, "--workers", "2")
    with _cluster(bench.folder) as (client, processes):
        options = "--scheduler", client.scheduler.address
        dask = bench.run("Dask", bench.site, *options)
        with ThreadPoolExecutor(1) as watcher:
            over = threading.Event()
            killed = watcher.submit(_kill_when_busy, client, processes[0], dask.phases["solving"] / 5, over)
            try:
                survived = bench.run("Dask, a worker killed", bench.site, *options)
            finally:
                over.set()
        if not killed.result():
            raise RunError("The run ended before a worker could be killed.")
    runs = {"One thread": one, "Two threads": two, "Dask, two workers": dask, "Dask, one killed mid-run": survived}
    rows = [
        [
            name,
            seconds(done.cost.wall),
            seconds(done.phases["solving"]),
            f"{one.phases['solving'] / done.phases['solving']:.2f}",
            "" if done is one else _sameness(one, done),
        ]
        for name, done in runs.items()
    ]
    return table(["", "Wall", "Solving", "Speed-up in solving", "Rasters"], rows)


@contextmanager
def _cluster(folder: Path) -> Iterator[tuple[Any, list[subprocess.Popen[bytes]]]]:
    """A client of a scheduler on loopback, and its two workers of one thread each, named 0 and 1."""
    from distributed import Client, LocalCluster

    with ExitStack() as stack:
        where = {"host": _HOST, "scheduler_port": 0, "dashboard_address": f"{_HOST}:0", "protocol": "tcp"}
        local = LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, silence_logs=logging.CRITICAL, **where)
        address = stack.enter_context(local).scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host", _HOST, "--nthreads", "1"]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address", f"{_HOST}:0"]
        command += ["--local-directory", str(folder), "--preload", "consol_core.api.results"]
        processes = []
        for name in "01":
            process = stack.enter_context(subprocess.Popen([*command, "--name", name], stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            processes.append(process)
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, processes


def _kill_when_busy(client: Any, process: subprocess.Popen[bytes], after: float, over: threading.Event) -> bool:
    """Kill worker 0 while it has tasks, once it has worked for ``after`` seconds."""
    address = next(at for at, each in client.scheduler_info()["workers"].items() if str(each["name"]) == "0")
    while not over.wait(_POLL):
        if client.processing()[address] and (after := after - _POLL) <= 0:
            process.kill()
            return True
    return False


def _sameness(first: Run, second: Run) -> str:
    names = [each["file"] for each in first.summary["rasters"]]
    differing = []
    for name in names:
        with rasterio.open(first.folder / name) as one, rasterio.open(second.folder / name) as other:
            if not np.array_equal(one.read(), other.read(), equal_nan=True):
                differing.append(name)
    return f"**{', '.join(differing)} differ**" if differing else f"all {len(names)} identical"
