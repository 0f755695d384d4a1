"""A hole's log: its strata, the traces of its tests against depth, and the values that each layer was given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..display.units import SI, Unit, Units, figures
from ..site.boreholes import InSituResults
from .axes import Axes, AxisScale, legend, scale
from .figure import WIDTH, Figure
from .marks import Mark, Path, Text, corners, shorten
from .palette import INK, MUTED, RULE, SERIES, WATER

_LEFT, _TOP, _STRATA, _VALUES, _GAP, _ROW = 50.0, 24.0, 104.0, 150.0, 11.0, 11.0
_SYMBOLS = {
    "unit_weight": ("γ", "unit_weight"),
    "compression_ratio": ("CR", "ratio"),
    "recompression_ratio": ("RR", "ratio"),
    "cc": ("Cc", "ratio"),
    "cr": ("Cr", "ratio"),
    "pop": ("POP", "stress"),
    "ocr": ("OCR", "ratio"),
    "mv": ("mv", "compressibility"),
}


@dataclass(frozen=True)
class DrawnStratum:
    top: float
    base: float
    soil: str
    colour: str
    values: dict[str, float]  # by the site file's keys
    has_curve: bool = False


@dataclass(frozen=True)
class Track:
    """One panel: each series is a name for the key, values, their depths and a colour."""

    title: str
    unit: Unit
    series: Sequence[tuple[str, ArrayLike, ArrayLike, str]]
    dots: bool = False
    across: AxisScale | None = None


def logarithmic_scale(numbers: Floats, unit: Unit, title: str) -> AxisScale:
    shown = np.maximum(unit(numbers), 1e-9)
    low, high = shown.min() / 2.5, shown.max() * 2.5
    steps = (1, 3) if high < 100 * low else (1,)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    ticks = [(t / unit.factor, figures(t)) for d in decades for step in steps if low <= (t := step * 10.0**d) <= high]
    return AxisScale(low / unit.factor, high / unit.factor, ticks, unit.heading(title), logarithmic=True)


def resistance_unit(units: Units) -> Unit:
    return Unit("MPa", 1e-3, 1) if units is SI else Unit("tsf", units.stress.factor / 2000, 0)


def cone_tracks(
    depth: Floats, resistance: Floats, fs: Floats, u2: Floats, water_depth: float, name: str, units: Units = SI
) -> list[Track]:
    """Resistance, friction ratio and pore pressure, from kPa, as far as they were measured."""
    unit = resistance_unit(units)
    ticks = [
        (value / unit.factor, figures(value)) for value in (0.1, 1, 10, 100) if 50 <= value / unit.factor <= 60_000
    ]
    across = AxisScale(50, 60_000, ticks, unit.heading(name), logarithmic=True)
    tracks = [Track(name, unit, [("", np.minimum(resistance, 60_000), depth, INK)], across=across)]
    if np.isfinite(fs).any():
        ratio = np.clip(100 * fs / np.maximum(resistance, 10), 0, 12)
        across = scale([0, 12], Unit("%"), "Rf", most=3, tight=True)
        tracks.append(Track("Rf", Unit("%"), [("", ratio, depth, SERIES[1])], across=across))
    if np.isfinite(u2).any():
        hydrostatic = 9.81 * np.maximum(depth - water_depth, 0)
        tracks.append(Track("u2", units.stress, [("", u2, depth, WATER), ("hydrostatic", hydrostatic, depth, MUTED)]))
    return tracks


def hole_tracks(tests: InSituResults, water_depth: float, units: Units) -> list[Track]:
    """A hole's cone, SPTs and strengths."""
    tracks = []
    if tests.qc:
        depth, qc = np.array(sorted(tests.qc)).T
        fs, u2 = (np.array([known.get(z, np.nan) for z in depth]) for known in map(dict, (tests.fs, tests.u2)))
        tracks = cone_tracks(depth, qc, fs, u2, water_depth, "qc", units)
    spots = (("N60", Unit(""), tests.n60), ("su", units.stress, tests.su))
    return tracks + [spot_track(title, unit, results) for title, unit, results in spots if results]


def spot_track(title: str, unit: Unit, results: Sequence[tuple[float, float]]) -> Track:
    """Of single tests, each a depth and a value."""
    depth, values = np.array(results).T
    return Track(title, unit, [("", values, depth, SERIES[0])], dots=True)


def log_figure(
    name: str, strata: Sequence[DrawnStratum], tracks: Sequence[Track], water_depth: float, units: Units = SI
) -> Figure:
    deepest = max(stratum.base for stratum in strata)
    bottom = _TOP + max(float(np.clip(12 * deepest, 200, 400)), _ROW * len(strata))
    down = scale([0, deepest], units.length, "Depth", most=8, tight=True)
    log = Axes(_LEFT, _TOP, _LEFT + _STRATA, bottom, AxisScale(0, 1, []), down)
    right = WIDTH - _VALUES - 12
    marks: list[Mark] = [Text(_LEFT, 10, shorten(name, 60), 12, bold=True), *_strata(log, strata, water_depth)]
    marks.append(
        Path([[(log.right, y), (right, y)] for y in log.y([each.base for each in strata])], MUTED, 0.4, dash=2)
    )
    width = (right - log.right) / max(len(tracks), 1)
    for number, track in enumerate(tracks):
        left = log.right + number * width + _GAP
        across = track.across or scale([0, *(each[1] for each in track.series)], track.unit, track.title, most=3)
        across = replace(across, ticks=[tick for tick in across.ticks if across.share(tick[0]) < 0.93])
        marks += _track(Axes(left, _TOP, left + width - _GAP, bottom, across, down), track)
    marks += _values(log, strata, right, units)
    named = [
        (each[0], each[3], "dot" if track.dots else "line") for track in tracks for each in track.series if each[0]
    ]
    key, height = legend(named, _LEFT, bottom + 34, WIDTH)
    return Figure(f"The log of {name}", marks + key, height if named else bottom + 36)


def _strata(log: Axes, strata: Sequence[DrawnStratum], water_depth: float) -> list[Mark]:
    marks: list[Mark] = []
    middle, above = (log.left + log.right) / 2, 0.0
    for stratum in strata:
        upper, lower = log.y(stratum.top), log.y(stratum.base)
        if upper - log.y(above) > 9:
            marks.append(Text(middle, (upper + log.y(above)) / 2, "not logged", 8, MUTED, "middle"))
        marks.append(
            Path([corners(log.left, upper, log.right, lower)], "#ffffff", 0.4, stratum.colour, tip=stratum.soil)
        )
        if lower - upper > 8:
            marks.append(Text(middle, (upper + lower) / 2, shorten(stratum.soil, 24), 8, anchor="middle", halo=True))
        above = stratum.base
    if (water := log.y(max(water_depth, 0))) <= log.bottom:
        x = log.right + 5
        marks.append(Path([[(x - 4, water - 6), (x + 4, water - 6), (x, water)]], None, fill=WATER, tip="Water table"))
    return marks + log.frame(across=False, grid=False)


def _track(axes: Axes, track: Track) -> list[Mark]:
    marks = axes.frame(down=False, grid=False)
    marks.insert(
        0, Path([[(x, axes.top), (x, axes.bottom)] for x in axes.x([t for t, _ in axes.across.ticks])], RULE, 0.7)
    )
    for _, values, depths, colour in track.series:
        depth = np.asarray(depths, dtype=float)
        shown = np.where(depth <= axes.down.end + 1e-6, values, np.nan)
        if track.dots:
            marks += axes.dots(shown[np.isfinite(shown)], depth[np.isfinite(shown)], colour)
        else:
            marks.append(axes.line(shown, depth, colour, 0.9))
    return marks


def _values(log: Axes, strata: Sequence[DrawnStratum], left: float, units: Units) -> list[Mark]:
    """A line of text for each stratum, moved apart where the strata are thin."""
    middles = log.y([(stratum.top + stratum.base) / 2 for stratum in strata])
    rows = _ROW * np.arange(len(strata))
    places = np.minimum(np.maximum.accumulate(middles - rows), log.bottom - rows[-1] - 3) + rows
    marks: list[Mark] = []
    for stratum, middle, y in zip(strata, middles, places, strict=True):
        words = [
            f"{symbol} {figures(getattr(units, unit)(stratum.values[key]), 3 if symbol == 'γ' else 2)}"
            for key, (symbol, unit) in _SYMBOLS.items()
            if key in stratum.values
        ]
        words += ["its curve"] * stratum.has_curve
        marks += [Path([[(left, middle), (left + 7, y)]], MUTED, 0.5), Text(left + 9, y, ", ".join(words), 8)]
    stated = f"γ {units.unit_weight.symbol}, POP {units.stress.symbol}, mv {units.compressibility.symbol}"
    return [*marks, Text(left + 9, log.bottom + 26, stated, 8, MUTED)]
