"""What a search found, in words and as a table."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...analysis.model import Model
from ...display.units import Units, elapsed, figures, units_of
from ...results.wording import at_horizon
from ...site.frame import to_stated, unit_metres
from .search import Search
from .trials import Limits, Trial
from .variables import DesignVariable, RemovalDay, Spacing, Surcharge
from .zone import Zone


@dataclass(frozen=True)
class Sizing:
    variable: DesignVariable
    zone: Zone
    treated: BaseGeometry
    """What the changed items cover."""
    limits: Limits
    search: Search
    model: Model
    """Of the reported option."""

    @cached_property
    def units(self) -> Units:
        return units_of(self.variable.site)

    @cached_property
    def target(self) -> str:
        site, limit = self.variable.site, self.movement(self.limits.settlement, exact=True)
        period = f"from handover, at {elapsed(site.handover or 0)}, to {elapsed(site.times[-1])}"
        return f"At most {limit} of settlement {period}, everywhere in {self.zone.name}"

    @cached_property
    def verdict(self) -> list[str]:
        """A headline, then the sentences that bear it out."""
        variable, found = self.variable, self.search
        label = variable.label(found.reported.value)
        if not found.met:
            ends = " to ".join(map(variable.label, sorted({found.trials[0].value, found.trials[-1].value})))
            headline = f"The limit cannot be met by any {variable.what} of {variable.names}, from {ends}."
            return [headline, f"The nearest is {label}, which leaves {self._outcome(found.reported)}.", *self._causes()]
        lines = [f"The {variable.best} of {variable.names} is {label}.", f"It leaves {self._outcome(found.reported)}."]
        if found.cheaper:
            outcome = self._outcome(found.cheaper)
            return [*lines, f"The next cheaper option, {variable.label(found.cheaper.value)}, leaves {outcome}."]
        if isinstance(variable, Surcharge) and not found.reported.value:
            return [f"No surcharge is needed: the limit is met with {variable.names} at {label}.", lines[1]]
        return [*lines, "That is the cheapest option tried, so a cheaper one may do too."]

    def table(self) -> dict[str, Any]:
        """A row for each option, the cheapest first."""
        trials, variable = self.search.trials, self.variable
        places = [trial.governing for trial in trials]
        x, y = to_stated(variable.site, self.zone.x[places], self.zone.y[places])
        quantities = [variable.quantities(trial.value) for trial in trials]
        return {
            variable.column: np.array([trial.value for trial in trials]),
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
        site = self.variable.site
        return [f"{float(value):.{1 if unit_metres(site.crs) else 6}f}" for value in to_stated(site, x, y)]

    def where(self, x: float, y: float) -> str:
        return f"({', '.join(self.coordinates(x, y))})"

    def _outcome(self, trial: Trial) -> str:
        zone, place = self.zone, trial.governing
        where = f"{zone.point_at(place)} {self.where(zone.x[place], zone.y[place])}".lstrip()
        if below := at_horizon(zone.horizon_at(place), self.units):
            where += f",{below}"
        if not math.isfinite(trial.use):
            return f"no answer at {where}, where the solver failed"
        if zone.shape.area and self._is_a_rim(cell := zone.grid.cell) and zone.inside_by(np.array([place]))[0] <= cell:
            where += ", on the edge of the zone"
        amount = f"{self.movement(trial.heave)} of heave" if trial.heaves else self.movement(trial.settlement)
        return f"{amount} at {where}"

    def _causes(self) -> Iterator[str]:
        """Where the nearest option fails, and what might do better."""
        trial, zone, variable = self.search.reported, self.zone, self.variable
        failing = trial.places[self.limits.use(trial.residual) > 1]
        share = len(failing) / len(zone.x)
        extent = "All" if share == 1 else "Under 1 %" if share < 0.01 else f"{min(100 * share, 99):.0f} %"
        yield f"{extent} of the zone is then over the limit."
        outside = ~shapely.intersects_xy(self.treated, zone.x[failing], zone.y[failing])
        if outside[failing == trial.governing].any():
            yield f"The worst place lies outside {variable.names}: extend the treatment, or design for a smaller zone."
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
        site, place = self.variable.site, trial.governing
        solved = self.zone.solve(self.model, np.array([place]), [site.handover or 0, site.times[-1]])
        parts = {"consolidation": solved.primary, "creep": solved.secondary, "immediate settlement": solved.immediate}
        shares = {name: float(values[0, 1] - values[0, 0]) for name, values in parts.items()}
        told = [
            f"{self.movement(value)} is {name}" for name, value in shares.items() if value > 0.02 * trial.settlement
        ]
        others = [each.REMEDY for each in (Spacing, Surcharge, RemovalDay) if not isinstance(self.variable, each)]
        if isinstance(self.variable, Spacing) and shares["creep"] > self.limits.settlement:
            return f"At the worst place {' and '.join(told)}. Drains do not stop creep: try a higher surcharge."
        return f"At the worst place {' and '.join(told)}. Try {', '.join(others)} or a later handover."
