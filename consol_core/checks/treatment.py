"""What each zone of treatment takes, what it achieves, and where its method is stretched."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..analysis.model import Model
from ..arrays import Floats
from ..consolidation.programme import factor_at
from ..display.units import Units, elapsed, units_of
from ..ground.columns import Property
from ..messages import Message, listed, note, warning
from ..site import DepthProfile, Site, Treatment
from ..works import Horizon, within
from ..works.quantities import treatment_quantities
from ..works.shapes import overlap
from ..works.timing import peak_of, start_of
from .layout import centre
from .times import INSTANT

_LOADS_TRIED = 4  # on each zone, the heaviest first
_FEW_COLUMNS = 9
_PEAT = 13.0  # kN/m³: lighter soil gives a column too little support
_LITTLE_GAIN = 0.9  # of the untreated settlement
_NOTICEABLE = 0.5  # mm
_SHALLOW = 0.1  # m


@dataclass(frozen=True)
class TreatedZone:
    """Settlements are of the original surface at ``place``, in mm, and at the last time unless it says otherwise."""

    zone: Treatment
    quantities: dict[str, float]
    place: Floats
    """(2,): of the zone's middle, its boreholes and its heaviest loads, that which would move most untreated."""
    untreated: float
    treated: float
    below: float
    """The part of ``treated`` that arises below the treated depth."""
    creep: float
    """The part that is creep."""
    missed: float
    """What untreated ground would have settled by ``install``, less what the model has by then."""
    dug: float
    """The depth of the deepest cut in the zone, m."""
    earlier: dict[str, float]
    """Of the loads on stone columns, the share of each that is on before they are."""


def check_treatment(model: Model) -> tuple[TreatedZone, ...]:
    site = model.site
    if not site.treatment:
        return ()
    bare = Model(
        site.model_copy(update={"treatment": ()}), ground=model.ground, stress=model.stress, surface=model.works.surface
    )
    tried = [_places(model, zone) for zone in site.treatment]
    x, y = np.vstack(tried).T
    moved = np.abs(bare.solve(x, y, site.times[-1:]).total[:, 0])
    parts = np.split(np.nan_to_num(moved), np.cumsum([len(each) for each in tried])[:-1])
    x, y = np.array([places[part.argmax()] for places, part in zip(tried, parts, strict=True)]).T
    lengths, installs = np.array([(zone.length, zone.install) for zone in site.treatment]).T
    days, before = np.unique(np.r_[site.times[-1], (installs - INSTANT).clip(0, site.times[-1])], return_inverse=True)
    solved = model.solve(x, y, days)
    untreated, treated = bare.solve(x, y, days).total, solved.total
    below = model.solve(x, y, days[-1:], horizon=Horizon(lengths, np.full(len(x), np.nan))).total[:, 0]
    missed = (untreated - treated)[np.arange(len(x)), before[1:]] * (installs > 0)
    return tuple(
        TreatedZone(
            zone,
            treatment_quantities(zone, site.map.boundary),
            np.array([x[i], y[i]]),
            untreated=float(untreated[i, -1]),
            treated=float(treated[i, -1]),
            below=float(below[i]),
            creep=float(solved.secondary[i, -1]),
            missed=float(missed[i]),
            dug=float(model.works.cuts.floors(*model.works.treatment.places_in(zone)).max(initial=0)),
            earlier=_earlier_loads(model, zone) if zone.drains else {},
        )
        for i, zone in enumerate(site.treatment)
    )


def _places(model: Model, zone: Treatment) -> Floats:
    shape, founding = zone.shape, model.works.founding
    shaped = np.flatnonzero([load.shape is not None for load in model.site.loads])
    on = shaped[within(shape, founding.x[shaped], founding.y[shaped])]
    heaviest = on[np.argsort(-np.nan_to_num(model.net_pressure[on], nan=np.inf))[:_LOADS_TRIED]]
    holes = np.array([(hole.x, hole.y) for hole in model.site.boreholes])
    middle = [] if shape is None else [centre(shape)]
    return np.vstack([*middle, np.column_stack([founding.x, founding.y])[heaviest], holes[within(shape, *holes.T)]])


def _earlier_loads(model: Model, zone: Treatment) -> dict[str, float]:
    day, earthworks, shares = np.array([zone.install]), model.works.surface.of_load, {}
    for index, load in enumerate(model.site.loads):
        if load.existing or start_of(load) >= zone.install:
            continue
        share = float(factor_at(load.factors, day, after=False)[0])
        weighs = earthworks[index].fills if index in earthworks else model.net_pressure[index] > 0
        if share > 0 and weighs and overlap(load.shape, zone.shape):
            shares[load.name] = share / peak_of(load)
    return shares


def about_treatment(model: Model, zones: tuple[TreatedZone, ...]) -> Iterator[Message]:
    """A message for each kind of doubt, with the zones that it concerns."""
    site, units = model.site, units_of(model.site)
    columns = [each for each in zones if each.zone.drains]
    if late := [each for each in zones if abs(each.missed) > _NOTICEABLE]:
        worst = max(late, key=lambda each: abs(each.missed))
        what = "Immediate settlement is that of" if worst.zone.drains else "The model has"
        text = (
            f"The ground moves before it is treated. {what} the treated ground from the start, so by "
            f"{elapsed(worst.zone.install)} it has {units.movement.text(abs(worst.missed), 1)} "
            f"{'less' if worst.missed > 0 else 'more'} settlement than untreated ground would."
        )
        fix = "Set install before the loads, or allow for that amount."
        yield warning(text, _place(late), fix)
    if deep := [each for each in zones if each.zone.length > model.ground.depth + 1e-6]:
        text = f"it goes below the modelled ground, which ends at {units.length.text(model.ground.depth)}."
        yield warning(text, _place(deep), "Shorten it, or extend the model with [ground] depth.")
    yield from _about_cuts(zones, units)
    if loaded := [each for each in columns if each.earlier]:
        shares = {name: share for each in loaded for name, share in each.earlier.items()}
        text = (
            "Columns take no part of what is on before they are installed: "
            f"{listed(f'{100 * share:.0f} % of {name}' for name, share in shares.items())}."
        )
        yield note(text, _place(loaded), "If they are to carry it, set install no later than its start.")
    if floating := [each for each in columns if each.below > max(0.25 * each.treated, 5)]:
        worst = max(floating, key=lambda each: each.below / each.treated)
        text = (
            f"The columns stop short of firm ground: {units.movement.text(worst.below)} of "
            f"{units.movement.text(worst.treated)} arises below their tips. That they may punch into it is left out."
        )
        yield warning(text, _place(floating), "Lengthen them, or check the load at their tips.")
    if idle := [each for each in zones if each.treated > max(_LITTLE_GAIN * each.untreated, 5)]:
        worst = max(idle, key=lambda each: each.treated - each.untreated)
        text = (
            f"At {elapsed(site.times[-1])} it settles {units.movement.text(worst.treated)}, against "
            f"{units.movement.text(worst.untreated)} untreated. {_why_idle(worst, units)}"
        )
        yield warning(text, _place(idle), "Compare them at the design life, and after handover.")
    if few := [each for each in columns if each.quantities.get("columns", np.inf) < _FEW_COLUMNS]:
        text = f"With under {_FEW_COLUMNS} columns the outer ones bulge, so a unit cell overstates what they carry."
        yield warning(text, _place(few), "Add a row round the load, or lower the stress ratio.")
    if peat := [(each, soil) for each in columns for soil in _light_soils(model, each)]:
        soils = listed(dict.fromkeys(soil for _, soil in peat))
        text = f"The columns pass through {soils}. Soil so light may not hold them in, and bulging is left out."
        yield warning(text, _place([each for each, _ in peat]), "Check them for bulging, or replace that soil.")
    yield from _about_new_soils(site, zones)


def _about_cuts(zones: tuple[TreatedZone, ...], units: Units) -> Iterator[Message]:
    """A length that was meant from the floor of a cut is the likely slip."""
    if cut := [each for each in zones if each.dug > _SHALLOW]:
        worst = min(cut, key=lambda each: each.zone.length - each.dug)
        left = worst.zone.length - worst.dug
        text = (
            f"Its length counts from the original surface, so a cut {units.length.text(worst.dug)} deep leaves "
            f"{units.length.text(left) if left > _SHALLOW else 'none'} of it. The quantities include what is dug away."
        )
        tell = note if left > _SHALLOW else warning
        yield tell(text, _place(cut), "To treat below the floor, add the depth of the cut to length.")


def _why_idle(found: TreatedZone, units: Units) -> str:
    """Why a treatment gains little, or does harm."""
    if max(found.earlier.values(), default=0) > 0.5:
        return f"The columns go in after {listed(found.earlier)}, too late to carry it."
    if found.zone.drains and found.creep > 0.1 * found.treated:
        return f"{units.movement.text(found.creep)} of that is creep, which columns bring sooner and do not reduce."
    if found.zone.drains:
        return "The columns bring settlement sooner."
    heavier = " A new soil adds its weight, and may drain the ground below." * bool(found.zone.soil)
    return f"{units.movement.text(found.below)} of that arises below it.{heavier}"


def _about_new_soils(site: Site, zones: tuple[TreatedZone, ...]) -> Iterator[Message]:
    for soil in site.soils:
        own = [each for each in zones if each.zone.soil == soil.name]
        if own and (varying := [key for key, value in soil.stated.items() if isinstance(value, DepthProfile)]):
            yield note(f"As a replacement, {soil.name} has its mean {listed(varying)} at every depth.", _place(own))


def _light_soils(model: Model, found: TreatedZone) -> list[str]:
    """Those that are thicker than a column is wide, within its length."""
    ground, zone = model.ground.columns(*found.place), found.zone
    passed = np.minimum(ground.base, zone.length) - (ground.base - ground.thickness)
    light = (ground.properties[0, :, Property.UNIT_WEIGHT] < _PEAT) & (passed[0] > (zone.diameter or 0))
    return [unit.name for unit, is_light in zip(ground.units, light, strict=True) if is_light]


def _place(zones: list[TreatedZone]) -> str:
    return "[[treatment]] " + listed(dict.fromkeys(f'"{each.zone.name}"' for each in zones), 3)
