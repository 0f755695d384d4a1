"""The sections that show the settlement: map, time, sections, columns and shares."""

from collections.abc import Iterator

import numpy as np

from ...display.timeline import time_labels
from ...display.units import MISSING, calendar, elapsed
from ...figures.column import column_at, layers, shares_figure
from ...figures.curves import settlement_figure
from ...figures.outcome import Outcome, Overview
from ...figures.plan import slider_figure
from ...figures.section import chosen_steps, section_along, section_lines
from .blocks import Block, Drawing, Fold, Paragraph, Table, long_table, positions
from .summary import crs_name

_PRINTED_COLUMNS = 4
_MOST_FRAMES = 40


def plan(outcome: Outcome) -> Iterator[Block]:
    site, steps = outcome.site, chosen_steps(outcome, _MOST_FRAMES)
    figure = slider_figure(outcome, steps, section_lines(outcome))
    north = "North is grid north."
    if site.crs != site.working_crs:
        north = f"The plan is drawn in {crs_name(site.working_crs)}, with its grid north."
    if outcome.overview is None:
        yield Drawing(figure, f"The site. No map was calculated in this run. {north}")
        return
    caption = f"Settlement of the ground surface since day 0, on one colour scale for all times. {north}"
    labels = time_labels(site.times)
    yield Drawing(figure, caption, [labels[step] for step in steps], steps.index(outcome.governing_step))
    yield from _peaks(outcome, outcome.overview)


def _peaks(outcome: Outcome, view: Overview) -> Iterator[Block]:
    site, movement = outcome.site, outcome.units.movement
    places = positions(site, [peak[1:] for peak in view.peaks])
    rows = []
    for days, label, peak, place, band in zip(
        site.times, time_labels(site.times), view.peaks, places, view.values, strict=True
    ):
        heave = -np.fmin.reduce(band, axis=None)
        date = calendar(days, site) if site.start else ""
        where = place if peak[0] > 0.05 else ("", "")
        rows.append([label, date, movement.number(peak[0]), *where, movement.number(heave if heave >= 0.5 else None)])
    headings = [
        "Time",
        "Date",
        movement.heading("Settlement"),
        "at x",
        "y",
        movement.heading("Heave"),
    ]
    yield from long_table(
        Table("The greatest movement at a cell's centre, at each output time.", headings, rows, "ll").doubled(), 12
    )


def against_time(outcome: Outcome) -> Iterator[Block]:
    site, solved, movement = outcome.site, outcome.solved, outcome.units.movement
    caption = "Settlement against time, beneath the share of each load that is in place. Dots are the output times."
    yield Drawing(settlement_figure(outcome), caption)
    steps, labels, total = chosen_steps(outcome, 7), time_labels(site.times), solved.total[:, outcome.steps]
    rows = [
        [
            outcome.label(outcome.places[i].name),
            *(movement.number(value) for value in total[i, steps]),
            movement.number(solved.residual[i]),
            elapsed(solved.time_to_90[i]) if np.isfinite(solved.time_to_90[i]) else MISSING,
        ]
        for i in [0, *outcome.ranking]
    ]
    headings = ["Place", *(labels[step] for step in steps), "After handover", "90 % consolidated"]
    caption = f"{movement.heading('Settlement')} at the boreholes and points, greatest first."
    yield from long_table(Table(caption, headings, rows), 16)


def sections(outcome: Outcome) -> Iterator[Block]:
    for letter, line in section_lines(outcome).items():
        caption = (
            f"Section {letter}–{letter}′, through the governing point, with the loads that it crosses and the "
            "boreholes near it. The strata are interpolated, and the vertical scale is not the horizontal."
        )
        yield Drawing(section_along(outcome, line, letter), caption)


def columns(outcome: Outcome) -> Iterator[Block]:
    yield Paragraph(
        "The ground at the governing point, and at the boreholes that move most. σ′0 is the initial effective stress "
        "and σ′p the preconsolidation stress. Settlement is that of the ground at each depth."
    )
    governing, *holes = outcome.profiles
    shown = holes if holes[0][0][1:] == governing[0][1:] else outcome.profiles
    drawings = [Drawing(column_at(outcome, place, profile), "") for place, profile in shown]
    yield from drawings[:_PRINTED_COLUMNS]
    if folded := drawings[_PRINTED_COLUMNS:]:
        yield Fold(f"{len(folded)} more", folded)
    yield Paragraph("profiles.csv has these values for every borehole and point.", "aside")


def shares(outcome: Outcome) -> Iterator[Block]:
    step, units = outcome.governing_step, outcome.units
    when = elapsed(outcome.site.times[step])
    yield Drawing(shares_figure(outcome), f"Compression of each soil at {when}, from all causes.")
    found = [(soil, top, base, compression[step]) for soil, top, base, compression in layers(outcome.profiles[0][1])]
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
    reported = outcome.solved.total[0, outcome.steps[step]]
    rigid = f"The point is under a rigid load, whose plane settles {units.movement.text(reported, 1)} here."
    differs = abs(reported - total) > 0.02 * abs(total) + 0.1 and any(load.rigid for load in outcome.site.loads)
    yield Table(
        f"Each layer's share at the governing point, at {when}.", headings, rows, total=True, note=rigid * bool(differs)
    )
