"""Each structure's checks, made on every sample of the ground."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...checks.structures import StructureCheck
from ...checks.times import INSTANT
from ...results.uncertainty import MeasurePercentiles, StructurePercentiles
from .distribution import quantiles, share_over
from .ensemble import Ensemble

_COLUMNS = 3000  # in one task
_FEWEST = 6  # samples in one task, which solves the ordinary ground again too


def structure_percentiles(check: StructureCheck, worst: Floats) -> StructurePercentiles:
    """From each measure's worst size in each sample: (samples, findings)."""
    measures, used = [], []
    for finding, sizes, levels in zip(check.findings, worst.T, quantiles(worst).T, strict=True):
        limit = finding.limit
        measures.append(
            MeasurePercentiles(finding, levels, np.nan if limit is None else float(share_over(sizes, limit)))
        )
        used += [] if limit is None else [sizes / limit]
    chance = float(share_over(np.fmax.reduce(used), 1.0)) if used else np.nan
    unsolved = 0 if np.isnan(check.surface).any() else int(np.isnan(worst[:, 0]).sum())
    return StructurePercentiles(check, tuple(measures), chance, unsolved)


def shares_of_work(check: StructureCheck, samples: int) -> Sequence[slice]:
    size = max(_COLUMNS // len(check.layout.places) // (4 if check.layout.kind == "group" else 1), _FEWEST)
    return [slice(start, start + size) for start in range(0, samples, size)]


def worst_sizes(ensemble: Ensemble, check: StructureCheck, samples: slice) -> Floats:
    """(samples, findings): as in the ordinary check, each measure's greatest size at any time since it was built."""
    since = check.since
    x, y = check.layout.places.T.copy()
    total = ensemble.solve(x, y, np.r_[max(since - INSTANT, 0), check.times], samples, check.horizon).swapaxes(1, 2)
    surfaces = total[:, 1:] - total[:, :1] * (since > 0)
    return np.array(
        [[np.abs(each.measure.find(check.layout, one).value).max() for each in check.findings] for one in surfaces]
    )
