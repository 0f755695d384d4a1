"""Multipliers on the soils' properties: what the bands draw, and what a fit calibrates."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats
from ..site import Site
from ..site.uncertainty import VARIES
from .columns import Columns, Property

FACTORS = tuple(VARIES)
"""The last axis of an array of multipliers. The one before it is ``site.soils``."""

_STEEPEST = 0.9  # strain in a log cycle of stress
_STEEPEST_CREEP = 0.1  # strain in a log cycle of time
_COMPRESSION = [Property.COMPRESSION_RATIO, Property.RECOMPRESSION_RATIO, Property.MV, Property.CURVE_SCALE]
_MARGIN = [Property.POP, Property.PRECONSOLIDATION]
_RATE = [Property.CV, Property.CV_R, Property.CH, Property.K]
_CREEP = [Property.C_ALPHA, Property.C_ALPHA_STRAIN]


def multiplied(site: Site, columns: Columns, multipliers: Floats) -> Columns:
    """The columns under multipliers (soils, FACTORS), or (rows, soils, FACTORS). Ones change nothing.

    Compressibility multiplies both compression indices, mv and a curve's strains, and divides the modulus.
    Preconsolidation multiplies pop, ocr − 1 or a stated stress, so that no soil becomes underconsolidated.
    Rate multiplies cv, cv_r, ch and k. Creep multiplies c_alpha. No index is raised past what soil can have.
    """
    by_unit = np.asarray(multipliers, float)[..., soil_of_units(site, columns), :]
    by_unit = by_unit.reshape(-1, *by_unit.shape[-2:])
    rows = max(len(by_unit), len(columns.properties))
    values = np.broadcast_to(columns.properties, (rows, *columns.properties.shape[1:])).copy()
    compressibility, margin, rate, creep = np.moveaxis(by_unit, -1, 0)

    compressibility = _capped(compressibility, values[..., Property.COMPRESSION_RATIO], _STEEPEST)
    creep_strain = values[..., Property.C_ALPHA_STRAIN] + values[..., Property.C_ALPHA] / (1 + values[..., Property.E0])
    values[..., _COMPRESSION] *= compressibility[..., None]
    values[..., Property.MODULUS] /= compressibility
    values[..., _MARGIN] *= margin[..., None]
    values[..., Property.OCR] += np.maximum(values[..., Property.OCR] - 1, 0) * (margin - 1)
    values[..., _RATE] *= rate[..., None]
    values[..., _CREEP] *= _capped(creep, creep_strain, _STEEPEST_CREEP)[..., None]
    return replace(columns, properties=values)


def acting(site: Site, columns: Columns) -> Bools:
    """(soils, FACTORS): whether a multiplier would change anything in some columns."""
    acts = np.zeros((len(site.soils), len(FACTORS)), bool)
    for factor, name in enumerate(FACTORS):
        halves = np.where(np.arange(len(FACTORS)) == factor, 0.5, np.ones(acts.shape))
        changed = multiplied(site, columns, halves).properties != columns.properties
        changed[..., [Property.C_ALPHA, Property.C_ALPHA_STRAIN]] &= site.analysis.creep != "none"
        by_unit = (changed.any(axis=-1) & (columns.thickness > 0)).any(axis=0)
        by_unit &= [name != "rate" or unit.drainage is None for unit in columns.units]
        np.logical_or.at(acts[:, factor], soil_of_units(site, columns), by_unit)
    return acts


def soil_of_units(site: Site, columns: Columns) -> list[int]:
    """Each unit's position in ``site.soils``."""
    names = [soil.name for soil in site.soils]
    return [names.index(unit.name) for unit in columns.units]


def log_spreads(site: Site) -> Floats:
    """(soils, FACTORS): the standard deviation of each multiplier's logarithm; 0 where no spread is stated."""
    stated = [[getattr(soil.spread, factor, None) or 0.0 for factor in FACTORS] for soil in site.soils]
    return np.sqrt(np.log1p(np.square(stated)))


def _capped(multiplier: Floats, value: Floats, greatest: float) -> Floats:
    return np.minimum(multiplier, np.maximum(greatest / np.maximum(value, 1e-12), 1.0))
