"""The sample of version 0.1 gives none of the later keys, so it keeps its answers.

The expected values are what that version wrote: points.csv, and every ninth cell each way of settlement.tif.
"""

from pathlib import Path

import numpy as np
import pandas
import pytest

from consol_core import analyse, load_site

FOLDER = Path(__file__).with_name("sample-0.1")


@pytest.fixture(scope="module")
def results():
    return analyse(load_site(FOLDER / "site.toml"))


def assert_alike(found, expected):
    """To half of the map's tolerance: 0.5 % of each place's greatest settlement, or 0.25 mm."""
    allowed = np.maximum(0.005 * np.abs(expected).max(axis=1, keepdims=True), 0.25)
    assert (np.abs(found - expected) / allowed).max() <= 1


def test_its_points_are_as_they_were(results):
    expected = pandas.read_csv(FOLDER / "expected_points.csv", index_col="point")
    found = results.points.pivot(index="point", columns="time_days", values="settlement_mm")
    assert_alike(found.loc[expected.index].to_numpy(), expected.to_numpy())


def test_its_map_is_as_it_was(results):
    expected = pandas.read_csv(FOLDER / "expected_map.csv")
    assert_alike(results.settlement[:, expected["row"], expected["column"]].T, expected.to_numpy()[:, 2:])
