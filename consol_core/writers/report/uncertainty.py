"""How sure the results are: the bands, and the leave-one-out test."""

from collections.abc import Iterator

import numpy as np

from ...display.units import MISSING, elapsed, percent
from ...figures.colour_scale import ColourScale
from ...figures.uncertainty import (
    CHANCES,
    Panel,
    left_out_figure,
    pair_figure,
    percentile_figure,
    ranking_figure,
    signed,
)
from ...results.overview import Overview
from ...results.record import RunRecord
from ...results.uncertainty import NAMED, OTHER, THICKNESS, MapPercentiles, Percentiles, inputs
from ...results.wording import at_horizon
from ...site.uncertainty import VARIES
from .blocks import Block, Illustration, Paragraph, Points, ReportTable, long_table
from .structures import amount

_MOST_RANKED = 7
_LEFT_OUT = (
    "Error in the methods themselves: see Methods and limits.",
    "Any doubt about the loads and their timing, drains, smear and treatment, the water table and the unit weights.",
    "A soil, pocket or drainage layer that no borehole met, mistakes in the logs, and ground below the model's base.",
    "Bias that a spread does not allow for, as from disturbed samples, or a field cv several times the laboratory's.",
    "Variation with depth within a soil, and links between its properties or between soils.",
)


def headline(run: RunRecord) -> Iterator[Block]:
    """For the summary."""
    if (study := run.uncertainty) is None:
        return
    movement, samples = run.units.movement, study.samples
    low, _, high = _named(study.places.levels[0, :, study.columns[run.governing_step]])
    text = (
        f"Allowing for doubt about the ground, P10 to P90 at the governing point is {movement.number(low)} to "
        f"{movement.text(high)}."
    )
    passing = [each for each in study.structures if each.check.verdict == "pass" and each.chance >= 0.1]
    if doubtful := sorted(passing, key=lambda each: -each.chance)[:6]:
        chances = ", ".join(f"{each.check.name} ({percent(each.chance, samples)})" for each in doubtful)
        text += f" These structures pass, but have a fair chance of exceeding a limit: {chances}."
    yield Paragraph(text)


def percentiles(run: RunRecord) -> Iterator[Block]:
    if (study := run.uncertainty) is None:
        return
    yield Paragraph(
        f"The site was solved on {study.samples} samples of the ground (seed "
        f"{run.site.uncertainty.seed}). One sample in ten settles less than P10, half less than P50, and one in "
        "ten more than P90. Percentiles are taken at each place and time alone: no one sample is at P90 everywhere."
    )
    yield Illustration(percentile_figure(run, study), "The band at the governing point.")
    if study.map and run.overview:
        yield from _maps(run, study.map, run.overview)
    yield from long_table(_places(run, study), 12)
    yield from long_table(_structures(run, study), 16)
    yield from _ranking(run, study)
    yield from _assumed(run, study)
    yield Paragraph("What the bands leave out", "heading")
    yield Points([("", text) for text in _LEFT_OUT])


def left_out(run: RunRecord) -> Iterator[Block]:
    if (found := run.leave_one_out) is None:
        return
    units, step, when = run.units, found.step, elapsed(run.site.times[found.step])
    movement, rms = units.movement, found.root_mean_square
    yield Paragraph(
        f"Each borehole was left out in turn, and the settlement there at {when} predicted from the others. The root "
        f"mean square miss is {movement.text(rms(found.miss))}. A hole with little load on it says little, so each "
        "was also put under the works at the governing point: there the miss is "
        f"{100 * rms(found.relative_miss):.0f} % of the mean settlement. This tests the strata between the holes, "
        "not the soil values. Leaving a hole out opens a gap, so within the holes the map should do somewhat better."
    )
    yield Illustration(left_out_figure(run, found), f"{movement.heading('Predicted less logged')}, at {when}.")
    rows = [
        [
            run.label(found.names[i]) + " *" * (not found.whole[i]),
            units.length.number(found.distance[i]),
            *(
                text
                for logged, predicted in zip(found.logged[i, :, step], found.predicted[i, :, step], strict=True)
                for text in (movement.number(logged), movement.number(predicted), signed(movement, predicted - logged))
            ),
        ]
        for i in np.argsort(-np.abs(found.miss), kind="stable")
    ]
    headings = ["Borehole", units.length.heading("Next hole"), "From its log", "From the others", "Miss"]
    headings += ["Under the governing works: from its log", "From the others", "Miss"]
    note = "* Stops short, so its own column leans on the others too." * (not found.whole.all())
    note += " It is not in the root mean square." * bool(note and found.whole.any())
    caption = f"{movement.heading('Settlement')} at {when} with each borehole left out, greatest miss first."
    yield from long_table(ReportTable(caption, headings, rows, "lrrrr", note=note), 16)


def _named(levels: np.ndarray) -> list[float]:
    return levels[list(NAMED.values())].tolist()


def _maps(run: RunRecord, over_map: MapPercentiles, view: Overview) -> Iterator[Block]:
    site, movement, step = run.site, run.units.movement, run.governing_step

    def thinned(key: str, index: int) -> np.ndarray:
        return view.thinned(over_map.band(key, index))

    kinds = [(step, f"at {elapsed(site.times[step])}", site.uncertainty.limit)]
    kinds += [(len(site.times), "after handover", site.uncertainty.residual_limit)] * (site.handover is not None)
    chances = []
    for index, when, limit in kinds:
        low, high = thinned("p10", index), thinned("p90", index)
        scale = ColourScale.covering(float(np.nanmin(low)), float(np.nanmax(high)), 0, movement)
        panels = [Panel(f"P{level} {when}", values, scale, "Settlement") for level, values in ((10, low), (90, high))]
        yield Illustration(pair_figure(run, panels), f"Settlement {when}, low and high. Dots are boreholes.")
        if limit is not None:
            title = f"Over {movement.text(1000 * limit)} {when}"
            chances.append(Panel(title, thinned("probability", index), CHANCES, "Probability"))
    if chances:
        yield Illustration(pair_figure(run, chances), "The probability of more settlement than the limit.")


def _places(run: RunRecord, study: Percentiles) -> ReportTable:
    site, movement, step = run.site, run.units.movement, run.governing_step
    columns = [study.columns[step], *study.columns[len(site.times) :]]
    rows = []
    for i in [0, *run.ranking]:
        row = [
            run.label(run.places[i].name) + at_horizon(run.horizons[i], run.units),
            movement.number(run.curves.total[i, columns[0]]),
        ]
        for column in columns:
            row += map(movement.number, _named(study.places.levels[i, :, column]))
            row.append(percent(study.places.chance[i, column], study.samples))
        rows.append(row)
    limits = site.uncertainty.limit, site.uncertainty.residual_limit
    over = [f"Over {movement.text(limit and 1000 * limit)}" for limit in limits]
    headings = ["Place", "Ordinary", "P10", "P50", "P90", over[0], "After handover: P10", "P50", "P90", over[1]]
    caption = f"{movement.heading('Settlement')} at {elapsed(site.times[step])}. percentiles.csv has every time."
    return ReportTable(caption, headings[: len(rows[0])], rows)


def _structures(run: RunRecord, study: Percentiles) -> ReportTable:
    rows, samples = [], study.samples
    for each in sorted(study.structures, key=lambda each: -np.nan_to_num(each.chance, nan=-1)):
        limited = [one for one in each.measures if one.finding.limit is not None]
        for number, one in enumerate(limited or each.measures[:1]):
            finding = one.finding
            values = (abs(finding.value), *_named(one.levels), finding.limit)
            amounts = [amount(run, finding.measure, value) for value in values]
            name, overall = (each.check.name, percent(each.chance, samples)) if number == 0 else ("", "")
            rows.append([name, finding.measure.title, *amounts, percent(one.chance, samples), overall])
    headings = ["Structure", "Measure", "Ordinary", "P10", "P50", "P90", "Limit", "Over it", "Over any"]
    note = "Uneven ground adds distortion that the ordinary run cannot see, so its value may lie low in the band."
    return ReportTable("The structures' checks, made on each sample.", headings, rows, "ll", note=note)


def _ranking(run: RunRecord, study: Percentiles) -> Iterator[Block]:
    site, step, shares = run.site, run.governing_step, study.shares
    words = {THICKNESS: "layer thickness", OTHER: "curvature and interaction"}
    names = [words.get(cause) or f"{soil}: {cause}" for cause, soil in inputs(site)]
    kinds = [(f"Settlement at {elapsed(site.times[step])}", step)]
    kinds += [("Settlement after handover", len(site.times))] * (site.handover is not None)
    rankings = [
        (title, [(names[i], shares[i, index]) for i in ranked if shares[i, index] >= 0.005])
        for title, index in kinds
        if np.isfinite(shares[:, index]).all()
        for ranked in [np.argsort(-shares[:, index], kind="stable")[:_MOST_RANKED]]
    ]
    if rankings:
        where = "the map" if study.map else "the boreholes and points"
        caption = f"What matters most: each input's share of the variance over {where}. Test the first ones further."
        yield Illustration(ranking_figure(rankings), caption)


def _assumed(run: RunRecord, study: Percentiles) -> Iterator[Block]:
    options, length = run.site.uncertainty, run.units.length
    rows = [
        [soil.name, *(f"{100 * v:.3g} %" if (v := getattr(soil.spread, key)) else MISSING for key in VARIES)]
        for soil in run.site.soils
        if soil.spread
    ]
    if rows:
        note = (
            f"Each is lognormal, with the soil's value as its median. {100 * options.site_wide:.3g} % of its variance "
            f"is common to the site; the rest is correlated over {length.text(options.correlation_length)}."
        )
        headings = ["Soil", *(key.capitalize() for key in VARIES)]
        yield ReportTable("The stated spreads, as coefficients of variation.", headings, rows, note=note)
    text = "Layer thickness is taken as known everywhere."
    if study.thickness_length is not None and run.site.map.method == "layers":
        stated = options.thickness_spread
        size = "as much as the logs differ from one another" if stated is None else f"up to {100 * stated:.3g} %"
        text = (
            f"Layer thickness is exact at the boreholes. Away from them it strays by {size}, and is correlated over "
            f"{length.text(study.thickness_length)}."
        )
    if run.monitoring:
        text += (
            " Those are the doubts before the fit, which takes usual spreads where none is stated. Every sample agrees "
            "with the readings, so the bands narrow towards the plates."
        )
    yield Paragraph(text)
