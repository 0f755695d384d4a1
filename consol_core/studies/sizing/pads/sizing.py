"""Sizing pads: which they are, what bounds them, and the answer in words and as a table."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ....checks.footings import check_footings
from ....checks.layout import centre
from ....checks.structures import MeasureCheck
from ....display.units import FOOT, Units, figures, units_of
from ....ground import GroundModel
from ....mapping.pool import Pool
from ....messages import InputError, Message, Progress, error, listed, note, warning
from ....site import Load, Site
from ....site.frame import to_stated
from ....site.quantities import LENGTH
from ....site.structures import Structure
from ....works.shapes import area_of
from ..ladder import Steps, ladder
from ..outcome import Outcome
from ..structure_limits import against_limit, limits_in_words
from .pad import Pad
from .search import PadSearch, PadTrial

_NARROWEST, _WIDEST = 0.6, 6.0  # m
_MOST_ROWS = 40


class PadSizing(Outcome):
    """``bounds`` say what sets each pad's least width, and ``max_pressure`` is in kPa."""

    CAVEAT = "Bearing capacity is not checked, nor the strength of the pads."

    def __init__(
        self, site: Site, search: PadSearch, trial: PadTrial, bounds: Sequence[str], max_pressure: float | None
    ) -> None:
        self.given, self.model, self.found, self.pads = site, trial.model, trial.found, search.pads
        self.met, self.value, self.varied = trial.found.meets, round(trial.found.value, 6), "area_m2"
        self.widths: list[float] = search.widths[trial.sizes].tolist()
        self.changes = {"loads": {pad.load.name: pad.keys(width) for pad, width in self._sized}}
        self._max_pressure = max_pressure
        self._blocked = [pad.load.name for n, pad in enumerate(self.pads) if not search.can_grow(trial.sizes, n)]
        self._widest = float(search.widths[-1])
        self._governed = [_name(limit) or bound for limit, bound in zip(search.narrower(trial), bounds, strict=True)]

    @property
    def _sized(self) -> Iterator[tuple[Pad, float]]:
        return zip(self.pads, self.widths, strict=True)

    @cached_property
    def target(self) -> str:
        return limits_in_words(self.found, self.given, self.units)

    @cached_property
    def verdict(self) -> list[str]:
        check, finding = self.found.governing
        at = listed(f'"{name}"' for name in check.supports(finding)) or self.where(*check.place(finding))
        leaves = f'"{check.name}" with {against_limit(finding, self.units)}, at {at}'
        count = f"{len(self.pads)} pads" if len(self.pads) > 1 else f'"{self.pads[0].load.name}"'
        if self.met:
            sizes = " to ".join(map(self.length, sorted({min(self.widths), max(self.widths)})))
            several = len(set(self.widths)) > 1
            given = self._area(sum(area_of(pad.load) for pad in self.pads))
            return [
                f"The smallest {'widths' if several else 'width'} of {count} {'are' if several else 'is'} {sizes}.",
                f"That is {self._area(self.value)} in all, against {given} as given.",
                f"It leaves {leaves}.",
            ]
        lines = [f"The limits cannot be met by widening {count}.", f"The nearest leaves {leaves}."]
        if self._blocked:
            names = listed((f'"{name}"' for name in self._blocked), 3)
            lines.append(f"At {self.length(self._widest)} or the next footing, there is no room to widen {names}.")
        return [*lines, "Try a raft, ground treatment, a deeper founding level or a later start."]

    def messages(self) -> list[Message]:
        table, stress = self.table(), self.units.stress
        worst = int(np.argmax(table["pressure_kpa"]))
        text = (
            f'The pads press with up to {stress.text(table["pressure_kpa"][worst])}, under "{table["name"][worst]}". '
            "Settlement alone may allow a pad that would fail in bearing."
        )
        fix = "Give the allowable bearing pressure as --max-pressure."
        told = [warning(text, fix=fix)] * (self._max_pressure is None)
        told.append(note("Each pad's force is held, so the weight of its concrete does not follow its size."))
        if gross := [pad.load.name for pad, width in self._sized if pad.load.gross and width > pad.width]:
            text = f"Wider gross pads take off more overburden, but gain no weight of their own: {listed(gross, 3)}."
            told.append(warning(text, fix="Add the extra concrete and backfill to their forces, and design again."))
        return [*told, *self.found.messages(self.model.site)]

    def numbers(self) -> dict[str, float]:
        return self.found.numbers(self.given)

    def table(self) -> dict[str, Any]:
        """A row for each pad."""
        return self._table

    @cached_property
    def _table(self) -> dict[str, Any]:
        footings = {each.name: each for each in check_footings(self.model, self.model.times[-1:])}
        x, y = to_stated(self.given, *np.array([centre(pad.load.shape) for pad in self.pads]).T)
        return {
            "name": [pad.load.name for pad in self.pads],
            "x": x,
            "y": y,
            "force_kn": np.array([pad.force for pad in self.pads]),
            "given_width_m": np.array([pad.width for pad in self.pads]),
            "width_m": np.array(self.widths),
            "length_m": np.array([pad.length_at(width) for pad, width in self._sized]),
            "pressure_kpa": np.array([pad.force / pad.area_at(width) for pad, width in self._sized]),
            "settlement_mm": np.array([footings[pad.load.name].own_settlement[0] for pad in self.pads]),
            "governed_by": self._governed if self.met else [""] * len(self.pads),
        }

    def rows(self) -> list[dict[str, str]]:
        """Of many pads, the widest."""
        table, units = self.table(), self.units
        return [
            {
                "Pad": table["name"][n],
                units.force.heading("Force"): units.force.number(table["force_kn"][n]),
                units.length.heading("Given"): units.length.exact(table["given_width_m"][n]),
                units.length.heading("Size"): self.size(n),
                units.stress.heading("Pressure"): f"{units.stress(table['pressure_kpa'][n]):,.0f}",
                units.movement.heading("Settles"): units.movement.number(table["settlement_mm"][n], 1),
                **({"Governed by": table["governed_by"][n].replace("_", " ")} if self.met else {}),
            }
            for n in np.sort(np.argsort(-table["width_m"], kind="stable")[:_MOST_ROWS])
        ]

    def size(self, number: int) -> str:
        """A pad's, without the unit."""
        pad, width = self.pads[number], self.widths[number]
        across, along = map(self.units.length.exact, (width, pad.length_at(width)))
        return f"Ø {across}" if pad.load.circle else f"{across} × {along}"

    def length(self, value: float) -> str:
        return f"{self.units.length.exact(value)} {self.units.length.symbol}"

    def _area(self, value: float) -> str:
        unit = self.units.length
        return f"{figures(unit(unit(value)), 3)} {unit.symbol}²"


def _name(limit: MeasureCheck | None) -> str:
    return limit.measure.key if limit else ""


def size_pads(
    site: Site,
    ground: GroundModel,
    loads: Sequence[Load],
    structures: Sequence[Structure],
    steps: Steps,
    max_pressure: float | None,
    pool: Pool,
    progress: Progress,
) -> tuple[PadSizing, list[Message]]:
    """And what there is to tell of it."""
    unit = units_of(site).length
    step = steps.interval(LENGTH, 0.5 * FOOT if site.report.units == "US" else 0.1, site)
    shaped = {load.name: Pad.of(load, step) for load in loads}
    pads, odd = [pad for pad in shaped.values() if pad], listed(f'"{name}"' for name, pad in shaped.items() if not pad)
    if not pads:
        raise InputError(error(f"Only rectangles and circles can be sized, and not {odd}.", "item"))
    widest = max(_WIDEST, *(2 * pad.width for pad in pads))
    widths = ladder(steps, site, LENGTH, (_NARROWEST, widest, step), lambda value: f"{unit.exact(value)} {unit.symbol}")
    if not (widths := [width for width in widths if width > 0]):
        raise InputError(error("it must be above zero.", "maximum"))
    least, bounds = zip(*(_least(pad, widths, max_pressure, units_of(site)) for pad in pads), strict=True)
    search = PadSearch(site, ground, pads, np.array(widths), np.array(least), structures)
    if crowded := search.crowded():
        text = f"At their least widths, these would meet another footing: {listed(crowded)}."
        raise InputError(error(text, "", "Lower the minimum, allow more pressure, or combine them."))
    sizing = PadSizing(site, search, search.run(pool, progress), bounds, max_pressure)
    left = [warning(f"Only rectangles and circles are sized, so these stay as they are: {odd}.")] * bool(odd)
    return sizing, [*left, *sizing.messages()]


def _least(pad: Pad, widths: Sequence[float], max_pressure: float | None, units: Units) -> tuple[int, str]:
    """The position of the least width that a pad may have, and what rules out the one before it."""
    bound = "minimum"
    for number, width in enumerate(widths):
        if pad.force / pad.area_at(width) > (max_pressure or math.inf) * (1 + 1e-9):
            bound = "pressure"
        elif pad.lifts_off(width):
            bound = "eccentricity"
        else:
            return number, bound
    cause, fix = "has its resultant outside its middle third", "Raise the maximum."
    if max_pressure and bound == "pressure":
        pressure, allowed = map(units.stress.text, (pad.force / pad.area_at(widths[-1]), max_pressure))
        cause = f"presses harder than is allowed: {pressure}, against {allowed}"
        fix = "Check the unit of the pressure, or raise the maximum width."
    raise InputError(error(f'Even {units.length.text(widths[-1])} wide, "{pad.load.name}" {cause}.', "", fix))
