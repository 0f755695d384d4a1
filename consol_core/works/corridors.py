"""Zones and structures that reach from toe to toe of the banks along an alignment."""

from collections.abc import Iterator

import numpy as np
import shapely

from ..arrays import Floats
from ..messages import Message, warning
from ..site import Site
from ..site.job import SHAPED
from ..site.quantities import shown
from ..site.shapes import Shaped
from .banks import Bank
from .finished_surface import FinishedSurface

_EDGE = 1e-5  # m: a zone has the places at its own first and last chainage
_SLIVER = 1.0  # m²
_ABUTTING = 1e-3  # m


def edges(surface: FinishedSurface, item: Shaped, stations: Floats) -> Floats:
    """The offsets (2, n) of the left and right edges of something along an alignment. With no bank, both are 0."""
    if item.strip_width:
        return np.outer([-0.5, 0.5], np.full(len(stations), item.strip_width))
    found = np.zeros((2, len(stations)))
    for bank in _banks(surface, item):
        on = (stations >= bank.stations[0] - _ABUTTING) & (stations <= bank.stations[-1] + _ABUTTING)
        left, right = (np.interp(stations, bank.stations, toe) * on for toe in bank.toes)
        found = np.array([np.minimum(found[0], left), np.maximum(found[1], right)])
    return found


def with_footprints(site: Site, surface: FinishedSurface) -> Site:
    """The site, with the true ``geometry`` of all that lies along its alignments."""
    if not site.alignments:
        return site
    built = {index: each.load for index, each in surface.of_load.items() if each.bank}
    lists = {name: list(getattr(site, name)) for name in SHAPED}
    for name, items in lists.items():
        for index, item in enumerate(items):
            if item.alignment is not None:
                is_built = name == "loads" and index in built
                items[index] = built[index] if is_built else _with_footprint(site, surface, item)
    return site.model_copy(update={name: tuple(items) for name, items in lists.items()})


def about_zones(site: Site) -> Iterator[Message]:
    """Overlaps that show only once the toes are known. Those along one alignment are found as a site is read."""
    for zones in (site.drain_zones, site.treatment):
        for zone in (each for each in zones if each.alignment is not None and not each.strip_width):
            for other in (each for each in zones if each.alignment != zone.alignment and each.shape is not None):
                if (area := shapely.intersection(zone.shape, other.shape).area) > _SLIVER:
                    text = f"from toe to toe, it overlaps {shown(other.name)} by {area:,.0f} m². Only one acts there."
                    yield warning(text, shown(zone.name), f"Give it a {zone.width_key}, or trim the other.")


def _with_footprint(site: Site, surface: FinishedSurface, item: Shaped) -> Shaped:
    alignment = site.alignment_of(item)
    begin, end = alignment.range_of(item)
    stations = alignment.centreline.sections(begin, end, 20.0)
    for bank in _banks(surface, item) * (not item.strip_width):
        own = np.r_[bank.stations, bank.stations[[0, -1]] + np.array([-2, 2]) * _ABUTTING]
        stations = np.union1d(stations, own[(own > begin) & (own < end)])
    strip = alignment.centreline.strip(stations, *edges(surface, item, stations))
    return item.model_copy(update={"geometry": strip.buffer(_EDGE, join_style="bevel")})


def _banks(surface: FinishedSurface, item: Shaped) -> list[Bank]:
    return [each.bank for each in surface.earthworks if each.bank and each.load.alignment == item.alignment]
