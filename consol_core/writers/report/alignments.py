"""The long section of each alignment."""

from collections.abc import Iterator

from ...figures.long_section import NEAR, long_section, sheets_of
from ...results.chainages import ChainageResults
from ...results.record import RunRecord
from .blocks import Block, Fold, Illustration, Paragraph


def long_sections(run: RunRecord) -> Iterator[Block]:
    for found in run.chainages:
        alignment, system = found.alignment, run.site.report.units
        line = alignment.centreline
        caption = (
            f"Long section of {alignment.name}, on its centreline. Boreholes within {run.units.length.text(NEAR, -1)} "
            "are projected onto it, and the strata are interpolated. The works are drawn at their design levels. "
            "Settlement is that of the original surface, or of the floor of a cutting."
        )
        yield Paragraph(_peaks(run, found))
        yield Illustration(long_section(run, found, line.start, line.end), caption)
        sheets = [
            Illustration(long_section(run, found, *ends), " to ".join(alignment.text(at, system) for at in ends))
            for ends in sheets_of(alignment, system)
        ]
        yield from [Fold(f"The same in {len(sheets)} parts", sheets)] * bool(sheets)
    yield from [Paragraph("chainage.csv has the values.", "aside")] * bool(run.chainages)


def _peaks(run: RunRecord, found: ChainageResults) -> str:
    def amount(residual: bool) -> str:
        value, station, _ = found.greatest(residual)
        at = found.alignment.text(round(station), run.site.report.units)
        return f"{run.units.movement.text(abs(value))}{' of heave' * (value < 0)} at {at}"

    after = "" if run.site.handover is None else f" After handover it is {amount(True)}."
    return f"The greatest movement along {found.alignment.name} is {amount(False)}.{after}"
