"""The site file's round trip through the plugin."""

import datetime
import json
import tomllib

import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

from consol_core.bundled import bundled
from consol_core.messages import InputError
from consol_core.writers.site_document import open_document, write_document

TEXT = """\
# The heading.
start = 2027-03-01  # day 0
from_the_future = { a = [1, 2] }

[map]
boundary = "shapes/edge.gpkg"

[[boreholes]]
file = "holes.csv"
layers = { file = "strata.csv", columns = { level = "m.AOD" } }

[[loads]]
name = "first.csv"  # goes
thickness = "1.5 m"

[[loads]]
name = "second"  # stays
level = "design.tif"
pressure = 1_000.0  # kPa
"""


def round_trip(folder, text, edit=lambda keys: None, target="site.toml"):
    (folder / "site.toml").write_text(text, encoding="utf-8", newline="")
    document = json.loads(json.dumps(open_document(folder / "site.toml")))
    edit(document["keys"])
    (folder / target).parent.mkdir(exist_ok=True)
    write_document(folder / target, document["keys"], document["text"], folder)
    return (folder / target).read_bytes().decode()


@pytest.mark.parametrize(
    "text", [TEXT, (bundled("sample_site") / "site.toml").read_text(encoding="utf-8")], ids=["small", "sample"]
)
def test_an_untouched_file_is_saved_to_the_letter(tmp_path, text):
    assert round_trip(tmp_path, text) == text


def test_edits_keep_comments_and_unknown_keys(tmp_path):
    def edit(keys):
        keys["start"] = {"$date": "2028-01-02"}
        keys["handover"] = "2 years"
        keys["loads"] = [keys["loads"][1] | {"pressure": 5}, {"file": {"$path": str(tmp_path / "new.gpkg")}}]

    saved = round_trip(tmp_path, TEXT, edit)
    assert all(comment in saved for comment in ("# The heading.", "# day 0", "# stays", "# kPa"))
    assert tomllib.loads(saved) == tomllib.loads(TEXT) | {
        "start": datetime.date(2028, 1, 2),
        "handover": "2 years",
        "loads": [{"name": "second", "level": "design.tif", "pressure": 5}, {"file": "new.gpkg"}],
    }


def test_editing_one_load_of_the_sample_changes_one_line(tmp_path):
    """The sample's loads are parted by its drains, and must stay where they are."""
    text = (bundled("sample_site") / "site.toml").read_text(encoding="utf-8")
    saved = round_trip(tmp_path, text, lambda keys: keys["loads"][1].update(height=9))
    changed = [new for old, new in zip(text.splitlines(), saved.splitlines(), strict=True) if new != old]
    assert [line.split("#")[0].strip() for line in changed] == ["height = 9"]


def test_saving_elsewhere_moves_paths_and_nothing_else(tmp_path):
    saved = tomllib.loads(round_trip(tmp_path, TEXT, target="option B/site.toml"))
    assert saved["map"]["boundary"] == "../shapes/edge.gpkg"
    assert saved["boreholes"] == [
        {"file": "../holes.csv", "layers": {"file": "../strata.csv", "columns": {"level": "m.AOD"}}}
    ]
    assert saved["loads"][0] == {"name": "first.csv", "thickness": "1.5 m"}
    assert saved["loads"][1]["level"] == "../design.tif"


def test_broken_toml_is_refused_with_its_line(tmp_path):
    with pytest.raises(InputError, match="line 2"):
        round_trip(tmp_path, "format = 1\nname = \n")


scalars = st.integers(-9, 9) | st.booleans() | st.text('aé "\\\n#', max_size=4) | st.dates()
names = st.sampled_from(["a", "b", "c d", "e.f"])
tables = st.dictionaries(names, scalars | st.lists(scalars, max_size=2) | st.dictionaries(names, scalars), max_size=3)
documents = st.dictionaries(names, scalars | tables | st.lists(tables, max_size=3))


@given(documents, documents)
def test_any_document_can_be_edited_into_any_other(tmp_path_factory, old, new):
    folder = tmp_path_factory.mktemp("edit")
    (folder / "new.toml").write_text(tomlkit.dumps(new), encoding="utf-8")
    wanted = open_document(folder / "new.toml")["keys"]
    saved = round_trip(folder, tomlkit.dumps(old), lambda keys: (keys.clear(), keys.update(wanted)))
    assert tomllib.loads(saved) == new
