import numpy as np
import pytest

from consol_core import Site
from consol_core.classical import terzaghi_degree, time_factor


@pytest.fixture
def clay():
    """4 m of clay that drains upwards, under 50 kPa everywhere: 200 mm in the end. Keys may be replaced."""

    def make(**keys):
        base = {
            "start": "2027-03-01",
            "times": [100, 1000, 50_000],
            "ground": {"water_depth": 0},
            "soils": [{"name": "clay", "unit_weight": 18, "mv": 1.0, "cv": 8}],
            "boreholes": [{"id": "BH", "x": 0, "y": 0, "layers": [{"soil": "clay", "base": 4}]}],
            "loads": [{"pressure": 50}],
            "points": [{"id": "A", "x": 10, "y": 0}, {"id": "B", "x": 110, "y": 0}, {"id": "far", "x": 900, "y": 0}],
        }
        return Site.from_dict(base | keys)

    return make


@pytest.fixture
def terzaghi():
    """That clay's settlement (mm) when it is so many times as compressible, and as quick."""
    return lambda days, soft=1.3, quick=0.6: 200 * soft * terzaghi_degree(time_factor(8 * quick, np.array(days), 4))
