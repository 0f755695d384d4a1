"""Families of curves: one for each of some times, or one for each option."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from .chart import INK, Curve

THE_JOB = "The job"

_TIME_COLOURS = ("#9ecae1", "#5ba3d0", "#74c476", "#e6b422", "#e6843c", "#b5446e")
_OPTION_COLOURS = ("#d9601a", "#1e8a6e", "#a0328c", "#b08a00", "#3fa0d6", "#7a4b2a", "#6a6fd1")

Series = Mapping[str, tuple[Sequence[float], Sequence[float]]]
"""x and y, by the name of an option. The job's own name is ""."""


def some_times(count: int, step: int) -> Iterator[tuple[int, str, Literal["line", "bold"]]]:
    """A spread of the result times, with the colour and style of each. The time on the map is bold."""
    shown = min(len(_TIME_COLOURS), count)
    colours = {round(n * (count - 1) / max(1, shown - 1)): _TIME_COLOURS[n] for n in range(shown)}
    for n, colour in sorted({**colours, step: INK}.items()):
        yield n, colour, "bold" if n == step else "line"


def option_curves(series: Series, own: str) -> list[Curve]:
    """Each keeps its colour whichever is on the map, which is drawn bold."""
    colours = itertools.cycle(_OPTION_COLOURS)
    return [
        Curve(name or THE_JOB, x, y, next(colours) if name else INK, "bold" if name == own else "line")
        for name, (x, y) in series.items()
    ]


def option_table(series: Series, along: str) -> list[Sequence[str | float]]:
    rows = [(name or THE_JOB, *pair) for name, (x, y) in series.items() for pair in zip(x, y)]
    return [("Option", along, "Settlement (mm)"), *rows]
