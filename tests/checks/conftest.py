import pytest

from consol_core import Site
from consol_core.analysis.model import Model


@pytest.fixture(scope="session")
def model_of():
    """A model whose clay runs from 4 m thick at x = 0 to 8 m at x = 100, with other keys in place of its own."""

    def make(**keys):
        holes = [
            {"id": f"{x}-{y}", "x": x, "y": y, "layers": [{"soil": "clay", "base": base}, {"soil": "rock", "base": 9}]}
            for x, base in ((0, 4), (100, 8))
            for y in (-50, 50)
        ]
        soils = [
            {"name": "clay", "unit_weight": 18, "mv": 0.5, "drainage": "free"},
            {"name": "rock", "unit_weight": 22, "drainage": "none"},
        ]
        site = {"times": [10, 200], "ground": {"water_depth": 0}, "boreholes": holes, "soils": soils}
        return Model(Site.from_dict(site | keys))

    return make
