"""Each alternative applies when it should, gives what a run with its key gives, and is quiet once it is answered."""

import copy
import json

import numpy as np
import pytest

from consol_core import Site, analyse, classical
from consol_core.readers.scenarios import scenario_site
from tests.works.sites import integral

TANK = {
    "times": ["100 years"],
    "ground": {"water_depth": 1},
    "soils": [{"name": "clay", "unit_weight": 18, "mv": 0.2, "cv": 300}],
    "boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": [{"soil": "clay", "base": 10}]}],
    "loads": [{"name": "tank", "circle": {"x": 0, "y": 0, "diameter": 40}, "pressure": 150}],
    "structures": [{"name": "shell", "loads": ["tank"], "spacing": 10, "max_settlement": "300 mm"}],
}
CLAY = {"name": "clay", "unit_weight": 16.5, "e0": 1.45, "cc": 0.48, "cr": 0.048, "cv": 2}
FILL = {
    "times": ["1 year", "5 years", "500 years"],
    "ground": {"water_depth": 1, "base": "closed"},
    "soils": [CLAY | {"cv_r": "continuous", "pop": 10}],
    "boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": [{"soil": "clay", "base": 6}]}],
    "loads": [{"pressure": 25}],
}
CRUST = FILL | {
    "soils": [CLAY],
    "loads": [{"pressure": 50}],
    "boreholes": [
        {
            "id": "BH1",
            "x": 0,
            "y": 0,
            "layers": [{"soil": "clay", "base": 1.5, "pop": 100}, {"soil": "clay", "base": 6}],
        }
    ],
}
CREEPING = FILL | {"times": ["1 year", "10 years"], "soils": [FILL["soils"][0] | {"c_alpha": 0.025}]}
PEAT = FILL | {"loads": [{"pressure": 200}], "soils": [FILL["soils"][0] | {"e0": 6, "cc": 2.8, "cr": 0.3}]}
SLOW = FILL | {"times": ["1 year", "5 years"], "handover": "1 year"}
SLOW |= {"soils": [{"name": "clay", "unit_weight": 19, "mv": 0.4, "cv": 0.36}]}


def run(document):
    return analyse(Site.from_dict(copy.deepcopy(document)), map=False)


def rows(results):
    try:
        return results.table("what_if").set_index("alternative")
    except KeyError:
        return None


def told(results):
    return [str(message) for message in results.messages if message.kind == "warning" and message.place == "what if"]


def changed(document, table, **keys):
    return document | {table: document.get(table, {}) | keys}


@pytest.mark.parametrize(
    ("name", "document", "key", "with_key"),
    [
        ("deeper ground", TANK, "[ground] depth", changed(TANK, "ground", depth=30)),
        ("continuous permeability", CRUST, "cv_r", CRUST | {"soils": [CLAY | {"cv_r": "continuous"}]}),
        ("isotache creep", CREEPING, "creep", changed(CREEPING, "analysis", creep="isotache")),
        ("finite strain", PEAT, "strain", changed(PEAT, "analysis", strain="finite")),
    ],
)
def test_a_figure_is_that_of_a_run_with_the_key_set_and_the_key_settles_it(name, document, key, with_key):
    results, other = run(document), run(with_key)
    row = rows(results).loc[name]
    for figure, each in ((row.settlement_mm, results), (row.alternative_mm, other)):
        points = each.points.set_index(["point", "time_days"]).settlement_mm
        assert figure == pytest.approx(points[row.place, row.time_days], abs=0.001)
    (warning,) = (text for text in told(results) if key in text)
    assert f"{row.settlement_mm:,.0f}" in warning
    assert f"{row.alternative_mm:,.0f}" in warning
    assert not [text for text in told(other) if key in text]


@pytest.mark.parametrize("width", [1.5, 2.2, 30])
@pytest.mark.parametrize("soil", [{"mv": 0.3}, {"e0": 1.2, "cc": 0.3, "cr": 0.04, "pop": 60, "cv_r": "continuous"}])
def test_deeper_ground_under_a_rigid_load_is_as_in_a_run_of_it(width, soil):
    """The two small ones keep their contact pressure, which that ground is too deep to change."""
    pad = {"name": "pad", "rectangle": {"x": 0.3, "y": 0, "width": width, "length": width}, "pressure": 120}
    pad |= {"rigid": True, "eccentricity": [0.1 * width, 0], "start": 400}
    site = TANK | {"soils": [{"name": "clay", "unit_weight": 18, "cv": 300, **soil}], "structures": []}
    site |= {"boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": [{"soil": "clay", "base": 13}]}]}
    site |= {"loads": [{"height": 2, "unit_weight": 20, "circle": {"x": 9, "y": 0, "diameter": 40}}, pad]}
    row = rows(run(site)).loc["deeper ground"]
    site["points"] = [{"id": "there", "x": row.x, "y": row.y}]
    deeper = run(changed(site, "ground", depth=float(row.setting.split("=")[1])))
    assert row.alternative_mm == pytest.approx(deeper.points.set_index("point").settlement_mm["there"], rel=5e-4)


def test_a_short_log_overturns_a_pass(tmp_path):
    results = run(TANK)
    row = rows(results).loc["deeper ground"]
    expected = 0.2 * 150 * integral(lambda z: 1 - (1 + (20 / z) ** 2) ** -1.5, 0, 30)
    assert row.alternative_mm == pytest.approx(expected, rel=0.005)
    assert row.verdicts_changed == "shell: fail"
    assert "shell would then fail" in told(results)[0]
    summary = json.loads(results.write(tmp_path).read_text(encoding="utf-8"))
    assert [each["matters"] for each in summary["what_if"]] == [True, False]
    header = (tmp_path / "what_if.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    assert header.startswith("alternative,place,time_days,settlement_mm,alternative_mm,verdicts_changed")


def test_the_ground_goes_down_only_until_the_loads_add_a_tenth():
    small = TANK | {"loads": [TANK["loads"][0] | {"circle": {"x": 0, "y": 0, "diameter": 8}}]}
    z = np.linspace(10, 30, 2001)
    felt = z[150 * (1 - (1 + (4 / z) ** 2) ** -1.5) >= 0.1 * (18 + (z - 1) * 8.19)].max()
    depth = float(rows(run(small)).loc["deeper ground"].setting.split("=")[1])
    assert felt <= depth <= felt + 1


@pytest.mark.parametrize(
    ("keys", "applies"), [({"base": "closed"}, False), ({"base": "closed", "unconfirmed": ["base"]}, True)]
)
def test_a_base_that_is_given_and_confirmed_is_not_doubted(keys, applies):
    assert ("deeper ground" in rows(run(changed(TANK, "ground", **keys))).index) == applies


def test_what_is_still_to_come_after_the_last_time():
    results = run(SLOW)
    row = rows(results).loc["end of consolidation"]
    assert [row.settlement_mm, row.alternative_mm] == pytest.approx([60 * classical.terzaghi_degree(0.05), 60], abs=0.5)
    assert "times" in told(results)[0]
    assert not told(run(SLOW | {"times": ["1 year", "300 years"]}))
    assert not told(run(SLOW | {"design_life": True}))


@pytest.mark.parametrize(("document", "keys"), [(CREEPING, {"creep": "secondary"}), (PEAT, {"strain": "small"})])
def test_stating_the_usual_choice_leaves_the_row_and_no_warning(document, keys):
    results = run(changed(document, "analysis", **keys))
    assert len(rows(results)) == 1
    assert not told(results)


def test_a_sound_site_has_no_alternative_and_no_warning():
    results = run(FILL)
    assert rows(results) is None
    assert [message for message in results.messages if message.kind == "warning"] == []


def test_a_small_change_stays_quiet():
    results = run(FILL | {"soils": [CLAY]})  # With no crust, no soil is below its preconsolidation stress.
    row = rows(results).loc["continuous permeability"]
    assert row.alternative_mm == pytest.approx(row.settlement_mm, rel=0.01)
    assert not told(results)


def test_an_alternative_that_cannot_be_solved_is_said_and_stops_nothing():
    results = run(
        FILL
        | {"loads": [{"pressure": 100}], "soils": [{"name": "clay", "unit_weight": 18, "mv": 5, "e0": 0.8, "cv": 9}]}
    )
    assert np.isnan(float(rows(results).loc["finite strain"].alternative_mm or "nan"))
    assert "close its pores" in told(results)[0]


def test_a_structure_near_pumping_is_told_to_give_a_reach():
    wells = {"name": "wells", "circle": {"x": 0, "y": 0, "diameter": 30}, "drawdown": 4}

    def warned(zone, x):
        house = {"name": "terrace", "rectangle": {"x": x, "y": 0, "width": 12, "length": 10}, "since": 0}
        results = run(FILL | {"loads": [], "dewatering": [zone], "structures": [house]})
        return [str(message) for message in results.messages if "reach" in str(message)]

    assert f"{4 * np.log(115 / 17) / np.log(115 / 15):.2g} m" in warned(wells, 23)[0]
    assert not warned(wells | {"reach": 1}, 23) + warned(wells, 300) + warned(wells, 0)


@pytest.mark.parametrize("document", [TANK, CRUST, CREEPING, PEAT, SLOW])
def test_the_scenario_of_each_alternative_gives_its_figure(document, tmp_path):
    (row,) = (row for row in json.loads(run(document).write(tmp_path).read_text())["what_if"] if row["matters"])
    site = scenario_site(document, {"name": "what if", **row["scenario"]}, tmp_path / "site.toml")
    points = analyse(site, map=False).points.set_index(["point", "time_days"]).settlement_mm
    day = site.times[-1] if "times" in row["scenario"] else row["time_days"]
    assert points[row["place"], day] == pytest.approx(row["alternative_mm"], rel=0.002)


def test_of_very_many_footings_those_that_move_most_are_tried_and_the_run_says_so(monkeypatch):
    pads = [
        {"name": f"pad {i}", "circle": {"x": 100 * i, "y": 0, "diameter": 20}, "pressure": pressure}
        for i, pressure in enumerate([60, 150, 90])
    ]
    site = Site.from_dict(TANK | {"loads": pads, "structures": []})
    whole = analyse(site, map=False)
    monkeypatch.setattr("consol_core.studies.what_if.study.MOST_PLACES", 2)
    some = analyse(site, map=False)
    assert some.table("what_if").equals(whole.table("what_if"))
    assert list(some.table("what_if")["place"]) == ["pad 1"]
    told = [["Of the 3 footings, the 2" in message.text for message in each.messages] for each in (whole, some)]
    assert [any(each) for each in told] == [False, True]
