"""Result times as people read them: labels, dates and the frames of an animation."""

import datetime
from collections.abc import Iterable

from ..site.quantities import DAYS_PER_YEAR

_UNITS = (("year", DAYS_PER_YEAR, 1.0), ("month", DAYS_PER_YEAR / 12, 1.0), ("year", DAYS_PER_YEAR, 0.5))
_NOMINAL_START = datetime.date(2000, 1, 1)
_SECOND = datetime.timedelta(seconds=1)
_EARLIEST, _LATEST = datetime.datetime(1, 1, 2), datetime.datetime(9999, 1, 1)


def time_label(days: float, digits: int = 6) -> str:
    """A time in the largest unit that it fills evenly: "2 years", "18 months", "10 days"."""
    for unit, length, step in _UNITS:
        count = round(days / length / step) * step
        if count >= 1 and abs(count * length - days) < 1e-6 and (unit == "year" or count <= 36):
            return _counted(count, unit, digits)
    return _counted(days, "day", digits)


def time_labels(times: Iterable[float]) -> list[str]:
    """A label for each time, no two alike."""
    times = list(times)
    labels = [time_label(days) for days in times]
    return labels if len(set(labels)) == len(labels) else [_counted(days, "day", 17) for days in times]


def date_of(days: float, start: datetime.date | None) -> datetime.datetime:
    """The moment ``days`` after ``start``, or after a nominal day 0, to the second. Within the years 1 to 9999."""
    zero = datetime.datetime.combine(start or _NOMINAL_START, datetime.time())
    least, most = ((end - zero).total_seconds() for end in (_EARLIEST, _LATEST))
    return zero + datetime.timedelta(seconds=round(min(max(days * 86400, least), most)))


def frames(times: Iterable[float], start: datetime.date | None) -> list[tuple[datetime.datetime, datetime.datetime]]:
    """When each time is on show: until a second before the next, so that no two are drawn at once."""
    begins: list[datetime.datetime] = []
    for days in times:
        moment = date_of(days, start)
        begins.append(max(moment, begins[-1] + 2 * _SECOND) if begins else moment)
    following = [*begins[1:], begins[-1] + datetime.timedelta(days=1)]
    return [(begin, after - _SECOND) for begin, after in zip(begins, following, strict=True)]


def _counted(count: float, unit: str, digits: int) -> str:
    return f"{count:.{digits}g} {unit}{'' if count == 1 else 's'}"
