"""The hand check of creep."""

from collections.abc import Iterator

import numpy as np

from ...checks.hand import HandCheck
from ...checks.hand.creep import HandCreep
from ...display.units import MISSING, elapsed
from ...results.record import RunRecord
from .blocks import Block, Paragraph, ReportTable
from .hand_place import CheckedPlace

_CLOSE = 0.1  # of the solver's creep


def creep_check(run: RunRecord, at: CheckedPlace, hand: HandCheck, creep: HandCreep) -> Iterator[Block]:
    movement, last = run.units.movement, run.site.times[-1]
    by_hand, solver = creep.settlement(np.array([last]))[:, 0], at.curves.secondary[0, -1]
    yield Paragraph("Creep", "heading")
    text = f"Time t counts from the mean day of loading, day {creep.origin:,.0f}, and tp is when 95 % is consolidated."
    formula = "s = H Cε log(t/tp),  Cε = Cα/(1 + ep)"
    if np.isfinite(creep.unloaded):
        text += f" A load comes off at t1 = {elapsed(creep.unloaded)}, and creep then goes on from a greater age, ta."
        formula += ";  after t1, s = H Cε log(1 + (t − t1)/ta),  ta = t1 OCR^((CR − RR)/Cε)"
    yield Paragraph(text)
    yield Paragraph(formula, "formula")
    yield _table(run, hand, creep, by_hand)
    text = (
        f"At {elapsed(last)}, creep is {movement.text(solver, 1)} by the solver and "
        f"{movement.text(by_hand.sum(), 1)} by hand."
    )
    if abs(solver - by_hand.sum()) > max(_CLOSE * abs(solver), 0.5):
        text += (
            " The solver follows isotaches, on which ground also creeps during consolidation and without any load."
            if run.site.analysis.creep == "isotache"
            else " The solver takes tp from its own consolidation, pauses while a later load consolidates, and fades "
            "creep out where the load is under a tenth of σ′0."
        )
    yield Paragraph(text)


def _table(run: RunRecord, hand: HandCheck, creep: HandCreep, by_hand: np.ndarray) -> ReportTable:
    parts, length, movement = hand.sublayers, run.units.length, run.units.movement
    unloaded = np.isfinite(creep.unloaded)
    rows = [
        [
            parts.soils[i].name,
            f"{length.number(parts.top[i], 1)}–{length.number(parts.base[i], 1)}",
            f"{creep.strain[i]:.4f}",
            _age(creep.end_of_primary[i]),
            f"{creep.ocr[i]:.2f}" if unloaded else MISSING,
            _age(creep.aged[i]) if unloaded else MISSING,
            movement.number(by_hand[i], 1),
        ]
        for i in np.flatnonzero(creep.strain)
    ]
    rows.append(["Total", *[""] * 5, movement.number(by_hand.sum(), 1)])
    headings = ["Soil", length.heading("Depth"), "Cε", "tp", "OCR", "ta", movement.heading("Creep")]
    return ReportTable(f"Creep by sublayer, at {elapsed(run.site.times[-1])}.", headings, rows, total=True)


def _age(days: float) -> str:
    return elapsed(float(days)) if days < 3.6525e6 else "over 10,000 years"
