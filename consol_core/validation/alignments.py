"""What loads, zones and structures take from the alignments that they lie along."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from ..messages import listed
from ..site import Load, Site
from ..site.alignments import SLACK, Alignment
from ..site.base import Finding
from ..site.chainages import ByChainage, chainage_text, in_order
from ..site.quantities import shown
from ..site.shapes import Shaped
from .validator import Located, Validator, closest

_NARROW = 1.0  # m: the width of what waits for the toes of a bank
_SPACING = 20.0  # m between the sections of a strip that has one width
_MOST_ROWS = 200_000  # places along one alignment


def along_alignments(lists: Mapping[str, list[Located]], validator: Validator) -> dict[str, list[Located]]:
    """The lists, with a ``geometry`` for all that lies along an alignment, and without what cannot.

    The toes of a bank depend on the ground, so for now it has its crest, and a zone from toe to toe a narrow strip.
    """
    lines = {each.item.name: each.item for each in lists["alignments"] if _is_sound(each, validator)}
    if len(lines) < len(lists["alignments"]):
        validator.incomplete.add("alignments")
    system = validator.context.input_units
    if system != "US" and (in_feet := validator.context.chainages_in_feet):
        text = f"chainages with two digits after the plus were read as feet: {listed(map(shown, in_feet), 3)}."
        validator.add(Finding("", text, 'For metres write three, like "1+050", or add the unit.', "warning"))
    placed: dict[str, list[Located]] = {}
    for name, items in lists.items():
        placed[name] = []
        for each in items:
            if not isinstance(each.item, Shaped) or each.item.alignment is None:
                placed[name].append(each)
            elif (line := _line_of(each, lines, validator)) and _told(_fit(each.item, line, system), each, validator):
                placed[name].append(each._replace(item=_with_strip(each.item, line)))
            else:
                validator.incomplete.add(name)
    return placed


def _told(findings: Iterator[Finding], each: Located, validator: Validator) -> bool:
    """Record some findings, and say whether none is an error."""
    found = list(findings)
    for finding in found:
        validator.add(finding, each.entry, each.label)
    return all(finding.kind != "error" for finding in found)


def _is_sound(each: Located, validator: Validator) -> bool:
    faulty = validator.refused(each.entry) or any(each.item.findings())
    return not faulty and _told(_own_findings(each.item, validator.context.input_units), each, validator)


def _own_findings(line: Alignment, system: str) -> Iterator[Finding]:
    if np.hypot(*np.diff(line.line, axis=0).T).max() < 1e-3:
        yield Finding("line", "line has no length.", "Check the unit of its coordinates.")
        return
    if any(last < first for first, last, _ in line.runs):
        fix = "List [back, ahead] in order along the line."
        yield Finding("equations", "the chainage back of an equation is not on the line.", fix)
        return
    for chainage in line.sections:
        yield from _on_line(line, "sections", chainage, system)
    length = line.centreline.end - line.centreline.start
    if line.interval and (rows := length / line.interval * max(len(line.offsets), 1)) > _MOST_ROWS:
        yield Finding("interval", f"interval gives {rows:,.0f} places to report.", "Check its unit, or lengthen it.")


def _line_of(each: Located, lines: Mapping[str, Alignment], validator: Validator) -> Alignment | None:
    name = each.item.alignment
    if name not in lines and "alignments" not in validator.incomplete:
        guess = closest(name, lines)
        fix = f"The alignments are: {listed(map(shown, lines))}." if lines else "Add an [[alignments]] entry."
        finding = Finding("alignment", f"no alignment is named {shown(name)}.", fix)
        validator.add(
            finding._replace(fix=f"Did you mean {shown(guess)}?") if guess else finding, each.entry, each.label
        )
    return lines.get(name)


def _span(line: Alignment, begin: float, end: float, system: str) -> str:
    return f"from {line.text(begin, system)} to {line.text(end, system)}"


def _on_line(line: Alignment, key: str, chainage: float, system: str) -> Iterator[Finding]:
    found, said = line.stations(chainage), f"{key}: {chainage_text(chainage, system)}"
    if not found:
        runs = " and ".join(
            f"from {chainage_text(first + shift, system)} to {chainage_text(last + shift, system)}"
            for first, last, shift in line.runs
        )
        fix = "Give a chainage on it, or correct the alignment's start_chainage."
        yield Finding(key, f"{said} is off {shown(line.name)}, which runs {runs}.", fix)
    elif len(found) > 1:
        text = f"{said} comes twice on {shown(line.name)}, either side of an equation. The first that fits is taken."
        yield Finding(key, text, "If the other is meant, give a chainage just clear of the overlap.", "warning")


def _fit(item: Shaped, line: Alignment, system: str) -> Iterator[Finding]:
    for key, chainage in zip(("from", "to"), item.chainages, strict=True):
        yield from () if chainage is None else _on_line(line, key, chainage, system)
    if not all(line.stations(each) for each in item.chainages if each is not None):
        return
    begin, end = line.range_of(item)
    if end - begin < 0.01:
        yield Finding("to from", f"it runs {_span(line, begin, end, system)}.", "Make to the higher chainage.")
    elif isinstance(item, Load) and item.is_bank:
        yield from _covered(item, line, begin, end, system)


def _covered(bank: Load, line: Alignment, begin: float, end: float, system: str) -> Iterator[Finding]:
    """Whether a bank has a height or a level all along it."""
    key = "height" if bank.height is not None else "level"
    if isinstance(value := getattr(bank, key), ByChainage):
        pairs, what = line.by_station(value.pairs), key
    elif value is None:
        pairs, what = line.profile, f"the profile of {shown(line.name)}"
    else:
        return
    if not pairs:
        fix = "Give this load a height or a level, or the alignment a profile."
        yield Finding("level height alignment", f"{shown(line.name)} has no profile to build to.", fix)
    elif not in_order(station for station, _ in pairs):
        yield Finding(key, f"the chainages of {key} do not rise.", "List [chainage, value], lowest chainage first.")
    elif pairs[0][0] > begin + SLACK or pairs[-1][0] < end - SLACK:
        text = f"{what} runs {_span(line, pairs[0][0], pairs[-1][0], system)}, "
        text += f"but the load runs {_span(line, begin, end, system)}."
        yield Finding(f"{key} alignment", text, "Extend it, or shorten the load with from and to.")


def _with_strip(item: Shaped, line: Alignment) -> Shaped:
    half = (item.strip_width or getattr(item, "crest_width", None) or _NARROW) / 2
    strip = line.centreline.strip(line.centreline.sections(*line.range_of(item), _SPACING), -half, half)
    return item.model_copy(update={"geometry": strip})


def without_banks(site: Site, lists: Mapping[str, list[Located]]) -> Iterator[tuple[Finding, Any, str]]:
    """An error for each zone that is to reach from toe to toe where there is no bank, and a warning if only in part."""
    for item, entry, label in (each for items in lists.values() for each in items):
        if not isinstance(item, Shaped) or item.alignment is None or item.strip_width or getattr(item, "is_bank", 0):
            continue
        line = site.alignment_of(item)
        banks = [line.range_of(load) for load in site.loads if load.is_bank and load.alignment == line.name]
        begin, end = line.range_of(item)
        bare = shapely.box(begin, 0, end, 1).difference(shapely.union_all([shapely.box(a, 0, b, 1) for a, b in banks]))
        fix = f"Give it a {item.width_key}, or change from and to."
        if bare.area > end - begin - 1e-6:
            yield Finding("alignment", "it is to reach from toe to toe, but no bank lies there.", fix), entry, label
        elif bare.area > SLACK:
            first, _, last, _ = shapely.get_parts(bare)[0].bounds
            span = _span(line, first, last, site.input_units)
            text = f"it reaches from toe to toe, so it covers nothing {span}, where there is no bank."
            yield Finding("alignment", text, fix, "warning"), entry, label
