"""The hand check: at the governing point, and under a structure that fails."""

from collections.abc import Iterator

import numpy as np

from ... import classical
from ...arrays import Floats
from ...checks.hand import HandCheck, hand_check
from ...checks.hand.creep import HandCreep, hand_creep
from ...checks.structures import StructureCheck
from ...checks.times import INSTANT
from ...display.timeline import time_labels
from ...display.units import MISSING, elapsed, figures
from ...figures.curves import comparison_figure
from ...ground.columns import Property
from ...results.record import RunRecord
from ...results.wording import at_horizon
from ...site.quantities import DAYS_PER_YEAR
from . import treatment
from .blocks import Block, Illustration, Paragraph, Points, ReportTable, position
from .hand_creep import creep_check
from .hand_place import CheckedPlace, failing_place, governing_place
from .reasons import of_works, reasons

_MOST_TIMES = 20


def check(run: RunRecord) -> Iterator[Block]:
    yield from _check(run, governing_place(run))


def under_failure(run: RunRecord) -> Iterator[Block]:
    """At the place that governs the structure that is furthest past a limit."""
    if not (failed := [each for each in run.checks.structures if each.verdict == "fail"]):
        return
    worst = min(failed, key=lambda each: each.governing.severity)
    at, others = (
        failing_place(run, worst),
        f" Of the {len(failed)} that fail, it is furthest past a limit." * (len(failed) > 1),
    )
    text = (
        f"{worst.name} fails on its {worst.governing.measure.title.lower()}, which is governed by "
        f"{position(run.site, at.place[1:])}."
    )
    if at.place[1:] == run.governing[1:] and str(at.horizon) == str(run.horizons[0]):
        yield Paragraph(f"{text}{others} That is the governing point, which is checked above.")
        return
    yield Paragraph(text + others)
    yield from _check(run, at, worst)


def _check(run: RunRecord, at: CheckedPlace, structure: StructureCheck | None = None) -> Iterator[Block]:
    hand = hand_check(run.model, *at.place[1:], at.horizon)
    where = at.place.name + f" {position(run.site, at.place[1:])}" * (structure is None)
    where += f",{below}" if (below := at_horizon(at.horizon, run.units)) else ""
    if not hand.main_stages and np.abs(at.curves.primary[0]).max() >= 0.5:
        yield Paragraph(f"The hand method cannot follow what moves the ground at {where}, so there is no check.")
        if why := list(of_works(run, at, hand)):
            yield Points(why)
        return
    if not hand.main_stages:
        yield Paragraph(f"No compressible soil is loaded at {where}, so there is no consolidation to check.")
        return
    yield Paragraph(
        f"Consolidation at {where}, by the textbook methods. Only the stress increase Δσ comes from the program: "
        "the rest can be repeated with a calculator. Each sublayer is taken at its middle, with σ′ = σ′0 + Δσ:"
    )
    yield Paragraph("s = H [RR log(σ′/σ′0) + (CR − RR) log(max(σ′max, σ′p)/σ′p)],  or  s = H mv Δσ", "formula")
    if zone := hand.treatment:
        yield Paragraph(
            f"Down to {run.units.length.text(zone.length)} the ground is treated ({zone.name}). "
            + treatment.by_hand(zone)
        )
    yield _sublayers(run, at, hand)
    yield from _rates(run, hand)
    estimate = hand.settlement(run.curve_times)
    yield _against_time(run, at, hand, estimate[run.steps])
    yield Illustration(
        comparison_figure(run, at.curves, estimate), f"The hand estimate beside the solver, at {at.place.name}."
    )
    verdict, why = reasons(run, at, hand, estimate[run.steps])
    yield Paragraph("Comparison", "heading")
    yield Paragraph(verdict)
    yield from [Points(why)] * bool(why)
    creep = None if run.site.analysis.creep == "none" else hand_creep(hand, run.site.analysis.creep_reference_time)
    if creep:
        yield from creep_check(run, at, hand, creep)
    if structure:
        yield _as_checked(run, at, structure, hand, creep)


def _as_checked(
    run: RunRecord, at: CheckedPlace, structure: StructureCheck, hand: HandCheck, creep: HandCreep | None
) -> Paragraph:
    since, worst, movement = structure.since, structure.governing.time, run.units.movement
    days = np.array([max(since - INSTANT, 0), worst])
    by_hand = hand.settlement(days) + (creep.settlement(days).sum(axis=0) if creep else 0)
    solver = run.model.solve(at.place.x, at.place.y, days, horizon=at.horizon).total[0]
    by_hand, solver = (values[1] - values[0] * (since > 0) for values in (by_hand, solver))
    return Paragraph(
        f"The check of {structure.name} counts from {elapsed(since)} to {elapsed(worst)}. In that time this place "
        f"settles {movement.text(solver, 1)} by the solver, from all causes, and {movement.text(by_hand, 1)} by hand."
    )


def _sublayers(run: RunRecord, at: CheckedPlace, hand: HandCheck) -> ReportTable:
    units, parts = run.units, hand.sublayers
    stress, movement = units.stress, units.movement
    rows = []
    for i, soil in enumerate(parts.soils):
        cc, cr, mv = (parts[key][i] for key in (Property.COMPRESSION_RATIO, Property.RECOMPRESSION_RATIO, Property.MV))
        rows.append(
            [
                soil.name + " (curve)" * bool(soil.curve),
                f"{units.length.number(parts.top[i], 1)}–{units.length.number(parts.base[i], 1)}",
                stress.number(parts.initial[i]),
                stress.number(hand.increase[i]),
                stress.number(parts.preconsolidation[i] if cc else None),
                stress.number(parts.initial[i] + hand.reached[i] if hand.unloaded and not mv else None),
                *(f"{ratio:.4f}" if cc else MISSING for ratio in (cc, cr)),
                units.compressibility.number(mv or None),
                movement.number(hand.final[i], 1),
                movement.number(hand.solver[i], 1),
            ]
        )
    rows.append(["Total", *[""] * 8, movement.number(hand.final.sum(), 1), movement.number(hand.solver.sum(), 1)])
    headings = ["Soil", units.length.heading("Depth"), *map(stress.heading, ("σ′0", "Δσ", "σ′p", "σ′max")), "CR", "RR"]
    headings += [units.compressibility.heading("mv"), *map(movement.heading, ("By hand, final", "Solver, all causes"))]
    last = elapsed(run.site.times[-1])
    note = f"CR = Cc/(1 + e0) and RR = Cr/(1 + e0). Δσ is at {last}, as are the solver's values. "
    if (degree := at.curves.degree[0, -1]) < 0.99:
        note += f"Consolidation is then only {degree * 100:.0f} % complete. "
    note += "σ′max is the stress reached before a load came off." if hand.unloaded else "σ′max is σ′ here."
    return ReportTable("Final consolidation settlement by sublayer.", headings, rows, total=True, note=note)


def _rates(run: RunRecord, hand: HandCheck) -> Iterator[Block]:
    units, rows = run.units, []
    for stratum in hand.rates.strata:
        faces = " and ".join(["top"] * stratum.drains_up + ["base"] * stratum.drains_down)
        t90 = classical.terzaghi_time_factor(0.9) * stratum.drainage_length**2 / stratum.cv * DAYS_PER_YEAR
        rows.append(
            [
                f"{units.length.number(stratum.top, 1)}–{units.length.number(stratum.base, 1)}",
                faces or "neither face",
                units.length.number(stratum.drainage_length, 1),
                figures(units.diffusivity(stratum.cv), 3),
                elapsed(float(t90)) if faces else MISSING,
                units.movement.number(hand.final[stratum.members].sum(), 1),
            ]
        )
    if rows:
        headings = [units.length.heading("Depth"), "Drains at", units.length.heading("Drainage path")]
        headings += [units.diffusivity.heading("cv"), "Time to 90 %", units.movement.heading("Final")]
        note = "Touching layers count as one, with cv = (ΣH)²/(Σ H/√cv)². Free-draining soil settles as it is loaded."
        yield ReportTable("Vertical drainage, by Terzaghi.", headings, rows, "ll", note=note)
    yield from _drains(run, hand)
    yield Paragraph(
        "Terzaghi's construction-period correction takes U at half the time while a load is rising, times the share "
        "in place, and at t − tc/2 afterwards."
    )
    if len(hand.main_stages) > 1:
        rows = [
            [elapsed(s.start), elapsed(s.end), units.movement.number(s.settlement.sum(), 1)] for s in hand.main_stages
        ]
        headings = ["Load changes from", "to", units.movement.heading("Final")]
        yield ReportTable("The stages, each of which consolidates from its own start.", headings, rows, "ll")


def _drains(run: RunRecord, hand: HandCheck) -> Iterator[Block]:
    if cell := hand.rates.cell:
        length, diffusivity = run.units.length, run.units.diffusivity
        ch = {soil.name: value for soil, value in zip(hand.sublayers.soils, cell.ch, strict=True) if value}
        yield Paragraph(
            f"The drains ({cell.zone.name}) act from {elapsed(cell.zone.install)}, down to "
            f"{length.text(cell.zone.length)}: de = {length.text(cell.diameter, 2)}, "
            f"dw = {length.text(cell.drain_diameter, 2)}, n = {cell.diameter / cell.drain_diameter:.1f} and "
            f"μ = {cell.factor:.2f}{', plus well resistance' * bool(cell.zone.discharge)}; ch is "
            f"{', '.join(f'{diffusivity.text(value)} in {name}' for name, value in ch.items()) or 'nil'}. "
            "In each sublayer, by Barron and Carrillo:"
        )
        yield Paragraph("Ur = 1 − exp(−8 ch t/(μ de²)),  U = 1 − (1 − Uv)(1 − Ur)", "formula")


def _against_time(run: RunRecord, at: CheckedPlace, hand: HandCheck, estimate: Floats) -> ReportTable:
    movement, times = run.units.movement, np.array(run.site.times)
    primary, nothing = at.curves.primary[0, run.steps], np.full(len(times), np.nan)
    columns = [
        hand.settlement(times, drains=False, gradual=False),
        hand.settlement(times, gradual=False) if hand.rates.cell else nothing,
        estimate,
        primary,
        primary - estimate,
        at.curves.total[0, run.steps],
    ]
    rows = [[label, *(movement.number(c[i], 1) for c in columns)] for i, label in enumerate(time_labels(times))]
    headings = ["Time", "Terzaghi, loaded at once", "With Barron's drains", "With the construction period"]
    headings += ["Solver, consolidation", "Solver less hand", "Solver, all causes"]
    return ReportTable(
        f"{movement.heading('Settlement')} against time.",
        headings,
        rows[:: -(1 + (len(rows) - 1) // _MOST_TIMES)][::-1],
    )
