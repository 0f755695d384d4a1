"""What soils that yield need: a permeability with no jump at σp that falls as pores close, and in peat, a crust."""

from dataclasses import replace
from statistics import median

from ..lab.permeability import permeability
from ..readers.soil_names import GroundType
from .evidence import WATER_UNIT_WEIGHT
from .soils import DraftSoil
from .typical import MINERAL_SPECIFIC_GRAVITY, SPECIFIC_GRAVITY
from .values import Estimate, rounded, spread

_USUAL_CLAY, _USUAL_PEAT = 0.5, 0.25  # ck/e0 (Tavenas et al. 1983; Mesri and Ajlouni 2007; both unchecked)
_CREDIBLE = (0.15, 1.0)
_LEAST_POP = 10  # kPa


def with_a_crust(soil: DraftSoil, highest: float) -> DraftSoil:
    """Peat at the surface bears next to no stress, so without a ``pop`` any load would close its pores.

    ``highest`` is the least depth that any hole logs: the model carries that ground up to the surface.
    """
    if soil.group.kind not in (GroundType.PEAT, GroundType.ORGANIC):
        return soil
    why = f"raised to {_LEAST_POP} kPa, as it lies at the surface"
    shallow = [stratum for stratum in soil.group.strata if stratum.layer["top"] < highest + 1]
    for stratum in shallow:
        if stratum.values.get("pop", _LEAST_POP) < _LEAST_POP:
            stratum.values["pop"], stratum.origin = _LEAST_POP, f"{stratum.origin}; pop {why}"
    if soil.numbers.get("pop", _LEAST_POP) < _LEAST_POP and any("pop" not in stratum.values for stratum in shallow):
        return replace(soil, values=soil.values | {"pop": Estimate(_LEAST_POP, f"{why}; {soil.values['pop'].origin}")})
    return soil


def with_permeability(soil: DraftSoil) -> DraftSoil:
    """With ``ck`` or ``ck_strain`` if the soil is soft, and otherwise a continuous ``cv_r``."""
    if "cv" not in soil.values or not soil.values.keys() & {"compression_ratio", "curve"}:
        return soil
    if soil.group.kind in (GroundType.FIRM, GroundType.STIFF) and "curve" not in soil.values:
        added = {"cv_r": Estimate("continuous", "cv × CR/RR, so that permeability has no jump at σp")}
    else:
        added = _falling(soil)
    keys = list(soil.values)
    after = keys.index("cv") + 1
    values = soil.values | added
    return replace(soil, values={key: values[key] for key in (*keys[:after], *added, *keys[after:])})


def _falling(soil: DraftSoil) -> dict[str, Estimate]:
    specimens = [reading.specimen for reading in soil.readings]
    shares = [
        ck / each.e0
        for each in specimens
        if each.e0 and each.void_ratio and (ck := permeability(each.stress, each.void_ratio, each.cv).ck)
    ]
    if credible := [share for share in shares if _CREDIBLE[0] <= share <= _CREDIBLE[1]]:
        share, origin = median(credible), f"ck/e0 from the increments: {spread(credible, 'oedometer test')}"
    else:
        share = _USUAL_PEAT if soil.group.kind is GroundType.PEAT else _USUAL_CLAY
        origin = f"assumed: ck = {share:g} e0"
    uniform = not any(stratum.values.keys() & {"compression_ratio", "mv"} for stratum in soil.group.strata)
    if uniform and "curve" in soil.values and isinstance(curve := soil.values["curve"].value, tuple):
        return {"ck": Estimate(rounded(share * curve[0][1]), origin, measured=bool(credible))}
    e0 = median([each.e0 for each in specimens if each.e0] or [_saturated_void_ratio(soil)])
    return {"ck_strain": Estimate(rounded(share * e0 / (1 + e0)), f"{origin}, with e0 = {e0:.2g}", bool(credible))}


def _saturated_void_ratio(soil: DraftSoil) -> float:
    """e0 = (Gs γw − γ)/(γ − γw). Peat that weighs as much as clay is taken to be no denser than e0 = 3."""
    gravity, weight = (
        SPECIFIC_GRAVITY.get(soil.group.kind, MINERAL_SPECIFIC_GRAVITY),
        soil.numbers.get("unit_weight", 17),
    )
    e0 = (gravity * WATER_UNIT_WEIGHT - weight) / max(weight - WATER_UNIT_WEIGHT, 0.3)
    return max(e0, 3 if soil.group.kind is GroundType.PEAT else 0.5)
