"""What every cone file needs after it is parsed: voids taken out, rows put in order, and units checked."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...insitu.records import ConeTest, Dissipation
from ...messages import InputError, error
from ...site.units import factor
from ..ags.remarks import Remarks

CHANNELS = ("qc", "fs", "u2", "qt")
_POSSIBLE = {"qc": (-500, 2e5), "fs": (-50, 5e3), "u2": (-150, 2e4), "qt": (-500, 2e5)}  # kPa
_VOIDS = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 99999.9, 999999, 9999999, 32768)
_DEEPEST = 200.0  # m
_SHORTEST = 0.2  # m


def to_number(text: Any) -> float:
    """NaN for what is not a finite number. A comma marks decimals."""
    try:
        value = float(text.replace(",", ".") if isinstance(text, str) else text)
    except (TypeError, ValueError):
        return np.nan
    return value if abs(value) < 1e30 else np.nan


def optional(text: Any) -> float | None:
    value = to_number(text)
    return None if np.isnan(value) or (value < 0 and -value in _VOIDS) else value


def converted(values: ArrayLike, unit: str, target: str, what: str, place: str) -> Floats:
    """Readings in the target's unit, with NaN for the marks that loggers write for a missing one."""
    if (scale := factor(unit, target)) is None:
        raise InputError(
            error(f'{what} is in "{unit[:20]}", which cannot be made {target}.', place, "Correct its unit.")
        )
    values = np.asarray(values, dtype=float)
    void = np.isin(-values, _VOIDS) | (np.isin(values, _VOIDS) & ((scale >= 100) | (values > 99_000) | (target == "m")))
    return np.where(void, np.nan, values * scale)


def true_depth(length: Floats, depth: Floats) -> Floats:
    """The depth corrected for inclination, if the file has it for most rows and it is near the length pushed."""
    length, depth = np.abs(length), np.abs(depth)
    near = np.abs(depth - length) <= 0.2 * length + 0.05
    return depth if np.count_nonzero(near) > 0.9 * np.count_nonzero(np.isfinite(length)) else length


def cone_test(hole: str, columns: Mapping[str, Floats], place: str, remarks: Remarks, **details: Any) -> ConeTest:
    """A cone from its ``depth`` and whichever channels it has, in m and kPa. Raises InputError if they cannot be right.

    ``details`` are other fields of a ``ConeTest``.
    """
    depth = columns["depth"]
    channels = {name: columns.get(name, np.full(len(depth), np.nan)) for name in CHANNELS}
    channels["qc"] = np.where(np.isnan(channels["qc"]), channels["qt"], channels["qc"])
    if np.count_nonzero(depth < 0) > np.count_nonzero(depth > 0):
        remarks.note("Cones whose depths are negative were read as counting down from the surface", hole)
        depth = -depth
    predrilled = abs(details.pop("predrilled", None) or 0.0)
    read = (depth >= 0) & np.isfinite(channels["qc"])
    _check_units(hole, depth[read], {name: values[read] for name, values in channels.items()}, place)
    channels = {name: _possible(name, values, hole, remarks) for name, values in channels.items()}
    read &= np.isfinite(channels["qc"])
    if lost := np.count_nonzero(~read & ~(depth < predrilled)):
        remarks.note("Cone readings without a depth or a resistance were left out", f"{hole} ({lost})")
    if (depth[read] < predrilled - 0.05).any():
        remarks.note("Cone readings above the predrilled depth were left out", hole)
    read &= depth >= predrilled - 1e-6
    if np.count_nonzero(read) < 2 or np.ptp(depth[read]) < _SHORTEST:
        text = f"cone {hole} has under {_SHORTEST:g} m of readings of depth and cone resistance."
        raise InputError(error(text, place, "Ask for the complete test."))
    if (np.diff(depth[read]) < 0).any():
        remarks.note("Cones whose rows were out of order were sorted by depth", hole)
    order = np.flatnonzero(read)[np.argsort(depth[read], kind="stable")]
    qc, fs, u2, qt = (channels[name][order] for name in CHANNELS)
    return _with_area_ratio(ConeTest(hole, depth[order], qc, fs, u2, qt, predrilled=predrilled, **details), remarks)


def _check_units(hole: str, depth: Floats, channels: Mapping[str, Floats], place: str) -> None:
    if len(depth) < 2:
        return
    qc = channels["qc"]
    strongest = float(np.percentile(qc, 98))
    friction, pressure = (_typical_share(channels[name], qc) for name in ("fs", "u2"))
    faults = {
        f"goes to {np.percentile(depth, 98):,.0f} m, so its depths are probably in cm or mm": (
            np.percentile(depth, 98) > _DEEPEST
        ),
        f"has a cone resistance of {strongest / 1000:,.0f} MPa, so it is probably in kPa and marked as MPa": (
            strongest > 150_000 or np.median(qc) > 80_000
        ),
        f"has a cone resistance of at most {strongest:.3g} kPa, so it is probably in MPa and marked as kPa": (
            0 < strongest < 70 and depth.max() > 2
        ),
        f"has a sleeve friction of {100 * friction:,.0f} % of its resistance, so fs is probably in kPa, not MPa": (
            friction > 0.5
        ),
        f"has a sleeve friction of {100 * friction:.1g} % of its resistance, so fs is probably in MPa, not kPa": (
            friction < 2e-4
        ),
        f"has a pore pressure {pressure:,.0f} times its resistance, so u2 is probably in kPa, not MPa": pressure > 3,
    }
    if cause := next((text for text, found in faults.items() if found), None):
        raise InputError(error(f"cone {hole} {cause}.", place, "Correct the unit in the file's header."))


def _typical_share(values: Floats, qc: Floats) -> float:
    both = (values > 0) & (qc > 0)
    return float(np.median(values[both] / qc[both])) if both.any() else np.nan


def _possible(name: str, values: Floats, hole: str, remarks: Remarks) -> Floats:
    low, high = _POSSIBLE[name]
    impossible = (values < low) | (values > high)
    if impossible.any():
        remarks.note("Impossible cone readings were left out", f"{hole} ({np.count_nonzero(impossible)} of {name})")
    values = np.where(impossible, np.nan, values)
    if name != "qc" and np.isfinite(values).any() and np.nanmax(np.abs(values)) < (2 if name == "u2" else 1e-9):
        remarks.note("Cone channels that read next to nothing throughout count as not measured", f"{hole} {name}")
        return np.full(len(values), np.nan)
    return values


def _with_area_ratio(test: ConeTest, remarks: Remarks) -> ConeTest:
    ratio = test.area_ratio
    if ratio is None or 0.3 <= ratio <= 1:
        return test
    if 30 <= ratio <= 100:
        return replace(test, area_ratio=ratio / 100)
    remarks.note("Impossible area ratios of cones were left out", f"{test.hole} ({ratio:g})")
    return replace(test, area_ratio=None)


def dissipation(hole: str, depth: float, seconds: Floats, pressure: Floats, **details: Any) -> Dissipation:
    """A dissipation test from its readings in s and kPa, in any order."""
    read = np.flatnonzero(np.isfinite(seconds + pressure))
    order = read[np.argsort(seconds[read], kind="stable")]
    return Dissipation(hole, abs(depth), seconds[order], pressure[order], **details)
