"""The laboratory tests that belong to each soil, and the stress that each specimen was under in the ground."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from ..readers.ags import Investigation
from ..readers.ags.oedometer import Specimen
from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from .grouping import Group
from .strata import BESIDE, LoggedStratum

WATER_UNIT_WEIGHT = 9.81  # kN/m³
_LEAST_STRESS = 5.0  # kPa
_PEAT_ABOVE = 3.5  # The void ratio above which a specimen from a site with peat is peat.
_LEAST_VOID_RATIO = {GroundType.PEAT: 2.0, GroundType.ORGANIC: 0.9}


@dataclass
class Evidence:
    """A soil's tests: index results by quantity, and oedometer specimens, each with the stratum at its depth."""

    index: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    specimens: list[tuple[Specimen, LoggedStratum]] = field(default_factory=list)


class HoleLogs:
    """The strata of each hole, top down."""

    def __init__(self, groups: list[Group]) -> None:
        self._strata: dict[str, list[LoggedStratum]] = defaultdict(list)
        for stratum in sorted((s for group in groups for s in group.strata), key=lambda s: s.layer["top"]):
            self._strata[stratum.hole["id"]].append(stratum)
        self._places = {hole: strata[0].hole["metres"] for hole, strata in self._strata.items()}
        self._beside: dict[str, list[str]] = {}

    def strata_of(self, hole: str) -> list[LoggedStratum]:
        return self._strata.get(hole, [])

    def stratum_at(self, hole: str, depth: float) -> LoggedStratum | None:
        """What is logged at a depth in a hole, or else in the nearest beside it."""
        if hole not in self._places:
            return None
        if own := self._logged(hole, depth):
            return own
        if hole not in self._beside:
            distances = ((math.dist(self._places[hole], place), other) for other, place in self._places.items())
            self._beside[hole] = [other for _, other in sorted(each for each in distances if each[0] <= BESIDE)]
        return next(filter(None, (self._logged(other, depth) for other in self._beside[hole])), None)

    def _logged(self, hole: str, depth: float) -> LoggedStratum | None:
        """A sample that starts on a boundary belongs to the stratum below it."""
        around = [s for s in self._strata[hole] if s.layer["top"] <= depth <= s.layer["base"]]
        return around[-1] if around and around[-1].kind is not GroundType.NOT_LOGGED else None

    def effective_stress(self, hole: str, depth: float, unit_weights: dict[str, float], water_depth: float) -> float:
        """kPa at a depth in a hole. ``water_depth`` serves where the hole has none; gaps weigh 19 kN/m³."""
        strata = self._strata[hole]
        total = 19 * depth
        for stratum in strata:
            above = max(0.0, min(stratum.layer["base"], depth) - stratum.layer["top"])
            total += (stratum.values.get("unit_weight", unit_weights.get(stratum.soil, 19)) - 19) * above
        water = strata[0].hole.get("water_depth", water_depth)
        return max(total - WATER_UNIT_WEIGHT * max(0.0, depth - water), _LEAST_STRESS)


def gather(data: Investigation, groups: list[Group], logs: HoleLogs) -> dict[str, Evidence]:
    """Each test goes to the soil that was logged at its depth, unless it is plainly of another."""
    by_soil: dict[str, Evidence] = defaultdict(Evidence)
    peat = next((group.name for group in groups if group.kind is GroundType.PEAT), None)

    def place(hole: str, depth: float, void_ratio: float | None) -> tuple[str, LoggedStratum] | None:
        stratum, where = logs.stratum_at(hole, depth), f"{hole} at {depth:g} m"
        if stratum is None:
            data.remarks.note("Tests at depths where no soil is logged were not used", where)
            return None
        if stratum.hole["id"] != hole:
            data.remarks.note("Tests where their own hole has no log take the soil of a hole beside it", where)
        soil = _soil(stratum, void_ratio, peat, where, data.remarks)
        return (soil, stratum) if soil else None

    for test in data.tests:
        if found := place(test.hole, test.depth, _rough_void_ratio(test.quantity, test.value)):
            by_soil[found[0]].index[test.quantity].append(test.value)
    for specimen in data.specimens:
        if specimen.remoulded:
            data.remarks.note("Oedometer tests on remoulded soil were not used", specimen.name)
        elif found := place(specimen.hole, specimen.depth, specimen.e0):
            by_soil[found[0]].specimens.append((specimen, found[1]))
    return by_soil


def _soil(
    stratum: LoggedStratum, void_ratio: float | None, peat: str | None, where: str, remarks: Remarks
) -> str | None:
    """A tube is half a metre long, and often reaches into the next stratum."""
    if void_ratio is None:
        return stratum.soil
    if peat and void_ratio > _PEAT_ABOVE and stratum.kind is not GroundType.PEAT:
        remarks.note("Specimens as wet or light as peat count as peat, though the log has another soil there", where)
        return peat
    if void_ratio < _LEAST_VOID_RATIO.get(stratum.kind, 0):
        remarks.note("Specimens too dense for the peat or organic soil that is logged there were not used", where)
        return None
    return stratum.soil


def _rough_void_ratio(quantity: str, value: float) -> float | None:
    """Of saturated soil whose particles have a specific gravity of 2.5."""
    if quantity == "water_content":
        return 2.5 * value / 100
    if quantity == "bulk_density":
        return (2.5 - min(value, 2.5)) / max(value - 1, 0.01)
    return None
