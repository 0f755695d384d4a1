"""Finding the governing point: the place that settles or heaves most at any output time."""

import math
from dataclasses import fields

import numpy as np

from ..analysis.model import Model
from ..analysis.settlements import Settlements
from ..checks import Checks
from ..checks.layout import centre, is_footing
from .overview import Overview
from .places import Place, coordinates, named_places


def find_governing(model: Model, checks: Checks, overview: Overview | None) -> tuple[Place, Settlements]:
    """The point, and the settlement at the checks' times: there, and then at the boreholes and points."""
    site = model.site
    named, steps = named_places(site), np.searchsorted(checks.times, site.times)
    layered = site.map.method == "layers"  # Otherwise only the boreholes have columns of their own.
    candidates = named + (_likely_peaks(checks, overview) if layered else [])
    solved = model.solve(*coordinates(candidates), checks.times)
    movement = np.nan_to_num(np.abs(solved.total[:, steps]).max(axis=1)).round(2)
    best = int(movement[: None if layered else len(site.boreholes)].argmax())
    rows = [best, *range(len(named))]
    kept = Settlements(*(getattr(solved, field.name)[rows] for field in fields(solved)))
    return candidates[best]._replace(name="Governing point"), kept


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
