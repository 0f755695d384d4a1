"""Dewatering: how far the water table, or the head in an aquifer, has fallen."""

import numpy as np

from .timing import distance, factor


def drawdown(site, x, y, day, in_full=False, aquifer=None):
    """In metres. The drawdowns of zones add."""
    zones = [zone for zone in site.get("dewatering", []) if zone.get("aquifer") == aquifer]
    return sum(zone["drawdown"] * factor(zone, day, in_full) * _cone(zone, x, y) for zone in zones)


def _cone(zone, x, y):
    """Thiem's share of the drawdown at a distance d outside: ln((r + reach)/(r + d)) / ln((r + reach)/r)."""
    d, reach = distance(zone, x, y), zone.get("reach", 0)
    if d == 0 or d >= reach:
        return float(d == 0)
    shape = zone.get("rectangle")
    r = np.sqrt(shape["width"] * shape["length"] / np.pi) if shape else zone["circle"]["diameter"] / 2
    return np.log((r + reach) / (r + d)) / np.log((r + reach) / r)


def held_pressure(site, slices, x, y, floor, day, in_full=False):
    """The excess pore pressure where it is held, kPa: in a pumped aquifer, though never to a suction, and at the
    floor of a cut, whose water stands at the table whatever the head there was."""
    fall = np.array([drawdown(site, x, y, day, in_full, layer["soil"]) for layer in slices.layers])[slices.layer]
    lowered = drawdown(site, x, y, day, in_full)
    standing = np.maximum(slices.depth - slices.head - lowered, 0)
    fall, i = np.minimum(fall, standing), (slices.depth[0] > floor).argmax()
    if floor:
        fall[0, i] = standing[0, i] - max(slices.depth[0, i] - slices.water_depth - lowered, 0)
    return -slices.water * fall
