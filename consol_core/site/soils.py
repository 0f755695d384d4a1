"""Soils and their properties."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from .base import Table
from .quantities import (
    ANY_CASE,
    NOT_NEGATIVE,
    POSITIVE,
    Compressibility,
    Diffusivity,
    Duration,
    Name,
    Names,
    Permeability,
    Ratio,
    Stress,
    UnitWeight,
)
from .uncertainty import Spread

COMPRESSION = ("cc", "compression_ratio", "mv", "curve")
HISTORY = ("ocr", "pop", "preconsolidation")
FLOW = ("cv", "k", "drainage")
CREEP = ("c_alpha", "c_alpha_strain")

# What a layer's own value for a key takes away from its soil.
DISPLACES = {
    "cc": (*COMPRESSION, "recompression_ratio"),
    "compression_ratio": (*COMPRESSION, "cr"),
    "mv": (*COMPRESSION, "cr", "recompression_ratio", *HISTORY, "cv_r"),
    "curve": (*COMPRESSION, "recompression_ratio", *HISTORY),
    "cv": (*FLOW, "ck"),
    "k": (*FLOW, "cv_r"),
    "drainage": (*FLOW, "cv_r", "ch", "ck"),
    **dict.fromkeys(HISTORY, HISTORY),
    **dict.fromkeys(CREEP, CREEP),
}


def displaced_by(keys: Iterable[str]) -> list[str]:
    """The properties that ``keys`` are an alternative to."""
    return [other for key in keys for other in DISPLACES.get(key, ())]


class SoilProperties(Table):
    """What a soil states, and a layer may override."""

    unit_weight: Annotated[UnitWeight, POSITIVE] | None = None
    unit_weight_above_water: Annotated[UnitWeight, POSITIVE] | None = None
    e0: Annotated[Ratio, POSITIVE] | None = None
    cc: Annotated[Ratio, POSITIVE] | None = None
    cr: Annotated[Ratio, POSITIVE] | None = None
    compression_ratio: Annotated[Ratio, Field(gt=0, lt=1)] | None = None
    recompression_ratio: Annotated[Ratio, Field(gt=0, lt=1)] | None = None
    mv: Annotated[Compressibility, POSITIVE] | None = None
    curve: tuple[tuple[Annotated[Stress, POSITIVE], Annotated[Ratio, POSITIVE]], ...] | None = None
    ocr: Annotated[Ratio, POSITIVE] | None = None
    pop: Annotated[Stress, NOT_NEGATIVE] | None = None
    preconsolidation: Annotated[Stress, POSITIVE] | None = None
    cv: Annotated[Diffusivity, POSITIVE] | None = None
    cv_r: Annotated[Diffusivity, POSITIVE] | None = None
    ch: Annotated[Diffusivity, POSITIVE] | None = None
    k: Annotated[Permeability, POSITIVE] | None = None
    ck: Annotated[Ratio, POSITIVE] | None = None
    drainage: Annotated[Literal["free", "none"], ANY_CASE] | None = None
    modulus: Annotated[Stress, POSITIVE] | None = None
    poisson: Annotated[Ratio, Field(ge=0, le=0.5)] | None = None
    c_alpha: Annotated[Ratio, NOT_NEGATIVE] | None = None
    c_alpha_strain: Annotated[Ratio, Field(ge=0, lt=1)] | None = None
    end_of_primary: Annotated[Duration, POSITIVE] | None = None

    @property
    def stated(self) -> dict[str, Any]:
        """The soil properties that have a value."""
        return {key: value for key in _PROPERTIES if (value := getattr(self, key)) is not None}


_PROPERTIES = tuple(SoilProperties.model_fields)


class Soil(SoilProperties):
    """A soil, and the logged layers that it stands for."""

    name: Annotated[Name, Field(min_length=1)]
    match: Names = ()
    match_description: Names = ()
    skip: bool = False
    spread: Spread | None = None
    origin: dict[str, str] = {}  # noqa: RUF012  Where each value came from, by key.
    unconfirmed: Names = ()  # Keys that were not measured: every run flags them.

    def overridden(self, own: dict[str, Any]) -> "Soil":
        """This soil with other values. One of another kind (mv for cc, k for cv) replaces the whole alternative."""
        return self.model_copy(update=dict.fromkeys(displaced_by(own)) | own) if own else self
