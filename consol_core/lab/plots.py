"""Drawing the constructions."""

from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .construction import TITLES, Construction, Drawing, DrawnConstruction

_INK, _MARK = "#22303c", "#c0392b"
_LINES = ("#1f77b4", "#e08214", "#1b9e77", "#8e6bb0")


def draw(title: str, overview: tuple[str, Drawing], constructions: dict[str, Construction], answer: str) -> Figure:
    """Four panels: the readings, then each construction, headed by its value in the format ``answer``."""
    figure = Figure(figsize=(11, 8), layout="constrained")
    figure.suptitle(title, fontweight="bold", parse_math=False)
    first, *others = figure.subplots(2, 2).flat
    _panel(first, *overview)
    for axes, (method, construction) in zip(others, constructions.items(), strict=True):
        drawing = construction.drawing if isinstance(construction, DrawnConstruction) else None
        if construction.value is None or drawing is None:
            axes.set_axis_off()
            axes.set_title(TITLES[method], loc="left")
            axes.text(0, 0.95, fill(construction.reason, 60), va="top", color="0.35")
        else:
            _panel(axes, f"{TITLES[method]}: {answer.format(construction.value)}", drawing)
    return figure


def _panel(axes: Axes, heading: str, drawing: Drawing) -> None:
    x, y = drawing.x, drawing.y
    size = 5 if x.size < 60 else 2.5
    axes.plot(*(drawing.curve or (x, y)), color=_INK, linewidth=0.9)
    axes.plot(x, y, "o", color=_INK, markerfacecolor="white", markersize=size)
    if drawing.used is not None and drawing.used.any():
        axes.plot(x[drawing.used], y[drawing.used], "o", color=_INK, markersize=size, label="Fitted")
    for (label, line), colour in zip(drawing.lines.items(), _LINES, strict=False):
        axes.plot(*line, color=colour, linewidth=1.4, label=label)
    for (label, place), marker in zip(drawing.marks.items(), "Ds", strict=False):
        axes.plot(*place, marker, color=_MARK, markersize=6, label=label, clip_on=False, zorder=5)
    axes.set(xlabel=drawing.x_label, ylabel=drawing.y_label)
    axes.set_title(heading, loc="left")
    _frame(axes, drawing)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")


def _frame(axes: Axes, drawing: Drawing) -> None:
    axes.ticklabel_format(useOffset=False)
    if drawing.log_x:
        axes.set_xscale("log")
        if np.ptp(np.log10(drawing.x)) < 2.2:
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
    if drawing.x_limit is not None:
        shown = [*drawing.y[drawing.x <= drawing.x_limit], np.interp(drawing.x_limit, drawing.x, drawing.y)]
        shown += [np.asarray(y)[0] for _, y in drawing.lines.values()]
        margin = 0.08 * np.ptp(shown)
        axes.set(xlim=(0, drawing.x_limit), ylim=(min(shown) - margin, max(shown) + margin))
    axes.grid(which="both", color="0.92")
    axes.set_axisbelow(True)
