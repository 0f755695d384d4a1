"""A site file to JSON and back, keeping its comments, its layout and keys that the plugin does not know.

Three markers carry what JSON cannot: ``{"$date": text}`` is a TOML date, ``{"$path": path}`` is a file that is to be
named from wherever the site file is saved, and ``"$entry": n`` in a table says which one of its list it was when read.
"""

import contextlib
import datetime
import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Table

from ..messages import InputError, error
from ..readers.files import read_text
from ..site.job import LISTS, OPTIONS
from ..site.keys import keys_of

_PATH_KEYS = {"file", "boundary", "layers", "tests", "logo"} | {
    key.name
    for table in (*LISTS.values(), *OPTIONS.values())
    for key in keys_of(table).values()
    if key.form == "raster"
}
_HEADING = r"\[\[?[a-z_]+\]"
_WORDS_TABLES = {"columns", "origin"}  # Their keys look like a site's, but their values are only words.


def open_document(path: Path) -> dict[str, Any]:
    """The file's ``text`` and its ``keys``, unvalidated, so that a job with faults can be opened and mended."""
    text = read_text(path)
    try:
        return {"text": text, "keys": _encode(tomlkit.parse(text).unwrap())}
    except TOMLKitError as problem:
        raise InputError(error(f"This is not valid TOML: {problem}.", path.name, "Mend it in an editor.")) from None


def edited_text(keys: dict[str, Any], text: str, old: Path, new: Path) -> str:
    """``text`` edited to hold ``keys``, whose relative paths start from the folder ``old``, for a file in ``new``."""
    document = tomlkit.parse(text)
    _update(document, moved_keys(keys, old, new))
    return _in_order_of(text, tomlkit.dumps(document))


def plain_keys(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    """``keys`` without their markers, as they would be read from a file in ``folder``."""
    return _decode(moved_keys(keys, folder, folder))


def moved_keys(keys: dict[str, Any], old: Path, new: Path) -> dict[str, Any]:
    """``keys``, whose relative paths start from the folder ``old``, with paths that start from ``new``."""
    return _move_paths(keys, old.resolve(), new.resolve())


def write_document(target: Path, keys: dict[str, Any], text: str, folder: Path) -> None:
    """Write ``keys`` to ``target`` as an edit of ``text``. Relative paths in them start from ``folder``."""
    edited = edited_text(keys, text, folder, target.resolve().parent)
    staged = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        staged.write_text(edited, encoding="utf-8", newline="")
        staged.replace(target)
    except OSError as problem:
        staged.unlink(missing_ok=True)
        raise InputError(error(f"It cannot be saved: {problem.strerror}.", str(target), "Save it elsewhere.")) from None


def _in_order_of(original: str, edited: str) -> str:
    """tomlkit gathers the entries of a list that the author had spread about. This puts them back."""
    ranks = {key: rank for rank, key in enumerate(_sections(original))}
    ranked, rank = [], 0
    for key, section in _sections(edited).items():
        rank = ranks.get(key, rank)  # A new section follows the one before it.
        ranked.append((rank, section))
    ordered = "".join(section for _, section in sorted(ranked, key=lambda pair: pair[0]))
    with contextlib.suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(ordered) == tomllib.loads(edited):
            return ordered
    return edited


def _sections(text: str) -> dict[tuple[str, int], str]:
    """The text under each top-level heading, by that heading and the number of times that it has come up."""
    seen: Counter[str] = Counter()
    sections = {}
    for section in re.split(f"(?m)^(?={_HEADING})", text):
        heading = match[0] if (match := re.match(_HEADING, section)) else ""
        seen[heading] += 1
        sections[heading, seen[heading]] = section
    return sections


def _encode(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _encode(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_encode(v) | {"$entry": n} if isinstance(v, dict) else _encode(v) for n, v in enumerate(value)]
    return {"$date": value.isoformat()} if isinstance(value, datetime.date | datetime.time) else value


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return [_decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "$date" in value:
        return tomlkit.value(value["$date"]).unwrap()
    return {key: _decode(item) for key, item in value.items() if key != "$entry"}


def _move_paths(value: Any, old: Path, new: Path, key: str = "") -> Any:
    if isinstance(value, dict) and "$path" in value:
        return _relative(Path(value["$path"]), new)
    if isinstance(value, dict) and key not in _WORDS_TABLES:
        return {name: _move_paths(item, old, new, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_move_paths(item, old, new, key) for item in value]
    if isinstance(value, str) and old != new and key.rpartition(".")[2] in _PATH_KEYS:
        path = Path(value.replace("\\", "/"))
        # A thickness or a level may be a quantity such as "4.5 mm" instead of a raster.
        if not path.is_absolute() and (path.suffix[1:2].isalpha() or os.path.exists(old / path)):
            return _relative(old / path, new)
    return value


def _relative(path: Path, folder: Path) -> str:
    path = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another Windows drive.
        return path.as_posix()


def _update(table: MutableMapping[str, Any], keys: Mapping[str, Any]) -> None:
    """Make a table hold ``keys``, touching only what differs."""
    for key in [key for key in table if key not in keys]:
        del table[key]
    for key, value in keys.items():
        if key == "$entry":
            continue
        old, new = table.get(key), _decode(value)
        if key in table and _plain(old) == new:
            continue
        if isinstance(old, AoT) and _is_table_list(new):
            _update_list(old, value)
        elif isinstance(old, Array) and isinstance(new, list) and len(old) == len(new):
            for number, item in enumerate(new):  # In place, which keeps the comments among the items.
                if _plain(old[number]) != item:
                    old[number] = _inline(item)
        elif _is_headed(old) and isinstance(old, MutableMapping) and isinstance(new, dict) and new:
            _update(old, value)
        else:
            item = _section(new) if isinstance(table, tomlkit.TOMLDocument) else _inline(new)
            if key in table and (_is_headed(old) or _is_headed(item)):
                del table[key]  # In the old one's place, it or its neighbours could fall under another heading.
            table[key] = item


def _is_headed(item: Any) -> bool:
    """Whether it is written under headings, or as dotted keys, and not as one value."""
    return isinstance(item, AoT | MutableMapping) and not isinstance(item, InlineTable)


def _update_list(tables: AoT, entries: list[dict[str, Any]]) -> None:
    originals = dict(enumerate(tables))
    del tables[:]
    for entry in entries:
        table = originals.pop(entry.get("$entry", -1), None)
        if table is None:
            table = _table(_decode(entry)).add(tomlkit.nl())
        else:
            _update(table, entry)
        tables.append(table)


def _section(value: Any) -> Any:
    """A new value at the top level, where tables have headings."""
    if not _is_table_list(value):
        return _table(value) if isinstance(value, dict) else _inline(value)
    tables = tomlkit.aot()
    for entry in value:
        tables.append(_table(entry))
    return tables


def _table(keys: dict[str, Any]) -> Table:
    table = tomlkit.table()
    table.update({key: _inline(value) for key, value in keys.items()})
    return table


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(item) for item in value)
        return array
    return value


def _is_table_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _plain(item: Any) -> Any:
    return item.unwrap() if hasattr(item, "unwrap") else item
