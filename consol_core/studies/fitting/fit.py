"""A site and its plates' readings into the fitted site."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...analysis.model import Model
from ...mapping.pool import threads
from ...messages import InputError, Message, error, listed, note, warning
from ...site import Site
from ...site.fit import Fit
from ...site.plates import Plate, Readings
from ...site.shapes import SHAPES
from ...site.uncertainty import Uncertainty
from .calibrate import calibrate

SAMPLES = 100  # for the bands, unless the site asks for a number
MOST_PLATES = 200
MOST_READINGS = 100  # of one plate. More add next to nothing, since their errors are shared.
_FEW_CELLS = 50
_STILL = 0.5  # mm
_UNIT_SLIP = 50.0  # times too much or too little movement


def fit_plates(
    site: Site, readings: Readings, until: float | None, workers: int | None, progress: Callable[[float], None]
) -> Site:
    """The site with a ``fit`` to the readings up to day ``until``. An earlier fit is replaced, not built upon."""
    told = list(readings.messages)
    if site.fit.multipliers:
        told.append(note("The earlier fit is replaced: this one starts from the soils as they are stated."))
    model = Model(site.model_copy(update={"fit": Fit()}))
    last = np.inf if until is None else until
    every = _the_right_way_up(model, _usable(site, readings.plates, last, told), last, told)
    with threads(workers) as pool:
        fit = calibrate(model, [plate.only(plate.days <= last) for plate in every], pool, progress)
    records = [
        record.model_copy(update={"days": tuple(p.days.tolist()), "settlement_mm": tuple(p.settlement.tolist())})
        for record, p in zip(fit.plates, every, strict=True)
    ]
    changes = {
        "fit": fit.model_copy(update={"plates": tuple(records), "until": until}),
        "uncertainty": _with_bands(site),
        "messages": (*site.messages, *told),
        "sources": site.sources | readings.sources,
    }
    return site.model_copy(update=changes)


def _with_bands(site: Site) -> Uncertainty:
    """One log under works without edges differs in plan only by the distance to a plate, which few cells can map."""
    changes = {"samples": site.uncertainty.samples or SAMPLES}
    even = len(site.boreholes) == 1 and not any(
        each.given(*SHAPES) for each in (*site.loads, *site.drains, *site.treatment, *site.dewatering)
    )
    earthworks = any(load.given("thickness", "level") for load in site.loads)
    if even and not earthworks and "solved_cells" not in site.uncertainty.model_fields_set:
        changes["solved_cells"] = _FEW_CELLS
    return site.uncertainty.model_copy(update=changes)


def _usable(site: Site, plates: list[Plate], last: float, told: list[Message]) -> list[Plate]:
    if len(plates) > MOST_PLATES:
        text = f"There are readings of {len(plates):,} plates, over the limit of {MOST_PLATES}."
        raise InputError(error(text, fix="Fit a part of the site at a time."))
    buried = {point.id for point in site.points if point.depth or point.level is not None}
    if below := [plate.id for plate in plates if plate.id in buried]:
        text = f"A plate stands on the original surface, but a depth or a level is given for {listed(below)}."
        raise InputError(error(text, "[[points]]", "Give the plate a point of its own, with neither."))
    holes = {hole.id for hole in site.boreholes}
    if site.map.method == "boreholes" and (between := [plate.id for plate in plates if plate.id not in holes]):
        text = f'method = "boreholes" solves no column at {listed(between)}, so there is nothing to fit there.'
        raise InputError(error(text, "[map]", 'Use method = "layers".'))
    usable = [plate for plate in plates if np.sum(plate.days <= last) > plate.own_zero]
    period = "" if np.isinf(last) else f" by day {last:g}"
    if not usable:
        raise InputError(error(f"No plate has a reading{period}, other than its zero.", fix="Give more readings."))
    if idle := [plate.id for plate in plates if plate not in usable]:
        told.append(warning(f"Left out, for having no reading{period} other than a zero: {listed(idle)}."))
    if dense := [plate.id for plate in usable if np.sum(plate.days <= last) > MOST_READINGS]:
        told.append(note(f"Only {MOST_READINGS} readings, evenly spread, are used of {listed(dense)}."))
    return [_thinned(plate, last) for plate in usable]


def _thinned(plate: Plate, last: float) -> Plate:
    parts = (np.flatnonzero(plate.days <= last), np.flatnonzero(plate.days > last))
    picks = [part[np.linspace(0, len(part) - 1, min(len(part), MOST_READINGS)).round().astype(int)] for part in parts]
    plate = plate.only(np.concatenate(picks))
    return replace(plate, settlement=plate.settlement.round(3) + 0.0)


def _the_right_way_up(model: Model, plates: list[Plate], last: float, told: list[Message]) -> list[Plate]:
    """Refuse readings that no multiplier could explain, and turn over those that count settlement as negative."""
    expected, seen = np.zeros(len(plates)), np.zeros(len(plates))
    for index, plate in enumerate(each.only(each.days <= last) for each in plates):
        curve = np.nan_to_num(model.solve([plate.x], [plate.y], plate.days).total[0])
        for sizes, values in ((expected, curve), (seen, plate.settlement)):
            later = values[1:] - values[0] if plate.own_zero else values
            sizes[index] = np.median(later[len(later) // 2 :])
    if np.abs(expected).max() < _STILL:
        text = "The model gives no movement at any plate while it was read."
        raise InputError(error(text, fix="Check the readings' times, the plates' places, and when the loads start."))
    ratio = np.abs(seen).sum() / np.abs(expected).sum()
    if not 1 / _UNIT_SLIP < ratio < _UNIT_SLIP:
        text = f"The plates moved {np.abs(seen).mean():.3g} mm on average, and the model {np.abs(expected).mean():.3g}."
        raise InputError(error(text, fix="Check the unit: head the column settlement_mm, settlement (m) or level (m)."))
    if np.sum(np.sign(seen) * expected) < -0.5 * np.abs(expected).sum():
        text = "The plates move the opposite way to the model, so their readings were taken to count upwards."
        told.append(warning(text, fix="Check that. Settlement is positive down, and a level falls as a plate settles."))
        return [replace(plate, settlement=0.0 - plate.settlement) for plate in plates]
    return plates


def plates_of(site: Site) -> list[Plate]:
    """A fitted site's plates, with every reading."""
    places = {hole.id: (hole.x, hole.y) for hole in site.boreholes} | {p.id: (p.x, p.y) for p in site.points}
    return [
        Plate(each.point, *places[each.point], np.array(each.days), np.array(each.settlement_mm), each.own_zero)
        for each in site.fit.plates
    ]


def used_plates(site: Site) -> list[Plate]:
    """The same, with only the readings that the fit used."""
    last = np.inf if site.fit.until is None else site.fit.until
    pairs = zip(plates_of(site), site.fit.plates, strict=True)
    return [plate.only((plate.days <= last) & ~np.isin(plate.days, record.set_aside)) for plate, record in pairs]
