"""The ground under one place, and how it changes in a step of time."""

import numpy as np

from .drains import ColumnDrains
from .flow import Seepage, backward_difference
from .founding import founded
from .laws import SoilLaws
from .pumping import held_pressure
from .secondary import SecondaryCreep
from .slices import SKIN, SlicedGround, at_ends, at_faces
from .timing import LONG_AGO, covers, history, start
from .works import ColumnWorks


class ReferenceColumn:
    def __init__(self, site, x, y, depth, refine):
        """``depth`` is that at which the settlement will be read."""
        self.site, self.place, self.analysis = site, (x, y), site.get("analysis", {})
        loads, zone = founded(site, x, y), next((zone for zone in site.get("drains", []) if covers(zone, x, y)), None)
        marks = [depth, *(load["underside"] for load in loads), zone["length"] if zone else 0]
        marks += [max(-load["thickness"], 0) + SKIN for load in loads if covers(load, x, y)]
        self.slices = slices = SlicedGround(site, marks, refine)
        self.works, self.drains = ColumnWorks(site, loads, slices, x, y), ColumnDrains(zone, slices, site["ground"])
        self.laws = SoilLaws(slices, self.works.existing, self.analysis)
        self.seepage = Seepage(slices, self.drains, site["ground"])
        self.secondary = SecondaryCreep(self.laws, self.seepage)
        self.creeps = self.analysis.get("creep", "secondary") == "secondary" and self.laws.creep_ratio(0).any()

        self.topped = next((i for i, load in enumerate(loads) if "top_up" in load), None)
        dates = [day for item in (*loads, *site.get("dewatering", [])) for day in history(item)[0]]
        dates += [0.0, *self.drains.dates, *(load.get("top_up", 0) for load in loads)]
        self.dates = sorted({day for day in dates if day > LONG_AGO})

        self.strain = self.strain_before = self.rise = self.rise_before = self.shown = 0 * slices.depth
        self.moved = self.moved_before = np.zeros(2)  # the sinking of the ground at the water table, and at the surface
        self.days = self.topped_up = self.before_fill = 0.0

    def begin(self, day):
        """Take note of the works that have begun by a day, and of the stress to which they will bring the soil."""
        laws, vacuum = self.laws, -self.drains.pressure(day)
        self.floor = self.works.floor(day)
        self.seepage.dig(self.floor)
        self.in_full = self.final = self.works.stress(day, in_full=True) + laws.own_weight
        if self.creeps:
            held = held_pressure(self.site, self.slices, *self.place, self.floor, day, in_full=True)
            pumped = self.seepage.steady(laws, self.in_full, 0.0, held, day)
            self.final = self.in_full - self.seepage.steady(laws, self.in_full, -vacuum, held, day)

            def ends(other):
                own = self.seepage.steady(other, self.in_full, -vacuum, held, day)
                return self.in_full - own + self.added

            self.secondary.ends = ends if held.any() else None
            self.secondary.begin(day, self.in_full - pumped + vacuum * self.drains.reached)

    def step(self, day, days):
        """Consolidate for some days, up to a day."""
        laws = self.laws
        self.ahead = days / self.days if days < 3 * self.days else 0  # how far to carry on the last step's change
        thinned = self.secondary.strain * laws.finite
        laws.follow(self.strain + self.ahead * (self.strain - self.strain_before) + thinned)
        self.seepage.hold(
            self.drains.pressure(day), held_pressure(self.site, self.slices, *self.place, self.floor, day), day
        )
        stress = self.works.stress(day) + laws.own_weight
        added, rise, strain, moved = self._balance(stress, day, days)
        laws.remember(rise, days)
        self.added = added
        if self.creeps:
            self.secondary.advance(day, days, self.days, stress + added, rise, self.final + added)
        self.strain_before, self.rise_before, self.moved_before = self.strain, self.rise, self.moved
        self.strain, self.rise, self.moved, self.days = strain, rise, moved, days
        self.topped_up, self.shown = self._top_up(moved[1], day), self._whole(strain, day, self.topped_up)
        if self.topped is not None and day < start(self.works.loads[self.topped]):
            self.before_fill = self.slices.compression(self.shown)

    def _balance(self, stress, day, days):
        """Solve a step until buoyancy and topping up fit the sinking that they come from (Broyden's method)."""
        slices, submerges = self.slices, self.analysis.get("submergence", False)
        rate = backward_difference(days, self.days, self.strain, self.strain_before)
        rise = self.rise + self.ahead * (self.rise - self.rise_before)
        moved, slope, last = self.moved + self.ahead * (self.moved - self.moved_before), -np.eye(2), None
        for _ in range(100):
            extra = self._top_up(moved[1], day)
            added = self._under_top_up(extra, self.works.stresses)
            if submerges:
                in_full = self.in_full - self.drains.pressure(day)
                added = added - self.works.buoyancy(moved[0], day, stress + added, in_full, extra)
            guess = at_faces(stress + added - rise) / at_faces(1 + 0 * rise)
            rise = stress + added - at_ends(self.seepage.step(self.laws, guess, stress + added, days, rate))
            strain = self.laws.strain(rise, days)
            if not submerges and self.topped is None:
                return added, rise, strain, moved
            sunk = slices.compression(self.seepage.kept * (strain + self.secondary.strain), slices.water_depth)
            miss = np.array([sunk, slices.compression(self._whole(strain, day, extra))]) - moved
            if np.abs(miss).max() < 1e-6 + 1e-4 * np.abs(moved).max():
                return added, rise, strain, moved + miss
            if last is not None:
                slope = slope + np.outer(miss, last) / (last @ last)
            last = -np.linalg.solve(slope, miss)
            moved = moved + last
        raise ArithmeticError(f"the load and the sinking do not balance on day {day}")

    def _top_up(self, surface, day):
        """The metres of fill that make up the settlement since it began. None is ever taken off."""
        fill = None if self.topped is None else self.works.loads[self.topped]
        active = fill and start(fill) <= day <= fill["top_up"]
        return max(self.topped_up, surface - self.before_fill) if active else self.topped_up

    def _under_top_up(self, extra, per_kpa):
        return extra and extra * self.works.loads[self.topped]["unit_weight"] * per_kpa[self.topped]

    def _whole(self, strain, day, extra):
        """Immediate, primary and secondary strain. Soil that was dug out keeps what it had by then."""
        immediate = self.works.immediate(day) + self._under_top_up(extra, self.works.strains)
        return np.where(self.seepage.kept, immediate + strain + self.secondary.strain, self.shown)
