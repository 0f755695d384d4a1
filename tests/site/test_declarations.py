"""Each key is declared once, and reaches the schema, the manual, tables, the report and the plugin."""

import datetime
from types import SimpleNamespace

import pytest

from consol_core import Site
from consol_core.display.units import SI
from consol_core.readers.schema import json_schema
from consol_core.readers.vocabulary import HOLES, LAYERS, vocabulary_of
from consol_core.site.boreholes import Layer
from consol_core.site.job import LISTS, OPTIONS, Heading
from consol_core.site.keys import keys_of
from consol_core.writers.report import inputs
from qgis_plugin.job import keys as plugin
from tests.site import generated

TYPED = {"": Heading, **OPTIONS, **LISTS, "layers": Layer}


def typed_keys(table):
    """All but shapes, which are drawn, and what the program keeps."""
    return {name: key for name, key in keys_of(table).items() if key.form not in ("shape", "table", "record")}


@pytest.mark.parametrize("table", generated.TABLES.values(), ids=generated.TABLES)
def test_every_key_is_declared_and_described_in_the_schema(table):
    assert list(keys_of(table)) == list(table.model_fields)
    schema = json_schema()
    properties = (schema if table is Heading else schema["$defs"][table.__name__])["properties"]
    for name, key in keys_of(table).items():
        assert key.label and key.help and not key.help.endswith("."), name
        assert key.quantity or not key.usual, name
        assert key.plain_help in properties[name].get("description", ""), name


def test_what_is_written_from_the_declarations_is_not_stale():
    stale = [path.name for path, text in generated.files().items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "Run make keys."


def test_the_manual_has_a_row_for_every_key():
    page = generated.page_of_keys()
    names = {name for table in generated.TABLES.values() for name in keys_of(table)}
    assert sorted(name for name in names if f"\n| `{name}`" not in page) == []


@pytest.mark.parametrize("name", [*LISTS, "layers"])
def test_a_table_may_have_a_column_for_every_key(name):
    vocabulary = {"boreholes": HOLES, "layers": LAYERS}.get(name) or vocabulary_of(name)
    assert [key for key in typed_keys(TYPED[name]) if vocabulary.column(0, key).key != key] == []


def test_the_plugin_has_a_box_for_every_key():
    shown = {each.name: each.keys for each in (*plugin.KINDS, plugin.STRATA)} | plugin.SETTINGS | {"soils": plugin.SOIL}
    shown["layers"] += plugin.SOIL  # A layer's own values are columns with the names of the soil's.
    for name in TYPED.keys() - {"fit"}:
        assert typed_keys(TYPED[name]).keys() <= {key.name for key in shown[name]}, name


def input_tables(site):
    """The text of the report's input tables, for a stand-in of a run."""
    checks = [SimpleNamespace(structure=each, name=each.name, times=[each.since or 0]) for each in site.structures]
    run = SimpleNamespace(
        site=site,
        units=SI,
        boreholes=[(hole.id, hole.x, hole.y) for hole in site.boreholes],
        model=SimpleNamespace(ground=SimpleNamespace(depth=8), net_pressure=[50]),
        checks=SimpleNamespace(structures=checks),
    )
    return repr([*inputs.ground(run), *inputs.works(run)])


def another_value(key, value):
    if key.choices and key.form == "text":
        return next(word for word in key.choices if word != value)
    if key.name == "crs":
        return "EPSG:27700"
    samples = {"flag": not value, "text": "other", "texts": ("other",), "times": (77.0, 7.0), "pairs": ((7.0, 0.7),)}
    return samples.get(key.form, 0.0077 if key.name.startswith("max_") else 77.0)


def with_value(site, name, key, value):
    def changed(item):
        return item.model_copy(update={key: value})

    if name == "layers":
        hole = site.boreholes[0]
        return with_value(site, "boreholes", "layers", (changed(hole.layers[0]),))
    if name in LISTS:
        return site.model_copy(update={name: (changed(getattr(site, name)[0]),)})
    return site.model_copy(update={name: changed(getattr(site, name))}) if name else changed(site)


def test_the_reports_input_tables_show_every_key(keys):
    keys["start"] = datetime.date(2027, 3, 1)
    keys["loads"][0]["remove"] = 500
    keys["drains"] = [{"pattern": "square", "spacing": 1.5, "diameter": 0.06, "length": 8}]
    keys["treatment"] = [{"method": "stiffen", "length": 2, "factor": 3}]
    keys |= {"dewatering": [{"drawdown": 1, "remove": 500}], "structures": [{"loads": "raft"}]}
    keys["corrections"] = [{"borehole": "another", "leave_out": True}]
    keys["alignments"] = [{"line": [[0, 0], [100, 0]]}]
    site = Site.from_dict(keys | {"points": [{"x": 0, "y": 0}]})
    plain, missing = input_tables(site), set()
    for name in TYPED.keys() - {"fit"}:  # A fit has a section of its own.
        item = site.boreholes[0].layers[0] if name == "layers" else getattr(site, name) if name else site
        for key in typed_keys(TYPED[name]).values():
            value = another_value(key, getattr(item[0] if name in LISTS else item, key.name))
            if input_tables(with_value(site, name, key.name, value)) == plain:
                missing.add(f"{name}.{key.name}")
    # The first three head the report, and the others only choose a layer's soil.
    missing -= {f"report.{name}" for name in typed_keys(TYPED["report"]) if name != "units"}  # The title block's.
    assert missing == {".name", ".crs", ".start", "layers.codes", "layers.description"}
