"""A soil's values and spreads from those of its strata, for the strata that have no tests."""

from dataclasses import replace
from statistics import median

from ..insitu.calibration import variation
from ..site.soils import COMPRESSION, HISTORY
from . import estimates
from .pairing import SiteCalibration
from .soils import DraftSoil
from .values import Estimate, rounded

_YIELDING = ("compression_ratio", "recompression_ratio", "pop")
_LEAST, _GREATEST, _UNTESTED_RATE = 0.3, 1.0, 0.7  # A correlation is seldom within 30 %, however well it repeats.


def from_its_strata(soil: DraftSoil, calibration: SiteCalibration) -> DraftSoil:
    """The soil with the median of its strata's values in place of any that were not measured, and with spreads."""
    strata = [stratum for stratum in soil.group.strata if stratum.values]
    if not strata:
        return soil
    keys = dict.fromkeys(key for stratum in strata for key in stratum.values)
    given = {key: [stratum.values[key] for stratum in strata if key in stratum.values] for key in keys}
    linear = len(given.get("mv", [])) > len(given.get("pop", []))
    for key in _YIELDING if linear else ("mv",):
        given.pop(key, None)
    values = dict(soil.values)
    replaced = [key for key in given if not soil.is_measured(key)]
    if soil.is_measured(*COMPRESSION) or _too_few_to_stiffen(soil, given):
        replaced = [key for key in replaced if key not in (*_YIELDING, "mv")]
    elif {"mv", "compression_ratio"} & given.keys():
        values = {key: each for key, each in values.items() if key not in (*COMPRESSION, *_YIELDING, *HISTORY)}
    values |= {key: _middle(key, given[key]) for key in replaced}
    if "compression_ratio" in replaced and "c_alpha_strain" in values:
        values["c_alpha_strain"] = estimates.creep(soil.group.kind, values, soil.readings)
    order = ["unit_weight", *COMPRESSION, "recompression_ratio", "cr", "pop", "cv", "ch", *values]
    values = dict(sorted(values.items(), key=lambda item: order.index(item[0])))
    return replace(soil, values=values, spread=_spreads(soil, values, given, calibration))


def _too_few_to_stiffen(soil: DraftSoil, given: dict[str, list[float]]) -> bool:
    """One or two strata, without a cone, may make the rest of their soil softer than typical, but no stiffer."""
    tested = [stratum for stratum in soil.group.strata if stratum.values.keys() & {"mv", "pop"}]
    if len(tested) >= min(3, len(soil.group.strata)) or any(stratum.sounded for stratum in tested):
        return False
    if "mv" in given and "mv" in soil.numbers:
        return median(given["mv"]) < soil.numbers["mv"]
    return not ("pop" in given and median(given["pop"]) < soil.numbers.get("pop", 0))


def _middle(key: str, values: list[float]) -> Estimate:
    count = "the one stratum" if len(values) == 1 else f"the median of {len(values)} strata"
    span = f", {rounded(min(values), 3):g} to {rounded(max(values), 3):g}" if min(values) < max(values) else ""
    figures = 3 if key == "unit_weight" else 2
    return Estimate(rounded(median(values), figures), f"{count} with correlated values in the strata table{span}")


def _spreads(
    soil: DraftSoil, values: estimates.Estimates, given: dict[str, list[float]], calibration: SiteCalibration
) -> dict[str, float]:
    """The scatter between the strata, or about the calibration if that is more."""
    holes = {stratum.hole["id"] for stratum in soil.group.strata if stratum in calibration.by_stratum}
    misfits = [
        ratio
        for factors in calibration.by_name.values()
        for pair, ratio in zip(factors.pairs, factors.after, strict=True)
        if pair.hole in holes
    ]
    slopes = given.get("mv") or given.get("compression_ratio", [])
    found = {"compressibility": max(variation(slopes), variation(misfits))}
    if "pop" in given:
        found["preconsolidation"] = variation([max(margin, 10) for margin in given["pop"]])
    if "cv" in values:
        rates = [reading.cv for reading in soil.readings if reading.cv] or given.get("ch", [])
        found["rate"] = variation(rates) or _UNTESTED_RATE
    if "c_alpha_strain" in values:
        found["creep"] = found["compressibility"]
    return {family: round(min(max(value, _LEAST), _GREATEST), 2) for family, value in found.items()}
