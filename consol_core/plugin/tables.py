"""How the engine would read the user's tables, so that the plugin shows exactly that."""

from pathlib import Path
from typing import Any

from ..readers.site_file import read_items
from ..readers.vocabulary import BOUNDARY, HOLES, LAYERS, vocabulary_of

_VOCABULARIES = {"boreholes": HOLES, "layers": LAYERS, "boundary": BOUNDARY}


def recognise_fields(name: str, fields: list[str]) -> dict[str, str]:
    """The field that each key of the list ``name`` would be read from, if the site file did not say."""
    vocabulary = _VOCABULARIES.get(name) or vocabulary_of(name)
    columns = [vocabulary.column(index, field) for index, field in enumerate(fields)]
    best_last = sorted(columns, key=lambda column: (column.rank, column.index), reverse=True)
    return {column.key: fields[column.index] for column in best_last if column.key}


def soils_in_file(entry: dict[str, Any], folder: Path) -> list[dict[str, Any]]:
    """The rows of a ``[[soils]]`` entry that names a file, as entries of their own."""
    own = {key: value for key, value in entry.items() if not key.startswith("$")}
    return read_items("soils", own, folder)
