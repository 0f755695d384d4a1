"""TOML as people type it, with the line on which each table and key stands."""

import re
import tomllib
from collections import Counter
from typing import Any

from ..messages import InputError, Message, error
from ..site.quantities import shown
from ..validation.validator import Entry

KeyPath = tuple[str | int, ...]

_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*')
_HEADER = re.compile(r"\s*(\[\[?)\s*([A-Za-z_][\w.-]*)\s*\]\]?\s*$")
_KEY = re.compile(r"\s*([\w-]+)[\w.-]*\s*=")
_ODD_SPACES = re.compile("[\u00a0\u2007\u202f\u200b\u3000]")
_MOST_FAULTS = 10
_ADVICE = (
    (r"[“”‘’„]", 'Use straight quotes ("), not curly ones.'),
    (r'"[^"]*\\', 'Write paths with forward slashes, like "data/loads.csv".'),
    (r"=\s*-?\d+,\d+\s*(#.*)?$", "Write decimals with a point, and thousands without a comma."),
    (r"=\s*\d{1,2}[./-]\d{1,2}[./-]\d{2,4}", "Write a date like 2027-03-21."),
    (r"[=\[,]\s*-?\.\d|\d\.\s*($|[,\]}])", "Put a digit on each side of a decimal point, like 0.5."),
    (r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", "Write true or false, in lower case."),
    (r"=\s*0\d", 'Put an id in quotes, like "007", and write a number without leading zeros.'),
    (r"=\s*(#.*)?$", "Give a value, or remove the line."),
    (r"=\s*\[?[^\"'{\[]*[A-Za-z%]", 'Put text, and any number with a unit, in quotes, like "6 months".'),
)


def parse(text: str, name: str) -> Entry:
    """The tables of a TOML text, each knowing its lines in the file ``name``. Raises InputError."""
    lines = _ODD_SPACES.sub(" ", text).split("\n")
    faults: list[Message] = []
    while len(faults) < _MOST_FAULTS:
        try:
            document = tomllib.loads("\n".join(lines))
            if faults:
                break
            return _placed(document, (), _line_numbers(lines), name, name)
        except tomllib.TOMLDecodeError as fault:
            message, number = _explain(fault, lines, name)
        except (RecursionError, ValueError):
            fix = "Look for runs of brackets or digits."
            raise InputError(error("a value is too long or too deeply nested to read.", name, fix)) from None
        faults.append(message)
        # A faulty line that stands alone can be set aside, to find the next.
        line = lines[number - 1]
        if not _KEY.match(line) or line.count("[") != line.count("]") or "Unclosed" in message.text:
            break
        lines[number - 1] = ""
    raise InputError(faults)


def _explain(fault: tomllib.TOMLDecodeError, lines: list[str], name: str) -> tuple[Message, int]:
    cause, _, where = str(fault).rpartition(" (at ")
    found = re.search(r"line (\d+)", where)
    number = int(found[1]) if found else max(n for n, line in enumerate(lines, 1) if line.strip() or n == 1)
    line = lines[number - 1].strip()
    fix = next((advice for pattern, advice in _ADVICE if re.search(pattern, line[:300])), None)
    if re.search("overwrite|twice|redefine|Duplicate", cause):
        fix = "Give each key and [table] once; begin each item of a list with double brackets, like [[soils]]."
    elif fix is None or "Unclosed" in cause:
        fix = "Write key = value, and check the quotes, commas and brackets here and on the line before."
    text = f"{shown(line)} is not valid TOML ({cause[:80]})."
    return error(text, f"{name}, line {number}", fix), number


def _line_numbers(lines: list[str]) -> dict[KeyPath, int]:
    """The line of each table, each key, and each inline table in a list."""
    numbers: dict[KeyPath, int] = {}
    counts: Counter[KeyPath] = Counter()
    table: KeyPath = ()
    key: KeyPath = ()
    brackets = braces = 0
    for number, line in enumerate(lines, 1):
        line = _STRING_OR_COMMENT.sub("", line)
        if not brackets and (header := _HEADER.match(line)):
            table = ()
            for position, name in enumerate(names := header[2].split("."), 1):
                table += (name,)
                numbers.setdefault(table, number)
                counts[table] += header[1] == "[[" and position == len(names)
                table += (counts[table] - 1,) if counts[table] else ()
            numbers[table] = number
            continue
        if not brackets and (found := _KEY.match(line)):
            key = (*table, found[1])
            numbers.setdefault(key, number)
        for mark in re.findall(r"[\[\]{}]", line):
            if mark == "{" and brackets == 1 and not braces:
                numbers[*key, counts[key]] = number
                counts[key] += 1
            brackets = max(0, brackets + (mark == "[") - (mark == "]"))
            braces += (mark == "{") - (mark == "}")
    return numbers


def _placed(value: Any, path: KeyPath, numbers: dict[KeyPath, int], name: str, outer: str) -> Any:
    place = f"{name}, line {numbers[path]}" if path in numbers else outer
    if isinstance(value, dict):
        keys = {key: _placed(inner, (*path, key), numbers, name, place) for key, inner in value.items()}
        return Entry(
            keys, place, {key: f"{name}, line {numbers[*path, key]}" for key in keys if (*path, key) in numbers}
        )
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [_placed(inner, (*path, index), numbers, name, place) for index, inner in enumerate(value)]
    return value
