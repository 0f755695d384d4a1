import pytest

from consol_core import Site, analyse

MARKUP, FORMULA = "<b>A</b>", "=1+1"


def site_keys():
    """A small site in which every name is one that a page or a spreadsheet might take for its own."""
    layers = [{"soil": "</svg><b>A</b>", "base": 6}, {"soil": "sand", "base": 8}]
    return {
        "name": '</title></style>"<b>A</b>',
        "times": ["1 month", "1 year", "30 years"],
        "map": {"cell": 2, "boundary": [[0, 0], [60, 0], [60, 30], [30, 40], [0, 40]]},
        "ground": {"water_depth": 0},
        "soils": [
            {"name": "</svg><b>A</b>", "unit_weight": 18, "mv": 0.5, "cv": 3, "origin": {"mv": MARKUP}},
            {"name": "sand", "unit_weight": 20, "drainage": "free"},
        ],
        "boreholes": [
            {"id": MARKUP, "x": 10, "y": 10, "layers": layers},
            {"id": FORMULA, "x": 30, "y": 20, "layers": layers},
        ],
        "loads": [
            {"name": MARKUP, "pressure": 50.8, "duration": 20},
            {"name": FORMULA, "pressure": 30, "circle": {"x": 45, "y": 12, "diameter": 12}, "start": 100},
        ],
        "structures": [
            {"name": MARKUP, "line": [[2, 30], [12, 35]], "max_settlement": "100 mm"},
            {"name": FORMULA, "loads": [FORMULA], "max_tilt": "1/100"},
        ],
    }


@pytest.fixture(scope="session")
def solve():
    return lambda map=True, /, **keys: analyse(Site.from_dict(site_keys() | keys), map=map)


@pytest.fixture(scope="session")
def results(solve):
    return solve()


@pytest.fixture(scope="session")
def folder(results, tmp_path_factory):
    return results.write(tmp_path_factory.mktemp("report") / "out", xlsx=True, dxf=True).parent


@pytest.fixture(scope="session")
def us_folder(solve, tmp_path_factory):
    return solve(report={"units": "US"}).write(tmp_path_factory.mktemp("us") / "out", xlsx=True, dxf=True).parent
