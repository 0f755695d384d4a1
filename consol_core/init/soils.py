"""The soils of a draft, with the values that their laboratory tests give."""

from dataclasses import dataclass, field

from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from ..site.soils import COMPRESSION, CREEP, FLOW, HISTORY
from . import estimates
from .evidence import HoleLogs, gather
from .grouping import Group
from .oedometer import SpecimenResult, read_specimen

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
    spread: dict[str, float] = field(default_factory=dict)

    @property
    def numbers(self) -> dict[str, float]:
        return {key: each.value for key, each in self.values.items() if isinstance(each.value, int | float)}

    def is_measured(self, *keys: str) -> bool:
        return any(self.values[key].measured for key in keys if key in self.values)

    @property
    def skipped(self) -> bool:
        return self.group.kind is GroundType.NOT_LOGGED

    @property
    def unconfirmed(self) -> list[str]:
        return [key for key, value in self.values.items() if not value.measured] + ["spread"] * bool(self.spread)


def draft_soils(data: Investigation, groups: list[Group], water_depth: float) -> list[DraftSoil]:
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
        key for stated, keys in _SETTLED_BY if all(stratum.states(*stated) for stratum in group.strata) for key in keys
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
