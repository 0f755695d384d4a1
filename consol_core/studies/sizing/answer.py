"""What a search found, in words and as a table."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ...analysis.model import Model
from ...arrays import Floats, Ints
from ...display.units import elapsed, figures
from ...results.wording import at_horizon
from ...site.frame import to_stated
from .outcome import CheapestOption
from .search import Search
from .trials import Limits, Trial
from .variables import DesignVariable
from .zone import Zone


class Sizing(CheapestOption[Trial]):
    """The cheapest option that keeps a zone within a limit. ``treated`` is what the changed items cover."""

    def __init__(
        self,
        variable: DesignVariable,
        zone: Zone,
        treated: BaseGeometry,
        limits: Limits,
        search: Search[Trial],
        model: Model,
    ) -> None:
        super().__init__(variable, search, model)
        self.zone, self.treated, self.limits = zone, treated, limits
        self.since = 0.0 if limits.total else variable.site.handover or 0.0
        self.counted = "day 0" if limits.total else "handover"
        """The day from which movement counts, and its name."""

    @cached_property
    def target(self) -> str:
        limit, start = (
            self.movement(self.limits.settlement, exact=True),
            f", at {elapsed(self.since)}," * (not self.limits.total),
        )
        period = f"from {self.counted}{start} to {elapsed(self.given.times[-1])}"
        return f"At most {limit} of settlement {period}, everywhere in {self.zone.name}"

    def numbers(self) -> dict[str, float]:
        trial = self.search.reported
        x, y = to_stated(self.given, self.zone.x[trial.governing], self.zone.y[trial.governing])
        limits = {"limit_mm": self.limits.settlement, "heave_limit_mm": self.limits.heave}
        return limits | {"residual_mm": trial.settlement, "heave_mm": trial.heave, "x": float(x), "y": float(y)}

    def moved(self, places: Ints, days: ArrayLike, *parts: str) -> list[Floats]:
        """Some ``parts`` of the ``Settlements`` (places, days) of the reported option, as far as they count."""
        solved = self.zone.solve(self.model, places, np.r_[self.since, days])
        return [(values := getattr(solved, part))[:, 1:] - values[:, :1] * (not self.limits.total) for part in parts]

    def _columns(self, trials: Sequence[Trial]) -> dict[str, Any]:
        places = [trial.governing for trial in trials]
        x, y = to_stated(self.given, self.zone.x[places], self.zone.y[places])
        return {
            "settlement_mm" if self.limits.total else "residual_mm": np.array([trial.settlement for trial in trials]),
            "heave_mm": np.array([trial.heave for trial in trials]),
            "x": x,
            "y": y,
            "meets": [trial.meets for trial in trials],
            "checked": ["everywhere" if trial.whole else "sample" for trial in trials],
        }

    def _cells(self, trial: Trial) -> dict[str, str]:
        heading, zone = self.units.movement.heading, self.zone
        cells = {heading("Settlement" if self.limits.total else "Residual"): self.number(trial.settlement)}
        if any(each.heave >= 0.05 for each in self.search.trials):
            cells[heading("Heave")] = self.number(trial.heave)
        return cells | dict(zip("xy", self.coordinates(zone.x[trial.governing], zone.y[trial.governing]), strict=True))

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

    def _leaves(self, trial: Trial) -> str:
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
            return f"The ground is still swelling after {self.counted}: unload it sooner or less, or allow more heave."
        parts = {"primary": "consolidation", "secondary": "creep", "immediate": "immediate settlement"}
        moved = self.moved(np.array([trial.governing]), self.given.times[-1:], *parts)
        shares = {name: float(values[0, 0]) for name, values in zip(parts.values(), moved, strict=True)}
        told = " and ".join(
            f"{self.movement(value)} is {name}" for name, value in shares.items() if value > 0.02 * trial.settlement
        )
        if self.variable.LIST == "drains" and self.limits.total:
            return f"At the worst place {told}. Drains only bring that sooner: try [[treatment]], or a lighter load."
        if self.variable.LIST == "drains" and shares["creep"] > self.limits.settlement:
            return f"At the worst place {told}. Drains do not stop creep: try a higher surcharge."
        *others, last = self.variable.other_remedies() + ["a later handover"] * (not self.limits.total)
        return f"At the worst place {told}. Try {', '.join(others)} or {last}."
