"""Problems with a known answer. Each gives the solver's millimetres and the exact ones; its docstring is its title."""

import numpy as np
from scipy.integrate import quad

from consol_core import classical

from .columns import WATER, YEAR, settle
from .layered import layered_settlement

FACTORS = np.geomspace(1e-3, 5, 60)
CLAY = {"mv": 1, "cv": 2}
LOG_CLAY = {"e0": 1.5, "cc": 0.5, "cr": 0.05}
CR, RR = 0.2, 0.02
# Under this cap a clay 0.1 m thick starts at 200 kPa, near enough throughout.
CAP = (19.95, {"drainage": "free"})
THIN_DAYS = FACTORS * 0.1**2 / 2 * YEAR
DRAINS = {"pattern": "square", "spacing": 2, "diameter": 0.1, "length": 10}
CELL = classical.influence_diameter(2, "square")
DRAIN_DAYS = FACTORS * CELL**2 / 2 * YEAR

CLOSED_FORMS = []


def closed_form(problem):
    CLOSED_FORMS.append(problem)
    return problem


@closed_form
def terzaghi_one_way():
    """Terzaghi, drained at the top"""
    return settle([(10, CLAY)], FACTORS * 100 / 2 * YEAR), 1000 * classical.terzaghi_degree(FACTORS)


@closed_form
def terzaghi_both_ways():
    """Terzaghi, drained at both faces, given k"""
    soil = {"mv": 1, "k": 2 * 1e-3 * WATER / (YEAR * 86400)}
    got = settle([(10, soil)], FACTORS * 25 / 2 * YEAR, ground={"base": "drained"})
    return got, 1000 * classical.terzaghi_degree(FACTORS)


@closed_form
def olson():
    """Olson's ramp load"""
    got = settle([(10, CLAY)], FACTORS * 50 * YEAR, [{"pressure": 100, "duration": 0.3 * 50 * YEAR}])
    return got, 1000 * classical.olson_degree(FACTORS, 0.3)


@closed_form
def many_ramps():
    """Olson's ramp load, summed over 150 loads with dates of their own"""
    random, unit = np.random.default_rng(1), 50 * YEAR
    starts, spans, pressures = random.uniform([0, 0.1, 0.1], [0.2, 0.3, 1.0], (150, 3)).T
    rows = zip(pressures.tolist(), (starts * unit).tolist(), (spans * unit).tolist(), strict=True)
    loads = [{"pressure": pressure, "start": start, "duration": span} for pressure, start, span in rows]
    degrees = [classical.olson_degree(np.maximum(FACTORS - s, 0), span) for s, span in zip(starts, spans, strict=True)]
    return settle([(10, CLAY)], FACTORS * unit, loads), 10 * pressures @ degrees


@closed_form
def virgin():
    """Davis and Raymond: normally consolidated clay, stress doubled"""
    got = settle([CAP, (0.1, LOG_CLAY | {"cv": 2})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * CR * np.log10(2) * classical.terzaghi_degree(FACTORS)


@closed_form
def falling_permeability():
    """The same, given k and ck = cc"""
    k = 2 / (YEAR * 86400) * WATER * CR / np.log(10) / 200
    got = settle([CAP, (0.1, LOG_CLAY | {"k": k, "ck": 0.5})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * CR * np.log10(2) * classical.terzaghi_degree(FACTORS)


@closed_form
def measured_curve():
    """The same, given a curve"""
    curve = [[50, 1.53], [100, 1.5], *([100 * 2**n, 1.5 - 0.5 * n * np.log10(2)] for n in (1, 1.5, 3))]
    got = settle([CAP, (0.1, {"curve": curve, "cv": 2})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * 0.5 * np.log10(2) / (1 + curve[2][1]) * classical.terzaghi_degree(FACTORS)


@closed_form
def recompression():
    """Overconsolidated clay, which follows cv_r"""
    got = settle([CAP, (0.1, LOG_CLAY | {"ocr": 3, "cv": 0.2, "cv_r": 2})], THIN_DAYS, [{"pressure": 200}])
    return got, 100 * RR * np.log10(2) * classical.terzaghi_degree(FACTORS)


@closed_form
def still_consolidating():
    """Clay still consolidating under its own weight"""
    got = settle([CAP, (0.1, LOG_CLAY | {"ocr": 0.6, "cv": 2})], THIN_DAYS, [])
    return got, 100 * CR * np.log10(1 / 0.6) * classical.terzaghi_degree(FACTORS)


@closed_form
def clay_at_the_surface():
    """Clay from the very surface, at equilibrium"""
    exact = quad(lambda z: CR * np.log10(1 + 30 / (10 * z)), 0, 5)[0]
    return settle([(5, LOG_CLAY | {"cv": 2})], [1e5], [{"pressure": 30}]), [1000 * exact]


@closed_form
def contrast():
    """Layers whose permeabilities differ by a million, with a 10 mm seam"""
    thickness, mv, cv = np.array([2, 0.01, 3, 4]), np.array([0.5, 1, 0.5, 1]), np.array([1e4, 5e-3, 1e4, 2])
    times = np.geomspace(0.05, 1e5, 60)
    layers = [(h, {"mv": m, "cv": c}) for h, m, c in zip(thickness, mv, cv, strict=True)]
    return settle(layers, times), layered_settlement(thickness, mv, cv, 100, times, False)


@closed_form
def barron():
    """Barron, radial flow alone, with smear"""
    mu = classical.drain_factor(CELL / 0.1, 2, 3)
    drains = [DRAINS | {"smear_ratio": 2, "kh_ks": 3}]
    got = settle([(10, CLAY | {"ch": 4})], FACTORS * CELL**2 / 4 * YEAR, ground={"top": "closed"}, drains=drains)
    return got, 1000 * classical.barron_degree(FACTORS, mu)


def drained_degree(thickness, install=0.0):
    """Carrillo's degree at DRAIN_DAYS, for CLAY that drains upwards, and to DRAINS from a day on."""
    since = classical.time_factor(2, np.maximum(DRAIN_DAYS - install, 0), CELL)
    radial = classical.barron_degree(since, classical.drain_factor(CELL / 0.1))
    vertical = classical.terzaghi_degree(classical.time_factor(2, DRAIN_DAYS, thickness))
    return classical.carrillo_degree(vertical, radial)


@closed_form
def carrillo():
    """Carrillo, radial and vertical flow"""
    return settle([(3, CLAY)], DRAIN_DAYS, drains=[DRAINS | {"length": 3}]), 300 * drained_degree(3)


@closed_form
def late_drains():
    """Carrillo, with drains that go in after the load"""
    got = settle([(3, CLAY)], DRAIN_DAYS, drains=[DRAINS | {"length": 3, "install": 20.0}])
    return got, 300 * drained_degree(3, install=20.0)


@closed_form
def vacuum():
    """Vacuum as an equivalent surcharge"""
    return settle([(10, CLAY)], DRAIN_DAYS, [], drains=[DRAINS | {"vacuum": 70}]), 700 * drained_degree(10)


@closed_form
def two_way_drain():
    """Hansbo's well resistance, in a drain open at both ends"""
    kh = 4 * 1e-3 * WATER  # m/year
    mu = classical.drain_factor(CELL / 0.1)

    def degree(factor):
        return quad(lambda z: 1 - np.exp(-8 * factor / (mu + np.pi * z * (10 - z) * kh / 2)), 0, 10)[0] / 10

    layers, drains = [(10, {"mv": 1, "cv": 1e-5, "ch": 4}), (1, {"drainage": "free"})], [DRAINS | {"discharge": 2}]
    return settle(layers, FACTORS * CELL**2 / 4 * YEAR, drains=drains), [1000 * degree(f) for f in FACTORS]


@closed_form
def dewatering():
    """Dewatering of sand over clay"""
    layers = [(4, {"drainage": "free", "unit_weight_above_water": 17}), (10, CLAY)]
    got = settle(layers, FACTORS * 50 * YEAR, [], water_depth=1, dewatering=[{"drawdown": 2}])
    return got, 10 * 2 * (17 - 10) * classical.terzaghi_degree(FACTORS)


@closed_form
def submergence():
    """Fill that sinks below the water table, at equilibrium"""
    got = settle([(10, CLAY | {"mv": 2})], [1e6], analysis={"submergence": True})
    return got, [2000 / (1 + 0.02 * WATER)]


@closed_form
def secondary():
    """Secondary compression from 95 % consolidation"""
    times = THIN_DAYS * 200
    final = CR * np.log10(2)
    creep = 0.02 / (2.5 * (1 - final)) * np.log10(np.maximum(times / (1.129 * 0.1**2 / 2 * YEAR), 1))
    got = settle([CAP, (0.1, LOG_CLAY | {"cv": 2, "c_alpha": 0.02})], times, [{"pressure": 200}])
    return got, 100 * (final * classical.terzaghi_degree(FACTORS * 200) + creep)


@closed_form
def isotache():
    """Isotache creep of a drained layer"""
    times = np.geomspace(0.5, 2e4, 40)
    soil = LOG_CLAY | {"ocr": 1.5, "c_alpha_strain": 0.01, "drainage": "free"}
    got = settle([CAP, (0.1, soil)], times, [{"pressure": 120}], analysis={"creep": "isotache"})
    return got, 100 * (RR * np.log10(1.6) + 0.01 * np.log10(1 + times * (1.6 / 1.5) ** ((CR - RR) / 0.01)))


def error_of(problem):
    """The greatest error, as a share of the peak."""
    got, exact = problem()
    return np.abs(got - exact).max() / np.abs(exact).max()
