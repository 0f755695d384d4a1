import json

import pytest
from typer.testing import CliRunner

from consol_core.cli import app

WIDE = """
format = 1
name = "Wide fill"
crs = "EPSG:27700"
start = 2027-03-01
handover = "1 year"
times = ["1 month", "1 year", "100 years"]

[map]
boundary = [[400000, 300000], [400040, 300000], [400040, 300010], [400020, 300030], [400000, 300030]]
cell = 2

[ground]
water_depth = 1

[[soils]]
name = "clay"
unit_weight = 18
mv = 0.5
cv = 10

[[soils]]
name = "gravel"
unit_weight = 20
drainage = "free"

[[loads]]
name = "fill"
pressure = 40

[[boreholes]]
id = "west"
x = 399990
y = 300015
layers = [{ soil = "clay", base = 2 }, { soil = "gravel", base = 10 }]

[[boreholes]]
id = "east"
x = 400050
y = 300015
layers = [{ soil = "clay", base = 8 }, { soil = "gravel", base = 10 }]

[[points]]
id = "middle"
x = 400021
y = 300015
"""


@pytest.fixture(scope="session")
def wide():
    """40 kPa everywhere, on clay of mv 0.5: in the end it settles 20 mm for each metre of its 2 to 8 m."""
    return WIDE


@pytest.fixture
def site_file(tmp_path):
    def write(more="", name="site.toml", **replacements):
        text = WIDE
        for old, new in replacements.items():
            text = text.replace(old, new)
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + more, encoding="utf-8")
        return path

    return write


@pytest.fixture(scope="session")
def consol():
    def invoke(*arguments, code=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return invoke


@pytest.fixture(scope="session")
def contents():
    return lambda folder: {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture(scope="session")
def summary_of():
    return lambda folder: json.loads((folder / "summary.json").read_text())
