"""Each plate's readings, beside the model before and after the fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..results.monitoring import Monitoring, PlateFit
from ..results.record import RunRecord
from .axes import Axes, legend, scale, time_scale
from .curves import LEFT, RIGHT
from .figure import WIDTH, Figure
from .marks import Dot, Mark, Text, shorten
from .palette import INK, MUTED, SERIES, VERDICT

HAND = {"asaoka": ("Asaoka", SERIES[1]), "hyperbolic": ("Hyperbolic", SERIES[2])}
_FITTED, _BAND, _ASIDE = SERIES[0], "#c9d9ec", VERDICT["fail"]


def plates_figure(run: RunRecord, found: Monitoring, plates: Sequence[int]) -> Figure:
    """A chart for each of some plates, two abreast."""
    abreast, height = (1, 280.0) if len(found.plates) == 1 else (2, 150.0)
    across = time_scale(0, found.days[-1])
    across = replace(across, ticks=across.ticks[:: 1 + (len(across.ticks) > 7 and abreast > 1)])
    marks: list[Mark] = []
    for number, index in enumerate(plates):
        row, column = divmod(number, abreast)
        left, top = LEFT + column * (WIDTH - 12) / 2, 18 + row * (height + 40)
        right = RIGHT if column == abreast - 1 else (WIDTH - 12) / 2 - 12
        each = found.plates[index]
        band = [] if found.p10_p90 is None else list(found.p10_p90[:, index])
        shown = [each.plate.settlement[~each.outlier], found.fitted[index], found.unfitted[index], *band]
        down = scale([0, *(1.03 * values for values in shown)], run.units.movement, "Settlement")
        titled = across if number >= len(plates) - abreast else replace(across, title="")
        axes = Axes(left, top, right, top + height, titled, replace(down, title="") if column else down)
        marks += [*axes.frame(), Text(left, top - 9, shorten(run.label(each.plate.id), 40), 11, INK, bold=True)]
        marks += _curves(axes, found, index) + _readings(axes, each)
    key, bottom = legend(_keys(found, plates), LEFT, axes.bottom + 36, RIGHT)
    return Figure("Readings and the fitted model", marks + key, bottom)


def _curves(axes: Axes, found: Monitoring, index: int) -> list[Mark]:
    days, hand = found.days, found.plates[index].hand
    marks: list[Mark] = []
    if found.p10_p90 is not None:
        marks.append(axes.fill_between(days, found.p10_p90[0, index], found.p10_p90[1, index], _BAND, opacity=0.8))
    marks.append(axes.line(days, found.unfitted[index], MUTED, 1.0, dash=4))
    marks.append(axes.line(days, found.fitted[index], _FITTED, 1.6))
    for method in hand.finals:
        ahead = np.linspace(hand.spell.days[-1], min(hand.until, days[-1]), 30)
        curve = hand.curve(method, ahead)
        inside = np.abs(axes.down.share(curve) - 0.5) <= 0.5
        marks.append(axes.line(ahead, np.where(inside, curve, np.nan), HAND[method][1], 1.4))
    return marks


def _readings(axes: Axes, each: PlateFit) -> list[Mark]:
    days, values = each.plate.days, each.plate.settlement
    marks = axes.dots(days[each.used], values[each.used], INK, 1.8)
    marks += [Dot(x, y, 2.0, "#ffffff", INK) for x, y in axes.points(days, values)[each.held_back]]
    for x, y in axes.points(days, values.clip(axes.down.start, axes.down.end))[each.outlier]:
        marks.append(Dot(x, y, 2.6, "#ffffff", _ASIDE, 1.3))
    return marks


def _keys(found: Monitoring, plates: Sequence[int]) -> list[tuple[str, str, str]]:
    shown = [found.plates[index] for index in plates]
    keys = [("Readings", INK, "dot")]
    keys += [("Set aside", _ASIDE, "ring")] * any(each.outlier.any() for each in shown)
    keys += [("Held back", INK, "ring")] * any(each.held_back.any() for each in shown)
    keys += [("Fitted", _FITTED, "line"), *[("P10 to P90", _BAND, "patch")] * (found.p10_p90 is not None)]
    keys.append(("Unfitted", MUTED, "dash"))
    drawn = {
        method for each in shown if each.hand.until > each.plate.days[each.used][-1] for method in each.hand.finals
    }
    return keys + [(name, colour, "line") for method, (name, colour) in HAND.items() if method in drawn]
