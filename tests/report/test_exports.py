"""The workbook and the DXF contours."""

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely

from consol_core.site.frame import to_working
from consol_core.writers import workbook
from consol_core.writers.dxf import write_dxf


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_names_stay_text_in_the_workbook_and_the_csv(folder):
    book = openpyxl.load_workbook(folder / "results.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {"points", "profiles", "structures", "structure_history", "footings", "about"} <= set(book.sheetnames)
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "<b>A</b>")} == {"s"}
    for name in ("structures", "structure_history", "footings"):
        text = (folder / f"{name}.csv").read_text()
        assert text.count("'=1+1") == text.count("=1+1") > 0


@pytest.mark.parametrize(("which", "unit", "millimetres"), [("folder", "mm", 1), ("us_folder", "in", 25.4)])
def test_the_workbook_is_in_display_units(request, which, unit, millimetres):
    book = openpyxl.load_workbook(request.getfixturevalue(which) / "results.xlsx")
    last = [row for row in records(book["points"]) if row["point"] == "<b>A</b>"][-1]
    assert last[f"settlement_{unit}"] * millimetres == pytest.approx(152.4, abs=0.1)
    first = records(book["structures"])[0]
    assert (first["unit"], first["limit"] * millimetres) == (unit, pytest.approx(100))


def test_a_structures_percentiles_are_in_the_unit_beside_them(solve, tmp_path):
    sizes = {name: [50.8, 0.002] for name in ("value", "p10", "p50", "p90")}
    site = solve(False, report={"units": "US"}).site
    workbook.write_workbook(tmp_path / "a.xlsx", {"t": {"unit": ["mm", "m/m"], **sizes}}, site)
    rows = [list(row.values()) for row in records(openpyxl.load_workbook(tmp_path / "a.xlsx")["t"])]
    assert rows == [["in", *[2] * 4], ["ft/ft", *[0.002] * 4]]


def test_a_table_too_long_for_a_sheet_runs_on(results, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 2)
    workbook.write_workbook(tmp_path / "a.xlsx", {"t": {"a": [1.0, np.nan, "x\x07"], "b": [1, 2, 3]}}, results.site)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [row["a"] for name in ("t", "t 2") for row in records(book[name])] == [1, None, "x "]


def test_dxf_contours_lie_at_their_settlement(results, folder):
    drawing = ezdxf.readfile(folder / "contours.dxf")
    assert not drawing.audit().has_errors
    (shown,) = [layer.dxf.name for layer in drawing.layers if layer.is_on() and "SETTLEMENT" in layer.dxf.name]
    assert shown == "SETTLEMENT_03_30_years"
    lines = drawing.modelspace().query(f'LWPOLYLINE[layer=="{shown}"]')
    assert len(lines) > 2
    for line in lines:
        solved = results._run.model.solve(*np.array(line.get_points("xy")).T).total[:, -1]
        assert np.median(solved) == pytest.approx(line.dxf.elevation, rel=0.03)


def test_dxf_is_in_the_feet_of_a_site_that_uses_them(solve, tmp_path):
    site = solve(False, crs="EPSG:2263", report={"units": "US"}).site
    line = shapely.LineString(np.column_stack(to_working(site, [0, 100], [0, 50])))
    write_dxf(tmp_path / "a.dxf", [(site.times[0], 50.8, line)], site)
    drawing = ezdxf.readfile(tmp_path / "a.dxf")
    contour, label = drawing.modelspace()
    assert np.array(contour.get_points("xy")) == pytest.approx(np.array([[0, 0], [100, 50]]), abs=1e-4)
    assert (drawing.units, contour.dxf.elevation, label.dxf.text) == (ezdxf.units.FT, pytest.approx(2), "2 in")
