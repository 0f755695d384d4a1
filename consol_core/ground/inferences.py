"""Telling the user what the ground model inferred."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ..messages import Message, listed, note, warning
from ..site import Borehole, Site, Soil
from .completion import Completion
from .logs import SAME_DEPTH, Log, SiteLogs, named
from .properties import consolidates, is_bedrock
from .sequence import is_subsequence
from .thickness_checks import PLACE, risen, too_thick

BOULDER = 1.0  # m: bedrock that is proved for less than this may not be bedrock
DISAGREEMENT = 0.5  # m of different soil between holes at one place


def describe(site: Site, logs: SiteLogs, holes: Completion, units: Sequence[Soil]) -> tuple[Message, ...]:
    """The warnings and notes for a site whose model has these ``units``."""
    soils = holes.beds.soils
    depth = site.ground.depth or logs.items[0].end
    return (
        *_sequence(site, logs, units),
        *_base(site, logs, depth),
        *_unproved(logs, soils, holes, depth),
        *too_thick(logs, holes, depth),
        *risen(logs, holes, depth),
        *_boulders(logs, soils, holes, depth),
        *_coincident(logs),
        *_gaps(logs, depth),
        *_water(site, logs),
    )


def _sequence(site: Site, logs: SiteLogs, units: Sequence[Soil]) -> Iterator[Message]:
    if len({tuple(stratum.kind for stratum in log.strata) for log in logs.items}) > 1:
        text = f"the logs were correlated as, from the top: {', '.join(unit.name for unit in units)}."
        yield note(text, PLACE, "" if site.ground.order else "To steer this, list the soils in order under [ground].")
    broken = [log for log in logs.items if not _follows(log, logs.kinds, site.ground.order)]
    if broken:
        text = f"the soils of {named(broken)} do not come in the order given, so units were added to fit them."
        yield warning(text, "[ground] order", "Name a soil once for each time that it comes in a log.")


def _follows(log: Log, kinds: Sequence[Soil], order: Sequence[str]) -> bool:
    names = [kinds[stratum.kind].name for stratum in log.strata]
    return is_subsequence([name for name, _ in groupby(name for name in names if name in order)], order)


def _base(site: Site, logs: SiteLogs, depth: float) -> Iterator[Message]:
    deepest = logs.items[0]
    if depth > deepest.end + SAME_DEPTH:
        text = f"the deepest unit was carried on to {depth:g} m; no hole goes below {deepest.end:g} m."
        yield note(text, "[ground] depth")
    elif depth < deepest.end - SAME_DEPTH:
        yield note(f"the ground below {depth:g} m is left out; holes reach {deepest.end:g} m.", "[ground] depth")
    reach = min(depth, deepest.end)
    short = [log for log in logs.items if log.end < reach - SAME_DEPTH]
    if short:
        text = f"below the end of {named(short)}, the ground down to {reach:g} m comes from other holes."
        if logs.items[1].end < 0.7 * reach:
            text += f" Only {deepest.name} goes below {logs.items[1].end:g} m."
        yield note(text, PLACE, "" if site.ground.depth else "Set depth under [ground] for another base.")


def _unproved(logs: SiteLogs, soils: Sequence[Soil], holes: Completion, depth: float) -> Iterator[Message]:
    """Holes that stop in consolidating soil, where no other hole shows how far it goes."""
    names = np.array([soil.name for soil in soils])
    ending: dict[str, list[Log]] = {}
    carried: dict[str, list[Log]] = {}
    for log, unit, thickness in zip(logs.items, holes.last_unit, holes.thickness, strict=True):
        if consolidates(soils[unit]) and log.end < depth - SAME_DEPTH:
            inferred = np.clip(np.cumsum(thickness) - log.end, 0.0, thickness)
            if unit == len(soils) - 1:
                carried.setdefault(soils[unit].name, []).append(log)
            elif inferred[unit] < SAME_DEPTH and inferred[names == names[unit]].sum() < thickness[unit] / 10:
                ending.setdefault(soils[unit].name, []).append(log)
    if ending:
        ends = "; ".join(f"the {name} goes below the end of {named(found)}" for name, found in sorted(ending.items()))
        text = f"no hole shows how far {ends}. It was ended there."
        yield warning(text, PLACE, "If it is thicker, settlement is greater: extend the log to test that.")
    for name, found in carried.items():
        text = f"no hole proves the base of the {name}, so below {named(found)} it was carried down to {depth:g} m."
        yield warning(text, PLACE, "If it ends where the log does, add the layer beneath.")


def _boulders(logs: SiteLogs, soils: Sequence[Soil], holes: Completion, depth: float) -> Iterator[Message]:
    """Holes that barely enter bedrock, far above where the nearest deeper hole is still in soil."""
    ends = np.array([log.end for log in logs.items])
    doubtful = []
    for index, log in enumerate(logs.items):
        last = log.strata[-1]
        deeper = np.flatnonzero(ends > log.end + BOULDER)
        if is_bedrock(soils[holes.last_unit[index]]) and last.base - last.top < BOULDER and len(deeper):
            nearest = logs.items[deeper[((logs.places[deeper] - logs.places[index]) ** 2).sum(axis=1).argmin()]]
            soil = max((one.base for one in nearest.strata if not is_bedrock(logs.kinds[one.kind])), default=0.0)
            if min(soil, depth) > 2 * log.end + 2:
                doubtful.append(log)
    if doubtful:
        text = (
            f"the rock at the end of {named(doubtful)} was taken as bedrock, though it is proved for less than "
            f"{BOULDER:g} m and the nearest deeper hole has soil far below it."
        )
        yield warning(text, PLACE, "If it is a boulder or an obstruction, delete that layer.")


def _coincident(logs: SiteLogs) -> Iterator[Message]:
    pairs: dict[bool, list[str]] = {True: [], False: []}
    for log in logs.items:
        for other in log.holes[1:]:
            pairs[_difference(log.holes[0], other) > DISAGREEMENT].append(f"{log.name} over {other.id}")
    if pairs[True]:
        text = f"holes at one place disagree, and the deeper log governs: {listed(pairs[True])}."
        yield warning(text, PLACE, "Check their coordinates, or exclude one.")
    if pairs[False]:
        yield note(f"of holes at one place, the deeper log governs: {listed(pairs[False])}.", PLACE)


def _difference(hole: Borehole, other: Borehole) -> float:
    """The length over which two holes log different soils, m."""
    return sum(
        max(min(a.base, b.base) - max(a.top, b.top), 0.0) for a in hole.layers for b in other.layers if a.soil != b.soil
    )


def _gaps(logs: SiteLogs, depth: float) -> Iterator[Message]:
    gaps = [f"{log.name} {top:g}–{base:g} m" for log in logs.items for top, base in log.gaps if top < depth]
    if gaps:
        source = "the layers beside it and other holes" if len(logs.items) > 1 else "the layers beside it"
        yield note(f"what was not logged was filled in from {source}: {listed(sorted(gaps))}.", PLACE)


def _water(site: Site, logs: SiteLogs) -> Iterator[Message]:
    dry = [log for log in logs.items if np.isnan(log.stated("water_depth"))]
    if 0 < len(dry) < len(logs.items):
        given = site.ground.water_depth
        source = "interpolated from the other holes" if given is None else f"taken from [ground] as {given:g} m"
        yield note(f"the water depth at {named(dry)} was {source}.", PLACE)
    elif not dry and site.ground.water_depth is not None:
        yield note("it is not used, as every hole states its own.", "[ground] water_depth")
