"""Ordinary kriging, with an exponential variogram fitted to the boreholes."""

import warnings

import numpy as np
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from ..arrays import Floats
from ..compiling import compiled
from .interpolation import Interpolator, within_hull
from .mesh import make_mesh

FEWEST_TO_FIT = 8  # holes
MOST_TO_FIT = 400  # holes, drawn from all of them
MOST_HOLES = 5000  # The system of equations takes 16 bytes for each pair.
BINS = 12


def correlation_length(holes: Floats, thickness: Floats) -> float:
    """The length scale (m) of one variogram for all the units, so that their thicknesses still sum to the base.

    It is kept between twice the holes' spacing, below which the map would be a mean with a pimple at each hole,
    and the size of the site. Where there are too few holes to fit it, it is the size of the site.
    """
    if len(holes) < 2:
        return 1.0
    size = float(np.hypot(*np.ptp(holes, axis=0)))
    shortest = 2 * float(cKDTree(holes).query(holes, 2)[0][:, 1].mean())
    spread = thickness.std(axis=0)
    if len(holes) < FEWEST_TO_FIT or shortest >= size or spread.max() < 1e-6:
        return size
    import gstools

    fields = (thickness[:, spread > 1e-6] / spread[spread > 1e-6]).T
    lags, variance, pairs = gstools.vario_estimate(
        (holes - holes[0]).T,
        fields,
        np.linspace(0, size / 2, BINS + 1),
        sampling_size=MOST_TO_FIT,
        sampling_seed=0,
        return_counts=True,
    )
    if np.count_nonzero(pairs) < 3:
        return size
    model = gstools.Exponential(dim=2, len_scale=float(np.sqrt(shortest * size)))
    model.set_arg_bounds(len_scale=[shortest, size])
    with warnings.catch_warnings(action="ignore"):  # Of the fit's covariance, which is not used.
        try:
            model.fit_variogram(
                lags[pairs > 0],
                variance[pairs > 0],
                nugget=False,
                init_guess="current",
                weights=pairs[pairs > 0] ** 0.5,
            )
        except RuntimeError:
            return size
    return float(model.len_scale)


class Kriging(Interpolator):
    """Kriging in its dual form: one solve for the holes, then a sum over them at each place, in constant memory."""

    def __init__(self, holes: Floats, length: float) -> None:
        super().__init__(holes)
        self.length = length
        self.mesh = make_mesh(self.holes)

    def coefficients(self, values: Floats, layers: int) -> Floats:
        """A row for each hole, then the mean, the least and the greatest value."""
        count = len(self.holes)
        system = np.ones((count + 1, count + 1))
        covariance = np.divide(cdist(self.holes, self.holes), -self.length, out=system[:count, :count])
        np.exp(covariance, out=covariance)
        system[count, count] = 0.0
        solved = np.linalg.solve(system, np.vstack([values, np.zeros(values.shape[1])]))
        return np.vstack([solved, values.min(axis=0), values.max(axis=0)])

    def evaluate(self, coefficients: Floats, layers: int, places: Floats, out: Floats) -> None:
        _sum_covariances(self.holes, self.length, coefficients, within_hull(self.mesh, places), out)
        out[np.abs(out) < 1e-8] = 0.0  # Rounding would leave a film of a unit at a hole that lacks it.
        depth = np.cumsum(out[:, :layers], axis=1)[:, -1:]
        np.clip(out, coefficients[-2], coefficients[-1], out=out)
        out[:, :layers] *= depth / np.cumsum(out[:, :layers], axis=1)[:, -1:]


@compiled
def _sum_covariances(holes: Floats, length: float, coefficients: Floats, places: Floats, out: Floats) -> None:
    for place in range(len(places)):
        for hole in range(len(holes) + 1):
            covariance = 1.0
            if hole < len(holes):
                dx, dy = places[place, 0] - holes[hole, 0], places[place, 1] - holes[hole, 1]
                covariance = np.exp(-np.sqrt(dx * dx + dy * dy) / length)
            for field in range(out.shape[1]):
                out[place, field] += covariance * coefficients[hole, field]
