"""An edited site file holds exactly the new keys, whatever form each had before."""

import itertools
import tomllib
from pathlib import Path

import pytest

from consol_core.writers.site_document import edited_text, open_document, plain_keys

# Each form of a key: what stands before the first heading, and what stands among the headings.
FORMS = {
    "absent": ("", ""),
    "number": ("own = 1\n", ""),
    "empty list": ("own = []\n", ""),
    "inline table": ("own = { a = 1 }\n", ""),
    "inline list": ("own = [{ a = 1 }]\n", ""),
    "dotted": ("own.a = 1\n", ""),
    "table": ("", "[own]\na = 1\n"),
    "list": ("", "[[own]]\na = 1\n[[own]]\na = 2\n"),
}
VALUES = [None, 2, [], {}, {"a": 2, "b": {"c": 3}}, [{"a": 3}], [{"a": 3}, {"b": [{"c": 1}]}]]


@pytest.mark.parametrize("within", ["", "loads"])
@pytest.mark.parametrize("form", FORMS)
def test_a_key_may_change_from_any_form_to_any_other(tmp_path, form, within):
    bare, headed = FORMS[form]
    if within:
        text = f"# mine\nx = 1\n[[loads]]\n{bare}y = 2\n[loads.circle]\nz = 3\n{headed.replace('own', 'loads.own')}"
    else:
        text = f"# mine\n{bare}x = 1\n[[loads]]\ny = 2\n{headed}"
    for value, end in itertools.product(VALUES, ("", "[map]\ncell = 4\n")):
        (tmp_path / "site.toml").write_text(text + end)
        keys = open_document(tmp_path / "site.toml")["keys"]
        table = keys[within][0] if within else keys
        table["own"] = value
        if value is None:
            del table["own"]
        edited = edited_text(keys, text + end, Path(), Path())
        assert tomllib.loads(edited) == plain_keys(keys, Path()), edited
        assert edited.startswith("# mine\n")
