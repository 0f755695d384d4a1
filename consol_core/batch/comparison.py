"""What compares the jobs of a batch. It is made from their files, so that skipped jobs take part."""

import csv
import math
import os
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..figures.palette import difference_colour
from ..mapping.grid import Grid
from ..messages import Message, listed, note
from ..mosaic import Mosaic
from ..version import FORMAT, __version__
from ..writers.csv_file import write_csv
from ..writers.folder import read_index, staging
from ..writers.products import MapRaster, OutputTable, RampStops
from .running import JobResult

INDEX = "batch.json"


def compare(runs: Sequence[JobResult], folder: Path) -> tuple[Path, list[Message]]:
    """Write the comparison. A scenario is measured against its own site, and a site against the first."""
    by_job = {run.job: run for run in runs}
    pairs = [(run, by_job[run.job.base] if run.job.base else runs[0]) for run in runs]
    with staging(folder, INDEX) as staged:
        write_csv(staged.path / "comparison.csv", _table([row for pair in pairs for row in _maxima(*pair)]))
        if points := [row for pair in pairs for row in _points(*pair)]:
            write_csv(staged.path / "comparison_points.csv", _table(points))
        rasters, unmatched = [], []
        for run, reference in pairs:
            if run is not reference and _mapped(run) and _mapped(reference):
                if entry := _write_difference(staged.path, run, reference):
                    rasters.append(entry)
                else:
                    unmatched.append(run.job.name)
        jobs = [_entry(run, reference, folder) for run, reference in pairs]
        messages = [*staged.messages, *_left_out(folder, jobs)]
        if unmatched:
            text = f"There is no difference raster for {listed(unmatched)}: it needs cells and times in common."
            messages.append(note(text, INDEX))
        index = {"format": FORMAT, "version": __version__, "jobs": jobs, "rasters": rasters}
        return staged.publish(index), messages


def retire(folder: Path, replaced: Path) -> None:
    """Take away the folder's comparison if it is of results that have just been replaced."""
    index = read_index(folder / INDEX)
    if index and any(job.get("folder") == _relative(replaced, folder) for job in index.get("jobs", [])):
        with staging(folder, INDEX) as staged:
            staged.publish(None)


def _entry(run: JobResult, reference: JobResult, folder: Path) -> dict[str, Any]:
    job = run.job
    return {
        "name": job.name,
        "site": job.path.name,
        "scenario": job.scenario["name"] if job.scenario else None,
        "folder": _relative(job.folder, folder),
        "reference": None if run is reference else reference.job.name,
        "status": run.status,
        "errors": list(map(str, run.errors)),
    }


def _relative(path: Path, folder: Path) -> str:
    same_drive = path.absolute().drive == folder.absolute().drive
    return (Path(os.path.relpath(path, folder)) if same_drive else path.absolute()).as_posix()


def _left_out(folder: Path, jobs: list[dict[str, Any]]) -> list[Message]:
    current = {job["folder"] for job in jobs}
    earlier = [job.get("folder", ".") for job in (read_index(folder / INDEX) or {}).get("jobs", [])]
    gone = [name for name in earlier if name not in current and (folder / name).is_dir()]
    text = f"These folders are from jobs that are no longer in the batch, and were not updated: {listed(gone)}."
    return [Message(text, str(folder))] if gone else []


def _table(rows: list[dict[str, Any]]) -> OutputTable:
    return {name: [row.get(name) for row in rows] for name in max(rows, key=len)}


def _maxima(run: JobResult, reference: JobResult) -> Iterator[dict[str, Any]]:
    summary = run.summary or {}
    theirs = {each["time_days"]: each["settlement_mm"] for each in (reference.summary or {}).get("maxima", [])}
    for each in summary.get("maxima") or [{}]:
        own, other = each.get("settlement_mm"), theirs.get(each.get("time_days"))
        checks = summary.get("structures") or {}
        yield {
            "job": run.job.name,
            "scenario": run.job.scenario["name"] if run.job.scenario else None,
            "status": run.status,
            "time_days": each.get("time_days"),
            "max_settlement_mm": own,
            "x": each.get("x"),
            "y": each.get("y"),
            "max_heave_mm": each.get("heave_mm"),
            "reference": None if run is reference else reference.job.name,
            "change_mm": None if run is reference or own is None or other is None else own - other,
            "max_residual_mm": summary.get("residual_mm"),
            "structures": checks.get("verdict"),
            "warnings": len(summary["warnings"]) if summary else None,
            "error": " ".join(map(str, run.errors)),
        }


def _points(run: JobResult, reference: JobResult) -> Iterator[dict[str, Any]]:
    theirs = {} if run is reference else _read_points(reference)
    for place, settlement in _read_points(run).items():
        row = {"job": run.job.name, "point": place[0], "time_days": place[3], "settlement_mm": settlement}
        yield row | {"change_mm": settlement - theirs.get(place, math.nan)}


def _read_points(run: JobResult) -> dict[tuple[str, str, str, float], float]:
    """By name, place and time: another site's BH1 is not this one's."""
    if run.summary is None:
        return {}
    with (run.job.folder / "points.csv").open(encoding="utf-8-sig", newline="") as file:
        return {
            (row["point"], row["x"], row["y"], float(row["time_days"])): float(row["settlement_mm"] or "nan")
            for row in csv.DictReader(file)
        }


def _mapped(run: JobResult) -> bool:
    return run.summary is not None and run.summary["map"] is not None


def _write_difference(folder: Path, run: JobResult, reference: JobResult) -> dict[str, Any] | None:
    """The job's settlement less the reference's, over the cells and times that they share."""
    from ..writers.geotiff import read_band, write_raster

    assert run.summary and reference.summary
    own, other = run.summary, reference.summary
    cell, boxes = own["map"]["cell"], np.array([own["map"]["bounds"], other["map"]["bounds"]])
    (west, south), (east, north) = boxes[:, :2].max(axis=0), boxes[:, 2:].min(axis=0)
    grid = Grid(float(west), float(north), cell, round((north - south) / cell), round((east - west) / cell))
    times = [days for days in own["times_days"] if days in other["times_days"]]
    alike = own["map_crs"] == other["map_crs"] and cell == other["map"]["cell"]
    if not (alike and times and min(grid.rows, grid.columns) > 0):
        return None

    def first_cell(summary: dict[str, Any]) -> tuple[int, int]:
        left, _, _, top = summary["map"]["bounds"]
        return round((top - north) / cell), round((west - left) / cell)

    def band(index: int) -> Mosaic:
        mine, theirs = (
            read_band(each.job.folder / "settlement.tif", summary["times_days"].index(times[index]) + 1)
            for each, summary in ((run, own), (reference, other))
        )
        size = mine.size
        starts = mine.where * size - first_cell(own)
        squares = np.unique(np.vstack([(starts + step) // size for step in product((0, size - 1), repeat=2)]), axis=0)
        squares = squares[((squares >= 0) & (squares * size < (grid.rows, grid.columns))).all(axis=1)]
        blocks = np.empty((len(squares), size, size), np.float32)
        for block, start in zip(blocks, squares * size, strict=True):
            (a, b), (c, d) = (start + first_cell(own)).tolist(), (start + first_cell(other)).tolist()
            block[:] = mine.window(a, b, size, size) - theirs.window(c, d, size, size)
        return Mosaic(blocks, squares)

    labels = [own["time_labels"][own["times_days"].index(days)] for days in times]
    key, title = "difference_" + run.job.name.replace("/", "."), f"{run.job.name} less {reference.job.name}"
    raster = MapRaster(key, title, "mm", grid, labels, band, _diverging_ramp, per_time=True)
    return write_raster(folder, raster, own["map_crs"]) | {"times_days": times}


def _diverging_ramp(low: float, high: float) -> RampStops:
    reach = float(f"{max(-low, high, 1.0):.3g}")
    return [(share * reach, difference_colour(share, -1, 1)) for share in (-1, -0.25, -0.04, 0.0, 0.04, 0.25, 1)]
