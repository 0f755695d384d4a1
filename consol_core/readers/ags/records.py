"""The lines of an AGS file as records and fields, however badly they are quoted."""

import csv
import re
from collections.abc import Iterator

_LINE_END = re.compile(r"\r\n|\r|\n")
_KEYWORD = re.compile(r"""\s*"?(GROUP|HEADING|UNIT|TYPE|DATA|<CONT>|<UNITS>|\*\*?\??\w{4}\w*)"?\s*(,|$)""", re.I)
_QUOTED_KEY = re.compile(r'\s*"[^",][^"]*"\s*,')
_BETWEEN_QUOTES = re.compile(r'"\s*,\s*"')


def records(text: str) -> Iterator[tuple[int, str]]:
    """Each record with the number of its first line. A line break inside a quoted field becomes a space."""
    first, parts, quotes = 0, list[str](), 0
    for number, line in enumerate(_LINE_END.split(text), start=1):
        line = line.strip(" \t\0\x1a\ufeff")
        if not line.strip(","):
            continue
        if parts and _continues(parts[-1], quotes, line):
            parts.append(line)
            quotes += line.count('"')
            continue
        if parts:
            yield first, " ".join(parts)
        first, parts, quotes = number, [line], line.count('"')
    if parts:
        yield first, " ".join(parts)


def _continues(previous: str, quotes: int, line: str) -> bool:
    if _KEYWORD.match(line) or _QUOTED_KEY.match(line):
        return False
    return quotes % 2 == 1 or (quotes > 0 and not previous.rstrip(",").endswith('"') and not line.startswith('"'))


def fields(record: str, expected: int | None = None) -> list[str]:
    """The fields of a record. Where CSV's rules do not give the expected number, bare quotes are taken as text."""
    try:
        found = next(csv.reader([record], skipinitialspace=True, strict=True))
        if expected in (None, len(found)):
            return found
    except csv.Error:
        found = []
    inner = record.rstrip(", ").removeprefix('"').removesuffix('"')
    split = [field.replace('""', '"') for field in _BETWEEN_QUOTES.split(inner)]
    if len(split) == expected:
        return split
    if found:
        return found
    try:
        return next(csv.reader([record], skipinitialspace=True))
    except csv.Error:  # A field beyond csv's size limit.
        return split
