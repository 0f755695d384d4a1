"""What ``consol design`` can be asked, for the panel and for Processing."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..about import Problem
from ..engine.client import Engine, Watcher
from .values import FormKey

AIMS = {
    "spacing": "Widest spacing of drains or columns",
    "surcharge": "Lowest surcharge",
    "removal": "Earliest removal date",
    "length": "Least depth of drains or treatment",
    "pads": "Smallest pads",
}
"""By the value of ``--vary``. Processing numbers them in this order."""


def _typed(name: str, label: str, hint: str, absent: str, unit: str = "", us_unit: str = "") -> FormKey:
    return FormKey(name, label, unit, us_unit, hint, "text", absent=absent)


USUAL = (
    _typed("limit", "Limit", "On settlement after handover, or of each pad", "the structures' own limits", "mm", "mm"),
    FormKey(
        "total", "Count from day 0", hint="Limit all the settlement, and not only that after handover", form="flag"
    ),
    _typed("zone", "Zone", "The structure, zone or load that must meet the limit", "the item"),
    _typed("item", "Item", "The drains, treatment, surcharge or pads to change", "what lies on the zone"),
    _typed("margin", "Margin", "Leave out this much of the zone's edge", "0", "m", "ft"),
    _typed("along", "Along", "Design in zones of chainage along this alignment", "not by chainage"),
)
ADVANCED = (
    _typed("heave_limit", "Limit on heave", "After handover", "the limit", "mm", "mm"),
    _typed("minimum", "Minimum", "The least spacing, size or day to try", ""),
    _typed("maximum", "Maximum", "The greatest to try", ""),
    _typed("step", "Step", "Between the values that are tried", ""),
    _typed("max_pressure", "Bearing pressure", "The most that is allowed under a pad", "", "kPa", "psf"),
    _typed("zones", "Most zones", "Along an alignment", "5, or 3 a kilometre"),
    _typed("shortest", "Shortest zone", "Along an alignment", "50 m", "m", "ft"),
)
"""Each is a flag of the command."""


def design(
    engine: Engine, site: Path, out: Path, aim: str, given: Mapping[str, Any], watcher: Watcher
) -> dict[str, Any]:
    """Gives design.json, with its ``folder``. ``given`` has values for the flags; a blank one is left out."""
    flags = [_flag(key) + f"={value}" * (value is not True) for key, value in given.items() if value]
    told = replace(watcher, message=lambda kind, text: watcher.message(kind, _without_flags(text)))
    try:
        done = engine.follow("design", site, f"--vary={aim}", f"--out={out}", *flags, watcher=told)
    except Problem as problem:
        raise Problem(*map(_without_flags, problem.args)) from None
    found = json.loads(Path(done["design"]).read_text(encoding="utf-8"))
    return {**found, "folder": out, "warnings": list(map(_without_flags, found["warnings"]))}


def _without_flags(text: str) -> str:
    """The engine's advice names its flags, which here are boxes."""
    labels = {_flag(key.name): f"“{key.label}”" for key in (*USUAL, *ADVANCED)}
    return re.sub(r"--[a-z-]+", lambda found: labels.get(found[0], found[0]), text)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
