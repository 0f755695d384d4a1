"""Problems with a known answer. Each takes a solver, and gives its millimetres and the exact ones.

A problem's docstring is the title that ``make verify`` prints.
"""

import numpy as np

from . import compression, creep, drains, flow, water
from .common import CAP, CLAY, CLOSED_FORMS, CR, DRAINS, FREE, LOG_CLAY, RR

__all__ = ["CAP", "CLAY", "CLOSED_FORMS", "CR", "DRAINS", "FREE", "LOG_CLAY", "RR", "error_of"]
__all__ += ["compression", "creep", "drains", "flow", "water"]


def error_of(problem, settle):
    """The greatest error, as a share of the peak."""
    got, exact = map(np.asarray, problem(settle))
    return np.abs(got - exact).max() / np.abs(exact).max()
