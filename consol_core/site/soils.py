"""Soils and their properties."""

from typing import Literal

from .base import Table
from .quantities import Compressibility, Diffusivity, Duration, Permeability, Ratio, Stress, UnitWeight


class SoilProperties(Table):
    """What a soil states, and a layer may override."""

    unit_weight: UnitWeight | None = None
    unit_weight_above_water: UnitWeight | None = None
    e0: Ratio | None = None
    cc: Ratio | None = None
    cr: Ratio | None = None
    compression_ratio: Ratio | None = None
    recompression_ratio: Ratio | None = None
    mv: Compressibility | None = None
    curve: tuple[tuple[Stress, Ratio], ...] | None = None
    ocr: Ratio | None = None
    pop: Stress | None = None
    preconsolidation: Stress | None = None
    cv: Diffusivity | None = None
    cv_r: Diffusivity | None = None
    ch: Diffusivity | None = None
    k: Permeability | None = None
    ck: Ratio | None = None
    drainage: Literal["free", "none"] | None = None
    modulus: Stress | None = None
    poisson: Ratio | None = None
    c_alpha: Ratio | None = None
    c_alpha_strain: Ratio | None = None
    end_of_primary: Duration | None = None


class Soil(SoilProperties):
    name: str
    match: tuple[str, ...] = ()
    match_description: tuple[str, ...] = ()
    skip: bool = False
    origin: dict[str, str] = {}  # noqa: RUF012  Where each value came from, by key.
    unconfirmed: tuple[str, ...] = ()  # Keys that were not measured: every run flags them.
