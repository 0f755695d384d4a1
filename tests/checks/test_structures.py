"""Verdicts on ground where q kPa everywhere settles 0.5 q (4 + 0.04 x) mm."""

import math

import numpy as np
import pytest

from consol_core import InputError
from consol_core.checks import check_structures

FILL = {"name": "fill", "pressure": 100, "duration": 100}
HOUSE = {"name": "house", "rectangle": {"x": 50, "y": 0, "width": 20, "length": 10}}
SLOW = [
    {"name": "clay", "unit_weight": 18, "mv": 0.5, "cv": 8},
    {"name": "rock", "unit_weight": 22, "drainage": "none"},
]


def pad(name, x, y=0, **keys):
    return {"name": name, "rectangle": {"x": x, "y": y, "width": 2, "length": 2}, "pressure": 1e-4} | keys


def rows(checks, table="structures"):
    columns = checks.tables()[table]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def by_measure(checks):
    return {row["measure"]: row for row in rows(checks)}


def test_a_neighbour_with_no_load_fails_where_and_when_it_should(model_of):
    limits = {"max_settlement": "200 mm", "max_tilt": "1/800", "max_distortion": "1/5000"}
    checks = check_structures(model_of(loads=[FILL], structures=[HOUSE | limits]))
    found = by_measure(checks)
    assert (found["settlement"]["value"], found["settlement"]["x"]) == pytest.approx((320, 60), abs=0.01)
    assert found["settlement"]["fails_from_days"] == pytest.approx(100 * 200 / 320, abs=0.1)
    assert found["differential"]["value"] == pytest.approx(40, abs=0.01)
    assert (found["tilt"]["one_in"], found["tilt"]["fails_from_days"]) == pytest.approx((500, 62.5), abs=0.1)
    verdicts = [found[key]["verdict"] for key in ("settlement", "differential", "tilt", "distortion")]
    assert verdicts == ["fail", "no limit", "fail", "pass"]
    assert checks.failed
    assert [row["settlement_mm"] for row in rows(checks, "structure_history")] == pytest.approx([32, 320], abs=0.01)


def test_a_failure_between_the_output_times_is_found(model_of):
    passing = {"name": "heap", "pressure": 100, "history": [[20, 0], [60, 1], [100, 0]]}
    checks = check_structures(model_of(loads=[passing], structures=[HOUSE | {"max_settlement": "160 mm"}]))
    found = by_measure(checks)["settlement"]
    assert (found["value"], found["worst_at_days"], found["fails_from_days"]) == pytest.approx((320, 60, 40), abs=0.1)


def test_the_day_of_failure_follows_terzaghi(model_of):
    pipe = {"name": "pipe", "line": [[0, -5], [0, 5]], "max_settlement": "100 mm"}
    model = model_of(soils=SLOW, times=["30 years"], loads=[{"pressure": 100}], structures=[pipe])
    half_way = 0.1967 * 4**2 / 8 * 365.25
    assert by_measure(check_structures(model))["settlement"]["fails_from_days"] == pytest.approx(half_way, rel=0.01)


def test_settlement_counts_from_since(model_of):
    checks = check_structures(model_of(loads=[FILL], structures=[HOUSE | {"since": 75, "max_settlement": "81 mm"}]))
    assert by_measure(checks)["settlement"]["value"] == pytest.approx(80, abs=0.01)
    assert checks.verdict == "house meets its limits up to 200 days."


def test_a_load_put_on_at_once_counts_on_its_own_day(model_of):
    house = HOUSE | {"since": 50, "max_settlement": "10 mm"}
    found = by_measure(check_structures(model_of(loads=[{"pressure": 100, "start": 50}], structures=[house])))
    assert (found["settlement"]["value"], found["settlement"]["fails_from_days"]) == pytest.approx((320, 50), abs=0.05)


def test_a_group_counts_from_its_loads_and_names_its_supports(model_of):
    pads = [pad("pad 1", 20, start=50), pad("pad 2", 30, start=60), pad("other", 90)]
    frame = {"name": "frame", "loads": "pad ?", "max_deflection_ratio": "1/1000"}
    checks = check_structures(model_of(loads=[FILL, *pads], structures=[frame]))
    found = by_measure(checks)
    assert (found["differential"]["value"], found["differential"]["supports"]) == (pytest.approx(10), "pad 2; pad 1")
    assert found["deflection_ratio"]["verdict"] == "unknown"
    assert "could not be checked" in checks.verdict
    assert any("no three supports" in message.text for message in checks.messages)


@pytest.mark.parametrize(
    ("others", "verdict"),
    [([(30, 0)], "unknown"), ([(30, 0), (20, 10)], "unknown"), ([(30, 0), (40, 0)], "fail")],
)
def test_too_few_supports_do_not_pass_on_distortion(model_of, others, verdict):
    pads = [pad("pad heavy", 20, pressure=200), *(pad(f"pad {x} {y}", x, y) for x, y in others)]
    frame = {"name": "frame", "loads": "pad *", "max_distortion": "1/500"}
    checks = check_structures(model_of(loads=pads, structures=[frame]))
    assert by_measure(checks)["slope"]["value"] > 1 / 100
    assert by_measure(checks)["distortion"]["verdict"] == verdict
    assert any("max_slope" in message.fix for message in checks.messages) == (verdict == "unknown")


@pytest.mark.parametrize(("rigid", "method", "told"), [(True, "layers", "rigid"), (False, "boreholes", "smooths")])
def test_a_pass_that_the_model_guarantees_is_doubted(model_of, rigid, method, told):
    raft, house = HOUSE | {"pressure": 80, "rigid": rigid}, HOUSE | {"max_distortion": "1/500"}
    checks = check_structures(model_of(loads=[raft], structures=[house], map={"method": method}))
    assert not checks.failed
    assert any(message.kind == "warning" and told in message.text for message in checks.messages)


def test_a_footing_settles_and_tilts_from_its_own_construction(model_of):
    checks = check_structures(model_of(loads=[FILL, pad("rigid", 50, start=50, rigid=True), pad("plain", 25)]))
    early, rigid, _, plain = rows(checks, "footings")
    assert math.isnan(early["since_construction_mm"])
    assert (rigid["settlement_mm"], rigid["since_construction_mm"]) == pytest.approx((300, 150), abs=0.01)
    assert (rigid["tilt"], rigid["tilt_direction_deg"]) == pytest.approx((0.001, 90), rel=1e-3)
    assert plain["since_construction_mm"] == pytest.approx(250, abs=0.01)
    assert math.isnan(plain["tilt"])


def test_a_rigid_raft_does_not_distort_even_at_its_edge(model_of):
    raft = {"name": "raft", "polygon": [[40, 0], [61, 3], [58, 17], [41, 12]], "pressure": 80, "rigid": True}
    found = by_measure(check_structures(model_of(loads=[raft], structures=[{"name": "raft", "loads": ["raft"]}])))
    assert found["tilt"]["value"] > 1e-4
    assert found["distortion"]["value"] == 0


def test_a_footprint_does_not_step_over_its_pads(model_of):
    pads = [pad("a", 46.3, 1.2, pressure=200), pad("b", 53.7, 1.2, pressure=200)]
    model = model_of(loads=pads, structures=[HOUSE | {"spacing": 10}])
    checks = check_structures(model)
    assert by_measure(checks)["settlement"]["value"] == pytest.approx(model.solve(53.7, 1.2).total[0, -1], abs=0.01)
    assert any("separate footings" in message.text for message in checks.messages)


def test_a_pass_while_the_ground_still_moves_is_doubted(model_of):
    model = model_of(soils=SLOW, loads=[FILL], structures=[HOUSE | {"max_settlement": "250 mm"}])
    checks = check_structures(model)
    assert not checks.failed
    assert any(message.kind == "warning" and "90 %" in message.text for message in checks.messages)


def test_layers_lie_on_the_structure(model_of):
    layers = check_structures(model_of(loads=[FILL], structures=[HOUSE | {"max_settlement": "200 mm"}])).layers()
    assert layers["structures"]["geometry"][0].bounds == (40, -5, 60, 5)
    assert layers["structure_checks"]["label"] == ["Greatest settlement 320 mm"]
    assert np.isclose(layers["structure_checks"]["geometry"][0].x, 60, atol=0.01)


@pytest.mark.parametrize("text", ["1/500", "1:500", "1 in 500", "L/500", "0.2 %", "2 mm/m", "2‰", "0.002", 0.002])
def test_a_slope_may_be_written_in_the_usual_ways(model_of, text):
    assert model_of(structures=[HOUSE | {"max_tilt": text}]).site.structures[0].max_tilt == pytest.approx(0.002)


@pytest.mark.parametrize(
    ("structure", "told"),
    [
        (HOUSE | {"max_settlement": 25}, '"25 mm"'),
        (HOUSE | {"max_tilt": 500}, '"1/500"'),
        (HOUSE | {"max_tilt": "1/0"}, "not a slope"),
        (HOUSE | {"max_tilt": "nan"}, "max_tilt"),
        (HOUSE | {"max_differential": 0}, "max_differential"),
        (HOUSE | {"line": [[0, 0], [1, 1]]}, "alternatives"),
        (HOUSE | {"since": 300}, "since"),
        ({"name": "x"}, "where this structure is"),
        ({"line": [[1, 1]]}, "two different points"),
        ({"loads": ["pda *"]}, "pda"),
    ],
)
def test_a_slip_is_refused_with_its_fix(model_of, structure, told):
    with pytest.raises(InputError) as refusal:
        model_of(loads=[FILL], structures=[structure])
    assert told in str(refusal.value)
