"""Designing along an alignment: a few zones, each with the cheapest option that keeps the road within its limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from ....analysis.model import Model
from ....arrays import Floats, Ints, batches
from ....checks.road_layout import checked_edges
from ....checks.stretches import runs_of
from ....checks.structures import StructureCheck, check_structure
from ....checks.times import close_times
from ....display.units import FOOT
from ....ground import GroundModel
from ....mapping.pool import Pool
from ....messages import InputError, Message, Progress, error, listed, warning
from ....results.chainages import round_stations
from ....site import Alignment, Load, Site
from ....site.quantities import LENGTH, shown
from ....site.structures import Structure
from .. import selection
from ..ladder import read
from ..structure_limits import StructureTrial, require_limits
from ..surcharges import is_surcharge, removal_of
from ..variables import DesignVariable
from .answer import ChainageZone, ZonedSizing
from .survey import Survey, use_by_stretch
from .zoning import cheapest_zoning

_AT_ONCE = 4  # options
_CORRECTIONS = 8
_AFTER_HANDOVER = np.array([0.001, 0.01, 0.1, 0.4, 1.0])  # of the time that is left: when the survey looks
_MOST_STRETCHES = 4000
_MOST_ZONES = 200


@dataclass(frozen=True)
class Zoning:
    """As the user asked for it; None leaves a value to its default."""

    along: str | None = None
    zones: int | None = None
    shortest: float | str | None = None


def items_along(site: Site, alignment: Alignment, vary: str, names: Sequence[str]) -> list[Any]:
    """The drains, treatment or surcharges to zone: those named, or else all that lie along the alignment."""
    if vary not in ("spacing", "length", "surcharge"):
        raise InputError(error(f"{vary} cannot be zoned.", "along", "Vary the spacing, the length or the surcharge."))
    items: list[Any]
    if vary == "surcharge":
        kind, items = "surcharge", [load for load in site.loads if is_surcharge(load)]
    else:
        kind, items = "zone", [zone for zone in (*site.drains, *site.treatment) if getattr(zone, vary) is not None]
    items = [item for item in items if item.alignment == alignment.name]
    if not items:
        entry = "load with a height and remove" if vary == "surcharge" else "[[drains]] or [[treatment]] entry"
        fix = f"Add a {entry}, of any size, with alignment = {shown(alignment.name)}."
        raise InputError(error(f"No {kind} whose {vary} can be varied lies along it.", "along", fix))
    if names:
        kind = f"{kind} along {shown(alignment.name)}"
        items = list(
            {each.name: each for name in names for each in selection.named(name, [items], kind, "item")}.values()
        )
    selection.require_one_kind(items, vary)
    return items


def limited_along(site: Site, alignment: Alignment, names: Sequence[str]) -> list[Structure]:
    """The structures whose limits a design must meet: those named, or else all that have any."""
    along = tuple(each for each in site.structures if each.alignment == alignment.name)
    return selection.limited_structures(site.model_copy(update={"structures": along}), names, None)


def structures_for_limit(site: Site, items: Sequence[Any], limit: float) -> list[Structure]:
    """That hold the crest over each item to a residual settlement, mm."""
    taken = {each.name for each in site.structures}
    names = (name for number in count(1) if (name := f"design {number}") not in taken)
    has_bank = any(load.is_bank and load.alignment == items[0].alignment for load in site.loads)
    made = []
    for item in items:
        keys = {"name": next(names), "alignment": item.alignment, "max_residual": limit / 1000}
        keys |= dict(zip(("from", "to"), item.chainages, strict=True))
        made.append(Structure().model_copy(update=keys | {"width": None if has_bank else item.strip_width}))
    return made


def about_others(sizing: ZonedSizing) -> list[Message]:
    """Of the structures along the alignment that a design was not for, those that it fails."""
    own = {check.name for check in sizing.trial.checks}
    others = [each for each in limited_along(sizing.given, sizing.alignment, ()) if each.name not in own]
    checks = StructureTrial.of(math.nan, sizing.model, others * sizing.met).checks
    failed = listed(shown(check.name) for check in checks if check.verdict == "fail")
    return [warning(f"The design was not for {failed}, and fails there.", "zone", "Leave out --zone.")] * bool(failed)


def size_along(
    variable: DesignVariable,
    structures: Sequence[Structure],
    added: Sequence[Structure],
    zoning: Zoning,
    ground: GroundModel,
    pool: Pool,
    progress: Progress,
) -> ZonedSizing:
    """Every zoning is checked as an ordinary run checks it. Where it fails after all, it is corrected and tried again.

    ``added`` are those of the structures that the site file does not have.
    """
    line = _Line(variable, structures, ground)
    most, shortest = _zone_limits(variable.site, zoning, line.ends[-1] - line.ends[0])
    survey, cost = line.survey(pool, progress)
    options, allowed, abrupt = line.options[: len(survey.checks)], survey.allowed | ~line.held[:, None], survey.abrupt
    tried: list[tuple[tuple[int, float], ZonedSizing]] = []
    for attempt in range(_CORRECTIONS):
        progress("Checking the zones", 0.7 + 0.3 * attempt / _CORRECTIONS)
        chosen = cheapest_zoning(line.ends, cost, allowed, abrupt, most, shortest)
        zones = line.zones(chosen)
        if any(zones == earlier.zones for _, earlier in tried):
            break
        model = line.model(zones)
        trial = StructureTrial.of(math.nan, model, structures)
        require_limits(trial)
        use = use_by_stretch(line.ends, trial.checks)
        sizing = ZonedSizing(variable, zones, model, trial, survey, options, line.held, added, (most, shortest))
        tried.append(((int((use > 1).sum()), float(cost[np.arange(len(chosen)), chosen].sum())), sizing))
        unforeseen = (use > 1) & line.held & ~survey.hopeless
        if not unforeseen.any():
            break
        for first, stop in runs_of(unforeseen):  # The cheapest option in or beside each such run must give way.
            near = np.arange(max(first - 1, 0), min(stop + 1, len(chosen)))
            near = near[line.held[near]]
            allowed[near[chosen[near] == chosen[near].min()], chosen[near].min()] = False
    return min(tried, key=lambda each: each[0])[1]


def _zone_limits(site: Site, zoning: Zoning, length: float) -> tuple[int, float]:
    most = max(5, round(3 * length / 1000)) if zoning.zones is None else zoning.zones
    if not 1 <= most <= _MOST_ZONES and zoning.zones is not None:
        raise InputError(error(f"it must be from 1 to {_MOST_ZONES}.", "zones"))
    usual = 150 * FOOT if site.report.units == "US" else 50.0
    if (shortest := usual if zoning.shortest is None else read(LENGTH, zoning.shortest, "shortest", site)) <= 0:
        raise InputError(error("it must be above zero.", "shortest"))
    return min(most, _MOST_ZONES), shortest


class _Line:
    """The part of an alignment that some items cover, in short stretches between round chainages."""

    def __init__(self, variable: DesignVariable, structures: Sequence[Structure], ground: GroundModel) -> None:
        self._variable, self._structures, self._ground, site = variable, structures, ground, variable.site
        self._given = Model(site, ground=ground)
        self._alignment = alignment = site.alignment_of(variable.items[0])
        self._ranges = ranges = np.array([alignment.range_of(item) for item in variable.items])
        step = 25 * FOOT if site.report.units == "US" else 10.0
        ends = round_stations(alignment, step * math.ceil(np.ptp(ranges) / step / _MOST_STRETCHES))
        clear = np.abs(ends[:, None] - ranges.ravel()).min(axis=1) > 0.1
        ends = ends[clear & (ends > ranges.min()) & (ends < ranges.max())]
        # At an equation a chainage may be in two places, and so cannot end a zone.
        ends = (
            ends[[len(alignment.stations(at)) == 1 for at in alignment.chainage(ends).tolist()]] if len(ends) else ends
        )
        self.ends = np.union1d(ends, ranges)
        middles = (self.ends[:-1] + self.ends[1:]) / 2
        self._within = (middles > ranges[:, :1]) & (middles < ranges[:, 1:])
        self.held = self._within.any(axis=0)
        """Whether each stretch has an item."""
        widths = [np.ptp(checked_edges(self._given, item, middles), axis=0) for item in variable.items]
        areas = (np.maximum(widths, 1e-3) * self._within).max(axis=0) * np.diff(self.ends)
        self._shares = areas / areas.sum()
        stays = any(isinstance(item, Load) and removal_of(item).kept for item in variable.items)
        self.options: list[float | None] = [*variable.options] if stays else [None, *filter(None, variable.options)]
        """None is to do without."""

    def survey(self, pool: Pool, progress: Progress) -> tuple[Survey, Floats]:
        """From the cheapest option up, until one does everywhere; and the cost of each in each stretch."""
        found: list[tuple[list[StructureCheck], Floats, float]] = []
        for batch in batches(len(self.options), _AT_ONCE):
            progress("Trying the options", 0.7 * batch.start / len(self.options))
            found += pool.run((), [partial(self._everywhere, option) for option in range(len(self.options))[batch]])
            if any((use[self.held] <= 1).all() for _, use, _ in found):
                break
        checks, use, totals = zip(*found, strict=True)
        return Survey(self.ends, np.array(use).T, checks), np.outer(self._shares, totals)

    def zones(self, chosen: Ints) -> list[ChainageZone]:
        """In order of chainage."""
        zones = [
            ChainageZone(item, float(self.ends[first]), float(self.ends[stop]), self.options[option])
            for item, within in zip(self._variable.items, self._within, strict=True)
            for option in np.unique(chosen).tolist()
            for first, stop in runs_of(within & (chosen == option))
        ]
        return sorted(zones, key=lambda zone: zone.begin)

    def model(self, zones: Sequence[ChainageZone]) -> Model:
        variable, given, items = self._variable, self._given, []
        for item in getattr(given.site, variable.LIST):
            own = [zone for zone in zones if zone.item.name == item.name]
            built = [item.model_copy(update=zone.keys(variable)) for zone in own if zone.value is not None]
            items += built if own else [item]
        site = given.site.model_copy(update={variable.LIST: tuple(items)})
        return Model(site, ground=self._ground, stress=given.stress, surface=given.works.surface)

    def _everywhere(self, option: int) -> tuple[list[StructureCheck], Floats, float]:
        zones = self.zones(np.full(len(self.held), option))
        model = self.model(zones)
        site, start = model.site, model.site.handover or 0.0
        counts_all = any(not each.has_road_limits or each.since is not None for each in self._structures)
        days = close_times(site)[::-6][::-1] if counts_all else start + _AFTER_HANDOVER * (site.times[-1] - start)
        checks = [check_structure(model, each, days, dated=False) for each in self._structures]
        return checks, use_by_stretch(self.ends, checks), sum(zone.cost(self._variable, model) for zone in zones)
