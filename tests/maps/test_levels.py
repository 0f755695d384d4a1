"""Results at a depth or a level, topping up, drawdown and volumes, on ground that can be worked by hand.

The clay is 10 m thick with mv = 1 m²/MN, so a wide 20 kPa takes 20 mm out of each metre of it.
"""

import html
import json
import math

import numpy as np
import pandas
import pytest

from consol_core import InputError, Site, analyse, find_design, fit_site
from consol_core.checks.hand import hand_check

CLAY = {"name": "clay", "unit_weight": 16, "mv": 1.0, "cv": 30}
HARDCORE = {"name": "hardcore", "unit_weight": 20, "mv": 0.1, "drainage": "free"}
YARD = {"name": "yard", "pressure": 20}
BOX = {"boundary": [[-20, -20], [20, -20], [20, 20], [-20, 20]], "cell": 4}


def square(x=0, size=4):
    return {"x": x, "y": 0, "width": size, "length": size}


def site(**keys):
    hole = {"id": "BH", "x": 0, "y": 0, "ground_level": 50, "layers": [{"soil": "clay", "base": 10}]}
    usual = {"times": [100, "100 years"], "ground": {"water_depth": 0}, "boreholes": [hole], "soils": [CLAY]}
    return Site.from_dict(usual | {"loads": [YARD], "map": BOX} | keys)


def written(results, folder):
    summary = json.loads(results.write(folder).read_text())
    return summary, html.unescape((folder / "report.html").read_text(encoding="utf-8")).replace("\xa0", " ")


def last(table, key):
    return table[table.time_days == table.time_days.max()].set_index(key)


@pytest.mark.parametrize("method", ["layers", "boreholes"])
def test_points_and_the_map_are_at_their_own_horizons_and_say_so(tmp_path, method):
    points = [{"id": "pipe", "x": 1, "y": 0, "depth": 4}, {"id": "tunnel", "x": 1, "y": 0, "level": 42}]
    results = analyse(site(points=points, map=BOX | {"level": 47, "method": method}))
    rows = last(results.points, "point")
    assert list(rows.settlement_mm) == pytest.approx([200, 120, 40], rel=0.002)
    assert (list(rows.depth_m), list(rows.level_m)) == ([0, 4, 8], [50, 46, 42])
    assert results.settlement[-1] == pytest.approx(140, rel=0.002)
    summary, report = written(results, tmp_path)
    assert summary["map"]["level_m"] == 47 and "at level 47" in summary["rasters"][0]["title"]
    assert "it has moved 140 mm" in report and "pipe 4.00 m down" in report
    assert "140.0 mm by the solver and 140.0 mm by hand" in report


def test_each_footing_of_a_structure_is_checked_at_its_underside():
    pads = [{"name": f"pad {d}", "rectangle": square(10 * d), "pressure": 1e-6, "depth": d} for d in (1, 6)]
    structures = [
        {"name": "frame", "loads": ["pad *"], "max_differential": "50 mm"},
        {"name": "raft", "loads": ["pad 6"]},
        {"name": "sewer", "line": [[0, 9], [30, 9]], "depth": 3},
        {"name": "floor", "rectangle": square(60, 10)},
    ]
    results = analyse(site(loads=[YARD, *pads], structures=structures), map=False)
    footings = last(results.table("footings"), "footing")
    assert list(footings.settlement_mm) == pytest.approx([180, 80], rel=0.002)
    assert list(footings.level_m) == [49, 44]
    found = results.table("structures").set_index(["measure", "structure"])
    assert list(found.value["settlement"]) == pytest.approx([180, 80, 140, 200], rel=0.002)
    assert list(found.depth_m["settlement"]) == [1, 6, 3, 0]
    assert found.value["differential", "frame"] == pytest.approx(100, rel=0.002)
    assert any(each.text.endswith("not founded there: floor.") for each in results.messages)


def test_a_slab_in_fill_feels_the_fill_below_it():
    fill = {"name": "fill", "height": 3, "unit_weight": 20, "soil": "hardcore"}
    slab = {"name": "slab", "rectangle": square(size=2e4), "pressure": 50, "embedment": 1, "start": "50 years"}
    results = analyse(site(loads=[fill, slab], soils=[CLAY, HARDCORE]), map=False)
    row = last(results.table("footings"), "footing").iloc[0]
    assert (row.depth_m, row.since_construction_mm) == pytest.approx((-2, 50 * (10 + 2 * 0.1)), rel=0.002)


@pytest.mark.parametrize("rigid", [False, True])
def test_percentiles_are_at_the_same_horizons(rigid):
    pad = {"name": "pad", "rectangle": square(), "pressure": 1e-6, "depth": 5, "rigid": rigid}
    keys = {"soils": [CLAY | {"spread": {"compressibility": 0.3}}], "uncertainty": {"samples": 20, "site_wide": 1}}
    keys |= {"points": [{"id": "pipe", "x": 0, "y": 0, "depth": 8}], "structures": [{"name": "cap", "loads": ["pad"]}]}
    results = analyse(site(loads=[YARD, pad], map=BOX | {"depth": 2.5, "cell": 20}, **keys))
    surface, pipe = last(results.table("percentiles"), "point").p90_mm
    assert surface == pytest.approx(200 * math.exp(1.2816 * math.sqrt(math.log(1.09))), rel=0.01)
    cap = results.table("structure_percentiles").p90[0]
    assert np.array([pipe, cap, results.raster("p90")[-1].max()]) / surface == pytest.approx(
        [0.2, 0.5, 0.75], rel=0.005
    )


def test_a_design_holds_a_buried_structure_at_its_depth():
    """Only the 2 m of clay under it can move it, by 40 mm at most; the surface has most of 200 mm to come."""
    drains = {"name": "drains", "pattern": "square", "spacing": 2, "diameter": 0.1, "length": 10}
    culvert = {"name": "culvert", "rectangle": square(size=12), "depth": 8}
    design = find_design(
        site(drains=[drains], structures=[culvert], handover=0.01), "spacing", 45, zone="culvert", step=1
    )
    assert design.residual == pytest.approx(40, rel=0.01) and "8.00 m down" in design.verdict.replace("\xa0", " ")
    assert {point.depth for point in design.site.points} == {8}


def test_an_existing_load_is_no_surcharge_and_a_buried_point_is_no_plate():
    shed = {"name": "shed", "rectangle": square(), "pressure": 30, "existing": True, "remove": 10}
    with pytest.raises(InputError, match="no surcharge"):
        find_design(site(loads=[YARD, shed], handover=50), "removal", 20)
    readings = {"point": ["pipe"] * 3, "time_days": [10, 20, 30], "settlement_mm": [20, 30, 40]}
    with pytest.raises(InputError, match="original surface"):
        fit_site(site(points=[{"id": "pipe", "x": 0, "y": 0, "depth": 4}]), readings)


def test_topping_up_is_mapped_and_priced(tmp_path):
    """s = 10 mm/kPa × 20 kN/m³ × (1 m + s), so s = 250 mm."""
    results = analyse(site(loads=[{"name": "fill", "height": 1, "unit_weight": 20, "top_up": "90 years"}]))
    assert results.raster("top_up") == pytest.approx(250, rel=0.003)
    summary, report = written(results, tmp_path)
    volumes = [summary["earthworks"][key] for key in ("fill_m3", "cut_m3", "top_up_m3", "greatest_top_up_mm")]
    assert volumes == pytest.approx([1600, 0, 400, 250], rel=0.003)
    assert "Topping up" in report and "top_up.tif maps it" in report


def test_a_cut_is_priced_and_checked_by_hand_from_its_floor(tmp_path):
    dig = {"name": "dig", "rectangle": square(size=1000), "level": 48, "unit_weight": 20}
    results = analyse(site(loads=[dig], ground={"water_depth": 10}), map=False)
    written(results, tmp_path)
    assert pandas.read_csv(tmp_path / "earthworks.csv").cut_m3[0] == pytest.approx(2e6)
    assert hand_check(results._run.model, 0, 0).final.sum() == pytest.approx(-32 * 8, rel=0.002)


def test_drawdown_follows_thiem_and_the_default_map_holds_the_cone(tmp_path):
    well = {"name": "well", "circle": {"x": 0, "y": 0, "diameter": 10}, "drawdown": 3, "reach": 95, "remove": 200}
    results = analyse(site(dewatering=[well], loads=[], map={"cell": 10}))
    distance = np.hypot(*np.meshgrid(results.grid.x, results.grid.y)).clip(5, 100)
    on, off = results.raster("drawdown")
    outside = 0 * results.settlement[0]
    assert on == pytest.approx(3 * np.log(100 / distance) / math.log(20) + outside, abs=1e-5, nan_ok=True)
    assert np.nanmax(np.abs(off)) == 0 and results.grid.west < -100
    assert "Thiem" in written(results, tmp_path)[1]


def test_pumping_from_an_aquifer_is_said_to_be_beyond_the_hand_check(tmp_path):
    layers = [{"soil": "clay", "base": 10}, {"soil": "sand", "base": 12}]
    keys = {"boreholes": [{"id": "BH", "x": 0, "y": 0, "layers": layers}], "loads": []}
    keys["soils"] = [CLAY, {"name": "sand", "unit_weight": 20, "drainage": "free"}]
    summary, report = written(analyse(site(dewatering=[{"drawdown": 2, "aquifer": "sand"}], **keys)), tmp_path)
    assert "Drawdown in sand" in [raster["title"] for raster in summary["rasters"]]
    assert "cannot follow" in report and "The fall of the head in sand" in report


def test_the_hand_check_has_existing_loads_in_its_initial_stress():
    clay = {"name": "clay", "unit_weight": 19.81, "e0": 1, "cc": 0.4, "cr": 0.04, "cv": 30}
    loads = [{"name": "old", "pressure": 50, "existing": True}, YARD]
    hand = hand_check(analyse(site(loads=loads, soils=[clay]), map=False)._run.model, 0, 0)
    parts = hand.sublayers
    assert hand.final == pytest.approx(200 * parts.thickness * np.log10(1 + 20 / (50 + 10 * parts.middle)))


def test_works_before_day_0_count_from_day_0(tmp_path):
    """The slab is at T = 0.197 on day 0, so half of its 200 mm is still to come."""
    slab = {"name": "slab", "rectangle": square(size=2e4), "pressure": 20, "start": -0.197 * 100 / 30 * 365.25}
    results = analyse(site(loads=[slab], structures=[{"name": "shed", "loads": ["slab"]}]), map=False)
    assert results.table("structures").value[0] <= 101
    assert last(results.table("footings"), "footing").since_construction_mm.iloc[0] == pytest.approx(100, rel=0.01)
    assert hand_check(results._run.model, 0, 0).settlement(np.array([1e5])) == pytest.approx(100, rel=0.01)
    assert any("begun before day 0" in told for told in written(results, tmp_path)[0]["warnings"])


def test_a_surcharge_is_off_before_a_footing_is_founded_in_its_place():
    surcharge = {"name": "surcharge", "height": 2, "unit_weight": 20, "remove": 200, "remove_duration": 10}
    pad = {"name": "pad", "rectangle": square(), "pressure": 50, "embedment": 0.5, "start": 300}
    design = find_design(site(loads=[surcharge, pad], handover=600), "removal", 1, zone="pad", step=100)
    assert design.options.remove_days.max() == 290
    assert any('before "pad" is founded' in each.text for each in design.messages)
