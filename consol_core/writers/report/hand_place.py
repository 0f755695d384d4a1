"""The places that are checked by hand."""

from dataclasses import dataclass

import numpy as np

from ...analysis.settlements import Settlements
from ...checks.structures import StructureCheck
from ...results.places import Place
from ...results.record import RunRecord
from ...works import Horizon


@dataclass(frozen=True)
class CheckedPlace:
    place: Place
    """Its name goes in a sentence."""
    horizon: Horizon
    curves: Settlements
    """The solver's, in their first row, at the run's ``curve_times``."""


def governing_place(run: RunRecord) -> CheckedPlace:
    return CheckedPlace(run.governing._replace(name="the governing point"), run.horizons[0], run.curves)


def failing_place(run: RunRecord, check: StructureCheck) -> CheckedPlace:
    """Of the places at which its governing measure is worst, the one that has then moved most."""
    worst = check.governing
    moved = np.abs(check.surface[np.searchsorted(check.times, worst.time)])
    index = max(worst.between, key=lambda each: moved[each])
    (x, y), horizon = check.layout.places[index], Horizon(*(float(values[index]) for values in check.horizon))
    return CheckedPlace(Place("that place", x, y), horizon, run.model.solve(x, y, run.curve_times, horizon=horizon))
