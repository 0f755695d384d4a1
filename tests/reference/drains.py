"""Vertical drains under one place: the water that they draw from each slice, and their vacuum."""

import numpy as np
from scipy.integrate import quad

from .laws import YEAR


def barron_factor(n, zone):
    """μ for equal strain, with n = de/dw, a smear zone, and a transition zone across which k recovers linearly."""
    s, ratio = zone.get("smear_ratio", 1), zone.get("kh_ks", 1)
    t = zone.get("transition_ratio", s)
    transition = quad(lambda y: (1 / np.interp(y, [s, t], [1 / ratio, 1]) - 1) * (1 - y**2 / n**2) ** 2 / y, s, t)[0]
    spread = n**2 / (n**2 - s**2)
    return spread * (np.log(n / s) + transition) - 3 / 4 + s**2 / (4 * n**2) + ratio / spread * np.log(s)


class ColumnDrains:
    def __init__(self, zone, slices, ground):
        """``zone`` is None where there are no drains."""
        self.zone = zone = zone or {"pattern": "square", "spacing": 2, "diameter": 0.1, "length": 0, "install": np.inf}
        area = zone["spacing"] ** 2 * {"square": 1, "triangle": np.sqrt(3) / 2}[zone["pattern"]]
        self.cell = np.sqrt(4 * area / np.pi)
        self.mu = barron_factor(
            self.cell / (zone.get("diameter") or 2 * (zone["width"] + zone["thickness"]) / np.pi), zone
        )
        self.install = zone.get("install", 0)
        self.pumping = zone.get("vacuum_start", self.install), zone.get("vacuum_end", np.inf)
        self.dates = [self.install, *self.pumping]

        tip, z = zone["length"], slices.depth
        self.reached = z < tip
        touched = slices.free & (slices.faces[:-1] <= tip + 1e-9)
        path = tip  # A drain that ends in free-draining ground discharges there too.
        if (at_tip := touched & (slices.faces[1:] >= tip - 1e-9)).any():
            path = slices.faces[:-1][slices.layer == slices.layer[at_tip][0]][0] / 2
        elif tip >= slices.faces[-1] - 1e-9 and ground.get("base") == "drained":
            path = slices.faces[-1] / 2
        self.well = (
            self.reached * np.pi * z * np.maximum(2 * path - z, 0) * slices.water * YEAR / zone.get("discharge", np.inf)
        )
        for i in range(1, len(touched)):  # The vacuum spreads through free-draining soil.
            touched[i] |= touched[i - 1] & slices.free[i]
        self.touched = touched

    def pressure(self, day):
        return -self.zone.get("vacuum", 0) * (self.pumping[0] <= day < self.pumping[1])

    def sink(self, potential, head):
        """8 kh (u − the drain's)/(γw μ de²), 1/day, with Hansbo's π z (2l − z) kh/qw added to μ.

        ``head`` is u less the drain's, and ``potential`` is kh/γw integrated over it.
        """
        kh = np.abs(potential) / (np.abs(head) + 1e-300)
        return self.reached * 8 * potential / ((self.mu + self.well * kh) * self.cell**2)
