"""Where works lie in plan."""

import threading

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats

_GEOS = threading.Lock()  # GEOS indexes a geometry on first use, which two threads must not do at once


def within(shape: BaseGeometry | None, x: Floats, y: Floats) -> Bools:
    """Which places lie in a shape or on its edge. No shape is everywhere."""
    if shape is None:
        return np.ones(len(x), bool)
    with _GEOS:
        return shapely.intersects_xy(shape, x, y)
