"""Settlement at the boreholes and the named points, against time and against depth."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.settlements import Profile, Settlements
from ..arrays import Floats
from ..display.timeline import date_of
from ..mapping.products import Table
from ..site import Site
from ..site.frame import to_stated

if TYPE_CHECKING:
    from ..analysis.model import Model


@dataclass(frozen=True)
class Places:
    """The boreholes, then the points."""

    names: list[str]
    x: Floats
    y: Floats
    settlements: Settlements
    profiles: list[Profile]

    @classmethod
    def solve(cls, model: "Model") -> "Places":
        places: list[Any] = [*model.site.boreholes, *model.site.points]
        x, y = np.array([(place.x, place.y) for place in places], float).T.copy()
        return cls([place.id for place in places], x, y, model.solve(x, y), model.profiles(x, y))

    def history_table(self, site: Site) -> Table:
        """A row for each place and time."""
        solved, count = self.settlements, len(site.times)
        table = self._located(site, [count] * len(self.names))
        table["time_days"] = np.tile(np.array(site.times, float), len(self.names))
        table["settlement_mm"] = solved.total.ravel()
        for part in ("immediate", "primary", "secondary"):
            table[f"{part}_mm"] = getattr(solved, part).ravel()
        table["degree"] = solved.degree.ravel()
        if site.analysis.creep == "isotache":
            table["background_mm"] = solved.background.ravel()
        if site.start is not None:
            table["date"] = [date_of(days, site.start).date().isoformat() for days in site.times] * len(self.names)
        return table

    def profile_table(self, site: Site) -> Table:
        """A row for each place, time and depth."""
        count = len(site.times)

        def fixed(name: str, dtype: type = float) -> Any:
            return np.concatenate([np.tile(np.array(getattr(each, name), dtype), count) for each in self.profiles])

        def changing(name: str) -> Any:
            return np.concatenate([getattr(each, name).T.ravel() for each in self.profiles])

        return self._located(site, [count * len(each.depth) for each in self.profiles]) | {
            "time_days": np.concatenate([np.repeat(site.times, len(each.depth)) for each in self.profiles]),
            "depth_m": fixed("depth"),
            "soil": fixed("soil", object),
            "initial_effective_stress_kpa": fixed("initial_stress"),
            "preconsolidation_kpa": fixed("preconsolidation"),
            "stress_increase_kpa": changing("stress_increase"),
            "excess_pore_pressure_kpa": changing("excess_pore_pressure"),
            "settlement_mm": changing("settlement"),
        }

    def _located(self, site: Site, rows: list[int]) -> dict[str, Any]:
        x, y = to_stated(site, self.x, self.y)
        names = np.array(self.names, object)
        return {"point": np.repeat(names, rows), "x": np.repeat(x, rows), "y": np.repeat(y, rows)}
