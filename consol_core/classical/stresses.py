"""Vertical stress (kPa, compression positive) under simple loads on a half-space. Lengths are in m.

``method`` is ``"boussinesq"`` or ``"westergaard"`` (with a Poisson's ratio of 0).
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import Values, above, at_least, finite, option, plain


def point_load_stress(force: ArrayLike, depth: ArrayLike, offset: ArrayLike = 0, method: str = "boussinesq") -> Values:
    """Stress (kPa) at ``depth`` (m), and ``offset`` (m) to one side of a ``force`` in kN (Boussinesq 1885).

    >>> round(point_load_stress(100, depth=1), 2)
    47.75
    """
    z, boussinesq = _depth(above("depth", depth), method)
    distance = np.hypot(finite("offset", offset), z)
    cosine = z / distance
    return plain(finite("force", force) * (3 * cosine**3 if boussinesq else cosine) / (2 * np.pi * distance**2))


def line_load_stress(load: ArrayLike, depth: ArrayLike, offset: ArrayLike = 0, method: str = "boussinesq") -> Values:
    """Stress (kPa) at ``depth`` (m), and ``offset`` (m) to one side of a line ``load`` in kN/m (Flamant 1892).

    >>> round(line_load_stress(100, depth=2), 2)
    31.83
    """
    z, boussinesq = _depth(above("depth", depth), method)
    distance = np.hypot(finite("offset", offset), z)
    cosine = z / distance
    return plain(finite("load", load) * (2 * cosine**3 if boussinesq else cosine) / (np.pi * distance))


def strip_load_stress(
    pressure: ArrayLike, width: ArrayLike, depth: ArrayLike, offset: ArrayLike = 0, method: str = "boussinesq"
) -> Values:
    """Stress (kPa) under a long strip, ``offset`` m from its centre line (Poulos and Davis 1974).

    >>> round(strip_load_stress(100, width=2, depth=1), 2)
    81.83
    """
    z, boussinesq = _depth(depth, method)
    x, half = finite("offset", offset), above("width", width) / 2

    def up_to(edge: Floats) -> Floats:
        angle = np.arctan2(edge, z)
        return angle + np.sin(2 * angle) / 2 if boussinesq else angle

    return plain(finite("pressure", pressure) * (up_to(x + half) - up_to(x - half)) / np.pi)


def circle_load_stress(
    pressure: ArrayLike, diameter: ArrayLike, depth: ArrayLike, method: str = "boussinesq"
) -> Values:
    """Stress (kPa) at ``depth`` (m) under the centre of a circle (Boussinesq 1885).

    >>> round(circle_load_stress(100, diameter=10, depth=5), 3)
    64.645
    """
    z, boussinesq = _depth(depth, method)
    cosine = z / np.hypot(above("diameter", diameter) / 2, z)
    return plain(finite("pressure", pressure) * (1 - (cosine**3 if boussinesq else cosine)))


def rectangle_load_stress(
    pressure: ArrayLike,
    width: ArrayLike,
    length: ArrayLike,
    depth: ArrayLike,
    x: ArrayLike = 0,
    y: ArrayLike = 0,
    method: str = "boussinesq",
) -> Values:
    """Stress (kPa) under or beside a rectangle, at ``x``, ``y`` (m) from its centre; width is along x (Newmark 1935).

    >>> round(rectangle_load_stress(100, 2, 2, depth=2, x=1, y=1), 3)  # under a corner
    17.522
    """
    z, boussinesq = _depth(depth, method)
    x, y, a, b = finite("x", x), finite("y", y), above("width", width) / 2, above("length", length) / 2

    def corner(dx: Floats, dy: Floats) -> Floats:
        distance = np.sqrt(dx**2 + dy**2 + z**2)
        angle = np.arctan2(dx * dy, z * distance)
        return angle + dx * dy * z / distance * (1 / (dx**2 + z**2) + 1 / (dy**2 + z**2)) if boussinesq else angle

    total = corner(a - x, b - y) + corner(a + x, b - y) + corner(a - x, b + y) + corner(a + x, b + y)
    return plain(finite("pressure", pressure) * total / (2 * np.pi))


def embankment_load_stress(
    pressure: ArrayLike,
    crest_width: ArrayLike,
    slope_width: ArrayLike,
    depth: ArrayLike,
    offset: ArrayLike = 0,
    method: str = "boussinesq",
) -> Values:
    """Stress (kPa) under a long symmetrical embankment, ``offset`` m from its centre line (Osterberg 1957).

    ``pressure`` acts under the crest, and falls to zero over the plan width ``slope_width`` on each side.

    >>> round(embankment_load_stress(100, crest_width=10, slope_width=5, depth=5), 1)
    91.0
    """
    z, boussinesq = _depth(depth, method)
    x, crest = finite("offset", offset), at_least("crest_width", crest_width) / 2
    slope = above("slope_width", slope_width)

    def ramp(edge: Floats) -> Floats:
        value = edge * np.arctan2(edge, z)
        return value if boussinesq else value - z * np.log(np.hypot(edge, z))

    total = ramp(x + crest + slope) - ramp(x + crest) - ramp(x - crest) + ramp(x - crest - slope)
    return plain(finite("pressure", pressure) * total / (np.pi * slope))


def two_to_one_stress(pressure: ArrayLike, width: ArrayLike, length: ArrayLike, depth: ArrayLike) -> Values:
    """Mean stress (kPa) where a rectangle's load has spread at 2:1: q B L/((B + z)(L + z)) (Holtz and Kovacs 1981).

    >>> two_to_one_stress(100, 2, 2, depth=2)
    25.0
    """
    width, length, z = above("width", width), above("length", length), at_least("depth", depth)
    return plain(finite("pressure", pressure) * width * length / ((width + z) * (length + z)))


def _depth(depth: ArrayLike, method: str) -> tuple[Floats, bool]:
    """The depth that a method's formulas take, and whether it is Boussinesq's. The surface is the limit from below."""
    scale = option("method", method, {"boussinesq": 1.0, "westergaard": 0.5**0.5})
    return np.maximum(at_least("depth", depth), 1e-30) * scale, method == "boussinesq"
