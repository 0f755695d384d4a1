"""Every file of a run, written side by side on threads and published together."""

import time
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..mapping.pool import Pool, thread_count, threads
from ..messages import Progress, warning
from .csv_file import write_csv
from .folder import check_folder, drafting
from .rasters import rasters_of
from .summary import summarise

if TYPE_CHECKING:
    from ..api.results import Results

SUMMARY = "summary.json"
_BAND_MEMORY = 2**30  # bytes for the whole bands that threads hold at one time
_BYTES_PER_CELL = 80


def check_destination(folder: Path, *, map: bool) -> None:
    """Refuse, before any solving, a folder in which the usual outputs could not be written."""
    maps = ["settlement.tif", "results.gpkg", "map.png"] if map else []
    check_folder(folder, SUMMARY, ["points.csv", "profiles.csv", "report.html", *maps])


def write_results(results: "Results", folder: Path, *, xlsx: bool, dxf: bool, progress: Progress | None) -> Path:
    began = time.perf_counter()
    with drafting(folder, SUMMARY) as draft:
        listed = _Writing(results, draft.path, xlsx, dxf, progress or (lambda phase, fraction: None)).run()
        summary = summarise(results) | listed
        summary["warnings"] += map(str, draft.messages)
        if dxf and results._surface is None:
            summary["warnings"].append(str(warning("There are no contours to put in a DXF file without a map.")))
        path = draft.publish(summary)
    results._seconds["writing"] = time.perf_counter() - began
    return path


class _Writing:
    """One write. The documents hold the GIL, so they run beside the rasters and contours, which do not."""

    def __init__(self, results: "Results", folder: Path, xlsx: bool, dxf: bool, progress: Progress) -> None:
        self._results, self._folder, self._xlsx, self._dxf, self._progress = results, folder, xlsx, dxf, progress

    def run(self) -> dict[str, Any]:
        """Write every file, and give the summary's lists of rasters and layers."""
        self._progress("Writing", 0.0)
        with threads(self._thread_count(), wait=True) as pool:
            report = pool.start(self._report)
            rasters = self._rasters(pool)
            documents = report, pool.start(self._tables), pool.start(self._picture)
            listed = {"rasters": rasters, "layers": self._layers(pool)}
            for document in documents:
                document.result()
        self._progress("Writing", 1.0)
        return listed

    def _thread_count(self) -> int:
        grid, count = self._results.grid, thread_count(self._results._workers)
        return min(count, max(1, _BAND_MEMORY // (_BYTES_PER_CELL * grid.rows * grid.columns))) if grid else count

    def _rasters(self, pool: Pool) -> list[dict[str, Any]]:
        if not (rasters := rasters_of(self._results)):
            return []
        from .geotiff import write_raster

        crs, entries = self._results.site.working_crs, []
        for entry in pool.run((), (partial(write_raster, self._folder, raster, crs) for raster in rasters)):
            entries.append(entry)
            self._progress("Writing", 0.4 * len(entries) / len(rasters))
        return entries

    def _layers(self, pool: Pool) -> list[dict[str, str]]:
        """In drawing order, topmost first."""
        results, count = self._results, len(self._results.times)
        if results._surface is None:
            return []
        from .geopackage import GeoPackage
        from .layers import contour_layers, site_layers

        drawn: list[Any] = []
        with closing(GeoPackage(self._folder / "results.gpkg", results.site.working_crs)) as package:
            traced = pool.run((results,), (partial(contour_layers, index=index) for index in range(count)))
            for number, (lines, bands) in enumerate(traced, 1):
                package.add(lines)
                package.add(bands)
                if self._dxf:
                    drawn += zip(
                        *map(lines.columns.__getitem__, ("time_days", "settlement_mm", "geometry")), strict=True
                    )
                self._progress("Writing", 0.4 + 0.5 * number / count)
            layers = site_layers(results)
            for layer in layers:
                package.add(layer)
        if self._dxf:
            from .dxf import write_dxf

            write_dxf(self._folder / "contours.dxf", drawn, results.site)
        return [{"name": layer.name, "title": layer.title} for layer in (*layers, lines, bands)]

    def _report(self) -> None:
        from .report import write_report

        write_report(self._folder / "report.html", self._results._outcome)

    def _picture(self) -> None:
        from ..figures.plan import map_figure

        if self._results._surface:
            map_figure(self._results._outcome).save(self._folder / "map.png")

    def _tables(self) -> None:
        results, folder = self._results, self._folder
        tables = results._tables()
        for name, table in tables.items():
            write_csv(folder / f"{name}.csv", table)
        for name, text in results._extras.texts.items():
            (folder / name).write_text(text, encoding="utf-8")
        if self._xlsx:
            from .workbook import write_workbook

            write_workbook(folder / "results.xlsx", tables, results.site)
