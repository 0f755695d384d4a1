"""Sloped circular fills as stacks of discs, which serve away from the slope for a fraction of a pyramid's cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .planes import LoadedPlane
from .sources import Area

DISCS = 10
CLEARANCE = 0.25
"""From this share of the slope's width below it or beside it, the stack is within 0.01 % of the cone: it is Gauss's
rule in radius."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(DISCS)


def as_discs(areas: Sequence[Area]) -> tuple[list[Area], float]:
    """The areas with each cone as a stack of discs, and the depth below them from which that holds."""
    stacked, widest = [], 0.0
    for area in areas:
        if area.circle is None or not area.slope_width:
            stacked.append(area)
            continue
        run = min(area.slope_width, area.radius)
        widest = max(widest, run)
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            disc = area.circle.model_copy(update={"diameter": area.circle.diameter - run * (1 + node)})
            pressure = area.pressure * run / area.slope_width * weight / 2
            stacked.append(replace(area, circle=disc, pressure=pressure, slope_width=0.0))
    return stacked, CLEARANCE * widest


class Cones:
    """Areas of which some are cones, as pyramids for places on or close to a slope, and as discs for the rest."""

    def __init__(self, areas: Sequence[Area], pyramids: LoadedPlane, discs: LoadedPlane) -> None:
        self.group, self.surface, self._pyramids, self._discs = discs.group, discs.surface, pyramids, discs
        cones = [(a.circle.x, a.circle.y, a.radius, a.slope_width) for a in areas if a.circle and a.slope_width]
        self._x, self._y, toe, width = np.array(cones).T
        run = np.minimum(width, toe)
        self._middle, self._reach = toe - run / 2, (0.5 + CLEARANCE) * run

    def add(self, kind: int, scale: float, x: Floats, y: Floats, z: Floats, out: Floats) -> None:
        """As ``LoadedPlane.add``."""
        radius = np.hypot(x[:, None] - self._x, y[:, None] - self._y)
        close = (np.abs(radius - self._middle) < self._reach).any(axis=1)
        for plane, rows in (self._pyramids, close), (self._discs, ~close):
            if rows.any():
                part = out[rows]
                plane.add(kind, scale, x[rows], y[rows], z[rows], part)
                out[rows] = part
