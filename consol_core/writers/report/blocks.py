"""What a section of the report is made of. All text is plain: the template escapes it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, zip_longest

from ...display.units import MISSING
from ...figures.figure import Figure
from ...site import Site
from ...site.frame import to_stated, unit_metres

_SHORT = 20  # letters


@dataclass
class Paragraph:
    text: str
    style: str = ""
    """"heading", "aside", "formula", or none."""


@dataclass
class Points:
    """A list, each item with an optional lead in bold."""

    items: Sequence[tuple[str, str]]
    style: str = ""


@dataclass
class Badge:
    verdict: str
    """A key of the palette's ``VERDICT``."""
    text: str


@dataclass
class Headlines:
    """Large figures, each with its title and a remark."""

    items: Sequence[tuple[str, str, str]]


@dataclass
class ReportTable:
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Badge]]
    align: str = "l"
    """A letter for each of the first columns, the rest being "r": "l" text, "s" set-off text, "c" code."""
    total: bool = False
    """Whether the last row is a total."""
    note: str = ""
    number: int = 0

    def __post_init__(self) -> None:
        """Drop the columns that are empty throughout."""
        align = self.align.ljust(len(self.headings), "r")
        kept = [i for i in range(len(self.headings)) if any(row[i] not in ("", MISSING) for row in self.rows)]
        self.headings, self.align = [self.headings[i] for i in kept], "".join(align[i] for i in kept)
        self.rows = [[row[i] for i in kept] for row in self.rows]

    def doubled(self) -> "ReportTable":
        """A long, narrow table with its second half beside its first."""
        if len(self.rows) <= 8 or len(self.headings) > 5:
            return self
        half = (len(self.rows) + 1) // 2
        pairs = zip_longest(self.rows[:half], self.rows[half:], fillvalue=[""] * len(self.headings))
        rows = [[*first, *second] for first, second in pairs]
        return replace(self, headings=[*self.headings] * 2, rows=rows, align=f"{self.align}s{self.align[1:]}")

    @property
    def classes(self) -> list[str]:
        """Each column's alignment, with "w" if it is too short to wrap, or "b" if a word of it is long enough to."""
        classes = []
        for side, column in zip(self.align, zip(*self.rows, strict=True), strict=True):
            texts = [cell for cell in column if isinstance(cell, str) and len(cell) > _SHORT]
            long_word = any(len(word) > 2 * _SHORT for text in texts for word in text.split(" "))
            classes.append(side + (" b" if long_word else "" if texts else " w"))
        return classes


@dataclass
class Illustration:
    figure: Figure
    caption: str
    frames: Sequence[str] = ()
    """The names of a slider's steps."""
    shown: int = 0
    number: int = 0


@dataclass
class Fold:
    """Blocks that the reader opens, and that print only when open."""

    title: str
    blocks: Sequence["Block"]
    prints: bool = False
    """Whether it prints even when shut, as whatever a verdict rests on must."""


Block = Paragraph | Points | Badge | Headlines | ReportTable | Illustration | Fold


@dataclass
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)


def numbered(sections: Iterable[Section]) -> list[Section]:
    """Number the figures and tables that always print."""
    sections = list(sections)
    counters = {ReportTable: count(1), Illustration: count(1)}
    for block in (block for section in sections for block in section.blocks):
        if isinstance(block, ReportTable | Illustration) and block.caption:
            block.number = next(counters[type(block)])
    return sections


def long_table(table: ReportTable, printed: int, prints: bool = False) -> Iterator[Block]:
    """A table's first rows, and the rest folded away. A few rows over are not worth the fold."""
    if len(table.rows) <= 1.25 * printed:
        yield from [table] * bool(table.rows)
        return
    rest = ReportTable("", table.headings, table.rows[printed:], table.align)
    table.rows = table.rows[:printed]
    yield table
    yield Fold(f"{len(rest.rows):,} more rows", [rest], prints)


def positions(site: Site, places: Iterable[Sequence[float]]) -> list[tuple[str, str]]:
    """Places in the working frame, written in the site's own coordinates."""
    places = list(places)
    decimals = 1 if site.crs == site.working_crs or unit_metres(site.crs) else 6
    stated = to_stated(site, [place[0] for place in places], [place[1] for place in places])
    return [
        (f"{round(x, decimals) + 0.0:.{decimals}f}", f"{round(y, decimals) + 0.0:.{decimals}f}")
        for x, y in zip(*stated, strict=True)
    ]


def position(site: Site, place: Sequence[float]) -> str:
    return "({}, {})".format(*positions(site, [place])[0])
