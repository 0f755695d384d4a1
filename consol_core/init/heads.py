"""The heads of aquifers that lie under clay, from the piezometers that are sealed into them.

The aquifer is sand, gravel or rock under at least 1 m of clay or peat. Other holes within 100 m that meet one within 3
m of the same level take the same head. A head that would take over 80 % of the effective stress from the clay is
lowered, with a warning.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..readers.ags.water import Piezometer
from ..readers.soil_names import GroundType
from ..site.soils import HEAD
from .consistency import CLAYS
from .evidence import WATER_UNIT_WEIGHT, HoleLogs
from .soils import DraftSoil
from .strata import LoggedStratum

_SEALS = (*CLAYS, GroundType.PEAT, GroundType.ORGANIC, GroundType.SOFT_MADE)
_THINNEST_SEAL = 1.0  # m
_HYDROSTATIC = 0.2  # m. A head this near the water table is the water table.
_REACH, _OFFSET = 100.0, 3.0  # m across, and up or down, within which another hole is taken to meet the same aquifer
_MOST_UPLIFT = 0.8  # of the effective stress that the ground would have without the head


@dataclass(frozen=True)
class _Aquifer:
    """A run of sand, gravel or rock in a hole, under the clay that starts at the depth ``seal``."""

    strata: list[LoggedStratum]
    seal: float

    @property
    def top(self) -> float:
        return float(self.strata[0].layer["top"])

    def holds(self, piezometer: Piezometer) -> bool:
        """Whether it reads this aquifer alone, and the water rises above the aquifer's top."""
        inside = self.top <= piezometer.depth <= self.strata[-1].layer["base"] + 0.5
        return inside and piezometer.top >= (self.seal + self.top) / 2 and piezometer.water_depth < self.top


def give_heads(data: Investigation, soils: list[DraftSoil], water_depth: float) -> None:
    """Set ``head_depth`` on the top stratum of each aquifer that has a piezometer, or has one nearby."""
    if not data.piezometers:
        return
    logs = HoleLogs([soil.group for soil in soils])
    aquifers = {hole["id"]: _aquifers(logs.strata_of(hole["id"])) for hole in data.holes}
    read = []
    for piezometer in data.piezometers:
        if aquifer := next((each for each in aquifers.get(piezometer.hole, ()) if each.holds(piezometer)), None):
            read.append((aquifer, piezometer))
        elif piezometer.water_depth < 0:
            cause = "Water above the ground, in pipes that are not sealed into an aquifer, was taken at ground level"
            data.remarks.warn(cause, f"{piezometer.hole} ({-piezometer.water_depth:g} m above it)")
    weights = {soil.group.name: soil.numbers.get("unit_weight", 19) for soil in soils}
    for hole in data.holes:
        stress_at = partial(logs.effective_stress, hole["id"], unit_weights=weights, water_depth=water_depth)
        for aquifer in aquifers[hole["id"]]:
            if not aquifer.strata[0].states(*HEAD) and (found := _nearest(aquifer, read)):
                _give(aquifer, *found, hole.get("water_depth", water_depth), stress_at, data.remarks)


def _aquifers(strata: list[LoggedStratum]) -> list[_Aquifer]:
    runs: dict[float, list[LoggedStratum]] = defaultdict(list)
    seal, sealed_to = 0.0, None
    for stratum in strata:
        if stratum.kind in _SEALS:
            seal = seal if sealed_to == stratum.layer["top"] else stratum.layer["top"]
            sealed_to = stratum.layer["base"]
        elif stratum.kind in (GroundType.GRANULAR, GroundType.ROCK) and (sealed_to or 0) - seal >= _THINNEST_SEAL:
            runs[seal].append(stratum)
    return [_Aquifer(run, seal) for seal, run in runs.items()]


def _nearest(aquifer: _Aquifer, read: list[tuple[_Aquifer, Piezometer]]) -> tuple[float, Piezometer] | None:
    """The head as a depth in the aquifer's own hole, and the piezometer that gives it."""
    hole, found = aquifer.strata[0].hole, []
    for other, piezometer in read:
        there = other.strata[0].hole
        levels = hole.get("ground_level"), there.get("ground_level")
        rise = 0 if levels[0] is None or levels[1] is None else levels[0] - levels[1]
        distance, head = math.dist(hole["metres"], there["metres"]), piezometer.water_depth + rise
        same = (
            other is aquifer if there is hole else distance <= _REACH and abs(other.top + rise - aquifer.top) <= _OFFSET
        )
        if same and head < aquifer.top:
            found.append((distance, head, piezometer))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _give(
    aquifer: _Aquifer,
    head: float,
    piezometer: Piezometer,
    water_depth: float,
    stress_at: Callable[[float], float],
    remarks: Remarks,
) -> None:
    stratum = aquifer.strata[0]
    if abs(head - water_depth) <= _HYDROSTATIC:
        return
    start = min(max(water_depth, aquifer.seal), aquifer.top - 0.01)
    shares = [tenth / 10 for tenth in range(1, 11)]
    bearable = min(_MOST_UPLIFT * stress_at(start + share * (aquifer.top - start)) / share for share in shares)
    highest = water_depth - bearable / WATER_UNIT_WEIGHT
    origin = f"head from the piezometer in {piezometer.hole} at {piezometer.depth:g} m"
    if head < highest:
        cause = "Heads that would all but lift the ground above them were lowered"
        remarks.warn(cause, f"{stratum.label} (by {highest - head:.1f} m)", "Check the readings and the unit weights.")
        origin += ", lowered so as not to lift the ground"
    remarks.note("Aquifers under clay take the head of the nearest piezometer that is sealed into them", stratum.label)
    stratum.values["head_depth"] = round(max(head, highest), 2)
    stratum.origin = "; ".join(filter(None, (stratum.origin, origin)))
