"""What the solver is asked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..ground.columns import Columns
from ..site.job import AnalysisOptions, GroundOptions
from .schedule import Programme


@dataclass(frozen=True)
class Problem:
    """n columns, and what is done to them."""

    columns: Columns
    stress: Callable[[Ints, Floats], Sequence[Floats]]
    """The stress increase (kPa) at depths (rows, m) in some rows, from each group of the programme but its last.

    The last group is the ground's own weight, where it is still consolidating.
    """
    breaks: Floats
    """(n, b), NaN padded: depths at which the stress jumps."""
    drains: np.ndarray
    """(n,), of ``layouts.ColumnInput``."""
    programme: Programme
    ground: GroundOptions
    analysis: AnalysisOptions

    def extremes(self, stresses: Iterable[Floats], shape: tuple[int, ...]) -> tuple[Floats, Floats]:
        """The least and the greatest sum, over time, of the stresses of the programme's first groups."""
        least, most = np.zeros((2, *shape))
        for factors in self.programme.schedule(1.0).plateaus:
            stress = sum(factor * group for factor, group in zip(factors, stresses, strict=False) if factor)
            least, most = np.minimum(least, stress), np.maximum(most, stress)
        return least, most
