"""Fitting a site to its settlement plates."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from ..messages import InputError, Progress, error
from ..readers.readings import read_readings
from ..site import Site
from ..site.quantities import TIME
from ..studies.fitting.fit import fit_plates


def fit_site(
    site: Site,
    readings: str | PathLike[str] | Mapping[str, Any],
    *,
    until: Any = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Site:
    """The site with its soils calibrated to plate readings. ``analyse`` it for the forecast and its bands.

    ``readings`` is a table's path, a DataFrame, or columns by header: ``point``; ``date`` or ``time_days``; and
    ``settlement_mm`` or ``level``. Those after ``until`` (days, a date, or text such as "6 months") are held back, to
    test the forecast against. ``workers`` and ``progress`` are as for ``analyse``. Bad input raises ``InputError``.
    """
    try:
        last = None if until is None else TIME.read(until, site.context)
    except ValueError as fault:
        raise InputError(error(str(fault), "until")) from None
    tell = progress or (lambda phase, fraction: None)
    return fit_plates(site, read_readings(readings, site), last, workers, lambda done: tell("Fitting", done))
