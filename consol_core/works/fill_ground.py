"""Fill that is ground: it compresses under what is later put on it, but not under its own weight.

It drains freely, so it has no effect on the ground below, and each lift is a column of its own for the solver.
"""

from functools import partial

import numpy as np

from ..arrays import Floats
from ..consolidation.programme import ActionGroup, Programme
from ..ground import GroundModel
from ..ground.columns import Columns
from ..site import Load, Site, Soil
from .earthworks import Earthwork
from .finished_surface import FinishedSurface
from .founding import is_founded
from .load_stress import LoadStress, WideLoad
from .loads import Loads, own_soil
from .timing import peak_of, share_on, start_of

_FIRST_STEP = 0.1  # days


class FillGround:
    """One fill that has a ``soil``."""

    def __init__(
        self, fill: Earthwork, site: Site, ground: GroundModel, surface: FinishedSurface, loads: Loads
    ) -> None:
        self._fill, self._ground, self._surface = fill, ground, surface
        later = surface.earthworks[surface.earthworks.index(fill) + 1 :]
        self._same = [each for each in later if own_soil(each.load) == fill.load.soil]
        wet = fill.load.saturated_unit_weight or fill.unit_weight
        weights = {"unit_weight": wet, "unit_weight_above_water": fill.unit_weight}
        soil = next(soil for soil in site.soils if soil.name == fill.load.soil).model_copy(update=weights)
        self._soils = [Soil(name=soil.name, drainage="free").model_copy(update=weights), soil]

        felt, wide_loads = set(), []
        for index, load in enumerate(site.loads):
            earthwork, group = surface.of_load.get(index), loads.group_of[index]
            if start_of(load) < fill.start or earthwork is fill or own_soil(load) == fill.load.soil:
                continue
            felt.add(group)
            # Later fills and wide loads act on the original surface unless founded, but they stand on this one.
            if (earthwork in later or (earthwork is None and load.shape is None)) and not (
                is_founded(load) or load.depth
            ):
                wide_loads.append(WideLoad([group], partial(_weight, earthwork, load), base=0.0))
        self.felt = np.isin(np.arange(len(loads.groups)), list(felt))
        """Which of the loads' groups it compresses under."""
        self._loads, self._wide_loads = loads, wide_loads
        self.groups = [group for group, kept in zip(loads.groups, self.felt, strict=True) if kept]
        self.programme = Programme([*self.groups, ActionGroup(((0.0, 0.0),))], [], _FIRST_STEP)

    @property
    def stress(self) -> LoadStress:
        return self._loads.stress.with_wide_loads(self._wide_loads)

    def may_lie_below(self, depth: Floats) -> bool:
        """A quick test: unless it is in a cut or buried, it is all above the original surface."""
        return bool(self._surface.cuts or self._fill.buried or depth.min() < 0)

    def ends(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
        """The depths below the original surface of the top of the later lifts of its soil, and of its top and base."""
        cover = top = base = np.zeros(len(x))
        for each, upper, lower in self._surface.lifts(x, y, self._share):
            if each is self._fill:
                cover, top, base = upper, upper, lower
            elif each in self._same:
                cover = cover - (lower - upper)
        return cover, top, base

    def columns(self, x: Floats, y: Floats, cover: Floats, top: Floats, base: Floats) -> Columns:
        """The lift, under the weight of the later ones. Its depths are from ``cover``."""
        below = self._ground.columns(x, y)
        thickness = np.column_stack([top - cover, base - top])
        return Columns.of_soils(self._soils, thickness, below.water_depth - cover, below.ground_level - cover)

    def _share(self, load: Load) -> float:
        """It and its later lifts count in full; the rest as they stand when it begins."""
        whole = any(load is each.load for each in (self._fill, *self._same))
        return peak_of(load) if whole else share_on(load, self._fill.start)


def _weight(earthwork: Earthwork | None, load: Load, x: Floats, y: Floats) -> Floats:
    if earthwork is None:
        return np.full((1, len(x)), load.pressure)
    return earthwork.unit_weight * earthwork.fill_thickness(x, y)[None]
