"""The settlement of one place, marched through time."""

from itertools import pairwise

import numpy as np

from .column import ReferenceColumn
from .founding import fill_as_ground, founded
from .timing import covers, history

INSTANT = 1e-8  # days
GROWTH = 0.12


def settlement(site, x=0.0, y=0.0, refine=1, depth=0.0, level=None):
    """Millimetres since day 0 at the site's times. ``refine`` multiplies the slices and the steps."""
    depth = depth if level is None else site["boreholes"][0]["ground_level"] - level
    times = np.array([*site["times"], -100 * INSTANT], float)
    rigid = [
        load for load in founded(site, x, y) if load.get("rigid") and covers(load, x, y) and depth <= load["underside"]
    ]
    found = levelled(site, *rigid, x, y, depth, times, refine) if rigid else flexible(site, x, y, depth, times, refine)
    return found[:-1] - found[-1]


def levelled(site, load, x, y, depth, times, refine):
    """What settles while a rigid load stands is a plane. Its ``cells`` and its ``fit`` are given: see ``punch``."""
    shape, (days, factors) = load["rectangle"], history(load)
    before, gone = days[0] - 100 * INSTANT, np.inf if factors[-1] else days[-1]
    wanted = np.concatenate([times, times.clip(before, gone), [before]])
    own = flexible(site, x, y, depth, wanted, refine)
    levelling = -own
    for place, weights in load["fit"]:
        there = flexible(site, *place, depth, wanted, refine)
        levelling = levelling + weights @ [1, x - shape["x"], y - shape["y"]] * there
    return own[: len(times)] + levelling[len(times) : -1] - levelling[-1]


def flexible(site, x, y, depth, times, refine):
    """Millimetres since the works began. From each date in them: the sudden change, and then steps to the next."""
    column, found = ReferenceColumn(site, x, y, depth, refine), {}
    for begin, end in pairwise([*(day for day in column.dates if day <= times.max()), times.max() + 1]):
        column.begin(begin)
        stops = np.unique([*times[(times > begin) & (times < end)], end - INSTANT])
        for previous, day in pairwise([begin - INSTANT, begin, *steps(begin, stops, GROWTH / refine)]):
            column.step(day, day - previous)
            found[day] = 1000 * column.slices.compression(column.shown, depth)
    millimetres = np.array([found.get(time, 0.0) for time in times])
    if depth < 0 and (fill := fill_as_ground(site, x, y)):
        millimetres += flexible(fill[0], x, y, max(fill[1] + depth, 0), times, refine)
    return millimetres


def steps(begin, stops, growth):
    """The ends of steps that start small on a day, grow steadily, and land on each stop."""
    day, first = begin, 0.01 * growth * min(stops[0] - begin, 10)
    for stop in stops:
        while day < stop:
            count = np.ceil((stop - day) / max(growth * (day - begin), first))
            yield (day := stop if count <= 1 else day + (stop - day) / count)
