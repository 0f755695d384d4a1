"""What the readings say of the multipliers, with the model taken as linear in their logarithms."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from .prior import Prior

_FAINT = 0.05  # A combination of readings that moves less than this many errors over the prior's range says nothing.


class LinearisedFit:
    """Each plate's readings are boiled down to R independent numbers of unit variance, which hold all that they say.

    Those numbers are ``projections[plate] @ readings``, and the model gives them as ``slopes[plate] @ logs[plate]``.
    """

    def __init__(self, prior: Prior, scatter: float, whiteners: Sequence[Floats], slopes: Sequence[Floats]) -> None:
        self.prior, self.scatter = prior, scatter
        found = [
            np.linalg.svd(whitener @ slope * prior.spread * max(scatter, 1), full_matrices=False)
            for whitener, slope in zip(whiteners, slopes, strict=True)
        ]
        rank = max(1, *(int(np.sum(sizes > _FAINT)) for _, sizes, _ in found))
        self.projections = [
            np.pad(directions[:, :rank].T @ whitener, ((0, max(rank - len(sizes), 0)), (0, 0)))
            for (directions, sizes, _), whitener in zip(found, whiteners, strict=True)
        ]
        self.slopes = np.array([each @ slope for each, slope in zip(self.projections, slopes, strict=True)])
        """(plates, R, K)."""
        rows = self.slopes.reshape(-1, len(prior.spread))
        shared, local = rows * prior.site_wide, rows * prior.local * scatter
        nearness = prior.correlation.repeat(rank, axis=0).repeat(rank, axis=1)
        self.covariance = np.eye(len(rows)) + shared @ shared.T + local @ local.T * nearness

    def project(self, misses: Sequence[Floats]) -> Floats:
        """(..., plates, R), from each plate's (..., days)."""
        return np.stack([miss @ each.T for miss, each in zip(misses, self.projections, strict=True)], axis=-2)

    def solve(self, numbers: Floats) -> Floats:
        """Numbers (..., plates, R) over their covariance."""
        flat = numbers.reshape(-1, len(self.covariance))
        return np.linalg.solve(self.covariance, flat.T).T.reshape(numbers.shape)

    def weights(self, solved: Floats) -> Floats:
        """(..., plates, K), which the prior carries into logarithms at the plates or anywhere else."""
        return np.einsum("...pr,prk->...pk", solved, self.slopes)

    def numbers(self, logs: Floats) -> Floats:
        """What logarithms (..., plates, K) add to the numbers."""
        return np.einsum("...pk,prk->...pr", logs, self.slopes)
