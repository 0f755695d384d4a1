"""The stress that loads, fills, cuts and a moving water table put on the column under one place."""

import numpy as np

from . import halfspace
from .pumping import drawdown
from .slices import at_ends
from .timing import LONG_AGO, covers, factor, start


class ColumnWorks:
    def __init__(self, site, loads, slices, x, y):
        """``loads`` are as ``founding.founded`` gives them."""
        self.site, self.loads, self.slices, self.place = site, loads, slices, (x, y)
        self.stresses, self.strains = np.zeros((2, len(loads), *slices.depth.shape))  # under a unit pressure
        faces, poisson, modulus = at_ends(slices.faces), slices.value("poisson"), slices.value("modulus", np.inf)
        for i, load in enumerate(loads):
            for rectangle, share in load.get("cells", [(load.get("rectangle"), 1)]):
                self.stresses[i] += share * halfspace.stress(rectangle, x, y, slices.depth - load["underside"])
                top, base = halfspace.displacement(rectangle, x, y, faces - load["underside"], poisson)
                self.strains[i] += share * (top - base) / slices.thickness / modulus
        self.at_first = self.pressures(LONG_AGO + 1)
        self.existing = np.tensordot(self.at_first, self.stresses, 1)

    def table(self, x, y, day, in_full):
        return self.slices.water_depth + drawdown(self.site, x, y, day, in_full)

    def pressures(self, day, in_full=False):
        return np.array([self._net_pressure(load, day, in_full) for load in self.loads])

    def _net_pressure(self, load, day, in_full):
        share, table = factor(load, day, in_full), self.table(*load["centre"], day, in_full)
        if load["thickness"] < 0:  # A cut takes off its soil, and fills with water up to the table.
            return -share * self._soil_above(load["underside"], table)
        if load["thickness"] > 0:
            wet = np.clip(load["bed"] - table, 0, share * load["thickness"]) * ("saturated_unit_weight" in load)
            return share * load["thickness"] * load["unit_weight"] - wet * self._loss_under_water(load)
        shape = load.get("rectangle")
        pressure = load["pressure"] if "pressure" in load else load["force"] / (shape["width"] * shape["length"])
        return share * (pressure - self._overburden(load, table) if load.get("gross") else pressure)

    def _soil_above(self, depth, table):
        """Its weight, less that of the water that would stand in its place."""
        slices = self.slices
        return slices.total_stress(table, max(depth, 0)) - slices.water * max(max(depth, 0) - table, 0)

    def _overburden(self, load, table):
        """What a gross load displaces: the water, the soil that is still there, and fill that it is founded in."""
        depth, floor = load["underside"], max([0, *(-each["thickness"] for each in load["on"])])
        weight = self.slices.water * max(depth - table, 0)
        weight += self._soil_above(max(depth, floor), table) - self._soil_above(floor, table)
        for fill in (each for each in load["on"] if each["thickness"] > 0 and "depth" not in load):
            weight += fill["unit_weight"] * np.clip(depth - fill["bed"] + fill["thickness"], 0, fill["thickness"])
        return weight

    def _loss_under_water(self, fill):
        """γ − (γsat − γw)."""
        return fill["unit_weight"] - fill.get("saturated_unit_weight", fill["unit_weight"]) + self.slices.water

    def stress(self, day, in_full=False):
        """The rise of effective stress that would come if the water could leave at once."""
        slices = self.slices
        pumped = slices.effective_stress(self.table(*self.place, day, in_full)) - slices.overburden
        return pumped + np.tensordot(self.pressures(day, in_full) - self.at_first, self.stresses, 1)

    def immediate(self, day):
        """The elastic strain, which follows the loads alone."""
        return np.tensordot(self.pressures(day) - self.at_first, self.strains, 1)

    def floor(self, day):
        """The depth to which cuts have begun here."""
        return max(
            [0, *(-load["thickness"] for load in self.loads if start(load) <= day and covers(load, *self.place))]
        )

    def buoyancy(self, sunk, day, stress, in_full, topped_up):
        """The relief once the ground at the water table has sunk by ``sunk``, m.

        Dry ground sinks first, and then each fill, until nothing is left above the water. Soil that is still dry feels
        none of it. It dies away with depth as the greatest stress at or below each depth does.
        """
        slices, floor = self.slices, self.floor(day)
        water, table, kept = slices.water, slices.water_depth, slices.depth > floor
        fills = [load for load in self.loads if "saturated_unit_weight" in load and covers(load, *self.place)]
        stack = [(0, 0), (max(table - floor, 0), water)]
        for fill in fills:
            placed = factor(fill, day) * fill["thickness"] + topped_up * ("top_up" in fill)
            stack.append((max(placed - max(fill["bed"] - table, 0), 0), self._loss_under_water(fill)))
        if not fills:  # Whatever presses on the surface is taken for fill that weighs γw.
            pressure = (slices.overburden * (floor > 0) + stress).T[kept.T][0]
            stack.append((max(pressure / water + min(table - floor, 0), 0), water))
        thickness, loss = np.transpose(stack)
        relief = np.interp(sunk, np.cumsum(thickness), np.cumsum(thickness * loss))
        deeper = np.maximum.accumulate(np.abs(in_full * kept).T.ravel()[::-1] + 1e-12)[::-1].reshape(-1, 2).T
        return np.maximum(relief - water * np.maximum(table - slices.depth, 0), 0) * deeper / deeper[0, 0]
