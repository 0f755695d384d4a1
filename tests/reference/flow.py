"""One implicit step of consolidation: the pore pressures at which each face's water balances.

d(strain)/dt = −d/dz (k/γw du/dz) + radial sink,   σ' = σ0 + Δσ − u
"""

import numpy as np
from scipy.linalg import solve_banded

from .slices import at_ends, at_faces


class Seepage:
    def __init__(self, slices, drains, ground):
        self.slices, self.drains = slices, drains
        self.drained = at_faces(np.array([slices.free] * 2)) > 0
        self.sucked = at_faces(np.array([drains.touched] * 2)) > 0
        if ground.get("top", "drained") == "drained":
            self.drained[0] = self.sucked[0] = True
        self.drained[-1] |= ground.get("base") == "drained"

    def step(self, laws, k, u, stress, day, days, rate):
        """u after a step of ``days`` that ends on a day, from a guess. ``rate`` gives d(strain)/dt from the strain."""
        drains, thickness, in_drain = self.drains, self.slices.thickness, self.drains.pressure(day)

        def imbalance(u):
            """What each half slice squeezes out, less what flows out of it, m/day."""
            here, sideways = laws.potentials(stress - u, k)
            outflow = laws.potentials(stress - u[..., ::-1, :], k)[0] - here
            outflow = (outflow - outflow[..., ::-1, :]) / (2 * thickness)  # the mean of the two halves' laws
            if day >= drains.install:
                outflow += (
                    thickness / 2 * drains.sink(laws.potentials(stress - in_drain, k)[1] - sideways, u - in_drain)
                )
            return thickness / 2 * rate(laws.strain(stress - u, days)) - outflow

        u = np.where(self.drained, in_drain * self.sucked, u)
        for attempt in range(400):
            size = at_faces(np.maximum(laws.initial + stress - at_ends(u), 0.1 * laws.initial)) / 2 + 0.01
            change = self._newton(imbalance, u, 1e-7 * size)
            if np.abs(change / size).max() < 1e-5:
                return u + change
            u = u + change * (1 if attempt < 10 or attempt % 3 == 0 else 0.4)  # Whole steps can circle round σp.
        raise ArithmeticError(f"no convergence on day {day}")

    def _newton(self, imbalance, u, nudge):
        """Newton's correction to u. Slopes come from nudging the top of every slice, and then the base."""
        u, nudge = at_ends(u), -at_ends(nudge)
        plain, top, base = imbalance(np.array([u, u + nudge * [[1], [0]], u + nudge * [[0], [1]]]))
        top, base, held = (top - plain) / nudge[0], (base - plain) / nudge[1], self.drained
        above, below = np.append(0, base[0] * ~held[:-1]), np.append(top[1] * ~held[1:], 0)
        diagonal = np.where(held, 1, at_faces(np.array([top[0], base[1]])))
        return solve_banded((1, 1), np.array([above, diagonal, below]), -at_faces(plain) * ~held)


def backward_difference(days, before, last, earlier):
    """The function that gives d/dt from a step's new value: second order, or first if ``before`` was much shorter."""
    ratio = days / before if days < 3 * before else 0.0
    return lambda new: ((1 + 2 * ratio) * (new - last) - ratio**2 * (last - earlier)) / ((1 + ratio) * days)
