"""Loaded areas as tables of edges and discs (see ``kernels``)."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import Floats, Ints
from . import kernels as k
from .outlines import Outline, dot
from .slopes import facets
from .sources import Area

CONE_TOLERANCE = 3e-4
"""A cone is a pyramid with so many sides that its surface is off by at most this share of its height."""


def elements_of(areas: Sequence[Area]) -> tuple[Floats, Ints]:
    """The elements of areas that have a shape, area by area, and where those of each end. Stand-ins are used."""
    flat = np.flatnonzero([a.circle is None and not a.slope_width and a.uneven is None for a in areas])
    outline = Outline.of(np.array([areas[index].shape for index in flat.tolist()], dtype=object))
    owners = [flat[outline.owner]]
    tables = [edge_elements(outline.start, outline.end, np.array([a.pressure for a in areas])[owners[0]])]
    for index, area in enumerate(areas):
        if area.uneven is not None:
            tables.append(area.uneven.elements if area.uneven.stand_in is None else area.uneven.stand_in)
        elif area.circle is not None:
            make = _cone if area.slope_width else _disc
            tables.append(make(area.radius, area))
            tables[-1][:, [k.X, k.Y]] += area.circle.x, area.circle.y
        elif area.slope_width:
            tables.append(_fill(area))
        else:
            continue
        owners.append(np.full(len(tables[-1]), index))
    owner = np.concatenate(owners)
    return np.concatenate(tables)[np.argsort(owner, kind="stable")], np.bincount(owner, minlength=len(areas)).cumsum()


def edge_elements(start: Floats, end: Floats, pressure: Floats | float, gradient: Floats | None = None) -> Floats:
    """Edges with a pressure at each one's start, and its gradient in plan."""
    table = np.zeros((len(start), k.COLUMNS))
    length = np.hypot(*(end - start).T)
    direction = (end - start) / length[:, None]
    table[:, k.X : k.Y + 1], table[:, k.TX : k.TY + 1], table[:, k.LENGTH] = start, direction, length
    table[:, k.PRESSURE] = pressure
    if gradient is not None:
        table[:, k.ALONG] = dot(gradient, direction)
        table[:, k.ACROSS] = dot(gradient, direction[:, ::-1] * [1, -1])
    return table


def _disc(radius: float, area: Area) -> Floats:
    table = np.zeros((1, k.COLUMNS))
    table[0, [k.RADIUS, k.PRESSURE]] = radius, area.pressure
    return table


def _cone(radius: float, area: Area) -> Floats:
    """The creases of a pyramid about the origin, each of whose slices has the area of the cone's."""
    run = min(area.slope_width, radius)
    sides = min(math.ceil(math.pi * math.sqrt(radius / run / (3 * CONE_TOLERANCE)) / 4) * 4, 1024)
    step = math.tau / sides
    stretch = math.sqrt(step / math.sin(step))
    rays = np.column_stack([np.cos(step * np.arange(sides)), np.sin(step * np.arange(sides))])
    following = np.roll(rays, -1, axis=0)
    gradient = -area.pressure / area.slope_width * (rays + following) / ((1 + math.cos(step)) * stretch)
    toe, crest = radius * stretch, (radius - run) * stretch
    tables = [
        edge_elements(toe * rays, toe * following, 0.0, gradient),
        edge_elements(crest * rays, toe * rays, 0.0, gradient - np.roll(gradient, 1, axis=0)),
    ]
    if crest > k.ON_EDGE:
        tables.append(edge_elements(crest * rays, crest * following, 0.0, -gradient))
    return np.concatenate(tables)


def _fill(area: Area) -> Floats:
    """The edges of a sloped fill's facets, those shared by two facets merged into one."""
    origin = shapely.bounds(area.shape)[:2]
    surface = facets(shapely.transform(area.shape, lambda points: points - origin), area.slope_width)
    outline = Outline.of(surface.shapes)
    ends = np.stack([outline.start, outline.end], axis=1).round(7) + 0.0
    step = ends[:, 1] - ends[:, 0]
    forward = np.where(step[:, 0] != 0, step[:, 0], step[:, 1]) > 0
    ends[~forward] = ends[~forward, ::-1]
    ends, shared = np.unique(ends.reshape(-1, 4), axis=0, return_inverse=True)
    planes = np.zeros((len(ends), 3))
    sign = np.where(forward, area.pressure, -area.pressure)[:, None]
    np.add.at(planes, shared.ravel(), sign * np.column_stack([surface.offset, surface.gradient])[outline.owner])
    real = (ends[:, :2] != ends[:, 2:]).any(axis=1)
    start, end, offset, gradient = ends[real, :2], ends[real, 2:], planes[real, 0], planes[real, 1:]
    table = edge_elements(start, end, offset + dot(gradient, start), gradient)
    table[:, [k.X, k.Y]] += origin
    return table
