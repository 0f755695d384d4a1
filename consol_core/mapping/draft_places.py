"""Where a draft map solves its first columns: on a coarse lattice, about every load and zone, and across each road."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..site import Site
from ..site.job import SHAPED
from .seeds import Seeds

_LATTICE, _ALONG_EDGES, _MOST_CENTRES = 150, 200, 1000  # numbers of places
_FEWEST_ROUND = 12  # cells, for an outline to be followed
ASIDE = 0.25  # m: to either side of an edge
_FEWEST_SECTIONS, _MOST_SECTIONS, _SECTION_SPACING = 60, 300, 40.0  # m
_BEYOND_TOE = np.array([4.0, 10.0])  # m


class FirstPlaces(NamedTuple):
    middles: Floats
    """(n, 2): where a peak is likely, or may hide: boreholes, the middle of each load and zone, and the lattice."""
    others: Floats
    """(n, 2): where the value changes quickly, and a ring just outside the boundary."""
    spacing: float
    """Of the lattice, m."""
    edges: BaseGeometry
    """Of the loads and zones that are large enough to be followed."""
    banks: BaseGeometry
    """What the cross sections cover. The triangles would spread a lone place between two of them sideways."""


def first_places(site: Site, boundary: BaseGeometry, cell: float) -> FirstPlaces:
    spacing = max(math.sqrt(boundary.area / _LATTICE), boundary.length / _LATTICE, cell)
    sections, banks = _across_banks(site)
    areas, lattice = _areas_of_works(site, boundary), _lattice(boundary, spacing)
    holes = [(hole.x, hole.y) for hole in site.boreholes[:_MOST_CENTRES]]
    large = areas[shapely.length(areas) > _FEWEST_ROUND * cell]
    ring = boundary.simplify(cell / 4).buffer(cell, join_style="mitre").boundary.segmentize(spacing)

    def within(*parts: Floats) -> Floats:
        places = np.concatenate([np.zeros((0, 2)), *parts])
        return places[shapely.intersects_xy(boundary, *places.T)]

    def off_banks(places: Floats) -> Floats:
        return places[~shapely.intersects_xy(banks, *places.T)]

    middles = within(off_banks(np.r_[holes, lattice]), shapely.get_coordinates(shapely.point_on_surface(areas)))
    others = np.concatenate([sections, within(*_about_edges(large, cell)), off_banks(shapely.get_coordinates(ring))])
    return FirstPlaces(middles, others, spacing, shapely.multilinestrings(shapely.get_rings(large)), banks)


def _lattice(boundary: BaseGeometry, spacing: float) -> Floats:
    west, south, east, north = boundary.bounds
    x, y = np.meshgrid(np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing))
    return np.column_stack([x.ravel(), y.ravel()])


def _areas_of_works(site: Site, boundary: BaseGeometry) -> NDArray[np.object_]:
    """Of the loads and zones that follow no alignment."""
    free = {name: tuple(each for each in getattr(site, name) if not each.alignment) for name in SHAPED}
    outlines = shapely.make_valid(shapely.build_area(Seeds.of(site.model_copy(update=free)).edges))
    distinct = np.array(list(dict.fromkeys(shapely.normalize(outlines))), object)
    areas = shapely.get_parts(shapely.intersection(distinct, boundary))
    return areas[shapely.area(areas) > 0][:_MOST_CENTRES]


def _about_edges(areas: NDArray[np.object_], cell: float) -> Iterator[Floats]:
    """Either side of each edge, where drains make a step, and well inside it, which is the spine of a strip."""
    roots = np.sqrt(shapely.length(areas))
    for area, count in zip(areas, _ALONG_EDGES * roots / roots.sum(), strict=True):
        spacing = max(area.length / count, 2 * cell)
        offsets = (ASIDE, spacing), (-ASIDE, spacing), (-0.9 * area.area / area.length, 2 * spacing)
        for offset, step in offsets if count > 4 else ():
            outline = area.buffer(offset, join_style="mitre").simplify(step / 40)
            yield shapely.get_coordinates(outline.segmentize(step))


def _across_banks(site: Site) -> tuple[Floats, BaseGeometry]:
    """Cross sections of the works along each alignment, at even steps and where any of them begins or ends."""
    places, covered = [np.zeros((0, 2))], []
    for road in site.alignments:
        works = [each for name in SHAPED for each in getattr(site, name) if each.alignment == road.name and each.shape]
        if not works:
            continue
        ends, whole = np.ravel([road.range_of(each) for each in works]), shapely.union_all([w.shape for w in works])
        count = int(np.clip(np.ptp(ends) / _SECTION_SPACING, _FEWEST_SECTIONS, _MOST_SECTIONS))
        reach = np.r_[_BEYOND_TOE, _BEYOND_TOE[-1] + np.ptp(ends) / count]
        even = np.linspace(ends.min(), ends.max(), count)[1:-1]
        stations = np.unique(np.r_[even, ends - ASIDE, ends + ASIDE, ends.min() - reach, ends.max() + reach])
        crest = max(getattr(each, "crest_width", None) or 0 for each in works) / 2
        toe = shapely.distance(shapely.points(*road.centreline.place(stations)), whole.boundary)
        toe = np.maximum(toe, crest + 1)[:, None]
        crests = np.full_like(toe, crest) if crest else toe / 2
        side = np.hstack([0.6 * crests, crests, (crests + toe) / 2, toe + np.r_[-ASIDE, ASIDE, reach]])
        offsets = np.hstack([-side, 0 * toe, side])
        places.append(np.column_stack(road.centreline.place(np.repeat(stations, offsets.shape[1]), offsets.ravel())))
        covered.append(whole.simplify(1).buffer(0.8 * reach[-1], quad_segs=2))
    banks = shapely.union_all(covered)
    shapely.prepare(banks)
    return np.concatenate(places), banks
