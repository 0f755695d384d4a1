"""A plate's readings on the plot of a place."""

from __future__ import annotations

import math
from typing import Any

from .chart import ChartPage, Curve

_FITTED = "#1e8a6e"
_STATUSES = {
    "used": ("Readings", "#1f78d1"),
    "held back": ("Held back", "#a0328c"),
    "set aside": ("Set aside", "#9aa5b1"),
}


def add_readings(figure: ChartPage, plate: dict[str, Any]) -> None:
    """``plate`` is an entry of the summary's fit."""
    readings = plate["readings"]
    days, measured, statuses = readings["time_days"], readings["measured_mm"], readings["status"]
    fitted = [math.nan if value is None else value for value in readings["fitted_mm"]]
    curves = []
    for status, (label, colour) in _STATUSES.items():
        if chosen := [(day, value) for day, value, own in zip(days, measured, statuses) if own == status]:
            curves.append(Curve(label, [day for day, _ in chosen], [value for _, value in chosen], colour, "dots"))
    figure.charts[0].curves += [Curve("Fitted, at the plate", days, fitted, _FITTED), *curves]
    figure.title = f"{plate['point']}. {figure.title}"
    figure.tables.append(
        [("Time (days)", "Read (mm)", "Fitted (mm)", "Status"), *zip(days, measured, fitted, statuses)]
    )
