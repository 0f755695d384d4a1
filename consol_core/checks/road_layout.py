"""The places at which a structure along an alignment is checked: a row across it at each of many chainages."""

import math
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..arrays import Floats, Ints
from ..site import Alignment, Site
from ..site.job import SHAPED
from ..site.shapes import Shaped
from ..site.structures import Structure
from ..works.corridors import edges
from .layout import CheckLayout, RoadGrid

if TYPE_CHECKING:
    from ..analysis.model import Model

_USUAL_ROWS, _MOST_ROWS = 1000, 10_000
_USUAL_SPACING = 2.5, 10.0  # m, the least and the most
_ACROSS = 3.5  # m between places in a row
_BAYS = 4  # the most each side of the centreline
_USUAL_PLACES = 6000  # A long line has fewer bays.
_SAME = 1e-3  # m
_BESIDE = 0.01  # m


def lay_out_road(model: "Model", structure: Structure) -> CheckLayout:
    alignment = model.site.alignment_of(structure)
    begin, end = alignment.range_of(structure)
    length = end - begin
    usual = min(float(np.clip(length / _USUAL_ROWS, *_USUAL_SPACING)), length / 8)
    spacing = max(structure.spacing or usual, length / _MOST_ROWS)
    span = min(structure.grade_length or 0.0, length)
    if span:  # Both ends of each such length must be places.
        spacing = span / math.ceil(span / spacing - 1e-6) if span > length / _MOST_ROWS else spacing
    stations = np.r_[np.arange(begin, end - _SAME, spacing), end]
    stations = with_short_stretches(stations, ends_of_works(model.site, alignment))
    spaced = _joined(stations, np.array([end - span]))
    beside = (beside_ends(model.site, alignment)[:, None] + [-span, 0, span]).ravel()
    stations = _joined(spaced, beside[(beside > begin + 2 * _BESIDE) & (beside < end - 2 * _BESIDE)])
    offsets = offsets_across(checked_edges(model, structure, stations))
    places = np.stack(alignment.centreline.place(stations[:, None], offsets), axis=-1).reshape(-1, 2)

    index = np.arange(offsets.size).reshape(offsets.shape)
    ahead = np.searchsorted(stations, stations + span - _SAME).clip(max=len(stations) - 1)
    spanned = np.abs(stations[ahead] - stations - span) <= _SAME
    middle = offsets.shape[1] // 2
    road = RoadGrid(
        alignment,
        stations,
        offsets,
        _pairs(places, index[spanned], index[ahead[spanned]]),
        _pairs(places, index[:, [middle, middle]], index[:, [0, -1]]),
    )
    rows = index[np.isin(stations, spaced)]  # A slope between those beside a jump would mean nothing.
    neighbours = np.vstack([_pairs(places, rows[:-1], rows[1:]), _pairs(places, rows[:, :-1], rows[:, 1:])])
    outline = shapely.LineString(alignment.centreline.part(begin, end).points)
    edge = np.unique(index[:, [0, -1]])
    return CheckLayout("road", outline, places, neighbours, (rows[:, middle],), edge, spacing, road=road)


def checked_edges(model: "Model", item: Shaped, stations: Floats) -> Floats:
    """Offsets (2, n): of its own width or its toes, but of the crest for a pavement or a track with no width."""
    is_pavement = isinstance(item, Structure) and item.has_road_limits
    if item.strip_width or not is_pavement:
        return edges(model.works.surface, item, stations)
    return crest_edges(model, model.site.alignment_of(item), stations)


def toe_edges(model: "Model", alignment: Alignment, stations: Floats) -> Floats:
    """Offsets (2, n) of the outermost toes; 0 where there is no bank."""
    return edges(model.works.surface, Shaped(alignment=alignment.name), stations)


def crest_edges(model: "Model", alignment: Alignment, stations: Floats) -> Floats:
    """Offsets (2, n) of the shoulders of the narrowest crest that stays; 0 where there is no bank."""
    widths = np.full((2, len(stations)), np.inf)
    for each in model.works.surface.earthworks:
        if (bank := each.bank) and each.load.alignment == alignment.name and each.load.factors[-1][1]:
            on = (stations >= bank.stations[0] - _SAME) & (stations <= bank.stations[-1] + _SAME)
            own = np.abs([np.interp(stations[on], bank.stations, side) for side in bank.shoulders])
            widths[:, on] = np.minimum(widths[:, on], own)
    return np.nan_to_num(widths, posinf=0.0) * [[-1], [1]]


def offsets_across(sides: Floats) -> Floats:
    """(n, k), from the left edge through the centreline to the right edge."""
    bays = max(min(math.ceil(np.abs(sides).max() / _ACROSS - 1e-6), _BAYS, _USUAL_PLACES // sides.size), 1)
    shares = np.linspace(-1, 1, 2 * bays + 1)
    return np.abs(sides[(shares > 0).astype(int)]).T * shares


def ends_of_works(site: Site, alignment: Alignment) -> Floats:
    """The stations at which any load, zone or structure along an alignment begins or ends."""
    items = (item for name in SHAPED for item in getattr(site, name) if item.alignment == alignment.name)
    return np.unique([alignment.range_of(item) for item in items])


def beside_ends(site: Site, alignment: Alignment) -> Floats:
    """Stations just either side of each of those. Settlement jumps at the end of a zone, and is often worst there."""
    return (ends_of_works(site, alignment)[:, None] + [-_BESIDE, _BESIDE]).ravel()


def with_short_stretches(stations: Floats, ends: Floats) -> Floats:
    """Some stations, and the middle of each stretch between two ``ends`` that they would step over."""
    ends = ends[(ends >= stations[0]) & (ends <= stations[-1])]
    held = np.searchsorted(stations, ends[1:] - _SAME) - np.searchsorted(stations, ends[:-1] + _SAME)
    return np.union1d(stations, ((ends[:-1] + ends[1:]) / 2)[(held <= 0) & (np.diff(ends) > 10 * _SAME)])


def _joined(stations: Floats, more: Floats) -> Floats:
    """With those of some more that are not among them already."""
    more = np.unique(more.round(6))
    return np.union1d(
        stations, more[np.searchsorted(stations, more - _SAME) == np.searchsorted(stations, more + _SAME)]
    )


def _pairs(places: Floats, first: Ints, second: Ints) -> Ints:
    """(p, 2), but for those that are one place, as they are where there is no width."""
    pairs = np.column_stack([first.ravel(), second.ravel()])
    return pairs[np.hypot(*(places[pairs[:, 0]] - places[pairs[:, 1]]).T) > _SAME]
