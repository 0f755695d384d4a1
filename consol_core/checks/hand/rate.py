"""How fast sublayers consolidate, by Terzaghi, Barron and Carrillo."""

from dataclasses import dataclass

import numpy as np

from ... import classical
from ...arrays import Floats, Ints
from ...ground.columns import PINCH_OUT, Columns, Property
from ...site import Drains
from ...site.job import GroundOptions
from ...site.quantities import DAYS_PER_YEAR
from .sublayers import Sublayers

_YEAR = DAYS_PER_YEAR * 86400  # s


@dataclass(frozen=True)
class ConsolidatingStratum:
    """Touching layers that consolidate as one, between boundaries that drain or do not."""

    members: Ints
    """Its sublayers."""
    top: float
    base: float
    drains_up: bool
    drains_down: bool
    cv: float
    """m²/year: that of the uniform layer with the same thickness and the same Σ H/√cv."""

    @property
    def drainage_length(self) -> float:
        faces = self.drains_up + self.drains_down
        return (self.base - self.top) / faces if faces else np.inf


@dataclass(frozen=True)
class UnitCell:
    """The ground round one drain."""

    zone: Drains
    diameter: float
    drain_diameter: float
    factor: float
    """μ, without well resistance."""
    ch: Floats
    """(m,), m²/year."""
    rate: Floats
    """(m,): ch/μ of each sublayer, with well resistance, m²/year; zero where the drains do not act."""


@dataclass(frozen=True)
class Rates:
    free: Floats
    """(m,): 1 for a sublayer that drains at once."""
    strata: tuple[ConsolidatingStratum, ...]
    cell: UnitCell | None
    fading: tuple[str, ...]
    """The lenses that are pinching out here, and so drain or seal only in part."""

    def degree(self, start: float, end: float, times: Floats, *, drains: bool = True) -> Floats:
        """(m, t): the degree under a load that rises evenly between two days, by the construction-period correction."""
        since = np.maximum(times - start, 0)
        placed = np.minimum(since / (end - start), 1) if end > start else 1.0 * (times >= start)
        elapsed = since - np.minimum(since, end - start) / 2
        degree = np.repeat(self.free[:, None], len(times), axis=1)
        for stratum in self.strata:
            if np.isfinite(length := stratum.drainage_length):
                degree[stratum.members] = classical.terzaghi_degree(classical.time_factor(stratum.cv, elapsed, length))
        if drains and (cell := self.cell):
            working = np.clip(times - cell.zone.install, 0, elapsed)
            radial = classical.barron_degree(cell.rate[:, None] * classical.time_factor(1, working, cell.diameter), 1)
            degree = np.asarray(classical.carrillo_degree(degree, radial))
        return degree * placed


def rates_of(
    columns: Columns,
    parts: Sublayers,
    increase: Floats,
    ground: GroundOptions,
    zone: Drains | None,
    quicker: float = 1.0,
) -> Rates:
    """``increase`` is the greatest stress increase of each sublayer, kPa: it chooses between cv and cv_r.

    If the drains are stone columns, they make the soil round them ``quicker`` times as quick.
    """
    step = np.maximum(increase, 1.0)
    mv = np.maximum(parts.settlement(step, step) / 1000 / parts.thickness / step, 1e-12)  # m²/kN
    from_k = parts[Property.K] * _YEAR / (mv * ground.water_unit_weight)
    stiffer = parts[Property.COMPRESSION_RATIO] / np.maximum(parts[Property.RECOMPRESSION_RATIO], 1e-12)
    reloading = parts[Property.CV_R] * np.where(parts[Property.CV_CONTINUOUS] > 0, np.maximum(stiffer, 1), 1)
    cv = np.where(parts.initial + increase < parts.preconsolidation, reloading, parts[Property.CV]) + from_k
    flows = np.array([soil.drainage is None for soil in parts.soils], dtype=bool) & (cv > 0)
    free = np.array([soil.drainage == "free" for soil in parts.soils], dtype=float)
    cell = None
    if zone is not None:
        anisotropy = np.where(parts[Property.KH_KV] > 0, parts[Property.KH_KV], 1)
        ch = np.where(parts[Property.CH] > 0, parts[Property.CH], cv * anisotropy) * flows
        factor = np.where(parts.middle < zone.length, quicker, 1)
        cv, cell = cv * factor, _unit_cell(zone, parts, ch * factor, ch * mv * ground.water_unit_weight / _YEAR)
    thinning = (columns.thickness[0] > 0) & (columns.continuity[0] < PINCH_OUT)
    fading = tuple(soil.name for soil, thin in zip(columns.units, thinning, strict=True) if thin and soil.drainage)
    return Rates(free, tuple(_strata(columns, parts, np.where(flows, cv, 0), ground)), cell, fading)


def _strata(columns: Columns, parts: Sublayers, cv: Floats, ground: GroundOptions) -> list[ConsolidatingStratum]:
    strata, members, drains_up = [], np.zeros(len(cv), dtype=bool), ground.top == "drained"
    there = (columns.thickness[0] > 0) & (columns.continuity[0] >= PINCH_OUT / 2)
    present = [(unit, soil.drainage) for unit, soil in enumerate(columns.units) if there[unit] or not soil.drainage]
    for unit, drainage in [*present, (-1, "free" if ground.base == "drained" else "none")]:
        if drainage is None:
            members |= (parts.unit == unit) & (cv > 0)
            continue
        if len(index := np.flatnonzero(members)):
            thickness = parts.thickness[index]
            equivalent = (thickness.sum() / (thickness / np.sqrt(cv[index])).sum()) ** 2
            top, base = parts.top[index[0]], parts.base[index[-1]]
            strata.append(ConsolidatingStratum(index, top, base, drains_up, drainage == "free", equivalent))
        members[:], drains_up = False, drainage == "free"
    return strata


def _unit_cell(zone: Drains, parts: Sublayers, ch: Floats, kh: Floats) -> UnitCell:
    diameter = float(classical.influence_diameter(zone.spacing, zone.pattern))
    drain = zone.diameter or float(classical.band_drain_diameter(zone.width or 0, zone.thickness or 0))
    factor = float(classical.drain_factor(diameter / drain, zone.smear_ratio, zone.kh_ks, zone.transition_ratio))
    whole = np.full(len(ch), factor)
    if zone.discharge:
        whole += classical.well_resistance(
            np.minimum(parts.middle, zone.length), zone.length, kh + 1e-30, zone.discharge
        )
    return UnitCell(zone, diameter, drain, factor, ch, ch * (parts.middle < zone.length) / whole)
