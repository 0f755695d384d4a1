"""The strata of every hole, each with the type of ground that it is read as."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..readers.ags.remarks import Remarks
from ..readers.soil_names import GroundType
from .descriptions import classify, continued

Hole = dict[str, Any]
BESIDE = 15.0  # m. A hole that was sunk only for samples is logged by one as near as this.
FLATNESS = 50  # Strata change about this many times faster with depth than across a site.
REASSIGN = "Change their soil in the strata table if that is wrong."


@dataclass(eq=False)
class LoggedStratum:
    """A layer of a hole, and its soil. ``doubt`` says why it might be of the ``alternative`` type instead.

    ``values`` are those that its own tests give, by key, and ``origin`` says how. ``sounded`` is whether a
    cone gave them.
    """

    hole: Hole
    layer: dict[str, Any]
    kind: GroundType
    soil: str = ""
    alternative: GroundType | None = None
    doubt: str = ""
    values: dict[str, float] = field(default_factory=dict)
    origin: str = ""
    sounded: bool = False

    @property
    def thickness(self) -> float:
        return float(self.layer["base"] - self.layer["top"])

    @property
    def label(self) -> str:
        return f"{self.hole['id']} at {self.layer['top']:g} m"

    @property
    def words(self) -> str:
        return str(self.layer.get("description") or self.layer["soil"])

    @property
    def from_cone(self) -> bool:
        """Whether a cone gave it, and no log."""
        return "behaviour" in self.layer

    def holds(self, depth: float) -> bool:
        return bool(self.layer["top"] <= depth < self.layer["base"])

    def states(self, *keys: str) -> bool:
        """Whether its table gave it any of these."""
        return any(self.layer.get(key) is not None for key in keys)

    def assume(self, kind: GroundType, alternative: GroundType, doubt: str) -> None:
        """Read it as a type that its own log does not give. A conflict that is known already stays its doubt."""
        self.kind = kind
        if not self.doubt:
            self.alternative, self.doubt = alternative, doubt


def read_logs(holes: list[Hole], meanings: Mapping[str, str], remarks: Remarks) -> list[list[LoggedStratum]]:
    """Each hole's strata, top down."""
    return _with_borrowed_logs({hole["id"]: read_log(hole, meanings, remarks) for hole in holes}, remarks)


def read_log(hole: Hole, meanings: Mapping[str, str], remarks: Remarks) -> list[LoggedStratum]:
    log: list[LoggedStratum] = []
    for layer in hole["layers"]:
        description, codes = layer.get("description", ""), list(layer.get("codes") or [])
        if layer["soil"] != description and layer["soil"] not in codes:  # A table's soil column.
            if description or len(layer["soil"]) <= 5 or "_" in layer["soil"]:
                codes.insert(0, layer["soil"])
            else:
                description = layer["soil"]
        found = classify(description, codes, meanings)
        stratum = LoggedStratum(hole, layer, found.kind, "", found.alternative, found.doubt)
        if found.conflict:
            cause = "Where a stratum's description and its code conflict, the description was followed"
            remarks.warn(cause, f"{stratum.label} ({found.kind}, not {found.alternative})", REASSIGN)
        if log and found.kind is GroundType.UNKNOWN and (kind := continued(description, log[-1].kind)):
            stratum.kind = kind
            remarks.note("Strata that only remark on the one above take its soil", stratum.label, REASSIGN)
        if found.kind is GroundType.NOT_LOGGED and re.search(r"void|cavity", description, re.I):
            remarks.warn("Voids are logged, and their collapse is not modelled", stratum.label)
        log.append(stratum)
    return log


def _with_borrowed_logs(logs: dict[str, list[LoggedStratum]], remarks: Remarks) -> list[list[LoggedStratum]]:
    """A hole whose log names no ground at all takes that of a hole beside it, as far down as it went."""
    logged = {name: own for name, own in logs.items() if any(s.kind is not GroundType.NOT_LOGGED for s in own)}
    for name in [name for name in logs if name not in logged] if logged else []:
        hole, depth = logs[name][0].hole, max(s.layer["base"] for s in logs[name])
        distance, other = min((math.dist(hole["metres"], own[0].hole["metres"]), key) for key, own in logged.items())
        above = [s for s in logged[other] if s.layer["top"] < depth]
        if distance > BESIDE or not above:
            remarks.warn("Holes whose logs name no soil will be left out of the model", name)
            continue
        remarks.note("Holes whose logs name no soil take the log of the hole beside them", f"{name} from {other}")
        copied = {"description": f"Copied from {other}", "codes": ()}
        logs[name] = [
            LoggedStratum(hole, s.layer | copied | {"base": min(s.layer["base"], depth)}, s.kind) for s in above
        ]
    return list(logs.values())
