"""At what depth or level footings and structures are checked."""

import numpy as np

from ..arrays import Floats
from ..ground import GroundModel
from ..site import Site
from ..site.structures import Structure
from ..works import Horizon
from ..works.founding import Founding
from .layout import CheckLayout


def states_horizon(item: object) -> bool:
    """Whether a point, a structure or the map has a ``depth`` or a ``level``."""
    return any(getattr(item, key, None) is not None for key in ("depth", "level"))


def undersides(site: Site, founding: Founding) -> dict[str, Horizon]:
    """Of each load, by name, the deepest last."""
    order = np.argsort(founding.depth, kind="stable").tolist()
    return {site.loads[index].name: founding.horizon(index) for index in order}


def structure_horizon(structure: Structure, layout: CheckLayout, site: Site, founding: Founding) -> Horizon:
    """At each of its places: as it states; else its loads' undersides, or the deepest of those on one spot."""
    count = len(layout.places)
    if states_horizon(structure) or not structure.loads:
        return Horizon.stack([Horizon.of(structure)], count)
    members = {load.name for load in structure.members(site.loads) if load.shape is not None}
    own = {name: horizon for name, horizon in undersides(site, founding).items() if name in members}
    return (
        Horizon.stack(map(own.__getitem__, layout.names))
        if layout.names
        else Horizon.stack([*own.values()][-1:], count)
    )


def depth_and_level(horizon: Horizon, x: Floats, y: Floats, ground: GroundModel) -> tuple[Floats, Floats]:
    """Of a horizon under some places, m. The level is NaN on a site that has none."""
    depth = horizon.depth_under(x, y, ground)
    return depth, ground.level(x, y) - depth
