"""A soil's values: from its tests where it has them, or else from a correlation, or else typical of its kind.

Compression is the ratios and ``pop`` if most tests show σp; else, in soft soil, the middle specimen's curve; else mv
over 100 kPa from the stress in the ground. Without tests, soft soil takes Cc from its liquid limit (Terzaghi and Peck)
or its water content (Rendon-Herrero). cv is that above σp where the tests show it, by log time before root time. Creep
is AGS's CONS_INSC, read as strain per log cycle, or else Mesri and Godlewski's ratio.
"""

from statistics import median

from .. import classical
from ..readers.soil_names import GroundType
from .evidence import WATER_UNIT_WEIGHT, Evidence
from .oedometer import STRESS_RANGE, SpecimenResult
from .typical import MINERAL_SPECIFIC_GRAVITY, SPECIFIC_GRAVITY, TYPICAL
from .values import Estimate, measured, rounded, spread

Estimates = dict[str, Estimate]
_SOFT = {
    GroundType.PEAT: "peat",
    GroundType.ORGANIC: "organic",
    GroundType.SOFT: "inorganic",
    GroundType.SOFT_MADE: "inorganic",
}  # with Mesri and Godlewski's classes
_FINE = (*_SOFT, GroundType.FIRM, GroundType.STIFF)
# Only the clayey pockets of these can be sampled, so a few tests say little of the whole.
_MIXED, _ENOUGH = (GroundType.TOPSOIL, GroundType.MADE, GroundType.GRANULAR), 8
_LIGHTEST = 10.3  # kN/m³. Gassy peat can weigh less than water, which would leave no effective stress.
_TEST = "oedometer test"


def unit_weight(kind: GroundType, evidence: Evidence) -> Estimate:
    densities, water_contents = evidence.index["bulk_density"], evidence.index["water_content"]
    weights = [WATER_UNIT_WEIGHT * density for density in densities]
    if kind in _MIXED and len(weights) < _ENOUGH:
        return _despite(_typical(kind, "unit_weight"), weights, "density test")
    if weights:
        if median(weights) < _LIGHTEST:
            return Estimate(_LIGHTEST, f"raised to stay above water's; {spread(weights, 'density test', 3)}")
        return measured(weights, "density test", 3)
    if water_contents and kind in _FINE:
        weight = float(classical.saturated_unit_weight(*_phases(kind, evidence)))
        origin = f"phase relations, saturated at {_index(evidence, 'water_content')}"
        return Estimate(max(rounded(weight, 3), _LIGHTEST), origin)
    return _typical(kind, "unit_weight")


def consolidation(kind: GroundType, evidence: Evidence, readings: list[SpecimenResult]) -> Estimates:
    """Compression, history, flow and creep."""
    if kind is GroundType.ROCK:
        return {"drainage": _typical(kind, "drainage")}
    if kind in _MIXED and len(readings) < _ENOUGH:
        mv = _despite(_typical(kind, "mv"), [reading.mv for reading in readings if reading.mv], _TEST)
        return {"mv": mv, "drainage": _typical(kind, "drainage")}
    values = _from_whole_curves(kind, readings) or (_from_middling_curve(readings) if kind in _SOFT else None)
    values = values or _from_mv(readings) or _untested(kind, evidence)
    if "pop" in values and (rates := [rate for reading in readings if (rate := reading.virgin_cv)]):
        values["cv"] = measured(rates, _TEST, detail="above σp")
    elif rates := [reading.cv for reading in readings if reading.cv]:
        values["cv"] = measured(rates, _TEST)
    else:
        key = "cv" if kind in _FINE else "drainage"
        values[key] = _typical(kind, key)
    if kind in _SOFT:
        values["c_alpha_strain"] = creep(kind, values, readings)
    return values


def _typical(kind: GroundType, key: str) -> Estimate:
    return Estimate(TYPICAL[kind][key], f"typical of {kind}")


def _despite(typical: Estimate, results: list[float], what: str) -> Estimate:
    if not results:
        return typical
    tests = f"{rounded(median(results), 3):g}, {spread(results, what)}"
    return Estimate(typical.value, f"{typical.origin}; too few tests to use ({tests})")


def _index(evidence: Evidence, quantity: str) -> str:
    """For example "a water content of 45 % (median of 3 tests, 40 to 52)"."""
    results = evidence.index[quantity]
    return f"a {quantity.replace('_', ' ')} of {rounded(median(results), 3):g} % ({spread(results, 'test', 3)})"


def _phases(kind: GroundType, evidence: Evidence) -> tuple[float, float]:
    """The void ratio when saturated, and the specific gravity."""
    gravity = median(evidence.index["particle_density"] or [SPECIFIC_GRAVITY.get(kind, MINERAL_SPECIFIC_GRAVITY)])
    return float(classical.void_ratio_from_water_content(median(evidence.index["water_content"]), gravity)), gravity


def _from_whole_curves(kind: GroundType, readings: list[SpecimenResult]) -> Estimates | None:
    """Ratios and a history, if most tests go far enough to show the preconsolidation stress."""
    whole = [(r, r.preconsolidation, r.compression_ratio) for r in readings if r.preconsolidation]
    ratios = [ratio for _, _, ratio in whole if ratio and 0 < ratio < 0.9]
    if not ratios or 2 * len(ratios) <= len(readings):
        return None
    # Firm ground that tests as barely overconsolidated was disturbed by sampling, and its mv is the better guide.
    if kind not in _SOFT and median(stress / r.stress for r, stress, _ in whole) < 2:
        return None
    margins = [max(0.0, round(stress - r.stress)) for r, stress, _ in whole]
    pop = measured(margins, _TEST, detail="σp (the median of the constructions) less the stress in the ground")
    if not pop.value:
        pop = Estimate(0, "taken as normally consolidated: σp is below the stress in the ground, a sign of disturbance")
    return {
        "compression_ratio": measured(ratios, _TEST),
        "recompression_ratio": _recompression(median(ratios), readings),
        "pop": pop,
    }


def _recompression(ratio: float, readings: list[SpecimenResult]) -> Estimate:
    unloading = [r.recompression_ratio for r in readings if r.recompression_ratio and r.recompression_ratio > 0]
    if unloading and median(unloading) < 0.9 * ratio:
        return measured(unloading, _TEST)
    return Estimate(rounded(sum(classical.cr_range(ratio)) / 2), "between Cc/10 and Cc/5 (Holtz and Kovacs)")


def _from_middling_curve(readings: list[SpecimenResult]) -> Estimates | None:
    """Soft ground stiffens too much under load for one mv, so it takes the curve of its middling specimen."""
    low = median([reading.stress for reading in readings] or [0])
    usable = [(mv, curve, r) for r in readings if (mv := r.mv_between(low, low + 50)) and (curve := _curve(r))]
    if not usable:
        return None
    usable.sort(key=lambda each: each[0])
    _, curve, middling = usable[len(usable) // 2]
    origin = f"{_TEST} {middling.specimen.name}, as σp cannot be read from the tests"
    if len(usable) > 1:
        origin += f"; the middle of {len(usable)} by mv, {rounded(usable[0][0]):g} to {rounded(usable[-1][0]):g}"
    values = {"curve": Estimate(curve, origin, measured=True)}
    if middling.compression and middling.compression.cr and middling.compression.cr > 0:
        values["cr"] = Estimate(rounded(middling.compression.cr), f"unloading in the same {_TEST}", measured=True)
    return values


def _from_mv(readings: list[SpecimenResult]) -> Estimates | None:
    mvs = [reading.mv for reading in readings if reading.mv]
    detail = f"over {STRESS_RANGE:g} kPa from the stress in the ground"
    return {"mv": measured(mvs, _TEST, detail=detail)} if mvs else None


def _curve(reading: SpecimenResult) -> tuple[tuple[float, float], ...] | None:
    """First loading, led in by a point at a tenth of the first stress, which soft ground is often under."""
    if reading.compression is None:
        return None
    points = list(reading.compression.first_loading)
    (stress, void_ratio), e0 = points[0], reading.specimen.e0
    if e0:
        points.insert(0, (stress / 10, e0 - (e0 - void_ratio) / 10))
    curve: list[tuple[float, float]] = []
    for point in ((rounded(stress, 4), round(float(void_ratio), 3)) for stress, void_ratio in points):
        if not curve or (point[0] > 1.1 * curve[-1][0] and point[1] < curve[-1][1]):
            curve.append(point)
    return tuple(curve) if len(curve) > 2 else None


def _untested(kind: GroundType, evidence: Evidence) -> Estimates:
    if kind not in _SOFT:
        return {"mv": _typical(kind, "mv")}
    ratio = _correlated_ratio(kind, evidence) or _typical(kind, "compression_ratio")
    assert isinstance(ratio.value, float)
    reloading = _recompression(ratio.value, [])
    return {"compression_ratio": ratio, "recompression_ratio": reloading, "pop": _typical(kind, "pop")}


def _correlated_ratio(kind: GroundType, evidence: Evidence) -> Estimate | None:
    """Cc/(1 + e0) from index tests, within the range for which each correlation was made."""
    water_contents, limits = evidence.index["water_content"], evidence.index["liquid_limit"]
    if kind is GroundType.PEAT or not water_contents:
        return None
    e0, gravity = _phases(kind, evidence)
    if not 0.4 <= e0 <= 4:
        return None
    basis = _index(evidence, "water_content")
    if kind is GroundType.SOFT and limits and 20 <= median(limits) <= 100:
        cc = classical.cc_terzaghi_peck(median(limits))
        origin = f"Terzaghi and Peck, from {_index(evidence, 'liquid_limit')} and {basis}"
    else:
        cc, origin = classical.cc_rendon_herrero(e0, gravity), f"Rendon-Herrero, from {basis}"
    return Estimate(rounded(float(cc) / (1 + e0)), origin)


def creep(kind: GroundType, values: Estimates, readings: list[SpecimenResult]) -> Estimate:
    if rates := [reading.c_alpha_strain for reading in readings if reading.c_alpha_strain]:
        return measured(rates, _TEST)
    ratios = [reading.compression_ratio for reading in readings if reading.compression_ratio]
    ratio = values["compression_ratio"].value if "compression_ratio" in values else median(ratios or [0])
    if not isinstance(ratio, float) or not 0 < ratio < 0.9:
        ratio = float(TYPICAL[kind]["compression_ratio"])
    share = float(classical.c_alpha_mesri_godlewski(1, _SOFT[kind]))
    return Estimate(
        rounded(share * ratio), f"Mesri and Godlewski: {share:g} of a compression ratio of {rounded(ratio):g}"
    )
