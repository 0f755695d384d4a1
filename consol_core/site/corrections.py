"""The engineer's corrections to the logs, which leave the files of the investigation as they came."""

from collections.abc import Iterator

from .base import Finding, Table
from .boreholes import ROUNDING, Depth
from .keys import key, required
from .quantities import Name


class Correction(Table):
    """Another soil for part of a log, or a hole that is not to be used."""

    name: Name = key("Name", "For a scenario to change or omit it by", "", absent="numbered")
    borehole: Name = required("Hole", "The borehole's `id`", headers="id hole holeid boreholeid locaid")
    top: Depth | None = key("Top", "Depth from which `soil` holds", headers="from")
    base: Depth | None = key("Base", "Depth to which it holds", headers="to bottom")
    soil: Name | None = key("Soil", "The soil that is there, in place of what was logged and its own values")
    leave_out: bool = key("Leave out", "In place of those three: do not use the hole", False)
    reason: Name = key("Reason", "Shown with the correction", "")

    def findings(self) -> Iterator[Finding]:
        yield from self.at_most_one("soil", "leave_out")
        if self.soil is None and not self.leave_out:
            yield Finding("soil leave_out", "it corrects nothing.", "Give soil, top and base; or leave_out = true.")
        yield from self.needs("soil", "top")
        yield from self.needs("soil", "base")
        yield from self.needs("top", "soil")
        yield from self.needs("base", "soil")
        if self.top is not None and self.base is not None and self.base - self.top < ROUNDING:
            text = f"its base ({self.base:g} m) is not below its top ({self.top:g} m)."
            yield Finding("base top", text, "Give depths below ground, not levels.")
