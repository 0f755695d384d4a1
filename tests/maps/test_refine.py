"""Adaptive sampling, on surfaces that are known everywhere."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core.mapping.refine import HALO, sample

SIZE = 129
ROW, COLUMN = np.mgrid[:SIZE, :SIZE].astype(float)
NONE = np.zeros((SIZE, SIZE), bool)


def sampled(truth, seeds=NONE, wanted=~NONE, exact=NONE):
    """The values found with a tolerance of 1, and how often each node was solved."""
    asked = np.zeros(truth.shape, int)

    def solve(rows, columns):
        np.add.at(asked, (rows, columns), 1)
        return truth[None, rows, columns].astype(np.float32), np.zeros(len(rows), int)

    def measure(values, errors):
        return np.nan_to_num(np.abs(errors[0]), nan=np.inf)

    values, _ = sample(solve, measure, wanted, np.pad(seeds, HALO), exact)
    assert asked.max() == 1
    return values[0], asked


def test_a_cubic_surface_is_reproduced_from_the_coarsest_lattice():
    truth = 1e-4 * ROW**3 - 2e-4 * ROW * COLUMN**2 + COLUMN
    values, asked = sampled(truth)
    assert asked.sum() == 81
    np.testing.assert_allclose(values, truth, atol=1e-3)


@given(st.floats(0, np.pi), st.floats(-40, 40), st.floats(0, 50), st.booleans())
def test_kinks_and_cliffs_are_followed_without_seeds(angle, offset, size, cliff):
    across = (ROW - 64) * np.cos(angle) + (COLUMN - 64) * np.sin(angle) - offset
    truth = size * (across > 0.25 if cliff else np.maximum(across, 0)) + 30 * np.sin(ROW / 25)
    values, asked = sampled(truth)
    assert np.abs(values - truth).max() < 1
    assert asked.mean() < 0.25


@given(st.integers(0, SIZE - 1), st.integers(0, SIZE - 1), st.floats(0.4, 6))
def test_a_seeded_bump_is_found_however_narrow(row, column, width):
    truth = 100 * np.exp(-((ROW - row) ** 2 + (COLUMN - column) ** 2) / width**2)
    values, _ = sampled(truth, seeds=np.maximum(abs(ROW - row), abs(COLUMN - column)) <= 2)
    assert np.abs(values - truth).max() < 0.5


def test_failed_columns_stay_empty_and_spoil_no_neighbour():
    truth = ROW + COLUMN
    truth[30:35, 46:50] = np.nan
    values, _ = sampled(truth)
    np.testing.assert_allclose(values, truth, atol=1e-3)


@pytest.mark.parametrize("node", [(5, 7), (8, 8), (6, 2)])
def test_exact_nodes_are_solved(node):
    truth, exact = np.zeros((SIZE, SIZE)), NONE.copy()
    truth[node], exact[node] = 0.25, True
    assert sampled(truth, exact=exact)[0][node] == 0.25


def test_little_is_solved_outside_what_is_wanted():
    truth = np.random.default_rng(1).normal(0, 100, (SIZE, SIZE))
    wanted = ROW < 20
    values, asked = sampled(truth, wanted=wanted)
    assert np.abs(values - truth)[wanted].max() < 1
    assert asked[48:].sum() == 6 * 9
