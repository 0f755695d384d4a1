import numpy as np
import pytest

from consol_core.stress import StressField


@pytest.fixture(scope="session")
def stress():
    """The stress [place, depth] summed over the groups, with the same depths under each place."""

    def stress(sources, places, depths, method="boussinesq", exact=True):
        x, y = np.array(places, dtype=float).reshape(-1, 2).T
        field = StressField(sources, method, max(depths), exact)
        return field.vertical(x, y, np.tile(np.array(depths, dtype=float), (len(x), 1))).sum(axis=0)

    return stress


@pytest.fixture(scope="session")
def compression():
    """The compression [place, interval] summed over the groups, for a modulus of 1."""

    def compression(sources, places, depths, poisson, method="boussinesq", exact=True):
        x, y = np.array(places, dtype=float).reshape(-1, 2).T
        z, ones = np.tile(np.array(depths, dtype=float), (len(x), 1)), np.ones((len(x), len(depths) - 1))
        return StressField(sources, method, max(depths), exact).compression(x, y, z, ones, poisson * ones).sum(axis=0)

    return compression


@pytest.fixture(scope="session")
def point_loads():
    """The textbook solutions for point loads, summed: ``what`` is a method or ``"displacement"`` (ν = 0.3, E = 1)."""

    def point_loads(what, x, y, force, place, depths):
        z = np.array(depths, dtype=float)[:, None]
        r2 = (np.ravel(x) - place[0]) ** 2 + (np.ravel(y) - place[1]) ** 2
        distance = np.sqrt(r2 + z**2)
        influence = {
            "boussinesq": lambda: 3 * z**3 / (2 * np.pi * distance**5),
            "westergaard": lambda: 1 / (np.pi * z**2 * (1 + 2 * r2 / z**2) ** 1.5),
            "displacement": lambda: 1.3 / (2 * np.pi * distance) * (2 * 0.7 + z**2 / distance**2),
        }
        return influence[what]() @ np.ravel(force)

    return point_loads
