"""Fits to readings whose truth is known."""

import numpy as np
import pytest

from consol_core import InputError, analyse, fit_site, load_site
from consol_core.analysis.model import Model
from consol_core.site.plates import Plate
from consol_core.studies.fitting.hand import steady_spell
from consol_core.studies.fitting.posterior import posterior_of
from consol_core.studies.uncertainty.ensemble import Ensemble
from tests.fitting import sample_readings, synthetic

DAYS = np.arange(0.0, 900, 30)


def table(days=DAYS, **plates):
    names = np.repeat(list(plates), len(days))
    return {"point": names, "time_days": np.tile(days, len(plates)), "settlement_mm": np.hstack(list(plates.values()))}


def final(site, point):
    place = next(each for each in site.points if each.id == point)
    return Model(site).solve([place.x], [place.y]).total[0, -1]


def rows(results, name, index):
    return results.table(name).set_index(index)


def test_multipliers_are_found_and_the_band_narrows_only_near_the_plate(clay, terzaghi):
    results = analyse(fit_site(clay(), table(A=terzaghi(DAYS))), map=False)
    found = rows(results, "fit_multipliers", "property")
    assert found.multiplier.to_dict() == pytest.approx({"compressibility": 1.3, "rate": 0.6}, rel=0.02)
    assert set(found.verdict) == {"determined"}
    # With half of the variance site-wide, one plate moves the far ground halfway, and leaves 3/4 of its variance.
    bands = rows(results, "percentiles", "point").query("time_days == 50000")
    assert bands.settlement_mm["far"] == pytest.approx(200 * 1.3**0.5, rel=0.04)
    assert np.log(bands.p90_mm / bands.p10_mm)["far"] > 0.45
    assert bands.p10_mm["A"] < 260 < bands.p90_mm["A"] < 1.12 * bands.p10_mm["A"]
    assert rows(results, "fit_plates", "point").asaoka_mm["A"] == pytest.approx(260, rel=0.01)


def test_each_plate_is_met_when_they_differ(clay, terzaghi):
    fitted = fit_site(clay(), table(A=terzaghi(DAYS, 1.3, 1), B=terzaghi(DAYS, 0.8, 1.5)))
    assert (final(fitted, "A"), final(fitted, "B")) == pytest.approx((260, 160), rel=0.01)


def test_close_plates_that_differ_set_no_slope_beyond_them(clay, terzaghi):
    site = clay(points=[{"id": "A", "x": 10, "y": 0}, {"id": "B", "x": 10.5, "y": 0}])
    fitted = fit_site(site, table(A=terzaghi(DAYS, 1.3, 1), B=terzaghi(DAYS, 1, 1)))
    along = Model(fitted).solve(np.arange(-60, 80), np.zeros(140)).total[:, -1]
    assert along.min() > 0.95 * 200 and along.max() < 1.05 * 260


def test_early_readings_tell_only_a_product_and_say_so(clay, terzaghi):
    days = np.arange(0.0, 40, 5)
    fitted = fit_site(clay(), table(days, A=terzaghi(days, 1, 1)))
    assert final(fitted, "A") == pytest.approx(200, rel=0.02)
    results = analyse(fitted, map=False)
    assert "determined" not in set(results.table("fit_multipliers").verdict)
    assert "Too early" in results.table("fit_plates").remark[0]


def test_a_spread_of_zero_holds_a_property(clay, terzaghi):
    soils = [{"name": "clay", "unit_weight": 18, "mv": 1.0, "cv": 8, "spread": {"rate": 0}}]
    assert {each.rate for each in fit_site(clay(soils=soils), table(A=terzaghi(DAYS))).fit.multipliers} == {1}


def test_outliers_are_set_aside_and_a_sinking_last_reading_is_a_warning(clay, terzaghi):
    read = terzaghi(DAYS) + np.r_[0, np.random.default_rng(0).normal(0, 1.5, len(DAYS) - 1)]
    read[[7, 15, -1]] += [-40, 2000, 60]
    fitted = fit_site(clay(), table(A=read))
    assert fitted.fit.plates[0].set_aside == (210, 450, 870)
    assert final(fitted, "A") == pytest.approx(260, rel=0.04)
    assert any("last reading of A" in each.text for each in analyse(fitted, map=False).messages)


@pytest.mark.parametrize(("first", "own_zero"), [(0, True), (1, True), (None, False)])
def test_a_late_plate_with_its_zero_without_it_or_counted_from_day_zero(clay, terzaghi, first, own_zero):
    days = np.r_[120:1500:15.0][first:]
    read = terzaghi(days) - (0 if first is None else terzaghi(120))
    fitted = fit_site(clay(), table(days, A=read))
    assert fitted.fit.plates[0].own_zero == own_zero
    assert final(fitted, "A") == pytest.approx(260, rel=0.02)
    zero = analyse(fitted, map=False).table("fit_plates").zero_mm[0]
    assert zero == pytest.approx(terzaghi(120) * own_zero, abs=4)


def test_settlement_written_as_negative_is_turned_over_with_a_warning(clay, terzaghi):
    fitted = fit_site(clay(), table(A=-terzaghi(DAYS)))
    assert final(fitted, "A") == pytest.approx(260, rel=0.02)
    assert any("count upwards" in each.text for each in fitted.messages)


def test_readings_that_the_model_cannot_follow_are_a_warning(clay, terzaghi):
    read = terzaghi(DAYS) + terzaghi(np.maximum(DAYS - 450, 0), 2, 3)  # a lift that the site does not have
    results = analyse(fit_site(clay(), table(A=read)), map=False)
    assert any("does not follow the readings at A" in each.text for each in results.messages)


def test_held_back_readings_and_an_earlier_fit_have_no_say(clay, terzaghi):
    read = terzaghi(DAYS)
    first = fit_site(clay(), table(DAYS[:15], A=read[:15]))
    again = fit_site(first, table(A=np.where(DAYS > 420, 999, read)), until="60 weeks")
    assert again.fit.multipliers == first.fit.multipliers


@pytest.mark.parametrize(
    ("keys", "scale", "cause"),
    [
        ({}, 0.001, "Check the unit"),
        ({"loads": [{"pressure": 50, "start": 1000}]}, 1, "no movement at any plate"),
        ({"map": {"method": "boreholes"}}, 1, "solves no column at A"),
    ],
)
def test_a_hopeless_fit_is_refused(clay, terzaghi, keys, scale, cause):
    with pytest.raises(InputError, match=cause):
        fit_site(clay(**keys), table(A=scale * terzaghi(DAYS)))


def test_a_plate_on_a_rigid_footing_follows_its_plane(clay):
    loads = [{"pressure": 100, "rigid": True, "rectangle": {"x": 10, "y": 0, "width": 4, "length": 4}}]
    site = clay(loads=loads)
    read = Model(site).solve([10], [0], DAYS).total[0]
    assert [m.compressibility for m in fit_site(site, table(A=read)).fit.multipliers] == pytest.approx([1, 1], abs=0.01)


def test_the_steady_spell_heeds_lifts_drains_and_vacuum_but_not_distant_loads(clay):
    distant = {"pressure": 80, "start": 250, "circle": {"x": 110, "y": 0, "diameter": 10}}
    lifts = {"pressure": 50, "history": [[0, 0], [20, 0.5], [100, 0.5], [100, 1], [400, 1], [400, 0.6]]}
    drains = {"pattern": "square", "spacing": 2, "diameter": 0.05, "length": 4, "install": 150}

    def spell(last, **keys):
        plate = Plate("A", 10, 0, np.array([0.0, last]), np.zeros(2))
        return steady_spell(Model(clay(loads=[lifts, distant], **keys)), plate)

    assert [spell(last) for last in (100, 300, 500)] == [(20, 100), (100, 400), (400, np.inf)]
    assert spell(300, drains=[drains]) == (150, 400)
    assert spell(300, drains=[drains | {"vacuum": 60, "vacuum_start": 200, "vacuum_end": 350}]) == (200, 350)


def test_hand_forecasts_refuse_a_load_that_is_still_rising(clay):
    site = clay(loads=[{"pressure": 50, "duration": 1000}])
    plates = analyse(fit_site(site, table(A=Model(site).solve([10], [0], DAYS).total[0])), map=False).table(
        "fit_plates"
    )
    assert np.isnan(plates.asaoka_mm[0]) and np.isnan(plates.hyperbolic_mm[0]) and "load changed" in plates.remark[0]


def test_bands_after_a_fit_hold_the_truth_most_of_the_time():
    held = [synthetic.coverage(range(8), kind)[0] for kind in synthetic.TRUTHS[:2]]
    assert 0.7 <= np.mean(held) <= 0.9


def test_the_sample_readings_are_labelled_and_a_fit_to_them_finds_their_soil():
    readings = sample_readings.SITE.with_name("readings.csv")
    assert readings.read_text().startswith("# SYNTHETIC")
    fitted = fit_site(load_site(sample_readings.SITE), readings)
    assert {(plate.point, day) for plate in fitted.fit.plates for day in plate.set_aside} == set(
        sample_readings.MISREAD
    )
    clay = next(each for each in fitted.fit.multipliers if each.soil == "soft clay" and each.point is None)
    assert (clay.compressibility, clay.rate) == pytest.approx(sample_readings.TRUTH["soft clay"], rel=0.15)
    assert final(fitted, "SP05") == pytest.approx(sample_readings.true_settlement(5, fitted.times)[-1], rel=0.03)


def test_measured_embankment_is_forecast_from_its_first_year(shared):
    case = shared / "cases" / "improvement" / "peat-embankment"
    fitted = fit_site(load_site(case / "site.toml"), case / "readings.csv", until=379)
    assert not fitted.fit.plates[0].own_zero
    assert Model(fitted).solve([0], [0], [877]).total[0, 0] == pytest.approx(3413, rel=0.03)


def test_with_finite_strain_the_band_holds_the_embankment_from_a_third_of_its_fill(shared):
    site = load_site(shared / "cases" / "soft-soil" / "peat-measured" / "site.toml")
    model = Model(fit_site(site, shared / "cases" / "improvement" / "peat-embankment" / "readings.csv", until=190))
    samples = Ensemble(model, posterior_of(model, workers=1)).solve(np.zeros(1), np.zeros(1), np.array([877.0]))
    low, high = np.percentile(samples, [10, 90])
    assert 0.85 * 3413 < low < 3413 < high < 1.15 * 3413
