"""How uncertain the soils are, and what to work out from that."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from ..messages import note
from . import units
from .base import Finding, Table
from .keys import key
from .quantities import Length, Positive, Ratio, context_of

USUAL_SAMPLES = 200
FEWEST_SAMPLES, MOST_SAMPLES = 20, 5000

VARIES = {
    "compressibility": ("cc", "cr", "compression_ratio", "recompression_ratio", "mv", "curve", "modulus"),
    "preconsolidation": ("ocr", "pop", "preconsolidation"),
    "rate": ("cv", "cv_r", "ch", "k"),
    "creep": ("c_alpha", "c_alpha_strain"),
}
"""The soil properties that each spread moves together."""

NO_BANDS = note(
    "Spreads or limits are given, but no bands were asked for.",
    "[uncertainty] samples",
    f"Set it to {USUAL_SAMPLES}, or run with --samples {USUAL_SAMPLES}.",
)

_GREATEST_SPREAD = 3.0
_GREATEST_BARE_LIMIT = 3.0  # m; a larger one is millimetres typed without their unit
_GREATEST_BARE_US_LIMIT = 0.15  # m, just under 0.5 ft; a larger one is inches


def _check_spread(value: float) -> float:
    if value > _GREATEST_SPREAD:
        raise ValueError(f'a spread of {value:g} is {100 * value:g} %. If it is a percentage, write "{value:g} %".')
    return value


def _check_limit(value: Any, read: ValidatorFunctionWrapHandler, info: ValidationInfo) -> float:
    metres = read(value)
    if isinstance(value, str) and (units.split_number(value) or ("", ""))[1]:
        return metres
    if context_of(info).input_units == "US" and metres > _GREATEST_BARE_US_LIMIT:
        raise ValueError(f'a limit of {value} ft is not likely: a bare number is feet. Write "{value} in".')
    if metres > _GREATEST_BARE_LIMIT:
        raise ValueError(f'a limit of {metres:g} m is not likely: a bare number is metres. Write "{metres:g} mm".')
    return metres


CoefficientOfVariation = Annotated[Ratio, Field(ge=0), AfterValidator(_check_spread)]
Limit = Annotated[Positive[Length], WrapValidator(_check_limit)]


class Spread(Table):
    """Coefficients of variation of lognormal multipliers on a soil's values, which are the medians."""

    compressibility: CoefficientOfVariation | None = key(
        "CoV of Cc, mv", "Coefficient of variation of compressibility, such as 0.25"
    )
    preconsolidation: CoefficientOfVariation | None = key(
        "CoV of POP", "Coefficient of variation of `pop`, `ocr` − 1 or `preconsolidation`"
    )
    rate: CoefficientOfVariation | None = key("CoV of cv, k", "Coefficient of variation of `cv`, `cv_r`, `ch` and `k`")
    creep: CoefficientOfVariation | None = key("CoV of Cα", "Coefficient of variation of creep")

    @model_validator(mode="before")
    @classmethod
    def _by_family(cls, given: Any) -> Any:
        if not isinstance(given, Mapping | Spread):
            raise ValueError("it must be a table. Write it like { compressibility = 0.25, rate = 0.5 }.")
        for family, keys in VARIES.items():
            for name in keys:
                if name != family and isinstance(given, Mapping) and name in given:
                    raise ValueError(f"{name} varies with the rest of the soil's {family}. Write {family} for {name}.")
        return given


class Uncertainty(Table):
    """Bands and probabilities from many samples of the ground, and a test of the ground model."""

    samples: Annotated[int, Field(ge=0, le=MOST_SAMPLES, strict=True)] = key(
        "Samples",
        f"Samples of the ground, from {FEWEST_SAMPLES} to {MOST_SAMPLES:,}; 0 for no bands",
        0,
        absent=f"{USUAL_SAMPLES}, once any key here is given",
    )
    seed: Annotated[int, Field(ge=0, strict=True)] = key("Seed", "Another whole number gives other samples", 0)
    limit: Limit | None = key(
        "Limit", 'Settlement since day 0 whose probability is wanted, such as `"100 mm"`', form="worded"
    )
    residual_limit: Limit | None = key(
        "Residual limit", 'Settlement after `handover` whose probability is wanted, such as `"50 mm"`', form="worded"
    )
    correlation_length: Annotated[Length, Field(ge=0.1)] = key(
        "Correlation", "The distance at which the correlation of a soil's properties falls to 0.37", 50.0
    )
    site_wide: Annotated[Ratio, Field(ge=0, le=1)] = key(
        "Site-wide share", "The share of each spread's variance that the whole site has in common", 0.5
    )
    thickness_spread: CoefficientOfVariation | None = key(
        "CoV of thickness",
        "The coefficient of variation of each layer's thickness, far from every borehole; 0 for none",
        absent="from the logs",
    )
    solved_cells: Annotated[int, Field(ge=50, le=4000, strict=True)] = key(
        "Solved cells", "Cells of the map at which every sample is solved, from 50 to 4,000", 300
    )
    leave_one_out: bool = key("Leave one out", "Predict each borehole from the others", False)

    def findings(self) -> Iterator[Finding]:
        if 0 < self.samples < FEWEST_SAMPLES:
            fix = f"Give {FEWEST_SAMPLES} or more ({USUAL_SAMPLES} is usual), or 0 for no bands."
            yield Finding("samples", f"{self.samples} samples are too few for P10 and P90.", fix)
