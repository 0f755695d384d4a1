"""What could change the answer, for the first page."""

from collections.abc import Iterator

from ...display.units import elapsed
from ...results.record import RunRecord
from .blocks import Badge, Block, ReportTable


def alternatives(run: RunRecord) -> Iterator[Block]:
    movement = run.units.movement
    rows: list[list[str | Badge]] = []
    for each in run.what_if:
        changed = "; ".join(f"{name}: {verdict}" for name, verdict in each.verdicts[:4])
        changed += f"; and {len(each.verdicts) - 4} more" * (len(each.verdicts) > 4)
        sizes = map(movement.number, (each.settlement, each.alternative))
        matters = Badge("unknown", "Yes") if each.matters else "No"
        rows.append([f"If {each.title}", run.label(each.place.name), elapsed(each.time), *sizes, matters, changed])
    if rows:
        headings = ["Alternative", "Matters most at", "When", *map(movement.heading, ("As run", "Then"))]
        caption = "What could change the answer: the site solved again without each simplification in turn."
        note = (
            f"One matters if it changes a verdict, or a settlement by over {movement.text(5)} and a tenth of its peak."
        )
        yield ReportTable(caption, [*headings, "Matters", "Verdicts then"], rows, "lllrrll", note=note)
