"""The settlement of one place, marched through time."""

from itertools import pairwise

import numpy as np

from .drains import ColumnDrains
from .flow import Seepage, backward_difference
from .laws import SoilLaws
from .secondary import SecondaryCreep
from .slices import Slices, at_ends, at_faces
from .works import ColumnWorks, covers, history

INSTANT = 1e-8  # days
GROWTH = 0.12


def settlement(site, x=0.0, y=0.0, refine=1):
    """Millimetres at the site's times. ``refine`` multiplies the slices and the steps."""
    times = np.array(site["times"], float)
    rigid = [load for load in site.get("loads", []) if load.get("rigid") and covers(load, x, y)]
    if not rigid:
        return flexible(site, x, y, times, refine)

    # What settles while a rigid load stands is the plane that best fits the flexible settlement of its footprint.
    (load,) = rigid
    shape, (days, factors) = load["rectangle"], history(load)
    before, gone = days[0] - 100 * INSTANT, np.inf if factors[-1] else days[-1]
    wanted = np.concatenate([times, times.clip(before, gone), [before]])
    own = flexible(site, x, y, wanted, refine)
    levelling, half_x, half_y = -own, shape["width"] / 2, shape["length"] / 2
    gauss = np.transpose(np.polynomial.legendre.leggauss(6))
    for i, weight_x in gauss:
        for j, weight_y in gauss:
            share = 1 + 3 * i * (x - shape["x"]) / half_x + 3 * j * (y - shape["y"]) / half_y
            there = flexible(site, shape["x"] + i * half_x, shape["y"] + j * half_y, wanted, refine)
            levelling = levelling + weight_x * weight_y / 4 * share * there
    return own[: len(times)] + levelling[len(times) : -1] - levelling[-1]


def flexible(site, x, y, times, refine):
    column = ReferenceColumn(site, x, y, refine)
    dates = sorted({0.0, *(day for day in (*column.works.dates, *column.drains.dates) if day <= times.max())})
    found = {}
    for begin, end in pairwise([*dates, times.max() + 1]):
        column.begin(begin)
        column.step(begin, INSTANT)
        found[begin] = column.millimetres(begin)
        stops = np.unique([*times[(times > begin) & (times < end)], end - INSTANT])
        for previous, day in pairwise([begin, *steps(begin, stops, GROWTH / refine)]):
            column.step(day, day - previous)
            found[day] = column.millimetres(day)
    return np.array([found.get(time, 0.0) for time in times])


def steps(begin, stops, growth):
    """The ends of steps that start small on a day, grow steadily, and land on each stop."""
    day, first = begin, 0.01 * growth * min(stops[0] - begin, 10)
    for stop in stops:
        while day < stop:
            count = np.ceil((stop - day) / max(growth * (day - begin), first))
            yield (day := stop if count <= 1 else day + (stop - day) / count)


class ReferenceColumn:
    """The ground under a place, as it stands after the last step."""

    def __init__(self, site, x, y, refine):
        analysis, ground = site.get("analysis", {}), site["ground"]
        zone = next((zone for zone in site.get("drains", []) if covers(zone, x, y)), None)
        marks = [load.get("depth", 0) for load in site.get("loads", [])] + ([zone["length"]] if zone else [])
        self.slices = slices = Slices(site, marks, refine)
        self.laws, self.works = SoilLaws(slices, analysis), ColumnWorks(site, slices, x, y)
        self.drains = ColumnDrains(zone, slices, ground)
        self.seepage = Seepage(slices, self.drains, ground)
        self.secondary = SecondaryCreep(self.laws, self.seepage)
        self.creeps = analysis.get("creep", "secondary") == "secondary" and self.laws.creep_ratio(0).any()
        self.submergence = analysis.get("submergence", False)
        self.strain = self.strain_before = self.rise = self.rise_before = 0 * slices.depth
        self.days, self.sunk = 0.0, 0.0

    def begin(self, day):
        """Take note of the works that have begun by a day, and of the stress to which they will bring the soil."""
        laws, vacuum = self.laws, -self.drains.pressure(day)
        self.in_full = self.final = self.works.stress(day, in_full=True) + laws.own_weight
        if self.creeps:
            self.secondary.begin(day, self.in_full + vacuum * self.drains.reached)
            if vacuum:
                steady = self.seepage.step(
                    laws, laws.k, 0 * self.slices.faces, self.in_full, day, 1, lambda new: new / 1e9
                )
                self.final = self.in_full - at_ends(steady).clip(-vacuum, 0)

    def step(self, day, days):
        """Consolidate for some days, up to a day. With submergence, repeat until the buoyancy fits what has sunk."""
        slices, laws = self.slices, self.laws
        rate = backward_difference(days, self.days, self.strain, self.strain_before)
        ahead = days / self.days if days < 3 * self.days else 0
        rise = self.rise + ahead * (self.rise - self.rise_before)
        k = laws.permeability(self.strain + ahead * (self.strain - self.strain_before))
        load, tried = self.works.stress(day) + laws.own_weight, []
        while True:
            relief = self.works.buoyancy(self.sunk, load, self.in_full - self.drains.pressure(day)) * self.submergence
            guess = at_faces(load - relief - rise) / at_faces(1 + 0 * rise)
            rise = load - relief - at_ends(self.seepage.step(laws, k, guess, load - relief, day, days, rate))
            strain = laws.strain(rise, days)
            miss = slices.compression(strain + self.secondary.strain, slices.water_depth) - self.sunk
            if not self.submergence or abs(miss) < 1e-6 + 1e-4 * abs(self.sunk):
                break
            slope = max((tried[1] - miss) / (self.sunk - tried[0]), 1) if tried else 1
            tried, self.sunk = (self.sunk, miss), self.sunk + miss / slope
        laws.remember(rise, days)
        if self.creeps:
            self.secondary.advance(day, days, self.days, load - relief, rise, self.final - relief)
        self.strain_before, self.rise_before = self.strain, self.rise
        self.strain, self.rise, self.days = strain, rise, days

    def millimetres(self, day):
        return 1000 * self.slices.compression(self.works.immediate(day) + self.strain + self.secondary.strain)
