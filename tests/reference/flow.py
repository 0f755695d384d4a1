"""One implicit step of consolidation: the pore pressures at which each face's water balances.

d(strain)/dt = −d/dz (k/γw du/dz) + radial sink,   σ' = σ0 + Δσ − u
"""

import numpy as np
from scipy.linalg import solve_banded

from .slices import at_ends, at_faces


class Seepage:
    def __init__(self, slices, drains, ground):
        self.slices, self.drains, self.ground = slices, drains, ground

    def dig(self, floor):
        """Take away the soil above a depth, and find the faces that drain, and those of them that feel a vacuum."""
        slices, top = self.slices, self.ground.get("top", "drained") == "drained"
        self.kept = slices.depth > floor
        self.drained = (at_faces(1 * (self.kept & slices.free)) > 0) | (at_faces(1 * self.kept) == 0)
        self.sucked = at_faces(1 * (self.kept & self.drains.touched)) > 0
        self.drained[first := self.kept[0].argmax()] |= top
        self.sucked[first] |= top
        self.drained[-1] |= self.ground.get("base") == "drained"

    def hold(self, in_drain, held, day):
        """Set the pressure in the drains, and at the faces that drain."""
        self.in_drain, self.working = in_drain, day >= self.drains.install
        self.held = in_drain * self.sucked + at_faces(held) / np.maximum(at_faces(1 * (held != 0)), 1)

    def steady(self, laws, stress, in_drain, held, day):
        """u in the end, when water seeps steadily to the drains and the aquifers."""
        self.hold(in_drain, held, day)
        if not in_drain and not held.any():
            return 0.0
        u = self.step(laws, 0 * self.held, stress, 1, lambda strain: strain / 1e9)
        return at_ends(u.clip(min(in_drain, self.held.min()), self.held.max(initial=0)))

    def step(self, laws, u, stress, days, rate):
        """u after a step of some days, from a guess. ``rate`` gives d(strain)/dt from the strain."""
        thickness = self.slices.thickness
        at_drain = laws.potentials(stress - self.in_drain)[1]

        def imbalance(u):
            """What each half slice squeezes out, less what flows out of it, m/day."""
            here, sideways = laws.potentials(stress - u)
            outflow = laws.potentials(stress - u[..., ::-1, :])[0] - here
            outflow = (outflow - outflow[..., ::-1, :]) / (2 * thickness)  # the mean of the two halves' laws
            sink = self.drains.sink(at_drain - sideways, u - self.in_drain) if self.working else 0
            return self.kept * (thickness / 2 * (rate(laws.strain(stress - u, days)) - sink) - outflow)

        u = np.where(self.drained, self.held, u)
        for attempt in range(400):
            size = at_faces(np.maximum(laws.initial + stress - at_ends(u), 0.1 * laws.initial)) / 2 + 0.01
            change = self._newton(imbalance, u, 1e-7 * size)
            if np.abs(change / size).max() < 1e-5:
                return u + change
            u = u + change * (1 if attempt < 10 or attempt % 3 == 0 else 0.4)  # Whole steps can circle round σp.
        raise ArithmeticError(f"no convergence in a step of {days} days")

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
