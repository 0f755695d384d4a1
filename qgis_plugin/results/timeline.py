"""Making the Temporal Controller stop at exactly the result times."""

from __future__ import annotations

from qgis.core import (
    QgsDateTimeRange,
    QgsInterval,
    QgsRasterLayer,
    QgsTemporalNavigationObject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime, Qt

from .. import compat
from .summary import Summary

_LAST_FRAME_SECONDS = 86_400


def frames(summary: Summary) -> list[QgsDateTimeRange]:
    """A range for each time. It ends a second before the next begins, or QGIS would draw the two together."""
    begins = [QDateTime.fromString(f"{date}T00:00:00"[:19] + "Z", Qt.DateFormat.ISODate) for date in summary.dates]
    ends = [*begins[1:], begins[-1].addSecs(_LAST_FRAME_SECONDS)]
    return [QgsDateTimeRange(begin, end.addSecs(-1)) for begin, end in zip(begins, ends)]


def show_raster_during(layer: QgsRasterLayer, frame: QgsDateTimeRange) -> None:
    properties = layer.temporalProperties()
    properties.setMode(compat.RASTER_FIXED_RANGE)
    properties.setFixedTemporalRange(frame)
    properties.setIsActive(True)


def animate_features(layer: QgsVectorLayer) -> None:
    """Show each feature from its ``begin`` to its ``end``.

    QGIS compares them with the frame as local times, so they are read as local too, whatever the time zone.
    """
    properties = layer.temporalProperties()
    properties.setMode(compat.VECTOR_EXPRESSIONS)
    properties.setStartExpression(_wall_clock('"begin"'))
    properties.setEndExpression(_wall_clock('"end"'))
    properties.setIsActive(True)


def drive(controller: QgsTemporalNavigationObject, summary: Summary, step: int) -> None:
    """Give the controller one stop for each result time, and go to ``step``."""
    ranges = frames(summary)
    controller.setNavigationMode(compat.ANIMATED)
    controller.setTemporalRangeCumulative(False)
    controller.setTemporalExtents(QgsDateTimeRange(ranges[0].begin(), ranges[-1].end()))
    controller.setFrameDuration(QgsInterval(1, compat.IRREGULAR_STEP))
    controller.setAvailableTemporalRanges(ranges)
    controller.setCurrentFrameNumber(step)
    # It says nothing when the frame's number stays the same, though the frame may have changed.
    controller.updateTemporalRange.emit(controller.dateTimeRangeForFrameNumber(step))


def has_lost_stops(controller: QgsTemporalNavigationObject, summary: Summary) -> bool:
    return controller.navigationMode() == compat.ANIMATED and controller.availableTemporalRanges() != frames(summary)


def step_at(summary: Summary, shown: QgsDateTimeRange) -> int:
    """The result time that the map shows during ``shown``; the last, if the map is not animated."""
    ranges = frames(summary)
    if not shown.begin().isValid():
        return len(ranges) - 1
    return max(0, sum(frame.begin() <= shown.begin() for frame in ranges) - 1)


def _wall_clock(value: str) -> str:
    parts = ", ".join(f"{part}({value})" for part in ("year", "month", "day", "hour", "minute", "second"))
    return f"make_datetime({parts})"
