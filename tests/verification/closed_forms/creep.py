"""Secondary compression, rule by rule, and isotache creep."""

import numpy as np
from scipy.optimize import brentq

from consol_core import classical

from ..columns import YEAR
from .common import CAP, CR, FACTORS, FREE, LOG_CLAY, RR, THIN_DAYS, closed_form

CREEPING = {"mv": 0.01, "c_alpha_strain": 0.01}
"""In 0.1 m of it, a log cycle of creep is 1 mm, and 100 kPa is 0.1 mm."""


@closed_form
def secondary(settle):
    """Secondary compression from 95 % consolidation"""
    times = THIN_DAYS * 200
    final = CR * np.log10(2)
    creep = 0.02 / (2.5 * (1 - final)) * np.log10(np.maximum(times / (1.129 * 0.1**2 / 2 * YEAR), 1))
    got = settle([CAP, (0.1, LOG_CLAY | {"cv": 2, "c_alpha": 0.02})], times, [{"pressure": 200}])
    return got, 100 * (final * classical.terzaghi_degree(FACTORS * 200) + creep)


@closed_form
def isotache(settle):
    """Isotache creep of a drained layer"""
    times = np.geomspace(0.5, 2e4, 40)
    soil = LOG_CLAY | {"ocr": 1.5, "c_alpha_strain": 0.01, "drainage": "free"}
    got = settle([CAP, (0.1, soil)], times, [{"pressure": 120}], analysis={"creep": "isotache"})
    return got, 100 * (RR * np.log10(1.6) + 0.01 * np.log10(1 + times * (1.6 / 1.5) ** ((CR - RR) / 0.01)))


@closed_form
def least_tp(settle):
    """Secondary compression of soil that drains at once, from the least tp"""
    times = np.array([5, 30, 1000])
    got = settle([CAP, (0.1, CREEPING | FREE)], times, analysis={"creep_reference_time": 10})
    return got, 0.1 + np.log10(np.maximum(times / 10, 1))


@closed_form
def stated_tp(settle):
    """Secondary compression from a stated tp, before consolidation ends"""
    got = settle([(2, CREEPING | {"cv": 2, "end_of_primary": 100})], FACTORS * 2 * YEAR)
    return got, 2 * classical.terzaghi_degree(FACTORS) + 20 * np.log10(np.maximum(FACTORS * 2 * YEAR / 100, 1))


@closed_form
def clock_origin(settle):
    """Secondary compression, whose clock runs from the loads' mean start"""
    times, loads = np.array([300, 400, 1e4]), [{"pressure": 100, "start": 50}, {"pressure": 300, "start": 250}]
    origin = (100 * 50 + 300 * 250) / 400
    exact = 0.4 + np.log10(200) + np.log10((times - origin) / (250 - origin))
    return settle([CAP, (0.1, CREEPING | FREE)], times, loads), exact


@closed_form
def pause(settle):
    """Secondary compression, which pauses while a second load consolidates"""
    unit, factors = 2**2 / 2 * YEAR, np.array([2, 3.3, 3.8, 5, 8])  # The second load comes at a time factor of 3.

    def degree(factor):
        return (classical.terzaghi_degree(factor) + classical.terzaghi_degree(np.maximum(factor - 3, 0))) / 2

    resumes = brentq(lambda factor: degree(factor) - 0.95, 3, 5)
    cycles = np.log10(np.minimum(factors, 3) / 1.129) + np.log10(np.maximum((factors - 1.5) / (resumes - 1.5), 1))
    loads = [{"pressure": 100}, {"pressure": 100, "start": 3 * unit}]
    return settle([(2, CREEPING | {"mv": 0.2, "cv": 2})], factors * unit, loads), 80 * degree(factors) + 20 * cycles


@closed_form
def linearised(settle):
    """Secondary compression from 96.4 % in the linearised column, where the clay only just yields"""
    reloading, virgin = RR * np.log10(1.8), CR * np.log10(2 / 1.8)
    secant_cv = (2 * reloading + 0.05 * virgin) / (reloading + virgin)
    tp = -4 / np.pi**2 * np.log(0.036 * np.pi**2 / 8) * 0.1**2 / secant_cv * YEAR
    soil, times = LOG_CLAY | {"ocr": 1.8, "cv": 0.05, "cv_r": 2, "c_alpha_strain": 0.02}, np.array([1, 2]) * YEAR
    got = settle([CAP, (0.1, soil)], times, [{"pressure": 200}])
    return got, 100 * (reloading + virgin + 0.02 * np.log10(times / tp))


@closed_form
def light_load(settle):
    """Secondary compression, which fades under loads of less than a tenth of σ0"""
    pressures, fade = np.array([0, 5, 10, 20, 40]), np.array([0, 5 / 32, 1 / 2, 1, 1])
    got = [settle([CAP, (0.1, CREEPING | FREE)], [1000], [{"pressure": p}] if p else [])[0] for p in pressures.tolist()]
    return got, pressures / 1000 + 3 * fade


def after_surcharge(settle, soil, exponent):
    """The stress falls from 440 to 400 kPa on day 100. Gives all the millimetres, and those of creep by hand."""
    times, aged = np.array([150, 1000, 1e4]), 100 * (440 / 400) ** exponent
    got = settle([CAP, (0.1, soil | FREE)], times, [{"pressure": 200}, {"pressure": 40, "remove": 100}])
    return got, np.log10(100) + np.log10((aged + times - 100) / aged)


@closed_form
def ageing(settle):
    """Secondary compression after a surcharge, slowed by OCR to the power (CR − RR)/Cε"""
    soil = {"compression_ratio": 0.14, "recompression_ratio": 0.02, "c_alpha_strain": 0.01}
    got, creep = after_surcharge(settle, soil, 12)
    return got, 100 * (0.14 * np.log10(2.2) - 0.02 * np.log10(1.1)) + creep


@closed_form
def ageing_without_ratios(settle):
    """The same, to the power 20 for a soil with mv"""
    got, creep = after_surcharge(settle, CREEPING, 20)
    return got, 0.2 + creep


@closed_form
def void_ratio_at_tp(settle):
    """Secondary compression of peat, by Cα/(1 + ep)"""
    soil, final = FREE | {"e0": 6, "cc": 3, "cr": 0.3, "c_alpha": 0.2}, 3 * np.log10(4)
    got = settle([CAP, (0.1, soil)], [1e4], [{"pressure": 600}])
    return got, [100 * (final / 7 + 0.2 / (7 - final) * 4)]
