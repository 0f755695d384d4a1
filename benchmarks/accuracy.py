"""The written raster against a fine solve of the same cells, above all where the surface is not smooth."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import rasterio
import shapely
from scipy.ndimage import laplace
from shapely.geometry.base import BaseGeometry

from consol_core import load_site
from consol_core.analysis.model import Model
from consol_core.arrays import Floats, Ints
from consol_core.mapping.pool import thread_count

from .runs import Bench, Run
from .tables import table

_SHARE, _FLOOR = 0.01, 0.5  # the tolerance: of a cell's own peak, or mm
_EDGE = 2  # cells either side of an outline
_FADING = 0.5  # a layer's continuity, below which it is pinching out
_CALL = 64  # cells to a call of the solver


class Comparison:
    """A run's settlement raster, and a fine model of its site. Cells are numbered along the rows."""

    def __init__(self, done: Run) -> None:
        self.fine = Model(load_site(done.site), refine=4)
        with rasterio.open(done.folder / "settlement.tif") as raster:
            self.written = raster.read(masked=True).filled(np.nan).reshape(raster.count, -1).T
            rows, columns = np.indices(raster.shape).reshape(2, -1)
            self.x, self.y = map(np.asarray, raster.xy(rows, columns))
            self.cell, self.shape = raster.res[0], raster.shape

    def near(self, shapes: Sequence[BaseGeometry | None]) -> Ints:
        band = shapely.union_all([shape.boundary.buffer(_EDGE * self.cell) for shape in shapes if shape])
        return np.flatnonzero(shapely.contains_xy(band, self.x, self.y))

    def pinching_out(self) -> Ints:
        continuity = self.fine.ground.columns(self.x, self.y).continuity
        return np.flatnonzero(((continuity > 0) & (continuity < _FADING)).any(axis=1))

    def roughest(self, count: int, apart_from: Ints) -> Ints:
        """The cells that stand out most from their neighbours, at any time. Blank cells come first."""
        maps = self.written.T.reshape(-1, *self.shape)
        kink = np.max([np.abs(laplace(each)).ravel() for each in maps], axis=0) / _tolerance(self.written)
        kink[apart_from] = 0
        return np.argsort(kink)[-count:]

    def errors(self, cells: Ints) -> Floats:
        """Each cell's worst error at any time, in tolerances: infinite if it is blank, NaN if the fine solve fails."""
        calls = [cells[start : start + _CALL] for start in range(0, len(cells), _CALL)]
        with ThreadPoolExecutor(thread_count(None)) as pool:
            fine = np.concatenate(list(pool.map(lambda part: self.fine.solve(self.x[part], self.y[part]).total, calls)))
        written = self.written[cells]
        return np.where(np.isnan(written).any(axis=1), np.inf, np.abs(written - fine).max(axis=1) / _tolerance(fine))


def accuracy(bench: Bench) -> str:
    """The benchmark's raster against a fine solve."""
    plain, creeping = Comparison(bench.default()), Comparison(bench.isotache())
    site, everywhere = plain.fine.site, np.arange(len(plain.x))
    pads = plain.near([load.shape for load in site.loads if load.name.startswith("pad")])
    others = plain.near([load.shape for load in site.loads if not load.name.startswith("pad")])
    drains, pinching = plain.near([zone.shape for zone in site.drains]), plain.pinching_out()
    edges = np.unique(np.concatenate([pads, others, drains]))
    groups = [
        ("Anywhere", plain, everywhere, 1500),
        ("Pad edges", plain, pads, 1000),
        ("Fill and tank edges", plain, others, 500),
        ("Drain-zone edges", plain, drains, 500),
        ("Pinch-outs", plain, pinching, 500),
        ("Roughest cells off the edges", plain, plain.roughest(500, apart_from=edges), 500),
        ("Isotache creep, anywhere", creeping, everywhere, 250),
        ("Isotache creep, edges", creeping, edges, 250),
    ]
    random, rows, unchecked = np.random.default_rng(0), [], []
    for name, comparison, cells, count in groups:
        chosen = random.choice(cells, min(count, len(cells)), replace=False)
        errors, x, y = comparison.errors(chosen), comparison.x[chosen], comparison.y[chosen]
        known = ~np.isnan(errors)
        rows.append(_row(name, errors[known], x[known], y[known]))
        unchecked += [f"({east:g}, {north:g})" for east, north in zip(x[~known], y[~known], strict=True)]
    figures = table(["", "Cells", "Within tolerance", "Median", "99th percentile", "Worst", "Worst at"], rows)
    if unchecked:
        figures += f"\n\nLeft out, as the fine solve did not converge there: {', '.join(dict.fromkeys(unchecked))}."
    return figures


def _tolerance(settlement: Floats) -> Floats:
    return np.maximum(_SHARE * np.abs(settlement).max(axis=1), _FLOOR)


def _row(name: str, errors: Floats, x: Floats, y: Floats) -> list[str]:
    within, worst = float(np.mean(errors <= 1)), np.argmax(errors)
    spread = [f"{value:.2f}" for value in np.quantile(errors, [0.5, 0.99, 1], method="higher")]
    return [name, f"{len(errors):,}", f"{100 * within:.1f} %", *spread, f"{x[worst]:g}, {y[worst]:g}"]
