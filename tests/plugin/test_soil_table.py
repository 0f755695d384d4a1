"""What the engine does for the plugin's table of soils."""

import pytest

from consol_core import InputError
from consol_core.plugin.soil_table import pasted_soils, soil_plot

TABLE = [["Soil", "Unit weight", "cv (m2/day)", "Colour"], ["peat", "11,5", "0,01", "brown"], ["=1+1", "18", "", ""]]


@pytest.mark.parametrize("rows", [TABLE, [list(column) for column in zip(*TABLE, strict=True)]])
def test_a_table_is_read_by_its_headings_whichever_way_it_lies(rows):
    found = pasted_soils(rows)
    assert found["soils"] == [
        {"name": "peat", "unit_weight": 11.5, "cv": "0.01 m2/day"},
        {"name": "=1+1", "unit_weight": 18},
    ]
    assert "Colour" in " ".join(found["messages"])


def test_cells_without_headings_are_no_table():
    assert pasted_soils([["peat", "clay"], ["11", "18"]]) is None


def test_a_plot_is_in_the_jobs_units_whatever_was_typed():
    found = soil_plot("pop", {"depth": [[1, 600], ["3.048 m", "1 ksf"]]}, "US")
    assert (found["across"], found["down"]) == ("Pre-overburden pressure (psf)", "Depth (ft)")
    assert [*found["x"], *found["y"]] == pytest.approx([600, 1000, 1, 10])
    assert list(soil_plot("curve", [[10, 2], ["0.1 MPa", 1]], "SI")["x"]) == pytest.approx([10, 100])
    with pytest.raises(InputError, match="ocr"):
        soil_plot("ocr", {"top": "high", "base": 1}, "SI")
