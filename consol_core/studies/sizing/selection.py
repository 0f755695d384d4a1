"""Which items a design changes and which area it is for, from their names or from what is obvious."""

from collections.abc import Iterable, Sequence
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from ...checks.layout import is_footing
from ...mapping.grid import footprints
from ...messages import InputError, Message, error, listed, note, warning
from ...site import Drains, Load, Site
from ...site.quantities import shown
from ...site.structures import Structure
from ...validation.logs import matches
from ...validation.validator import closest
from ...works import start_of
from .surcharges import is_surcharge, pushes

_SLIVER = 0.005  # m: zones that overlap by less merely share an edge
_SLAB = 7.0  # m: a wider footing is no pad, unless it is named as one
_OF_ZONES = ("spacing", "length")
_NAME_IT = "Name the zone to design for (--zone), or the item to change (--item)."


def named(name: str, lists: Sequence[Sequence[Any]], kinds: str, place: str) -> list[Any]:
    """The items that a name or wildcard means, from the first of some lists that has any."""
    for fits in (lambda item: item.name == name, lambda item: matches([name], item.name)):
        for items in lists:
            if found := list(filter(fits, items)):
                return found
    names = [item.name for items in lists for item in items]
    guess = closest(name, names)
    fix = f"Did you mean {shown(guess)}?" if guess else f"There are: {listed(names, 12)}." if names else ""
    raise InputError(error(f"no {kinds} is named {shown(name)}.", place, fix))


def zone_items(site: Site, names: Sequence[str]) -> list[Any]:
    lists = (site.structures, site.drains, site.treatment, site.loads)
    return [item for name in names for item in named(name, lists, "structure, drain zone, treatment or load", "zone")]


def shape_of(site: Site, items: Sequence[Any], everywhere: BaseGeometry) -> BaseGeometry:
    """What some items cover. One with no shape covers ``everywhere``."""
    extents = {load.name: shape for load, shape in zip(site.loads, footprints(site), strict=True)}
    shapes = []
    for item in items:
        if isinstance(item, Structure) and item.shape is None:
            shapes += [load.shape for load in item.members(site.loads)]
        else:
            shape = extents[item.name] if isinstance(item, Load) else item.shape
            shapes.append(everywhere if shape is None else shape)
    return shapes[0] if len(shapes) == 1 else shapely.union_all(shapes)


def items_to_change(
    site: Site, vary: str, names: Sequence[str], zone: Sequence[Any], everywhere: BaseGeometry
) -> tuple[list[Any], list[Message]]:
    """Those named; else the drains, treatment or surcharge that the zone is, or lies on; else the only one."""
    items = _checked(site, vary, names) if names else _obvious(site, vary, zone, everywhere)
    told = [] if vary == "removal" else about_begun(items)
    require_one_kind(items, vary)
    if not isinstance(items[0], Drains):
        return items, told
    joined = _with_overlapping(site, items, everywhere)
    if len(joined) == len(items):
        return items, told
    others = listed(f'"{each.name}"' for each in joined[len(items) :])
    return joined, [*told, note(f"Drain zones that overlap must agree, so the {vary} of {others} changes too.")]


def about_begun(items: Sequence[Any]) -> list[Message]:
    begun = [each.name for each in items if (start_of(each) if isinstance(each, Load) else each.install) < 0]
    text = f"{listed(map(shown, begun))} began before day 0, so each option changes what has already been done."
    return [warning(text, "item", "To design what is still to come, add that as an item of its own.")] * bool(begun)


def require_one_kind(items: Sequence[Any], vary: str) -> None:
    if len({type(each) for each in items}) > 1:
        both = listed(shown(each.name) for each in items)
        raise InputError(error(f"Drains and treatment cannot share one {vary}: {both}.", "", "Name one kind (--item)."))


def limited_structures(site: Site, names: Sequence[str], near: BaseGeometry | None) -> list[Structure]:
    """Those named; else those that have limits, and reach some area if one is given."""
    if names:
        return _distinct(each for name in names for each in named(name, [site.structures], "structure", "zone"))
    limited = [each for each in site.structures if any(key.startswith("max_") and value for key, value in each)]
    return [each for each in limited if near is None or shape_of(site, [each], near).intersects(near)]


def pads_to_size(site: Site, names: Sequence[str], structures: Sequence[Structure]) -> list[Load]:
    """Those named; else the structures' footings, or the site's, but for slabs and tanks."""
    footings = [load for load in site.loads if is_footing(load) and not load.existing]
    if names:
        return _distinct(load for name in names for load in named(name, [footings], "new footing", "item"))
    own = _distinct(load for each in structures for load in under(each, footings)) if structures else footings
    pads = [load for load in own if shapely.buffer(load.shape, -_SLAB / 2).is_empty]
    if not pads:
        fix = (
            "Name them with --item, or in a structure's loads. A pad has a force or a pressure, and is under 7 m wide."
        )
        raise InputError(error("There are no pads to size.", "", fix))
    return pads


def under(structure: Structure, footings: Sequence[Load]) -> list[Load]:
    """Those that a structure names, or whose centres lie in its footprint."""
    if (shape := structure.shape) is None:
        return structure.members(footings)
    return [load for load in footings if shape.area and shape.intersects(shapely.centroid(load.shape))]


def _distinct(items: Iterable[Any]) -> list[Any]:
    return list({item.name: item for item in items}.values())


def _zones(site: Site, vary: str) -> tuple[list[Any], str]:
    """The drains and the treatment that have a key, and what to call one."""
    treated = [zone for zone in site.treatment if getattr(zone, vary) is not None]
    other = "zone of stone columns" if vary == "spacing" else "treatment"
    return [*site.drains, *treated], "drain zone" + f" or {other}" * bool(site.treatment)


def _checked(site: Site, vary: str, names: Sequence[str]) -> list[Any]:
    items, kind = _zones(site, vary) if vary in _OF_ZONES else (site.loads, "load")
    found = _distinct(item for name in names for item in named(name, [items], kind, "item"))
    for load in found if vary not in _OF_ZONES else ():
        if load.existing:
            raise InputError(error(f"{shown(load.name)} is an existing load, so it is no surcharge.", "item"))
        if not pushes(load):
            raise InputError(error(f"{shown(load.name)} takes weight off the ground, so it is no surcharge.", "item"))
        if vary == "surcharge" and not is_surcharge(load):
            raise InputError(
                error(f"{shown(load.name)} never comes off, so it is no surcharge.", "item", "Add remove.")
            )
    return found


def _obvious(site: Site, vary: str, zone: Sequence[Any], everywhere: BaseGeometry) -> list[Any]:
    found: list[Any]
    if vary in _OF_ZONES:
        (found, kind), fix = _zones(site, vary), f"Add a [[drains]] or a [[treatment]] entry, with any {vary}."
    else:
        kind, found = "surcharge", list(filter(is_surcharge, site.loads))
        fix = "Add a load with remove, of any size and on any day."
    if not found:
        raise InputError(error(f"The site has no {kind}.", "", fix))
    names = listed(shown(item.name) for item in found)
    if own := [item for item in found if any(item is other for other in zone)]:
        return own
    if zone:
        area = shape_of(site, zone, everywhere)
        found = [item for item in found if shape_of(site, [item], everywhere).buffer(-_SLIVER).intersects(area)]
        if not found:
            raise InputError(error(f"No {kind} lies on the zone.", "", f"Name the one to change (--item): {names}."))
    if len(found) > 1 and (not zone or vary == "surcharge"):
        names = listed(shown(item.name) for item in found)
        fix = "Name the one to change (--item)." if zone else _NAME_IT
        raise InputError(error(f"There is more than one {kind}{' on the zone' * bool(zone)}: {names}.", "", fix))
    return found


def _with_overlapping(site: Site, items: list[Drains], everywhere: BaseGeometry) -> list[Drains]:
    joined = list(items)
    for zone in joined:  # It grows as it is read.
        for other in site.drains:
            if all(other is not each for each in joined):
                common = everywhere if zone.shape is None or other.shape is None else zone.shape & other.shape
                joined += [other] * (common.area > _SLIVER * common.length)
    return joined
