"""A soil's values, or the pore pressure, against depth: the model's as lines and the tests as dots."""

from collections.abc import Mapping

import numpy as np

from ..display.units import Units
from ..results.soil_values import AgainstDepth
from .axes import Axes, legend, scale
from .cone_log import logarithmic_scale
from .figure import WIDTH, Figure
from .marks import Mark, Path, Text, shorten
from .palette import MUTED, SERIES

_LEFT, _TOP, _BOTTOM, _GAP = 56.0, 22.0, 162.0, 18.0
_KEY = [("the model, at each hole", SERIES[0], "line"), ("tests", SERIES[1], "dot")]


def soil_figure(name: str, values: Mapping[str, AgainstDepth], units: Units) -> Figure:
    panels = (
        ("unit_weight", "Unit weight", units.unit_weight),
        ("preconsolidation", "σ′p", units.stress),
        ("mv", "mv", units.compressibility),
        ("cv", "cv", units.diffusivity),
    )
    down = scale([_all(each)[:, 1] for each in values.values()], units.length, "Depth", most=5)
    marks: list[Mark] = [Text(_LEFT, 10, shorten(name, 60), 12, bold=True)]
    width, key = (WIDTH - _LEFT) / len(panels), list(_KEY)
    for at, (what, title, unit) in enumerate(each for each in panels if len(_all(values[each[0]]))):
        own, beneath = values[what], values["initial_stress"] if what == "preconsolidation" else AgainstDepth()
        numbers = np.r_[_all(own)[:, 0], _all(beneath)[:, 0]]
        margins = [0] if what == "preconsolidation" else [0.95 * numbers.min(), 1.05 * numbers.max()]
        across = (
            logarithmic_scale(numbers, unit, title)
            if what in ("mv", "cv")
            else scale([numbers, margins], unit, title, most=4)
        )
        axes = Axes(_LEFT + at * width, _TOP, _LEFT + (at + 1) * width - _GAP, _BOTTOM, across, down)
        marks += [*axes.frame(down=at == 0), *_drawn(axes, beneath, MUTED), *_drawn(axes, own, SERIES[0])]
        key += [("σ′0", MUTED, "line")] * bool(beneath.lines)
    entries, height = legend(key, _LEFT, _BOTTOM + 34, WIDTH)
    return Figure(f"The values of {name} against depth", marks + entries, height)


def water_figure(water: AgainstDepth, units: Units) -> Figure:
    pressure, depth = _all(water).T
    across, down = (
        scale([0, pressure], units.stress, "Pore pressure"),
        scale([0, depth], units.length, "Depth", tight=True),
    )
    axes = Axes(190, 6, 510, 226, across, down)
    entries, height = legend([_KEY[0], *[("piezometers", SERIES[1], "dot")] * bool(water.tests)], 190, 260, WIDTH)
    return Figure("Pore pressure against depth", [*axes.frame(), *_drawn(axes, water, SERIES[0]), *entries], height)


def _all(values: AgainstDepth) -> np.ndarray:
    return np.vstack([*values.lines, np.reshape(values.tests, (-1, 2))])


def _drawn(axes: Axes, values: AgainstDepth, colour: str) -> list[Mark]:
    tests = np.reshape(values.tests, (-1, 2))
    return [
        Path([axes.points(*line.T) for line in values.lines], colour, 0.8),
        *axes.dots(tests[:, 0], tests[:, 1], SERIES[1], 2),
    ]
