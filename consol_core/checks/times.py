"""Times close enough together to follow settlement between a site's output times."""

from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..site import Site

INSTANT = 1e-6  # days
_MOST_EVENTS = 30
_AFTER_EVENT = np.array([0, 0.004, 0.02, 0.07, 0.16, 0.3, 0.5, 0.75])


def events(site: Site) -> Floats:
    """The days on which any of the works starts or stops changing, up to the last time; a spread of them if many.

    Day 0 is among them, and some may be before it.
    """
    days = [day for works in (*site.loads, *site.dewatering) for day, _ in works.factors]
    days += [zone.install for zone in site.treatment if zone.install]
    days += [day for zone in site.drains for day in (zone.install, zone.vacuum_start, zone.vacuum_end) if day]
    days += [load.top_up for load in site.loads if load.top_up is not None]
    distinct = np.unique([0.0, *(day for day in days if day <= site.times[-1])])
    return np.union1d(distinct[np.linspace(0, len(distinct) - 1, _MOST_EVENTS).astype(int)], 0.0)


def close_times(site: Site) -> Floats:
    """Days from 0 to the last output time: those, handover, both sides of each event, and a spread between."""
    end = site.times[-1]
    days = events(site)
    between = [start + (stop - start) * _AFTER_EVENT for start, stop in pairwise([*days, end])]
    spread = np.r_[end * np.geomspace(1e-4, 1, 49)[:-1], np.linspace(0, end, 17)]
    return np.unique(
        np.concatenate([site.times, [site.handover or 0], days, days - INSTANT, spread, *between]).clip(0, end)
    )
