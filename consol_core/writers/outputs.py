"""Every file of a run, written side by side on threads and published together."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..mapping.pool import thread_count, threads
from ..messages import warning
from ..products import Layer
from .csv_file import write_csv
from .folder import check_folder, drafting
from .summary import summarise

if TYPE_CHECKING:
    from ..results import Progress, Results

SUMMARY = "summary.json"
_BAND_MEMORY = 2**30  # bytes for the whole bands that threads hold at one time
_BYTES_PER_CELL = 80


def check_destination(folder: Path, *, map: bool) -> None:
    """Refuse, before any solving, a folder in which the usual outputs could not be written."""
    maps = ["settlement.tif", "results.gpkg", "map.png"] if map else []
    check_folder(folder, SUMMARY, ["points.csv", "profiles.csv", "report.html", *maps])


def write_results(results: "Results", folder: Path, *, xlsx: bool, dxf: bool, progress: "Progress | None") -> Path:
    began = time.perf_counter()
    with drafting(folder, SUMMARY) as draft:
        writing = _Writing(results, draft.path, xlsx, dxf)
        writing.run(progress or (lambda phase, fraction: None))
        summary = summarise(results) | writing.listed()
        summary["warnings"] += map(str, draft.messages)
        if dxf and results._surface is None:
            summary["warnings"].append(str(warning("There are no contours to put in a DXF file without a map.")))
        path = draft.publish(summary)
    results._seconds["writing"] = time.perf_counter() - began
    return path


class _Writing:
    """The tasks of one write. Those that hold the GIL come first, to overlap with those that do not."""

    def __init__(self, results: "Results", folder: Path, xlsx: bool, dxf: bool) -> None:
        self._results, self._folder, self._xlsx, self._dxf = results, folder, xlsx, dxf
        self._rasters: list[dict[str, Any]] = []
        self._layers: dict[str, str] = {}
        self._lines: list[tuple[float, float, Any]] = []

    def listed(self) -> dict[str, Any]:
        layers = [{"name": name, "title": title} for name, title in self._layers.items()]
        return {"rasters": self._rasters, "layers": layers}

    def run(self, progress: "Progress") -> None:
        results = self._results
        tasks: list[Callable[[], Any]] = [self._documents, *self._map_tasks()]
        with ExitStack() as stack:
            package = None
            if results._surface:
                from .geopackage import GeoPackage

                package = stack.enter_context(
                    closing(GeoPackage(self._folder / "results.gpkg", results.site.working_crs))
                )
            pool = stack.enter_context(threads(self._threads(), wait=True))
            progress("Writing", 0.0)
            for number, made in enumerate(pool.run((), tasks), 1):
                if isinstance(made, dict):
                    self._rasters.append(made)
                elif made and package:
                    for layer in made:
                        package.add(layer)
                        self._note(layer)
                progress("Writing", number / len(tasks))
        if self._dxf and results._surface:
            from .dxf import write_dxf

            write_dxf(self._folder / "contours.dxf", self._lines, results.site)

    def _threads(self) -> int:
        grid, count = self._results.grid, thread_count(self._results._workers)
        return min(count, max(1, _BAND_MEMORY // (_BYTES_PER_CELL * grid.rows * grid.columns))) if grid else count

    def _map_tasks(self) -> list[Callable[[], Any]]:
        results = self._results
        if results._surface is None and not results._extras.rasters:
            return []
        from .geotiff import write_raster
        from .layers import contour_layers, site_layers
        from .rasters import rasters_of

        crs = results.site.working_crs
        tasks: list[Callable[[], Any]] = [
            partial(write_raster, self._folder, each, crs) for each in rasters_of(results)
        ]
        if results._surface:
            tasks += [partial(contour_layers, results, index) for index in range(len(results.times))]
            tasks.append(partial(site_layers, results))
        return tasks

    def _note(self, layer: Layer) -> None:
        self._layers[layer.name] = layer.title
        if self._dxf and layer.name == "contours":
            self._lines += zip(
                *(layer.columns[name] for name in ("time_days", "settlement_mm", "geometry")), strict=True
            )

    def _documents(self) -> None:
        from ..figures.plan import map_figure
        from .report import write_report

        results, folder = self._results, self._folder
        tables = results._tables()
        for name, table in tables.items():
            write_csv(folder / f"{name}.csv", table)
        for name, text in results._extras.texts.items():
            (folder / name).write_text(text, encoding="utf-8")
        write_report(folder / "report.html", results._outcome)
        if results._surface:
            map_figure(results._outcome).save(folder / "map.png")
        if self._xlsx:
            from .workbook import write_workbook

            write_workbook(folder / "results.xlsx", tables, results.site)
