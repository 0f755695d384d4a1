"""When and where an item of the works acts."""

import numpy as np

LONG_AGO = -1e9


def start(item):
    return LONG_AGO if item.get("existing") else item["history"][0][0] if "history" in item else item.get("start", 0)


def history(item):
    """The days on which an item's factor changes course, and the factor on each."""
    corners = item.get("history") or [[start(item) + item.get("duration", 0), 1]]
    if "remove" in item:
        corners = [*corners, [item["remove"], 1], [item["remove"] + item.get("remove_duration", 0), 0]]
    return np.transpose([[start(item), 0], *corners]).astype(float)


def factor(item, day, in_full=False):
    """On the very day of a sudden load, the load is on. ``in_full`` counts a ramp as finished once it has begun."""
    days, factors = history(item)
    passed = np.searchsorted(days, day, "right")
    if passed in (0, len(days)):
        return factors[-1] if passed else 0.0
    ramp = slice(passed - 1, passed + 1)
    return factors[passed] if in_full else np.interp(day, days[ramp], factors[ramp])


def distance(item, x, y):
    """How far a place is outside an item's rectangle or circle. With no shape, an item is everywhere."""
    if shape := item.get("circle"):
        return max(np.hypot(x - shape["x"], y - shape["y"]) - shape["diameter"] / 2, 0)
    if shape := item.get("rectangle"):
        east, north = abs(x - shape["x"]) - shape["width"] / 2, abs(y - shape["y"]) - shape["length"] / 2
        return np.hypot(max(east, 0), max(north, 0))
    return 0.0


def covers(item, x, y):
    return distance(item, x, y) == 0
