"""Families of curves: one for each of some times, or one for each option."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence

from .chart import INK, Curve

THE_JOB = "The job"

_TIME_COLOURS = ("#9ecae1", "#5ba3d0", "#74c476", "#e6b422", "#e6843c", "#b5446e")
_OPTION_COLOURS = ("#d9601a", "#1e8a6e", "#a0328c", "#b08a00", "#3fa0d6", "#7a4b2a", "#6a6fd1")

CurveXY = tuple[Sequence[float], Sequence[float]]
"""x and y."""
Series = Mapping[str, CurveXY]
"""By the name of an option. The job's own name is ""."""


def time_curves(labels: Sequence[str], step: int, at: Callable[[int], CurveXY]) -> list[Curve]:
    """For a spread of the result times, of which ``at`` gives each one's line. The time on the map is bold."""
    shown = min(len(_TIME_COLOURS), len(labels))
    colours = {round(n * (len(labels) - 1) / max(1, shown - 1)): _TIME_COLOURS[n] for n in range(shown)}
    chosen = sorted({**colours, step: INK}.items())
    return [Curve(labels[n], *at(n), colour, "bold" if n == step else "line") for n, colour in chosen]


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
