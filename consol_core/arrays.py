"""Names for the array types used throughout, and taking arrays in batches."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def batches(count: int, size: int) -> list[slice]:
    """Slices that take ``count`` items, ``size`` at a time."""
    return [slice(start, start + size) for start in range(0, count, size)]
