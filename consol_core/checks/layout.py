"""The places at which a structure is checked, and which of them are neighbours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Ints
from ..site import Alignment, Load
from ..site.shapes import SHAPES
from ..site.structures import Structure
from .supports import merge_close, neighbours, straight_rows

USUAL_SPACING = 5.0  # m
MOST_PLACES = 2500
_INSET = 1e-3  # m: a place on the edge of a rigid load must not round to the ground beside it
_SHELL_PLACES = 32
_ACROSS = 0.1  # The mean squared sine of the steps' angles to the axis: about 18°.
_STRIP = 25.0  # perimeter² / area of a rectangle four times as long as it is wide

LayoutKind = Literal["footprint", "tank", "line", "group", "road"]


@dataclass(frozen=True)
class RoadGrid:
    """Places along an alignment: a row of k, from left to right, at each of c stations."""

    alignment: Alignment
    stations: Floats
    """(c,), m."""
    offsets: Floats
    """(c, k), m. The middle one is the centreline."""
    lengthwise: Ints
    """(p, 2): the places that are the structure's ``grade_length`` apart."""
    crosswise: Ints
    """(q, 2): the centreline, and each edge."""

    def station_of(self, places: ArrayLike) -> Floats:
        return self.stations[np.asarray(places) // self.offsets.shape[1]]

    def locate(self, between: tuple[int, int]) -> tuple[float, float]:
        """The station and the offset midway between two places."""
        return float(self.station_of(between).mean()), float(self.offsets.ravel()[list(between)].mean())


@dataclass(frozen=True)
class CheckLayout:
    """n places in the working frame. It depends on the structure alone, so it serves any number of surfaces."""

    kind: LayoutKind
    outline: BaseGeometry
    places: Floats
    """(n, 2), m."""
    pairs: Ints
    """(p, 2): neighbouring places."""
    rows: tuple[Ints, ...]
    """Three or more places in order along a straight wall, grid line or leg."""
    edge: Ints
    """The places on the perimeter; all of them for a line or a group."""
    spacing: float | None = None
    """The most that neighbours are apart, m; None when they are footings."""
    names: tuple[str, ...] = ()
    """The load at each place, for a group."""
    pads: int = 0
    """How many of the last places are the centres of small footings in a footprint. They have no neighbours."""
    road: RoadGrid | None = None

    @cached_property
    def axis(self) -> Floats | None:
        """The direction of a line or a row of supports that runs too straight to tell a tilt across it."""
        if self.kind in ("footprint", "tank", "road"):
            return None
        steps = np.diff(self.places[self.pairs], axis=1)[:, 0]
        shares, directions = np.linalg.eigh((steps / np.hypot(*steps.T)[:, None]).T @ steps)
        return directions[:, 1] if shares[0] < _ACROSS * shares.sum() else None

    @property
    def can_bend(self) -> bool:
        """Whether it has more places than it takes to fix its tilt. If not, every movement is a pure tilt."""
        return len(self.places) > (3 if self.axis is None else 2)


def lay_out(structure: Structure, loads: Sequence[Load]) -> CheckLayout:
    shape = structure.shape
    if shape is None:
        members = [load for load in structure.members(loads) if load.shape is not None]
        shape = shapely.union_all([load.shape for load in members])
        if len(members) > 1 and len((group := _group(members, shape, structure.spacing)).places) > 1:
            return group
    if shape.area == 0:
        return _line(shape, structure.spacing)
    if shape.area > 0.97 * math.pi * shapely.minimum_bounding_radius(shape) ** 2 and shape.contains(shape.centroid):
        return _tank(shape, structure.spacing)
    layout = _footprint(shape, structure.spacing)
    pads = [centre(pad) for load in loads if is_footing(load) and _is_small(pad := load.shape, layout)]
    return replace(layout, places=np.vstack([layout.places, *pads]), pads=len(pads))


def is_footing(load: Load) -> bool:
    """Whether a load is built, rather than placed or dug: it has a shape and pushes down with a pressure or force."""
    return (load.pressure or load.force or 0) > 0 and not load.side_slope and bool(load.given(*SHAPES))


def _is_small(footing: BaseGeometry, layout: CheckLayout) -> bool:
    """Whether a footing stands in a footprint, and could fall between its places."""
    return (
        4 * footing.area / footing.length < (layout.spacing or 0) and layout.outline.distance(footing.centroid) < _INSET
    )


def centre(shape: BaseGeometry) -> Floats:
    """The centroid, or a point inside the shape when the centroid is not."""
    point = shape.centroid if shape.contains(shape.centroid) else shape.point_on_surface()
    return np.array([point.x, point.y])


def sides(shape: BaseGeometry) -> tuple[Floats, Floats, Floats]:
    """A corner of the smallest rectangle round a shape, and its longer and shorter sides as vectors."""
    origin = np.array(shape.bounds[:2])  # National-grid coordinates cost the envelope its precision.
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.transform(shape, lambda xy: xy - origin)))
    short, long = sorted((corners[1] - corners[0], corners[3] - corners[0]), key=lambda side: math.hypot(*side))
    return corners[0] + origin, long, short


def _line(shape: BaseGeometry, wanted: float | None) -> CheckLayout:
    spacing = max(wanted or min(USUAL_SPACING, shape.length / 8), shape.length / MOST_PLACES)
    places, pairs, rows, _ = _join(_legs(shapely.line_merge(shape), spacing))
    return CheckLayout("line", shape, places, pairs, rows, np.arange(len(places)), spacing)


def _footprint(shape: BaseGeometry, wanted: float | None) -> CheckLayout:
    """The walls, and a grid of lines from wall to wall."""
    inner = shape.buffer(-_INSET, join_style="mitre")
    inner = shape if inner.is_empty else inner
    corner, long, short = sides(inner)
    usual = min(USUAL_SPACING, math.hypot(*long) / 6)
    spacing = max(wanted or usual, math.sqrt(shape.area / MOST_PLACES), shape.length / MOST_PLACES)
    walls = _legs(inner.boundary, spacing)
    lines = []
    for along, across in ((long, short), (short, long)):
        for share in np.linspace(0, 1, _bays(math.hypot(*across), spacing) + 1)[1:-1]:
            start = corner + share * across
            cut = inner.intersection(shapely.LineString([start - along, start + 2 * along]))
            lines += [
                leg for part in shapely.get_parts(cut) if part.length > spacing / 2 for leg in _legs(part, spacing)
            ]
    places, pairs, rows, index = _join(walls + lines)
    return CheckLayout("footprint", shape, places, pairs, rows, np.unique(np.concatenate(index[: len(walls)])), spacing)


def _tank(shape: BaseGeometry, wanted: float | None) -> CheckLayout:
    """Places evenly round the shell, and along eight diameters."""
    middle = centre(shape)
    radius = shape.boundary.distance(shapely.Point(middle)) - _INSET
    spacing = max(wanted or min(USUAL_SPACING, radius / 4), 16 * radius / MOST_PLACES)
    angle = np.linspace(0, 2 * math.pi, _SHELL_PLACES, endpoint=False)
    spokes = radius * np.column_stack([np.cos(angle), np.sin(angle)])
    shares = np.linspace(-1, 1, 2 * _bays(radius, spacing) + 1)[:, None]
    diameters = [middle + shares * spoke for spoke in spokes[: _SHELL_PLACES // 2 : 2]]
    shell = [middle + spokes[[i, (i + 1) % _SHELL_PLACES]] for i in range(_SHELL_PLACES)]
    places, pairs, rows, index = _join(shell + diameters)
    return CheckLayout(
        "tank", shape, places, pairs, rows, np.array([pair[0] for pair in index[:_SHELL_PLACES]]), spacing
    )


def _group(members: Sequence[Load], outline: BaseGeometry, wanted: float | None) -> CheckLayout:
    supports = [_supports(load.shape, wanted or USUAL_SPACING) for load in members]
    places, index = merge_close(np.concatenate(supports), 0.05)
    owners = np.repeat(np.arange(len(members)), [len(part) for part in supports])
    names = tuple(members[owner].name for owner in owners[np.unique(index, return_index=True)[1]])
    pairs = neighbours(places)
    return CheckLayout(
        "group", outline, places, pairs, straight_rows(places, pairs), np.arange(len(places)), None, names
    )


def _supports(shape: BaseGeometry, spacing: float) -> Floats:
    """A pad's centre, or places along the middle of a strip footing."""
    width = 2 * shape.area / shape.length
    spine = shape.buffer(-0.45 * width, join_style="mitre")
    if shape.length**2 <= _STRIP * shape.area or spine.is_empty:
        return centre(shape)[None]
    return merge_close(np.concatenate(_legs(spine.boundary, max(spacing, 2 * width))), 0.7 * width)[0]


def _bays(length: float, spacing: float) -> int:
    return max(1, math.ceil(length / spacing - 1e-3))


def _legs(lines: BaseGeometry, spacing: float) -> list[Floats]:
    """Evenly spaced places along each nearly straight stretch of some lines."""
    legs = []
    for line in shapely.get_parts(lines):
        vertices = shapely.get_coordinates(line)
        chainage = np.r_[0, np.cumsum(np.hypot(*np.diff(vertices, axis=0).T))]
        kept = {tuple(xy) for xy in shapely.get_coordinates(line.simplify(spacing / 10))}
        bends = chainage[[tuple(xy) in kept for xy in vertices]]
        for start, end in pairwise(np.unique(np.r_[0, bends, chainage[-1]])):
            at = np.linspace(start, end, _bays(end - start, spacing) + 1)
            legs.append(np.column_stack([np.interp(at, chainage, column) for column in vertices.T]))
    return legs


def _join(legs: list[Floats]) -> tuple[Floats, Ints, tuple[Ints, ...], list[Ints]]:
    """The distinct places of some legs, their neighbouring pairs, their rows, and each leg's places."""
    places, index = merge_close(np.concatenate(legs), _INSET / 10)
    parts = np.split(index, np.cumsum([len(leg) for leg in legs])[:-1])
    pairs = np.concatenate([np.column_stack([part[:-1], part[1:]]) for part in parts])
    return places, pairs[pairs[:, 0] != pairs[:, 1]], tuple(part for part in parts if len(part) > 2), parts
