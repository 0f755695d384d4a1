"""Layers from a cone's trace."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from consol_core.insitu.layering import cone_layers
from consol_core.insitu.records import ConeTest
from consol_core.insitu.trace import Behaviour, trace_of
from tests.insitu.cone_files import GROUND, sounding

PEAT, ORGANIC, CLAY, SAND = Behaviour


def trace(rows, **details):
    return trace_of(ConeTest("A", *rows.T, np.full(len(rows), np.nan), **details), water_depth=1)


def drawn(rows, **details):
    return [(layer.top, layer.base, layer.behaviour) for layer in cone_layers(trace(rows, **details))]


@given(st.integers(0, 1000), st.sampled_from([0.01, 0.02, 0.05]))
def test_noise_does_not_add_or_move_layers(seed, step):
    found = drawn(sounding(step=step, noise=0.15, seed=seed))
    assert [layer[2] for layer in found] == [SAND, PEAT, CLAY, SAND]
    assert [layer[1] for layer in found] == approx([1.5, 4, 9, 14], abs=0.11)


def test_a_seam_of_sand_is_filtered_out_and_thin_peat_is_kept():
    clay, sand, peat = (each[1:] for each in (GROUND[2], GROUND[3], GROUND[1]))
    ground = ((3, *clay), (3.2, *sand), (6, *clay), (6.4, *peat), (9, *sand))
    assert drawn(sounding(ground)) == [(0, 6, CLAY), (6, 6.4, PEAT), (6.4, 9, SAND)]


def test_a_crust_is_parted_from_the_clay_below():
    assert drawn(sounding(((2, 1200, 55, 0), (9, 300, 6, 100)))) == [(0, 2, CLAY), (2, 9, CLAY)]


def test_what_was_predrilled_or_not_read_is_unlogged():
    rows = sounding(start=2)
    rows = rows[(rows[:, 0] < 5) | (rows[:, 0] >= 7)]
    assert drawn(rows, predrilled=2) == [(2, 4, PEAT), (4, 5, CLAY), (7, 9, CLAY), (9, 14, SAND)]


def test_stresses_and_values_by_hand():
    """Clay of qt = 500 kPa and Rf = 3 % weighs 19 − 4.12 = 14.88 kN/m³. At 5 m, σv = 74.4 and σ′v = 35.16 kPa."""
    rows = sounding(((10, 500, 15, 0),))
    rows[:, 3] = np.nan
    (layer,) = cone_layers(trace(rows))
    assert (layer.unit_weight, layer.estimate.stress) == approx((14.88, 35.16))
    assert layer.estimate.preconsolidation == approx(0.33 * 425.6**0.969, rel=0.02)  # Ic = 2.88, so m = 0.969
    assert layer.estimate.compression_ratio == approx(0.225, abs=0.005)  # e0 = 2.19, Cc = 0.707


def test_without_friction_clay_and_sand_are_still_told_apart_and_it_is_said():
    rows = sounding()
    rows[:, 2] = np.nan
    assert [layer[2] for layer in drawn(rows)] == [SAND, CLAY, SAND]
    assert any("cannot show peat" in text for text in trace(rows).assumed)


@pytest.mark.filterwarnings("error")
@given(st.lists(st.tuples(st.floats(-100, 60_000), st.floats(-10, 900), st.floats(-90, 3000)), min_size=1, max_size=9))
def test_any_readings_give_sound_layers(strata):
    layers = cone_layers(trace(sounding([(number, *each) for number, each in enumerate(strata, 1)], step=0.05)))
    assert (layers[0].top, layers[-1].base) == (0, len(strata))
    assert all(upper.base == lower.top for upper, lower in pairwise(layers))
    for layer in layers:
        values = layer.estimate.keys()
        assert 10.29 < layer.unit_weight < 22.01 and values.pop("pop", 0) >= 0
        assert all(0 < value <= 1 for value in values.values())
