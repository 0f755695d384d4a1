"""Design in Processing."""

from pathlib import Path

import pytest
from qgis import processing
from user import SMALL_SITE

DRAINS = '\n[[drains]]\nname = "-wicks"\npattern = "square"\nspacing = 2\ndiameter = 0.05\nlength = 4\n'


def test_a_design_runs_as_a_site_and_an_impossible_one_gives_none(site, tmp_path):
    text = SMALL_SITE.replace("[map]", 'handover = "1 year"\n[map]').replace("[ground]", '[ground]\ntop = "closed"')
    site.write_text(text + DRAINS)
    parameters = {"SITE": str(site), "VARY": 0, "LIMIT": 25, "ITEM": "-wicks", "OUTPUT": str(tmp_path / "étude")}
    found = processing.run("consol:design", parameters)
    # Of 200 mm, Barron leaves 18.7 mm at 1.4 m and 26.7 mm at 1.5 m.
    assert (found["MET"], found["VALUE"], found["RESIDUAL"]) == (True, 1.4, pytest.approx(18.7, abs=1))
    assert Path(found["TABLE"]).is_file() and Path(found["CHART"]).is_file()
    run = processing.run("consol:runsite", {"SITE": found["DESIGN"], "OUTPUT": str(tmp_path / "out"), "LOAD": False})
    assert run["MAX_SETTLEMENT"] == pytest.approx(200, rel=1e-3)

    found = processing.run("consol:design", {**parameters, "MINIMUM": "2 m"})
    assert not found["MET"] and not found["DESIGN"] and "cannot be met" in found["VERDICT"]
