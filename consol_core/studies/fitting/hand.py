"""Asaoka's and the hyperbolic forecast for a plate, over its last spell of steady load."""

import math

import numpy as np

from ...analysis.model import Model
from ...checks.times import INSTANT
from ...consolidation.programme import factor_at
from ...messages import InputError
from ...results.monitoring import METHODS, HandForecast
from ...site import History
from ...site.plates import Plate
from ...works import within
from ...works.drawdown import drawdown_of

_STEADY = 0.01  # of the greatest load. Distant works move a plate's load by less.
_FEWEST = 4
_ENOUGH = 8  # late readings, to do without the early ones
_EARLY = 0.6  # Neither method is trusted before this degree of consolidation.


def hand_forecast(model: Model, plate: Plate) -> HandForecast:
    since, until = steady_spell(model, plate)
    spell = plate.only(plate.days >= since)
    if len(spell.days) < _FEWEST:
        text = f"the load changed until day {since:.0f}, which leaves" if since else "there are"
        return HandForecast(spell, since, until, {}, f"Refused: {text} under {_FEWEST} readings.")
    degree = model.solve([plate.x], [plate.y], np.maximum(spell.days - INSTANT, since)).degree[0]
    if np.sum(degree >= _EARLY) >= _ENOUGH:
        spell = spell.only(degree >= _EARLY)
    finals, remarks = {}, []
    for name, method in METHODS.items():
        try:
            finals[name] = float(method(spell.days, spell.settlement))
        except InputError as refusal:
            remarks.append(f"Refused: {str(refusal)[0].lower()}{str(refusal)[1:]}")
    if finals and degree[-1] < _EARLY:
        remarks.append(f"Too early to rely on: {100 * degree[-1]:.0f} % consolidated.")
    return HandForecast(spell, since, until, finals, " ".join(dict.fromkeys(remarks)))


def steady_spell(model: Model, plate: Plate) -> tuple[float, float]:
    """The days between which the works at a plate are as they were at its last reading.

    A change on the day of a reading is taken to follow it.
    """
    last, acting = plate.days[-1], _acting(model, plate)
    knots = np.array([0.0, *(day for _, history in acting for day, _ in history)])
    days = np.unique(np.r_[knots, knots - INSTANT, plate.days, last - INSTANT])
    load = np.sum([size * (factor_at(history, days) - history[0][1]) for size, history in acting] + [0 * days], axis=0)
    differs = np.abs(load - np.interp(last - INSTANT, days, load)) > _STEADY * np.abs(load).max()
    before, after = np.flatnonzero(differs & (days < last)), np.flatnonzero(differs & (days >= last))
    since = days[before[-1] + 1] if len(before) else 0.0
    until = days[after[0] - 1] if len(after) else math.inf
    installs = [zone.install for zone in model.site.drain_zones if _covers(zone.shape, plate)]
    topped = [
        fill for fill in model.works.top_up.fills if fill.thickness(np.array([plate.x]), np.array([plate.y]))[0] > 0
    ]
    topped_until = [min(fill.load.top_up or 0.0, fill.end, last) for fill in topped if fill.start < last]
    since = max([0.0, since, *topped_until, *(day for day in installs if day < last)])
    until = min([until, *(day for day in installs if day >= last)])
    return round(float(since), 4), round(float(until), 4)


def _acting(model: Model, plate: Plate) -> list[tuple[float, History]]:
    """What loads the soft ground under a plate, in kPa, with its history."""
    site, x, y = model.site, np.array([plate.x]), np.array([plate.y])
    column = model.ground.columns(x, y)
    soft = column.thickness[0] * [unit.drainage is None for unit in column.units]
    weights = soft if soft.any() else column.thickness[0]
    stress = model.stress.vertical(x, y, column.base - column.thickness / 2)[:, 0] @ weights / weights.sum()
    acting = list(zip(stress, model.histories, strict=False))
    acting += [(drawdown_of(zone, x, y)[0] * site.ground.water_unit_weight, zone.factors) for zone in site.dewatering]
    for zone in (zone for zone in site.drains if zone.vacuum and _covers(zone.shape, plate)):
        start = zone.install if zone.vacuum_start is None else zone.vacuum_start
        off = () if zone.vacuum_end is None else ((zone.vacuum_end, 1.0), (zone.vacuum_end, 0.0))
        acting.append((zone.vacuum, ((start, 0.0), (start, 1.0), *off)))
    return acting


def _covers(shape: object, plate: Plate) -> bool:
    return bool(within(shape, np.array([plate.x]), np.array([plate.y]))[0])
