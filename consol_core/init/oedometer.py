"""What one oedometer test says over the stresses that a load would bring."""

from dataclasses import dataclass
from statistics import median

from ..lab import Compression, interpret_curve
from ..messages import InputError
from ..readers.ags.oedometer import Specimen

STRESS_RANGE = 100.0  # kPa above the stress in the ground: the range over which mv is usually quoted.


@dataclass(frozen=True)
class SpecimenResult:
    """mv, cv and creep are those of first loading, from ``stress`` up through ``STRESS_RANGE``."""

    specimen: Specimen
    stress: float  # kPa: the effective stress in the ground
    compression: Compression | None
    mv: float | None
    cv: float | None
    c_alpha_strain: float | None

    @property
    def preconsolidation(self) -> float | None:
        return self.compression.preconsolidation if self.compression and self.compression.cc else None

    @property
    def compression_ratio(self) -> float | None:
        """Only a lower bound where the test is too short to show the preconsolidation stress."""
        curve = self.compression
        return curve.cc / (1 + curve.e0) if curve and curve.cc else None

    @property
    def recompression_ratio(self) -> float | None:
        curve = self.compression
        return curve.cr / (1 + curve.e0) if curve and curve.cr else None

    @property
    def virgin_cv(self) -> float | None:
        """That of the increments of first loading that start at about σp or above it."""
        yielding, stress, cv = 0.8 * (self.preconsolidation or float("inf")), self.specimen.stress, self.specimen.cv
        beyond = (at for at in range(1, len(stress)) if stress[at - 1] >= yielding and stress[at] > max(stress[:at]))
        return median(rates) if (rates := [rate for at in beyond if (rate := cv[at])]) else None

    def mv_between(self, low: float, high: float) -> float | None:
        """On first loading, over the part of the range that the test covers; None if that is under 25 kPa."""
        return _secant_mv(self.compression, low, high)


def read_specimen(specimen: Specimen, stress: float) -> SpecimenResult:
    compression = _interpret(specimen)
    increments = _increments_in_range(specimen.stress, stress)

    def middle(values: tuple[float | None, ...]) -> float | None:
        given = [value for index in increments if (value := values[index])]
        return median(given) if given else None

    low = max(stress, specimen.stress[0])  # The first increment mostly beds the specimen in.
    mv = _secant_mv(compression, low, low + STRESS_RANGE) or middle(specimen.mv)
    return SpecimenResult(specimen, stress, compression, mv, middle(specimen.cv), middle(specimen.c_alpha))


def _interpret(specimen: Specimen) -> Compression | None:
    if not specimen.void_ratio:
        return None
    start = [(0.0, specimen.e0)] if specimen.e0 else []
    stresses, void_ratios = zip(*start, *zip(specimen.stress, specimen.void_ratio, strict=True), strict=True)
    try:
        return interpret_curve(stresses, void_ratios)
    except InputError:
        return None


def _secant_mv(compression: Compression | None, low: float, high: float) -> float | None:
    if compression is None:
        return None
    low, high = max(low, compression.stress[0]), min(high, compression.first_loading[-1][0])
    if high - low < 25:
        return None
    mv = float(compression.mv(low, high))
    return mv if mv > 0 else None


def _increments_in_range(stresses: tuple[float, ...], stress: float) -> list[int]:
    """The first-loading increments that overlap the range, or else the last. The very first mostly beds in."""
    loading, greatest = [], 0.0
    for index, end in enumerate(stresses):
        if end > 1.05 * greatest:
            loading.append((index, greatest, end))
        greatest = max(greatest, end)
    loading = loading[1:] or loading
    overlapping = [index for index, start, end in loading if end > stress and start < stress + STRESS_RANGE]
    return overlapping or [loading[-1 if loading[-1][2] <= stress else 0][0]]
