"""The parts of the plugin that need no QGIS."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core.plugin.tables import recognise_fields
from qgis_plugin.job import keys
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
        ("quantity", "4 to 1.5", {"top": 4, "base": 1.5}),
        ("quantity", "depth: 1, 60; 4 ft, 15 psf", {"depth": [[1, 60], ["4 ft", "15 psf"]]}),
    ],
)
def test_typed_text_and_values_correspond(form, text, value):
    key = FormKey("key", "Key", form=form, varies=True)
    assert key.parse(text) == value
    assert key.show(value) == text


@given(st.lists(st.floats(1e-3, 1e6), min_size=1, max_size=5), st.booleans(), st.booleans())
def test_an_axis_holds_its_data_and_its_ticks(values, logarithmic, days):
    scale = Scale(Axis("Time", days=days, logarithmic=logarithmic, from_zero=not logarithmic), values, 0, 500, 70)
    assert all(-1e-3 <= scale(value) <= 500.001 for value in [*values, *(tick for tick, _ in scale.ticks)])
