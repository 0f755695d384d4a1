"""Sizing a preload and its drains. None of it checks that the fill is stable."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import Values, above, at_least, between, finite, plain, require, share
from .drains import barron_degree, drain_factor, influence_diameter
from .rate import terzaghi_degree, time_factor
from .roots import bisect

_ATMOSPHERE = 101.325  # kPa


def required_degree(surcharge: ArrayLike, pressure: ArrayLike, initial_stress: ArrayLike) -> Values:
    """The degree (0 to 1) at which a ``surcharge`` may come off: log(1 + p/σ0)/log(1 + (p + f)/σ0) (Johnson 1970).

    By then normally consolidated clay has done the primary settlement of the permanent ``pressure``. All are in kPa.

    >>> round(required_degree(200, pressure=115, initial_stress=210), 3)
    0.477
    """
    p, initial = above("pressure", pressure), above("initial_stress", initial_stress)
    return plain(np.log1p(p / initial) / np.log1p((p + at_least("surcharge", surcharge)) / initial))


def required_surcharge(degree: ArrayLike, pressure: ArrayLike, initial_stress: ArrayLike) -> Values:
    """The surcharge (kPa) that removes the primary settlement of a permanent ``pressure`` (Johnson 1970).

    ``degree`` is that reached when it comes off. Use the mid-plane degree without drains (one minus
    :func:`terzaghi_isochrone` at 1), and the average with them. It inverts :func:`required_degree`.

    >>> round(required_surcharge(0.9226, pressure=115, initial_stress=210), 1)
    12.1
    """
    p, initial = above("pressure", pressure), above("initial_stress", initial_stress)
    growth = np.log1p(p / initial) / between("degree", above("degree", degree), 0, 1)
    require(growth < 700, "No surcharge is enough at so low a degree.")
    return plain(np.maximum(initial * np.expm1(growth) - p, 0))


def drain_spacing(
    degree: ArrayLike,
    time: ArrayLike,
    ch: ArrayLike,
    diameter: ArrayLike,
    pattern: str,
    *,
    cv: ArrayLike | None = None,
    drainage_length: ArrayLike | None = None,
    smear_ratio: ArrayLike = 1,
    kh_ks: ArrayLike = 1,
    transition_ratio: ArrayLike | None = None,
) -> Values:
    """The spacing (m) at which drains of ``diameter`` (m) give an average ``degree`` in ``time`` days (Barron 1948).

    ``ch`` and ``cv`` are in m²/year. Vertical flow counts if ``cv`` and ``drainage_length`` (m) are given. It raises
    if no drains are needed, or if none can do it.

    >>> round(drain_spacing(0.9, 182.625, ch=6.2, diameter=0.3, pattern="square", cv=3.5, drainage_length=7), 3)
    2.495
    """
    target, time, ch, dw = share("degree", degree), above("time", time), above("ch", ch), above("diameter", diameter)
    require((cv is None) == (drainage_length is None), "Give both cv and drainage_length, or neither.")
    vertical = 0 if cv is None or drainage_length is None else terzaghi_degree(time_factor(cv, time, drainage_length))
    require(vertical < target, "No drains are needed: the layer reaches that degree in time without them.")
    radial = 1 - (1 - target) / (1 - vertical)

    def excess(n: Floats) -> Floats:
        factor = drain_factor(n, smear_ratio, kh_ks, transition_ratio)
        return barron_degree(time_factor(ch, time, n * dw), factor) - radial

    smear = at_least("smear_ratio", smear_ratio, 1)
    # Barron's smear zone does not consolidate, so μ misleads in a cell that is little else.
    closest = np.maximum(1.5 * smear, 0 if transition_ratio is None else finite("transition_ratio", transition_ratio))
    require(excess(closest) > 0, "No spacing reaches that degree in time: the drains' disturbed zones would meet.")
    return plain(bisect(excess, closest, 1e9) * dw / influence_diameter(1, pattern))


def vacuum_fill_height(vacuum: ArrayLike, unit_weight: ArrayLike) -> Values:
    """Height (m) of the fill (kN/m³) that a ``vacuum`` (kPa below the air, positive) stands for (Kjellman 1952).

    In any other method here, a vacuum is a surcharge of the same pressure.

    >>> vacuum_fill_height(80, unit_weight=20)
    4.0
    """
    return plain(between("vacuum", vacuum, 0, _ATMOSPHERE) / above("unit_weight", unit_weight))


def degree_from_pore_pressure(depth: ArrayLike, initial: ArrayLike, measured: ArrayLike, final: ArrayLike) -> Values:
    """Average degree from pore-pressure profiles (kPa): 1 − ∫(u − final)/∫(initial − final) (Chu and Yan 2005).

    Profiles run along the last axis, at rising ``depth`` (m). ``initial`` is hydrostatic plus any fill's pressure,
    and ``final`` is hydrostatic less the vacuum.

    >>> degree_from_pore_pressure([0, 10], initial=[0, 100], measured=[-80, 60], final=[-80, 20])
    0.75
    """
    z = finite("depth", depth)
    require(z.ndim == 1 and z.size > 1 and np.all(np.diff(z) > 0), "depth must be two or more rising depths.")
    profiles = finite("initial", initial), finite("measured", measured), finite("final", final)
    require(all(u.shape[-1:] in ((), z.shape) for u in profiles), "Each profile needs a value at every depth.")
    start, now, end = (np.trapezoid(u * np.ones_like(z), z) for u in profiles)
    require(start != end, "initial and final must differ.")
    return plain(1 - (now - end) / (start - end))
