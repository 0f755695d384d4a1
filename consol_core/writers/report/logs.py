"""The tests behind the ground's values: logs with their traces, the calibration, and the soils against depth."""

from collections.abc import Iterator

import numpy as np

from ...display.units import figures
from ...figures.calibration import calibration_figure
from ...figures.cone_log import DrawnStratum, hole_tracks, log_figure
from ...figures.figure import Figure
from ...figures.palette import soil_colours
from ...figures.soil_values import soil_figure, water_figure
from ...results.record import RunRecord
from ...results.soil_values import TESTED, soil_values
from ...site import Borehole
from .blocks import Block, Fold, Illustration, Paragraph, ReportTable, long_table

_PRINTED, _MOST_LOGS, _MOST_SOILS = 4, 40, 12


def logs(run: RunRecord) -> Iterator[Block]:
    holes = run.site.boreholes
    ranked = (holes[at - 1] for at in run.ranking if at <= len(holes))
    tested = [hole for hole in ranked if hole.tests and (hole.tests.qc or hole.tests.n60 or hole.tests.su)]
    if tested:
        shown = f"The {_MOST_LOGS} of {len(tested)} holes" if len(tested) > _MOST_LOGS else "The holes"
        yield Paragraph(
            f"{shown} with cones, SPTs or strengths, from the one that moves most. Beside each layer are the values "
            "that were used: its unit weight γ, and mv or the compression and recompression ratios CR and RR, with the "
            "margin POP from today's effective stress to σ′p. A cone's qc is corrected for pore pressure where known."
        )
        drawn = [Illustration(_log(run, hole), "") for hole in tested[:_MOST_LOGS]]
        yield from drawn[:_PRINTED]
        yield from [Fold(f"{len(drawn) - _PRINTED} more logs", drawn[_PRINTED:])] * (len(drawn) > _PRINTED)
    length = run.units.length
    rows = [
        [hole.id, f"{length.number(layer.top)}–{length.number(layer.base)}", layer.soil, layer.origin]
        for hole in {hole.id: hole for hole in (*tested, *holes)}.values()
        for layer in hole.layers
        if layer.origin
    ]
    headings = ["Hole", length.heading("Depth"), "Soil", "Origin"]
    yield from long_table(ReportTable("Where layers' own values came from.", headings, rows[:2000], "llll"), 12)
    yield from _calibration(run)


def _log(run: RunRecord, hole: Borehole) -> Figure:
    assert hole.tests
    colours, soils = soil_colours(run.strata_names), {soil.name: soil for soil in run.site.soils}
    strata = []
    for layer in hole.layers:
        stated = soils[layer.soil].overridden(layer.stated).stated
        numbers = {key: value for key, value in stated.items() if isinstance(value, float)}
        strata.append(
            DrawnStratum(
                layer.top, layer.base, layer.soil, colours.get(layer.soil, "#cccccc"), numbers, "curve" in stated
            )
        )
    water_depth = float(run.model.ground.columns(hole.x, hole.y).water_depth[0])
    return log_figure(hole.id, strata, hole_tracks(hole.tests, water_depth, run.units), water_depth, run.units)


def _calibration(run: RunRecord) -> Iterator[Block]:
    pairs = [
        (hole.id, measured[0], measured[1], correlated[1], calibrated[1])
        for hole in run.site.boreholes
        if (tests := hole.tests)
        for measured, correlated, calibrated in zip(
            tests.paired_mv, tests.correlated_mv, tests.calibrated_mv, strict=False
        )
    ]
    if not pairs:
        return
    measured, correlated, calibrated = np.array([pair[2:] for pair in pairs]).T

    def ratios(estimate: np.ndarray) -> str:
        ratio = measured / estimate
        low, mean, high = (figures(each, 2) for each in (ratio.min(), np.exp(np.log(ratio).mean()), ratio.max()))
        return f"{mean} times" + f" (from {low} to {high})" * (low != high)

    yield Paragraph("Calibration on the oedometer tests", "heading")
    yield Paragraph(
        f"Where an oedometer specimen lies beside a cone or SPTs ({len(pairs)} in all), it is {ratios(correlated)} as "
        f"compressible as the published correlation says, and {ratios(calibrated)} as the calibrated one says. This is "
        "the fit that the job was drafted with: it does not follow later edits to the values."
    )
    unit = run.units.compressibility
    yield Illustration(calibration_figure(measured, correlated, calibrated, unit), "Measured against correlated mv.")
    rows = [
        [name, run.units.length.number(depth), *(figures(unit(mv), 3) for mv in mvs)] for name, depth, *mvs in pairs
    ]
    headings = [
        "Cone or SPTs",
        run.units.length.heading("Depth"),
        *map(unit.heading, ("Oedometer", "Published", "Calibrated")),
    ]
    yield Fold("The pairs", [ReportTable("", headings, rows)])


def against_depth(run: RunRecord) -> Iterator[Block]:
    """Only where there are tests to compare with, or something changes with depth."""
    site = run.site
    at_holes = run.model.ground.columns([hole.x for hole in site.boreholes], [hole.y for hole in site.boreholes])
    tests = [hole.tests for hole in site.boreholes if hole.tests]
    by_soil = at_holes.graded or any(getattr(each, key) for each in tests for key in (*TESTED, "qc"))
    of_water = at_holes.has_heads or any(each.pore_pressure for each in tests)
    if not (by_soil or of_water):
        return
    soils, water = soil_values(run.model)
    if by_soil:
        yield Paragraph(
            "The model's values at up to 30 holes, over the tests that lie in each soil. mv is taken over 100 kPa from "
            "the stress in the ground, however the soil is given."
        )
        for name in list(soils)[:_MOST_SOILS]:
            yield Illustration(soil_figure(name, soils[name], run.units), "")
    yield Illustration(water_figure(water, run.units), "Pore pressure before the works.")
