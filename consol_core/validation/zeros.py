"""Zeros that a soil may state, although the logarithms and slopes of the solver cannot take them as they stand."""

from collections.abc import Mapping
from typing import Any

from ..site.base import Finding
from ..site.soils import RELOADING
from ..site.units import split_number
from .validator import Entry

_STIFFEST = 1000  # A reloading index of 0 becomes the virgin one over this.


def without_zeros(soil: Any) -> tuple[Any, list[Finding]]:
    """A soil's entry with each meaningful zero put as the solver needs it, and the notes that say so."""
    if not isinstance(soil, Mapping):
        return soil, []
    entry, notes = Entry.like(soil), []
    entry.faulty = set(getattr(soil, "faulty", ()))
    idle = ["mv", *RELOADING, "preconsolidation", *(("cv", "cv_r", "ch", "k") if soil.get("drainage") else ())]
    for virgin, reload in RELOADING.items():
        steep = soil.get(virgin)
        if steep is None or is_zero(steep):
            idle += [reload] * ("curve" not in soil)
        elif is_zero(soil.get(reload)) and isinstance(steep, int | float) and steep > 0:
            entry[reload] = steep / _STIFFEST
            notes.append(Finding(reload, f"{reload} = 0 is taken as {virgin}/{_STIFFEST}.", "", "note"))
    if dropped := [key for key in idle if is_zero(soil.get(key))]:
        for key in dropped:
            del entry[key]
        notes.append(Finding(" ".join(dropped), f"a zero counts as not given: {', '.join(dropped)}.", "", "note"))
    curve = soil.get("curve")
    if isinstance(curve, list | tuple) and len(curve) > 2 and _starts_unloaded(curve[0]):
        entry["curve"] = curve[1:]
        notes.append(Finding("curve", "curve is logarithmic, so its point at zero stress is left out.", "", "note"))
    return (entry, notes) if notes else (soil, [])


def _starts_unloaded(point: Any) -> bool:
    return isinstance(point, list | tuple) and len(point) == 2 and is_zero(point[0])


def is_zero(value: Any) -> bool:
    """Whether a value is 0, bare or with a unit."""
    if isinstance(value, str):
        digits, _ = split_number(value) or ("", "")
        return bool(digits) and not digits.strip("0.,")
    return value == 0 and not isinstance(value, bool)
