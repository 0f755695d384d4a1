"""A fitted site: its plates, its multipliers, and the forecasts by hand."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...display.units import MISSING, dated, elapsed
from ...figures.monitoring import plates_figure
from ...ground.multipliers import FACTORS
from ...results.monitoring import Monitoring
from ...results.record import RunRecord
from ..contents.monitoring import plate_rows
from .blocks import Block, Fold, Illustration, Paragraph, Points, ReportTable, long_table

_IN_A_FIGURE = 6
_PRINTED_FIGURES = 3
_CAUTIONS = (
    "A multiplier also takes up errors in layer thickness, in the weight of the fill and in the drains. It is not a "
    "measurement of the soil, and may not hold under works of another kind.",
    "What is not determined stays near its stated value, and its whole spread stays in the bands.",
    "The bands hold little for model error that has not yet shown in the readings, so long forecasts, and those "
    "through unloading, can fall outside them. Fit again as readings come in.",
    "A plate also sinks as the ground squeezes out sideways, which the model cannot tell from consolidation.",
)


def headline(run: RunRecord) -> Iterator[Block]:
    """For the summary."""
    if (found := run.monitoring) is None:
        return
    movement, count = run.units.movement, len(found.plates)
    last = max(each.plate.days[each.used][-1] for each in found.plates)
    yield Paragraph(
        f"These results are fitted to {count} settlement plate{'s' * (count > 1)}, read up to "
        f"{dated(last, run.site)}. The model misses the readings by {movement.text(found.miss)} (root mean "
        f"square); unfitted, it missed them by {movement.text(found.unfitted_miss)}."
    )


def fit(run: RunRecord) -> Iterator[Block]:
    if (found := run.monitoring) is None:
        return
    site = run.site
    yield Paragraph(
        "Each soil's compressibility, preconsolidation, rate and creep were multiplied until the model met the "
        "readings, and held near the stated values where the readings say little. Each plate has its own multipliers, "
        f"which fade over about {run.units.length.text(site.uncertainty.correlation_length, -1)} to those of the "
        "whole site. Every result in this report uses them. The model's own error was estimated from the readings as "
        f"{100 * site.fit.model_error:.2g} % of the settlement, and is allowed for in the bands."
    )
    count = len(found.plates)
    groups = (range(first, min(first + _IN_A_FIGURE, count)) for first in range(0, count, _IN_A_FIGURE))
    caption = "The readings, and the model before and after the fit. Hand forecasts end where the load next changes."
    drawings = [Illustration(plates_figure(run, found, group), caption) for group in groups]
    yield from drawings[:_PRINTED_FIGURES]
    if folded := drawings[_PRINTED_FIGURES:]:
        yield Fold("More plates", [Illustration(each.figure, "") for each in folded])
    rows = plate_rows(found, run)
    yield from long_table(_multipliers(found), 24)
    yield from long_table(_plates(run, rows), 20)
    yield from long_table(_by_hand(run, rows), 20)
    yield from _held_back(run, found)
    yield Points([("", text) for text in _CAUTIONS])


def applied(run: RunRecord) -> Iterator[Block]:
    """For the inputs."""
    if entries := run.site.fit.multipliers:
        rows = [[e.soil, e.point or "elsewhere", *(f"{getattr(e, key):.3f}" for key in FACTORS)] for e in entries]
        caption = "Multipliers on the soils' stated values, at each plate and far from them."
        yield from long_table(ReportTable(caption, ["Soil", "Place", *map(str.capitalize, FACTORS)], rows, "ll"), 40)


def _multipliers(found: Monitoring) -> ReportTable:
    several = len(found.plates) > 1
    rows = [
        [
            each.soil,
            each.factor,
            each.verdict,
            f"{each.value:.2f}",
            f"{each.p10:.2f} to {each.p90:.2f}",
            f"{each.least:.2f} to {each.greatest:.2f}" * several,
            f"{each.elsewhere:.2f}",
            f"{100 * each.spread_left:.0f}",
        ]
        for each in found.multipliers
    ]
    headings = [
        "Soil",
        "Property",
        "Verdict",
        "Multiplier",
        "P10 to P90",
        "Plate to plate",
        "Elsewhere",
        "Spread left (%)",
    ]
    note = "Determined means that the readings leave under half of the spread; partly, under 80 % of it."
    return ReportTable("The multipliers, as means over the plates.", headings, rows, "lll", note=note)


def _plates(run: RunRecord, plates: list[dict[str, Any]]) -> ReportTable:
    movement = run.units.movement
    sizes = ("unfitted_rms_mm", "rms_mm", "last_mm", "forecast_mm", "p10_mm", "p90_mm")
    rows = [
        [
            run.label(row["point"]),
            str(row["used"]),
            str(row["set_aside"] or MISSING),
            movement.number(row["zero_mm"] if abs(row["zero_mm"]) > 2 * row["noise_mm"] else None),
            *(movement.number(row[key]) for key in sizes),
        ]
        for row in plates
    ]
    headings = ["Plate", "Readings", "Set aside", "Before its zero", "Miss: unfitted", "Fitted", "Last read"]
    headings += [f"At {elapsed(run.site.times[-1])}", "P10", "P90"]
    caption = f"{movement.heading('Misses and forecasts')} at the plates. A miss is a root mean square."
    return ReportTable(caption, headings, rows)


def _by_hand(run: RunRecord, plates: list[dict[str, Any]]) -> ReportTable:
    movement = run.units.movement
    rows = [
        [
            run.label(row["point"]),
            f"{row['steady_from_days']:,.0f}" if row["steady_from_days"] < row["last_days"] else MISSING,
            f"{row['steady_to_days']:,.0f}" if row["steady_to_days"] >= row["last_days"] else MISSING,
            f"{row['hand_from_days']:,.0f}" if np.isfinite(row["hand_from_days"]) else MISSING,
            *(movement.number(row[key]) for key in ("last_mm", "asaoka_mm", "hyperbolic_mm")),
            row["remark"],
        ]
        for row in plates
    ]
    headings = ["Plate", "Load steady from day", "to day", "Read from", "Last read", "Asaoka", "Hyperbolic", "Remark"]
    note = (
        "Each is the final settlement if the load stayed as it was at the last reading, so it knows nothing of later "
        "works. Asaoka's leaves out creep; the hyperbola tends to overstate consolidation."
    )
    return ReportTable(
        f"{movement.heading('Forecasts')} from the readings alone.", headings, rows, "lrrrrrrs", note=note
    )


def _held_back(run: RunRecord, found: Monitoring) -> Iterator[Block]:
    movement, rows = run.units.movement, []
    for each in (each for each in found.plates if each.held_back.any()):
        read, forecast = each.plate.settlement[-1], each.fitted[-1]
        values = map(movement.number, (read, forecast, each.unfitted[-1]))
        miss = f"{100 * (forecast / read - 1):+z.1f}".replace("-", "−") if np.abs(read) > 1 else MISSING
        rows.append([run.label(each.plate.id), f"{each.plate.days[-1]:,.0f}", *values, miss])
    if rows:
        headings = ["Plate", "Day", "Read", "Forecast", "Unfitted", "Forecast's miss (%)"]
        caption = f"{movement.heading('The forecast')} against the last reading that was held back."
        yield from long_table(ReportTable(caption, headings, rows), 20)
