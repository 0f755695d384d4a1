"""What a plot shows, apart from how it is drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

INK = "#23303e"
MUTED = "#6f7b87"
WATER = "#1f78d1"


@dataclass(frozen=True)
class Curve:
    """NaN breaks the line."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str = INK
    style: Literal["line", "thin", "bold", "dashed", "dotted", "marked", "markers", "dots"] = "line"


@dataclass(frozen=True)
class Shading:
    """The space between two lines: a stratum, or a band of uncertainty."""

    label: str
    x: Sequence[float]
    first: Sequence[float]
    second: Sequence[float]
    colour: str  # "#rrggbb", or "#aarrggbb" to see through it


@dataclass(frozen=True)
class Region:
    """What some rings of (x, y) enclose an odd number of times, in outline and filled."""

    label: str
    rings: Sequence[Sequence[Sequence[float]]]
    colour: str


@dataclass(frozen=True)
class Label:
    """Words at a place. They are left out if they would cover earlier ones."""

    text: str
    x: float
    y: float
    side: Literal["on", "above", "below", "left", "right"] = "on"
    colour: str = INK


@dataclass(frozen=True)
class Axis:
    title: str = ""  # An axis without one is not drawn.
    days: bool = False  # Its ticks are then named in days, months or years.
    logarithmic: bool = False
    downwards: bool = False
    tight: bool = False  # End at the data, not at a round number.
    from_zero: bool = False
    marks: Sequence[tuple[float, str]] = ()  # Ticks of its own, such as chainages.


@dataclass
class Chart:
    x: Axis
    y: Axis
    curves: list[Curve] = field(default_factory=list)
    areas: list[Shading] = field(default_factory=list)
    weight: float = 1.0  # Its share of the figure.
    regions: list[Region] = field(default_factory=list)  # Over the areas, and under the curves.
    labels: list[Label] = field(default_factory=list)
    stripes: list[tuple[float, float, str]] = field(default_factory=list)  # From y to y in a colour, right across.


@dataclass
class ChartPage:
    title: str
    charts: list[Chart]
    tables: list[list[Sequence[str | float]]]  # The numbers behind it, each table's heading first.
    stacked: bool = False
    share_y: bool = False  # Charts side by side then have the first one's vertical axis, and one legend.

    def as_text(self) -> str:
        """The numbers, tab-separated for a spreadsheet."""
        blocks = ("\n".join("\t".join(map(as_cell, row)) for row in table) for table in self.tables)
        return "\n\n".join(blocks) + "\n"


def as_cell(value: str | float) -> str:
    if not isinstance(value, str):
        return (
            "" if math.isnan(value) else f"{value:.3f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.4g}"
        )
    text = " ".join(value.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text
