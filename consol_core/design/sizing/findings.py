"""What a search found, in words: the verdict, and what the engineer should know before relying on it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.model import Model
from ...arrays import Floats
from ...figures.units import Units, dated, elapsed, figures, units_of
from ...messages import Message, note, warning
from ...products import Table
from ...site.frame import to_stated, unit_metres
from ...site.ledger import listed
from .levers import Lever, RemovalDay, Spacing, Surcharge
from .search import Search
from .surcharges import is_surcharge, removal_of
from .trials import Limits, Trial
from .zone import Zone

STABILITY = "The stability of the embankment is not checked, nor bearing capacity, nor how quickly fill may be placed."
_TIMES = 24  # at which movement between handover and the last time is looked at


@dataclass(frozen=True)
class Findings:
    lever: Lever
    zone: Zone
    treated: BaseGeometry
    """What the changed items cover."""
    limits: Limits
    search: Search
    model: Model
    """Of the reported option."""

    @cached_property
    def units(self) -> Units:
        return units_of(self.lever.site)

    @cached_property
    def target(self) -> str:
        site, limit = self.lever.site, self.movement(self.limits.settlement, exact=True)
        period = f"from handover, at {elapsed(site.handover or 0)}, to {elapsed(site.times[-1])}"
        return f"At most {limit} of settlement {period}, everywhere in {self.zone.name}"

    @cached_property
    def verdict(self) -> list[str]:
        """A headline, then the sentences that bear it out."""
        lever, found = self.lever, self.search
        label = lever.label(found.reported.value)
        if not found.met:
            ends = " to ".join(map(lever.label, sorted({found.trials[0].value, found.trials[-1].value})))
            headline = f"The limit cannot be met by any {lever.what} of {lever.names}, from {ends}."
            return [headline, f"The nearest is {label}, which leaves {self._outcome(found.reported)}.", *self._causes()]
        lines = [f"The {lever.best} of {lever.names} is {label}.", f"It leaves {self._outcome(found.reported)}."]
        if found.cheaper:
            outcome = self._outcome(found.cheaper)
            return [*lines, f"The next cheaper option, {lever.label(found.cheaper.value)}, leaves {outcome}."]
        if isinstance(lever, Surcharge) and not found.reported.value:
            return [f"No surcharge is needed: the limit is met with {lever.names} at {label}.", lines[1]]
        return [*lines, "That is the cheapest option tried, so a cheaper one may do too."]

    def table(self) -> Table:
        """A row for each option, the cheapest first."""
        trials, lever = self.search.trials, self.lever
        places = [trial.governing for trial in trials]
        x, y = to_stated(lever.site, self.zone.x[places], self.zone.y[places])
        quantities = [lever.quantities(trial.value) for trial in trials]
        return {
            lever.column: np.array([trial.value for trial in trials]),
            **{name: [each[name] for each in quantities] for name in quantities[0]},
            "residual_mm": np.array([trial.settlement for trial in trials]),
            "heave_mm": np.array([trial.heave for trial in trials]),
            "x": x,
            "y": y,
            "meets": [trial.meets for trial in trials],
            "checked": ["everywhere" if trial.whole else "sample" for trial in trials],
            "chosen": [self.search.met and trial is self.search.reported for trial in trials],
        }

    def movement(self, value: float, exact: bool = False) -> str:
        unit = self.units.movement
        return f"{unit.exact(value) if exact else self.number(value)} {unit.symbol}"

    def number(self, value: float) -> str:
        """A movement, with enough decimals to tell it from the limit."""
        unit = self.units.movement
        limits = (self.limits.settlement, self.limits.heave)
        finer = next((n for n in (1, 2) if unit.number(value, n) not in [unit.number(each, n) for each in limits]), 3)
        return unit.number(value, finer)

    def length(self, value: float) -> str:
        return f"{figures(self.units.length(value), 3)} {self.units.length.symbol}"

    def coordinates(self, x: float, y: float) -> list[str]:
        site = self.lever.site
        return [f"{float(value):.{1 if unit_metres(site.crs) else 6}f}" for value in to_stated(site, x, y)]

    def _outcome(self, trial: Trial) -> str:
        zone, place = self.zone, trial.governing
        where = f"({', '.join(self.coordinates(zone.x[place], zone.y[place]))})"
        where = f"{zone.point_at(place)} {where}".lstrip()
        if not math.isfinite(trial.use):
            return f"no answer at {where}, where the solver failed"
        if zone.shape.area and zone.inside_by(np.array([place]))[0] <= zone.grid.cell:
            where += ", on the edge of the zone"
        return f"{self.movement(trial.heave) + ' of heave' if trial.heaves else self.movement(trial.settlement)} at {where}"

    def _causes(self) -> Iterator[str]:
        """Where the nearest option fails, and what might do better."""
        trial, zone, lever = self.search.reported, self.zone, self.lever
        failing = trial.places[self.limits.use(trial.residual) > 1]
        share = len(failing) / len(zone.x)
        extent = "All" if share == 1 else "Under 1 %" if share < 0.01 else f"{min(100 * share, 99):.0f} %"
        yield f"{extent} of the zone is then over the limit."
        outside = ~shapely.intersects_xy(self.treated, zone.x[failing], zone.y[failing])
        if outside[failing == trial.governing].any():
            yield f"The worst place lies outside {lever.names}: extend the treatment, or design for a smaller zone."
        elif zone.shape.area and share < 0.9 and self._is_a_rim(reach := float(zone.inside_by(failing).max())):
            margin = self.length((math.floor(self.units.length(reach)) + 1) / self.units.length.factor)
            yield (
                f"All of that lies within {margin} of its edge. Extend the treatment, or design for what is built on "
                f'it (--zone), or leave the edge out (--margin "{margin}").'
            )
        elif math.isfinite(trial.use):
            yield self._remedy(trial)

    def _is_a_rim(self, reach: float) -> bool:
        """Whether leaving out so much of the edge leaves a fair part of the zone."""
        return self.zone.shape.buffer(-reach).area > 0.2 * self.zone.shape.area

    def _remedy(self, trial: Trial) -> str:
        if trial.heaves:
            return "The ground is still swelling after handover: unload it sooner or less, or allow more heave."
        site, place = self.lever.site, trial.governing
        solved = self.model.solve(self.zone.x[place], self.zone.y[place], [site.handover or 0, site.times[-1]])
        parts = {"consolidation": solved.primary, "creep": solved.secondary, "immediate settlement": solved.immediate}
        shares = {name: float(values[0, 1] - values[0, 0]) for name, values in parts.items()}
        told = [
            f"{self.movement(value)} is {name}" for name, value in shares.items() if value > 0.02 * trial.settlement
        ]
        others = [each.REMEDY for each in (Spacing, Surcharge, RemovalDay) if not isinstance(self.lever, each)]
        if isinstance(self.lever, Spacing) and shares["creep"] > self.limits.settlement:
            return f"At the worst place {' and '.join(told)}. Drains do not stop creep: try a higher surcharge."
        return f"At the worst place {' and '.join(told)}. Try {', '.join(others)} or a later handover."

    @cached_property
    def cautions(self) -> list[Message]:
        trial, zone = self.search.reported, self.zone
        found = [*self._programme(), *self._other_options(), *self._coverage(), *self.lever.messages]
        found += self.model.flag_messages(trial.flags, zone.x[trial.places], zone.y[trial.places])
        if self.search.met:
            found += [*self._between_cells(), *self._between_times()]
        return [*found, note(STABILITY)]

    def _programme(self) -> Iterator[Message]:
        """Surcharges that are in the way of handover, or of what is built next."""
        site, handover = self.model.site, self.model.site.handover or 0
        off = {load.name: removal_of(load).fall[-1][0] for load in site.loads if is_surcharge(load)}
        near = [
            q.name for q in site.loads if q.name in off and (q.shape is None or q.shape.intersects(self.zone.shape))
        ]
        if late := [f'"{name}"' for name in near if off[name] > handover + 1e-6]:
            text = f"{listed(late)} is not off by handover, so its rebound is set against the residual settlement."
            yield warning(text, fix="If it is a surcharge, remove it sooner or hand over later.")
        if not isinstance(self.lever, RemovalDay):
            return
        for load in self.lever.items:
            before, clear = removal_of(load), off[load.name]
            was_clear = before.fall[-1][0] if before.fall else before.full
            starts = {
                other.name: start
                for other in site.loads
                if was_clear - 1e-6 <= (start := _start(other.factors)) < clear - 1e-6
                and (other.shape is None or load.shape is None or other.shape.intersects(load.shape))
            }
            if starts:
                text = (
                    f'"{load.name}" is then not off until {dated(clear, site)}, but loads on the same ground begin '
                    f"from {dated(min(starts.values()), site)}: {listed(starts, 3)}. They were solved as acting together."
                )
                yield warning(text, fix="If they must wait for it, start them later and design again.")

    def _other_options(self) -> Iterator[Message]:
        found, label = self.search, self.lever.label
        if failed := [label(trial.value) for trial in found.trials if not math.isfinite(trial.use)]:
            yield warning(f"The solver failed somewhere for {listed(failed, 4)}, so they count as over the limit.")
        if not found.met:
            return
        dearer = found.trials[next(n for n, trial in enumerate(found.trials) if trial is found.reported) + 1 :]
        if worse := [trial for trial in dearer if not trial.meets and math.isfinite(trial.use)]:
            cause = " by heave" * all(trial.heaves for trial in worse)
            names = listed((label(trial.value) for trial in worse), 3)
            yield warning(f"More is not always better here: some dearer options fail{cause}: {names}.")
        if found.cheaper and found.cheaper.on_map is not None and found.cheaper.on_map <= 1:
            text = f"{label(found.cheaper.value)} fails by so little that a map which interpolates would pass it."
            yield note(text, fix="Run it with --every-cell to see it fail.")

    def _coverage(self) -> Iterator[Message]:
        zone = self.zone
        if off_map := int((~zone.on_map).sum()):
            yield note(f"{off_map:,} of the zone's {zone.cells:,} cells lie outside the map. They are checked too.")
        if isinstance(self.lever, Surcharge) and any(load.side_slope for load in self.lever.items):
            yield note("The toe of the surcharge stays where it is, so a higher one has a smaller crest.")

    def _between_cells(self) -> Iterator[Message]:
        x, y = self.zone.between_cells(self.lever.site).T
        residual = self.model.solve(x, y, self.model.times[-1:]).residual
        use = self.limits.use(residual)
        if use[worst := int(use.argmax())] > 1:
            text = (
                f"The map's {self.length(self.zone.grid.cell)} cells miss a peak: at "
                f"({', '.join(self.coordinates(x[worst], y[worst]))}) the design leaves {self._signed(residual[worst])}."
            )
            yield warning(
                text, fix="If that place matters, add it to [[points]] or use smaller cells, and design again."
            )

    def _between_times(self) -> Iterator[Message]:
        """Heave and later settlement may cancel, so that the residual hides both."""
        site, zone = self.lever.site, self.zone
        places = np.union1d(zone.spread(256), self.search.reported.extremes(16))
        handover = site.handover or 0.0
        days = handover + np.r_[0, np.geomspace(1e-4, 1, _TIMES)] * (site.times[-1] - handover)
        total = self.model.solve(zone.x[places], zone.y[places], days).total
        moved: Floats = total - total[:, :1]
        use = self.limits.use(moved[:, :-1])
        place, time = np.unravel_index(use.argmax(), use.shape)
        if use[place, time] > 1.01:
            where = ", ".join(self.coordinates(zone.x[places[place]], zone.y[places[place]]))
            text = f"The limit is met at the last time, but not on the way: by {elapsed(days[time])} there is "
            yield warning(
                f"{text}{self._signed(moved[place, time])} since handover at ({where}), which later reverses."
            )

    def _signed(self, value: float) -> str:
        return f"{self.movement(-value)} of heave" if value < 0 else f"{self.movement(value)} of settlement"


def _start(history: tuple[tuple[float, float], ...]) -> float:
    """The last day on which a load is still nothing."""
    first = next((number for number, (_, factor) in enumerate(history) if factor), 1)
    return history[first - 1][0]
