"""Values for single strata, from the tests made in them. What oedometer tests measured comes first."""

from collections.abc import Iterator, Mapping
from functools import partial

from ..insitu.trace import ConeTrace
from ..readers.ags import Investigation
from ..readers.ags.remarks import Remarks
from ..site.soils import COMPRESSION, HISTORY
from . import correlated
from .correlated import Correlated, HoleTests
from .evidence import HoleLogs
from .pairing import SiteCalibration, calibrate, calibration_name
from .rock_bands import JOINTED_ROCK
from .soils import DraftSoil
from .strata import LoggedStratum
from .values import rounded

_ENOUGH_PAIRS = 3


def give_layer_values(
    data: Investigation, soils: list[DraftSoil], traces: Mapping[str, ConeTrace], water_depth: float
) -> SiteCalibration:
    """Set the ``values`` and ``origin`` of every stratum whose tests say more than its soil's do."""
    tests = HoleTests(data.field.spts, data.field.strengths)
    found = dict(_correlate(soils, tests, traces, water_depth, data.remarks))
    readings = [reading for soil in soils for reading in soil.readings]
    calibration = calibrate(readings, {hole["id"]: hole for hole in data.holes}, found, traces, data.remarks)
    sources: dict[LoggedStratum, str] = {}
    for soil in soils:
        for stratum in soil.group.strata:
            if stratum in found and _give(stratum, soil, found[stratum], calibration, data.remarks):
                sources[stratum] = found[stratum].source
    _count_unused(data, tests, sources)
    return calibration


def _correlate(
    soils: list[DraftSoil], tests: HoleTests, traces: Mapping[str, ConeTrace], water_depth: float, remarks: Remarks
) -> Iterator[tuple[LoggedStratum, Correlated]]:
    logs = HoleLogs([soil.group for soil in soils])
    weights = {soil.group.name: soil.numbers.get("unit_weight", 19) for soil in soils}
    for soil in soils:
        kind, numbers = soil.group.kind, {"unit_weight": 19} | soil.numbers
        for stratum in soil.group.strata:
            if stratum.states(*COMPRESSION, *HISTORY) or stratum.soil == JOINTED_ROCK:
                continue
            hole = stratum.hole["id"]
            stress_at = partial(logs.effective_stress, hole, unit_weights=weights, water_depth=water_depth)
            if found := (
                correlated.from_cone(stratum, kind, traces.get(hole), remarks)
                or correlated.from_spts(stratum, kind, tests.spts_in(stratum), stress_at, remarks)
                or correlated.from_strengths(stratum, kind, tests.strengths_in(stratum), stress_at, numbers)
                or correlated.from_words(stratum, kind)
            ):
                yield stratum, found


def _give(
    stratum: LoggedStratum, soil: DraftSoil, found: Correlated, calibration: SiteCalibration, remarks: Remarks
) -> bool:
    """Whether the stratum takes its compression from ``found``: where its soil's is measured, only if calibrated."""
    origins = []
    if found.unit_weight and not soil.is_measured("unit_weight") and not stratum.states("unit_weight"):
        stratum.values["unit_weight"] = rounded(found.unit_weight, 3)
        origins.append("unit weight by Lengkeek, from the cone")
    own = calibration.by_stratum.get(stratum)
    factors = own or calibration.by_name.get(calibration_name(found))
    enough = own or (factors and len(factors.pairs) >= min(_ENOUGH_PAIRS, len(soil.readings)))
    if taken := bool(enough) or not soil.is_measured(*COMPRESSION):
        estimate = found.estimate.calibrated(factors.softer, factors.steeper) if factors else found.estimate
        keys = {key: value for key, value in estimate.keys().items() if key == "pop" or not found.only_history}
        stratum.values |= {key: round(value) if key == "pop" else rounded(value, 3) for key, value in keys.items()}
        count = len(factors.pairs) if factors else 0
        where = "in or beside it" if own else "of the site"
        origins.insert(
            0, found.origin + f", calibrated on {count} oedometer test{'s' * (count > 1)} {where}" * (count > 0)
        )
    elif found.source == correlated.CONES:
        cause = "Cones give way to their soil's oedometer tests, too few of which lie beside a cone to calibrate it, in"
        remarks.note(cause, soil.group.name, "Their traces are in the report: check that the soil is uniform.")
    stratum.origin, stratum.sounded = "; ".join(origins), taken and found.source == correlated.CONES
    return taken


def _count_unused(data: Investigation, tests: HoleTests, sources: Mapping[LoggedStratum, str]) -> None:
    why = {
        correlated.SPTS: "they lie in fill, soft soil or rock, or a cone or oedometer tests give the values",
        correlated.STRENGTHS: "they do not lie in clay, or other tests give the values",
    }
    for source, held, inside in (
        (correlated.SPTS, data.field.spts, tests.spts_in),
        (correlated.STRENGTHS, data.field.strengths, tests.strengths_in),
    ):
        used = sum(len(inside(stratum)) for stratum, own in sources.items() if own == source)
        if used < len(held):
            cause = f"{source[0].upper()}{source[1:]} that set no value, as {why[source]}"
            data.remarks.note(cause, f"{len(held) - used} of {len(held)}")
