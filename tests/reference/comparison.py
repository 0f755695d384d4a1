"""The product against the reference solver, on one site."""

import numpy as np

from consol_core import Site
from consol_core.analysis.model import Model
from consol_core.works import Horizon

from .solver import settlement

SMALL_PEAK = 20.0
"""A peak under this many millimetres counts as this many."""


def product(site):
    """Millimetres at the site's first point."""
    point = site["points"][0]
    return (
        Model(Site.from_dict(site)).solve([point["x"]], [point["y"]], horizon=Horizon(point.get("depth", 0))).total[0]
    )


def with_contacts(site):
    """The site with the product's contact pressures, and its weights for their planes. ``punch`` checks those."""
    loads = list(site["loads"])
    rigid = any(load.get("rigid") for load in loads)
    for index, contact in Model(Site.from_dict(site)).contacts.items() if rigid else ():
        boxes = [cell.bounds for cell in contact.cells]
        cells = [{"x": (w + e) / 2, "y": (s + n) / 2, "width": e - w, "length": n - s} for w, s, e, n in boxes]
        few, weights = contact.fits[0]
        shares = contact.pressure / loads[index]["pressure"]
        fit = zip(contact.places[few], weights.T, strict=True)
        loads[index] = loads[index] | {"cells": list(zip(cells, shares, strict=True)), "fit": list(fit)}
    return site | {"loads": loads}


def reference(site, refine=1):
    point = site["points"][0]
    return settlement(with_contacts(site), point["x"], point["y"], refine, point.get("depth", 0))


def miss(site):
    """The product's greatest miss, as a share of the peak.

    Where the two differ by over 0.5 %, the reference solver is refined until it stops changing by that much.
    """
    got, before = product(site), np.inf
    for refine in (1, 3, 9):
        exact = reference(site, refine)
        peak = max(np.abs(exact).max(), SMALL_PEAK)
        if min(np.abs(got - exact).max(), np.abs(before - exact).max()) < 0.005 * peak:
            break
        before = exact
    return np.abs(got - exact).max() / peak
