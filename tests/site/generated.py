"""What is written from the declarations of the keys. ``make keys`` rewrites it, and a test fails if it is stale."""

import json
from pathlib import Path
from typing import get_origin

from consol_core.readers.sources import DataSource
from consol_core.site import units
from consol_core.site.boreholes import Reported
from consol_core.site.job import LISTS, OPTIONS, Heading
from consol_core.site.keys import keys_of, tables_held, tables_in
from consol_core.site.shapes import Shaped
from consol_core.site.soils import Soil, SoilProperties
from consol_core.site.works import Timed

CHECKOUT = Path(__file__).resolve().parents[2]
ROOTS = (Heading, *OPTIONS.values(), *LISTS.values(), DataSource)
TABLES = {table.__name__: table for root in ROOTS for table in tables_in(root)}
SHARED = {Shaped: "Shapes", Timed: "Timing", Reported: "Reporting depth", SoilProperties: "Soil properties"}
"""Keys that several tables take, which the manual lists once."""
INTRODUCTION = """# Keys

Every key of [the site file](site-file.md), which has the rules. The unit in brackets is that of a bare number in SI.
This page is written by `make keys`.
"""


def written(value):
    return str(value).lower() if isinstance(value, bool) else f'"{value}"' if isinstance(value, str) else f"{value:g}"


def meaning(key):
    unsaid = any(written(word) not in key.help for word in key.choices)
    text = key.help + (f". One of {', '.join(f'`{written(word)}`' for word in key.choices)}" if unsaid else "")
    absent = "" if key.default is False and not key.absent else default(key)
    if absent.startswith("required"):
        return f"{text}. R{absent[1:]}"
    return f"{text}. Default: {absent}" if absent else text


def default(key):
    if key.absent or key.required:
        return key.absent or "required"
    return "" if key.default in (None, "", (), {}) else f"`{written(key.default)}`"


def row(key):
    unit = units.printed(key.quantity.unit) if key.quantity and key.form not in ("shape", "pairs") else ""
    return f"| `{key.name}`{f' ({unit})' if unit else ''} | {meaning(key)} |\n"


def section(title, table):
    """A table's own keys, with links to those that it shares."""
    bases = [base for base in SHARED if base is not table and issubclass(table, base)]
    own = [key for key in keys_of(table).values() if not any(key == keys_of(base).get(key.name) for base in bases)]
    links = [f"[{SHARED[base].lower()}](#{SHARED[base].lower().replace(' ', '-')})" for base in bases]
    also = f"Also {' and '.join(links)}.\n\n" if links else ""
    return f"\n{title}\n\n{also}| Key | Meaning |\n|---|---|\n{''.join(map(row, own))}"


def page_of_keys():
    """Each table of the site file, followed by the tables that its keys hold."""
    roots = {
        "Top level": Heading,
        **{f"`[{name}]`": table for name, table in OPTIONS.items()},
        **{f"`[[{name}]]`": table for name, table in LISTS.items()},
        **{title: table for table, title in SHARED.items()},
        "A list from a file": DataSource,
    }
    titles = {}
    for title, table in roots.items():
        titles[table] = f"## {title}"
        for name, inner in inner_tables(table):
            titles.setdefault(inner, f"### `{name}`")
    return INTRODUCTION + "".join(section(title, table) for table, title in titles.items())


def inner_tables(table):
    """Each table that a key holds, with the key's name, leaving out those of shared keys."""
    shared = {name for base in SHARED if base is not table and issubclass(table, base) for name in keys_of(base)}
    for name, field in table.model_fields.items():
        for inner in tables_held(field.annotation) if name not in shared else ():
            yield name, inner
            yield from inner_tables(inner)


def form_key(table, key):
    """A key as the plugin's ``FormKey`` takes it. The soil table is narrow, so its labels are symbols."""
    unit, us_unit = (units.printed(key.quantity.bare_unit(system)) if key.quantity else "" for system in ("SI", "US"))
    hint, absent, form = key.plain_help, default(key).replace("`", "").strip('"'), key.form
    annotation = table.model_fields[key.name].annotation
    if form in ("table", "record") and get_origin(annotation) is dict:
        form, hint = "words", hint + ". Type them as a = b; a = b; …"
    elif form in ("table", "record") and get_origin(annotation) is tuple:
        form = "rows" if form == "table" else "texts"
    elif form == "record":
        form = "text" if annotation is str else "quantity"
    elif form == "pairs":
        hint += ". Type them as a, b; a, b; …"
    elif form == "shape":
        unit = us_unit = ""
    if form == "flag":
        absent = "yes" if key.default else "no"
    elif key.default and unit and not key.absent:
        absent += f" {unit}"
    fields = {
        "name": key.name,
        "label": (table is Soil and key.symbol) or key.label,
        "unit": unit,
        "us_unit": us_unit,
        "hint": hint,
        "form": form,
        "choices": key.choices * (form == "text"),
        "absent": absent,
        "varies": key.varies,
        "required": key.required,
        "record": key.form == "record",
    }
    return {name: value for name, value in fields.items() if value}


def form_lines(table, indent):
    """A table's keys: names first, and what many tables share last. A line to a key, with its own keys under it."""
    shared = [keys_of(each) for each in SHARED if each is not SoilProperties or table is not Soil]
    keys = sorted(
        keys_of(table).values(),
        key=lambda key: (key.name not in ("name", "id"), any(key == each.get(key.name) for each in shared)),
    )
    lines = []
    for key in keys:
        line = indent + json.dumps(form_key(table, key), ensure_ascii=False)
        if key.form == "table" and (inner := next(tables_held(table.model_fields[key.name].annotation), None)):
            line = f'{line[:-1]}, "keys": {form_lines(inner, indent + " ")}}}'
        lines.append(line)
    return "[\n" + ",\n".join(lines) + f"\n{indent[1:]}]"


def forms():
    """Every key, for the plugin. The top level's table is ""."""
    parts = {"options": {"": Heading, **OPTIONS}, "lists": LISTS, "files": {"source": DataSource}}
    texts = (
        f'"{part}": {{\n'
        + ",\n".join(f' "{name}": {form_lines(table, "  ")}' for name, table in tables.items())
        + "\n}"
        for part, tables in parts.items()
    )
    return "{" + ",\n".join(texts) + "}\n"


def files():
    """The right text of each file that is written."""
    return {
        CHECKOUT / "qgis_plugin" / "job" / "keys.json": forms(),
        CHECKOUT / "docs" / "reference" / "keys.md": page_of_keys(),
    }


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8", newline="\n")
