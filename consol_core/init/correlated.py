"""What the in-situ tests in each stratum say of it, by the published correlations."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from statistics import median

from ..insitu import compression, spt
from ..insitu.compression import LinearEstimate, SoilEstimate, YieldingEstimate
from ..insitu.layering import layer_between
from ..insitu.records import Spt, Strength
from ..insitu.trace import STEP, Behaviour, ConeTrace
from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from .cone_holes import BEHAVIOURS
from .consistency import stated_consistency
from .strata import LoggedStratum
from .values import spread

CONES, SPTS, STRENGTHS, WORDS = "cones", "SPTs", "strengths", "density words"
MID_DRIVE = 0.3  # m below the start of an SPT
_OVERCONSOLIDATED = (GroundType.FIRM, GroundType.STIFF)
_OPEN_HOLE = 400.0  # kPa
_MODULUS_PER_STRENGTH = 100  # Stroud's M = 450 N60 and su = 4.5 N60


@dataclass(frozen=True)
class Correlated:
    """A stratum's compression, the kind of test that gave it, and how. Strengths in soft clay give only its ``pop``."""

    source: str
    behaviour: Behaviour
    estimate: SoilEstimate
    origin: str
    unit_weight: float | None = None
    only_history: bool = False


class HoleTests:
    """The SPTs and strengths of each hole."""

    def __init__(self, spts: tuple[Spt, ...], strengths: tuple[Strength, ...]) -> None:
        self.spts: dict[str, list[Spt]] = defaultdict(list)
        self.strengths: dict[str, list[Strength]] = defaultdict(list)
        for test in spts:
            self.spts[test.hole].append(test)
        for strength in strengths:
            self.strengths[strength.hole].append(strength)

    def spts_in(self, stratum: LoggedStratum) -> list[Spt]:
        return [test for test in self.spts[stratum.hole["id"]] if stratum.holds(test.depth + MID_DRIVE)]

    def strengths_in(self, stratum: LoggedStratum) -> list[Strength]:
        return [test for test in self.strengths[stratum.hole["id"]] if stratum.holds(test.depth)]


def corrected_blows(test: Spt) -> float:
    """N60, with rods that stand 1 m above the ground."""
    return spt.n60(test.blows, test.energy_ratio or spt.USUAL_ENERGY_RATIO, test.depth + 1, test.diameter or 100)


def tested_strength(stratum: LoggedStratum, tests: HoleTests, traces: Mapping[str, ConeTrace]) -> float | None:
    """su in kPa of a clay, from the best of its tests."""
    if strengths := tests.strengths_in(stratum):
        return median(test.su for test in strengths)
    if (trace := traces.get(stratum.hole["id"])) and _is_sounded(stratum, trace):
        return layer_between(trace, stratum.layer["top"], stratum.layer["base"], Behaviour.CLAY).su
    blows = tests.spts_in(stratum)
    return spt.clay_strength(median(map(corrected_blows, blows))) if blows else None


def _is_sounded(stratum: LoggedStratum, trace: ConeTrace) -> bool:
    """Whether a cone read at least half of it."""
    read = STEP * trace.between(stratum.layer["top"], stratum.layer["base"]).sum()
    return bool(read > 0 and (read >= stratum.thickness / 2 or stratum.from_cone))


def from_cone(stratum: LoggedStratum, kind: GroundType, trace: ConeTrace | None, remarks: Remarks) -> Correlated | None:
    behaviour = stratum.layer.get("behaviour", BEHAVIOURS.get(kind))
    if trace is None or behaviour is None or not _is_sounded(stratum, trace):
        return None
    layer = layer_between(trace, stratum.layer["top"], stratum.layer["base"], behaviour)
    if layer.qt < _OPEN_HOLE and kind in (GroundType.GRANULAR, GroundType.STIFF) and not stratum.from_cone:
        cause = (
            "Cones that meet next to nothing in logged sand or stiff clay, as in a backfilled hole, are not used there"
        )
        remarks.note(cause, stratum.label)
        return None
    friction = "no friction" if layer.friction_ratio is None else f"Rf {layer.friction_ratio:.1f} %"
    methods = {
        Behaviour.SAND: "mv by Lunne and Christophersen",
        Behaviour.PEAT: "σp by Mayne, RR from Robertson's modulus, CR typical of peat",
    }.get(behaviour, "σp by Mayne, RR from Robertson's modulus, CR from unit weight")
    origin = f"cone, qt {layer.qt / 1000:.3g} MPa, {friction}: {methods}"
    return Correlated(CONES, behaviour, layer.estimate, origin, layer.unit_weight)


def from_spts(
    stratum: LoggedStratum, kind: GroundType, tests: list[Spt], stress_at: Callable[[float], float], remarks: Remarks
) -> Correlated | None:
    if not tests or kind not in (GroundType.GRANULAR, *_OVERCONSOLIDATED):
        return None
    if not all(test.energy_ratio for test in tests):
        cause = f"SPTs by an unknown hammer take an energy ratio of {spt.USUAL_ENERGY_RATIO:g} %"
        remarks.note(cause, stratum.hole["id"])
    blows = [corrected_blows(test) for test in tests]
    origin = f"N60 {median(blows):.3g} ({spread(blows, 'SPT')})"
    if kind in _OVERCONSOLIDATED:
        return Correlated(SPTS, Behaviour.CLAY, LinearEstimate(spt.clay_mv(median(blows))), f"{origin}: mv by Stroud")
    stresses = [stress_at(test.depth + MID_DRIVE) for test in tests]
    return _sand(SPTS, stratum, median(map(spt.normalised, blows, stresses)), origin)


def from_words(stratum: LoggedStratum, kind: GroundType) -> Correlated | None:
    if kind is GroundType.GRANULAR and (found := spt.blows_from_words(stratum.words)):
        return _sand(WORDS, stratum, found[0], f"logged as {found[1]}, so N is about {found[0]:g}")
    return None


def _sand(source: str, stratum: LoggedStratum, normalised_blows: float, origin: str) -> Correlated:
    grading = spt.grading(stratum.words)
    estimate = LinearEstimate(spt.sand_mv(normalised_blows, grading))
    return Correlated(source, Behaviour.SAND, estimate, f"{origin}: mv by AASHTO for {grading}")


def _greatest_strength(words: str) -> float:
    """A vane that strikes a stone or a root reads high, so none counts for more than the log's word allows."""
    if stated_consistency(words) is not GroundType.SOFT or re.search(r"\b(firm|stiff)\b", words, re.I):
        return math.inf
    return 40 if re.search(r"(?<!very )\bsoft\b", words, re.I) or "very soft" not in words.lower() else 20


def from_strengths(
    stratum: LoggedStratum,
    kind: GroundType,
    tests: list[Strength],
    stress_at: Callable[[float], float],
    soil: Mapping[str, float],
) -> Correlated | None:
    """``soil`` has the numbers of the stratum's soil. Peat's strength is that of its fibres, so it is not used."""
    if not tests or BEHAVIOURS.get(kind) not in (Behaviour.CLAY, Behaviour.ORGANIC):
        return None
    stresses, most = [stress_at(test.depth) for test in tests], _greatest_strength(stratum.words)
    ratios = [
        compression.ocr_from_strength(min(test.su, most), stress) for test, stress in zip(tests, stresses, strict=True)
    ]
    margin = min(median((ratio - 1) * stress for ratio, stress in zip(ratios, stresses, strict=True)), 2000)
    stress, su = stress_at(stratum.layer["top"] + stratum.thickness / 2), median(test.su for test in tests)
    what = " and ".join(sorted({test.test for test in tests}))
    origin = f"su {su:.3g} kPa ({spread([test.su for test in tests], f'{what} test', 3)})"
    origin += f", held to {most:g} as it is logged so soft" * (su > most)
    origin += f": OCR {median(ratios):.2g} by SHANSEP"
    if "compression_ratio" in soil:
        estimate = YieldingEstimate(stress, stress + margin, soil["recompression_ratio"], soil["compression_ratio"])
        return Correlated(STRENGTHS, BEHAVIOURS[kind], estimate, origin, only_history=True)
    ratio = compression.compression_ratio(soil["unit_weight"])
    estimate = compression.yielding(stress, stress + margin, _MODULUS_PER_STRENGTH * su, ratio)
    return Correlated(STRENGTHS, BEHAVIOURS[kind], estimate, f"{origin}, RR from M = 100 su, CR from unit weight")
