"""Holes over water that were logged from the deck or the water's surface: their depths are moved to the bed."""

import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from ..insitu.records import ConeTest
from ..readers.ags import Investigation
from ..readers.soil_names import GroundType
from .descriptions import classify
from .strata import Hole

_WATER = re.compile(
    r"\W*((sea|river|lake|canal|dock|open|standing|fresh)\s?)?water(\s(column|depth))?\s*(\W\W|\W*$)", re.I
)
_AIR = re.compile(r"\W*(air(\s?gap)?\W*$|(deck|platform|pontoon|barge|jack.?up) to )", re.I)


def from_the_bed(data: Investigation) -> Investigation:
    """The same data without the water and air at the top of any log, which would be filled in as soil."""
    beds = {hole["id"]: bed for hole in data.holes if (bed := _lower(hole))}
    for name, bed in beds.items():
        cause, fix = "Holes that were logged from above open water now start at the bed", "Check the water depths."
        data.remarks.warn(cause, f"{name} ({bed:g} m down)", fix)
    return replace(
        data,
        specimens=tuple(replace(each, depth=each.depth - beds.get(each.hole, 0.0)) for each in data.specimens),
        tests=tuple(replace(each, depth=each.depth - beds.get(each.hole, 0.0)) for each in data.tests),
        piezometers=tuple(each for each in data.piezometers if each.hole not in beds),
        field=data.field.each(lambda test: _lowered(test, beds[test.hole]) if test.hole in beds else test),
        strike_holes=data.strike_holes - set(beds),
    )


def _lowered(test: Any, bed: float) -> Any:
    """A cone that starts above the bed was measured from there already, as it has nothing to read in the water."""
    if isinstance(test, ConeTest) and test.depth[0] < bed - 0.1:
        return test
    return replace(test, depth=np.maximum(test.depth - bed, 0) if isinstance(test, ConeTest) else test.depth - bed)


def _lower(hole: Hole) -> float:
    """Move a hole's top down to the bed, and give how far: 0 for a hole on land."""
    above = list(takewhile(lambda layer: _is(_WATER, layer) or _is(_AIR, layer), hole["layers"]))
    surface = next((layer["top"] for layer in above if _is(_WATER, layer)), None)
    if surface is None or len(above) == len(hole["layers"]):
        return 0.0
    bed = above[-1]["base"]
    hole["layers"] = [
        layer | {key: round(layer[key] - bed, 6) for key in ("top", "base")} for layer in hole["layers"][len(above) :]
    ]
    hole["water_depth"] = round(surface - bed, 6)
    if hole.get("ground_level") is not None:
        hole["ground_level"] = round(hole["ground_level"] - bed, 6)
    return bed


def _is(pattern: re.Pattern[str], layer: dict[str, Any]) -> bool:
    words = layer.get("description") or layer["soil"]
    return bool(pattern.match(words)) and classify(words).kind in (GroundType.NOT_LOGGED, GroundType.UNKNOWN)
