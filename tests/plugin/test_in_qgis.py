"""The plugin in the real QGIS. The checks are in ``in_qgis/``; one desktop session runs them all."""

import ast
import json
import shlex
import subprocess
import sys

import pytest

from tests.plugin import desktop

NAMES = [
    node.name
    for path in sorted(desktop.CHECKS.glob("check_*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
]

SITE = """
crs = "EPSG:27700"
times = ["200 years"]
map = { cell = 5, boundary = [[400000, 300000], [400020, 300000], [400020, 300020]] }
boreholes = [{ id = "A", x = 400010, y = 300005, water_depth = 0, layers = [{ soil = "clay", base = 4 }] }]
soils = [{ name = "clay", unit_weight = 18, mv = 1.0, cv = 2 }]
loads = [{ pressure = 50 }]
"""


@pytest.fixture(scope="module")
def session(request, qgis, plugin_zip, tmp_path_factory):
    folder = tmp_path_factory.mktemp("QGIS profilé")
    desktop.make_profile(folder, plugin_zip)
    wanted = [item.callspec.params["name"] for item in request.session.items if item.originalname == "test_desktop"]
    selection = "-k " + shlex.quote(" or ".join(wanted))
    # Far from Greenwich, a frame that mixes local time with UTC shows the wrong contours.
    return desktop.run_checks(
        folder,
        desktop.CHECKS,
        timeout=2400,
        TEST_ENGINE=sys.executable,
        TZ="Pacific/Auckland",
        PYTEST_ADDOPTS=selection,
    )


@pytest.mark.parametrize("name", NAMES)
def test_desktop(session, name):
    faults, log = session
    assert name in faults, f"QGIS never ran this check:\n{log[-4000:]}"
    assert faults[name] is None, faults[name]


def test_qgis_process_runs_a_site_with_no_window(qgis, plugin_zip, tmp_path):
    desktop.make_profile(tmp_path, plugin_zip)
    (tmp_path / "site.toml").write_text(SITE)
    variables = {
        "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path),
        "QT_QPA_PLATFORM": "offscreen",
        "CONSOL_ENGINE": sys.executable,
    }
    finished = subprocess.run(
        [desktop.qgis_process(), "run", "consol:runsite", "--json", "--", "SITE=site.toml", "OUTPUT=out", "LOAD=false"],
        env=desktop.environment(tmp_path, **variables),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert finished.returncode == 0, finished.stderr
    assert json.loads(finished.stdout)["results"]["MAX_SETTLEMENT"] == pytest.approx(1.0 * 50 * 4, rel=1e-3)
