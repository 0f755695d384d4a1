"""Samples of the ground: thickness, bounds, and each borehole left out."""

import numpy as np
import pytest

from consol_core import analyse
from consol_core.analysis.model import Model
from consol_core.ground.columns import Property
from consol_core.ground.multipliers import multiplied
from consol_core.writers.contents import summary_of
from tests.uncertainty.sites import UNEVEN, ensemble, said, site


def thickness(sampled, x, y):
    columns = sampled.ground(np.array(x, float), np.array(y, float)).columns
    return columns.thickness.reshape(sampled.samples, len(x), -1)


@pytest.mark.parametrize("interpolation", ["linear", "idw", "kriging", "nearest"])
def test_thickness_is_exact_at_the_holes_and_strays_more_further_away(interpolation):
    sampled = ensemble(site(UNEVEN, map={"interpolation": interpolation}))
    x, y, logged = np.array(UNEVEN).T
    assert thickness(sampled, x, y)[..., 0] == pytest.approx(np.tile(logged, (100, 1)), abs=1e-6)
    away = thickness(sampled, [-1, -8, -60], [0, 0, 0])
    assert (np.diff(away[..., 0].std(axis=0)) > 0).all()
    assert away.min() >= 0
    assert away.sum(axis=2) == pytest.approx(20)


def test_a_stated_thickness_spread_is_reached_far_from_the_hole():
    clay = thickness(ensemble(site(uncertainty={"thickness_spread": 0.2, "samples": 1000})), [900], [0])[:, 0, 0]
    assert (np.median(clay), clay.std()) == pytest.approx((5, 1), rel=0.08)


def test_logs_that_agree_give_no_scatter_and_too_few_give_a_warning():
    even = site([(x, y, 5) for x, y, _ in UNEVEN])
    assert np.ptp(thickness(ensemble(even), [20], [20]), axis=0).max() == 0
    assert said(analyse(site(UNEVEN[:2]), map=False), "Fewer than 3") == ["warning"]


def test_a_lens_stays_near_where_it_was_found_and_a_pit_fixes_only_what_it_passed():
    def hole(x, y, *bases):
        layers = [{"soil": soil, "base": base} for soil, base in zip(("peat", "clay", "gravel"), bases, strict=False)]
        return {"id": f"{x} {y}", "x": x, "y": y, "layers": [layer for layer in layers if layer["base"]]}

    holes = [hole(x, y, 2 * (x == y == 0), 6 + (x + y) % 3, 20) for x in range(0, 300, 50) for y in (0, 50)]
    soils = [{"name": name, "unit_weight": 15, "mv": 1, "cv": 1} for name in ("peat", "clay", "gravel")]
    sampled = ensemble(site(boreholes=[*holes, hole(20, 20, 1, 3)], soils=soils))
    near, far, pit = np.moveaxis(thickness(sampled, [10, 225, 20], [0, 25, 20]), 1, 0)
    assert near[:, 0].std() > 0.1
    assert far[:, 0].max() == 0
    assert pit[:, 0] == pytest.approx(1)
    assert pit[:, 1].std() > 0.1


@pytest.mark.parametrize("factor", [1e-3, 0.5, 1, 2, 1e3])
def test_multipliers_keep_a_soil_possible(factor):
    job = site(clay={"e0": 1, "cc": 0.6, "cr": 0.06, "ocr": 1.5, "c_alpha": 0.02, "modulus": 5000})
    columns = Model(job).ground.columns(np.zeros(1), np.zeros(1))
    clay = multiplied(job, columns, np.full((2, 4), factor)).properties[0, 0]
    assert clay[Property.COMPRESSION_RATIO] == pytest.approx(min(0.3 * factor, 0.9))
    assert clay[Property.RECOMPRESSION_RATIO] == pytest.approx(clay[Property.COMPRESSION_RATIO] / 10)
    assert clay[Property.OCR] == pytest.approx(1 + 0.5 * factor)
    assert clay[Property.C_ALPHA] == pytest.approx(min(0.02 * factor, 0.2))
    assert clay[[Property.CV, Property.CH, Property.MODULUS]] == pytest.approx(
        [5 * factor, 5 * factor, 5000 / min(factor, 3)]
    )


def test_each_hole_is_predicted_from_the_others():
    holes = [(0, 0, 4), (50, 0, 8), (100, 0, 6), (100, 0.001, 6)]
    results = analyse(site(holes, uncertainty={"samples": 0, "leave_one_out": True}), map=False)
    last = results.table("leave_one_out").query("time_days > 1000")
    assert last.logged_mm.to_numpy() == pytest.approx([80, 160, 120], rel=0.002)
    assert last.predicted_mm.to_numpy() == pytest.approx([160, 100, 160], rel=0.002)
    assert last.distance_m.to_numpy() == pytest.approx(50, abs=0.01)
    assert summary_of(results._run)["leave_one_out"]["rms_mm"] == pytest.approx(np.sqrt(11600 / 3), rel=0.005)


def test_the_only_hole_with_water_or_with_a_soil_can_be_left_out():
    holes = [
        {
            "id": "deep",
            "x": 0,
            "y": 0,
            "water_depth": 1,
            "layers": [{"soil": "clay", "base": 3}, {"soil": "gravel", "base": 9}],
        },
        {"id": "pit", "x": 9, "y": 0, "layers": [{"soil": "clay", "base": 2}]},
    ]
    options = {"samples": 0, "leave_one_out": True}
    results = analyse(site(boreholes=holes, ground={"order": ["clay", "gravel"]}, uncertainty=options), map=False)
    last = results.table("leave_one_out").query("time_days > 1000")
    assert last.predicted_mm.to_numpy() == pytest.approx([180, 60], rel=0.002)
    assert last.whole_log.tolist() == [True, False]
    assert said(analyse(site(uncertainty=options), map=False), "none can be left out") == ["warning"]
