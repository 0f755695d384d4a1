"""The section on the stress that the loads add: bulbs, and how deep the boreholes go."""

from collections.abc import Iterator

from ...checks.borehole_depths import influence_text
from ...figures.bulb_lines import bulb_lines, most_loaded
from ...figures.bulbs import bulb_figure
from ...figures.section_lines import report_sections
from ...results.record import RunRecord
from .blocks import Badge, Block, Illustration, Paragraph, ReportTable, long_table, position


def bulbs(run: RunRecord) -> Iterator[Block]:
    site = run.site
    if not site.loads:
        return
    others = {
        "pumping": site.dewatering,
        "vacuum": any(zone.vacuum for zone in site.drains),
        "topping up": any(load.top_up is not None for load in site.loads),
        "the buoyancy of what sinks": site.analysis.submergence,
    }
    left_out = " and ".join(name for name, used in others.items() if used)
    yield Paragraph(
        "The vertical stress that all the loads add, Δσ. It is taken to matter down to the depth of influence, where "
        "it is a tenth of the initial effective stress σ′0. A fill's weight acts from its underside."
        + f" These figures leave out {left_out}, which the settlements include."
        * bool(left_out)
    )
    for name, line, day in bulb_lines(run):
        caption = f"Stress bulbs under {name}, on a line from {position(site, line[0])} to {position(site, line[1])}."
        yield Illustration(bulb_figure(run, line, day, name), caption)
    for letter, (line, *_) in report_sections(run).items() if site.report.sections else ():
        yield Illustration(bulb_figure(run, line, most_loaded(run)), f"Stress bulbs on section {letter}–{letter}′.")
    yield from _depths(run)


def _depths(run: RunRecord) -> Iterator[Block]:
    length = run.units.length
    holes = sorted(run.borehole_depths, key=lambda hole: (hole.verdict != "too short", hole.logged - hole.influence))
    rows: list[list[str | Badge]] = [
        [
            run.label(hole.name),
            hole.last_soil,
            hole.load,
            Badge("unknown", hole.verdict) if hole.verdict == "too short" else hole.verdict,
            length.text(hole.logged),
            influence_text(hole.influence, length),
        ]
        for hole in holes
    ]
    caption = (
        "Each borehole against the greatest depth of influence, at any stage, there or under a load nearest to it."
    )
    headings = ["Borehole", "Ends in", "Load", "Finding", "Logged to", "Depth of influence"]
    yield from long_table(ReportTable(caption, headings, rows, "llll"), 8)
