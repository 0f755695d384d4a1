"""Finding the governing point: the place that settles or heaves most at any output time, at the map's depth."""

import math

import numpy as np

from ..analysis.model import Model
from ..analysis.settlements import Settlements
from ..checks import Checks
from ..checks.layout import centre, is_footing
from ..works import Horizon
from .overview import Overview
from .places import Place, coordinates, named_horizons, named_places


def find_governing(
    model: Model, checks: Checks, overview: Overview | None, others: list[Place]
) -> tuple[Place, Settlements]:
    """The point, and the settlement at the checks' times: there, and then at the boreholes and points.

    ``others`` are more places where it may be.
    """
    site = model.site
    named, steps = named_places(site), np.searchsorted(checks.times, site.times)
    layered = site.map.method == "layers"  # Otherwise only the boreholes have columns of their own.
    candidates = named + (_likely_peaks(checks, overview) + others if layered else [])
    # A named place that is not at the map's depth or level is solved at both.
    mapped, own = Horizon.of(site.map), named_horizons(site)
    apart = [index for index, horizon in enumerate(own) if str(horizon) != str(mapped)]
    horizon = Horizon.stack([mapped] * len(candidates) + [own[index] for index in apart])
    x, y = coordinates([*candidates, *(named[index] for index in apart)])
    solved = model.solve(x, y, checks.times, horizon=horizon)
    movement = np.nan_to_num(np.abs(solved.total[:, steps]).max(axis=1)).round(2)
    best = int(movement[: len(candidates) if layered else len(site.boreholes)].argmax())
    rows = np.arange(len(named))
    rows[apart] = len(candidates) + np.arange(len(apart))
    return candidates[best]._replace(name="Governing point"), solved.at_places(np.r_[best, rows])


def _likely_peaks(checks: Checks, view: Overview | None) -> list[Place]:
    others = [load.shape for load in checks.site.loads if not is_footing(load)]
    places = [Place("", *centre(shape)) for shape in others if shape is not None]
    if checks.footings:
        steps = np.searchsorted(checks.times, checks.site.times)
        most = max(checks.footings, key=lambda footing: np.nan_to_num(np.abs(footing.settlement[steps]).max()))
        places.append(Place("", *most.place))
    if view is not None:
        places += [Place("", peak.x, peak.y) for peak in view.peaks if math.isfinite(peak.x + peak.y)]
        if -view.low > view.high:
            _, row, column = np.unravel_index(np.nanargmin(view.values), view.values.shape)
            places.append(Place("", view.x[column], view.y[row]))
    return places
