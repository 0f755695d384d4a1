"""The table of test results that an entry of boreholes names."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ..messages import listed, note
from ..site.boreholes import InSituResults
from ..site.keys import keys_of
from ..validation.validator import Entry, place_of
from .sources import Reading
from .tables import Vocabulary
from .vocabulary import HOLES

_RESULTS = {name: key.headers for name, key in keys_of(InSituResults).items()}
_VOCABULARY = Vocabulary({"id": HOLES.names["id"], "depth": "", **_RESULTS}, text=("id",))


def with_tests(holes: Sequence[Any], entry: Mapping[str, Any], reading: Reading) -> list[Any]:
    """The holes, each with its own rows of the table that the entry's ``tests`` names. Raises InputError."""
    named = entry.get("tests")
    if not (isinstance(named, str) or (isinstance(named, Mapping) and "file" in named)):
        return list(holes)
    source, _ = reading.source(Entry({"file": named} if isinstance(named, str) else named, place_of(entry, "tests")))
    table = reading.table(source, _VOCABULARY, "tests", ("depth", *_RESULTS))
    reading.tell(*table.messages)
    table.require("depth")
    if holes[1:]:
        table.require("id")
    results: dict[Any, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    name = holes[0].get("id") if holes else None
    for row in table.rows:
        name = row.get("id", name)
        for key in row.keys() & _RESULTS if "depth" in row else ():
            results[str(name)][key].append((row["depth"], row[key]))
    found = [Entry.like(hole) if hole is entry else hole for hole in holes]  # The document itself is never changed.
    for hole in found:
        hole["tests"], hole.places["tests"] = dict(results.pop(str(hole.get("id")), {})) or None, table.place
    if results and "file" in entry:
        reading.tell(note(f"tests of holes that are not used are left out: {listed(results)}.", table.place))
    return found
