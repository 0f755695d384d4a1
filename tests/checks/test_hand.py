"""The hand check against worked examples."""

import math

import numpy as np
import pytest

from consol_core.checks.hand import hand_check

YEAR = 365.25
SAND = {"name": "sand", "unit_weight": 19, "unit_weight_above_water": 17, "drainage": "free"}
CLAY = {"name": "clay", "unit_weight": 20, "e0": 0.855, "cc": 0.32, "cr": 0.04, "cv": 1.26}
LINEAR = {"name": "clay", "unit_weight": 20, "mv": 1.0, "cv": 1.26}


@pytest.fixture
def by_hand(model_of):
    def check(layers=(("sand", 8), ("clay", 14)), clay=CLAY, **keys):
        hole = {"id": "BH1", "x": 0, "y": 0, "layers": [{"soil": soil, "base": base} for soil, base in layers]}
        site = {"times": ["200 years"], "ground": {"water_depth": 2}, "loads": [{"pressure": 60, "duration": YEAR}]}
        return hand_check(model_of(boreholes=[hole], soils=[SAND, clay], **site | keys), 0, 0)

    return check


def degree(hand, days, **options):
    return hand.settlement(np.array([days]), **options)[0] / hand.final.sum()


def test_a_wide_fill_built_over_a_year(by_hand):
    hand = by_hand()
    initial = 2 * 17 + 6 * 9.19 + 10.19 * np.array([1, 3, 5])
    assert hand.sublayers.initial == pytest.approx(initial)
    assert hand.final == pytest.approx(2000 * 0.32 / 1.855 * np.log10(1 + 60 / initial))
    assert hand.finely == pytest.approx(185.42, abs=0.05)
    assert hand.solver == pytest.approx(hand.final, rel=0.01)
    assert degree(hand, 3 * YEAR) == pytest.approx(61 / 182, abs=0.003)


def test_a_sand_seam_splits_the_clay(by_hand):
    hand = by_hand([("sand", 8), ("clay", 12.5), ("sand", 12.51), ("clay", 14.01)], LINEAR)
    assert [stratum.drainage_length for stratum in hand.rates.strata] == pytest.approx([2.25, 1.5])
    assert degree(hand, 3 * YEAR) == pytest.approx(157 / 182, abs=0.003)


def test_drains_follow_barron_and_carrillo(by_hand):
    spacing = 6 * math.sqrt(math.pi) / 2  # de = 6 m, which is the vertical drainage path too
    drains = [{"pattern": "square", "spacing": spacing, "diameter": 0.4, "length": 14}]
    hand = by_hand(loads=[{"pressure": 60}], drains=drains)
    days = 0.36 * 36 / 1.26 * YEAR
    assert hand.rates.cell.factor == pytest.approx(1.9713, abs=1e-3)
    assert degree(hand, days) == pytest.approx(0.9226, abs=2e-4)
    assert degree(hand, days, drains=False) == pytest.approx(0.6665, abs=2e-4)


def test_a_preload_leaves_its_plastic_part(by_hand):
    hand = by_hand(times=["400 years"], loads=[{"pressure": 60, "remove": "200 years"}])
    assert hand.unloaded
    assert hand.final == pytest.approx(2000 * 0.28 / 1.855 * np.log10(1 + 60 / hand.sublayers.initial), rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"clay": CLAY | {"pop": 30}},
        {"clay": CLAY | {"ocr": 0.8}},
        {"clay": {"name": "clay", "unit_weight": 20, "curve": [[20, 1.0], [130, 0.9], [400, 0.7]], "cv": 2}},
        {"clay": {"name": "clay", "unit_weight": 20, "mv": 0.4, "k": 1e-9}},
        {"loads": [{"pressure": -40}]},
        {"loads": [], "dewatering": [{"drawdown": 3}]},
        {"loads": [], "drains": [{"pattern": "square", "spacing": 1, "diameter": 0.1, "length": 14, "vacuum": 60}]},
        {"loads": [{"pressure": 90, "depth": 9, "circle": {"x": 0, "y": 0, "diameter": 12}}]},
    ],
    ids=["yielding", "underconsolidated", "curve", "k", "heave", "dewatering", "vacuum", "buried"],
)
def test_hand_and_solver_end_alike(by_hand, keys):
    hand = by_hand(**keys)
    assert abs(hand.final.sum()) > 5
    assert hand.finely == pytest.approx(hand.solver.sum(), rel=0.01)


def test_ground_that_does_not_compress_has_nothing_to_check(by_hand):
    assert by_hand([("sand", 8)]).stages == ()
