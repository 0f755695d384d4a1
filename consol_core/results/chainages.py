"""Settlement along an alignment: at the chainages and offsets reported, and closely along its centreline."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis.model import Model
from ..analysis.settlements import Settlements
from ..arrays import Floats, Ints
from ..checks import Checks
from ..checks.road_layout import beside_ends
from ..display.units import FOOT, units_of
from ..messages import InputError, Message, error, note, warning
from ..site import Alignment, Site
from .places import Place

_MOST_PLACES = 200_000
_SHORT = 1000.0  # m: a shorter line is reported twice as closely
_DRAWN = 600, 5000  # places on a long section: usually, and at most
_DRAWN_APART = 1.0, 10.0  # m, the least and the most
_BEYOND_DOUBT = 1.01  # of a limit: the solver's own accuracy


@dataclass(frozen=True)
class ChainageResults:
    """One alignment at the output times. Settlement is that of the original surface, or of the floor of a cutting."""

    alignment: Alignment
    stations: Floats
    offsets: Floats
    reported: Settlements
    """At every offset of the first station, then of the second, and so on."""
    close_stations: Floats
    centreline: Settlements
    """At the close stations."""

    @classmethod
    def solve(cls, model: Model, alignment: Alignment) -> "ChainageResults":
        line, offsets = alignment.centreline, np.unique(alignment.offsets or [0.0])
        interval = interval_of(model.site, alignment)
        if (count := (line.end - line.start) / interval * len(offsets)) > _MOST_PLACES:
            text = f"its interval and offsets give {count:,.0f} places, over the limit of {_MOST_PLACES:,}."
            raise InputError(error(text, f'[[alignments]] "{alignment.name}"', "Use a longer interval."))
        stations = np.unique(np.r_[line.start, round_stations(alignment, interval), line.end].round(4))
        close = _close_stations(model.site, alignment)
        reported, centreline = model.solve(*line.place(stations[:, None], offsets)), model.solve(*line.place(close))
        return cls(alignment, stations, offsets, reported, close, centreline)

    @property
    def places(self) -> tuple[Floats, Floats]:
        """The x and y of those reported."""
        x, y = self.alignment.centreline.place(self.stations[:, None], self.offsets)
        return x.ravel(), y.ravel()

    def greatest(self, residual: bool = False) -> tuple[float, float, Place]:
        """The greatest movement at any output time, or the greatest residual settlement, mm; its station; and where."""
        stations, offsets, solved = self.everywhere()
        values = solved.residual[:, None] if residual else solved.total
        sizes = np.nan_to_num(values if residual else np.abs(values), nan=-np.inf).round(2)
        row, step = np.unravel_index(sizes.argmax(), sizes.shape)
        station, offset = stations[row], offsets[row]
        x, y = map(float, self.alignment.centreline.place(station, offset))
        return float(values[row, step]), float(station), Place("", x, y)

    def everywhere(self) -> tuple[Floats, Floats, Settlements]:
        """The station, the offset and the settlement of every place that was solved."""
        stations = np.r_[self.stations.repeat(len(self.offsets)), self.close_stations]
        offsets = np.r_[np.tile(self.offsets, len(self.stations)), 0 * self.close_stations]
        return stations, offsets, Settlements.join([self.reported, self.centreline], 0)

    def flagged(self) -> tuple[Ints, Floats, Floats]:
        """The solver's flags, with their x and y."""
        stations, offsets, solved = self.everywhere()
        return solved.flags, *self.alignment.centreline.place(stations, offsets)


def interval_of(site: Site, alignment: Alignment) -> float:
    """Between the chainages reported, m."""
    usual = 50 * FOOT if site.report.units == "US" else 20.0
    return alignment.interval or usual / (1 + (alignment.centreline.end - alignment.centreline.start < _SHORT))


def about_chainages(checks: Checks, along: Sequence[ChainageResults]) -> list[Message]:
    return [*(told for each in along for told in _missed_peaks(checks, each)), *_about_intervals(checks.site)]


def _missed_peaks(checks: Checks, found: ChainageResults) -> Iterator[Message]:
    """Passes that these results, which are at other places, contradict."""
    stations, offsets, solved = found.everywhere()
    for check in checks.structures:
        road, limit = check.layout.road, 1000 * (check.structure.max_residual or math.inf)
        if road and road.alignment.name == found.alignment.name and check.verdict == "pass" and not check.depth.any():
            left, right = (np.interp(stations, road.stations, side, np.nan, np.nan) for side in road.offsets.T[[0, -1]])
            sizes = np.nan_to_num(np.abs(solved.residual)) * (offsets >= left) * (offsets <= right)
            if sizes.max() > _BEYOND_DOUBT * limit:
                at = found.alignment.text(round(stations[sizes.argmax()], 2), checks.site.report.units)
                size = units_of(checks.site).movement.text(sizes.max())
                text = f"{check.name} passes at the places checked, but between them, at {at}, the residual is {size}."
                yield warning(text, "structures", "Give it a closer spacing.")


def _about_intervals(site: Site) -> list[Message]:
    length = units_of(site).length
    return [
        note(
            f"chainage.csv has a row every {length.exact(interval_of(site, each))} {length.symbol}.",
            f'[[alignments]] "{each.name}"',
            "Set interval for another.",
        )
        for each in site.alignments
        if each.interval is None
    ]


def round_stations(alignment: Alignment, interval: float) -> Floats:
    """The stations at which the chainage is a whole number of intervals."""
    found = []
    for first, last, shift in alignment.runs:
        low, high = math.ceil((first + shift) / interval - 1e-6), math.floor((last + shift) / interval + 1e-6)
        found.append(np.arange(low, high + 1) * interval - shift)
    return np.unique(np.concatenate(found).round(6))


def _close_stations(site: Site, alignment: Alignment) -> Floats:
    line = alignment.centreline
    length = line.end - line.start
    count = min(math.ceil(length / np.clip(length / _DRAWN[0], *_DRAWN_APART)), _DRAWN[1])
    ends = beside_ends(site, alignment)
    return np.union1d(np.linspace(line.start, line.end, count + 1), ends.clip(line.start, line.end))
