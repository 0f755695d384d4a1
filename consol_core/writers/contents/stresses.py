"""Maps of the stress increase, and the boreholes' depths against the depth that the loads reach."""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
import shapely

from ...analysis.stresses import shares_on, stress_increase
from ...arrays import Floats
from ...display.timeline import time_labels
from ...display.units import figures
from ...figures import palette
from ...mapping.surface import Surface
from ...mosaic import Mosaic
from ...results.places import coordinates
from ...results.record import RunRecord
from ...site.frame import to_stated
from ...works.finished_surface import on_day
from ..products import MapLayer, MapRaster, OutputTable, RampStops
from ..ramps import even_ramp
from ..styles import marker, vector_style


def rasters(run: RunRecord) -> Iterator[MapRaster]:
    if run.surface is not None:
        yield from (_at_depth(run, run.surface, depth) for depth in dict.fromkeys(run.site.map.stress_depths))


def _at_depth(run: RunRecord, surface: Surface, depth: float) -> MapRaster:
    """A band for each time. There is no value where that depth has been dug out."""
    model, times = run.model, run.site.times
    states = [tuple(shares_on(model, day)) for day in times]

    def stress(x: Floats, y: Floats, day: float) -> Floats:
        found = stress_increase(model, x, y, np.full((len(x), 1), depth), shares_on(model, day))[:, 0]
        return np.where(model.works.surface.top(x, y, on_day(day)) > depth + 1e-6, np.nan, found)

    @lru_cache(maxsize=1)  # Once the works are done, one time is like the next.
    def mapped(step: int) -> Mosaic:
        return surface.band("distance").mapped(partial(stress, day=times[step]))

    length = run.units.length
    key = "stress_" + f"{depth:.6g}m".replace(".", "_")
    title = f"Stress increase at {figures(length(depth))} {length.symbol} depth"
    return MapRaster(
        key, title, "kPa", surface.grid, time_labels(times), lambda i: mapped(states.index(states[i])), _ramp, True
    )


def _ramp(low: float, high: float) -> RampStops:
    less = even_ramp(palette.UNLOADING[::-1], low, 0)[:-1] if low < -0.1 else []
    return less + even_ramp(palette.STRESS, 0, max(high, -low / 4))


def tables(run: RunRecord) -> Iterator[tuple[str, OutputTable]]:
    x, y = to_stated(run.site, *coordinates(run.boreholes))
    columns = _depths(run)
    yield "borehole_depths", {"borehole": columns.pop("borehole"), "x": x, "y": y, **columns}


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if short := [i for i, hole in enumerate(run.borehole_depths) if hole.verdict == "too short"]:
        columns = {"geometry": shapely.points(*coordinates(run.boreholes)), **_depths(run)}
        style = vector_style([("", "", marker("circle", palette.UNDER, 3.6))])
        title = "Boreholes that stop above the depth of influence"
        yield MapLayer("short_boreholes", title, "Point", {key: each[short] for key, each in columns.items()}, style)


def _depths(run: RunRecord) -> dict[str, np.ndarray]:
    holes = run.borehole_depths
    return {
        "borehole": np.array([hole.name for hole in holes], object),
        "depth_m": np.array([hole.logged for hole in holes]),
        "influence_depth_m": np.array([hole.influence for hole in holes]),
        "load": np.array([hole.load for hole in holes], object),
        "last_soil": np.array([hole.last_soil for hole in holes], object),
        "verdict": np.array([hole.verdict for hole in holes], object),
    }
