"""Running a site, and what comes of it."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..mapping.grid import Grid
from ..messages import Message, Progress
from ..results.record import RunRecord
from ..site import Site
from ..studies.running import run_site
from ..writers.contents import rasters_of, tables_of
from ..writers.contents.contours import layers_at
from ..writers.products import OutputTable

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

    from ..figures.figure import Figure


def analyse(
    site: Site,
    *,
    map: bool = True,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> "Results":
    """Settlement at the boreholes and points, the structure checks and, unless ``map`` is false, the whole map.

    The bands and the leave-one-out test come too, if the site's ``uncertainty`` asks for them.
    ``workers`` is the number of threads; one for each core by default. ``scheduler`` is the address of a Dask
    scheduler, or a client of one, to solve on instead. Neither changes any number. ``progress`` is called with
    the name of a phase and the fraction done, and may raise to stop the run. Bad input raises ``InputError``.
    """
    return Results(run_site(site, map=map, workers=workers, scheduler=scheduler, progress=progress), workers)


class Results:
    """What ``analyse`` gives. Settlement is in millimetres, positive down; time is in days."""

    site: Site
    times: Floats
    grid: Grid | None
    """The cells of ``settlement``; None without a map."""
    messages: list[Message]
    """The warnings, then the notes of what was assumed."""

    def __init__(self, run: RunRecord, workers: int | None) -> None:
        self._run, self._workers = run, workers
        self.site, self.times, self.messages = run.site, np.array(run.site.times, float), list(run.messages)
        self.grid = run.surface.grid if run.surface else None

    def __repr__(self) -> str:
        cells = f"{self.grid.columns} × {self.grid.rows} cells" if self.grid else "no map"
        peak = max(extreme.high for extreme in self._run.extremes)
        return f"<Results {self.site.name!r}: {len(self.times)} times, {cells}, up to {peak:.0f} mm>"

    @cached_property
    def points(self) -> "DataFrame":
        """A row for each borehole or point and time, as in points.csv."""
        return self.table("points")

    @cached_property
    def profiles(self) -> "DataFrame":
        """The same places against depth, as in profiles.csv."""
        return self.table("profiles")

    def table(self, name: str) -> "DataFrame":
        """Any table by the name of its CSV file, such as "structures" or "footings"."""
        from pandas import DataFrame

        if name not in self._tables:
            raise KeyError(f"There is no table {name!r}. These results have: {', '.join(self._tables)}.")
        return DataFrame(self._tables[name])

    @cached_property
    def settlement(self) -> NDArray[np.float32] | None:
        """(time, row, column) at the cell centres, NaN outside the boundary; None without a map."""
        return self.raster("settlement") if self.grid else None

    def raster(self, key: str) -> NDArray[np.float32]:
        """(band, row, column) of any raster by the name of its GeoTIFF, such as "residual" or "degree"."""
        rasters = {raster.key: raster for raster in rasters_of(self._run)}
        if key not in rasters:
            raise KeyError(f"There is no raster {key!r}. These results have: {', '.join(rasters) or 'no map'}.")
        raster = rasters[key]
        values = np.empty((len(raster.labels), raster.grid.rows, raster.grid.columns), np.float32)
        for index in range(len(values)):
            values[index] = raster.band(index).window(0, 0, *values.shape[1:])
        return values

    @cached_property
    def contours(self) -> "GeoDataFrame | None":
        """The contour lines of every time, as in results.gpkg; None without a map."""
        if self.grid is None:
            return None
        from geopandas import GeoDataFrame

        parts = [layers_at(self._run, index)[0].columns for index in range(len(self.times))]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return GeoDataFrame(columns, crs=self.site.working_crs)

    def write(
        self, folder: str | os.PathLike[str], *, xlsx: bool = False, dxf: bool = False, progress: Progress | None = None
    ) -> Path:
        """Write every output into ``folder``, and return the path of summary.json.

        Earlier results there are replaced only once all the new ones are ready. Other files are never touched.
        """
        from ..writers.outputs import WriteOptions, write_results

        return write_results(self._run, Path(folder), WriteOptions(xlsx, dxf), self._workers, progress)

    def plot_map(self, time: float | None = None) -> "Figure":
        """The map at one of the times; by default, that of the greatest movement."""
        from ..figures.plan import map_figure

        return map_figure(self._run, time)

    def plot_settlement(self, points: Sequence[str] | None = None) -> "Figure":
        """Settlement against time at boreholes or points, with the load history."""
        from ..figures.curves import settlement_figure

        return settlement_figure(self._run, points)

    def plot_section(self, line: Sequence[tuple[float, float]] | None = None) -> "Figure":
        """Strata and settlement along a line of (x, y) in the site's CRS."""
        from ..figures.section import section_figure

        return section_figure(self._run, line)

    def plot_stress(self, line: Sequence[tuple[float, float]] | None = None, time: float | None = None) -> "Figure":
        """Stress bulbs under a line, as for ``plot_section``; by default, through the heaviest load when it is on."""
        from ..figures.bulbs import stress_figure

        return stress_figure(self._run, line, time)

    def plot_long_section(
        self, alignment: str | None = None, start: float | str | None = None, end: float | str | None = None
    ) -> "Figure":
        """Ground, works, settlement and checks along an alignment (by default the first), between two chainages."""
        from ..figures.long_section import long_section_figure

        return long_section_figure(self._run, alignment, start, end)

    def plot_cross_section(self, chainage: float | str, alignment: str | None = None) -> "Figure":
        """Square to an alignment, at a chainage such as 1250 or "1+250"."""
        from ..figures.long_section import cross_section_figure

        return cross_section_figure(self._run, chainage, alignment)

    def plot_borehole(self, id: str) -> "Figure":
        """A borehole's column, stresses and isochrones."""
        from ..figures.column import column_figure

        return column_figure(self._run, id)

    def plot_structure(self, name: str) -> "Figure":
        """How a structure settles."""
        from ..figures.structure import structure_figure

        return structure_figure(self._run, name)

    @cached_property
    def _tables(self) -> dict[str, OutputTable]:
        return tables_of(self._run)
