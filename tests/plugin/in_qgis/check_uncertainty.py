"""Bands: set up in the dock, on the click plot, and in Processing."""

import csv
import math

import pytest
from qgis import processing
from qgis.core import QgsPointXY, QgsRasterLayer
from qgis.PyQt.QtWidgets import QApplication
from user import open_site, run

# The site settles 200 mm in the end. This is P90 over P50 for a spread of 30 %.
RATIO = math.exp(1.2816 * math.sqrt(math.log(1.09)))


def test_a_spread_typed_in_the_dock_gives_a_band_on_the_click_plot(dock, plots, site):
    open_site(dock, site)
    table = dock.soils.table
    row = next(row for row in range(table.rowCount()) if table.verticalHeaderItem(row).text() == "CoV of Cc, mv")
    table.item(row, 0).setText("30 %")
    dock.settings.editors["uncertainty", "limit"].text = "200 mm"
    summary = run(dock)
    assert {"p10", "p50", "p90", "probability"} <= {raster.key for raster in summary.maps}
    plots.plot([QgsPointXY(400022, 300010)])
    (band,) = plots.view.figure.charts[0].areas
    assert [band.first[-1], band.second[-1]] == pytest.approx([200 / RATIO, 200 * RATIO], rel=0.005)
    plots.copy.click()
    rows = list(csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t"))
    assert float(rows[3][rows[0].index("Probability of settlement over 200 mm")]) == pytest.approx(0.5, abs=0.01)

    dock.settings.editors["uncertainty", "limit"].text = ""
    assert "p10" not in run(dock).rasters


def test_the_uncertainty_algorithm(site, tmp_path):
    site.write_text(site.read_text().replace("cv = 2", "cv = 2\nspread = { compressibility = 0.3 }"))
    parameters = {"SITE": str(site), "SAMPLES": 100, "OUTPUT": str(tmp_path / "out"), "LOAD": False}
    outputs = processing.run("consol:uncertainty", parameters)
    layer = QgsRasterLayer(outputs["P90"])
    value, _ = layer.dataProvider().sample(QgsPointXY(400022, 300010), 3)
    assert value == pytest.approx(200 * RATIO, rel=0.005)
    assert outputs["PROBABILITY"] is None
