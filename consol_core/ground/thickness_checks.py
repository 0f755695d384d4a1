"""Telling the user where a completed log has a thickness that no hole shows."""

from collections.abc import Iterator

import numpy as np

from ..messages import Message, note, warning
from .completion import Completion
from .logs import SAME_DEPTH, Log, SiteLogs, named
from .properties import consolidates

PLACE = "ground model"
# A bed is too thick if it passes the thickest logged by this share of it, and by one of these lengths.
MARGIN = 0.1
SOFT_MARGIN, STIFF_MARGIN = 0.1, 0.5  # m


def too_thick(logs: SiteLogs, holes: Completion, depth: float) -> Iterator[Message]:
    """A warning for each soil that, above ``depth``, has a bed thicker than in any log."""
    found: dict[str, list[tuple[float, float, Log]]] = {}
    beds, last = holes.beds, len(holes.beds.soils) - 1
    within = np.diff(np.minimum(np.cumsum(holes.thickness, axis=1), depth), prepend=0.0)
    for log, last_unit, column in zip(logs.items, holes.last_unit, within, strict=True):
        carried_down = last_unit == last and consolidates(beds.soils[last]) and log.end < depth - SAME_DEPTH
        for units in beds.of(column):
            stiff = all(beds.stiff[unit] for unit in units)
            if units[-1] == last and (stiff or carried_down):  # The one only fills the column; the other has a warning.
                continue
            thickness, logged = sum(map(column.item, units)), beds.most_logged(units)
            if thickness > logged + max(MARGIN * logged, STIFF_MARGIN if stiff else SOFT_MARGIN):
                found.setdefault(beds.soils[units[0]].name, []).append((thickness, logged, log))
    for soil, cases in sorted(found.items()):
        thickness, logged, worst = max(cases, key=lambda case: case[0] - case[1])
        text = (
            f"to fill what was not logged, the {soil} was made {thickness:.1f} m thick at {worst.name}, "
            f"though no hole shows more than {logged:.1f} m of that bed."
        )
        if others := [log for _, _, log in cases if log is not worst]:
            text += f" It is also thicker than any log shows at {named(others)}."
        yield warning(text, PLACE, "Check the sections, and add the layers that you expect to the log.")


def risen(logs: SiteLogs, holes: Completion, depth: float) -> Iterator[Message]:
    """A note of the holes beneath which the last unit starts higher than the holes around have it."""
    top = holes.thickness[:, :-1].sum(axis=1)
    rise = np.minimum(top + holes.rise, depth) - top
    if found := [log for log, length in zip(logs.items, rise, strict=True) if length > STIFF_MARGIN]:
        text = (
            f"below {named(found)}, the {holes.beds.soils[-1].name} starts up to {rise.max():.1f} m higher than in "
            "the holes around, which do not show enough of the soils above it to fill that depth."
        )
        yield note(text, PLACE, "If it lies deeper, extend the log.")
