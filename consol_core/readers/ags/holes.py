"""The holes of an AGS file that have a position and strata."""

from collections import defaultdict
from collections.abc import Container, Iterable
from typing import Any

from ...messages import InputError, Message, error
from ...site import limits
from ...site.quantities import Converted
from .groups import AgsRow, Groups
from .positions import Positions, ground_levels, positions
from .remarks import Remarks
from .strata import layers
from .values import DEPTH, Measure, number
from .water import water_depths

_REPEATS = 2  # A file may list every stratum twice.
_INCLINATION = Measure("", -180, 180)


class HoleNames:
    """Finds the hole of a row, even where the laboratory writes ``bh 1`` for ``BH1``, if that is unambiguous."""

    def __init__(self, holes: Iterable[str], remarks: Remarks) -> None:
        self._holes = set(holes)
        self._remarks = remarks
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for hole in self._holes:
            self._by_key[self._key(hole)].append(hole)

    @staticmethod
    def _key(hole: str) -> str:
        return hole.casefold().replace(" ", "")

    def __call__(self, row: AgsRow) -> str | None:
        if row.hole in self._holes:
            return row.hole
        alike = self._by_key.get(self._key(row.hole), [])
        if len(alike) != 1:
            return None
        self._remarks.note("Hole names that differ only in case or spaces were matched", f"{row.hole} to {alike[0]}")
        return alike[0]


def locations(groups: Groups) -> dict[str, AgsRow]:
    """The row of each hole. Where a hole is listed again, later rows only fill in blanks."""
    merged: dict[str, AgsRow] = {}
    for row in groups.rows("LOCA"):
        if not row.hole:
            groups.remarks.warn("Holes without a name were left out", f"line {row.line}")
        elif first := merged.get(row.hole):
            merged[row.hole] = _merged(first, row, groups.remarks)
        else:
            merged[row.hole] = row
    return merged


def _merged(first: AgsRow, again: AgsRow, remarks: Remarks) -> AgsRow:
    def filled(row: AgsRow, heading: str) -> bool:
        return bool(row.text(heading).strip("0."))

    for heading in ("LOCA_NATE", "LOCA_NATN"):
        if all(filled(row, heading) for row in (first, again)):
            one, other = (row.text(heading).partition(".")[0] for row in (first, again))
            if one != other:
                remarks.warn("Holes that are listed at two positions keep the first", first.hole)
    remarks.note("Holes that are listed more than once were merged", first.hole)
    new = [heading for heading in again.values if not filled(first, heading) and again.text(heading)]
    values = first.values | {heading: again.values[heading] for heading in new}
    return AgsRow(first.line, values, first.units | {heading: again.units.get(heading, "") for heading in new})


def holes(
    groups: Groups, rows: dict[str, AgsRow], sounded: Container[str] = ()
) -> tuple[list[dict[str, Any]], Positions]:
    """Each usable hole with the keys of a ``[[boreholes]]`` item, and the positions that were used."""
    remarks = groups.remarks
    logs = _logs(groups, rows)
    logs |= {hole: [] for hole in rows if hole in sounded and hole not in logs}
    placed = positions({hole: rows[hole] for hole in logs}, remarks)
    for hole in rows:
        if hole not in logs:
            remarks.note("Holes without strata were left out", hole)
        elif hole not in placed.by_hole and logs[hole]:
            remarks.warn("Holes without coordinates were left out", hole, "Add their coordinates to use their logs.")
    if not placed.by_hole:
        raise InputError(_why_empty(groups, len(rows), len(logs)))
    used = {hole: rows[hole] for hole in placed.by_hole}
    levels = ground_levels(used, placed.system, remarks)
    water = water_depths(groups, HoleNames(used, remarks))
    _warn_of_inclined(groups, used)
    found = []
    for hole, (x, y) in placed.by_hole.items():
        if placed.system != "geographic" and any(used[hole].units.get(key) for key in ("LOCA_NATE", "LOCA_LOCX")):
            x, y = Converted(x), Converted(y)  # With a stated unit they are metres now, even on a grid in feet.
        item = {"id": hole, "x": x, "y": y, "ground_level": levels.get(hole), "layers": logs[hole]}
        found.append(item | ({"water_depth": water[hole]} if hole in water else {}))
    return found, placed


def _logs(groups: Groups, rows: dict[str, AgsRow]) -> dict[str, list[dict[str, Any]]]:
    hole_of = HoleNames(rows, groups.remarks)
    strata: dict[str, list[AgsRow]] = {hole: [] for hole in rows}
    for row in groups.rows("GEOL"):
        if (hole := hole_of(row)) is None:
            cause = "Strata of holes that are not in the list of holes were left out"
            groups.remarks.warn(cause, row.hole or f"line {row.line}")
        else:
            strata[hole].append(row)
    logs = {}
    if (count := sum(map(bool, strata.values()))) > limits.BOREHOLES:
        text = f"It has logs of {count:,} holes, over the limit of {limits.BOREHOLES:,}."
        raise InputError(error(text, groups.remarks.place, "Export only this site's."))
    for hole, own in strata.items():
        too_many = len(own) > _REPEATS * limits.LAYERS
        depth = number(rows[hole], "LOCA_FDEP", DEPTH, groups.remarks) if own else None
        log = [] if too_many else layers(hole, own, depth, groups.remarks)
        if too_many or len(log) > limits.LAYERS:
            cause = f"Holes with strata over the limit of {limits.LAYERS:,} were left out"
            groups.remarks.warn(cause, hole, "Merge their thinnest.")
        elif log:
            logs[hole] = log
    return logs


def _warn_of_inclined(groups: Groups, used: dict[str, AgsRow]) -> None:
    """Files measure inclination from the horizontal or the vertical, so it is reported and not corrected for."""
    for row in [*used.values(), *groups.rows("HORN")]:
        angle = number(row, "HORN_INCL" if "HORN_INCL" in row.values else "LOCA_INCL", _INCLINATION, groups.remarks)
        if angle and row.hole in used and 10 < abs(angle) < 80:
            fix = "Exclude them, or correct their depths."
            groups.remarks.warn("Inclined holes were read as if vertical", f"{row.hole} ({angle:g}°)", fix)


def _why_empty(groups: Groups, listed: int, logged: int) -> Message:
    group = "HOLE" if groups.version == 3 else "LOCA"
    if not listed:
        cause, fix = f"It lists no holes: its {group} group is missing or empty.", "Ask for the complete AGS file."
    elif not logged:
        cause = f"It lists {listed} hole(s), but none has usable strata in a GEOL group."
        fix = "It may hold only laboratory or monitoring results: ask for the file with the logs."
    else:
        cause = f"It has logs of {logged} hole(s), but none has coordinates, so nothing can be mapped."
        fix = f"Fill in {group}_NATE and {group}_NATN, or ask for the surveyed positions."
    found = " ".join(message.text for message in groups.remarks.messages(3)[:2] if message.kind == "warning")
    return error(f"{cause} {found}".strip(), groups.remarks.place, fix)
