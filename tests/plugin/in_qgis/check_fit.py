"""A fit from the dock and from Processing, and its readings on the plot."""

import math

import pytest
from qgis import processing
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY
from qgis.utils import iface
from user import answering, choose, finish, open_site, pause, run


@pytest.fixture
def readings(tmp_path):
    """Terzaghi's first term for clay that is 1.3 times as compressible as the site says, with one misreading."""
    days = range(600, 3000, 200)
    read = {day: 260 * (1 - 8 / math.pi**2 * math.exp(-(math.pi**2) / 4 * 2 * day / 365.25 / 16)) for day in days}
    read[1600] += 80
    rows = (f"<i>A</i>,{day},{mm:.1f}\n" for day, mm in read.items())
    (tmp_path / "relevés.csv").write_text("point,time_days,settlement_mm\n" + "".join(rows))
    return tmp_path / "relevés.csv"


def test_fit_from_the_dock_shows_its_readings_and_its_site_file_runs(dock, plots, site, readings):
    open_site(dock, site)
    with answering(choose(readings)):
        dock.fit.click()
    assert finish(dock) == []
    summary = dock.session.viewer.summary
    assert "p90" in summary.rasters and any("set aside" in text for _, text in dock.messages.messages)

    iface.mapCanvas().setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:27700"))
    plots.plot([QgsPointXY(400011, 300009)])
    pause()
    figure = plots.view.figure
    counts = {curve.label: len(curve.x) for curve in figure.charts[0].curves}
    assert (counts["Readings"], counts["Set aside"]) == (11, 1)
    assert figure.title.startswith("<i>A</i>") and "set aside" in figure.as_text()
    plots.plot([QgsPointXY(400035, 300009)])
    assert "Readings" not in [curve.label for curve in plots.view.figure.charts[0].curves]

    points = (summary.folder / "points.csv").read_text()
    assert open_site(dock, summary.folder / "fitted.toml") == []
    dock.session.job.modified = True  # So the run goes through the dock's own copy of the site file.
    assert (run(dock).folder / "points.csv").read_text() == points


def test_fit_in_processing(site, readings, tmp_path):
    parameters = {"SITE": str(site), "READINGS": str(readings), "UNTIL": "7 years", "LOAD": False}
    found = processing.run("consol:fit", {**parameters, "OUTPUT": str(tmp_path / "out")})
    assert found["MAX_SETTLEMENT"] == pytest.approx(260, rel=0.02) and found["MISS"] < 1
    assert "held back" in (tmp_path / "out" / "fit_readings.csv").read_text()
    assert found["FITTED"] == str(tmp_path / "out" / "fitted.toml")
