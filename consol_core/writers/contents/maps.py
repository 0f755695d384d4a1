"""The rasters of an ordinary run."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from ...consolidation.programme import factor_at
from ...display.timeline import time_label, time_labels
from ...mapping.drawdown import DrawdownMap
from ...mapping.strata import Strata
from ...mosaic import Mosaic
from ...results.record import RunRecord
from ...results.wording import at_horizon
from ...works import Horizon
from ..products import Colours, MapRaster, RampStops
from ..ramps import GREENS, GREYS, PURPLES, even_ramp, logarithmic_ramp, settlement_ramp


def rasters(run: RunRecord) -> Iterator[MapRaster]:
    surface, strata, site = run.surface, run.strata, run.site
    if surface is None or strata is None:
        return
    where = at_horizon(Horizon.of(site.map))
    labels, greys = time_labels(site.times), partial(even_ramp, GREYS)

    def timed(key: str, title: str, unit: str, ramp: Colours) -> MapRaster:
        return MapRaster(key, title, unit, surface.grid, labels, partial(surface.band, key), ramp, per_time=True)

    def single(key: str, title: str, unit: str, ramp: Colours) -> MapRaster:
        return MapRaster(key, title, unit, surface.grid, [title], partial(surface.band, key), ramp)

    yield timed("settlement", f"Settlement{where}", "mm", settlement_ramp)
    if site.handover is not None:
        yield single("residual", f"Residual settlement{where} after {time_label(site.handover)}", "mm", settlement_ramp)
    if "background" in surface.quantities.channels:
        yield timed("background", f"Creep{where} without any works", "mm", settlement_ramp)
    degree = timed("degree", "Degree of consolidation", "", lambda low, high: even_ramp(GREENS, 0, 1))
    # At the last time the degree is usually 1 everywhere.
    yield replace(degree, band=lambda index: _shortened(degree.band(index)), shown=len(labels) // 2)
    yield single("time_to_90", "Time to 90 % consolidation", "days", partial(logarithmic_ramp, PURPLES))
    slope = timed("slope", f"Slope{where}" if where else "Surface slope", "mm/m", _slope_ramp)
    yield replace(slope, band=lambda index: _shortened(surface.slope(index)))
    yield single("distance", "Distance to the nearest borehole", "m", lambda low, high: greys(0, high))
    yield MapRaster("ground", "Ground model", "m", strata.grid, strata.labels, strata.bands.__getitem__, greys, shown=0)
    if run.model.works.surface.earthworks:
        yield _finished_surface(run, strata, labels, greys)


def _finished_surface(run: RunRecord, strata: Strata, times: list[str], ramp: Colours) -> MapRaster:
    """For sections: the depth of the finished surface at each time, and then that of the floor of any cut."""
    surface, grid = run.model.works.surface, strata.grid
    days, names = np.array(run.site.times), [each.load.name for each in surface.earthworks]
    shares = np.column_stack([factor_at(each.load.factors, days, True) for each in surface.earthworks])

    @lru_cache(maxsize=1)  # Once the earthworks are done, one time is like the next.
    def depths(is_floor: int, standing: tuple[float, ...]) -> Mosaic:
        share_of = dict(zip(names, standing, strict=True))
        depth = surface.floor if is_floor else surface.top
        return strata.cells.mapped(lambda x, y: depth(x, y, lambda load: share_of[load.name]))

    def band(index: int) -> Mosaic:
        is_floor, step = divmod(index, len(times))
        return depths(is_floor, tuple(shares[step].tolist()))

    labels = [f"{what}, {time}" for what in ("finished surface", "floor of cut") for time in times]
    return MapRaster("surface", "Depth of the finished surface", "m", grid, labels, band, ramp, shown=len(times) - 1)


def drawdown(run: RunRecord) -> Iterator[MapRaster]:
    """Of the water table if that is lowered, and then of each aquifer that is pumped, which falls with it too."""
    if (surface := run.surface) is None:
        return
    zones, labels = run.site.dewatering, time_labels(run.site.times)
    for number, aquifer in enumerate(dict.fromkeys(sorted((zone.aquifer for zone in zones), key=bool)), 1):
        mapped = DrawdownMap([zone for zone in zones if zone.aquifer in (None, aquifer)], surface, run.site.times)
        key = "drawdown" if number == 1 else f"drawdown_{number}"
        title = f"Drawdown in {aquifer}" if aquifer else "Drawdown of the water table"
        pumping = sum(np.abs(factor_at(z.factors, run.model.times)) for z in zones if z.aquifer == aquifer)
        shown = int(np.argmax(pumping))
        yield MapRaster(key, title, "m", surface.grid, labels, mapped.band, _drawdown_ramp, per_time=True, shown=shown)


def _drawdown_ramp(low: float, high: float) -> RampStops:
    """Purple for a fall, and green for a rise."""
    return [(float(f"{low:.4g}"), GREENS[2])] * (low < 0) + even_ramp(PURPLES, 0, high)


def _slope_ramp(low: float, high: float) -> RampStops:
    """At the slopes by which damage is judged: 1/1000, 1/500, 1/150 and 1/50."""
    return list(zip((0.0, 1.0, 2.0, 6.667, 20.0), PURPLES, strict=True))


def _shortened(band: Mosaic) -> Mosaic:
    """Rounded to four figures or so, which halves the file and the time to compress it."""
    bits = band.blocks.view(np.uint32)
    return band.like(((bits + np.uint32(1 << 9)) & np.uint32(0xFFFFFC00)).view(np.float32))
