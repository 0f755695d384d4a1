"""The first pass itself: logs and tests in; soils, a load and a place on Earth out."""

from dataclasses import dataclass
from statistics import median_low

import numpy as np

from ..messages import InputError, error
from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from ..site.frame import Frame, frame_at, transform
from ..site.soils import COMPRESSION, CREEP, FLOW, HISTORY
from . import estimates
from .evidence import HoleLogs, gather
from .grouping import Group, group_strata
from .layout import Layout, lay_out
from .location import Location, locate
from .oedometer import SpecimenResult, read_specimen
from .water import WaterTable, water_table

# Where every layer of a soil states one of the first keys, the second need no estimate.
_SETTLED_BY = (
    (("unit_weight",), ("unit_weight",)),
    (COMPRESSION, (*COMPRESSION, "recompression_ratio", "cr", *HISTORY, *CREEP)),
    (HISTORY, HISTORY),
    (FLOW, FLOW),
    (CREEP, CREEP),
)


@dataclass(frozen=True)
class DraftSoil:
    group: Group
    values: estimates.Estimates
    readings: list[SpecimenResult]

    @property
    def skipped(self) -> bool:
        return self.group.kind is GroundType.NOT_LOGGED

    @property
    def unconfirmed(self) -> list[str]:
        return [key for key, value in self.values.items() if not value.measured]


@dataclass(frozen=True)
class Draft:
    data: Investigation
    location: Location
    frame: Frame
    soils: list[DraftSoil]
    layout: Layout
    water: WaterTable


def draft_site(data: Investigation, crs: str | None, own_names: bool) -> Draft:
    """``own_names`` keeps the logs' soil names if they are few, as a table's author would expect."""
    x, y = ([hole[axis] for hole in data.holes] for axis in "xy")
    location = locate(data, median_low(x), median_low(y), crs)
    frame = _frame(data, location, x, y)
    for hole, east, north in zip(data.holes, *transform(frame.stated, frame.working, x, y), strict=True):
        if not np.isfinite([east, north]).all():
            text = f"Hole {hole['id']} lies outside the coordinate system."
            raise InputError(error(text, data.remarks.place, "Check its coordinates, and --crs."))
        hole["metres"] = (float(east), float(north))
    groups = group_strata(data.holes, dict(data.meanings), own_names, data.remarks)
    if all(group.kind is GroundType.NOT_LOGGED for group in groups):
        raise InputError(error("No stratum describes any soil.", data.remarks.place, "Ask for the complete logs."))
    water = water_table(data)
    draft = Draft(data, location, frame, _soils(data, groups, water.depth), lay_out(data.holes), water)
    for name in draft.layout.outside:
        data.remarks.note("The map covers the main group of holes, and not", name, "Change [map] boundary to see them.")
    return draft


def _frame(data: Investigation, location: Location, x: list[float], y: list[float]) -> Frame:
    if location.crs is None:
        spread = max(np.ptp(x), np.ptp(y))
        if 0 < spread < 0.5 and max(np.abs(x)) <= 180 and max(np.abs(y)) <= 90:
            fix = "If they are, add --crs EPSG:4326."
            raise InputError(error("The coordinates look like longitude and latitude.", data.remarks.place, fix))
        return Frame()
    return frame_at(location.crs, median_low(x), median_low(y))


def _soils(data: Investigation, groups: list[Group], water_depth: float) -> list[DraftSoil]:
    logs = HoleLogs(groups)
    evidence = gather(data, groups, logs)
    logged = [group for group in groups if group.kind is not GroundType.NOT_LOGGED]
    weights = {group.name: estimates.unit_weight(group.kind, evidence[group.name]) for group in logged}
    numbers = {name: weight.value for name, weight in weights.items() if isinstance(weight.value, int | float)}
    soils = []
    for group in logged:
        own = evidence[group.name]
        readings = [
            read_specimen(specimen, logs.effective_stress(stratum.hole["id"], specimen.depth, numbers, water_depth))
            for specimen, stratum in own.specimens
        ]
        values = {"unit_weight": weights[group.name]} | estimates.consolidation(group.kind, own, readings)
        _warn_of_soft_specimens(group, values, readings, data.remarks)
        soils.append(DraftSoil(group, _without_stated(values, group), readings))
    return soils + [DraftSoil(group, {}, []) for group in groups if group.kind is GroundType.NOT_LOGGED]


def _without_stated(values: estimates.Estimates, group: Group) -> estimates.Estimates:
    settled = {
        key
        for stated, keys in _SETTLED_BY
        if all(any(stratum.layer.get(key) is not None for key in stated) for stratum in group.strata)
        for key in keys
    }
    return {key: value for key, value in values.items() if key not in settled}


def _warn_of_soft_specimens(
    group: Group, values: estimates.Estimates, readings: list[SpecimenResult], remarks: Remarks
) -> None:
    """A soil's one mv hides a soft pocket, which is just what the engineer must not miss."""
    mv = values["mv"].value if "mv" in values else None
    for reading in readings:
        if isinstance(mv, float) and reading.mv and reading.mv > max(3 * mv, 0.3):
            item = f"{reading.specimen.name} in {group.name} (mv {reading.mv:.2g})"
            fix = "If such ground is widespread, give its strata a soil of their own."
            remarks.warn("Specimens are over three times as compressible as their soil", item, fix)
