"""Closed-form integrals of a pressure p over the surface of a half-space.

With R the distance from a piece of the surface to a point at depth z, there are three:

    BOUSSINESQ    ∫ p 3z³/(2π R⁵) dA    the vertical stress
    SOLID_ANGLE   ∫ p z/(2π R³) dA      at depth z/√2, Westergaard's vertical stress
    POTENTIAL     ∫ p/(2π R) dA         with the solid angle, gives the displacement

The first and last are Boussinesq's (1885), and the second is Westergaard's (1938) for a Poisson's ratio of 0.
With p in kPa and lengths in metres, the stresses are in kPa, positive in compression.

A load is a table of *elements*. An edge stands for the signed triangle between itself and the place, under a
pressure that is linear in plan; the edges of an anticlockwise ring add up to its polygon. A disc stands alone.
"""

import math

from ..arrays import Floats
from .simd import atan2, inline_kernel, kernel, log

BOUSSINESQ, SOLID_ANGLE, POTENTIAL = range(3)

# The columns of an element. X, Y: an edge's start or a disc's centre. TX, TY: the edge's direction. PRESSURE: at
# its start. ALONG, ACROSS: the pressure's gradient along the edge and to its right. RADIUS: zero for an edge.
X, Y, TX, TY, LENGTH, PRESSURE, ALONG, ACROSS, RADIUS = range(9)
COLUMNS = 9

SHALLOWEST = 1e-10
"""Metres. Depths are raised to this, which gives the limit from below at the loaded surface."""

ON_EDGE = 2e-8
"""Metres. A place this near an edge is on it: national-grid coordinates are rounded by a tenth as much."""


@inline_kernel
def _triangle(h: float, s1: float, s2: float, z: float) -> tuple[float, float, float]:
    """The solid angle of the triangle on an edge, and the distances to the edge's ends.

    The formula is that of van Oosterom and Strackee (1983).
    The edge runs from s1 to s2 along a line at the signed plan distance h from the place.
    """
    r1 = math.sqrt(h * h + s1 * s1 + z * z)
    r2 = math.sqrt(h * h + s2 * s2 + z * z)
    return 2 * atan2(h * (s2 - s1), max((r1 + z) * (r2 + z) + s1 * s2 + h * h, 1e-300)), r1, r2


@inline_kernel
def _line_potential(r1: float, r2: float, length: float) -> float:
    """∫ ds/R along an edge."""
    return log((r1 + r2 + length) / max(r1 + r2 - length, 1e-16 * length))


@kernel
def _add_edge(
    kind: int, h: float, s1: float, s2: float, p: float, across: float, z: Floats, n: int, out: Floats
) -> None:
    """``p`` is the edge's plane of pressure extended to the place. Its gradient gives a line integral."""
    if kind == BOUSSINESQ:
        for k in range(n):
            d = z[k]
            angle, r1, r2 = _triangle(h, s1, s2, d)
            line = (s2 * r1 - s1 * r2) / (r1 * r2 * (h * h + d * d))
            out[k] += p * angle + d * (p * h - across * d * d) * line
    elif kind == SOLID_ANGLE:
        for k in range(n):
            d = z[k]
            angle, r1, r2 = _triangle(h, s1, s2, d)
            out[k] += p * angle - across * d * _line_potential(r1, r2, s2 - s1)
    else:
        for k in range(n):
            d = z[k]
            angle, r1, r2 = _triangle(h, s1, s2, d)
            line = _line_potential(r1, r2, s2 - s1)
            out[k] += p * (h * line - d * angle) + across / 2 * (s2 * r2 - s1 * r1 + (h * h + d * d) * line)


@inline_kernel
def _elliptic(kc: float, ratio: float) -> tuple[float, float, float]:
    """K, E and ratio × Π(1 − ratio²) for the complementary modulus kc, by Bulirsch's (1969) iteration; ratio > 0."""
    mean, product = 1.0, kc
    ea, eb = 1.0, kc * kc
    pa, pb, p = ratio, 1.0, ratio
    for _ in range(8):
        ea, eb = ea + eb / mean, 2 * (eb + ea * kc)
        inverse = 1 / p
        pa, pb, p = pa + pb * inverse, 2 * (pb + pa * product * inverse), p + product * inverse
        mean, kc = mean + kc, 2 * math.sqrt(product)
        product = kc * mean
    scale = math.pi / 2 / mean
    return 256 * scale, scale * (eb + ea * mean) / (2 * mean), scale * (pb + pa * mean) / (mean + p)


@kernel
def _add_disc(kind: int, a: float, r: float, p: float, z: Floats, n: int, out: Floats) -> None:
    """A disc of radius ``a`` whose centre is ``r`` from the place, in complete elliptic integrals (Love 1929)."""
    gap = a - r if abs(a - r) > ON_EDGE else 0.0
    side = 1.0 if gap > 0 else -1.0 if gap < 0 else 0.0
    ratio = max(abs(gap), ON_EDGE) / (a + r)
    for k in range(n):
        d = z[k]
        near2, far = gap * gap + d * d, math.sqrt((a + r) * (a + r) + d * d)
        first, second, third = _elliptic(math.sqrt(near2) / far, ratio)
        excess = gap * (a + r) - d * d
        weighted = -excess / near2 * second if kind == BOUSSINESQ else first
        value = (1 + side) / 2 - d / (math.pi * far) * (weighted + side * third)
        potential = (excess * first / far + far * second) / math.pi - d * value
        out[k] += p * (potential if kind == POTENTIAL else value)


@kernel
def add_element(kind: int, elements: Floats, e: int, x: float, y: float, z: Floats, n: int, out: Floats) -> None:
    """Add the integral over element ``e`` to ``out``, at the first ``n`` depths ``z`` > 0 under x, y."""
    dx, dy = elements[e, X] - x, elements[e, Y] - y
    if elements[e, RADIUS] > 0:
        _add_disc(kind, elements[e, RADIUS], math.sqrt(dx * dx + dy * dy), elements[e, PRESSURE], z, n, out)
        return
    s = dx * elements[e, TX] + dy * elements[e, TY]
    h = dx * elements[e, TY] - dy * elements[e, TX]
    h = h if abs(h) > ON_EDGE else 0.0
    p = elements[e, PRESSURE] - elements[e, ALONG] * s - elements[e, ACROSS] * h
    _add_edge(kind, h, s, s + elements[e, LENGTH], p / math.tau, elements[e, ACROSS] / math.tau, z, n, out)


@inline_kernel
def point_load(kind: int, square: float, z: float) -> float:
    """The integral for a unit force at one point, whose distance in plan has this ``square``."""
    inverse = 1 / math.sqrt(square + z * z)
    cosine = z * inverse
    angle = cosine * inverse * inverse
    stress = 3 * cosine * cosine * angle if kind == BOUSSINESQ else angle
    return (inverse if kind == POTENTIAL else stress) * (1 / math.tau)


@inline_kernel
def depth_below(z: float, depth: float, scale: float) -> float:
    """The depth that the integrals take, for a load that acts at ``depth``."""
    distance = (z - depth) * scale
    return distance if distance > SHALLOWEST else SHALLOWEST


@inline_kernel
def weight(kind: int, displacing: bool, z: float) -> float:
    """What an integral counts for at a depth z below its load, which stresses nothing above itself.

    In the displacement the solid angle is multiplied by z, and ground above the load moves with it.
    """
    if not displacing:
        return 1.0 if z >= 0 else 0.0
    return 1.0 if kind == POTENTIAL else z if z > 0 else 0.0
