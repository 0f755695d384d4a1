"""Designs against closed forms, and against ordinary runs of what they chose."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from consol_core import InputError, Site, analyse, find_design, load_site
from consol_core.bundled import bundled
from consol_core.studies.sizing.trials import Trials

SQUARE = [[0, 0], [20, 0], [20, 20], [0, 20]]
HANDOVER, FILL, MM_PER_KPA = 365.0, 40.0, 5.0  # 1 m²/MN × 5 m


def radial(**changes):
    """Uniform linear clay that drains only into the drains, so that every load follows one exponential."""
    drains = {"name": "wicks", "pattern": "square", "spacing": 2, "diameter": 0.05, "length": 5}
    keys = {
        "handover": HANDOVER,
        "times": ["500 years"],
        "map": {"boundary": SQUARE, "cell": 5},
        "ground": {"water_depth": 0, "top": "closed"},
        "soils": [{"name": "clay", "unit_weight": 18, "mv": 1, "cv": 3}],
        "boreholes": [{"id": "A", "x": 10, "y": 10, "layers": [{"soil": "clay", "base": 5}]}],
        "loads": [{"name": "fill", "pressure": FILL}],
        "drains": [drains | changes.pop("drains", {})],
    }
    if surcharge := changes.pop("surcharge", None):
        keys["loads"].append({"name": "extra"} | surcharge)
    return Site.from_dict(keys | changes)


def left(days, spacing=2.0):
    """Barron: the share of a sudden load's settlement that is still to come."""
    cell = spacing * 2 / math.sqrt(math.pi)
    n = cell / 0.05
    mu = n**2 / (n**2 - 1) * math.log(n) - (3 * n**2 - 1) / (4 * n**2)
    return np.exp(-8 * 3 * np.asarray(days) / 365.25 / (mu * cell**2))


def residual(surcharge=0.0, removal=0.0):
    return MM_PER_KPA * ((FILL + surcharge) * left(HANDOVER) - surcharge * left(HANDOVER - removal))


def texts(design, kind):
    return " ".join(str(message) for message in design.messages if message.kind == kind)


def test_widest_spacing_is_barrons():
    design = find_design(radial(), "spacing", 25)
    expected = {spacing / 10: MM_PER_KPA * FILL * left(HANDOVER, spacing / 10) for spacing in range(30, 7, -1)}
    assert design.value == max(spacing for spacing, mm in expected.items() if mm <= 25) == 1.7
    assert design.options.spacing_m.tolist() == list(expected)
    assert design.options.residual_mm.tolist() == pytest.approx(list(expected.values()), abs=0.005 * MM_PER_KPA * FILL)
    assert design.site.drains[0].spacing == 1.7
    assert "stability" in texts(design, "note")


def test_lowest_surcharge_and_the_heave_of_a_big_one():
    design = find_design(radial(surcharge={"pressure": 60, "remove": 200}), "surcharge", 12)
    options = design.options
    expected = residual(options.pressure_kpa, 200)
    assert options.residual_mm.tolist() == pytest.approx(expected.tolist(), abs=1)
    assert options.meets.tolist() == (expected.abs() <= 12).tolist()
    assert design.value == options.pressure_kpa[expected <= 12].min() == 25
    assert options.heave_mm.iloc[-1] == pytest.approx(-residual(120, 200), rel=0.01)
    assert "dearer options fail by heave" in texts(design, "warning")


def test_heave_has_a_limit_of_its_own():
    site = radial(surcharge={"pressure": 60, "remove": 200})
    assert residual(60, 200) < -40
    refused = find_design(site, "surcharge", 12, minimum=60, maximum=70)
    assert not refused.met and "of heave" in refused.verdict
    assert find_design(site, "surcharge", 12, minimum=60, maximum=70, heave_limit="10 cm").value == 60


@pytest.mark.parametrize("timing", [{"remove": 30}, {"history": [[0, 1], [30, 1], [30, 0], [900, 0]]}, {}])
def test_earliest_removal_however_the_timing_is_written(timing):
    design = find_design(radial(surcharge={"pressure": 30} | timing), "removal", 15, item="extra")
    days = np.arange(7, 365, 7)
    assert design.value == days[residual(30, days) <= 15][0]
    assert design.options.remove_days.max() == HANDOVER


def test_a_surcharge_that_is_part_of_the_fill_leaves_the_fill_alone():
    fill = {"name": "fill", "pressure": FILL, "history": [[0, 1.5], [200, 1.5], [200, 1]]}
    design = find_design(radial(loads=[fill]), "surcharge", 12)
    assert design.value == 25
    assert design.residual == pytest.approx(residual(25, 200), abs=1)
    assert analyse(design.site, map=False).points.settlement_mm[0] == pytest.approx(MM_PER_KPA * FILL, rel=1e-3)


def test_a_surcharge_is_off_by_handover():
    site = radial(surcharge={"pressure": 1, "remove": 400, "remove_duration": 30})
    design = find_design(site, "removal", 5, minimum=300, maximum=400, step=10)
    assert design.options.remove_days.tolist() == [300, 310, 320, 330]
    assert "would not be off by handover" in texts(design, "note")
    assert "not off by handover" in texts(find_design(site, "spacing", 25, step=1), "warning")


def test_a_removal_that_delays_the_building_is_told():
    loads = [
        {"name": "fill", "pressure": FILL},
        {"name": "extra", "pressure": 30, "remove": 30},
        {"name": "slab", "pressure": 1, "start": 40},
    ]
    assert "loads on the same ground begin" in texts(
        find_design(radial(loads=loads), "removal", 15, step=28), "warning"
    )


def test_spacings_inside_the_smear_zone_are_left_out():
    design = find_design(radial(drains={"smear_ratio": 25, "kh_ks": 2}), "spacing", 1e-2)
    assert design.options.spacing_m.min() == 1.2  # A cell of 1.128 × 1.1 m is under 25 × 0.05 m.
    assert "smear zone" in texts(design, "note")
    assert (design.met, design.value, design.site) == (False, None, None)
    assert "cannot be met" in design.verdict and "nearest is 1.2 m" in design.verdict


def test_the_range_widens_until_a_spacing_fails():
    design = find_design(radial(), "spacing", 150, step=0.5)
    assert design.value == max(s for s in np.arange(1, 10, 0.5) if MM_PER_KPA * FILL * left(HANDOVER, s) <= 150) == 4
    assert "4.5 m" in design.verdict


def test_drains_that_are_not_needed():
    design = find_design(radial(ground={"water_depth": 0}, handover="20 years"), "spacing", 10, step=2)
    assert "may not be needed" in texts(design, "warning")


def sloped(**changes):
    mound = {"rectangle": {"x": 10, "y": 10, "width": 20, "length": 20}, "unit_weight": 20, "side_slope": 2}
    return radial(surcharge=mound | {"height": 2, "remove": 200}, map={"boundary": SQUARE, "cell": 2}, **changes)


def test_side_slopes_limit_the_height_and_the_edge_governs():
    design = find_design(sloped(), "surcharge", 25, heave_limit=500, step=1)
    assert design.options.height_m.tolist() == [0, 1, 2, 3, 4]
    frustums = [height / 3 * (400 + 20 * (top := 20 - 4 * height) + top**2) for height in range(5)]
    assert design.options.fill_m3.tolist() == pytest.approx(frustums, abs=0.5)
    assert not design.met and "on the edge of the zone" in design.verdict
    margin = design.verdict.partition('--margin "')[2].partition('"')[0]
    assert find_design(sloped(), "surcharge", 25, heave_limit=500, step=1, margin=margin).met


def test_untreated_ground_in_the_zone_is_named_as_the_cause():
    design = find_design(
        radial(drains={"polygon": SQUARE[:3]}, ground={"water_depth": 0}), "spacing", 25, zone="fill", step=1
    )
    assert not design.met
    assert 'lies outside "wicks"' in design.verdict


def test_a_line_and_a_footing_between_the_cells_are_checked():
    pad = {"name": "pad", "rectangle": {"x": 5, "y": 5, "width": 2, "length": 2}, "pressure": 100}
    site = radial(loads=[pad], structures=[{"name": "pipe", "line": [[0, 5], [20, 5]]}])
    for zone in ("wicks", "pipe"):
        design = find_design(site, "spacing", 10, zone=zone, step=0.5)
        added = design.site.points[0]
        assert (added.x, added.y) == pytest.approx((5, 5)) and design.value < 3


def test_heave_and_settlement_that_cancel_are_told():
    loads = [{"name": "extra", "pressure": 20, "remove": HANDOVER}, {"name": "slab", "pressure": 20, "start": 9000}]
    design = find_design(radial(loads=loads), "spacing", 10, minimum=1, maximum=1)
    assert design.met and "not on the way" in texts(design, "warning") and "of heave" in texts(design, "warning")


def test_the_middle_of_a_footing_governs_though_it_lies_between_the_cells():
    loads = [{"name": "pad", "rectangle": {"x": 10, "y": 10, "width": 5.2, "length": 5.2}, "pressure": 50}]
    site = radial(loads=loads, boreholes=[{"id": "A", "x": 0, "y": 0, "layers": [{"soil": "clay", "base": 5}]}])
    at_cells = float(analyse(site).raster("residual").max())
    limit = 1.05 * at_cells
    design = find_design(site, "spacing", limit, minimum=1, maximum=2, step=1)
    assert design.value == 1
    for drains, meets in ((design.site.drains, True), (site.drains, False)):
        run = design.site.model_copy(update={"drains": drains, "times": (HANDOVER, *site.times)})
        points = analyse(run, map=False).points
        assert (points.x.iloc[-1], points.y.iloc[-1]) == (10, 10)
        assert (points.settlement_mm.diff().iloc[-1] <= limit) == meets


def test_a_peak_on_the_outline_is_told():
    heap = {"name": "heap", "rectangle": {"x": 25, "y": 10, "width": 10, "length": 20}, "height": 3, "unit_weight": 20}
    site = radial(loads=[heap])
    design = find_design(site, "spacing", 1.05 * float(analyse(site).raster("residual").max()), minimum=2, maximum=2)
    assert design.met and "miss a peak: at (20.0, 10.0)" in texts(design, "warning")


def test_overlapping_drain_zones_change_together():
    drains = radial().drains[0].model_dump(exclude_defaults=True)
    zones = [drains | {"polygon": SQUARE}, drains | {"name": "more", "circle": {"x": 20, "y": 10, "diameter": 8}}]
    site = Site.from_dict(radial().model_dump(exclude_defaults=True, exclude={"messages"}) | {"drains": zones})
    assert [zone.spacing for zone in find_design(site, "spacing", 25, item="wicks").site.drains] == [1.7, 1.7]


@settings(max_examples=15)
@given(st.integers(0, 2**32))
def test_the_cheapest_is_found_whatever_the_order_of_the_results(seed):
    """Lone bad cells, which move from option to option, stand in for the model."""
    random, site = np.random.default_rng(seed), radial(map={"boundary": SQUARE, "cell": 0.5})
    fields = {spacing / 2: random.uniform(0, 9, 1601) for spacing in range(12, 1, -1)}
    for field in fields.values():
        field[random.integers(1601)] = random.choice([5, 11, -11, np.nan])

    def at(self, model, places):
        return places, fields[model.site.drains[0].spacing][places], np.zeros(len(places), np.int64)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Trials, "_at", at)
        design = find_design(site, "spacing", 10, step=0.5, maximum=6, workers=1)
    assert design.value == next((spacing for spacing, field in fields.items() if np.abs(field).max() <= 10), None)


def worst_on_map(site, shape):
    results = analyse(site)
    inside = shapely.intersects_xy(shape, *np.meshgrid(results.grid.x, results.grid.y))
    return float(results.raster("residual")[0][inside].max())


@pytest.mark.parametrize("width", [30, 50])  # A zone that is solved cell by cell, and one too large for that.
def test_a_limit_within_a_hair_of_the_map_holds_on_the_map(width):
    holes = [(5, 5, 3), (50, 10, 6), (30, 50, 4)]
    site = radial(
        map={"boundary": [[0, 0], [60, 0], [60, 60], [0, 60]], "cell": 0.5},
        boreholes=[
            {"id": f"B{x}", "x": x, "y": y, "layers": [{"soil": "clay", "base": 6, "mv": m}]} for x, y, m in holes
        ],
        loads=[{"name": "pond", "circle": {"x": 30, "y": 30, "diameter": width}, "pressure": 20}],
        drains={"length": 6},
    )
    shown = worst_on_map(site, site.loads[0].shape)
    options = {"zone": "pond", "minimum": 1.5, "maximum": 2.5, "step": 0.5}
    assert find_design(site, "spacing", shown * 1.002, **options).value == 2
    assert find_design(site, "spacing", shown * 0.99999, **options).value == 1.5


def test_the_samples_design_meets_its_limit_and_the_next_cheaper_does_not(tmp_path):
    design = find_design(bundled("sample_site"), "spacing", 25, zone="warehouse floor", minimum=2.1, maximum=2.7)
    design.write(tmp_path)
    site = load_site(tmp_path / "site.toml")
    floor = next(load.shape for load in site.loads if load.name == "warehouse floor")
    footings = analyse(site.model_copy(update={"structures": ()}), map=False).table("footings")
    underside = footings.level_m[footings.footing == "warehouse floor"].iloc[0]
    small = site.map.model_copy(update={"boundary": floor.buffer(1), "level": underside})
    site = site.model_copy(update={"map": small, "structures": ()})
    wider = site.drains[0].model_copy(update={"spacing": design.value + 0.1})
    assert worst_on_map(site, floor) == pytest.approx(design.residual, rel=1e-3)
    assert design.residual <= 25 < worst_on_map(site.model_copy(update={"drains": (wider, site.drains[1])}), floor)


@pytest.mark.parametrize(
    ("site", "vary", "options", "words"),
    [
        ({"handover": None}, "spacing", {}, "no handover"),
        ({"handover": "500 years"}, "spacing", {}, "later time"),
        ({}, "depth", {}, "spacing, surcharge, removal"),
        ({}, "surcharge", {}, "no surcharge"),
        ({}, "surcharge", {"item": "fill"}, "never comes off"),
        ({}, "spacing", {"zone": "wiks"}, 'Did you mean "wicks"'),
        ({}, "spacing", {"limit": 0}, "above zero"),
        ({}, "spacing", {"limit": "5 kPa"}, "not a unit of length"),
        ({}, "spacing", {"step": 1e-6}, "larger step"),
        ({}, "spacing", {"step": 0}, "above zero"),
        ({}, "spacing", {"minimum": 3, "maximum": 2}, "no option"),
        ({}, "spacing", {"minimum": 0, "maximum": 0.04, "step": 0.02}, "None of the options"),
        ({}, "spacing", {"margin": 11}, "leaves nothing"),
        ({"surcharge": {"pressure": 9, "duration": 400, "remove": 500}}, "removal", {}, "cannot be off by handover"),
        ({"surcharge": {"pressure": -9, "remove": 50}}, "removal", {"item": "extra"}, "takes weight off"),
    ],
)
def test_what_cannot_be_designed_is_refused_with_the_reason(site, vary, options, words):
    with pytest.raises(InputError, match=words):
        find_design(radial(**site), vary, **({"limit": 25} | options))
