"""The sections that show the settlement: map, time, sections, columns and shares."""

from collections.abc import Iterator

import numpy as np

from ...display.timeline import time_labels
from ...display.units import MISSING, calendar, dated, elapsed
from ...figures.column import column_at, layers, shares_figure
from ...figures.curves import settlement_figure
from ...figures.plan import residual_figure, slider_figure
from ...figures.section import chosen_steps, section_drawing
from ...figures.section_lines import report_sections
from ...results.overview import Overview
from ...results.record import RunRecord
from ...results.wording import at_horizon
from .blocks import Block, Fold, Illustration, Paragraph, ReportTable, long_table, positions
from .title_block import crs_name

_PRINTED_COLUMNS = 4
_MOST_FRAMES = 40


def plan(run: RunRecord) -> Iterator[Block]:
    site, steps = run.site, chosen_steps(run, _MOST_FRAMES)
    figure = slider_figure(run, steps, {letter: line.vertices for letter, line in report_sections(run).items()})
    north = "North is grid north."
    if site.crs != site.working_crs:
        north = f"The plan is drawn in {crs_name(site.working_crs)}, with its grid north."
    if run.overview is None:
        yield Illustration(figure, f"The site. No map was calculated in this run. {north}")
        return
    where = at_horizon(run.horizons[0], run.units) or " of the original surface" + ", or the floor of a cut," * bool(
        run.volumes.cut
    )
    caption = f"Settlement{where} since day 0, on one colour scale for all times. {north}"
    labels = time_labels(site.times)
    yield Illustration(figure, caption, [labels[step] for step in steps], steps.index(run.governing_step))
    yield from _peaks(run, run.overview)


def after_handover(run: RunRecord) -> Iterator[Block]:
    if run.surface and run.site.handover is not None and run.site.handover < run.site.times[-1]:
        caption = (
            f"What is still to come at handover, at {dated(run.site.handover, run.site)}, up to the last time. "
            "The colour scale is its own."
        )
        yield Illustration(residual_figure(run), caption)


def _peaks(run: RunRecord, view: Overview) -> Iterator[Block]:
    site, movement = run.site, run.units.movement
    places = positions(site, [(peak.x, peak.y) for peak in view.peaks])
    rows = []
    for days, label, peak, place, values in zip(
        site.times, time_labels(site.times), view.peaks, places, view.values, strict=True
    ):
        heave = -np.fmin.reduce(values, axis=None)
        date = calendar(days, site) if site.start else ""
        where = place if peak.high > 0.05 else ("", "")
        rows.append([label, date, movement.number(peak.high), *where, movement.number(heave if heave >= 0.5 else None)])
    headings = [
        "Time",
        "Date",
        movement.heading("Settlement"),
        "at x",
        "y",
        movement.heading("Heave"),
    ]
    yield from long_table(
        ReportTable("The greatest movement at a cell's centre, at each output time.", headings, rows, "ll").doubled(),
        12,
    )


def against_time(run: RunRecord) -> Iterator[Block]:
    site, solved, movement = run.site, run.curves, run.units.movement
    caption = "Settlement against time, beneath the share of each load that is in place. Dots are the output times."
    yield Illustration(settlement_figure(run), caption)
    steps, labels, total = chosen_steps(run, 7), time_labels(site.times), solved.total[:, run.steps]
    rows = [
        [
            run.label(run.places[i].name) + at_horizon(run.horizons[i], run.units),
            *(movement.number(value) for value in total[i, steps]),
            movement.number(solved.residual[i]),
            elapsed(solved.time_to_90[i]) if np.isfinite(solved.time_to_90[i]) else MISSING,
        ]
        for i in [0, *run.ranking]
    ]
    headings = ["Place", *(labels[step] for step in steps), "After handover", "90 % consolidated"]
    caption = f"{movement.heading('Settlement')} at the boreholes and points, greatest first."
    yield from long_table(ReportTable(caption, headings, rows), 16)


def sections(run: RunRecord) -> Iterator[Block]:
    for letter, line in report_sections(run).items():
        caption = (
            f"Section {letter}–{letter}′, {line.route}, with the loads that it crosses and the "
            "boreholes near it. The strata are interpolated, and the vertical scale is not the horizontal. The works "
            "are drawn as they stand at the last time, at their design levels."
        )
        yield Illustration(section_drawing(run, line, letter), caption)


def columns(run: RunRecord) -> Iterator[Block]:
    yield Paragraph(
        "The ground at the governing point, and at the boreholes that move most. σ′0 is the initial effective stress "
        "and σ′p the preconsolidation stress. Settlement is that of the ground at each depth."
    )
    governing, *holes = run.profiles
    shown = holes if holes[0][0][1:] == governing[0][1:] else run.profiles
    drawings = [Illustration(column_at(run, place, profile), "") for place, profile in shown]
    yield from drawings[:_PRINTED_COLUMNS]
    if folded := drawings[_PRINTED_COLUMNS:]:
        yield Fold(f"{len(folded)} more", folded)
    yield Paragraph("profiles.csv has these values for every borehole and point.", "aside")


def shares(run: RunRecord) -> Iterator[Block]:
    step, units = run.governing_step, run.units
    when = elapsed(run.site.times[step])
    yield Illustration(shares_figure(run), f"Compression of each soil at {when}, from all causes.")
    found = [(soil, top, base, compression[step]) for soil, top, base, compression in layers(run.profiles[0][1])]
    total = sum(layer[-1] for layer in found)
    rows = [
        [
            soil,
            units.length.number(top, 1),
            units.length.number(base, 1),
            units.movement.number(value, 1),
            f"{value / (base - top) / 10 + 0.0:.2f}",
            f"{100 * value / total + 0.0:.0f}" if abs(total) > 0.05 else MISSING,
        ]
        for soil, top, base, value in found
    ]
    headings = [
        "Soil",
        *map(units.length.heading, ("Top", "Base")),
        units.movement.heading("Compression"),
        "Strain (%)",
        "Share (%)",
    ]
    rows.append(["Total", "", "", units.movement.number(total, 1), "", ""])
    reported = run.curves.total[0, run.steps[step]]
    rigid = f"The point is under a rigid load, whose plane settles {units.movement.text(reported, 1)} here."
    differs = abs(reported - total) > 0.02 * abs(total) + 0.1 and any(load.rigid for load in run.site.loads)
    note = rigid * bool(differs)
    if where := at_horizon(run.horizons[0], units):
        note = (
            f"This is all the natural ground. The settlement{where}, as mapped, is {units.movement.text(reported, 1)}."
        )
    yield ReportTable(f"Each layer's share at the governing point, at {when}.", headings, rows, total=True, note=note)
