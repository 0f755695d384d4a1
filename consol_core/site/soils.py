"""Soils and their properties."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from .base import Table
from .keys import key, required
from .quantities import (
    ANY_CASE,
    Compressibility,
    Diffusivity,
    Duration,
    Name,
    Names,
    NotNegative,
    Permeability,
    Positive,
    Ratio,
    Stress,
    UnitWeight,
)
from .uncertainty import Spread

COMPRESSION = ("cc", "compression_ratio", "mv", "curve")
HISTORY = ("ocr", "pop", "preconsolidation")
FLOW = ("cv", "k", "drainage")
CREEP = ("c_alpha", "c_alpha_strain")

_USUAL_CV = (0.02, 1e6)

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
    return [other for name in keys for other in DISPLACES.get(name, ())]


class SoilProperties(Table):
    """What a soil states, and a layer may override."""

    unit_weight: Positive[UnitWeight] | None = key(
        "Unit weight",
        "Total unit weight",
        symbol="γ",
        usual=(9, 30),
        absent="required",
        headers="bulkunitweight saturatedunitweight gamma gammasat bulkdensity",
    )
    unit_weight_above_water: Positive[UnitWeight] | None = key(
        "Unit weight above water",
        "Unit weight above the water table",
        symbol="γ above",
        usual=(3, 30),
        absent="`unit_weight`",
    )
    e0: Positive[Ratio] | None = key(
        "Void ratio", "Initial void ratio", symbol="e0", usual=(0.1, 25), headers="eo voidratio initialvoidratio"
    )
    cc: Positive[Ratio] | None = key(
        "Compression index", "Compression index. It needs `e0`", symbol="Cc", usual=(0, 15), headers="compressionindex"
    )
    cr: Positive[Ratio] | None = key(
        "Recompression index",
        "Recompression index, at most `cc`; or the unloading slope of a `curve`",
        symbol="Cr",
        absent="a tenth of `cc`, with a warning",
        headers="recompressionindex swellingindex cs",
    )
    compression_ratio: Annotated[Ratio, Field(gt=0, lt=1)] | None = key(
        "Compression ratio", "Compression ratio, Cc/(1 + e0)", symbol="CR"
    )
    recompression_ratio: Annotated[Ratio, Field(gt=0, lt=1)] | None = key(
        "Recompression ratio",
        "Recompression ratio, Cr/(1 + e0)",
        symbol="RR",
        absent="a tenth of `compression_ratio`, with a warning",
    )
    mv: Positive[Compressibility] | None = key(
        "Volume compressibility", "Coefficient of volume compressibility", symbol="mv", usual=(0.003, 20)
    )
    curve: tuple[tuple[Positive[Stress], Positive[Ratio]], ...] | None = key(
        "Curve", "Measured pairs of stress and void ratio, on first loading: stress rises and void ratio falls"
    )
    ocr: Positive[Ratio] | None = key(
        "Overconsolidation ratio",
        "Overconsolidation ratio. Under 1, the ground is still consolidating",
        symbol="OCR",
        usual=(0.2, 50),
        slip="It is the ratio of preconsolidation to effective stress. For a stress, use pop.",
        absent="1",
    )
    pop: NotNegative[Stress] | None = key(
        "Pre-overburden pressure",
        "Preconsolidation stress less today's effective stress",
        symbol="POP",
        usual=(0, 5000),
    )
    preconsolidation: Positive[Stress] | None = key(
        "Preconsolidation stress",
        "Preconsolidation stress",
        symbol="σ′p",
        usual=(2, 10_000),
        headers="preconsolidationpressure preconsolidationstress sigmap",
    )
    cv: Positive[Diffusivity] | None = key(
        "Coefficient of consolidation",
        "Coefficient of consolidation. An incompressible soil with `cv` lets no water through",
        symbol="cv",
        usual=_USUAL_CV,
    )
    cv_r: Positive[Diffusivity] | None = key(
        "cv on reloading", "`cv` below the preconsolidation stress", symbol="cv,r", usual=_USUAL_CV, absent="`cv`"
    )
    ch: Positive[Diffusivity] | None = key(
        "Horizontal cv", "Coefficient of consolidation for flow to drains", symbol="ch", usual=_USUAL_CV, absent="`cv`"
    )
    k: Positive[Permeability] | None = key(
        "Permeability", "Permeability, in place of `cv`", symbol="k", usual=(1e-14, 1e-2), headers="permeability kv"
    )
    ck: Positive[Ratio] | None = key(
        "Permeability index", "Change of void ratio for a tenfold change of `k`. It needs `e0` or `curve`", symbol="Ck"
    )
    drainage: Annotated[Literal["free", "none"], ANY_CASE] | None = key(
        "Drainage", '`"free"` for sand and gravel, or `"none"` for rock, in place of `cv`'
    )
    modulus: Positive[Stress] | None = key(
        "Young's modulus",
        "Young's modulus, for immediate settlement",
        symbol="E",
        usual=(500, 5e6),
        headers="youngsmodulus",
    )
    poisson: Annotated[Ratio, Field(ge=0, le=0.5)] | None = key(
        "Poisson's ratio",
        "Poisson's ratio, with `modulus`",
        symbol="ν",
        absent="0.3 with `drainage`, else 0.5, with a warning",
        headers="poissonsratio poissonratio nu",
    )
    c_alpha: NotNegative[Ratio] | None = key(
        "Creep index", "Creep, as void ratio per log cycle of time. It needs `e0` or `curve`", symbol="Cα", usual=(0, 1)
    )
    c_alpha_strain: Annotated[Ratio, Field(ge=0, lt=1)] | None = key(
        "Creep ratio", "Creep, as strain per log cycle of time", symbol="Cαε", usual=(0, 0.1)
    )
    end_of_primary: Positive[Duration] | None = key(
        "End of primary",
        "Time since loading at which secondary creep begins",
        symbol="tp",
        absent="at 95 % consolidation",
    )

    @property
    def stated(self) -> dict[str, Any]:
        """The soil properties that have a value."""
        return {name: value for name in _PROPERTIES if (value := getattr(self, name)) is not None}


_PROPERTIES = tuple(SoilProperties.model_fields)


class Soil(SoilProperties):
    """A soil, and the logged layers that it stands for."""

    name: Annotated[Name, Field(min_length=1)] = required(
        "Name", "Unique", headers="soil soilname soiltype stratum material id"
    )
    match: Names = key("Matches", "Wildcards on a layer's `soil` and `codes`, with `*` for any text", ())
    match_description: Names = key(
        "Descriptions", "Wildcards on a layer's `description`, or on its `soil` if it has none", ()
    )
    skip: bool = key("Skip", "Treat what it matches as not logged", False)
    spread: Spread | None = key("Spread", "How uncertain its values are, as `{ compressibility = 0.25, rate = 0.5 }`")
    origin: dict[str, str] = key(
        "Origin", 'Where each value came from, as `{ cv = "3 tests" }`; shown in the report', {}
    )
    unconfirmed: Names = key(
        "Not confirmed",
        "Keys that were not measured; every run flags them until they are taken off the list",
        (),
        form="record",
    )

    def overridden(self, own: dict[str, Any]) -> "Soil":
        """This soil with other values. One of another kind (mv for cc, k for cv) replaces the whole alternative."""
        return self.model_copy(update=dict.fromkeys(displaced_by(own)) | own) if own else self
