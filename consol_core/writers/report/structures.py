"""The checks of structures and footings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...checks.horizons import states_horizon
from ...checks.measures import MovementMeasure
from ...checks.stretches import stretches_over_limit
from ...checks.structures import MeasureCheck, StructureCheck
from ...checks.tables import fails_if, one_in, ratio_text
from ...display.timeline import time_labels
from ...display.units import MISSING, dated, elapsed
from ...figures.curves import footings_figure
from ...figures.structure import structure_drawing
from ...results.record import RunRecord
from ...results.wording import at_horizon
from .blocks import Badge, Block, Fold, Illustration, Paragraph, ReportTable, long_table, position

_PRINTED = 10
_MOST_DRAWN = 40
_MOST_FOOTINGS = 1000
_WORDS = {"pass": "Pass", "fail": "Fail", "unknown": "Not checked", "no limit": "No limit"}


def overview(run: RunRecord) -> Iterator[Block]:
    """A line for each structure."""
    rows = []
    for check in _worst_first(run):
        first = "" if check.fails_from is None else "from " + dated(check.fails_from, run.site)
        shown = replace(check.governing, fragile=check.fragile)
        rows.append([check.name, shown.measure.title, *_judged(run, shown)[:-1], first or fails_if(check.fragile)])
    headings = ["Structure", "Governing measure", "Value", "Limit", "Used", "Result", "Fails"]
    yield from long_table(ReportTable("Each structure's governing check.", headings, rows, "llrrrll"), 12, prints=True)


def checks(run: RunRecord) -> Iterator[Block]:
    ordered = _worst_first(run)
    if not ordered:
        return
    yield Paragraph(
        f"Each measure is the worst at any time up to {elapsed(run.site.times[-1])}, between the output times too. "
        "It is of the ground, with no help from the structure's stiffness. Rings mark where the governing "
        "measure is worst."
    )
    for check in ordered[:_PRINTED]:
        yield from _structure(run, check)
    rest = list(enumerate(ordered))[_PRINTED:]
    for title, limited in (("more structures", True), ("structures with no limit", False)):
        some = [(rank, check) for rank, check in rest if (check.verdict != "no limit") == limited]
        if blocks := [block for rank, check in some for block in _structure(run, check, rank < _MOST_DRAWN)]:
            yield Fold(f"{len(some)} {title}", blocks, prints=limited)


def footings(run: RunRecord) -> Iterator[Block]:
    site, movement = run.site, run.units.movement
    found = sorted(run.checks.footings, key=lambda footing: -np.nan_to_num(footing.own_settlement[-1]))
    if not found:
        return
    caption = (
        "Settlement of the underside, at the centre of each footing, slab or tank, counted from the start of its "
        "own construction."
    )
    yield Illustration(footings_figure(run), caption)
    later = [step for step, days in enumerate(site.times) if days > min(footing.start for footing in found)]
    steps, labels = later[:: -(len(later) // 5 + 1)][::-1], time_labels(site.times)
    founded = any(footing.depth for footing in found)
    rows = [
        [
            footing.name,
            elapsed(footing.start),
            run.units.length.number(footing.depth if founded else None, 1),
            run.units.length.number(footing.level if founded else None, 1),
            *(movement.number(value) for value in footing.own_settlement[run.steps[steps]]),
            movement.number(footing.settlement[-1]),
            MISSING if footing.tilt is None else one_in(footing.tilt[-1]),
        ]
        for footing in found[:_MOST_FOOTINGS]
    ]
    headings = [
        "Footing",
        "Begun",
        *map(run.units.length.heading, ("Depth", "Level")),
        *(labels[step] for step in steps),
        f"From day 0 to {labels[-1]}",
        "Tilt, if rigid",
    ]
    caption = (
        f"{movement.heading('Settlement')} of footings since construction, greatest first. footings.csv has every time."
        + " A negative depth is in fill." * any(footing.depth < 0 for footing in found)
    )
    yield from long_table(ReportTable(caption, headings, rows), 16)


def amount(run: RunRecord, measure: MovementMeasure, value: float | None, finer: int = 0) -> str:
    """A measure or a limit."""
    if value is None:
        return MISSING
    return ratio_text(measure, value) or MISSING if measure.is_ratio else run.units.movement.text(value, finer)


def _worst_first(run: RunRecord) -> list[StructureCheck]:
    return sorted(run.checks.structures, key=lambda check: check.governing.severity)


def _structure(run: RunRecord, check: StructureCheck, drawn: bool = True) -> Iterator[Block]:
    layout, site = check.layout, run.site
    count = len(layout.places)
    what = f"A group of {count} supports."
    if layout.spacing:
        what = f"A {layout.kind}, checked at {count} points at most {run.units.length.text(layout.spacing)} apart."
    if road := layout.road:
        first, last = (road.alignment.text(at, site.report.units) for at in road.stations[[0, -1]])
        spacing, width = map(run.units.length.text, (layout.spacing, np.ptp(road.offsets, axis=1).max()))
        what = (
            f"Along {road.alignment.name} from {first} to {last}, checked every {spacing}, at "
            f"{road.offsets.shape[1]} points across a width of up to {width}."
        )
    yield Paragraph(check.name, "heading")
    yield Paragraph(f"{what} Settlement is {_where(run, check)}, and counts from {dated(check.times[0], site)}.")
    rows = [
        [
            "Greatest heave" if finding.value < 0 else finding.measure.title,
            *_judged(run, finding),
            elapsed(finding.time),
            _place(run, check, finding),
        ]
        for finding in check.findings
    ]
    if drawn:
        yield Illustration(structure_drawing(run, check), "")
    yield ReportTable(
        "", ["Measure", "Value", "Limit", "Used", "Result", "Fails", "Worst at", "Where"], rows, "lrrrllll"
    )
    yield from long_table(_over_limit(run, check), 8, prints=True)


def _over_limit(run: RunRecord, check: StructureCheck) -> ReportTable:
    rows = [
        [
            each.finding.measure.title,
            *(each.alignment.text(round(at, 1), run.site.report.units) for at in (each.begin, each.end)),
            amount(run, each.finding.measure, each.worst),
        ]
        for each in sorted(stretches_over_limit(check), key=lambda each: -each.worst / (each.finding.limit or 1))
    ]
    return ReportTable("", ["Over its limit, worst first", "From", "To", "Up to"], rows)


def _place(run: RunRecord, check: StructureCheck, finding: MeasureCheck) -> str:
    if (road := check.layout.road) is None:
        return " to ".join(check.supports(finding)) or position(run.site, check.place(finding).tolist())
    station, offset = road.locate(finding.between)
    side = "" if abs(offset) < 0.01 else ", left" if offset < 0 else ", right"
    return road.alignment.text(station, run.site.report.units) + side


def _where(run: RunRecord, check: StructureCheck) -> str:
    if check.layout.road and check.depth.any() and not states_horizon(check.structure):
        return "that of the top of the fill"
    kinds = [at_horizon(horizon, run.units) for horizon, _ in check.horizon.distinct(len(check.depth))]
    if check.structure.loads and not states_horizon(check.structure):
        return f"that of its loads' undersides{f',{kinds[0]}' if len(set(kinds)) == 1 and kinds[0] else ''}"
    return f"that{kinds[0] or ' of the original surface'}"


def _badge(finding: MeasureCheck) -> Badge:
    return Badge("unknown", "Pass, but") if finding.fragile else Badge(finding.verdict, _WORDS[finding.verdict])


def _judged(run: RunRecord, finding: MeasureCheck) -> list[str | Badge]:
    used, measure = finding.utilisation, finding.measure
    finer = int(run.units.movement.decimals == 0)
    return [
        amount(run, measure, abs(finding.value), finer),
        amount(run, measure, finding.limit, finer),
        MISSING if used is None or np.isnan(used) else f"{used * 100:.0f}\N{NO-BREAK SPACE}%",
        "" if finding.limit is None else _badge(finding),
        fails_if(finding.fragile) if finding.fails_from is None else "from " + dated(finding.fails_from, run.site),
    ]
