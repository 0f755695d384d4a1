"""Forecasts from a settlement plate's own readings. They hold only while the load stays as it is."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .arguments import Values, above, at_least, finite, plain, require

_FEWEST = 4
_MOST_STEPS = 8
_NOT_SLOWING = "The readings are not slowing down, so they point to no final settlement."


def asaoka_settlement(
    time: ArrayLike,
    settlement: ArrayLike,
    *,
    at: ArrayLike | None = None,
    interval: float | None = None,
    load: ArrayLike | None = None,
) -> Values:
    """The final settlement, or that on days ``at``, from readings at rising ``time`` (days) (Asaoka 1978).

    Readings a steady ``interval`` apart lie on s' = β0 + β1 s, which ends at β0/(1 − β1). They are interpolated back
    from the last; the default is an eighth of the period, or their mean spacing if that is longer. The answer is in
    the unit of ``settlement``. ``load`` is the load at each reading: it raises if that changed. Creep is left out.

    >>> round(asaoka_settlement([0, 30, 60, 90], [0.2, 0.6, 0.8, 0.9], interval=30, load=40), 3)
    1.0
    """
    days, sunk = _readings(time, settlement, load)
    span = days[-1] - days[0]
    step = span / min(len(days) - 1, _MOST_STEPS) if interval is None else float(above("interval", interval))
    steps = int(span / step + 1e-9)
    require(_FEWEST - 1 <= steps <= 1e6, f"interval must fit into the readings' period at least {_FEWEST - 1} times.")
    even = np.interp(days[-1] - step * np.arange(steps, -1, -1), days, sunk)
    require(np.ptp(even[:-1]) > 0, "The readings show no movement.")
    slope, intercept = np.polyfit(even[:-1], even[1:], 1)
    require(slope < 1 - 1e-9, _NOT_SLOWING)
    require(slope > 0, "The readings scatter by more than they move.")
    final = intercept / (1 - slope)
    if at is None:
        return float(final)
    return plain(final - (final - even[-1]) * slope ** ((at_least("at", at, days[0]) - days[-1]) / step))


def hyperbolic_settlement(
    time: ArrayLike, settlement: ArrayLike, *, at: ArrayLike | None = None, load: ArrayLike | None = None
) -> Values:
    """The final settlement, or that on days ``at``, from readings at rising ``time`` (days) (Tan and others 1991).

    Counted from the first reading, t/s = a + b t, which ends at 1/b. Each reading is weighted by s²/t, since t/s
    magnifies the error of the early ones. The answer is in the unit of ``settlement``. ``load`` is the load at each
    reading: it raises if that changed. It overstates primary settlement, and so stands in for some creep.

    >>> round(hyperbolic_settlement([0, 10, 30, 90], [0.2, 0.7, 0.95, 1.1], load=40), 3)
    1.2
    """
    days, sunk = _readings(time, settlement, load)
    sign = np.sign(sunk[-1] - sunk[0])
    elapsed, moved = days[1:] - days[0], sign * (sunk[1:] - sunk[0])
    require(np.sum(moved > 0) >= _FEWEST - 1, "The readings show too little movement.")
    elapsed, moved = elapsed[moved > 0], moved[moved > 0]
    slope, intercept = np.polyfit(elapsed, elapsed / moved, 1, w=moved**2 / elapsed)
    require(intercept > 0, "The readings scatter by more than they move.")
    require(slope * elapsed[-1] > 1e-9 * intercept, _NOT_SLOWING)
    if at is None:
        return float(sunk[0] + sign / slope)
    later = at_least("at", at, days[0]) - days[0]
    return plain(sunk[0] + sign * later / (intercept + slope * later))


def _readings(time: ArrayLike, settlement: ArrayLike, load: ArrayLike | None) -> tuple[Floats, Floats]:
    days, sunk = finite("time", time), finite("settlement", settlement)
    require(days.ndim == 1 and days.shape == sunk.shape, "time and settlement must be lists of the same length.")
    require(len(days) >= _FEWEST, f"At least {_FEWEST} readings are needed.")
    require(np.diff(days) > 0, "time must rise from each reading to the next.")
    if load is not None:
        acting = finite("load", load)
        require(acting.shape in ((), days.shape), "load must be one number, or one for each reading.")
        changed = np.flatnonzero(np.abs(acting - acting.flat[-1]) > 1e-9 * np.abs(acting).max())
        if changed.size:
            fix = f"Use the readings from day {days[changed[-1] + 1]:g} on."
            require(False, "The load changed during these readings, so they forecast nothing.", fix)
    return days, sunk
