"""A design in zones along an alignment, in words and as a table."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....analysis.model import Model
from ....arrays import Bools
from ....checks.stretches import runs_of
from ....display.quantities import shown_quantities
from ....messages import Message, listed, note, warning
from ....site import Load
from ....site.structures import Structure
from ..ladder import Steps
from ..outcome import Outcome
from ..structure_limits import StructureTrial, against_limit, limits_in_words
from ..surcharges import removal_of
from ..variables import DesignVariable
from .survey import Survey, use_by_stretch

_PRICED = {
    "drain_length_m": "of drain",
    "column_length_m": "of column",
    "replaced_m3": "replaced",
    "stiffened_m3": "stiffened",
    "fill_m3": "of fill",
}


@dataclass(frozen=True)
class ChainageZone:
    """The part of an item between two stations."""

    item: Any
    begin: float
    end: float
    value: float | None
    """None if it is left out there."""

    def keys(self, variable: DesignVariable) -> dict[str, Any]:
        """That make it of its item."""
        assert self.value is not None
        alignment, keys = variable.site.alignment_of(self.item), variable.keys(self.item, self.value)
        first, last = alignment.range_of(self.item)
        for key, station, own in (("from", self.begin, first), ("to", self.end, last)):
            keys |= {key: round(float(alignment.chainage(station)), 6)} if station != own else {}
        is_part = (self.begin, self.end) != (first, last)
        return (
            keys | {"name": f"{self.item.name} {alignment.text(self.begin, variable.site.report.units)}"}
            if is_part
            else keys
        )

    def quantities(self, variable: DesignVariable, model: Model) -> dict[str, float]:
        """What it takes, in a model that has it."""
        if self.value is None:
            return {}
        name, items = self.keys(variable).get("name", self.item.name), getattr(model.site, variable.LIST)
        index = next(index for index, item in enumerate(items) if item.name == name)
        if not isinstance(self.item, Load):
            alone = type(variable)(model.site, [items[index]], Steps(f"{self.value} m", f"{self.value} m"))
            return alone.quantities(self.value)
        if (fill := model.works.surface.of_load.get(index)) is None:
            return {}
        removal = removal_of(items[index])
        return {"fill_m3": float(round(fill.fill_volume(math.nan) * (1 - removal.kept / removal.peak)))}

    def cost(self, variable: DesignVariable, model: Model) -> float:
        """The quantity that is paid for. A surcharge that is a pressure has only its size."""
        taken = self.quantities(variable, model)
        return next((taken[key] for key in _PRICED if key in taken), (self.value or 0) * (self.end - self.begin))


class ZonedSizing(Outcome):
    """``held`` tells which of the survey's stretches have an item, and ``options`` are the survey's."""

    def __init__(
        self,
        variable: DesignVariable,
        zones: list[ChainageZone],
        model: Model,
        trial: StructureTrial,
        survey: Survey,
        options: Sequence[float | None],
        held: Bools,
        added: Sequence[Structure],
        zoning: tuple[int, float],
    ) -> None:
        self.variable, self.zones, self.model, self.trial, self.given = variable, zones, model, trial, variable.site
        self.survey, self.options, self.held, self._zoning = survey, options, held, zoning
        self.alignment = self.given.alignment_of(variable.items[0])
        self.met, self.varied = trial.meets, variable.column
        self.value = max((zone.value for zone in zones), key=options.index) or 0.0
        self.changes = {
            variable.LIST: {
                item.name: [zone.keys(variable) for zone in zones if zone.item is item and zone.value is not None]
                for item in variable.items
            }
        }
        if added:
            self.changes["structures"] = {each.name: _as_keys(each) for each in added}

    @cached_property
    def use(self) -> np.ndarray:
        """The greatest share of a limit that the design uses in each of the survey's stretches."""
        return use_by_stretch(self.survey.ends, self.trial.checks)

    @cached_property
    def quantities(self) -> list[dict[str, float]]:
        """Of each zone, with 0 for what it does not take."""
        own = [zone.quantities(self.variable, self.model) for zone in self.zones]
        nothing = {key: 0.0 for each in own for key in each}
        return [nothing | each for each in own]

    @cached_property
    def totals(self) -> dict[str, float]:
        return {key: sum(each[key] for each in self.quantities) for key in self.quantities[0]}

    @cached_property
    def target(self) -> str:
        return limits_in_words(self.trial, self.given, self.units)

    @cached_property
    def verdict(self) -> list[str]:
        variable, (check, finding) = self.variable, self.trial.governing
        assert check.layout.road is not None
        at = self._text(check.layout.road.locate(finding.between)[0])
        leaves = f'"{check.name}" with {against_limit(finding, self.units)}, at {at}'
        if not self.met:
            headline = f"The limits cannot be met by any zoning of the {variable.what} of {variable.names}."
            return [headline, f"The nearest leaves {leaves}.", *self._causes()]
        if not (built := sum(zone.value is not None for zone in self.zones)):
            return [f"The limits are met without {variable.names}.", f"That leaves {leaves}."]
        takes = "".join(
            f", and takes {shown} {heading[heading.index('(') + 1 : -1]} {words}"
            for key, words in _PRICED.items()
            for heading, shown in shown_quantities(
                {key: self.totals[key]} if key in self.totals else {}, self.units
            ).items()
        )
        zones = f"{built} zone{'s' * (built > 1)}"
        return [
            f"The design of {variable.names} along {self.alignment.name} has {zones}{takes}.",
            f"A run of that design meets these limits. The nearest is {leaves}.",
        ]

    def messages(self) -> list[Message]:
        most, shortest = self._zoning
        length = f"{self.units.length.exact(shortest)} {self.units.length.symbol}"
        text = f"At most {most} zones were allowed, counting any left untreated, each at least {length} long."
        told = [note(text, fix="--zones and --shortest change that."), *self.trial.messages(self.model.site)]
        cheapest = self.variable.options[0]
        if cheapest and any(zone.value == cheapest for zone in self.zones):
            text = f"{self.label(cheapest)} is the cheapest option tried, so a cheaper one may do in its zones."
            told.append(note(text, fix="Widen the range, with --minimum or --maximum."))
        middles = (self.survey.ends[:-1] + self.survey.ends[1:]) / 2
        ranges = np.array([road.stations[[0, -1]] for check in self.trial.checks if (road := check.layout.road)])
        unchecked = self.held & ~((middles > ranges[:, :1]) & (middles < ranges[:, 1:])).any(axis=0)
        if unchecked.any():
            text = f"No limit applies from {self._ranges(unchecked)}, so the design does nothing for that."
            told.append(warning(text, fix="If it should, lengthen a structure, or give --limit."))
        return told

    def table(self) -> dict[str, Any]:
        """A row for each zone."""
        ends = self.alignment.chainage([(zone.begin, zone.end) for zone in self.zones]).round(3)
        use = np.array([self._use_in(zone) for zone in self.zones])
        return {
            "item": [zone.item.name for zone in self.zones],
            "from_m": ends[:, 0],
            "to_m": ends[:, 1],
            self.varied: np.array([zone.value for zone in self.zones], float),
            **{key: [each[key] for each in self.quantities] for key in self.totals},
            "utilisation": use,
            "meets": (use <= 1).tolist(),
        }

    def rows(self) -> list[dict[str, str]]:
        rows = [
            {"From": self._text(zone.begin), "To": self._text(zone.end), self.variable.title: self.label(zone.value)}
            | shown_quantities(taken, self.units)
            | {
                "Of limit": f"{100 * self._use_in(zone):.0f} %",
                "Meets": "yes" if self._use_in(zone) <= 1 else "no",
                "": "",
            }
            for zone, taken in zip(self.zones, self.quantities, strict=True)
        ]
        total = dict.fromkeys(rows[0], "") | {"From": "Total"} | shown_quantities(self.totals, self.units)
        return rows + [total] * bool(self.totals)

    def numbers(self) -> dict[str, float]:
        return self.trial.numbers(self.given) | self.totals

    def label(self, value: float | None) -> str:
        return "none" if value is None else self.variable.label(value)

    def _use_in(self, zone: ChainageZone) -> float:
        return float(self.use[slice(*np.searchsorted(self.survey.ends, [zone.begin, zone.end]))].max())

    def _causes(self) -> Iterator[str]:
        failing, (*others, last) = self.use > 1, self.variable.other_remedies()
        if (hopeless := failing & self.held & self.survey.hopeless).any():
            yield f"No option does from {self._ranges(hopeless)}: try {', '.join(others)} or {last} there."
        if (zoned := failing & self.held & ~self.survey.hopeless).any():
            yield f"The zoning fails from {self._ranges(zoned)}: allow more zones (--zones) or shorter (--shortest)."
        if not (failing & self.held).any():
            yield f"That is beyond {self.variable.names}, or is a limit on a whole structure, which zoning ignores."

    def _ranges(self, stretches: Bools) -> str:
        return listed((" to ".join(map(self._text, self.survey.ends[run])) for run in runs_of(stretches)), 6)

    def _text(self, station: float) -> str:
        return self.alignment.text(station, self.given.report.units)


def _as_keys(structure: Structure) -> dict[str, Any]:
    keys = {key: getattr(structure, key) for key in ("alignment", "from", "to", "width")}
    return keys | {"max_residual": f"{1000 * (structure.max_residual or 0):.9g} mm"}
