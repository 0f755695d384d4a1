"""Rigid loads against closed forms, and against a punch whose pressure is found afresh at every step."""

import re

import numpy as np
import pytest
import shapely

from consol_core import Site
from consol_core.analysis.model import Model
from tests.reference import halfspace
from tests.reference.punch import punch
from tests.verification.columns import column_site

from .sites import CLAY, FREE, HALF_SPACE, SAND, SOFT, UNIT, plane, random_ground, random_load, rectangle

RING = np.exp(2j * np.pi * np.arange(60) / 60)


@pytest.mark.parametrize("width", [1, 4])
@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.8678), (2, 1.197), (5, 1.702), (10, 2.119)])
def test_a_rectangle_on_a_half_space_has_the_known_factor(ratio, factor, width):
    load = {"rectangle": rectangle(width, width * ratio) | {"rotation": 25}, "pressure": 100}
    assert plane(HALF_SPACE, [load])[0] == pytest.approx(100 * width * UNIT * factor, rel=0.003)


@pytest.mark.parametrize("radius", [1.5, 15])
@pytest.mark.parametrize("drawn", [False, True])
def test_a_circle_settles_and_tilts_as_boussinesq_found(radius, drawn):
    shape = {"circle": {"x": 0, "y": 0, "diameter": 2 * radius}}
    shape = {"polygon": [[z.real, z.imag] for z in radius * RING]} if drawn else shape
    force, offset = 100 * np.pi * radius**2, radius * np.array([0.2, -0.1])
    middle, *slopes = plane(HALF_SPACE, [shape | {"force": force, "eccentricity": offset}])
    assert middle == pytest.approx(force * UNIT / (2 * radius), rel=0.005)
    assert np.ravel(slopes) == pytest.approx(3 * force * offset * UNIT / 1000 / (4 * radius**3), rel=0.015)


def test_the_ground_round_a_circle_and_the_stress_under_it_are_those_of_a_punch():
    model = Model(
        column_site(HALF_SPACE, [1], [{"circle": {"x": 0, "y": 0, "diameter": 2}, "pressure": 100, "rigid": True}])
    )
    r, z = np.array([1.2, 2, 2.9, 3.1, 8]), np.array([0.5, 1, 2, 5])
    assert model.solve(r, 0 * r).total[:, 0] == pytest.approx(100 * UNIT * np.arcsin(1 / r), rel=0.005)
    on_axis = model.stress.vertical(np.zeros(1), np.zeros(1), z[None])[0, 0]
    assert on_axis == pytest.approx(50 * (1 + 3 * z**2) / (1 + z**2) ** 2, rel=0.025)


def test_a_circle_follows_a_neighbour_as_betti_says():
    """A force at a distance r moves it as far as the same force on the circle moves the ground there."""
    neighbour = {"circle": {"x": 2.5, "y": 0, "diameter": 0.05}, "force": 1000}
    middle, slope, _ = plane(HALF_SPACE, [{"circle": {"x": 0, "y": 0, "diameter": 2}, "force": 1e-3}, neighbour])
    angle = np.arcsin(1 / 2.5)
    assert middle == pytest.approx(1000 * UNIT / np.pi * angle, rel=0.005)
    assert slope == pytest.approx(1.5 * UNIT / np.pi * 2.5 * (angle - np.sin(angle) * np.cos(angle)), rel=0.02)


def test_on_a_thin_layer_the_pressure_is_that_on_springs():
    load = {"rectangle": rectangle(60, 60), "pressure": 100, "eccentricity": [5, 0]}
    middle, slope, _ = plane([(0.05, FREE | {"mv": 1})], [load])
    assert (middle[0], slope[0]) == pytest.approx((5, 0.005 * 12 * 5 / 60**2), rel=0.01)


FILL = [{"rectangle": rectangle(10, 10, 6.5), "pressure": 50}]
PUNCHES = {
    "clay": ([(10, CLAY)], {}, [], 0.01),
    "clay with a modulus, and a moment": (
        [(10, CLAY | {"modulus": 6000, "poisson": 0.5})],
        {"eccentricity": [0.2, 0]},
        [],
        0.01,
    ),
    "sand on clay, beside a fill": ([(1, SAND), (8, CLAY)], {"depth": 0.3}, FILL, 0.02),
    "lifting off": ([(500, SAND)], {"eccentricity": [0.6, 0]}, [], 0.01),
    "normally consolidated": ([(10, SOFT)], {"eccentricity": [0.2, 0]}, [], 0.01),
    "yielding": ([(10, SOFT | {"pop": 70})], {}, FILL, 0.01),
}


@pytest.mark.parametrize(("layers", "more", "others", "tolerance"), PUNCHES.values(), ids=PUNCHES)
def test_it_keeps_to_a_punch_throughout_consolidation(layers, more, others, tolerance):
    load, times = {"rectangle": rectangle(2, 2), "pressure": 100} | more, [0, 10, 100, 1000, 1e5]
    settled, tilt, _ = punch(layers, load, times, others, across=8)
    middle, slope, _ = plane(layers, [load, *others], times, ground={"base": "drained"})
    assert middle == pytest.approx(settled, abs=tolerance * settled[-1])
    assert slope == pytest.approx(tilt, abs=2.5 * tolerance * tilt[-1] + 1e-7)


@pytest.mark.parametrize("seed", range(24))
def test_the_pressure_sums_to_the_load_and_its_moment_and_never_pulls(seed):
    random = np.random.default_rng(seed)
    load = random_load(random) | {"rigid": True}
    model = Model(column_site(random_ground(random), [1e6], [load]))
    contact, shape = model.contacts[0], model.site.loads[0].shape
    forces = contact.pressure * shapely.area(contact.cells)
    resultant = forces @ shapely.get_coordinates(shapely.centroid(contact.cells)) / load["force"]
    assert contact.pressure.min() >= 0
    assert forces.sum() == pytest.approx(load["force"], rel=1e-4)
    assert resultant - shape.centroid.coords[0] == pytest.approx(load["eccentricity"], abs=1e-4 * shape.length)


@pytest.mark.parametrize("size", [2, 14])
def test_the_solver_feels_the_stress_of_the_cells(size):
    """Near a pad they are summed one by one, and further off a stand-in serves."""
    load = {"rectangle": rectangle(size, 1.5 * size), "pressure": 100, "eccentricity": [0.2 * size, 0], "rigid": True}
    model = Model(column_site([(0.4 * size, SAND), (10 * size, CLAY)], [1], [load]))
    x, z = size * np.array([0, 0.45, 1, 2.5, 3.5, 6]), size * np.array([0.1, 0.5, 2, 8])
    wanted = 0
    for (west, south, east, north), pressure in zip(
        shapely.bounds(model.contacts[0].cells), model.contacts[0].pressure, strict=True
    ):
        cell = rectangle(east - west, north - south, (west + east) / 2, (south + north) / 2)
        wanted += pressure * halfspace.stress(cell, x[:, None], 0.1, z)
    assert model.stress.vertical(x, 0 * x + 0.1, np.tile(z, (len(x), 1)))[0] == pytest.approx(wanted, abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_the_stand_in_of_a_pad_is_within_the_stated_error_at_any_depth(seed):
    """The depths are in no order, and run past that at which the cells are last felt."""
    random = np.random.default_rng(seed)
    length, off = random.uniform(2, 4), random.uniform(0, 0.5, 2).tolist()
    load = {"rectangle": rectangle(2, length), "pressure": 100, "eccentricity": off, "rigid": True}
    model = Model(column_site([(0.8, SAND), (40, CLAY)], [1], [load]))
    (x, y), z = random.uniform(-8, 8, (2, 200)), random.uniform(0.1, 25, (200, 13))
    wanted, contact = 0, model.contacts[0]
    for (west, south, east, north), pressure in zip(shapely.bounds(contact.cells), contact.pressure, strict=True):
        cell = rectangle(east - west, north - south, (west + east) / 2, (south + north) / 2)
        wanted += pressure * halfspace.stress(cell, x[:, None], y[:, None], z)
    found, under = model.stress.vertical(x, y, z)[0], np.hypot(x, y) < 3
    assert found == pytest.approx(wanted, abs=0.05)
    assert found[under] == pytest.approx(wanted[under], abs=0.005)


def test_a_gross_load_may_bear_with_less_than_the_overburden():
    """No tension is asked of the whole pressure, and what it displaces comes off evenly."""
    load = {"rectangle": rectangle(2, 2), "pressure": 100, "depth": 2, "gross": True}
    relief = 2 * 19.81
    middle = plane(HALF_SPACE, [load])[0]
    assert middle == pytest.approx((100 - relief) * 2 * UNIT * 0.8678, rel=0.005)
    balanced = plane(HALF_SPACE, [load | {"pressure": relief, "eccentricity": [0.1, 0]}])
    assert balanced[0] == pytest.approx(0, abs=0.02)
    assert balanced[1] == pytest.approx(relief * 4 * 0.1 * UNIT / 1000 / (8 * 0.2601), rel=0.01)


@pytest.mark.parametrize("pressure", [-30, 0])
def test_an_unloading_or_nothing_is_rigid_too(pressure):
    middle = plane(HALF_SPACE, [{"rectangle": rectangle(2, 2), "pressure": pressure}])[0]
    assert middle == pytest.approx(pressure * 2 * UNIT * 0.8678, rel=0.003, abs=1e-6)


def test_a_pad_that_is_solved_by_quarters_is_as_one_that_is_solved_whole():
    layers, pad = [(0.5, SAND), (8, SOFT | {"pop": 40})], {"rectangle": rectangle(2, 3), "pressure": 100, "rigid": True}
    quarter, whole = (Model(column_site(layers, [1], [pad | {"eccentricity": [e, 0]}])).contacts[0] for e in (0, 1e-9))
    assert quarter.pressure == pytest.approx(whole.pressure, rel=0.01)
    assert quarter.rocking == pytest.approx(whole.rocking, rel=0.005)


@pytest.mark.parametrize("edge", [-0.01, 0.01])
def test_a_pad_across_the_edge_of_a_treatment_feels_both_sides(edge):
    """On a thin layer it is a beam on springs of k and 3k, which settles 8/13 of q/k and tilts 12/13 of that over B."""
    zone = {"method": "stiffen", "factor": 3, "length": 0.03, "rectangle": rectangle(10, 10, 5 + edge)}
    load = {"rectangle": rectangle(3, 3), "pressure": 100}
    middle, slope, _ = plane([(0.03, FREE | {"mv": 1})], [load], treatment=[zone])
    assert middle == pytest.approx(3 * 8 / 13, rel=0.1)
    assert slope == pytest.approx(-0.001 * 12 / 13, rel=0.12)
    assert "ends under the rigid base" in told([(1, CLAY)], [load | {"rigid": True}], treatment=[zone])


def test_a_pad_between_the_grounds_of_two_nearest_boreholes_feels_both():
    """The same beam on springs of k and 3k."""
    holes = [
        {"id": name, "x": x, "y": 0, "layers": [{"soil": "bed", "base": 0.03, "mv": mv}]}
        for name, x, mv in (("soft", -5, 1), ("stiff", 5, 1 / 3))
    ]
    site = {"times": [1], "ground": {"water_depth": 1}, "map": {"interpolation": "nearest"}, "boreholes": holes}
    site["soils"] = [{"name": "bed", "unit_weight": 20, **FREE, "mv": 1}]
    model = Model(Site.from_dict(site | {"loads": [{"rectangle": rectangle(3, 3), "pressure": 100, "rigid": True}]}))
    assert model.solve([0], [0]).total[0, 0] == pytest.approx(3 * 8 / 13, rel=0.1)
    assert "ends under the rigid base" in " ".join(map(str, model.messages))


def told(layers, loads, **tables):
    return " ".join(map(str, Model(column_site(layers, [1e6], loads, **tables)).messages))


def test_a_pad_that_bears_on_its_rim_is_told_with_its_settlement_under_an_even_pressure():
    pad, layers = {"name": "pad", "rectangle": rectangle(2, 2), "pressure": 100}, [(1, FREE), (8, CLAY)]
    nodes, weights = np.polynomial.legendre.leggauss(8)
    x, y, z = np.meshgrid(nodes, nodes, 5 + 4 * nodes, indexing="ij")
    even = np.einsum("ijk,i,j,k", halfspace.stress(pad["rectangle"], x, y, z), weights, weights, weights) * 50
    text = told(layers, [pad | {"rigid": True}])
    assert "Incompressible ground over softer" in text and "a modulus" in text
    assert float(re.search(r"\(([\d.]+).mm\)", text)[1]) == pytest.approx(even, rel=0.015)
    assert "rims" not in told([(9, CLAY)], [pad | {"rigid": True}])


def test_a_load_on_a_rigid_base_is_told_with_the_one_load_that_would_serve():
    raft = {"name": "raft", "rectangle": rectangle(8, 8), "force": 3000, "rigid": True}
    core = {"name": "core", "rectangle": rectangle(2, 2, 2), "force": 1000}
    assert re.search(
        r"core: on the rigid base of raft.* 4000.kN, eccentric by \[0.50.m, 0.00", told(HALF_SPACE, [raft, core])
    )


def test_a_model_that_is_given_the_stress_of_other_ground_finds_its_own_pressure():
    loads = [{"rectangle": rectangle(2, 2), "pressure": 100, "rigid": True}]
    deep, thin = (column_site(layers, [1e6], loads) for layers in ([(8, CLAY)], [(0.3, CLAY), (7.7, FREE)]))
    first = Model(deep)
    assert Model(deep, contacts=first.contacts).contacts[0] is first.contacts[0]
    given = Model(thin, stress=first.stress, contacts=first.contacts)
    assert np.array_equal(given.solve([0, 1.5], [0, 0]).total, Model(thin).solve([0, 1.5], [0, 0]).total)
