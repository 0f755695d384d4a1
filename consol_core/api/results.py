"""Running a site, and what comes of it."""

import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..analysis.model import Model
from ..arrays import Floats
from ..checks import Checks, check_structures
from ..mapping.grid import Grid, plan_map
from ..mapping.pool import open_pool
from ..mapping.products import Extras, Table
from ..mapping.strata import Strata, map_strata
from ..mapping.surface import Extreme, Surface
from ..mapping.tiles import Tiling, solve_tile
from ..messages import Message, Progress, part_of, warnings_first
from ..site import Site
from ..site.uncertainty import NO_BANDS
from .places import Places

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from pandas import DataFrame

    from ..figures.figure import Figure
    from ..figures.outcome import Outcome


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
    options, report = site.uncertainty, progress or (lambda phase, fraction: None)
    tested = 0.1 if options.samples else 1.0
    solved = tested * (0.7 if options.leave_one_out else 1.0)
    tell = part_of(report, 0.0, solved)
    began = time.perf_counter()
    tell("Building the ground model", 0.0)
    plan = plan_map(site) if map else None
    model = Model(site)
    tiling = Tiling.of(model, *plan[:2]) if plan else None
    # The checks solve the rigid loads that the tiles need. The short tasks come last, to even out the finish.
    tiles = [partial(solve_tile, row=row, column=column) for row, column in tiling.corners] if tiling else []
    tasks: list[Callable[..., Any]] = [_check_structures, *tiles, _solve_places, *([map_strata] if tiling else [])]
    built = time.perf_counter()
    with open_pool(workers, scheduler) as pool:
        done = _reported(pool.run((model, tiling), tasks), len(tasks), tell)
        checks = next(done)
        surface = Surface(tiling, islice(done, len(tiles)), site.map.contour_interval) if tiling else None
        places, strata = next(done), next(done, None)
    results = Results(model, places, checks, surface, strata, plan[2] if plan else [])
    results._workers = workers
    results._seconds = {"model": built - began, "solving": time.perf_counter() - built}
    if options.leave_one_out:
        from .studies import add_leave_one_out

        add_leave_one_out(results, workers=workers, scheduler=scheduler, progress=part_of(report, solved, tested))
    if site.fit.plates:
        from .studies import add_monitoring

        add_monitoring(results, workers=workers, scheduler=scheduler, progress=part_of(report, tested, 1.0))
    elif options.samples:
        from .studies import add_bands

        add_bands(results, workers=workers, scheduler=scheduler, progress=part_of(report, tested, 1.0))
    elif options.given("limit", "residual_limit") or any(soil.spread for soil in site.soils):
        results.messages.append(NO_BANDS)
    return results


class Results:
    """What ``analyse`` gives. Settlement is in millimetres, positive down; time is in days."""

    site: Site
    times: Floats
    grid: Grid | None
    """The cells of ``settlement``; None without a map."""
    messages: list[Message]
    """The warnings, then the notes of what was assumed."""

    def __init__(
        self,
        model: Model,
        places: Places,
        checks: Checks,
        surface: Surface | None,
        strata: Strata | None,
        messages: Iterable[Message],
    ) -> None:
        self._model, self._places, self._checks, self._surface, self._strata = model, places, checks, surface, strata
        self._extras = Extras()
        self._workers: int | None = None
        self._seconds: dict[str, float] = {}
        self.site, self.times = model.site, np.array(model.times, float)
        self.grid = surface.grid if surface else None
        flagged = [(places.settlements.flags, places.x, places.y), *([surface.flagged()] if surface else [])]
        flags = model.flag_messages(*(np.concatenate(part) for part in zip(*flagged, strict=True)))
        found = [*checks.messages, *flags, *model.messages, *messages, *(surface.messages if surface else [])]
        self.messages = warnings_first(dict.fromkeys(found))

    def __repr__(self) -> str:
        cells = f"{self.grid.columns} × {self.grid.rows} cells" if self.grid else "no map"
        peak = max(extreme.high for extreme in self._extremes)
        return f"<Results {self.site.name!r}: {len(self.times)} times, {cells}, up to {peak:.0f} mm>"

    @cached_property
    def points(self) -> "DataFrame":
        """A row for each borehole or point and time, as in points.csv."""
        return _frame(self._places.history_table(self.site))

    @cached_property
    def profiles(self) -> "DataFrame":
        """The same places against depth, as in profiles.csv."""
        return _frame(self._places.profile_table(self.site))

    def table(self, name: str) -> "DataFrame":
        """Any table by the name of its CSV file, such as "structures" or "footings"."""
        tables = self._tables()
        if name not in tables:
            raise KeyError(f"There is no table {name!r}. These results have: {', '.join(tables)}.")
        return _frame(tables[name])

    @cached_property
    def settlement(self) -> NDArray[np.float32] | None:
        """(time, row, column) at the cell centres, NaN outside the boundary; None without a map."""
        return self.raster("settlement") if self._surface else None

    def raster(self, key: str) -> NDArray[np.float32]:
        """(band, row, column) of any raster by the name of its GeoTIFF, such as "residual" or "degree"."""
        from ..writers.rasters import rasters_of

        rasters = {raster.key: raster for raster in rasters_of(self)}
        if key not in rasters:
            raise KeyError(f"There is no raster {key!r}. These results have: {', '.join(rasters) or 'no map'}.")
        raster = rasters[key]
        values = np.empty((len(raster.labels), raster.grid.rows, raster.grid.columns), np.float32)
        for index in range(len(values)):
            values[index] = raster.band(index)
        return values

    @cached_property
    def contours(self) -> "GeoDataFrame | None":
        """The contour lines of every time, as in results.gpkg; None without a map."""
        if self._surface is None:
            return None
        from geopandas import GeoDataFrame

        from ..writers.layers import contour_layers

        parts = [contour_layers(self, index)[0].columns for index in range(len(self.times))]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return GeoDataFrame(columns, crs=self.site.working_crs)

    def write(
        self, folder: str | os.PathLike[str], *, xlsx: bool = False, dxf: bool = False, progress: Progress | None = None
    ) -> Path:
        """Write every output into ``folder``, and return the path of summary.json.

        Earlier results there are replaced only once all the new ones are ready. Other files are never touched.
        """
        from ..writers.outputs import write_results

        return write_results(self, Path(folder), xlsx=xlsx, dxf=dxf, progress=progress)

    def plot_map(self, time: float | None = None) -> "Figure":
        """The map at one of the times; by default, that of the greatest movement."""
        from ..figures.plan import map_figure

        return map_figure(self._outcome, time)

    def plot_settlement(self, points: Sequence[str] | None = None) -> "Figure":
        """Settlement against time at boreholes or points, with the load history."""
        from ..figures.curves import settlement_figure

        return settlement_figure(self._outcome, points)

    def plot_section(self, line: Sequence[tuple[float, float]] | None = None) -> "Figure":
        """Strata and settlement along a line of (x, y) in the site's CRS."""
        from ..figures.section import section_figure

        return section_figure(self._outcome, line)

    def plot_borehole(self, id: str) -> "Figure":
        """A borehole's column, stresses and isochrones."""
        from ..figures.column import column_figure

        return column_figure(self._outcome, id)

    def plot_structure(self, name: str) -> "Figure":
        """How a structure settles."""
        from ..figures.structure import structure_figure

        return structure_figure(self._outcome, name)

    def _tables(self) -> dict[str, Table]:
        places = {"points": self._places.history_table(self.site), "profiles": self._places.profile_table(self.site)}
        return places | self._checks.tables() | self._extras.tables

    @cached_property
    def _extremes(self) -> list[Extreme]:
        """Of the map at each time; without one, of the boreholes and points."""
        if self._surface:
            return self._surface.extremes
        places = self._places
        return [
            Extreme(float(values[top]), float(places.x[top]), float(places.y[top]), float(np.fmin.reduce(values)))
            for values in places.settlements.total.T
            for top in [np.argmax(np.nan_to_num(values, nan=-np.inf))]
        ]

    @cached_property
    def _residual(self) -> float:
        """The greatest settlement after handover, on the map or at a borehole, point or footing; NaN without one."""
        if self.site.handover is None:
            return np.nan
        mapped = self._surface.band("residual") if self._surface else np.nan
        at_places = np.r_[self._places.settlements.residual, self._checks.residual]
        return float(np.fmax.reduce(at_places, initial=np.fmax.reduce(mapped, axis=None)))

    @cached_property
    def _outcome(self) -> "Outcome":
        from ..figures.outcome import Outcome, Overview

        overview = None
        if surface := self._surface:
            grid, scale = surface.grid, surface.scale
            step = Overview.stride(grid.rows, grid.columns, len(self.times))
            bands = [surface.band("settlement", index)[::step, ::step].copy() for index in range(len(self.times))]
            peaks = [(each.high, each.x, each.y) for each in surface.extremes]
            x, y = grid.x[::step], grid.y[::step]
            overview = Overview(np.stack(bands), x, y, scale.interval, scale.low, scale.high, peaks, self._residual)
        return Outcome(self._model, self._checks, self.messages, overview)


def _solve_places(model: Model, tiling: Tiling | None) -> Places:
    return Places.solve(model)


def _check_structures(model: Model, tiling: Tiling | None) -> Checks:
    return check_structures(model)


def _reported(done: Iterator[Any], count: int, tell: Progress) -> Iterator[Any]:
    tell("Solving", 0.0)
    for number, result in enumerate(done, 1):
        tell("Solving", number / count)
        yield result


def _frame(table: Table) -> "DataFrame":
    from pandas import DataFrame

    return DataFrame(table)
