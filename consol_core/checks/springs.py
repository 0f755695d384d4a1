"""Springs for the structural engineer: each footing's net load over the settlement that it alone causes.

    k = P/s,    kθ = dM/dθ,    ks = q/s

The short term is immediate settlement, and the long term adds all of primary consolidation. They leave out other loads,
creep, and whatever earlier works have still to settle.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..analysis.contact import Contact, contacts_of
from ..arrays import Floats
from ..display.units import units_of
from ..messages import Message, listed, warning
from ..site import Site
from ..works import start_of
from ..works.timing import share_on
from .layout import is_footing

if TYPE_CHECKING:
    from ..analysis.model import Model

_BENT = (0.3, 3.0)  # a share of a base's own settlement, and mm: ground that bends by more than both is told of


@dataclass(frozen=True)
class Spring:
    """Of one footing. Pairs are for the short and the long term. A stiffness is NaN if nothing settles."""

    contact: Contact
    force: float
    """Net, kN."""
    bearing_share: float
    """Of its base."""
    bending: float = 0.0
    """For a large rigid base: how far all else has bent the ground under it by the last time, mm."""

    @property
    def vertical(self) -> Floats:
        """(2,), kN/m."""
        return _over(self.force, self.contact.settlement * (self.force > 0))

    @property
    def rocking(self) -> Floats:
        """(2, 2): for each term, about the x axis and about the y axis, kNm/rad. NaN unless it is rigid."""
        return np.full((2, 2), np.nan) if self.contact.rocking is None else _over(1, self.contact.rocking[:, ::-1])


def springs_of(model: "Model") -> dict[str, Spring]:
    """By the footings' names."""
    loads, works = model.site.loads, model.works
    footings = [index for index, load in enumerate(loads) if is_footing(load)]
    contacts = model.contacts | contacts_of(works, [index for index in footings if index not in model.contacts])
    springs = {}
    for index in footings:
        contact, plane = contacts[index], works.loads.planes.get(index)
        force, share = model.net_pressure[index] * contact.area.sum(), plane.share if plane else contact.bearing_share
        bending = _bending(model, index, contact) if loads[index].rigid and contact.base.large else 0.0
        springs[loads[index].name] = Spring(contact, float(force), share, bending)
    return springs


def about_springs(site: Site, springs: Mapping[str, Spring]) -> Iterator[Message]:
    movement, (share, least) = units_of(site).movement, _BENT
    own = {name: 1000 * abs(spring.contact.settlement[1]) for name, spring in springs.items() if spring.bending}
    bent = [
        f"{name} by {movement.text(springs[name].bending)} (its own load settles it {movement.text(size)})"
        for name, size in own.items()
        if springs[name].bending > max(share * size, least)
    ]
    if bent:
        text = (
            f"Other loads, creep or unfinished consolidation bend the ground under {listed(bent, 4)}. A rigid load's "
            "contact pressure is found for its own load in the long term, and leaves that out. Its settlement and tilt "
            "allow for it, but in clay that yields they may be out by 5 % and 17 %."
        )
        yield warning(text, "loads", "To see how the ground would bend, take rigid off.")


def _bending(model: "Model", index: int, contact: Contact) -> float:
    """Since it was begun, less what its own load does."""
    load, last = model.site.loads[index], model.times[-1]
    if not (share := share_on(load, last)) or not 0 <= (start := start_of(load)) < last:
        return 0.0
    x, y = contact.places.T.copy()
    days = np.array([np.nextafter(start, -np.inf), last])
    solved = model.flexible(x, y, days, horizon=model.works.founding.horizon(index))
    moved = np.diff(solved.total)[:, 0] - 1000 * share * contact.ground
    planar = np.column_stack([np.ones(len(x)), contact.places - contact.centroid])
    return float(np.ptp(moved - planar @ (np.linalg.pinv(planar) @ moved)))


def _over(load: float, movement: Floats) -> Floats:
    return np.divide(load, movement, out=np.full(movement.shape, np.nan), where=movement > 0)
