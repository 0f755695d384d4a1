"""How fast water leaves, up and down."""

import numpy as np

from consol_core import classical

from ..columns import WATER, YEAR
from ..layered import layered_settlement
from .common import CAP, CLAY, CR, FACTORS, FREE, LOG_CLAY, RR, THIN_DAYS, closed_form


@closed_form
def terzaghi_one_way(settle):
    """Terzaghi, drained at the top"""
    return settle([(10, CLAY)], FACTORS * 100 / 2 * YEAR), 1000 * classical.terzaghi_degree(FACTORS)


@closed_form
def terzaghi_both_ways(settle):
    """Terzaghi, drained at both faces, given k"""
    soil = {"mv": 1, "k": 2 * 1e-3 * WATER / (YEAR * 86400)}
    got = settle([(10, soil)], FACTORS * 25 / 2 * YEAR, ground={"base": "drained"})
    return got, 1000 * classical.terzaghi_degree(FACTORS)


@closed_form
def olson(settle):
    """Olson's ramp load"""
    got = settle([(10, CLAY)], FACTORS * 50 * YEAR, [{"pressure": 100, "duration": 0.3 * 50 * YEAR}])
    return got, 1000 * classical.olson_degree(FACTORS, 0.3)


@closed_form
def many_ramps(settle):
    """Olson's ramp load, summed over 150 loads with dates of their own"""
    random, unit = np.random.default_rng(1), 50 * YEAR
    starts, spans, pressures = random.uniform([0, 0.1, 0.1], [0.2, 0.3, 1.0], (150, 3)).T
    rows = zip(pressures.tolist(), (starts * unit).tolist(), (spans * unit).tolist(), strict=True)
    loads = [{"pressure": pressure, "start": start, "duration": span} for pressure, start, span in rows]
    degrees = [classical.olson_degree(np.maximum(FACTORS - s, 0), span) for s, span in zip(starts, spans, strict=True)]
    return settle([(10, CLAY)], FACTORS * unit, loads), 10 * pressures @ degrees


@closed_form
def virgin(settle):
    """Davis and Raymond: normally consolidated clay, stress doubled"""
    got = settle([CAP, (0.1, LOG_CLAY | {"cv": 2})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * CR * np.log10(2) * classical.terzaghi_degree(FACTORS)


@closed_form
def falling_permeability(settle):
    """The same, given k and ck = cc"""
    k = 2 / (YEAR * 86400) * WATER * CR / np.log(10) / 200
    got = settle([CAP, (0.1, LOG_CLAY | {"k": k, "ck": 0.5})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * CR * np.log10(2) * classical.terzaghi_degree(FACTORS)


@closed_form
def measured_curve(settle):
    """The same, given a curve"""
    curve = [[50, 1.53], [100, 1.5], *([100 * 2**n, 1.5 - 0.5 * n * np.log10(2)] for n in (1, 1.5, 3))]
    got = settle([CAP, (0.1, {"curve": curve, "cv": 2})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * 0.5 * np.log10(2) / (1 + curve[2][1]) * classical.terzaghi_degree(FACTORS)


@closed_form
def recompression(settle):
    """Overconsolidated clay, which follows cv_r"""
    got = settle([CAP, (0.1, LOG_CLAY | {"ocr": 3, "cv": 0.2, "cv_r": 2})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * RR * np.log10(2) * classical.terzaghi_degree(FACTORS)


@closed_form
def still_consolidating(settle):
    """Clay still consolidating under its own weight"""
    got = settle([CAP, (0.1, LOG_CLAY | {"ocr": 0.6, "cv": 2})], THIN_DAYS, [])
    return got, 100 * CR * np.log10(1 / 0.6) * classical.terzaghi_degree(FACTORS)


@closed_form
def contrast(settle):
    """Layers whose permeabilities differ by a million, with a 10 mm seam"""
    thickness, mv, cv = np.array([2, 0.01, 3, 4]), np.array([0.5, 1, 0.5, 1]), np.array([1e4, 5e-3, 1e4, 2])
    times = np.geomspace(0.05, 1e5, 60)
    layers = [(h, {"mv": m, "cv": c}) for h, m, c in zip(thickness, mv, cv, strict=True)]
    return settle(layers, times), layered_settlement(thickness, mv, cv, 100, times, False)


@closed_form
def reloading(settle):
    """Reloading after a preload, CR/RR times as fast"""
    loads = [{"pressure": 200, "history": [[0, 1], [100, 1], [100, 0.5], [200, 0.5], [200, 1]]}]
    got = settle([CAP, (0.1, LOG_CLAY | {"cv": 0.5})], 200 + 4 * THIN_DAYS * RR / CR, loads)
    return got, 100 * (CR * np.log10(2) - RR * np.log10(4 / 3) * (1 - classical.terzaghi_degree(FACTORS)))


@closed_form
def seams(settle):
    """A 10 mm seam that drains the clay each side of it, and one that seals the clay below"""
    layers = [(4, CLAY), (0.01, FREE), (2, CLAY), (0.01, {"mv": 1, "drainage": "none"}), (3, CLAY)]
    return settle(layers, FACTORS * 4 / 2 * YEAR), 600 * classical.terzaghi_degree(FACTORS)
