"""Topping up: fill that is added as the ground sinks, to hold a design level.

A metre of it adds the stress γ I(z), in kPa. It dies away with depth as the fill's own stress σ(z) does, but no more
slowly than that of an even pressure over the fill's footprint, U(z):

    I(z) = min(σ(z)/the fill's pressure at that place, U(z))

So it is continuous across the toe. Each column takes its own sinking for that of the ground around it.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ..arrays import Floats
from ..consolidation.programme import Action, ActionGroup
from ..ground import GroundModel
from ..ground.columns import Columns, Property
from ..site import Site
from ..stress import Area
from .finished_surface import FinishedSurface, on_day
from .immediate import elastic_slices
from .kind import KindOfWorks
from .load_stress import LoadStress, PlacedSource
from .loads import Loads
from .timing import peak_of


class TopUp(KindOfWorks):
    """The fills that are topped up at one time are as one."""

    def __init__(self, site: Site, ground: GroundModel, surface: FinishedSurface, loads: Loads, exact: bool) -> None:
        self._surface, self._loads, self._water = surface, loads, site.ground.water_unit_weight
        index = {each: index for index, each in surface.of_load.items()}
        self.fills = [each for each in surface.earthworks if each.fills and each.load.top_up is not None]
        spans = [(each.start, min(each.load.top_up or 0.0, each.end)) for each in self.fills]
        self._periods = [
            (begin, end, active)
            for begin, end in pairwise(np.unique(spans).tolist())
            if (active := [i for i, span in enumerate(spans) if span[0] <= begin < span[1]])
        ]
        # A group for each fill's own stress, then one for each period's footprint.
        placed = [
            PlacedSource(replace(source, group=group), level)
            for group, fill in enumerate(self.fills)
            for source, level in loads.placed[index[fill]][: 1 if fill.digs else None]
        ]
        for group, (_, _, active) in enumerate(self._periods, len(self.fills)):
            shapes = [self.fills[i].footprint for i in active]
            depth = float(loads.founding.depth[index[self.fills[active[0]]]])
            placed.append(
                PlacedSource(Area(None if None in shapes else shapely.union_all(shapes), None, 1, depth, 0, group))
            )
        self._stress = LoadStress(placed, len(self.fills) + len(self._periods), site.analysis.stress, ground, exact)

        steps = [((begin, 0.0), (begin, 1.0), (end, 1.0), (end, 0.0)) for begin, end, _ in self._periods]
        self.groups = [
            ActionGroup(history, action) for history in steps for action in (Action.TOP_UP, Action.TOP_UP_HERE)
        ]
        self._elastic = (
            bool(steps) and ground.columns(*ground.estimator.places.T).properties[..., Property.MODULUS].any()
        )
        if self._elastic:
            self.groups += [ActionGroup(history, Action.TOP_UP_IMMEDIATE) for history in steps]
            self.groups += [group._replace(action=Action.IMMEDIATE) for group in loads.groups]

    def describe(self, x: Floats, y: Floats, columns: Columns, inputs: np.ndarray) -> None:
        inputs["reported_elastic"], depth = 1, inputs["reported_depth"]
        if self._elastic and depth.any():
            slices = elastic_slices(self._stress, x, y, columns, depth[:, None])
            each = slices.compression[len(self.fills) :].sum(axis=0)
            below = (each * (slices.middle > depth[:, None])).sum(axis=1)
            inputs["reported_elastic"] = np.clip(below / (each.sum(axis=1) + 1e-30), 0, 1)

    def profiles(self, x: Floats, y: Floats, columns: Columns, depth: Floats) -> Floats:
        stress, thickness = self._stress.vertical(x, y, depth), [fill.thickness(x, y).clip(0) for fill in self.fills]
        out, periods, uncut = np.zeros((len(self.groups), *depth.shape)), len(self._periods), np.zeros((len(x), 0))
        elastic = elastic_slices(self._stress, x, y, columns, uncut).compression.sum(axis=2)[len(self.fills) :]
        for period, (begin, _, active) in enumerate(self._periods):
            own, pressure = np.zeros(depth.shape), np.zeros(len(x))
            weight, relief = np.full(len(x), self.fills[active[-1]].unit_weight), np.zeros(len(x))
            for i in active:
                fill, here = self.fills[i], thickness[i] > 0
                own += peak_of(fill.load) * stress[i]
                pressure += peak_of(fill.load) * fill.unit_weight * thickness[i]
                weight[here], relief[here] = fill.unit_weight, fill.buoyancy(self._water)
            if relief.any():
                weight -= relief * (self._surface.top(x, y, on_day(begin)) > columns.water_depth)
            even = stress[len(self.fills) + period].clip(0)
            share = np.divide(own, pressure[:, None], out=even.copy(), where=pressure[:, None] > 0)
            out[2 * period], out[2 * period + 1] = weight[:, None] * share.clip(0, even), (pressure > 0)[:, None]
            if len(elastic):
                out[2 * periods + period] = (weight * elastic[period].clip(0))[:, None]
        if len(elastic):
            out[3 * periods :] = elastic_slices(self._loads.stress, x, y, columns, uncut).compression.sum(axis=2)[
                ..., None
            ]
        return out
