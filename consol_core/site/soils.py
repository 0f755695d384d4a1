"""Soils and their properties."""

from collections.abc import Container, Iterable
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from . import limits
from .base import Table
from .keys import key, required
from .profiles import OR_PROFILE, DepthProfile, Varying
from .quantities import (
    ANY_CASE,
    Compressibility,
    Diffusivity,
    Duration,
    Length,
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

COMPRESSION = ("cc", "compression_ratio", "mv", "constrained_modulus", "curve")
HISTORY = ("ocr", "pop", "preconsolidation")
FLOW = ("cv", "k", "drainage")
CREEP = ("c_alpha", "c_alpha_strain")
FALLING_K = ("ck", "ck_strain")
SIDEWAYS = ("ch", "kh_kv")
HEAD = ("head_depth", "head_level")
RELOADING = {"cc": "cr", "compression_ratio": "recompression_ratio"}

_USUAL_CV = (0.02, 1e6)

# What a layer's own value for a key takes away from its soil.
_DISPLACES = {
    "cc": (*COMPRESSION, "recompression_ratio"),
    "compression_ratio": (*COMPRESSION, "cr"),
    **dict.fromkeys(("mv", "constrained_modulus"), (*COMPRESSION, "cr", "recompression_ratio", *HISTORY, "cv_r")),
    "curve": (*COMPRESSION, "recompression_ratio", *HISTORY),
    "cv": FLOW,
    "k": (*FLOW, "cv_r"),
    "drainage": (*FLOW, "cv_r", *SIDEWAYS, *FALLING_K),
    **{name: group for group in (HISTORY, CREEP, FALLING_K, SIDEWAYS, HEAD) for name in group},
}


def displaced_by(keys: Iterable[str], stated: Container[str] = ()) -> list[str]:
    """The properties that ``keys`` are an alternative to, in a soil that has those ``stated``."""
    keys = list(keys)
    with_k = FALLING_K if "cv" in keys and "k" in stated else ()  # They described the k that cv replaces.
    return [*(other for name in keys for other in _DISPLACES.get(name, ())), *with_k]


class SoilProperties(Table):
    """What a soil states, and a layer may override."""

    unit_weight: Varying[Positive[UnitWeight]] | None = key(
        "Unit weight",
        "Total unit weight",
        symbol="γ",
        usual=(9, 30),
        absent="required",
        headers="bulkunitweight saturatedunitweight gamma gammasat bulkdensity",
    )
    unit_weight_above_water: Varying[Positive[UnitWeight]] | None = key(
        "Unit weight above water",
        "Unit weight above the water table",
        symbol="γ above",
        usual=(3, 30),
        absent="`unit_weight`",
    )
    e0: Varying[Positive[Ratio]] | None = key(
        "Void ratio", "Initial void ratio", symbol="e0", usual=(0.1, 25), headers="eo voidratio initialvoidratio"
    )
    cc: Varying[Positive[Ratio]] | None = key(
        "Compression index", "Compression index. It needs `e0`", symbol="Cc", usual=(0, 15), headers="compressionindex"
    )
    cr: Varying[Positive[Ratio]] | None = key(
        "Recompression index",
        "Recompression index, at most `cc`; or the unloading slope of a `curve`",
        symbol="Cr",
        absent="a tenth of `cc`, with a warning",
        headers="recompressionindex swellingindex cs",
    )
    compression_ratio: Varying[Annotated[Ratio, Field(gt=0, lt=1)]] | None = key(
        "Compression ratio", "Compression ratio, Cc/(1 + e0)", symbol="CR"
    )
    recompression_ratio: Varying[Annotated[Ratio, Field(gt=0, lt=1)]] | None = key(
        "Recompression ratio",
        "Recompression ratio, Cr/(1 + e0)",
        symbol="RR",
        absent="a tenth of `compression_ratio`, with a warning",
    )
    mv: Varying[Positive[Compressibility]] | None = key(
        "Volume compressibility", "Coefficient of volume compressibility", symbol="mv", usual=(0.003, 20)
    )
    constrained_modulus: Varying[Positive[Stress]] | None = key(
        "Constrained modulus",
        "Constrained (oedometer) modulus, in place of `mv`. It is read as `mv` = 1/M",
        symbol="M",
        usual=(200, 5e6),
        headers="oedometermodulus eoed",
    )
    curve: tuple[tuple[Positive[Stress], Positive[Ratio]], ...] | None = key(
        "Curve", "Measured pairs of stress and void ratio, on first loading: stress rises and void ratio falls"
    )
    ocr: Varying[Positive[Ratio]] | None = key(
        "Overconsolidation ratio",
        "Overconsolidation ratio. Under 1, the ground is still consolidating",
        symbol="OCR",
        usual=(0.2, 50),
        slip="It is the ratio of preconsolidation to effective stress. For a stress, use pop.",
        absent="1",
    )
    pop: Varying[NotNegative[Stress]] | None = key(
        "Pre-overburden pressure",
        "Preconsolidation stress less today's effective stress",
        symbol="POP",
        usual=(0, 5000),
    )
    preconsolidation: Varying[Positive[Stress]] | None = key(
        "Preconsolidation stress",
        "Preconsolidation stress",
        symbol="σ′p",
        usual=(2, 10_000),
        headers="preconsolidationpressure preconsolidationstress sigmap",
    )
    cv: Varying[Positive[Diffusivity]] | None = key(
        "Coefficient of consolidation",
        "Coefficient of consolidation. An incompressible soil with `cv` lets no water through",
        symbol="cv",
        usual=_USUAL_CV,
    )
    cv_r: Annotated[Positive[Diffusivity] | DepthProfile | Literal["continuous"], OR_PROFILE] | None = key(
        "cv on reloading",
        '`cv` below the preconsolidation stress. `"continuous"` is `cv` × CR/RR, so that k has no jump there',
        symbol="cv,r",
        usual=_USUAL_CV,
        absent="`cv`",
    )
    ch: Varying[Positive[Diffusivity]] | None = key(
        "Horizontal cv", "Coefficient of consolidation for flow to drains", symbol="ch", usual=_USUAL_CV, absent="`cv`"
    )
    kh_kv: Varying[Positive[Ratio]] | None = key(
        "Permeability ratio",
        "Horizontal over vertical permeability, in place of `ch`",
        symbol="kh/kv",
        usual=(0.2, 100),
        slip="It is a ratio, usually from 1 to 5.",
    )
    k: Varying[Positive[Permeability]] | None = key(
        "Permeability", "Permeability, in place of `cv`", symbol="k", usual=(1e-14, 1e-2), headers="permeability kv"
    )
    ck: Varying[Positive[Ratio]] | None = key(
        "Permeability index",
        "Change of void ratio for a tenfold change of permeability. It needs `e0` or `curve`. "
        "Beside it, `cv` and `ch` hold just above the preconsolidation stress",
        symbol="Ck",
    )
    ck_strain: Varying[Positive[Ratio]] | None = key(
        "Permeability index, as strain",
        "Ck/(1 + e0), in place of `ck`, for soils given by ratios",
        symbol="Ckε",
        usual=(0, 2),
    )
    drainage: Annotated[Literal["free", "none"], ANY_CASE] | None = key(
        "Drainage", '`"free"` for sand and gravel, or `"none"` for rock, in place of `cv`'
    )
    head_depth: Varying[Annotated[Length, Field(ge=-limits.DEPTH, le=limits.DEPTH)]] | None = key(
        "Head depth",
        "Depth at which water stands in a pipe sealed into it; negative is artesian",
        absent="from the water table and the heads around it",
    )
    head_level: Varying[Length] | None = key("Head level", "The level at which it stands, in place of `head_depth`")
    modulus: Varying[Positive[Stress]] | None = key(
        "Young's modulus",
        "Young's modulus, for immediate settlement",
        symbol="E",
        usual=(500, 5e6),
        headers="youngsmodulus",
    )
    poisson: Varying[Annotated[Ratio, Field(ge=0, le=0.5)]] | None = key(
        "Poisson's ratio",
        "Poisson's ratio, with `modulus`",
        symbol="ν",
        absent="0.3 with `drainage`, else 0.5, with a warning",
        headers="poissonsratio poissonratio nu",
    )
    c_alpha: Varying[NotNegative[Ratio]] | None = key(
        "Creep index", "Creep, as void ratio per log cycle of time. It needs `e0` or `curve`", symbol="Cα", usual=(0, 1)
    )
    c_alpha_strain: Varying[Annotated[Ratio, Field(ge=0, lt=1)]] | None = key(
        "Creep ratio", "Creep, as strain per log cycle of time", symbol="Cαε", usual=(0, 0.1)
    )
    end_of_primary: Varying[Positive[Duration]] | None = key(
        "End of primary",
        "Time since loading at which secondary creep begins",
        symbol="tp",
        absent="at 95 % consolidation",
    )

    @property
    def stated(self) -> dict[str, Any]:
        """The soil properties that have a value."""
        if self.model_fields_set.isdisjoint(_PROPERTIES):  # As most layers are, and a site may have 100,000.
            return {}
        return {name: value for name in _PROPERTIES if (value := getattr(self, name)) is not None}

    @property
    def modulus_as_mv(self) -> dict[str, Any]:
        """The changes that put ``mv`` in place of a ``constrained_modulus``, which nothing after validation knows."""
        modulus = self.constrained_modulus
        if isinstance(modulus, DepthProfile):  # Its reciprocal is curved, so it takes a point at each change of 10 %.
            positions = list(modulus.positions[:1])
            for (start, end), ends in zip(pairwise(modulus.positions), pairwise(modulus.values), strict=True):
                steps = np.geomspace(*ends, 2 + min(int(abs(np.log(ends[1] / ends[0])) / 0.1), 60))[1:-1]
                positions += [*(start + (end - start) * (steps - ends[0]) / (ends[1] - ends[0] or 1)).tolist(), end]
            values = 1000 / np.interp(positions, modulus.positions, modulus.values)
            mv: Any = DepthProfile(modulus.along, tuple(positions), tuple(values.tolist()))
        else:
            mv = modulus and 1000 / modulus
        return {"mv": mv, "constrained_modulus": None} if mv else {}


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

    @property
    def why_no_cv_r(self) -> str:
        """Why ``cv_r`` would mean nothing in this soil; empty if it has a meaning."""
        others = self.given("mv", "constrained_modulus", *FALLING_K, *["curve"] * (self.cv_r == "continuous"))
        return "without cv" if self.cv is None else f"with {others[0]}" if others else ""

    def overridden(self, own: dict[str, Any]) -> "Soil":
        """This soil with other values. One of another kind (mv for cc, k for cv) replaces the whole alternative."""
        return self.model_copy(update=dict.fromkeys(displaced_by(own, self.stated)) | own) if own else self
