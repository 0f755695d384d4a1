"""The oedometer tests that lie beside cones and SPTs, to calibrate their correlations.

A specimen within 15 m is compared with the correlation at its level, by mv over the first 50 kPa of load (100 kPa for
SPTs). Clay and peat are fitted apart. Where a soil has oedometer tests and too few pairs, the correlations are not used
in it.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import geometric_mean

from ..insitu.calibration import PairedTest, SiteFactors, fit_factors
from ..insitu.compression import YieldingEstimate
from ..insitu.layering import layer_between
from ..insitu.trace import Behaviour, ConeTrace
from ..readers.ags.remarks import Remarks
from .correlated import CONES, SPTS, Correlated
from .oedometer import STRESS_RANGE, SpecimenResult
from .strata import BESIDE, Hole, LoggedStratum

_RANGE = 50.0  # kPa above the stress in the ground, over which the two are compared
_WINDOW = 0.3  # m of a cone above and below a specimen
_PEAT_ABOVE = 3.5  # void ratio


@dataclass(frozen=True)
class SiteCalibration:
    """Factors for each kind of test in peat or in clay, and for each stratum that has tests of its own."""

    by_name: dict[str, SiteFactors]
    by_stratum: dict[LoggedStratum, SiteFactors]


def calibration_name(found: Correlated) -> str:
    soil = {Behaviour.PEAT: "peat", Behaviour.SAND: "sand"}.get(found.behaviour, "clay")
    return f"{found.source} in {soil}"


def calibrate(
    readings: list[SpecimenResult],
    holes: Mapping[str, Hole],
    correlated: Mapping[LoggedStratum, Correlated],
    traces: Mapping[str, ConeTrace],
    remarks: Remarks,
) -> SiteCalibration:
    by_name, by_stratum = defaultdict(list), defaultdict(list)
    for source in (CONES, SPTS):
        strata = [s for s, found in correlated.items() if found.source == source and found.behaviour != Behaviour.SAND]
        for reading in readings:
            if (beside := _beside(reading, holes[reading.specimen.hole], strata, correlated)) is not None:
                stratum, depth = beside
                if pair := _pair(reading, stratum, depth, correlated[stratum], traces):
                    by_name[calibration_name(correlated[stratum])].append(pair)
                    by_stratum[stratum].append(pair)
    fitted = {name: fit_factors(pairs) for name, pairs in by_name.items()}
    for name, factors in fitted.items():
        remarks.note("Correlations were calibrated on the oedometer tests beside them", _told(name, factors))
    return SiteCalibration(fitted, {stratum: fit_factors(pairs) for stratum, pairs in by_stratum.items()})


def _told(name: str, factors: SiteFactors) -> str:
    before, after, count = factors.before, factors.after, len(factors.pairs)
    if count == 1:
        return f"{name} (1 test is {before[0]:.2g} times as compressible as the correlation)"
    return (
        f"{name} ({count} tests are {geometric_mean(before):.2g} times as compressible as the correlation, from "
        f"{min(before):.2g} to {max(before):.2g}; once it is calibrated, from {min(after):.2g} to {max(after):.2g})"
    )


def _beside(
    reading: SpecimenResult, hole: Hole, strata: list[LoggedStratum], correlated: Mapping[LoggedStratum, Correlated]
) -> tuple[LoggedStratum, float] | None:
    """The nearest of some strata at a specimen's level, and that level's depth there. Peat goes only with peat."""
    is_peat, found = (reading.specimen.e0 or 0) > _PEAT_ABOVE, []
    for stratum in strata:
        if (distance := math.dist(hole["metres"], stratum.hole["metres"])) <= BESIDE:
            levels = stratum.hole.get("ground_level"), hole.get("ground_level")
            depth = reading.specimen.depth + (0 if levels[0] is None or levels[1] is None else levels[0] - levels[1])
            if stratum.holds(depth) and is_peat == (correlated[stratum].behaviour is Behaviour.PEAT):
                found.append((distance, stratum, round(depth, 2)))
    return min(found, key=lambda each: each[0])[1:] if found else None


def _pair(
    reading: SpecimenResult, stratum: LoggedStratum, depth: float, found: Correlated, traces: Mapping[str, ConeTrace]
) -> PairedTest | None:
    name, estimate = stratum.hole["id"], found.estimate
    if found.source == CONES:
        top, base = max(depth - _WINDOW, stratum.layer["top"]), min(depth + _WINDOW, stratum.layer["base"])
        if not traces[name].between(top, base).any():
            return None
        estimate = layer_between(traces[name], top, base, found.behaviour).estimate
    low = max(reading.stress, reading.specimen.stress[0])  # The first increment mostly beds the specimen in.
    high, mv = low + STRESS_RANGE, reading.mv
    if isinstance(estimate, YieldingEstimate) and (nearer := reading.mv_between(low, low + _RANGE)):
        high, mv = low + _RANGE, nearer
    yielded = isinstance(estimate, YieldingEstimate) and max(reading.specimen.stress) > 2 * estimate.preconsolidation
    ratio = reading.compression_ratio if yielded or reading.preconsolidation else None
    return PairedTest(name, depth, low, high, mv, ratio if ratio and ratio > 0 else None, estimate) if mv else None
