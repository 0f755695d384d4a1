import pytest

from consol_core import InputError, Site


@pytest.fixture
def keys():
    """The keys of a small, valid site."""
    return {
        "times": [100, 1000],
        "ground": {"water_depth": 1},
        "soils": [{"name": "clay", "unit_weight": 17, "e0": 1.2, "cc": 0.4, "cr": 0.05, "ocr": 1.5, "cv": 2}],
        "boreholes": [{"id": "BH1", "x": 0, "y": 0, "layers": [{"soil": "clay", "base": 8}]}],
        "loads": [{"name": "raft", "rectangle": {"x": 0, "y": 0, "width": 10, "length": 20}, "pressure": 50}],
    }


@pytest.fixture
def errors():
    def of(keys):
        with pytest.raises(InputError) as caught:
            Site.from_dict(keys)
        return [str(message) for message in caught.value.errors]

    return of


@pytest.fixture
def warnings():
    return lambda keys: [str(message) for message in Site.from_dict(keys).messages if message.kind == "warning"]
