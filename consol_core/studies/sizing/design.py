"""From what the user asks of a design to its record."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from ...display.units import units_of
from ...ground import GroundModel
from ...mapping.grid import plan_map
from ...mapping.pool import open_pool
from ...messages import InputError, Message, Progress, error, listed, note, warning, warnings_first
from ...site import Site
from ...site.job import Point
from ...site.quantities import LENGTH, Quantity, shown
from ...works.corridors import with_footprints
from ...works.finished_surface import FinishedSurface
from . import selection
from .answer import Sizing
from .cautions import cautions
from .horizons import ZoneHorizons
from .search import search
from .trials import Limits, Trials
from .variables import VARIABLES, Steps, read
from .zone import Zone

_MILLIMETRES = Quantity("length", "mm", "cm or in")
Amount = float | str


@dataclass(frozen=True)
class DesignRequest:
    """As the user gave it: see ``find_design``."""

    vary: str
    limit: Amount
    zone: str | Sequence[str]
    item: str | Sequence[str]
    margin: Amount
    heave_limit: Amount | None
    steps: Steps


@dataclass(frozen=True)
class DesignRecord:
    sizing: Sizing
    points: tuple[Point, ...]
    """That the site gains, so that an ordinary run reports where the design governs."""
    cautions: tuple[Message, ...]
    """About the design itself."""
    messages: tuple[Message, ...]
    """Those, and what is told of the site: the warnings, then the notes."""

    @property
    def met(self) -> bool:
        return self.sizing.search.reported.meets

    @property
    def value(self) -> float | None:
        return self.sizing.search.reported.value if self.met else None

    @property
    def verdict(self) -> str:
        return " ".join(self.sizing.verdict)

    @property
    def site(self) -> Site | None:
        site = self.sizing.model.site
        return site.model_copy(update={"points": (*site.points, *self.points)}) if self.met else None


def size_works(site: Site, request: DesignRequest, workers: int | None, progress: Progress) -> DesignRecord:
    if (vary := request.vary) not in VARIABLES:
        raise InputError(error(f"{shown(vary)} cannot be varied.", "vary", f"Choose {listed(VARIABLES)}."))
    progress("Building the ground model", 0.0)
    _require_handover(site)
    limits, told = _limits(site, request.limit, request.heave_limit)
    ground = GroundModel(site)
    site = with_footprints(site, FinishedSurface(site, ground)) if site.alignments else site
    grid, boundary, assumed = plan_map(site)
    areas = selection.zone_items(site, _names(request.zone))
    items, joined = selection.items_to_change(site, vary, _names(request.item), areas, boundary)
    variable = VARIABLES[vary](site, items, request.steps)
    name = listed((f'"{each.name}"' for each in areas or items), 3)
    name, shape = _inset(site, name, selection.shape_of(site, areas or items, boundary), request.margin)
    places = Zone.of(site, name, shape, grid, boundary, ZoneHorizons(site, areas, ground))
    with open_pool(workers, None) as pool:
        trials = Trials(variable, places, limits, pool, ground)
        found = search(variable, places, trials, progress)
    treated = selection.shape_of(site, items, boundary.union(shape.envelope.buffer(1)))
    sizing = Sizing(variable, places, treated, limits, found, trials.model(found.reported.value))
    return _record(sizing, (*told, *cautions(sizing, trials), *joined), assumed)


def _record(sizing: Sizing, told: tuple[Message, ...], assumed: list[Message]) -> DesignRecord:
    points, messages = _points_to_add(sizing), [*told, *sizing.model.messages, *assumed]
    if points:
        names = listed(point.id for point in points)
        messages.append(note(f"The map has no cell where the design governs, so its site gains points: {names}."))
    return DesignRecord(sizing, points, told, tuple(warnings_first(dict.fromkeys(messages))))


def _names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _require_handover(site: Site) -> None:
    if site.handover is None:
        fix = 'Add one at the top of the site file, like handover = "2 years".'
        raise InputError(error("The site has no handover, from which residual settlement counts.", "", fix))
    if site.handover >= site.times[-1]:
        fix = "Add a later time, such as the design life."
        raise InputError(error("handover is not before the last of the times, so nothing is left to limit.", "", fix))


def _limits(site: Site, limit: Amount, heave_limit: Amount | None) -> tuple[Limits, list[Message]]:
    given = {"limit": limit, "heave limit": limit if heave_limit is None else heave_limit}
    values = {name: read(_MILLIMETRES, value, name, site) for name, value in given.items()}
    for name, value in values.items():
        if value <= 0:
            raise InputError(error("it must be above zero.", name, 'Give millimetres, or text like "2 in".'))
    fix = 'A bare number is mm: write any other unit, like "0.05 m".'
    slips = [warning(f"The limit is only {values['limit']:g} mm.", fix=fix)] * (values["limit"] < 1)
    return Limits(*values.values()), slips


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
