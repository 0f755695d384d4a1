"""Every key in the schema of the site file can be set in the panel."""

import json
import subprocess

from consol.gui.key_form import RowsDialog
from consol.job import keys
from user import CLEAN_ENVIRONMENT, ENGINE, answering, finish, open_site

# Only Consol marks a setting as assumed, and scenarios are made on a page of their own.
NOT_TYPED = {"ground.unconfirmed", "scenarios"}


def paths_in_schema(schema, node, path=()):
    """A key that names a file takes a whole table in its box, so the keys of that table are followed only once."""
    if "$ref" in node and not (node["$ref"].endswith("DataSource") and path[-1] != "boundary"):
        yield from paths_in_schema(schema, schema["$defs"][node["$ref"].rpartition("/")[2]], path)
    for inner in [*node.get("anyOf", []), *filter(None, [node.get("items")])]:
        yield from paths_in_schema(schema, inner, path)
    for name, inner in node.get("properties", {}).items():
        yield ".".join((*path, name))
        yield from paths_in_schema(schema, inner, (*path, name))


def paths_in_job(value, path=()):
    for inner in value if isinstance(value, list) else ():
        yield from paths_in_job(inner, path)
    for name, inner in value.items() if isinstance(value, dict) else ():
        yield ".".join((*path, name))
        yield from paths_in_job(inner, (*path, name))


def fill_rows(dialog):
    assert isinstance(dialog, RowsDialog)
    for column in range(dialog.table.columnCount()):
        dialog.table.item(0, column).setText("7")
    dialog.accept()


def fill(editor):
    assert editor.isVisibleTo(editor.window()) and editor.isEnabled(), editor.key.name
    if editor.key.form == "rows":
        editor.rows.click()
    else:
        editor.text = editor.key.options[0] if editor.key.options else "7"


def fill_form(dialog):
    dialog.form.every_key.setChecked(True)
    for editor in dialog.form.values.values():
        fill(editor)
    for _ in ("which the engine refuses", "and all the same"):
        if dialog.isVisible():
            dialog.accept()


def test_every_key_of_the_schema_can_be_set(dock, site):
    command = [ENGINE, "-I", "-m", "consol_core", "schema"]
    schema = json.loads(subprocess.run(command, env=CLEAN_ENVIRONMENT, capture_output=True, check=True).stdout)
    open_site(dock, site)
    for kind in keys.KINDS:
        for entry in ({}, {"file": "a.csv"}):
            with answering(fill_form, *[fill_rows] * sum(key.form == "rows" for key in kind.own_keys)):
                dock.inputs.edit(kind, entry)
    dock.tabs.setCurrentWidget(dock.settings)
    with answering(*[fill_rows] * sum(editor.key.form == "rows" for editor in dock.settings.editors.values())):
        for editor in dock.settings.editors.values():
            fill(editor)
    dock.settings.store()
    finish(dock)
    assert set(paths_in_schema(schema, schema)) - set(paths_in_job(dock.session.job.keys)) == NOT_TYPED
