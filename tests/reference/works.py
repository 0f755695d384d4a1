"""What loads and pumping do to the column under one place, and when."""

import numpy as np

from . import halfspace
from .slices import at_ends


def history(item):
    """The days on which an item's factor changes course, and the factor on each."""
    if "history" in item:
        return np.transpose([[item["history"][0][0], 0], *item["history"]]).astype(float)
    start = item.get("start", 0)
    corners = [[start, 0], [start + item.get("duration", 0), 1]]
    if "remove" in item:
        corners += [[item["remove"], 1], [item["remove"] + item.get("remove_duration", 0), 0]]
    return np.transpose(corners).astype(float)


def factor(item, day, in_full=False):
    """On the very day of a sudden load, the load is on. ``in_full`` counts a ramp as finished once it has begun."""
    days, factors = history(item)
    passed = np.searchsorted(days, day, "right")
    if passed in (0, len(days)):
        return factors[-1] if passed else 0.0
    return (
        factors[passed] if in_full else np.interp(day, days[passed - 1 : passed + 1], factors[passed - 1 : passed + 1])
    )


def covers(item, x, y):
    shape = item.get("rectangle")
    return not shape or (abs(x - shape["x"]) <= shape["width"] / 2 and abs(y - shape["y"]) <= shape["length"] / 2)


class ColumnWorks:
    def __init__(self, site, slices, x, y):
        self.slices, self.loads = slices, site.get("loads", [])
        self.pumps = [zone for zone in site.get("dewatering", []) if covers(zone, x, y)]
        self.dates = [day for item in (*self.loads, *self.pumps) for day in history(item)[0]]
        self.stresses, self.strains = [], []
        for load in self.loads:
            shape, depth, pressure = load.get("rectangle"), load.get("depth", 0), self._net_pressure(load)
            self.stresses.append(pressure * halfspace.stress(shape, x, y, slices.depth - depth))
            top, base = halfspace.displacement(shape, x, y, at_ends(slices.faces) - depth, slices.value("poisson"))
            self.strains.append(pressure * (top - base) / slices.thickness / slices.value("modulus", np.inf))

    def _net_pressure(self, load):
        if "force" in load:
            pressure = load["force"] / (load["rectangle"]["width"] * load["rectangle"]["length"])
        else:
            pressure = load["pressure"] if "pressure" in load else load["height"] * load["unit_weight"]
        slices = self.slices
        overburden = np.interp(load.get("depth", 0), slices.depth[0], slices.total_stress(slices.water_depth)[0])
        return pressure - overburden * load.get("gross", False)

    def stress(self, day, in_full=False):
        """The rise of effective stress that would come if the water could leave at once."""
        slices = self.slices
        table = slices.water_depth + sum(zone["drawdown"] * factor(zone, day, in_full) for zone in self.pumps)
        pumped = slices.effective_stress(table) - slices.effective_stress(slices.water_depth)
        return sum(
            (factor(load, day, in_full) * each for load, each in zip(self.loads, self.stresses, strict=True)), pumped
        )

    def immediate(self, day):
        """The elastic strain, which follows the loads alone."""
        strains = (factor(load, day) * each for load, each in zip(self.loads, self.strains, strict=True))
        return sum(strains, 0 * self.slices.depth)

    def buoyancy(self, sunk, stress, in_full):
        """The relief once the ground at the water table has sunk by ``sunk``, m.

        It is γw times that, up to the dry ground and fill that there is to sink. Soil that is still dry feels none.
        It dies away with depth as the greatest stress at or below each depth does.
        """
        water, table, depth = self.slices.water, self.slices.water_depth, self.slices.depth
        relief = np.clip(water * sunk, 0, max(water * table + max(stress[0, 0], 0), 0))
        deeper = np.maximum.accumulate(np.abs(in_full.T.ravel()[::-1]) + 1e-12)[::-1].reshape(-1, 2).T
        return np.maximum(relief - water * np.maximum(table - depth, 0), 0) * deeper / deeper[0, 0]
