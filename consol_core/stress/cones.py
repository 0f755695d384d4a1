"""Sloped circular fills as stacks of discs, which serve at depth for a fraction of a pyramid's cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .sources import Area

DISCS = 10
SHALLOWEST = 0.25
"""From this share of the slope's width down, the stack is within 0.01 % of the cone: it is Gauss's rule in radius."""


def as_discs(areas: Sequence[Area]) -> tuple[list[Area], float]:
    """The areas with each cone as a stack of discs, and the depth below them from which that holds."""
    nodes, weights = np.polynomial.legendre.leggauss(DISCS)
    stacked, widest = [], 0.0
    for area in areas:
        if area.circle is None or not area.slope_width:
            stacked.append(area)
            continue
        run = min(area.slope_width, area.circle.diameter / 2)
        widest = max(widest, run)
        for node, weight in zip(nodes, weights, strict=True):
            disc = area.circle.model_copy(update={"diameter": area.circle.diameter - run * (1 + node)})
            pressure = area.pressure * run / area.slope_width * weight / 2
            stacked.append(replace(area, circle=disc, pressure=pressure, slope_width=0.0))
    return stacked, SHALLOWEST * widest
