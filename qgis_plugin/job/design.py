"""What ``consol design`` can be asked, for the panel and for Processing."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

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
    flags = [f"--{key.replace('_', '-')}" + f"={value}" * (value is not True) for key, value in given.items() if value]
    done = engine.follow("design", site, f"--vary={aim}", f"--out={out}", *flags, watcher=watcher)
    return {**json.loads(Path(done["design"]).read_text(encoding="utf-8")), "folder": out}
