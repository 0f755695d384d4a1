"""What a user must be told about how loads bear on the ground."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from ...display.units import units_of
from ...messages import Message, listed, note, warning
from ...site.shapes import SHAPES
from ...works import Works, end_of, start_of
from ...works.shapes import area_of
from .bases import Contact, straddling_of

_SLIGHT = 0.005  # of a base
_FLUSH = 0.01  # m: undersides this close are level
_MOST_TOLD = 8
_COVER = 0.05  # m
_MUCH = 5.0  # mm
_RIM = (0.15, 2.0)  # a share, and mm, by which an even pressure settles more; on a half-space it is 9 %


def about_contacts(works: Works, contacts: Mapping[int, Contact]) -> Iterator[Message]:
    loads = works.site.loads
    lifted = {index: 1 - plane.share for index, plane in works.loads.planes.items()}
    lifted |= {index: _lifted(contacts[index]) for index in works.loads.awaiting if loads[index].is_eccentric}
    if shares := [f"{loads[i].name} {share:.0%}" for i, share in _greatest_first(lifted) if share > _SLIGHT]:
        text = f"The ground takes no tension, so part of the base lifts off under its eccentric load: {listed(shares)}."
        yield warning(text, "loads", "Widen the footing, or move it towards its resultant. Check it for overturning.")
    yield from _on_their_rims(works, contacts)
    yield from _carried(works, contacts)
    if across := sorted(straddling_of(works.site, list(contacts))):
        text = (
            "A treated or drained zone, or the ground of the nearest borehole, ends under the rigid base of "
            f"{listed(loads[i].name for i in across)}. Its edge is placed to within a cell, so settlement and tilt may "
            "be out by about 10 %."
        )
        yield warning(text, "loads", "Carry the zone under the whole base, or move its edge a little and compare.")
    if turned := [q.name for q in loads if q.is_eccentric and q.rectangle and abs(q.rectangle.rotation) % 180 > 5]:
        yield note(f"eccentricity is along the site's x and y, not the turned sides of {listed(turned)}.", "loads")


def _on_their_rims(works: Works, contacts: Mapping[int, Contact]) -> Iterator[Message]:
    """Over softer ground, a stiff layer puts the load on a base's rim, which real soil may be too weak to carry."""
    loads, movement = works.site.loads, units_of(works.site).movement
    own = {index: contacts[index] for index in works.loads.awaiting if contacts[index].if_even > 0}
    more = {i: 1000 * (each.if_even - each.settlement[1]) for i, each in own.items()}
    told: dict[bool, list[str]] = {True: [], False: []}
    for index, extra in _greatest_first(more):
        rigid, even = 1000 * own[index].settlement[1], 1000 * own[index].if_even
        if extra > max(_RIM[0] * rigid, _RIM[1]):
            both = f"{loads[index].name} {movement.text(rigid, 1)} ({movement.text(even, 1)})"
            told[own[index].cover > _COVER].append(both)
    most = max(more.values(), default=0)
    for bare, sizes in told.items():
        text = (
            f"{'Incompressible' if bare else 'Stiff'} ground over softer puts most of some rigid loads on their rims. "
            "Real soil yields there, so they may settle more: at most, as under an even pressure. Each one's own "
            f"settlement (and that bound): {listed(sizes, 4)}."
        )
        fix = (
            "Give the fill under them a soil, and that soil a modulus. " * bare + "For the upper bound, take rigid off."
        )
        yield from [(warning if bare or most > _MUCH else note)(text, "loads", fix)] * bool(sizes)


def _carried(works: Works, contacts: Mapping[int, Contact]) -> Iterator[Message]:
    """Loads that stand on a rigid base press on the ground where they are, but would be spread by it."""
    loads, founding, units = works.site.loads, works.founding, units_of(works.site)
    built = [i for i, load in enumerate(loads) if (load.pressure or load.force) and load.given(*SHAPES)]
    if not (bases := [index for index in built if index in works.loads.awaiting]) or len(built) < 2:
        return
    shapes, on = {index: loads[index].shape for index in built}, defaultdict(list)
    for under, over in shapely.STRtree([*shapes.values()]).query([shapes[i] for i in bases], "contains_properly").T:
        base, load = bases[under], built[over]
        if founding.depth[load] < founding.depth[base] + _FLUSH and start_of(loads[base]) <= start_of(
            loads[load]
        ) < end_of(loads[base]):
            on[base].append(load)
    for base, carried in list(on.items())[:_MOST_TOLD]:
        rows = [base, *carried]
        forces = works.loads.stated_pressure[rows] * [area_of(loads[i]) for i in rows]
        places = np.column_stack([founding.x[rows], founding.y[rows]]) - contacts[base].centroid
        places += [loads[i].eccentricity or (0, 0) for i in rows]
        offset = ", ".join(units.length.text(value, 1) for value in forces @ places / (forces.sum() or np.inf))
        text = (
            f"{listed(loads[i].name for i in carried)}: on the rigid base of {loads[base].name}, but taken to press on "
            "the ground directly. That gives the right plane on linear soil, but not where clay yields, and the "
            "contact pressure and springs leave it out."
        )
        fix = f"To spread it, give it all as one load of {units.force.text(forces.sum())}, eccentric by [{offset}]."
        yield warning(text, "loads", fix)


def _greatest_first(shares: Mapping[int, float]) -> list[tuple[int, float]]:
    return sorted(shares.items(), key=lambda each: -round(each[1], 3))


def _lifted(contact: Contact) -> float:
    """The share of a rigid base that lies beyond all that bears."""
    bears = contact.pressure != 0
    if bears.all() or not bears.any():
        return 0.0
    places = shapely.points(contact.places)
    beyond = shapely.distance(shapely.multipoints(places[bears]).convex_hull, places) > 0.01 * np.sqrt(
        contact.area.sum()
    )
    return float(contact.area @ beyond / contact.area.sum())
