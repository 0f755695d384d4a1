"""The parts of the plugin that need no QGIS."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.affinity import translate

from consol_core.plugin.tables import recognise_fields
from consol_core.site.structures import Structure
from qgis_plugin.job import describing, keys, placing
from qgis_plugin.job.values import FormKey
from qgis_plugin.plots.chart import Axis
from qgis_plugin.plots.scale import Scale


@pytest.mark.parametrize(
    ("name", "shown"), [*((k.name, k.keys) for k in (*keys.KINDS, keys.STRATA)), ("soils", keys.SOIL)]
)
def test_the_engine_reads_every_key_that_the_dock_shows_from_a_field_of_that_name(name, shown):
    names = [key.name for key in shown]
    assert recognise_fields(name, names) == {key: key for key in names}


@pytest.mark.parametrize(
    ("form", "text", "value"),
    [
        ("quantity", "1e-09", 1e-9),
        ("quantity", "100 mm", "100 mm"),
        ("quantity", "1,5", "1,5"),
        ("quantity", "nan", "nan"),
        ("quantity", "", None),
        ("text", "007", "007"),
        ("flag", "no", False),
        ("times", "30, 6 months, 2028-02-29", [30, "6 months", {"$date": "2028-02-29"}]),
        ("pairs", "0, 0; 2 months, 0.5", [[0, 0], ["2 months", 0.5]]),
        ("raster", "0, 2; 1+250, 3.5", [[0, 2], ["1+250", 3.5]]),
        ("shape", "[[0, 0], [5.5, 2]]", [[0, 0], [5.5, 2]]),
        ("words", "cv = by eye; mv = a = b", {"cv": "by eye", "mv": "a = b"}),
        ("words", '{"cv": "2; or 3", "k": ""}', {"cv": "2; or 3", "k": ""}),
        ("quantity", "4 to 1.5", {"top": 4, "base": 1.5}),
        ("quantity", "depth: 1, 60; 4 ft, 15 psf", {"depth": [[1, 60], ["4 ft", "15 psf"]]}),
    ],
)
def test_typed_text_and_values_correspond(form, text, value):
    key = FormKey("key", "Key", form=form, varies=True)
    assert key.parse(text) == value
    assert key.show(value) == text


def test_a_table_may_be_typed_as_in_a_site_file():
    typed = '{ file = "a = b.tif", columns = { id = "Hole" } }'
    assert FormKey("key", "Key", form="raster").parse(typed) == {"file": "a = b.tif", "columns": {"id": "Hole"}}


@pytest.mark.parametrize(
    "shape",
    [
        {"polygon": [[0, 0], [9, 0], [9, 9], [0, 9]], "holes": [[[1, 1], [2, 1], [2, 2]]]},
        {"rectangle": {"x": 1, "y": 2, "width": 3, "length": "4 ft", "rotation": 20}},
        {"circle": {"x": 1, "y": 2, "diameter": 3}},
        {"geometry": "MULTIPOLYGON Z (((0 0 5, 1e1 0 5, -9 9.5 5, 0 0 5)))"},
        {"line": [[0, 0], [5, 5]]},
    ],
)
def test_moving_an_entry_shifts_the_shape_that_the_engine_reads(shape):
    before, after = (Structure(**entry).shape for entry in (shape, placing.moved(shape, 12.5, -3)))
    assert after.equals_exact(translate(before, 12.5, -3), 1e-9)


@pytest.mark.parametrize(
    ("kind", "values", "words"),
    [
        (keys.CORRECTIONS, {"borehole": "B1", "top": 2, "base": "5 m", "soil": "peat"}, "B1, from 2 ft to 5 m, peat"),
        (keys.LOADS, {"force": 1500, "eccentricity": [0.5, 0]}, "1,500 kip, eccentric by 0.5, 0 ft"),
        (keys.LOADS, {"height": [[0, 8], ["1+00", 3]], "alignment": "A"}, "3 to 8 ft high, along A"),
    ],
)
def test_an_item_is_listed_in_the_units_of_its_job(kind, values, words):
    assert describing.in_a_line(kind, values, "US") == words


def test_a_wildcard_stands_only_for_a_whole_group():
    names = ["pad A1", "pad A2", "tank 1", "tank 2", "P[1]"]
    assert placing.patterns_for(["pad A1", "pad A2", "tank 1", "P[1]"], names) == ["pad *", "tank 1", "P[[]1]"]


def test_the_forms_ask_only_for_keys_that_exist():
    templates = [*(each for part in placing.MENU for each in part), *placing.ALONG_ALIGNMENT]
    asked = [*((t.kind, [*t.usual.split(), *t.values]) for t in templates), *((k, k.usual.split()) for k in keys.KINDS)]
    for kind, names in asked:
        assert {name.partition(".")[0] for name in names} <= {"grid", *(key.name for key in kind.own_keys)}


@given(st.lists(st.floats(1e-3, 1e6), min_size=1, max_size=5), st.booleans(), st.booleans())
def test_an_axis_holds_its_data_and_its_ticks(values, logarithmic, days):
    scale = Scale(Axis("Time", days=days, logarithmic=logarithmic, from_zero=not logarithmic), values, 0, 500, 70)
    assert all(-1e-3 <= scale(value) <= 500.001 for value in [*values, *(tick for tick, _ in scale.ticks)])
