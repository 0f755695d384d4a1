"""Stress maps, bulbs and the depth of influence, against Boussinesq's closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import consol_core
from consol_core.analysis.stresses import influence_depth, stress_section
from consol_core.checks.borehole_depths import borehole_depths
from consol_core.figures.bulb_lines import bulb_lines
from consol_core.figures.bulbs import bulb_figure
from tests.works.sites import LINEAR, WATER, box, model, under_rectangle

BUOYANT = 20 - WATER
ROCK = {"unit_weight": 20, "drainage": "none"}
ORIGIN = np.zeros(1), np.zeros(1)


def submerged(loads, thickness=10, **keys):
    return model([(thickness, LINEAR)], loads, water_depth=0, **keys)


@pytest.mark.parametrize(("width", "pressure"), [(0.6, 40), (2, 150), (30, 80), (200, 120)])
def test_the_depth_of_influence_is_where_a_square_adds_a_tenth(width, pressure):
    expected = brentq(lambda z: pressure * under_rectangle(width, width, z) - 0.1 * BUOYANT * z, 0.01, 300)
    found = influence_depth(submerged([{**box(width), "pressure": pressure}]), *ORIGIN)
    assert found == pytest.approx([expected], rel=0.005)


def test_a_surcharge_counts_while_it_stands_and_an_existing_load_is_part_of_the_initial_stress():
    loads = [{"pressure": 10}, {"pressure": 30, "remove": 100}, {"pressure": 60, "existing": True}]
    site = submerged(loads)
    assert influence_depth(site, *ORIGIN) == pytest.approx([(400 - 60) / BUOYANT], rel=0.005)
    assert influence_depth(site, *ORIGIN, day=200) == pytest.approx([(100 - 60) / BUOYANT], rel=0.005)


def test_a_small_deep_footing_is_not_stepped_over():
    site = submerged([{**box(0.3), "pressure": 60, "depth": 20.3}], thickness=40)
    below = brentq(lambda z: 60 * under_rectangle(0.3, 0.3, z) - 0.1 * BUOYANT * (20.3 + z), 0.001, 5)
    assert 20.3 < influence_depth(site, *ORIGIN)[0] < 20.3 + below + 0.3


def test_a_section_has_the_stress_of_every_load_that_stands():
    loads = [{**box(4), "pressure": 100}, {**box(6, x=8), "pressure": 50, "start": 10, "duration": 20}]
    found = stress_section(submerged(loads), np.array([[-10.0, 0], [20, 0]]), 20, size=(21, 9))
    x, z = np.meshgrid(found.along - 10, found.depth[1:], indexing="ij")
    expected = 100 * under_rectangle(4, 4, z, x) + 25 * under_rectangle(6, 6, z, x - 8)
    assert found.stress[:, 1:] == pytest.approx(expected, abs=0.05)
    assert found.depth[-1] > found.influence.max() > 0


@pytest.mark.parametrize(
    ("layers", "verdict"),
    [
        ([(30, LINEAR)], "deep enough"),
        ([(4, LINEAR)], "too short"),
        ([(3, LINEAR), (1, ROCK)], "ends in incompressible ground"),
    ],
)
def test_a_hole_answers_for_the_footing_beside_it(layers, verdict):
    (hole,) = borehole_depths(model(layers, [{**box(3, x=40), "pressure": 200}], water_depth=0))
    expected = brentq(lambda z: 200 * under_rectangle(3, 3, z) - 0.1 * BUOYANT * z, 1, 30)
    assert (hole.verdict, hole.load) == (verdict, "load 0")
    assert hole.influence == pytest.approx(expected, rel=0.005)


@pytest.fixture(scope="module")
def results():
    pads = [{**box(2, x=x), "pressure": 150 + x} for x in (0, 6)]
    tank = {"name": "tank <b>", "circle": {"x": 25, "y": 0, "diameter": 16}, "pressure": 80, "start": 50}
    cut = {**box(4, x=-12), "level": 7, "unit_weight": 20, "start": 50}
    area = {"boundary": [[-20.5, -0.5], [40.5, -0.5], [40.5, 2.5], [-20.5, 2.5]], "cell": 1}
    site = submerged([*pads, tank, cut], 8, times=(10, 100), map={**area, "stress_depths": [2.5, "500 cm"]}).site
    return consol_core.analyse(site)


def test_stress_is_mapped_at_each_depth_and_time(results):
    x, y = np.meshgrid(results.grid.x, results.grid.y)
    shallow, deep = results.raster("stress_2_5m"), results.raster("stress_5m")

    def pad(middle, z):  # Boussinesq's point loads, summed.
        u, v = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-0.975, 0.975, 40)] * 2))
        squared = (x[..., None] - middle - u) ** 2 + (y[..., None] - v) ** 2 + z * z
        return (150 + middle) * 0.05**2 * (1.5 / np.pi * z**3 / squared**2.5).sum(axis=-1)

    inside = np.isfinite(deep[0])
    assert inside.sum() > 100
    for mapped, z in ((shallow, 2.5), (deep, 5)):
        assert mapped[0][inside] == pytest.approx((pad(0, z) + pad(6, z))[inside], abs=0.05)
    assert np.nanmax(deep[1]) == pytest.approx(80 * (1 - (1 + (8 / 5) ** 2) ** -1.5), rel=0.01)
    dug = inside & (np.abs(x + 12) < 1.9) & (y < 1.9)
    assert np.isnan(shallow[1][dug]).all()
    assert (deep[1][dug] < 0).all()


def test_the_short_hole_is_told_and_the_report_draws_pads_and_tank(results, tmp_path):
    assert any("BH0 stops in compressible soil" in note.text and "tank" in note.text for note in results.messages)
    assert list(results.table("borehole_depths")["verdict"]) == ["too short"]
    lines = bulb_lines(results._run)
    assert [line.load for line in lines] == ["tank <b>", "load 1"]
    assert all(np.ptp(line.vertices[:, 1]) < 1e-6 for line in lines)  # Each meets its neighbour.
    drawn = bulb_figure(results._run, lines[0].vertices, 100, lines[0].load)._repr_svg_()
    assert "tank &lt;b&gt;" in drawn
    assert "<b>" not in drawn


def test_bulbs_are_drawn_from_python_under_any_line_at_any_time(results):
    assert "Stress increase under tank" in results.plot_stress()._repr_svg_()
    assert "Stress increase, 3 days" in results.plot_stress([(-5, 0), (10, 0)], 3)._repr_svg_()
    with pytest.raises(consol_core.InputError, match="two places"):
        results.plot_stress([(0, 0)])
