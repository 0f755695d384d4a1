"""Published correlations for the cone penetration test. Arguments are numbers or arrays, in kPa.

qt is the corrected resistance, qn = qt − σv the net resistance, and Rf = 100 fs/qt the friction ratio in per cent.
Formulas are checked against Rocscience's Settle3 CPT manual, groundhog or Deltares' GEOLib-Plus, unless marked.
"""

from typing import Any

import numpy as np

PA = 100.0  # kPa: atmospheric pressure
WATER = 9.81  # kN/m³
USUAL_AREA_RATIO = 0.8
LIGHTEST = 10.3  # kN/m³. Soil as light as water would leave no effective stress.
SAND_BELOW, CLAY_ABOVE = 2.6, 2.95  # Ic
_ZONES = {1.31: "gravelly sand", 2.05: "sand", SAND_BELOW: "sand mixture", CLAY_ABOVE: "silt mixture", np.inf: "clay"}


def corrected_resistance(qc: Any, u2: Any, area_ratio: float = USUAL_AREA_RATIO) -> Any:
    """qt = qc + (1 − a) u2 (Campanella et al. 1982), or qc where u2 is NaN."""
    return qc + (1 - area_ratio) * np.nan_to_num(u2)


def behaviour_index(net: Any, fs: Any, effective_stress: Any) -> tuple[Any, Any, Any]:
    """Ic, Qtn and the stress exponent n, solved together (Robertson 2009). (pa/σ′v)^n is not capped.

    Ic = √[(3.47 − log Qtn)² + (1.22 + log Fr)²], with Fr = 100 fs/qn and Qtn = (qn/pa)(pa/σ′v)^n
    n = min(1, 0.381 Ic + 0.05 σ′v/pa − 0.15)
    """
    friction = 1.22 + np.log10(100 * fs / net)
    exponent = np.ones_like(friction)
    for _ in range(30):
        normalised = net / PA * (PA / effective_stress) ** exponent
        index = np.hypot(3.47 - np.log10(normalised), friction)
        exponent = np.minimum(1, 0.381 * index + 0.05 * effective_stress / PA - 0.15)
    return index, normalised, exponent


def unnormalised_index(qt: Any, friction_ratio: Any) -> Any:
    """Isbt = √[(3.47 − log(qt/pa))² + (1.22 + log Rf)²] (Robertson 2010), which needs no stresses."""
    return np.hypot(3.47 - np.log10(qt / PA), 1.22 + np.log10(friction_ratio))


def zone(index: float) -> str:
    """Robertson's (1990) name for mineral soil of a behaviour index."""
    return next(name for limit, name in _ZONES.items() if index < limit)


def is_peat(qt: Any, friction_ratio: Any) -> Any:
    """qt/pa < 8 (Rf − 5.2)^0.5 (Lengkeek and Brinkgreve 2022; unchecked). Ic alone takes most peat for clay."""
    return qt / PA < 8.0 * np.maximum(friction_ratio - 5.2, 0) ** 0.5


def is_organic(qt: Any, friction_ratio: Any) -> Any:
    """qt/pa < 5.2 (Rf − 2.3)^0.62: organic clay or peat (Lengkeek and Brinkgreve 2022; unchecked)."""
    return qt / PA < 5.2 * np.maximum(friction_ratio - 2.3, 0) ** 0.62


def unit_weight(qt: Any, friction_ratio: Any) -> Any:
    """γ = 19 − 4.12 log(5000/qt)/log(30/Rf) in kN/m³ (Lengkeek et al. 2018), from 10.3 to 22. It covers peat."""
    return np.clip(19 - 4.12 * np.log10(5000 / qt) / np.log10(30 / np.minimum(friction_ratio, 25)), LIGHTEST, 22)


def robertson_unit_weight(qt: Any, friction_ratio: Any) -> Any:
    """γ/γw = 1.236 + 0.27 log Rf + 0.36 log(qt/pa) (Robertson and Cabal 2010). For comparison: too heavy in peat."""
    return WATER * (1.236 + 0.27 * np.log10(friction_ratio) + 0.36 * np.log10(qt / PA))


def mayne_unit_weight(fs: Any, effective_stress: Any) -> Any:
    """γ/γw = 1.95 (fs/pa)^0.06 (σ′v/pa)^0.06 (Mayne et al. 2010). For comparison: too heavy in peat."""
    return WATER * 1.95 * (fs / PA * effective_stress / PA) ** 0.06


def reloading_modulus(net: Any, effective_stress: Any, index: Any) -> Any:
    """The constrained modulus below σp: M = α qn (Robertson 2009). It is far too stiff for first loading.

    α = min(Qt, 14) where Ic > 2.2, with Qt = qn/σ′v; otherwise 0.0188 × 10^(0.55 Ic + 1.68), as in his later guide.
    """
    return net * np.where(index > 2.2, np.minimum(net / effective_stress, 14), 0.0188 * 10 ** (0.55 * index + 1.68))


def sand_modulus(qc: Any) -> Any:
    """The constrained modulus of sand on first loading (Lunne and Christophersen 1983; unchecked).

    M = 4 qc up to qc = 10 MPa, then 2 qc + 20 MPa, and at most 120 MPa.
    """
    return np.minimum(np.minimum(4 * qc, 2 * qc + 20_000), 120_000)


def preconsolidation(net: Any, index: Any, organic: Any = False) -> Any:
    """σp = 0.33 qn^m in kPa, with m = 1 − 0.28/[1 + (Ic/2.65)^25] (Mayne 2017).

    In organic clay and peat m is at most 0.9, his value for them (unchecked).
    """
    exponent = 1 - 0.28 / (1 + (index / 2.65) ** 25)
    return 0.33 * net ** np.where(organic, np.minimum(exponent, 0.9), exponent)


def permeability(index: Any) -> Any:
    """k in m/s: log k = 0.952 − 3.04 Ic up to Ic = 3.27, then −4.52 − 1.37 Ic (Robertson 2010)."""
    return 10 ** np.where(index <= 3.27, 0.952 - 3.04 * index, -4.52 - 1.37 * index)


def resistance_per_blow(index: Any) -> Any:
    """qt/N60 in kPa: 8.5 pa (1 − Ic/4.6) (Jefferies and Davies 1993), with Ic at most 4."""
    return 8.5 * PA * (1 - np.minimum(index, 4) / 4.6)


def undrained_strength(net: Any) -> Any:
    """su = qn/Nkt, with the usual Nkt of 14."""
    return net / 14
