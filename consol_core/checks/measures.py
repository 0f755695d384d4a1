"""Measures of foundation movement, after Burland and Wroth.

Each takes a layout and the settlements at its places, (..., n) in mm, and works on all leading axes at once:
times, sampled surfaces, or both. A NaN among the settlements gives NaN.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .layout import CheckLayout

_MM_PER_M = 1000.0


class Worst(NamedTuple):
    """A measure's greatest value, and the two places between which it occurs (the same, if it is at one)."""

    value: Floats
    first: Ints
    second: Ints


def settlement(layout: CheckLayout, surface: Floats) -> Worst:
    """The greatest movement, mm; negative when it is heave."""
    place = np.abs(surface).argmax(axis=-1)
    return Worst(_pick(surface, place), place, place)


def differential(layout: CheckLayout, surface: Floats) -> Worst:
    """The greatest settlement less the least, mm."""
    return Worst(np.ptp(surface, axis=-1), surface.argmax(axis=-1), surface.argmin(axis=-1))


def slope(layout: CheckLayout, surface: Floats) -> Worst:
    """The steepest slope between neighbours, tilt included."""
    return _steepest(layout.places, layout.pairs, surface)


def grade_change(layout: CheckLayout, surface: Floats) -> Worst:
    """|s(c + L) − s(c)| / L, with s the settlement at the chainage c, on the centreline or any line beside it."""
    return _steepest(layout.places, layout.road.lengthwise, surface) if layout.road else _unknown(surface)


def crossfall_loss(layout: CheckLayout, surface: Floats) -> Worst:
    """|s(centreline) − s(edge)| over the distance between them. Either sense counts, as a road may fall either way."""
    return _steepest(layout.places, layout.road.crosswise, surface) if layout.road else _unknown(surface)


def slopes_between(places: Floats, pairs: Ints, surface: Floats) -> Floats:
    """(..., p): the size of the slope between each pair of places."""
    a, b = pairs.T
    return np.abs(surface[..., a] - surface[..., b]) / np.hypot(*(places[a] - places[b]).T) / _MM_PER_M


def tilt(layout: CheckLayout, surface: Floats) -> Worst:
    """The slope of the best-fitting plane (for a tank, of its shell), from its lowest place to its highest."""
    gradient, plane = _rigid_motion(layout, surface)
    return Worst(np.linalg.norm(gradient, axis=-1) / _MM_PER_M, plane.argmax(axis=-1), plane.argmin(axis=-1))


def distortion(layout: CheckLayout, surface: Floats) -> Worst:
    """Angular distortion: the steepest slope between neighbours once the tilt is taken out.

    NaN with too few places to show any.
    """
    if not layout.can_bend:
        return _unknown(surface)
    return slope(layout, untilted(layout, surface))


def deflection_ratio(layout: CheckLayout, surface: Floats) -> Worst:
    """The greatest sag or hog from a chord over the chord's length, with the chord's ends.

    The chords are those of each whole row, and of each sagging or hogging part of it. NaN without a row.
    """
    bent = untilted(layout, surface)
    found = [_row_deflection(layout.places, row, bent) for row in layout.rows]
    if not found:
        return _unknown(surface)
    values, firsts, seconds = (np.concatenate(part, axis=-1) for part in zip(*found, strict=True))
    worst = values.argmax(axis=-1)
    return Worst(_pick(values, worst), _pick(firsts, worst), _pick(seconds, worst))


def out_of_plane(layout: CheckLayout, surface: Floats) -> Worst:
    """The most that the edge departs from its own best-fitting plane, mm: for a tank, from a cosine curve."""
    if not layout.can_bend:
        return _unknown(surface)
    departure = np.abs(surface - fit_plane(layout.places, surface, layout.edge, layout.axis)[1])[..., layout.edge]
    place = departure.argmax(axis=-1)
    return Worst(_pick(departure, place), layout.edge[place], layout.edge[place])


def fit_plane(
    places: Floats, surface: Floats, among: Ints | slice = slice(None), axis: Floats | None = None
) -> tuple[Floats, Floats]:
    """The least-squares plane through some of the places: its gradient (..., 2) in mm/m, and its value at all.

    Given an ``axis``, it slopes only along that.
    """
    basis = np.eye(2) if axis is None else axis[None]
    local = (places - places[among].mean(axis=0)) @ basis.T
    mean = surface[..., among].mean(axis=-1, keepdims=True)
    slopes = (surface[..., among] - mean) @ np.linalg.pinv(local[among], rcond=1e-6).T
    return slopes @ basis, mean + slopes @ local.T


@dataclass(frozen=True)
class MovementMeasure:
    key: str
    """Its limit is the structure's ``max_<key>``."""
    title: str
    is_ratio: bool
    """Otherwise it is in mm."""
    find: Callable[[CheckLayout, Floats], Worst]
    in_percent: bool = False
    """Whether it is a ratio that is written as "0.3 %", not as "1/333"."""


ROAD_MEASURES = (
    MovementMeasure("residual", "Residual settlement", False, settlement),
    MovementMeasure("grade_change", "Change of grade", True, grade_change, in_percent=True),
    MovementMeasure("crossfall_loss", "Loss of crossfall", True, crossfall_loss, in_percent=True),
)
MEASURES = (
    MovementMeasure("settlement", "Greatest settlement", False, settlement),
    MovementMeasure("differential", "Differential settlement", False, differential),
    MovementMeasure("slope", "Steepest slope", True, slope),
    MovementMeasure("tilt", "Tilt", True, tilt),
    MovementMeasure("distortion", "Angular distortion", True, distortion),
    MovementMeasure("deflection_ratio", "Deflection ratio", True, deflection_ratio),
    MovementMeasure("out_of_plane", "Out-of-plane edge settlement", False, out_of_plane),
    *ROAD_MEASURES,
)


def _unknown(surface: Floats) -> Worst:
    nowhere = np.zeros(surface.shape[:-1], dtype=np.int64)
    return Worst(np.full(nowhere.shape, np.nan), nowhere, nowhere)


def _steepest(places: Floats, pairs: Ints, surface: Floats) -> Worst:
    if not len(pairs):
        return _unknown(surface)
    slopes = slopes_between(places, pairs, surface)
    pair = slopes.argmax(axis=-1)
    return Worst(_pick(slopes, pair), pairs[pair, 0], pairs[pair, 1])


def _pick(values: np.ndarray, index: Ints) -> np.ndarray:
    return np.take_along_axis(values, np.asarray(index)[..., None], axis=-1)[..., 0]


def _rigid_motion(layout: CheckLayout, surface: Floats) -> tuple[Floats, Floats]:
    return fit_plane(layout.places, surface, layout.edge if layout.kind == "tank" else slice(None), layout.axis)


def untilted(layout: CheckLayout, surface: Floats) -> Floats:
    """The settlements, less the plane that fits them best."""
    return surface - _rigid_motion(layout, surface)[1]


def _row_deflection(places: Floats, row: Ints, surface: Floats) -> tuple[Floats, Ints, Ints]:
    """The deflection ratio at each inner place of a row, from the row's chord and from its own zone's chord."""
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(places[row], axis=0).T))]
    level = surface[..., row] / _MM_PER_M
    bend = np.diff(np.diff(level) / np.diff(along))
    sense = np.sign(bend) * (np.abs(bend) > 1e-12)
    inner, last = np.arange(1, len(row) - 1), len(row) - 1
    opens = np.diff(sense, prepend=2) != 0
    closes = np.diff(sense, append=2) != 0
    start = np.maximum.accumulate(np.where(opens, inner - 1, 0), axis=-1)
    end = np.minimum.accumulate(np.where(closes, inner + 1, last)[..., ::-1], axis=-1)[..., ::-1]
    start = np.concatenate([np.zeros_like(start), start], axis=-1)
    end = np.concatenate([np.full_like(end, last), end], axis=-1)
    inner = np.tile(inner, 2)
    left, right = np.take_along_axis(level, start, -1), np.take_along_axis(level, end, -1)
    length = along[end] - along[start]
    chord = left + (right - left) * (along[inner] - along[start]) / length
    return np.abs(level[..., inner] - chord) / length, row[start], row[end]
