"""The contours, and the areas between them, as layers."""

import datetime
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ...display.timeline import frames, time_labels
from ...figures import palette
from ...mapping.contours import ContourScale
from ...results.record import RunRecord
from ..products import MapLayer
from ..styles import fill, labels, line, vector_style

_CONTOUR = "#5a3a28"


def layers_at(run: RunRecord, index: int) -> tuple[MapLayer, MapLayer]:
    """One time's part of the layers ``contours`` and ``bands``."""
    surface, times = run.surface, run.site.times
    assert surface is not None
    found, scale = surface.contours(index), surface.scale
    moment = _moments(times, run.site.start)[index]

    def when(count: int) -> dict[str, Any]:
        return {name: np.full(count, value) for name, value in moment.items()}

    lower, upper = found.area_levels, np.round(found.area_levels + scale.interval, 9)
    lines = {"geometry": found.lines, "settlement_mm": found.line_levels, **when(len(found.lines))}
    areas = {"geometry": found.areas, "settlement_mm": (lower + upper) / 2, "lower_mm": lower, "upper_mm": upper}
    line_style, area_style = _contour_styles(scale, float(times[-1]))
    return (
        MapLayer("contours", "Contours", "LineString", lines, line_style),
        MapLayer("bands", "Settlement bands", "Polygon", areas | when(len(lower)), area_style),
    )


@lru_cache(maxsize=4)
def _moments(times: tuple[float, ...], start: datetime.date | None) -> list[dict[str, Any]]:
    return [
        {"time_days": float(days), "time": label, "begin": np.datetime64(begin, "s"), "end": np.datetime64(end, "s")}
        for days, label, (begin, end) in zip(times, time_labels(times), frames(times, start), strict=True)
    ]


@lru_cache(maxsize=4)
def _contour_styles(scale: ContourScale, last_time: float) -> tuple[str, str]:
    lines = [("Settlement", '"settlement_mm" > 0', line(_CONTOUR, 0.18))]
    if scale.levels[0] < 0:
        lines.append(("Heave", '"settlement_mm" < 0', line(palette.HEAVE[-1], 0.25, "dash")))
    text = labels('"settlement_mm"', _CONTOUR, along_line=True, size=7.5, priority=3)
    areas = [
        (
            f"{lower:g} to {upper:g} mm" if lower >= 0 else f"{abs(upper):g} to {-lower:g} mm of heave",
            f'"lower_mm" = {lower!r}',
            fill(palette.settlement_colour((lower + upper) / 2, scale.low, scale.high)),
        )
        for lower, upper in pairwise(scale.levels.tolist())
    ]
    return vector_style(lines, text, last_time), vector_style(areas, None, last_time)
