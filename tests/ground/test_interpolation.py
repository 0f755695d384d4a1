import subprocess
import sys

import numpy as np
import pytest

from consol_core.ground.kriging import Kriging, correlation_length
from tests.ground.sites import CORNERS, METHODS, hole, log_at, model, thickness_of


def clay_holes(places, thickness):
    return [hole(x, y, f"clay {clay}, rock 40") for (x, y), clay in zip(places, thickness, strict=True)]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("origin", [(0, 0), (651234.5, 6712345.25)])
def test_a_plane_is_exact_within_the_hull_despite_slivers_and_pits(seed, origin):
    random = np.random.default_rng(seed)
    places = np.vstack([CORNERS, [(50, 0.2), (30, 30), (30.5, 30)], random.uniform(0, 100, (12, 2))])
    holes = clay_holes((places + origin).tolist(), 5 + places @ [0.04, 0.07])
    holes += [hole(x, y, "clay 2") for x, y in (random.uniform(0, 100, (5, 2)) + origin).tolist()]
    inside = random.uniform(0, 100, (2000, 2))
    found = thickness_of(model(holes), "clay", *(inside + origin).T)
    assert found == pytest.approx(5 + inside @ [0.04, 0.07], abs=1e-7)


def test_well_shaped_triangles_are_plain_planes():
    ground = model(clay_holes([*CORNERS, (50, 50)], [2, 4, 6, 3, 12]))
    assert thickness_of(ground, "clay", [50, 25, 50], [0, 25, 50 / 3]) == pytest.approx([3, 7, 6])


@pytest.mark.parametrize("others", [[(100, 150)], []], ids=["on the hull", "nearly in a line"])
def test_a_sliver_draws_no_seam(others):
    """The middle hole is 0.5 m from the line of its neighbours. A plain triangle would lose 8 m of clay in that."""
    places = [(0, 0), (100, 0.5), (200, 0), *others]
    ground = model(clay_holes(places, [2, 10, 2, 2][: len(places)]))
    for x in (50, 100, 140):
        across = thickness_of(ground, "clay", np.full(5, x), [-5, 0, 0.25, 0.5, 2])
        assert np.ptp(across) < 0.6
    assert thickness_of(ground, "clay", [100], [-5]) > 9.5


def test_two_holes_close_together_draw_no_seam_to_a_far_one():
    ground = model(clay_holes([(-100, -50), (100, -50), (-0.5, 0), (0.5, 0), (0, 150)], [5, 5, 2, 8, 5]))
    across = thickness_of(ground, "clay", np.linspace(-2, 2, 41), np.full(41, 50))
    assert np.ptp(across) < 1  # 4 m with plain triangles


@pytest.mark.parametrize("method", METHODS)
def test_the_nearest_values_hold_beyond_the_outermost_holes(method):
    ground = model(clay_holes(CORNERS, [2, 4, 6, 9]), method)
    assert thickness_of(ground, "clay", [-10, 5000, 1e7], [-30, 5000, -1e7]) == pytest.approx([2, 9, 4])
    assert log_at(ground, 30, -500) == log_at(ground, 30, 0)


@pytest.mark.parametrize("method", METHODS)
def test_one_hole_serves_everywhere(method):
    assert log_at(model([hole(3, 4, "clay 5, sand 7")], method), -200, 900) == "clay 5, sand 7"


def test_holes_in_a_line_are_joined_in_order():
    ground = model(clay_holes([(60, 80), (0, 0), (30, 40)], [4, 2, 8]))
    assert thickness_of(ground, "clay", [15, 45 + 80, 90], [20, 60 - 60, 120]) == pytest.approx([5, 6, 4])


def test_idw_weighs_by_inverse_square_distance():
    ground = model(clay_holes(CORNERS, [2, 4, 6, 9]), "idw")
    weights = 1 / ((np.array(CORNERS) - (20, 30)) ** 2).sum(axis=1)
    assert thickness_of(ground, "clay", [20], [30]) == pytest.approx(np.average([2, 4, 6, 9], weights=weights))


def test_kriging_agrees_with_gstools():
    import gstools

    random = np.random.default_rng(3)
    holes, values = np.vstack([CORNERS, random.uniform(0, 100, (16, 2))]), random.normal(size=20)
    places = random.uniform(0, 100, (50, 2))
    expected = gstools.krige.Ordinary(gstools.Exponential(dim=2, len_scale=35), holes.T, values)(places.T)[0]
    assert Kriging(holes, 35.0).fit(values[:, None]).at(places)[:, 0] == pytest.approx(expected, abs=1e-8)


def test_the_variogram_recovers_the_length_of_simulated_ground():
    random = np.random.default_rng(0)
    holes = random.uniform(0, 500, (300, 2))
    covariance = np.exp(-np.linalg.norm(holes[:, None] - holes, axis=2) / 60)
    fields = np.linalg.cholesky(covariance) @ random.normal(size=(300, 12))
    assert correlation_length(holes, fields) == pytest.approx(60, rel=0.25)


def test_gstools_is_not_imported_for_the_other_methods():
    code = "import sys, consol_core.ground; sys.exit('gstools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_continuity_falls_from_a_hole_with_a_lens_to_one_without():
    ground = model([hole(0, 0, "clay 4, sand 4.1, clay 9"), hole(100, 0, "clay 9")])
    assert ground.columns([0, 25, 100], [0, 0, 0]).continuity[:, 1] == pytest.approx([1, 0.75, 0])


def test_values_at_the_boreholes_are_interpolated_in_the_sites_order():
    ground = model([hole(0, 0, "clay 2"), hole(100, 0, "clay 9"), hole(0, 0, "clay 3")])
    values = np.array([[10.0, -1.0], [50.0, -5.0], [30.0, -1.0]])
    assert ground.interpolate(values, [0, 50], [0, 7]) == pytest.approx(np.array([[20, -1], [35, -3]]))
    assert ground.distance([3, 100], [4, -2]) == pytest.approx([5, 2])
