"""What the solver is asked."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..ground.columns import Columns
from ..site.job import AnalysisOptions, GroundOptions
from .programme import Programme


@dataclass(frozen=True)
class ColumnProblem:
    """n columns, and what is done to them."""

    columns: Columns
    stress: Callable[[Ints, Floats], Floats]
    """The stress increase (groups, rows, m), in kPa, at depths (rows, m) that are padded with NaN.

    There is one more group in the programme. It is the ground's own weight, where it is still consolidating.
    """
    breaks: Floats
    """(n, b), NaN padded: depths at which the stress jumps."""
    drains: np.ndarray
    """(n,), of ``layouts.ColumnInput``."""
    programme: Programme
    ground: GroundOptions
    analysis: AnalysisOptions
