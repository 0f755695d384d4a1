"""A fit's multipliers at any place: each plate's own at the plate, fading to the site's far from all of them."""

import numpy as np

from ..arrays import Floats
from ..site import Site
from .columns import Columns
from .multipliers import FACTORS, multiplied
from .whittle import correlation

_JITTER = 1e-7  # lets two plates share a place
_ROUGH_SHARE, _ROUGH_REACH = 0.2, 0.1  # of the variance, and of the correlation length


def correlation_between(first: Floats, second: Floats, length: float) -> Floats:
    """Of the multipliers' local part, between places (n, 2) and (m, 2).

    Some of it is rough and short. Otherwise two close plates that differ would set a slope that runs on past them.
    """
    distance = np.linalg.norm(first[:, None] - second, axis=-1)
    rough = np.exp(-distance / (_ROUGH_REACH * length))
    return (1 - _ROUGH_SHARE) * correlation(distance, length) + _ROUGH_SHARE * rough


class Calibration:
    """Simple kriging of the logarithms of ``site.fit.multipliers``."""

    def __init__(self, site: Site) -> None:
        self._site, entries = site, site.fit.multipliers
        located = {hole.id: (hole.x, hole.y) for hole in site.boreholes} | {p.id: (p.x, p.y) for p in site.points}
        points = list(dict.fromkeys(each.point for each in entries if each.point in located))
        self._places = np.array([located[str(point)] for point in points]).reshape(-1, 2)
        self._site_wide = np.zeros((len(site.soils), len(FACTORS)))
        self._weights = np.zeros((len(points), *self._site_wide.shape))
        among = self._correlation(self._places) + _JITTER * np.eye(len(points))
        for index, soil in enumerate(site.soils):
            logs = {m.point: np.log([getattr(m, key) for key in FACTORS]) for m in entries if m.soil == soil.name}
            self._site_wide[index] = logs.get(None, 0.0)
            if rows := [row for row, point in enumerate(points) if point in logs]:
                departures = np.array([logs[points[row]] for row in rows]) - self._site_wide[index]
                self._weights[rows, index] = np.linalg.solve(among[np.ix_(rows, rows)], departures)

    def logs(self, places: Floats) -> Floats:
        """(places, soils, FACTORS)."""
        return self._site_wide + np.einsum("np,psf->nsf", self._correlation(places), self._weights)

    def apply(self, columns: Columns, places: Floats) -> Columns:
        return multiplied(self._site, columns, np.exp(self.logs(places))) if len(places) else columns

    def _correlation(self, places: Floats) -> Floats:
        return correlation_between(places, self._places, self._site.uncertainty.correlation_length)
