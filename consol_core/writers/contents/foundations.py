"""The contact pressure under rigid and eccentric footings, and the subgrade modulus under slabs."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
import shapely

from ...analysis.contact import Contact
from ...arrays import Floats
from ...display.units import figures
from ...figures.contact import CLASSES, class_colour, uneven_footings
from ...mosaic import Mosaic
from ...results.record import RunRecord
from ..products import MapLayer, MapRaster
from ..ramps import GREENS, logarithmic_ramp
from ..styles import fill, vector_style

SLAB = 25.0
"""The least area of a footing whose subgrade modulus is mapped, m²."""


def rasters(run: RunRecord) -> Iterator[MapRaster]:
    """A band for the long term, and one for the short if any soil has a modulus. Of two slabs, the smaller shows."""
    springs, surface = run.checks.springs, run.surface
    slabs = [(q.shape, springs[q.name].contact) for q in run.site.loads if _is_slab(run, q.name)]
    if surface is None or not slabs:
        return
    slabs.sort(key=lambda slab: -slab[1].area.sum())
    terms = {"Long term": 1, **({"Short term": 0} if any(each.settlement[0] > 0 for _, each in slabs) else {})}

    @cache
    def band(index: int) -> Mosaic:
        def modulus(x: Floats, y: Floats) -> Floats:
            values, half = np.full(len(x), np.nan), surface.grid.cell / 2
            for shape, contact in slabs:
                west, south, east, north = shapely.bounds(shape) + half * np.array([-1, -1, 1, 1])
                near = np.flatnonzero((x > west) & (x < east) & (y > south) & (y < north))
                boxes = shapely.box(x[near] - half, y[near] - half, x[near] + half, y[near] + half)
                means = _means(contact.cells, contact.subgrade[[*terms.values()][index]], boxes)
                values[near] = np.where(np.isnan(means), values[near], means)
            return values

        return surface.band("distance").mapped(modulus)

    if np.isfinite(band(0).range[0]):
        title = "Subgrade modulus under slabs, long term" + " (band 2: short)" * (len(terms) > 1)
        yield MapRaster("subgrade_modulus", title, "kPa/m", surface.grid, [*terms], band, _ramp, shown=0)


def layers(run: RunRecord) -> Iterator[MapLayer]:
    if not (contacts := uneven_footings(run)):
        return
    shapes, pressures = zip(*map(_by_pressure, contacts.values()), strict=True)
    pressure, counts = np.concatenate(pressures), list(map(len, pressures))
    means = np.repeat([each.mean_pressure for each in contacts.values()], counts)
    columns = {
        "geometry": np.concatenate(shapes),
        "footing": np.repeat(np.array([*contacts], object), counts),
        "pressure_kpa": pressure.round(2),
        "times_mean": (pressure / means).round(3),
    }
    rules = [("none", '"times_mean" = 0', fill(class_colour(0)))]
    for low, high in pairwise([*CLASSES, 1e9]):
        label = f"{figures(low)} to {figures(high)}" if high < 1e9 else f"over {figures(low)}"
        test = f'"times_mean" > {low} AND "times_mean" <= {high}'
        rules.append((f"{label} × the mean", test, fill(class_colour(low + 1e-3))))
    yield MapLayer("contact_pressure", "Contact pressure", "MultiPolygon", columns, vector_style(rules))


def _by_pressure(contact: Contact) -> tuple[np.ndarray, Floats]:
    """The cells and their pressures. Those that have the same are joined, which makes far fewer features."""
    pressure, which = np.unique(contact.pressure.round(6), return_inverse=True)
    parts, cell = shapely.get_parts(contact.cells, return_index=True)
    order = np.argsort(which[cell], kind="stable")
    return shapely.multipolygons(parts[order], indices=which[cell][order]), pressure


def _is_slab(run: RunRecord, name: str) -> bool:
    spring = run.checks.springs.get(name)
    return spring is not None and spring.contact.area.sum() >= SLAB


def _means(cells: np.ndarray, values: Floats, boxes: np.ndarray) -> Floats:
    """Over the part of each box that cells cover, by area; NaN if they cover none. A thin rim may carry most."""
    cells, values = cells[np.isfinite(values)], values[np.isfinite(values)]
    tree = shapely.STRtree(boxes)
    (cell, box), area = tree.query(cells, "intersects"), shapely.area(boxes)
    cut = ~np.isin(box, tree.query(cells, "contains_properly")[1])
    shared = area[box]
    shared[cut] = shapely.area(shapely.intersection(cells[cell[cut]], boxes[box[cut]]))
    total, covered = (np.bincount(box, each, len(boxes)) for each in (shared * values[cell], shared))
    return np.divide(total, covered, out=np.full(len(boxes), np.nan), where=covered > 1e-6 * area)


def _ramp(low: float, high: float) -> list[tuple[float, str]]:
    return logarithmic_ramp(GREENS, max(low, high / 30), high)
