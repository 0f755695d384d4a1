"""The draft of a site: logs and tests in; soils, a load and a place on Earth out."""

from dataclasses import dataclass

from ..messages import InputError, error
from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from ..site.frame import Frame
from ..site.soils import COMPRESSION, CREEP, FLOW, HISTORY
from . import estimates
from .evidence import HoleLogs, gather
from .grouping import Group, group_strata
from .layout import Layout, lay_out
from .location import Location
from .oedometer import SpecimenResult, read_specimen
from .placing import place_holes
from .request import Request
from .review import StratumToCheck, strata_to_check
from .water import DraftWater, water_table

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
    request: Request
    location: Location
    frame: Frame
    soils: list[DraftSoil]
    layout: Layout
    water: DraftWater
    review: list[StratumToCheck]


def draft_site(data: Investigation, request: Request) -> Draft:
    """Raises InputError if the data cannot make a site."""
    data, location, frame = place_holes(data, request)
    groups = group_strata(data.holes, dict(data.meanings), request.from_table, data.remarks)
    if all(group.kind is GroundType.NOT_LOGGED for group in groups):
        raise InputError(error("No stratum describes any soil.", data.remarks.place, "Ask for the complete logs."))
    water = water_table(data)
    soils = _soils(data, groups, water.depth)
    review = strata_to_check([(soil.group, soil.values) for soil in soils], water.depth)
    draft = Draft(data, request, location, frame, soils, lay_out(data.holes), water, review)
    for name in draft.layout.outside:
        data.remarks.note("The map covers the main group of holes, and not", name, "Change [map] boundary to see them.")
    return draft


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
