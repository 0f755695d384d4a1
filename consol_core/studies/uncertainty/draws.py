"""Samples of the multipliers on the soils' properties, at any place."""

from typing import Protocol

import numpy as np

from ...arrays import Floats
from ...ground.multipliers import log_spreads
from ...site import Site
from .fields import Fields, stratified


class Draws(Protocol):
    """What bands are made from: the site's stated spreads, or what a fit has left of them. It must pickle.

    It may also have ``pinned`` (n, 2): places where its multipliers account for the thickness too.
    """

    samples: int

    def logs(self, x: Floats, y: Floats, samples: slice | None = None) -> Floats:
        """The multipliers' logarithms (samples, places, soils, FACTORS), whatever other places are asked for.

        With a slice, each sample must be smooth from place to place. Without, all samples are wanted, and only the
        distribution at each place matters.
        """


class LognormalDraws:
    """Lognormal multipliers: a part that the whole site shares, times a part that varies from place to place.

    Both come from the site's spreads, unless ``site_wide`` gives the first's logarithms (samples, soils, FACTORS) or
    ``local`` the standard deviation of the second's (soils, FACTORS).
    """

    def __init__(self, site: Site, site_wide: Floats | None = None, local: Floats | None = None) -> None:
        options, spread = site.uncertainty, log_spreads(site)
        self.samples = options.samples if site_wide is None else len(site_wide)
        random = np.random.default_rng([options.seed, 1])
        self._local = spread * np.sqrt(1 - options.site_wide) if local is None else local
        self._normal = spread if site_wide is None and local is None else None
        if site_wide is None:
            scores = stratified(random.standard_normal((self.samples, *spread.shape)))
            site_wide = scores * spread * np.sqrt(options.site_wide)
        self._site_wide = site_wide
        self._fields = Fields(random, self.samples, int((self._local > 0).sum()), options.correlation_length)

    def logs(self, x: Floats, y: Floats, samples: slice | None = None) -> Floats:
        chosen, varies = samples or slice(None), self._local > 0
        logs = np.repeat(self._site_wide[chosen, None], len(x), axis=1)
        logs[:, :, varies] += self._fields.at(x, y, chosen) * self._local[varies]
        if samples is None and self._normal is not None:
            logs[:, :, varies] = stratified(logs[:, :, varies]) * self._normal[varies]
        return logs
