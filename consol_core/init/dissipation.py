"""ch from dissipation tests, for the strata in which they were made."""

from collections import defaultdict
from statistics import median

from ..insitu.dissipation import DissipationResult, interpret_dissipation
from ..readers.ags import Investigation
from ..site.soils import FLOW, SIDEWAYS
from .evidence import HoleLogs
from .soils import DraftSoil
from .strata import LoggedStratum
from .values import rounded, spread

_USUAL_RELOADING = 0.15  # RR/CR, for a soil that is given by its curve
_ANISOTROPY = 2.0  # ch/cv


def give_rates(data: Investigation, soils: list[DraftSoil], water_depth: float) -> None:
    """The clay round a cone is reloading as it drains, so ch on first loading is RR/CR of the test's (Baligh and
    Levadoux 1986; unchecked). Where no oedometer test gives cv, it is half of that.
    """
    by_name = {soil.group.name: soil for soil in soils}
    for stratum, decays in _by_stratum(data, by_name, water_depth).items():
        soil, rates = by_name[stratum.soil], [decay.ch for decay in decays if decay.ch]
        values = stratum.values if stratum.values.keys() & {"mv", "compression_ratio"} else soil.numbers
        share = 1.0 if "mv" in values else _USUAL_RELOADING
        if "compression_ratio" in values:
            share = max(values["recompression_ratio"] / values["compression_ratio"], 0.1)
        stratum.values["ch"] = rounded(share * median(rates))
        how = decays[0].remark if len(decays) == 1 else spread(rates, "test")
        origin = f"ch {median(rates):.3g} m²/year by dissipation ({how})"
        origin += f", times {share:.2g} for first loading" * (share < 1)
        if not soil.is_measured("cv"):
            stratum.values["cv"] = rounded(stratum.values["ch"] / _ANISOTROPY)
            origin += ", and cv taken as half of ch"
        stratum.origin = "; ".join(filter(None, (stratum.origin, origin)))


def _by_stratum(
    data: Investigation, soils: dict[str, DraftSoil], water_depth: float
) -> dict[LoggedStratum, list[DissipationResult]]:
    logs = HoleLogs([soil.group for soil in soils.values()])
    found = defaultdict(list)
    for test in data.field.dissipations:
        stratum = logs.stratum_at(test.hole, test.depth) or logs.stratum_at(test.hole, test.depth - 0.1)
        if stratum is None:
            why = "no soil is logged there"
        elif "cv" not in soils[stratum.soil].values or stratum.states(*FLOW, *SIDEWAYS):
            why = "its stratum drains freely, or has values of its own"
        elif (decay := interpret_dissipation(test, stratum.hole.get("water_depth", water_depth))).ch:
            found[stratum].append(decay)
            continue
        else:
            why = decay.remark
        data.remarks.note("Dissipation tests that were not used", f"{test.hole} at {test.depth:g} m ({why})")
    return found
