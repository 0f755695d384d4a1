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
    profiles: Callable[[Ints, Floats], Floats]
    """What each of the programme's groups does (groups, rows, m) at depths (rows, m) that are padded with NaN.

    The programme has one group more: the ground's own weight, where it is still consolidating.
    """
    breaks: Floats
    """(n, b), NaN padded: depths at which a profile jumps or bends sharply."""
    inputs: np.ndarray
    """(n,), of ``layouts.ColumnInput``."""
    floors: Floats
    """(n, cuts): the depth down to which the soil is gone from each of the programme's ``dig_days``, m."""
    programme: Programme
    ground: GroundOptions
    analysis: AnalysisOptions
