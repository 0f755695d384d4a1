"""Every file of a run, written side by side on threads and published together."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..figures.figure import write_png
from ..figures.plan import map_figure
from ..mapping.pool import Pool, thread_count, threads
from ..messages import Message, Progress, warning
from ..results.record import RunRecord
from .contents import contours, layers_of, rasters_of, summary_of, tables_of
from .csv_file import write_csv
from .destination import FITTED, SUMMARY
from .folder import staging

_BAND_MEMORY = 2**30  # bytes for the whole bands that threads hold at one time
_BYTES_PER_CELL = 80


@dataclass(frozen=True)
class WriteOptions:
    """What the caller adds to the usual outputs."""

    xlsx: bool = False
    dxf: bool = False
    fingerprint: str | None = None
    """Of the inputs, by which a batch knows that it need not run the job again."""
    fitted_site: str | None = None
    """The text of the site file of a fit."""


def load_map_writers() -> None:
    """Import what a map's files need. That is slow and holds the GIL, so it is best done beside compiled code."""
    from . import geopackage, geotiff, report  # noqa: F401


def write_results(
    run: RunRecord, folder: Path, options: WriteOptions, workers: int | None, progress: Progress | None
) -> Path:
    """Gives the path of summary.json."""
    with staging(folder, SUMMARY) as staged:
        listed, told = _Writing(run, staged.path, options, progress or (lambda phase, fraction: None)).write(workers)
        summary = summary_of(run) | listed
        if options.fingerprint:
            summary["fingerprint"] = options.fingerprint
        if options.fitted_site:
            (staged.path / FITTED).write_text(options.fitted_site, encoding="utf-8")
            summary["fit"]["site"] = FITTED
        summary["warnings"] += map(str, (*told, *staged.messages))
        if options.dxf and run.surface is None:
            summary["warnings"].append(str(warning("There are no contours to put in a DXF file without a map.")))
        return staged.publish(summary)


class _Writing:
    """One write. The documents hold the GIL, so they run beside the rasters and contours, which do not."""

    def __init__(self, run: RunRecord, folder: Path, options: WriteOptions, progress: Progress) -> None:
        self._run, self._folder, self._options, self._progress = run, folder, options, progress

    def write(self, workers: int | None) -> tuple[dict[str, Any], list[Message]]:
        """Write every file, and give the summary's lists of rasters and layers, and any warnings."""
        self._progress("Writing", 0.0)
        with threads(self._thread_count(workers), wait=True) as pool:
            report = pool.start(self._report)
            rasters = self._rasters(pool)
            tables, picture = pool.start(self._tables, workers), pool.start(self._picture)
            listed = {"rasters": rasters, "layers": self._layers(pool)}
            for document in (report, tables, picture):
                document.result()
        self._progress("Writing", 1.0)
        return listed, picture.result()

    def _thread_count(self, workers: int | None) -> int:
        count, surface = thread_count(workers), self._run.surface
        return min(count, max(1, _BAND_MEMORY // (_BYTES_PER_CELL * surface.held))) if surface else count

    def _rasters(self, pool: Pool) -> list[dict[str, Any]]:
        if not (rasters := rasters_of(self._run)):
            return []
        from .geotiff import write_raster

        crs, entries = self._run.site.working_crs, []
        for entry in pool.run((), (partial(write_raster, self._folder, raster, crs) for raster in rasters)):
            entries.append(entry)
            self._progress("Writing", 0.4 * len(entries) / len(rasters))
        return entries

    def _layers(self, pool: Pool) -> list[dict[str, str]]:
        """In drawing order, topmost first."""
        run, count = self._run, len(self._run.site.times)
        if run.surface is None:
            return []
        from .geopackage import GeoPackage

        drawn: list[Any] = []
        package = GeoPackage(self._folder / "results.gpkg", run.site.working_crs)
        traced = pool.run((run,), (partial(contours.layers_at, index=index) for index in range(count)))
        for number, (lines, areas) in enumerate(traced, 1):
            package.add(lines)
            package.add(areas)
            if self._options.dxf:
                drawn += zip(*map(lines.columns.__getitem__, ("time_days", "settlement_mm", "geometry")), strict=True)
            self._progress("Writing", 0.4 + 0.5 * number / count)
        layers = layers_of(run)
        for layer in layers:
            package.add(layer)
        package.finish()
        if self._options.dxf:
            from .dxf import write_dxf

            write_dxf(self._folder / "contours.dxf", drawn, run.site)
        return [{"name": layer.name, "title": layer.title} for layer in (*layers, lines, areas)]

    def _report(self) -> None:
        from .report import write_report

        write_report(self._folder / "report.html", self._run)

    def _picture(self) -> list[Message]:
        return write_png(map_figure(self._run), self._folder / "map.png") if self._run.surface else []

    def _tables(self, workers: int | None) -> None:
        run, folder = self._run, self._folder
        tables = tables_of(run)
        for name, table in tables.items():
            write_csv(folder / f"{name}.csv", table, workers)
        if self._options.xlsx:
            from .workbook import write_workbook

            write_workbook(folder / "results.xlsx", tables, run.site)
