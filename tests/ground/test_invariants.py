"""What must hold for any logs, by every interpolation."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings

from consol_core.ground import GroundModel, Property
from tests.ground.sites import METHODS, SOILS, investigations, model, site

every_method = pytest.mark.parametrize("method", METHODS)
few = settings(max_examples=15)


def around(holes, count=300):
    places = np.array([(hole["x"], hole["y"]) for hole in holes])
    low, high = places.min(axis=0) - 30, places.max(axis=0) + 30
    return np.vstack([places, np.random.default_rng(1).uniform(low, high, (count, 2))]).T


def flat(columns):
    properties = np.broadcast_to(columns.properties, (*columns.thickness.shape, len(Property)))
    parts = columns.thickness, columns.continuity, columns.water_depth, properties.reshape(len(properties), -1)
    return np.column_stack(parts)


@every_method
@given(investigations())
def test_no_log_is_contradicted(method, holes):
    ground = model(holes, method)
    weights = {soil["name"]: soil["unit_weight"] for soil in SOILS}
    for hole in holes:
        columns = ground.columns([hole["x"]], [hole["y"]])
        base, top = columns.base[0], columns.base[0] - columns.thickness[0]
        assert columns.water_depth[0] == pytest.approx(hole["water_depth"], abs=1e-6)
        for layer in hole["layers"]:
            met = np.flatnonzero(np.minimum(base, layer["base"]) - np.maximum(top, layer["top"]) > 1e-5)
            assert {ground.units[unit].name for unit in met} == {layer["soil"]}
            assert columns.continuity[0, met] == pytest.approx(1, abs=1e-4)
            expected = layer.get("unit_weight", weights[layer["soil"]])
            assert columns.properties[0, met, Property.UNIT_WEIGHT] == pytest.approx(expected)


@every_method
@few
@given(investigations())
def test_every_column_is_whole_and_no_thickness_is_negative(method, holes):
    columns = model(holes, method).columns(*around(holes))
    assert columns.thickness.min() >= 0
    assert columns.base[:, -1] == pytest.approx(max(hole["layers"][-1]["base"] for hole in holes))
    assert ((columns.continuity >= 0) & (columns.continuity <= 1)).all()
    assert (columns.continuity[columns.thickness == 0] == 0).all()
    assert columns.properties[..., Property.UNIT_WEIGHT].min() >= 11 - 1e-9


@pytest.mark.parametrize("method", ["linear", "idw", "kriging"])
@few
@given(investigations())
def test_the_steepest_step_along_a_line_vanishes_when_it_is_halved(method, holes):
    ground = model(holes, method)
    start, end = around(holes, 2).T[-2:]
    for steps in (2000, 2000, 2000, 2):
        line = np.linspace(start, end, steps)
        jumps = np.abs(np.diff(ground.columns(*line.T).thickness, axis=0)).max(axis=1)
        start, end = line[jumps.argmax()], line[jumps.argmax() + 1]
    assert jumps.max() < 1e-4


@every_method
@few
@given(investigations())
def test_the_order_of_the_holes_does_not_matter(method, holes):
    forward, backward = model(holes, method), model(holes[::-1], method, soils=SOILS[::-1])
    assert forward.units == backward.units
    assert forward.messages == backward.messages
    assert np.array_equal(flat(forward.columns(*around(holes))), flat(backward.columns(*around(holes))))


@every_method
@few
@given(investigations())
def test_a_place_is_the_same_alone_on_another_thread_and_after_pickling(method, holes):
    ground = model(holes, method)
    x, y = around(holes, 20)
    copy = pickle.loads(pickle.dumps(ground))
    with ThreadPoolExecutor(2) as pool:
        alone = list(pool.map(lambda x, y: flat(copy.columns([x], [y]))[0], x, y))
    assert np.array_equal(alone, flat(ground.columns(x, y)))


@pytest.mark.parametrize("method", ["linear", "kriging"])
@settings(max_examples=6)
@given(investigations())
def test_a_model_that_is_like_another_is_as_if_made_afresh(method, holes):
    first = model(holes, method)
    quick = [soil | {"cv_r": "continuous"} if "cc" in soil else soil for soil in SOILS]
    soft = [soil | {"mv": 3.0} if "mv" in soil else soil for soil in SOILS]
    for job, reused in (
        (site(holes, method, quick, depth=60), method == "linear"),
        (site(holes, method, depth=2), True),
        (site(holes, method, soft), False),
        (site(holes[1:] or holes, method), False),
    ):
        phases = []
        like, fresh = GroundModel(job, lambda phase, _: phases.append(phase), first), GroundModel(job)  # noqa: B023
        assert np.array_equal(flat(like.columns(*around(holes))), flat(fresh.columns(*around(holes))))
        assert like.messages == fresh.messages
        assert not (reused and phases)
