"""The groups of an AGS3 or AGS4 file, as rows under AGS4's names."""

import re
from dataclasses import dataclass, field

from .records import fields, records
from .remarks import Remarks

_AGS4_GROUP = re.compile(r'"?GROUP"?\s*,\s*"?\s*(\w+)', re.I)
_AGS3_GROUP = re.compile(r'"?\*\*\??(\w+)"?[\s,"]*$')
_AGS3_HEADING = re.compile(r"\*|\??(HOLE|PROJ)_ID$")
_NUMBER = re.compile(r"\s*-?\d+(\.\d+)?\s*$")
_NOT_DATA = re.compile(r'"?(\*|<UNITS>|<CONT>|(HEADING|UNIT|TYPE)\b)', re.I)
_ABOUT_THE_FILE = {"PROJ", "ABBR", "DICT", "UNIT", "TYPE", "TRAN", "CODE", "FILE"}
_RENAMED = {"HOLE": "LOCA"}


@dataclass(frozen=True)
class AgsRow:
    """A data row: its text by heading, and the units that its group states."""

    line: int
    values: dict[str, str]
    units: dict[str, str]

    def text(self, *headings: str) -> str:
        """The first of these headings that is filled. Databases write an empty field as ``Null``."""
        for heading in headings:
            value = " ".join(self.values.get(heading, "").split())
            if value and value.lower() not in ("null", "<null>", "n/a", "#n/a", "nan", "-", "--"):
                return value
        return ""

    @property
    def hole(self) -> str:
        return " ".join(self.values.get("LOCA_ID", "").split())


@dataclass
class Groups:
    """A file's records by group. Only the groups that are asked for are split into fields."""

    version: int
    remarks: Remarks
    blocks: dict[str, list[list[tuple[int, str]]]] = field(default_factory=dict)
    _rows: dict[str, list[AgsRow]] = field(default_factory=dict)

    def rows(self, group: str) -> list[AgsRow]:
        """The rows of a group, from every place in the file where it occurs."""
        if group not in self._rows:
            read = _ags3_rows if self.version == 3 else _ags4_rows
            self._rows[group] = [row for rows in self.blocks.get(group, []) for row in read(rows, group, self.remarks)]
        return self._rows[group]

    def unread(self) -> dict[str, int]:
        """The groups of data that nothing has asked for, and about how many rows each has."""
        return {
            group: count
            for group, blocks in self.blocks.items()
            if group not in self._rows and group not in _ABOUT_THE_FILE
            if (count := sum(not _NOT_DATA.match(record) for block in blocks for _, record in block))
        }


def split_groups(text: str, remarks: Remarks) -> Groups | None:
    """Sort a file's records into groups, or give None if it has none.

    The first group line settles the version, because AGS3's dictionary has rows that look like AGS4's group lines.
    """
    groups: Groups | None = None
    block: list[tuple[int, str]] = []
    for line, record in records(text):
        ags3, ags4 = _AGS3_GROUP.match(record), _AGS4_GROUP.match(record)
        if groups is None and (ags3 or ags4):
            groups = Groups(3 if ags3 else 4, remarks)
        if groups is not None and (start := ags3 if groups.version == 3 else ags4):
            name, block = start[1].upper(), []
            groups.blocks.setdefault(_RENAMED.get(name, name), []).append(block)
        else:
            block.append((line, record))
    return groups


def _heading(text: str) -> str:
    name = text.strip().lstrip("*?").upper()
    prefix, separator, rest = name.partition("_")
    return _RENAMED.get(prefix, prefix) + separator + rest


def _ags4_rows(block: list[tuple[int, str]], group: str, remarks: Remarks) -> list[AgsRow]:
    headings: list[str] = []
    units: dict[str, str] = {}
    rows = []
    for line, record in block:
        keyword, *values = fields(record, len(headings) + 1 if headings else None)
        keyword = keyword.strip().upper()
        if keyword == "HEADING":
            headings, units = _without_padding([_heading(value) for value in values]), {}
        elif keyword == "UNIT":
            units.update(zip(headings, values, strict=False))
        elif keyword == "DATA" and headings:
            if (by_heading := _by_heading(headings, values, f"{group} line {line}", remarks)) is not None:
                rows.append(AgsRow(line, by_heading, units))
        elif keyword != "TYPE":
            remarks.warn("Lines that are not rows of their group were left out", f"{group} line {line}")
    return rows


def _ags3_rows(block: list[tuple[int, str]], group: str, remarks: Remarks) -> list[AgsRow]:
    headings: list[str] = []
    units: dict[str, str] = {}
    rows: list[AgsRow] = []
    last: dict[str, str] | None = None
    stated: list[str] = []
    units_go_on = False
    for line, record in block:
        values = fields(record, len(headings) or None)
        keyword = values[0].strip().upper()
        if _AGS3_HEADING.match(keyword) and not rows and not stated:  # Heading and unit rows may take several lines.
            headings += _without_padding([_heading(value) for value in values])
        elif keyword == "<UNITS>" or (units_go_on and len(values) < len(headings)):
            stated += values[:-1] if record.endswith(",") else values
            units.update(zip(headings[1:], stated[1:], strict=False))
            units_go_on = record.endswith(",") and len(stated) < len(headings)
        elif keyword == "<CONT>":
            if last is not None:
                _continue(last, headings, values, f"{group} line {line}", remarks)
        elif not headings:
            remarks.warn("Lines that are not rows of their group were left out", f"{group} line {line}")
        elif (last := _by_heading(headings, values, f"{group} line {line}", remarks)) is not None:
            rows.append(AgsRow(line, last, units))
            units_go_on = False
    return rows


def _continue(row: dict[str, str], headings: list[str], values: list[str], where: str, remarks: Remarks) -> None:
    """Append a ``<CONT>`` line to its row.

    A line may break anywhere, even inside a number. One that would run other numbers together belongs elsewhere.
    """
    more = dict(zip(headings[1:], values[1:], strict=False))
    broke_at = next((heading for heading in reversed(headings) if row.get(heading)), None)
    resumes_at = next((heading for heading, text in more.items() if text), None)
    joined = {heading for heading, text in more.items() if _NUMBER.match(text) and _NUMBER.match(row.get(heading, ""))}
    if joined - ({broke_at} & {resumes_at}):
        remarks.warn("Continuation lines that do not fit the row above were left out", where)
        return
    for heading, text in more.items():
        row[heading] = row.get(heading, "") + text


def _without_padding(headings: list[str]) -> list[str]:
    while headings and not headings[-1]:
        headings.pop()
    return headings


def _rejoined(headings: list[str], values: list[str]) -> list[str]:
    """An overlong row with its surplus put back into its free text, if that is all words; or else nothing."""
    for start, heading in enumerate(headings):
        end = start + len(values) - len(headings) + 1
        if heading.endswith(("_DESC", "_REM")) and all(re.search(r"[^\W\d]{2}", text) for text in values[start:end]):
            return [*values[:start], ", ".join(values[start:end]), *values[end:]]
    return []


def _by_heading(headings: list[str], values: list[str], where: str, remarks: Remarks) -> dict[str, str] | None:
    if any(value.strip() for value in values[len(headings) :]):
        if not (values := _rejoined(headings, values)):
            remarks.warn("Rows with more fields than headings were left out", where, "Check their quotes and commas.")
            return None
        remarks.note("Descriptions that bare quotes or commas had split were joined again", where)
    if len(values) < len(headings):
        remarks.warn("Rows with fewer fields than headings were read as ending in blanks", where)
    row: dict[str, str] = {}
    for heading, value in zip(headings, values, strict=False):
        if not row.get(heading):  # A repeated heading: the first that is filled.
            row[heading] = value
    return row
