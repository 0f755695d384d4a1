"""What the engine tells the plugin of a job's ground."""

import json

import numpy as np
import pytest

from consol_core import InputError
from consol_core.plugin.questions import answer
from qgis_plugin.job import ground
from qgis_plugin.plots.ground import GroundSection, log_figure


@pytest.fixture
def keys():
    def hole(name, x, clay):
        layers = [{"soil": "clay", "top": 1, "base": clay}, {"soil": "sand", "base": 10}]
        return {"id": name, "x": x, "y": 0, "ground_level": 20, "layers": layers}

    return {
        "ground": {"water_depth": 2},
        "soils": [{"name": name, "unit_weight": 18, "mv": 1, "cv": 1} for name in ("clay", "sand")],
        "boreholes": [hole("BH10", 100, 6), hole("BH2", 0, 2)],
    }


@pytest.fixture
def view(tmp_path):
    def ask(keys, *line):
        job = {"keys": keys, "text": "", "folder": str(tmp_path), "name": "site.toml"}
        found = json.loads(
            json.dumps(answer("ground", {"job": job, "line": line}), default=lambda array: array.tolist())
        )
        return ground.LoggedGround.of(found["logs"]), found["section"]

    return ask


@pytest.mark.parametrize(("units", "symbol"), [("SI", "m"), ("US", "ft")])
def test_logs_and_sections_are_in_the_units_that_were_typed(keys, view, units, symbol):
    logs, section = view(keys | {"input_units": units}, (0, 0), (100, 0))
    assert [(hole.id, hole.x) for hole in logs.holes] == [("BH2", 0), ("BH10", pytest.approx(100))]
    assert [(s.top, s.base, s.soil) for s in logs.holes[1].strata] == [(0, 1, ""), (1, 6, "clay"), (6, 10, "sand")]
    assert log_figure(logs, logs.holes[0], None).title.startswith(f"BH2, ground level 20.00 {symbol}")
    assert section["bases"][0] == pytest.approx(2 + 0.04 * np.array(section["chainage"]))
    drawn = GroundSection(logs, section)
    assert drawn.figure(None, None).title == f"Section, 100 {symbol} long"
    assert drawn.at(99, 20 - 7) == (logs.holes[1], 2)
    assert drawn.at(50, 15) is None


def test_a_fault_in_the_works_does_not_hide_the_ground(keys, view):
    logs, _ = view(keys | {"loads": [{"pressure": "heavy"}]})
    assert logs.holes[0].water_depth == 2


def test_logs_are_shown_before_the_soils_have_values_but_no_water_is_made_up(keys, view):
    logs, section = view(
        {"boreholes": keys["boreholes"], "soils": [{"name": "clay"}, {"name": "sand"}]}, (0, 0), (9, 0)
    )
    assert logs.units == ["clay", "sand"]
    assert "not complete" in logs.warnings[0]
    assert np.isnan([logs.holes[0].water_depth, *section["water_depth"]]).all()


def test_a_fault_in_a_log_is_told_and_that_hole_may_be_left_out(keys, view):
    keys["boreholes"][0]["layers"][1]["base"] = 3
    with pytest.raises(InputError, match="out of order"):
        view(keys)
    logs, _ = view(keys | {"corrections": [{"borehole": "BH10", "leave_out": True}]})
    assert [hole.id for hole in logs.holes] == ["BH2"]


def test_a_line_of_no_length_has_no_section(keys, view):
    assert view(keys, (5, 5), (5, 5))[1] is None
