"""What is written from the declarations of the keys. ``make keys`` rewrites it, and a test fails if it is stale."""

import json
import re
from pathlib import Path

from consol_core.readers.sources import DataSource
from consol_core.site import units
from consol_core.site.boreholes import Layer, Reported
from consol_core.site.job import LISTS, OPTIONS, Heading
from consol_core.site.keys import keys_of, tables_in
from consol_core.site.shapes import Circle, Rectangle
from consol_core.site.soils import SoilProperties
from consol_core.site.uncertainty import Spread
from consol_core.site.works import Timed

CHECKOUT = Path(__file__).resolve().parents[2]
ROOTS = (Heading, *OPTIONS.values(), *LISTS.values(), DataSource)
TABLES = {table.__name__: table for root in ROOTS for table in tables_in(root)}
BASES = {base.__name__: base for table in TABLES.values() for base in table.__mro__}
MARKED = re.compile(r"(<!-- keys: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)


def marked_keys(words):
    """The keys for ``<!-- keys: Load less Timed -->``: those of the first table that the others lack."""
    table, *others = (BASES[word] for word in words.split() if word != "less")
    return [key for key in keys_of(table).values() if not any(key.name in keys_of(other) for other in others)]


def written(value):
    return str(value).lower() if isinstance(value, bool) else f'"{value}"' if isinstance(value, str) else f"{value:g}"


def meaning(key):
    unsaid = [f"`{written(word)}`" for word in key.choices if written(word) not in key.help]
    return key.help + (f": {', '.join(unsaid[:-1])} or {unsaid[-1]}" if unsaid else "")


def default(key):
    if key.absent or key.required:
        return key.absent or "required"
    return "" if key.default in (None, "", (), {}) else f"`{written(key.default)}`"


def usual(key):
    low, high = (f"{end:,.0f}" if end >= 1000 else f"{end:g}" for end in key.usual or (0, 0))
    return (
        "" if not key.usual else f"to {high}" if low == "0" else f"from {low}" if high == "inf" else f"{low} to {high}"
    )


def markdown(keys):
    columns = {
        "Key": [f"`{key.name}`" for key in keys],
        "Meaning": [meaning(key) for key in keys],
        "Unit": [units.printed(key.quantity.unit) if key.quantity and key.form != "shape" else "" for key in keys],
        "Usual": [usual(key) for key in keys],
        "If absent": [default(key) for key in keys],
    }
    rows = list(zip(*([title, *cells] for title, cells in columns.items() if any(cells)), strict=True))
    lines = [f"| {' | '.join(row)} |\n" for row in rows]
    return "".join([lines[0], "|---" * len(rows[0]) + "|\n", *lines[1:]])


def form_key(key, short):
    """A key as the plugin's ``FormKey`` takes it. The soil table is narrow, so its labels are ``short``."""
    unit, us_unit = (units.printed(getattr(key.quantity, name, "")) for name in ("unit", "us_unit"))
    hint, absent = key.plain_help, default(key).replace("`", "").strip('"')
    if key.form == "pairs":
        hint += ". Type them as a, b; a, b; …"
    if key.form == "flag":
        absent = "yes" if key.default else "no"
    elif key.default and unit and not key.absent:
        absent += f" {unit}"
    fields = {
        "name": key.name,
        "label": (short and key.symbol) or key.label,
        "unit": unit,
        "us_unit": us_unit,
        "hint": hint,
        "form": key.form,
        "choices": key.choices * (key.form == "text"),
        "absent": absent,
        "varies": key.varies,
    }
    return {name: value for name, value in fields.items() if value}


def forms():
    """For the plugin, the keys that are typed: names first, and what many tables share last. A line to a key."""
    tables = {
        "": Heading,
        **OPTIONS,
        **LISTS,
        "layers": Layer,
        "spread": Spread,
        "rectangle": Rectangle,
        "circle": Circle,
    }
    shared = [keys_of(Timed), keys_of(Reported)]
    lists = []
    for name, table in tables.items():
        keys = [key for key in keys_of(table).values() if key.form not in ("shape", "table", "record")]
        keys = [key for key in keys if name != "layers" or key.name not in keys_of(SoilProperties)]
        keys.sort(key=lambda key: (key.name not in ("name", "id"), any(key == each.get(key.name) for each in shared)))
        lines = ",\n".join("  " + json.dumps(form_key(key, name == "soils"), ensure_ascii=False) for key in keys)
        lists += [f' "{name}": [\n{lines}\n ]'] * (name != "fit")
    return "{\n" + ",\n".join(lists) + "\n}\n"


def files():
    """The right text of each file that is written, in whole or in part."""
    texts = {CHECKOUT / "qgis_plugin" / "job" / "keys.json": forms()}
    for page in (CHECKOUT / "docs").glob("*.md"):
        if MARKED.search(text := page.read_text(encoding="utf-8")):
            texts[page] = MARKED.sub(lambda found: found[1] + markdown(marked_keys(found[2])) + found[3], text)
    return texts


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8", newline="\n")
