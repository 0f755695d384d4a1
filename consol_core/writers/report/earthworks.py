"""The volumes that a contractor prices."""

import math
from collections.abc import Iterator

from ...display.units import MISSING, dated
from ...results.record import RunRecord
from ...works import end_of
from ..contents.earthworks import greatest_top_up
from .blocks import Block, Paragraph, ReportTable, long_table

_CUBIC_YARD = 0.9144**3  # m³


def volumes(run: RunRecord) -> Iterator[Block]:
    found, site = run.volumes, run.site
    if not any(each.fill > 0 or each.cut > 0 for each in found.loads) and not found.top_up:
        return
    unit, size = ("yd³", _CUBIC_YARD) if site.report.units == "US" else ("m³", 1.0)

    def volume(value: float) -> str:
        return "no boundary" if math.isnan(value) else f"{value / size:,.0f}" if value else MISSING

    ends = {load.name: end_of(load) for load in site.loads}
    rows = [
        [
            each.name,
            dated(ends[each.name], site) if ends[each.name] < math.inf else "",
            *map(volume, (each.fill, each.cut)),
        ]
        for each in found.loads
    ]
    rows += [["Topping up", "", volume(found.top_up), MISSING]] * bool(found.top_up)
    rows.append(["Total", "", volume(found.fill + found.top_up), volume(found.cut)])
    note = "Volumes are in place, with no allowance for bulking or compaction, and include what is later taken off."
    headings = ["Load", "Gone by", f"Fill ({unit})", f"Cut ({unit})"]
    yield from long_table(
        ReportTable("Earthworks at their design levels.", headings, rows, "ll", total=len(rows) < 40, note=note), 40
    )
    if found.top_up:
        yield Paragraph(
            "Topping up holds the design level as the ground sinks, and is up to "
            f"{run.units.movement.text(greatest_top_up(run))} "
            f"thick. Its weight is in the settlement.{' top_up.tif maps it.' * bool(run.surface)}"
        )
