"""The solver's own elementary functions, against NumPy's."""

import numba
import numpy as np
import pytest

from consol_core.consolidation.elementary import exp, log1p
from consol_core.consolidation.lanes import LANES
from consol_core.consolidation.layouts import as_values


@pytest.mark.parametrize(
    ("ours", "theirs", "x"),
    [
        (log1p, np.log1p, np.r_[-np.geomspace(1e-12, 0.9, 500 * LANES), np.geomspace(1e-12, 1e12, 2000 * LANES)]),
        (exp, np.exp, np.linspace(-10, 10, 500 * LANES)),
    ],
)
def test_they_are_good_to_single_precision(ours, theirs, x):
    @numba.njit
    def apply(array):
        for i in range(len(array) // LANES):
            row = as_values(array)[i]
            row.value = ours(row.value)

    values = x.astype(np.float32)
    exact = theirs(values.astype(float))
    apply(values)
    assert values == pytest.approx(exact, rel=1e-6, abs=0)
