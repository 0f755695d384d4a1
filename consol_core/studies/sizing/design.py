"""From what the user asks of a design to its record."""

import glob
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from ...checks.layout import is_footing
from ...checks.structures import counts_from_handover
from ...checks.treatment import about_treatment, check_treatment
from ...display.units import units_of
from ...ground import GroundModel
from ...mapping.grid import plan_map
from ...mapping.pool import Pool, open_pool
from ...messages import InputError, Message, Progress, error, listed, note, warning, warnings_first
from ...site import Site
from ...site.job import Point
from ...site.quantities import LENGTH, STRESS, Quantity, shown
from ...site.structures import Structure
from ...works.corridors import with_footprints
from ...works.finished_surface import FinishedSurface
from . import selection
from .along.design import Zoning, about_others, items_along, limited_along, size_along, structures_for_limit
from .answer import Sizing
from .cautions import cautions
from .horizons import ZoneHorizons
from .ladder import Steps, read
from .outcome import Outcome
from .pads.sizing import size_pads
from .search import search
from .structure_limits import size_for_structures
from .trials import Limits, Trials
from .variables import VARIABLES, DesignVariable
from .zone import Zone

_MILLIMETRES = Quantity("length", "mm", "cm or in")
_GIVE_A_LIMIT = "Give --limit, or add a [[structures]] entry with a limit such as max_settlement."
Amount = float | str


@dataclass(frozen=True, kw_only=True)
class DesignRequest:
    """As the user gave it: see ``find_design``."""

    vary: str
    limit: Amount | None
    zone: str | Sequence[str]
    item: str | Sequence[str]
    margin: Amount
    heave_limit: Amount | None
    steps: Steps
    total: bool = False
    max_pressure: Amount | None = None
    zoning: Zoning = field(default_factory=Zoning)


@dataclass(frozen=True)
class DesignRecord:
    sizing: Outcome
    points: tuple[Point, ...]
    """That the site gains, so that an ordinary run reports where the design governs."""
    cautions: tuple[Message, ...]
    """About the design itself."""
    assumed: tuple[Message, ...] = ()
    """About its map."""

    @property
    def messages(self) -> tuple[Message, ...]:
        """All that is told of the design and of the site: the warnings, then the notes."""
        names = listed(point.id for point in self.points)
        text = f"The map has no cell where the design governs, so its site gains points: {names}."
        told = [
            *self.cautions,
            note(self.sizing.CAVEAT),
            *self.sizing.model.messages,
            *self.assumed,
            *[note(text)] * bool(self.points),
        ]
        return tuple(warnings_first(dict.fromkeys(told)))

    @property
    def met(self) -> bool:
        return self.sizing.met

    @property
    def value(self) -> float | None:
        return self.sizing.value if self.met else None

    @property
    def verdict(self) -> str:
        return " ".join(self.sizing.verdict)

    @property
    def site(self) -> Site | None:
        site = self.sizing.model.site
        return site.model_copy(update={"points": (*site.points, *self.points)}) if self.met else None


def size_works(site: Site, request: DesignRequest, workers: int | None, progress: Progress) -> DesignRecord:
    """With a ``limit`` a zone is held to it; without, the structures are held to their own."""
    if (vary := request.vary) not in (known := [*VARIABLES, "pads"]):
        raise InputError(error(f"{shown(vary)} cannot be varied.", "vary", f"Choose {listed(known)}."))
    design = _pads if vary == "pads" else _for_structures if request.limit is None else _for_zone
    design = design if request.zoning.along is None else _along
    _refuse_idle(request, for_zone=design is _for_zone)
    progress("Building the ground model", 0.0)
    ground = GroundModel(site)
    site = with_footprints(site, FinishedSurface(site, ground)) if site.alignments else site
    with open_pool(workers, None) as pool:
        return design(site, ground, request, pool, progress)


def _for_zone(site: Site, ground: GroundModel, request: DesignRequest, pool: Pool, progress: Progress) -> DesignRecord:
    assert request.limit is not None
    grid, boundary, assumed = plan_map(site)
    areas, variable, joined = _variable(site, request, boundary)
    # Treatment lessens settlement, so it has a purpose on a site with no handover. Drains and surcharges have none.
    if not (total := request.total or (site.handover is None and variable.LIST == "treatment")):
        require_handover(site)
    limits, told = limits_of(site, request.limit, request.heave_limit, total)
    name = listed((f'"{each.name}"' for each in areas or variable.items), 3)
    name, shape = _inset(site, name, selection.shape_of(site, areas or variable.items, boundary), request.margin)
    places = Zone.of(site, name, shape, grid, boundary, ZoneHorizons(site, areas, ground))
    trials = Trials(variable, places, limits, pool, ground)
    found = search(variable, places, trials, progress)
    treated = selection.shape_of(site, variable.items, boundary.union(shape.envelope.buffer(1)))
    sizing = Sizing(variable, places, treated, limits, found, trials.model(found.reported.value))
    told += [*cautions(sizing, trials), *joined, *_about_treatment(sizing)]
    return DesignRecord(sizing, _points_to_add(sizing), tuple(told), tuple(assumed))


def _for_structures(
    site: Site, ground: GroundModel, request: DesignRequest, pool: Pool, progress: Progress
) -> DesignRecord:
    boundary = plan_map(site)[1]
    _, variable, joined = _variable(site, request, boundary)
    near = selection.shape_of(site, variable.items, boundary)
    if not (structures := selection.limited_structures(site, _names(request.zone), near)):
        raise InputError(error(f"No structure on {variable.names} has a limit to design for.", "", _GIVE_A_LIMIT))
    sizing = size_for_structures(variable, structures, ground, pool, progress)
    told = [*joined, *variable.messages, *sizing.messages(), *_about_treatment(sizing)]
    return DesignRecord(sizing, (), tuple(told))


def _along(site: Site, ground: GroundModel, request: DesignRequest, pool: Pool, progress: Progress) -> DesignRecord:
    """A ``limit`` holds the crest over each item, as well as the structures along the alignment."""
    if not site.alignments:
        raise InputError(error("The site has no alignment.", "along", "Add one under [[alignments]]."))
    alignment = selection.named(request.zoning.along or "", [site.alignments], "alignment", "along")[0]
    items = items_along(site, alignment, request.vary, _names(request.item))
    structures = limited_along(site, alignment, _names(request.zone))
    added: list[Structure] = []
    told: list[Message] = []
    if request.limit is not None or any(counts_from_handover(each, site) for each in structures):
        require_handover(site)
    if request.limit is not None:
        limits, told = limits_of(site, request.limit, None)
        added = structures_for_limit(site, items, limits.settlement)
    elif not structures:
        fix = "Give --limit, or add a [[structures]] entry along it with a limit such as max_residual."
        raise InputError(error("No structure along it has a limit to design for.", "along", fix))
    site = site.model_copy(update={"structures": (*site.structures, *added)})
    variable = VARIABLES[request.vary](site, items, request.steps)
    sizing = size_along(variable, [*structures, *added], added, request.zoning, ground, pool, progress)
    told += [*selection.about_begun(items), *variable.messages, *sizing.messages(), *_about_treatment(sizing)]
    return DesignRecord(sizing, (), (*told, *about_others(sizing)))


def _pads(site: Site, ground: GroundModel, request: DesignRequest, pool: Pool, progress: Progress) -> DesignRecord:
    """A ``limit`` stands in for each structure's on settlement, and holds any pads that are under none."""
    named, items = _names(request.zone), _names(request.item)
    structures = selection.limited_structures(site, named, None)
    pads = selection.pads_to_size(site, items, structures if named or request.limit is None else [])
    structures = [each for each in structures if named or selection.under(each, pads)]
    held = {pad.name for each in structures for pad in selection.under(each, pads)}
    loose = [pad.name for pad in pads if pad.name not in held]
    told: list[Message] = []
    if request.limit is not None:
        limits, told = limits_of(site, request.limit, None)
        own = Structure(name="the other pads" if held else "the pads", loads=tuple(map(glob.escape, loose)))
        limit = {"max_settlement": limits.settlement / 1000}
        structures = [each.model_copy(update=limit) for each in (*structures, *[own] * bool(loose))]
    elif loose:
        text = f"No structure that stands on these pads has a limit to design for: {listed(loose)}."
        raise InputError(error(text, "", _GIVE_A_LIMIT))
    footings = [load for load in site.loads if is_footing(load) and load.name not in {*held, *loose}]
    if kept := listed(dict.fromkeys(load.name for each in structures for load in selection.under(each, footings))):
        told.append(note(f"These footings stay as they are: {kept}.", fix="To size a slab too, name it with --item."))
    pressure = None if request.max_pressure is None else read(STRESS, request.max_pressure, "max pressure", site)
    if pressure is not None and pressure <= 0:
        raise InputError(error("it must be above zero.", "max pressure"))
    sizing, more = size_pads(site, ground, pads, structures, request.steps, pressure, pool, progress)
    return DesignRecord(sizing, (), (*told, *more))


def _variable(
    site: Site, request: DesignRequest, boundary: BaseGeometry
) -> tuple[list[Any], DesignVariable, list[Message]]:
    """The items that ``zone`` names, what is varied, and what there is to tell of that choice."""
    if request.vary == "removal":
        require_handover(site)
    areas = selection.zone_items(site, _names(request.zone))
    items, told = selection.items_to_change(site, request.vary, _names(request.item), areas, boundary)
    return areas, VARIABLES[request.vary](site, items, request.steps), told


def _refuse_idle(request: DesignRequest, for_zone: bool) -> None:
    of_zones = {
        "margin": request.margin not in (0, "0"),
        "heave limit": request.heave_limit is not None,
        "total": request.total,
    }
    for name in (name for name, given in of_zones.items() if given and not for_zone):
        text = "it applies only to a zone that is held to a limit, not to pads, alignments or a structure's own limits."
        raise InputError(error(text, name, "Leave it out."))
    for name in ("zones", "shortest") if request.zoning.along is None else ():
        if getattr(request.zoning, name) is not None:
            raise InputError(error("it applies only to a design in zones.", name, "Name an alignment with --along."))
    if request.max_pressure is not None and request.vary != "pads":
        raise InputError(error("it applies only to pads.", "max pressure", "Leave it out."))


def _about_treatment(sizing: Outcome) -> list[Message]:
    """What an ordinary run of the design would say of the treatment that it changes."""
    kept = {zone.name for zone in sizing.given.treatment} - sizing.changes.get("treatment", {}).keys()
    changed = {zone.name for zone in sizing.model.site.treatment} - kept
    zones = [each for each in check_treatment(sizing.model) if each.zone.name in changed] if changed else []
    return list(about_treatment(sizing.model, tuple(zones)))


def _names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def require_handover(site: Site) -> None:
    if site.handover is None:
        fix = 'Add one at the top of the site file, like handover = "2 years". Or limit all settlement, with --total.'
        raise InputError(error("The site has no handover, from which residual settlement counts.", "", fix))
    if site.handover >= site.times[-1]:
        fix = "Add a later time, such as the design life."
        raise InputError(error("handover is not before the last of the times, so nothing is left to limit.", "", fix))


def limits_of(
    site: Site, limit: Amount, heave_limit: Amount | None, total: bool = False
) -> tuple[Limits, list[Message]]:
    given = {"limit": limit, "heave limit": limit if heave_limit is None else heave_limit}
    values = {name: read(_MILLIMETRES, value, name, site) for name, value in given.items()}
    for name, value in values.items():
        if value <= 0:
            raise InputError(error("it must be above zero.", name, 'Give millimetres, or text like "2 in".'))
    fix = 'A bare number is mm: write any other unit, like "0.05 m".'
    slips = [warning(f"The limit is only {values['limit']:g} mm.", fix=fix)] * (values["limit"] < 1)
    return Limits(values["limit"], values["heave limit"], total), slips


def _inset(site: Site, name: str, shape: BaseGeometry, margin: Amount) -> tuple[str, BaseGeometry]:
    if not (width := read(LENGTH, margin, "margin", site)):
        return name, shape
    if width < 0:
        raise InputError(error("it cannot be negative.", "margin", "Give how much of the zone's edge to leave out."))
    if (inner := shapely.buffer(shape, -width, join_style="mitre")).is_empty:
        raise InputError(error(f"{width:g} m leaves nothing of {name}.", "margin", "Use a smaller one."))
    unit = units_of(site).length
    return f"{name} less {unit.exact(width)} {unit.symbol} at its edge", inner


def _points_to_add(sizing: Sizing) -> tuple[Point, ...]:
    """The places that decide the design, where an ordinary run would not report them."""
    found, zone, site = sizing.search, sizing.zone, sizing.variable.site
    deciding = dict.fromkeys(trial.governing for trial in (found.reported, found.cheaper) if trial and found.met)
    taken = {each.id for each in site.boreholes} | {each.id for each in site.points}
    free = (name for number in range(1, len(taken) + 3) if (name := f"design {number}") not in taken)
    return tuple(_point(next(free), zone, place) for place in deciding if zone.is_own(place))


def _point(name: str, zone: Zone, place: int) -> Point:
    depth, level = zone.horizon_at(place)
    below = {"level": level} if math.isfinite(level) else {"depth": depth} if depth else {}
    return Point(id=name, x=zone.x[place], y=zone.y[place], **below)
