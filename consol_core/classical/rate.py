"""How fast a uniform layer consolidates by vertical flow. Degrees are fractions, times days, and cv m²/year."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import DAYS_PER_YEAR, Values, above, at_least, between, finite, option, plain, require, share
from .roots import bisect

_EARLY = 0.02  # Before this time factor the layer acts as a half-space, to rounding error.
_M = np.pi * (np.arange(16) + 0.5)  # After it, these terms of the series are enough.


def time_factor(cv: ArrayLike, time: ArrayLike, drainage_length: ArrayLike) -> Values:
    """Tv = cv t/d², from ``cv`` in m²/year, ``time`` in days and d in m (Terzaghi 1943).

    d is half the thickness of a layer that drains both ways. Give ch and de for the radial time factor Tr.

    >>> time_factor(cv=2, time=365.25, drainage_length=2)
    0.5
    """
    years = at_least("time", time) / DAYS_PER_YEAR
    return plain(above("cv", cv) * years / above("drainage_length", drainage_length) ** 2)


def terzaghi_degree(time_factor: ArrayLike, method: str = "series") -> Values:
    """Average degree of consolidation U (0 to 1) under a sudden load, uniform with depth (Terzaghi 1943).

    ``method`` is the exact ``"series"``, or an approximation: ``"two-part"`` (Tv = πU²/4 to 60 %, then
    1.781 − 0.933 log(100 − U%)) or ``"sivaram-swamee"`` (held at its peak, 99.7 %, once it gets there).

    >>> round(terzaghi_degree(0.848), 3)
    0.9
    """
    formulas = {"series": _degree, "two-part": _two_part_degree, "sivaram-swamee": _swamee_degree}
    return plain(option("method", method, formulas)(at_least("time_factor", time_factor)))


def terzaghi_time_factor(degree: ArrayLike, method: str = "series") -> Values:
    """The time factor Tv at an average ``degree`` (0 to below 1): the inverse of :func:`terzaghi_degree`.

    >>> terzaghi_time_factor([0.5, 0.9]).round(4)
    array([0.1967, 0.8481])
    """
    formulas = {"series": _time_factor, "two-part": _two_part_time_factor, "sivaram-swamee": _swamee_time_factor}
    return plain(option("method", method, formulas)(share("degree", degree)))


def terzaghi_isochrone(time_factor: ArrayLike, depth_ratio: ArrayLike) -> Values:
    """Excess pore pressure as a fraction of its uniform initial value (Terzaghi 1943).

    ``depth_ratio`` is z/d from a drained face: 1 at a closed face or the mid-plane, 2 at a second drained face.

    >>> round(terzaghi_isochrone(0.36, depth_ratio=1), 3)
    0.524
    """
    return plain(_isochrone(at_least("time_factor", time_factor), between("depth_ratio", depth_ratio, 0, 2)))


def consolidation_time(degree: ArrayLike, cv: ArrayLike, drainage_length: ArrayLike) -> Values:
    """Days to reach an average ``degree``, from ``cv`` in m²/year and d in m (Terzaghi 1943).

    >>> round(consolidation_time(0.9, cv=2, drainage_length=3))
    1394
    """
    return plain(terzaghi_time_factor(degree) / time_factor(cv, 1, drainage_length))


def field_time(
    lab_time: ArrayLike,
    lab_degree: ArrayLike,
    lab_drainage_length: ArrayLike,
    degree: ArrayLike,
    drainage_length: ArrayLike,
) -> Values:
    """Time for a layer to reach ``degree``, from a specimen of the same clay: t ∝ Tv d² (Taylor 1948).

    The result has the unit of ``lab_time``. The two lengths share any unit.

    >>> round(field_time(10, 0.3, 0.01, degree=0.5, drainage_length=0.01), 1)
    27.8
    """
    lab_factor = _time_factor(share("lab_degree", above("lab_degree", lab_degree)))
    scale = above("drainage_length", drainage_length) / above("lab_drainage_length", lab_drainage_length)
    return plain(above("lab_time", lab_time) * terzaghi_time_factor(degree) / lab_factor * scale**2)


def cv_from_degree(degree: ArrayLike, time: ArrayLike, drainage_length: ArrayLike) -> Values:
    """cv (m²/year) of a layer that reached an average ``degree`` after ``time`` days; d is in m (Terzaghi 1943).

    >>> round(cv_from_degree(0.9, time=75, drainage_length=1.5), 2)
    9.29
    """
    return plain(terzaghi_time_factor(above("degree", degree)) / time_factor(1, above("time", time), drainage_length))


def cv_from_piezometer(
    excess_pressure: ArrayLike, pressure: ArrayLike, depth_ratio: ArrayLike, time: ArrayLike, drainage_length: ArrayLike
) -> Values:
    """cv (m²/year) from the ``excess_pressure`` (kPa) left ``time`` days after a sudden wide ``pressure`` (kPa).

    The piezometer is at ``depth_ratio`` z/d, with d in m. It inverts :func:`terzaghi_isochrone` (Terzaghi 1943).

    >>> round(cv_from_piezometer(4 * 9.81, 96, depth_ratio=0.5, time=365.25, drainage_length=2), 2)
    1.28
    """
    left, z = (
        finite("excess_pressure", excess_pressure) / above("pressure", pressure),
        finite("depth_ratio", depth_ratio),
    )
    require((left > 0) & (left < 1), "excess_pressure must lie between zero and pressure.")
    require((z > 0) & (z < 2), "depth_ratio must lie between 0 and 2, off the drained faces.")
    factor = bisect(lambda factor: _isochrone(factor, z) - left, 1e-30, 1e3)
    return plain(factor / time_factor(1, above("time", time), drainage_length))


def construction_period_degree(time_factor: ArrayLike, construction_time_factor: ArrayLike) -> Values:
    """Share of the final settlement under a load built at a steady rate, by Terzaghi's (1943) correction.

    It is U(T/2) T/Tc while building, and U(T − Tc/2) after. :func:`olson_degree` is the exact answer.

    >>> round(construction_period_degree(0.105, construction_time_factor=0.035), 3)
    0.334
    """
    t, built = _ramp(time_factor, construction_time_factor)
    load = np.where(t < built, t / np.where(built > 0, built, 1), 1)
    return plain(load * _degree(t - np.minimum(t, built) / 2))


def olson_degree(time_factor: ArrayLike, construction_time_factor: ArrayLike) -> Values:
    """Share of the final settlement under a load built at a steady rate until Tc, exactly (Olson 1977).

    >>> round(olson_degree(0.105, construction_time_factor=0.035), 3)
    0.333
    """
    t, built = _ramp(time_factor, construction_time_factor)
    sudden = built <= 1e-5 * t  # where the difference below would lose its digits
    summed = _integrated_degree(t) - _integrated_degree(np.maximum(t - built, 0))
    return plain(np.where(sudden, _degree(np.maximum(t - built / 2, 0)), summed / np.where(sudden, 1, built)))


def layered_degree(cv: ArrayLike, time: ArrayLike, thickness: ArrayLike, drainage_length: ArrayLike) -> Values:
    """Average degree of layers that sand seams part, weighted by thickness (Terzaghi and Peck 1948).

    ``thickness``, ``drainage_length`` (m) and optionally ``cv`` (m²/year) have a value per layer, along their last
    axis. The result has the shape of ``time`` (days). The layers are taken to strain equally in the end.

    >>> round(layered_degree(1.26, 2.5 * 365.25, thickness=[4.5, 1.5], drainage_length=[2.25, 1.5]), 3)
    0.863
    """
    degrees = _degree(time_factor(cv, at_least("time", time)[..., None], drainage_length))
    degrees, weights = np.broadcast_arrays(degrees, above("thickness", thickness))
    return plain(np.average(degrees, axis=-1, weights=weights))


def _ramp(time_factor: ArrayLike, construction_time_factor: ArrayLike) -> tuple[Floats, Floats]:
    return at_least("time_factor", time_factor), at_least("construction_time_factor", construction_time_factor)


def _decay(t: Floats) -> Floats:
    return np.exp(-(_M**2) * t[..., None])


def _degree(t: Floats) -> Floats:
    return np.where(t < _EARLY, 2 * np.sqrt(t / np.pi), 1 - _decay(t) @ (2 / _M**2))


def _integrated_degree(t: Floats) -> Floats:
    return np.where(t < _EARLY, 4 / 3 * np.sqrt(t**3 / np.pi), t - 1 / 3 + _decay(t) @ (2 / _M**4))


def _time_factor(degree: Floats) -> Floats:
    early = np.pi * degree**2 / 4
    return np.where(early < _EARLY, early, bisect(lambda t: _degree(t) - degree, _EARLY / 2, 20))


def _isochrone(t: Floats, z: Floats) -> Floats:
    from scipy.special import erf, erfc

    z = np.minimum(z, 2 - z)
    spread = 2 * np.sqrt(np.maximum(t, 1e-300))
    series = np.sum(2 / _M * np.sin(_M * z[..., None]) * _decay(t), axis=-1)
    return np.where(t < _EARLY, erf(z / spread) - erfc((2 - z) / spread) + erfc((2 + z) / spread), series)


def _two_part_degree(t: Floats) -> Floats:
    early = 2 * np.sqrt(t / np.pi)
    return np.where(early <= 0.6, early, np.maximum(1 - 10 ** ((1.781 - t) / 0.933) / 100, 0.6))


def _two_part_time_factor(degree: Floats) -> Floats:
    return np.where(degree <= 0.6, np.pi * degree**2 / 4, 1.781 - 0.933 * np.log10(100 * (1 - degree)))


def _swamee_degree(t: Floats) -> Floats:
    x = np.minimum(4 * t / np.pi, (0.5 / (2.8 * 0.179 - 0.5)) ** (1 / 2.8))  # the formula falls past its peak
    return np.sqrt(x) / (1 + x**2.8) ** 0.179


def _swamee_time_factor(degree: Floats) -> Floats:
    return np.pi * degree**2 / 4 / (1 - degree**5.6) ** 0.357
