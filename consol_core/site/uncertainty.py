"""How uncertain the soils are, and what to work out from that."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from ..messages import note
from . import units
from .base import Finding, Table
from .quantities import POSITIVE, Length, Ratio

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


def _check_spread(value: float) -> float:
    if value > _GREATEST_SPREAD:
        raise ValueError(f'a spread of {value:g} is {100 * value:g} %. If it is a percentage, write "{value:g} %".')
    return value


def _check_limit(value: Any, read: ValidatorFunctionWrapHandler) -> float:
    metres = read(value)
    has_unit = isinstance(value, str) and (units.split_number(value) or ("", ""))[1]
    if metres > _GREATEST_BARE_LIMIT and not has_unit:
        raise ValueError(f'a limit of {metres:g} m is not likely: a bare number is metres. Write "{metres:g} mm".')
    return metres


Variation = Annotated[Ratio, Field(ge=0), AfterValidator(_check_spread)]
Limit = Annotated[Length, POSITIVE, WrapValidator(_check_limit)]


class Spread(Table):
    """Coefficients of variation of lognormal multipliers on a soil's values, which are the medians."""

    compressibility: Variation | None = None
    preconsolidation: Variation | None = None
    rate: Variation | None = None
    creep: Variation | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_family(cls, given: Any) -> Any:
        if not isinstance(given, Mapping | Spread):
            raise ValueError("it must be a table. Write it like { compressibility = 0.25, rate = 0.5 }.")
        for family, keys in VARIES.items():
            for key in keys:
                if key != family and isinstance(given, Mapping) and key in given:
                    raise ValueError(f"{key} varies with the rest of the soil's {family}. Write {family} for {key}.")
        return given


class Uncertainty(Table):
    """Bands and probabilities from many samples of the ground, and a test of the ground model."""

    samples: Annotated[int, Field(ge=0, le=MOST_SAMPLES, strict=True)] = 0  # USUAL_SAMPLES once the table is there
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    limit: Limit | None = None
    residual_limit: Limit | None = None
    correlation_length: Annotated[Length, Field(ge=0.1)] = 50.0
    site_wide: Annotated[Ratio, Field(ge=0, le=1)] = (
        0.5  # the share of a spread's variance that all places have in common
    )
    thickness_spread: Variation | None = None  # far from every borehole; by default, from the logs
    solved_cells: Annotated[int, Field(ge=50, le=4000, strict=True)] = 300
    leave_one_out: bool = False

    def findings(self) -> Iterator[Finding]:
        if 0 < self.samples < FEWEST_SAMPLES:
            fix = f"Give {FEWEST_SAMPLES} or more ({USUAL_SAMPLES} is usual), or 0 for no bands."
            yield Finding("samples", f"{self.samples} samples are too few for P10 and P90.", fix)
