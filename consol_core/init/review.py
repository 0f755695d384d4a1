"""The few strata whose reading matters most to the settlement, for the user to check against the logs.

Each stratum's final settlement under the example fill, Δσ, is estimated at its mid-depth stress σ0′ by the
one-dimensional formulae (Terzaghi): strain = mv Δσ, or RR log10(σp/σ0′) + CR log10((σ0′ + Δσ)/σp), or
Δe/(1 + e) on a measured curve. That is only good enough to rank them.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..insitu.trace import UNLOGGED_WEIGHT
from ..readers.soil_names import GroundType
from ..site.quantities import LENGTH, MOVEMENT
from ..site.soils import COMPRESSION, displaced_by
from .estimates import Estimates
from .evidence import WATER_UNIT_WEIGHT
from .grouping import Group
from .strata import LoggedStratum
from .typical import TYPICAL

EXAMPLE_FILL = (2.0, 20.0)  # m and kN/m³
_MOST, _MOST_IN_DOUBT = 10, 7
_WORTH_A_LOOK = 5.0  # mm
Properties = Mapping[str, Any]


@dataclass(frozen=True)
class StratumToCheck:
    """A stratum with its settlement in mm, as it was read and as its alternative; and how many are logged alike."""

    stratum: LoggedStratum
    settlement: float
    otherwise: float | None
    alike: int = 0

    @property
    def at_stake(self) -> float:
        return 0.0 if self.otherwise is None else abs(self.otherwise - self.settlement)

    def as_object(self) -> dict[str, Any]:
        stratum, doubted = self.stratum, self.otherwise is not None
        return {
            "id": stratum.hole["id"],
            "top_m": stratum.layer["top"],
            "base_m": stratum.layer["base"],
            "description": stratum.words,
            "soil": stratum.soil,
            "settlement_mm": round(self.settlement),
            "doubt": stratum.doubt if doubted else None,
            "alternative": stratum.alternative if doubted else None,
            "alternative_mm": None if self.otherwise is None else round(self.otherwise),
            "alike": self.alike,
        }


def strata_to_check(soils: list[tuple[Group, Estimates]], water_depth: float) -> list[StratumToCheck]:
    """Those whose other reading would change the settlement most, and then those that settle most."""
    alike: dict[tuple[str, str], list[StratumToCheck]] = defaultdict(list)
    for each in _settlements(soils, water_depth):
        alike[each.stratum.words.casefold(), each.stratum.soil].append(each)
    found = [
        replace(max(own, key=lambda each: (each.at_stake, each.settlement)), alike=len(own) - 1)
        for own in alike.values()
    ]
    found.sort(key=lambda each: -each.at_stake)
    doubted = [each for each in found[:_MOST_IN_DOUBT] if each.at_stake >= _WORTH_A_LOOK]
    rest = sorted(found[len(doubted) :], key=lambda each: -each.settlement)
    chosen = doubted + [each for each in rest if each.settlement >= _WORTH_A_LOOK][: _MOST - len(doubted)]
    return sorted(chosen, key=lambda each: -max(each.at_stake, each.settlement))


def _settlements(soils: list[tuple[Group, Estimates]], water_depth: float) -> Iterator[StratumToCheck]:
    """Every stratum but those with a compressibility of their own, which do not depend on how they are read."""
    values: dict[str, Properties] = {group.name: {key: each.value for key, each in own.items()} for group, own in soils}
    by_kind = TYPICAL | {
        group.kind: values[group.name] for group, own in reversed(soils) if own.keys() & set(COMPRESSION)
    }
    strata = sorted((s for group, _ in soils for s in group.strata), key=lambda s: s.layer["top"])
    weight_above: dict[str, float] = defaultdict(float)
    logged_to: dict[str, float] = defaultdict(float)
    for stratum in strata:
        own, hole, millimetres = values[stratum.soil], stratum.hole, 1000 * stratum.thickness
        displaced = displaced_by(stratum.values)
        own = {key: value for key, value in own.items() if key not in displaced} | stratum.values
        weight_above[hole["id"]] += UNLOGGED_WEIGHT * (stratum.layer["top"] - logged_to[hole["id"]])
        logged_to[hole["id"]] = stratum.layer["base"]
        weight = stratum.thickness * own.get("unit_weight", 19)
        submerged = stratum.layer["top"] + stratum.thickness / 2 - max(hole.get("water_depth", water_depth), 0)
        stress = max(weight_above[hole["id"]] + weight / 2 - WATER_UNIT_WEIGHT * max(submerged, 0), 5.0)
        weight_above[hole["id"]] += weight
        if not stratum.states(*COMPRESSION):
            other = GroundType.SOFT if stratum.alternative is GroundType.FINE else stratum.alternative
            otherwise = millimetres * _strain(by_kind[other], stress) if other else None
            yield StratumToCheck(stratum, millimetres * _strain(own, stress), otherwise)


def _strain(soil: Properties, stress: float) -> float:
    final = stress + math.prod(EXAMPLE_FILL)
    if "curve" in soil:
        stresses, void_ratios = zip(*soil["curve"], strict=True)
        before, after = np.interp(np.log([stress, final]), np.log(stresses), void_ratios)
        return float((before - after) / (1 + before))
    if "compression_ratio" in soil:
        ratio, yielding = soil["compression_ratio"], min(stress + soil.get("pop", 0), final)
        reloading = soil.get("recompression_ratio", 0.15 * ratio) * math.log10(yielding / stress)
        return float(reloading + ratio * math.log10(final / yielding))
    return float(soil.get("mv", 0) * (final - stress) / 1000)


def review_lines(review: list[StratumToCheck], units: str) -> list[str]:
    """The list as it is printed: each stratum's log, and under it how that was read."""

    def movement(millimetres: float) -> str:
        return f"{millimetres / MOVEMENT.bare_size(units):.{int(units == 'US')}f} {MOVEMENT.bare_unit(units)}"

    lines = ["", "Check these strata first. How they are read matters most to the settlement under the example fill:"]
    for each in review:
        stratum = each.stratum
        top, base = (round(stratum.layer[key] / LENGTH.bare_size(units), 2) for key in ("top", "base"))
        place = f"{stratum.hole['id']}, {top:g} to {base:g} {LENGTH.bare_unit(units)}"
        place += f" (and {each.alike} alike)" if each.alike else ""
        words = " ".join(stratum.words.split())
        lines.append(f"  {place}: {words if len(words) <= 80 else words[:77] + '...'}")
        reading = f"      Read as {stratum.soil}, about {movement(each.settlement)}."
        if each.otherwise is not None and each.at_stake >= _WORTH_A_LOOK:
            reading += f" In doubt: {stratum.doubt}. As {stratum.alternative}, {movement(each.otherwise)}."
        lines.append(reading)
    return lines if review else []
