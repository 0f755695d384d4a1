"""Which rasters a run has, and their colours."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Singles
from ..display.timeline import time_label, time_labels
from ..figures import palette
from ..mapping.products import Colours, MapRaster, Ramp

if TYPE_CHECKING:
    from ..api.results import Results

_GREENS = ("#f7fcf0", "#ccebc5", "#7bccc4", "#2b8cbe", "#084081")
_PURPLES = ("#fcfbfd", "#dadaeb", "#9e9ac8", "#6a51a3", "#3f007d")
_GREYS = ("#ffffff", "#d5dade", "#97a2ab", "#566370", "#1c2733")


def rasters_of(results: "Results") -> list[MapRaster]:
    surface, strata, site = results._surface, results._strata, results.site
    if surface is None or strata is None:
        return list(results._extras.rasters)
    labels = time_labels(site.times)

    def timed(key: str, title: str, unit: str, ramp: Colours) -> MapRaster:
        return MapRaster(key, title, unit, surface.grid, labels, partial(surface.band, key), ramp, per_time=True)

    def single(key: str, title: str, unit: str, ramp: Colours) -> MapRaster:
        return MapRaster(key, title, unit, surface.grid, [title], partial(surface.band, key), ramp)

    rasters = [timed("settlement", "Settlement", "mm", settlement_ramp)]
    if site.handover is not None:
        rasters.append(
            single("residual", f"Residual settlement after {time_label(site.handover)}", "mm", settlement_ramp)
        )
    if surface.quantities.background:
        rasters.append(timed("background", "Creep without any works", "mm", settlement_ramp))
    degree = timed("degree", "Degree of consolidation", "", lambda low, high: even_ramp(_GREENS, 0, 1))
    slope = timed("slope", "Surface slope", "mm/m", _slope_ramp)
    greys = partial(even_ramp, _GREYS)
    rasters += [
        # At the last time the degree is usually 1 everywhere.
        replace(degree, band=lambda index: _shortened(degree.band(index)), shown=len(labels) // 2),
        single("time_to_90", "Time to 90 % consolidation", "days", partial(_logarithmic_ramp, _PURPLES)),
        replace(slope, band=lambda index: _shortened(surface.slope(index))),
        single("distance", "Distance to the nearest borehole", "m", lambda low, high: greys(0, high)),
        MapRaster("ground", "Ground model", "m", strata.grid, strata.labels, strata.bands.__getitem__, greys, shown=0),
    ]
    return rasters + results._extras.rasters


def settlement_ramp(low: float, high: float) -> Ramp:
    """Warm for settlement and blue for heave, as in the report."""
    heave = np.linspace(low, low / 100, len(palette.HEAVE)).tolist() if low < -0.5 else []
    settled = np.linspace(0, max(high, 0.1), len(palette.SETTLEMENT)).tolist() if high > 0.5 or not heave else [0.0]
    return [(_short(value), palette.settlement_colour(value, low, max(high, 0.1))) for value in heave + settled]


def even_ramp(colours: Sequence[str], low: float, high: float) -> Ramp:
    values = np.linspace(low, max(high, low + 0.1 + abs(low) / 100), len(colours))
    return list(zip(map(_short, values), colours, strict=True))


def _logarithmic_ramp(colours: Sequence[str], low: float, high: float) -> Ramp:
    low = max(low, high / 1000, 0.01)
    return list(zip(map(_short, np.geomspace(low, max(high, 2 * low), len(colours))), colours, strict=True))


def _slope_ramp(low: float, high: float) -> Ramp:
    """At the slopes by which damage is judged: 1/1000, 1/500, 1/150 and 1/50."""
    return list(zip((0.0, 1.0, 2.0, 6.667, 20.0), _PURPLES, strict=True))


def _short(value: float) -> float:
    return float(f"{value:.4g}")


def _shortened(values: Singles) -> Singles:
    """Rounded to four figures or so, which halves the file and the time to compress it."""
    bits = values.view(np.uint32)
    return ((bits + np.uint32(1 << 9)) & np.uint32(0xFFFFFC00)).view(np.float32)
