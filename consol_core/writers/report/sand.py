"""The hand check of footings on sand."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...checks.hand.sand import sand_check
from ...display.units import elapsed, figures
from ...figures.cone_log import resistance_unit
from ...results.record import RunRecord
from .blocks import Block, Paragraph, ReportTable, long_table

_MOST_TRIED, _MOST_SHOWN = 400, 40


def footings_on_sand(run: RunRecord) -> Iterator[Block]:
    units, index = run.units, {load.name: at for at, load in enumerate(run.site.loads)}
    footings = sorted(run.checks.footings, key=lambda footing: -np.nan_to_num(footing.own_settlement[-1]))[:_MOST_TRIED]
    checked = ((footing, sand_check(run.model, index[footing.name])) for footing in footings)
    found = list(islice(((footing, check) for footing, check in checked if check), _MOST_SHOWN))
    if not found:
        return
    resistance = resistance_unit(units)
    rows = [
        [
            footing.name + " *" * check.other_soil_in_reach,
            check.hole or "none",
            units.length.number(check.width),
            units.stress.number(check.pressure),
            resistance.number(check.resistance),
            figures(check.blows, 2),
            *(
                " to ".join(units.movement.number(each, 1) for each in pair)
                for pair in (check.schmertmann, check.burland_burbidge)
            ),
            units.movement.number(footing.own_settlement[-1], 1),
        ]
        for footing, check in found
    ]
    headings = [
        "Footing",
        "Tests",
        units.length.heading("B"),
        units.stress.heading("Δq"),
        resistance.heading("qc"),
        "N60",
    ]
    headings += map(units.movement.heading, ("Schmertmann", "Burland and Burbidge", "Consol"))
    note = "qc and N60 are means over a depth of B^0.75; where a hole has only one of them, qc = 0.48 N60 in MPa."
    if not all(check.hole for _, check in found):
        note += " With no tests nearby they come from the soil's own stiffness (qc = M/4), so do not check it."
    if any(check.other_soil_in_reach for _, check in found):
        note += " * Soil that consolidates lies within its reach, and only Consol's figure includes that."
    yield Paragraph(
        "Two methods that were fitted to measured footings, each for the footing alone and the sand alone. Their "
        f"figures run from the day that it is built to {elapsed(run.site.times[-1])}, with the creep that they allow. "
        "Consol's is at that last time, and includes the other loads. Such methods often differ by a factor of two."
    )
    yield Paragraph("s = C1 C2 Δq ∫ Iz/E dz;    s = fs fl ft (q′ − ⅔ σ′0) B^0.7 × 1.71/N^1.4", "formula")
    yield from long_table(ReportTable("Footings on sand, greatest first.", headings, rows, "ll", note=note), 16)
