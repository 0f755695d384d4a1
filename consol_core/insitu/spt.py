"""Published correlations for the standard penetration test, checked against groundhog unless marked."""

import re
from statistics import mean

import numpy as np

from .cone import PA

USUAL_ENERGY_RATIO = 60.0  # per cent
MOST_BLOWS = 100.0  # A refusal is extrapolated no further.
_MOST_NORMALISED = 60.0
_PER_BLOW = {"silt": 400.0, "sand": 700.0, "coarse sand": 1000.0, "gravel": 1100.0}  # kPa
_LOOSEST = 5000.0  # kPa. The correlation runs to zero at N = 0, and no sand is that soft.
_POISSON = 0.3
# The middle of the range of N that each word stands for in BS 5930.
_DENSITIES = {"very loose": 2, "loose": 7, "medium dense": 20, "dense": 40, "very dense": 55}
_DENSITY = re.compile(r"\b(?:very loose|loose|medium dense|very dense|dense)\b")


def n60(blows: float, energy_ratio: float, rod_length: float, diameter: float = 100) -> float:
    """N60 = N (ER/60) CB CR (Skempton 1986), for ER in per cent, rods in m and the hole's diameter in mm."""
    hole = np.interp(diameter, (115, 150, 200), (1.0, 1.05, 1.15))
    rods = 0.75 if rod_length < 4 else 0.85 if rod_length < 6 else 0.95 if rod_length < 10 else 1.0
    return float(blows * energy_ratio / 60 * hole * rods)


def normalised(blows: float, effective_stress: float) -> float:
    """(N1)60 = N60 √(pa/σ′v) (Liao and Whitman 1986), with the factor at most 1.7."""
    return blows * min((PA / effective_stress) ** 0.5, 1.7)


def youngs_modulus(normalised_blows: float, grading: str) -> float:
    """E in kPa: (N1)60 × 0.4 MPa in silt, 0.7 in sand, 1.0 in coarse sand, 1.1 in gravel (AASHTO).

    (N1)60 counts up to 60, and E is at least 5 MPa.
    """
    return max(_PER_BLOW[grading] * min(normalised_blows, _MOST_NORMALISED), _LOOSEST)


def sand_mv(normalised_blows: float, grading: str) -> float:
    """mv in m²/MN: (1 + ν)(1 − 2ν)/[(1 − ν) E], with ν = 0.3."""
    return 1000 * (1 + _POISSON) * (1 - 2 * _POISSON) / (1 - _POISSON) / youngs_modulus(normalised_blows, grading)


def clay_strength(blows: float) -> float:
    """su = 4.5 N60 in kPa (Stroud 1974, for plastic clay; unchecked)."""
    return 4.5 * blows


def clay_mv(blows: float) -> float:
    """mv in m²/MN of overconsolidated clay: 1/(0.45 N60) (Stroud 1974, for plastic clay; unchecked). N60 is 2 to 60."""
    return 1 / (0.45 * min(max(blows, 2), _MOST_NORMALISED))


def blows_from_words(description: str) -> tuple[float, str] | None:
    """The N that a log's density words stand for, and those words. "Loose to medium dense" is between the two."""
    text = " ".join(description.lower().replace("-", " ").split())
    text = re.sub(r"\bmed(?:ium|\.)? ?dense\b", "medium dense", re.sub(r"\bv\.? (?=loose|dense)", "very ", text))
    main = re.split(r"\bwith\b|\. ", text)[0]
    main = re.sub(r"\b(?:locally|occasionally) (?:very |medium )?\w+", "", main)
    words = _DENSITY.findall(main)[:2]
    return (mean(_DENSITIES[word] for word in words), " to ".join(words)) if words else None


def grading(description: str) -> str:
    """Which of AASHTO's classes a granular stratum is, by its principal soil. With sand and gravel, it is sand."""
    principal = r"\b(SAND|GRAVEL|COBBLE|BOULDER)S?\b"
    nouns = re.findall(principal, description) or re.findall(principal, re.split(r"\bWITH\b", description.upper())[0])
    if nouns and "SAND" not in nouns:
        return "gravel"
    return "coarse sand" if re.search(r"(?<!to )\bcoarse sand", description, re.I) else "sand"
