"""A road check by chainage: how large each measure is along the line, and the stretches over its limit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints
from ..site import Alignment
from .measures import slopes_between
from .structures import MeasureCheck, StructureCheck

BY_CHAINAGE = ("settlement", "residual", "grade_change", "crossfall_loss")
"""The measures that have a value at each chainage."""


class Stretch(NamedTuple):
    """Between two stations, a measure is over its limit."""

    name: str
    alignment: Alignment
    finding: MeasureCheck
    begin: float
    end: float
    worst: float

    @property
    def line(self) -> shapely.LineString:
        """In the working frame."""
        line = self.alignment.centreline
        return shapely.LineString(np.column_stack(line.place(line.sections(self.begin, self.end + 1e-3, 20.0))))


def pairs_of(check: StructureCheck, finding: MeasureCheck) -> Ints:
    """(p, 2): the places that a measure is taken between, the lower chainage first; for a settlement, each twice."""
    road = check.layout.road
    assert road is not None
    each = np.arange(len(check.layout.places)).repeat(2).reshape(-1, 2)
    return {"grade_change": road.lengthwise, "crossfall_loss": road.crosswise}.get(finding.measure.key, each)


def sizes_of(check: StructureCheck, finding: MeasureCheck) -> Floats:
    """(p,): its greatest size between each of those, at any time."""
    if finding.measure.is_ratio:
        return slopes_between(check.layout.places, pairs_of(check, finding), check.surface).max(axis=0)
    return np.abs(check.surface).max(axis=0)


def by_station(check: StructureCheck, finding: MeasureCheck) -> tuple[Floats, Floats]:
    """Stations, and the measure's greatest size across the width. A change of grade is at the middle of its length."""
    assert check.layout.road is not None
    pairs, sizes = pairs_of(check, finding), sizes_of(check, finding)
    stations, index = np.unique(check.layout.road.station_of(pairs).mean(axis=1), return_inverse=True)
    greatest = np.zeros(len(stations))
    with np.errstate(invalid="ignore"):
        np.maximum.at(greatest, index, sizes)
    return stations, greatest


def limited_by_chainage(check: StructureCheck) -> list[MeasureCheck]:
    return [one for one in check.findings if check.layout.road and one.limit and one.measure.key in BY_CHAINAGE]


def stretches_over_limit(check: StructureCheck) -> Iterator[Stretch]:
    """Each reaches halfway to the next chainage that passes."""
    if (road := check.layout.road) is None:
        return
    for finding in limited_by_chainage(check):
        stations, sizes = by_station(check, finding)
        bounds = np.r_[stations[:1], (stations[:-1] + stations[1:]) / 2, stations[-1:]]
        for first, last in runs_of(sizes > (finding.limit or 0)):
            begin, end = bounds[[first, last]].tolist()
            yield Stretch(check.name, road.alignment, finding, begin, end, float(sizes[first:last].max()))


def runs_of(flags: Bools) -> list[list[int]]:
    """The start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2).tolist()
