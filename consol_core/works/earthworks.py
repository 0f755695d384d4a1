"""One fill or cut as a solid: how thick it is at any place."""

from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, batches
from ..ground import GroundModel
from ..messages import InputError, Message, error, note, warning
from ..mosaic import Mosaic
from ..site import Load, Raster
from .banks import Bank
from .cells import CHUNK, LoadCells, label_of, sample
from .shapes import area_of, distance_to_edge, within
from .timing import end_of, peak_of, start_of

_SLIGHT = 0.2  # m


def is_earthwork(load: Load) -> bool:
    return load.is_bank or not (load.height is None and load.thickness is None and load.level is None)


class Earthwork:
    """A load that is given by ``height``, ``thickness`` or ``level``, or that is a ``bank``. Lengths are in metres."""

    def __init__(self, load: Load, ground: GroundModel, bank: Bank | None = None) -> None:
        load = load if bank is None else load.model_copy(update={"geometry": bank.footprint})
        self.bank = bank
        self.load, self.start, self.end = load, start_of(load), end_of(load)
        self.unit_weight = load.unit_weight or 0.0
        self.messages: list[Message] = [] if bank is None else list(bank.messages)
        self.raster = None if load.height is not None and bank is None else self._measure(ground)
        """Its thickness, unless it is a shape with a ``height``."""
        values = np.array(load.height) if self.raster is None else self.cells.values_of(self.raster)
        self.deepest = -float(np.nanmin(values))
        self.fills = bool((values > 0).any())
        self.digs = self.raster is not None and bool((values < 0).any())
        """Whether it takes soil away. A negative ``height`` takes off only weight."""
        self.extent: BaseGeometry | None = load.shape
        if load.shape is None and self.raster is not None:
            self.extent = self.cells.extent
        self._bounds = np.array((-np.inf, -np.inf, np.inf, np.inf) if self.extent is None else self.extent.bounds)
        self.buried = 0.0
        """How far the underside of a fill that is founded lies below the surface that it is put on."""

    @cached_property
    def cells(self) -> LoadCells:
        return LoadCells.over(self.load) if self.bank is None else self.bank.cells(self.load)

    def thickness(self, x: Floats, y: Floats) -> Floats:
        """At some places; negative in cut."""
        load = self.load
        if self.raster is not None and x is self.cells.places[0]:
            return self.cells.values_of(self.raster)
        inside, thickness = self.bank.holds(x, y) if self.bank else within(load.shape, x, y), np.zeros(len(x))
        if self.raster is not None:
            thickness[inside] = np.nan_to_num(sample(self.raster, x[inside], y[inside]))
        elif load.side_slope and load.height:
            rise = distance_to_edge(load, x[inside], y[inside]) / load.side_slope
            thickness[inside] = np.sign(load.height) * np.minimum(rise, abs(load.height))
        else:
            thickness[inside] = load.height
        return thickness

    def fill_thickness(self, x: Floats, y: Floats) -> Floats:
        """The same without its cut. A negative ``height`` stays negative."""
        return np.maximum(self.thickness(x, y), 0 if self.digs else -np.inf)

    def meets(self, bounds: Floats) -> bool:
        """Whether it may lie within a west, south, east and north."""
        return bool((self._bounds[:2] <= bounds[2:]).all() and (self._bounds[2:] >= bounds[:2]).all())

    def buoyancy(self, water_unit_weight: float) -> float:
        """What a cubic metre of it loses under water, kN: γ − (γsat − γw). It is nothing if γsat is not given."""
        saturated = self.load.saturated_unit_weight
        return 0.0 if saturated is None else self.unit_weight - saturated + water_unit_weight

    @cached_property
    def footprint(self) -> BaseGeometry | None:
        """Where it is fill."""
        if self.raster is None:
            return self.load.shape
        thickness = self.thickness(*self.cells.places)
        if self.load.shape and not within(self.load.shape, *(each[thickness <= 0] for each in self.cells.places)).any():
            return self.load.shape
        return self.cells.outline(thickness > 0).intersection(self.extent).buffer(0)

    def fill_volume(self, everywhere: float) -> float:
        """The most that stands, m³. A fill with no shape covers the area ``everywhere``."""
        load = self.load
        if self.raster is not None:
            volume = self.thickness(*self.cells.places).clip(0) @ self.cells.cover * self.raster.cell**2
        elif load.shape is None or not load.side_slope:
            volume = max(load.height or 0, 0) * (everywhere if load.shape is None else area_of(load))
        else:
            nodes, weights = np.polynomial.legendre.leggauss(16)
            height = max(load.height or 0, 0)
            slices = shapely.buffer(load.shape, -(nodes + 1) / 2 * height * load.side_slope, quad_segs=32)
            volume = shapely.area(slices) @ weights * height / 2 * area_of(load) / load.shape.area
        return float(volume * peak_of(load))

    def _measure(self, ground: GroundModel) -> Mosaic:
        load, place, (x, y), cover = self.load, label_of(self.load), self.cells.places, self.cells.cover
        if self.bank is not None:
            thickness, above = np.hstack([self.bank.thickness(x[part], y[part]) for part in batches(len(x), CHUNK)])
            if (most := np.nan_to_num(above[cover > 0.999]).max(initial=0)) > _SLIGHT:
                text = f"up to {most:.2f} m of earlier fill stands above its crest, and its weight stays on."
                self.messages.append(warning(text, place, "Lower the earlier fill, or remove it by then."))
        elif load.thickness is not None:
            thickness = sample(load.thickness, x, y)
        else:
            terrain = sample(load.terrain, x, y) if load.terrain else ground.level(x, y)
            if not load.terrain and np.isnan(terrain).all():
                fix = "Give the boreholes a ground_level, or [ground] a terrain."
                raise InputError(error("a design level needs the ground's level, and no borehole has one.", place, fix))
            thickness = (sample(load.level, x, y) if isinstance(load.level, Raster) else load.level or 0.0) - terrain
        missing = cover @ np.isnan(thickness) / max(cover.sum(), 1e-300)
        if missing > 1 - 1e-9 or not len(cover):
            raise InputError(error("its rasters have no data where it lies.", place, "Check their extent and CRS."))
        thickness, cell = np.nan_to_num(thickness).round(9), self.cells.grid.cell
        fill, cut = (np.maximum(sign * thickness, 0) @ cover * cell**2 for sign in (1, -1))
        parts = [f"{fill:,.0f} m³ of fill up to {thickness.max():.2f} m thick"] * bool(fill or not cut)
        parts += [f"{cut:,.0f} m³ of cut up to {-thickness.min():.2f} m deep"] * bool(cut)
        parts += ["vertical sides"] * (self.bank is not None and load.side_slope is None and bool(load.crest_width))
        self.messages.append(note(f"{', and '.join(parts)}, on a {cell:.3g} m grid.", place))
        if missing > 1e-3 and load.shape is not None:
            text = f"its rasters have no data over {missing:.0%} of its shape, which is left unloaded."
            self.messages.append(warning(text, place, "Fill the gaps in the rasters, or trim the shape."))
        if np.abs(thickness).max() > 50:
            text = f"it is up to {np.abs(thickness).max():.0f} m thick, which is unusual."
            self.messages.append(warning(text, place, "Check that the levels share a datum and are in metres."))
        return self.cells.raster(thickness)
