"""The parts of the plugin that need no QGIS."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core.plugin.tables import recognise_fields
from consol_core.site import Site
from qgis_plugin.job import keys
from qgis_plugin.job.values import Key
from qgis_plugin.plots.chart import Axis
from qgis_plugin.plots.scale import Scale


@pytest.mark.parametrize(
    ("name", "shown"), [*((k.name, k.keys) for k in (*keys.KINDS, keys.STRATA)), ("soils", keys.SOIL)]
)
def test_the_engine_reads_every_key_that_the_dock_shows_from_a_field_of_that_name(name, shown):
    names = [key.name for key in shown]
    assert recognise_fields(name, names) == {key: key for key in names}


def test_every_setting_is_a_key_of_the_site():
    for table, key in (setting for group in keys.SETTINGS.values() for setting in group):
        assert key.name in (Site.model_fields[table].annotation if table else Site).model_fields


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
    ],
)
def test_typed_text_and_values_correspond(form, text, value):
    key = Key("key", "Key", form=form)
    assert key.parse(text) == value
    assert key.show(value) == text


@given(st.lists(st.floats(1e-3, 1e6), min_size=1, max_size=5), st.booleans(), st.booleans())
def test_an_axis_holds_its_data_and_its_ticks(values, logarithmic, days):
    scale = Scale(Axis("Time", days=days, logarithmic=logarithmic, from_zero=not logarithmic), values, 0, 500, 70)
    assert all(-1e-3 <= scale(value) <= 500.001 for value in [*values, *(tick for tick, _ in scale.ticks)])
