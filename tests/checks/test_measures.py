"""Each measure against surfaces whose answers are known in closed form."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from consol_core.checks import measures
from consol_core.checks.layout import lay_out
from consol_core.site import Load
from consol_core.site.structures import Structure

EAST, NORTH = 530_000.0, 6_180_000.0


def pad(name, x, y, width=2, length=2):
    return Load(name=name, pressure=100, rectangle={"x": x, "y": y, "width": width, "length": length})


PADS = [pad(f"pad {i}-{j}", 6 * i, 8 * j) for i in range(-2, 3) for j in range(-1, 2)]
SLAB = Structure(rectangle={"x": 0, "y": 0, "width": 40, "length": 20}, spacing=5)
TANK = Structure(circle={"x": 0, "y": 0, "diameter": 30})
PIPE = Structure(line=[(-50, 0), (50, 0)], spacing=5)
FRAME = Structure(loads=["PAD *"])
AWKWARD = [
    Structure(rectangle={"x": EAST, "y": NORTH, "width": 33, "length": 7, "rotation": 27}),
    Structure(polygon=[(0, 0), (30, 0), (30, 9), (11, 9), (11, 25), (0, 25)], holes=[[(2, 2), (6, 2), (6, 6)]]),
    Structure(line=[(0, 0), (20, 0), (20, 0), (35, 28)]),
    Structure(line=[(60 * math.cos(a), 60 * math.sin(a)) for a in np.linspace(0, 2, 90)]),
    Structure(geometry=shapely.MultiPolygon([shapely.box(0, 0, 9, 9), shapely.box(20, 3, 30, 15)])),
]


def measure(name, structure, surface, loads=PADS):
    layout = lay_out(structure, loads)
    value, first, second = getattr(measures, name)(layout, surface(*layout.places.T))
    return value, layout.places[first], layout.places[second]


@pytest.mark.parametrize("structure", [SLAB, TANK, FRAME, *AWKWARD])
@given(east=st.floats(-20, 20), north=st.floats(-20, 20), mean=st.floats(-500, 500))
def test_a_pure_tilt_gives_no_distortion(structure, east, north, mean):
    layout = lay_out(structure, PADS)
    surface = mean + (layout.places - layout.places[0]) @ [east, north]
    assert measures.tilt(layout, surface).value == pytest.approx(math.hypot(east, north) / 1000, abs=1e-9)
    assert measures.distortion(layout, surface).value < 1e-9
    assert measures.deflection_ratio(layout, surface).value < 1e-9
    assert measures.out_of_plane(layout, surface).value < 1e-6


def test_a_straight_line_feels_only_the_tilt_along_it():
    assert measure("tilt", PIPE, lambda x, y: 3 * x + 4 * y)[0] == pytest.approx(0.003)
    assert measure("slope", PIPE, lambda x, y: 3 * x + 4 * y)[0] == pytest.approx(0.003)
    assert measure("distortion", PIPE, lambda x, y: 3 * x + 4 * y)[0] < 1e-12


def test_a_parabolic_dish():
    def dish(x, y):
        return 80 - 60 * (x / 20) ** 2

    assert measure("settlement", SLAB, dish)[0] == pytest.approx(80)
    assert measure("differential", SLAB, dish)[0] == pytest.approx(60, rel=1e-3)
    assert measure("tilt", SLAB, dish)[0] < 1e-12
    assert measure("deflection_ratio", SLAB, dish)[0] == pytest.approx(0.060 / 40, rel=1e-3)
    value, first, second = measure("distortion", SLAB, dish)
    assert value == pytest.approx(0.060 * (1 - 0.75**2) / 5, rel=1e-3)
    assert sorted([abs(first[0]), abs(second[0])]) == pytest.approx([15, 20], abs=0.01)


def test_tilt_adds_to_slope_but_not_to_distortion():
    def tilted_dish(x, y):
        return 2 * x - 0.1 * x**2

    assert measure("distortion", PIPE, tilted_dish)[0] == pytest.approx(0.0095)
    assert measure("slope", PIPE, tilted_dish)[0] == pytest.approx(0.0115)


def test_heave_is_the_greatest_movement_when_it_is_larger():
    value, place, _ = measure("settlement", PIPE, lambda x, y: x - 10)
    assert (value, place[0]) == pytest.approx((-60, -50))


def test_sagging_and_hogging_are_measured_over_their_own_lengths():
    value, first, second = measure("deflection_ratio", PIPE, lambda x, y: 10 * np.sin(np.pi * x / 50))
    assert value == pytest.approx(0.010 / 50)
    assert second[0] - first[0] == pytest.approx(50)


def test_a_gaussian_trough_sags_between_its_points_of_inflection():
    road = Structure(line=[(-100, 0), (100, 0)], spacing=0.1)
    value, first, second = measure("deflection_ratio", road, lambda x, y: 50 * np.exp(-(x**2) / 200))
    assert value == pytest.approx(0.050 * (1 - math.exp(-0.5)) / 20, rel=0.01)
    assert (first[0], second[0]) == pytest.approx((-10, 10), abs=0.11)


def test_a_tank_shell_departs_from_its_cosine_by_the_second_harmonic():
    def saddle(x, y):
        return 100 + 2 * x + 12 * (x**2 - y**2) / 15**2

    assert measure("out_of_plane", TANK, saddle)[0] == pytest.approx(12, rel=1e-3)
    assert measure("tilt", TANK, saddle)[0] == pytest.approx(0.002)
    assert measure("out_of_plane", TANK, lambda x, y: 200 - 0.3 * (x**2 + y**2))[0] < 1e-9


def test_one_low_pad_distorts_its_shorter_bays():
    def low_pad(x, y):
        return np.where(np.hypot(x, y) < 1, 42.0, 30.0)

    value, first, second = measure("distortion", FRAME, low_pad)
    assert value == pytest.approx(0.012 / 6)
    assert abs(first[0] - second[0]) == pytest.approx(6)
    assert measure("deflection_ratio", FRAME, low_pad)[0] == pytest.approx(0.012 / 12)


def test_a_grid_of_pads_has_bays_and_rows_but_no_diagonals():
    layout = lay_out(FRAME, PADS)
    assert len(layout.pairs) == 4 * 3 + 5 * 2
    assert sorted(map(len, layout.rows)) == [3] * 5 + [5] * 3


@pytest.mark.parametrize("count", [2, 3, 4, 9])
def test_pads_in_a_line_are_neighbours_in_order(count):
    layout = lay_out(FRAME, [pad(f"pad {i}", EAST + 3 * i, NORTH + 4 * i) for i in range(count)])
    assert layout.pairs.tolist() == [[i, i + 1] for i in range(count - 1)]


def test_a_strip_footing_is_followed_along_its_length():
    strips = [pad(f"pad {y}", 0, y, width=41, length=1) for y in (0, 12)]
    assert measure("deflection_ratio", FRAME, lambda x, y: -0.1 * x**2, strips)[0] == pytest.approx(0.001, rel=0.02)


def test_loads_on_one_footprint_are_that_footprint():
    tank = [Load(name=f"pad {stage}", pressure=40, circle=TANK.circle) for stage in ("shell", "water")]
    assert lay_out(FRAME, tank).kind == lay_out(FRAME, tank[:1]).kind == "tank"


@pytest.mark.parametrize("structure", [SLAB, TANK, *AWKWARD])
def test_places_lie_on_the_structure_and_no_further_apart_than_the_spacing(structure):
    layout = lay_out(structure, [])
    assert shapely.distance(structure.shape, shapely.points(layout.places)).max() < 1e-6
    a, b = layout.places[layout.pairs.T]
    assert np.hypot(*(a - b).T).max() <= layout.spacing * 1.002


@pytest.mark.parametrize("each", [m for m in measures.MEASURES if not m.in_percent], ids=lambda each: each.key)
def test_many_surfaces_at_once_equal_one_at_a_time(each):
    layout = lay_out(SLAB, [])
    surfaces = np.random.default_rng(1).normal(50, 10, (3, 2, len(layout.places)))
    surfaces[2, 1, 7] = np.nan
    singly = [[each.find(layout, surface).value for surface in sample] for sample in surfaces]
    together = each.find(layout, surfaces).value
    np.testing.assert_allclose(together, singly)
    assert np.isnan(together).tolist() == [[False, False], [False, False], [False, True]]


def test_a_slight_bend_does_not_turn_a_sag_into_a_sideways_tilt():
    pipe = Structure(line=[(-50, 0), (0, 2), (50, 0)], spacing=5)
    assert measure("tilt", pipe, lambda x, y: 100 - 2 * np.abs(x))[0] < 1e-12
    assert measure("distortion", pipe, lambda x, y: 100 - 2 * np.abs(x))[0] == pytest.approx(0.002, rel=1e-3)
