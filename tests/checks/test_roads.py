"""Results and checks by chainage, where a blanket of q kPa settles 0.5 q (4 + 0.04 x) mm."""

import math

import numpy as np
import openpyxl
import pyogrio
import pytest
from scipy.integrate import quad

from consol_core import InputError, Site, analyse
from consol_core.checks import check_structures
from consol_core.figures.long_section import sheets_of
from consol_core.figures.section_lines import report_sections
from consol_core.site import Alignment

FILL = {"name": "fill", "pressure": 100, "duration": 100}  # Half of it comes after handover.
EAST = {"name": "A1", "line": [[10, 0], [90, 0]], "start_chainage": 1010}
PAVEMENT = {"name": "pavement", "alignment": "A1", "width": 10}
LIMITS = {"max_residual": "150 mm", "max_grade_change": "0.3 %", "grade_length": 10, "max_crossfall_loss": "0.05 %"}


def rows(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def checked(model_of, *structures, **keys):
    keys = {"handover": 50, "loads": [FILL], "alignments": [EAST], "structures": list(structures)} | keys
    return check_structures(model_of(**keys))


def by_measure(checks):
    return {row["measure"]: row for row in rows(checks.tables()["structures"])}


@pytest.mark.parametrize("degrees", [0, 30, 90, 200])
def test_the_slope_of_settlement_is_shared_between_grade_and_crossfall(model_of, degrees):
    """After handover it is 100 + x mm, a slope of 0.1 % to the east."""
    along = 30 * np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
    line = {"name": "A1", "line": (np.array([50, 0]) + np.outer([-1, 1], along)).tolist()}
    found = by_measure(checked(model_of, PAVEMENT | LIMITS, alignments=[line]))
    assert list(found) == ["residual", "grade_change", "crossfall_loss"]
    assert found["residual"]["value"] == pytest.approx(150 + abs(along[0]) + abs(along[1]) / 6, abs=0.01)
    assert found["grade_change"]["value"] == pytest.approx(0.001 * abs(along[0]) / 30, abs=1e-6)
    assert found["crossfall_loss"]["value"] == pytest.approx(0.001 * abs(along[1]) / 30, abs=1e-6)


def test_a_bridge_approach_fails_a_tighter_limit_where_and_when_it_should(model_of):
    approach = PAVEMENT | {"name": "approach", "from": "1+020", "to": "1+040", "max_residual": "131 mm"}
    checks = checked(model_of, PAVEMENT | {"max_residual": "200 mm"}, approach)
    assert checks.verdict == "1 of 2 structures exceeds a limit: approach."
    (over,) = rows(checks.tables()["over_limit"])
    assert (over["from_m"], over["to_m"], over["value"]) == pytest.approx((1031.25, 1040, 140), abs=0.01)
    found = by_measure(checks)["residual"]
    assert (found["chainage_m"], found["fails_from_days"]) == pytest.approx((1040, 50 + 50 * 131 / 140), abs=0.1)


def test_a_step_in_settlement_is_spread_over_the_stated_length(model_of):
    """Stiffening halves the 150 mm at x = 50. The length is no multiple of the spacing, nor the road of the length."""
    zone = {"method": "stiffen", "factor": 2, "length": 9, "alignment": "A1", "width": 40, "to": 1050.1}
    limits = {"max_grade_change": "1 %", "grade_length": 7, "spacing": 0.3}
    found = by_measure(checked(model_of, PAVEMENT | limits, treatment=[zone]))["grade_change"]
    assert found["value"] == pytest.approx((157 - 75) / 7000, rel=0.005)
    assert found["chainage_m"] == pytest.approx(1053.5, abs=0.3)


def test_the_worst_at_the_end_of_a_zone_is_found_whatever_the_spacing(model_of):
    """Untreated, it rises to 157 mm at x = 57, where it drops to half."""
    zone = {"method": "stiffen", "factor": 2, "length": 9, "alignment": "A1", "width": 40, "from": 1057}
    limits = {"max_residual": "155 mm", "max_grade_change": "1 %", "grade_length": 10, "spacing": 10, "max_slope": 0.01}
    found = by_measure(checked(model_of, PAVEMENT | limits, treatment=[zone]))
    assert (found["residual"]["value"], found["residual"]["chainage_m"]) == pytest.approx((157, 1057), abs=0.02)
    assert found["grade_change"]["value"] == pytest.approx((157 - 167 / 2) / 10_000, rel=0.001)
    assert found["slope"]["value"] == pytest.approx((150 - 160 / 2) / 10_000, rel=0.001)


def test_a_short_gap_in_treatment_is_not_stepped_over(model_of):
    zone = {"method": "stiffen", "factor": 4, "length": 9, "alignment": "A1", "width": 40}
    zones = [zone | {"to": 1052}, zone | {"from": 1054}]
    found = by_measure(checked(model_of, PAVEMENT | {"max_residual": "99 mm", "spacing": 10}, treatment=zones))
    assert (found["residual"]["value"], found["residual"]["chainage_m"]) == pytest.approx((154, 1054), abs=0.02)


def test_a_peak_between_the_places_checked_is_told(model_of):
    """Only 4 m of the road is not stiffened, and no chainage of the check falls on it."""
    strips = [{"x": x, "y": 0, "width": 50, "length": 40} for x in (28, 82)]
    zones = [{"method": "stiffen", "factor": 4, "length": 9, "rectangle": strip} for strip in strips]
    pavement = PAVEMENT | {"max_residual": "99 mm", "spacing": 10}
    site = model_of(handover=50, loads=[FILL], alignments=[EAST], treatment=zones, structures=[pavement]).site
    told = [message.text for message in analyse(site, map=False).messages if "between them" in message.text]
    assert told == ["pavement passes at the places checked, but between them, at 1+056, the residual is 156\xa0mm."]


def test_a_pavement_feels_the_compression_of_its_fill(model_of):
    """Of the 50 kPa after handover, 2 m of fill with mv = 0.5 takes 50 mm."""
    bank = {"alignment": "A1", "crest_width": 30, "height": 2, "unit_weight": 18, "soil": "clay", "start": -9}
    loads = [
        bank,
        {"pressure": 50, "embedment": 0, "start": 60, "rectangle": {"x": 50, "y": 0, "width": 60, "length": 26}},
    ]
    pavement = PAVEMENT | {"from": 1045, "to": 1055, "max_residual": "99 mm"}
    top, ground = (checked(model_of, pavement | keys, loads=loads).structures[0] for keys in ({}, {"depth": 0}))
    assert top.findings[0].value - ground.findings[0].value == pytest.approx(50, rel=0.02)


def test_what_happens_on_the_day_of_handover_is_before_it_as_in_the_table(model_of):
    loads = [FILL, {"name": "paving", "pressure": 20, "start": 50}]
    site = model_of(handover=50, loads=loads, alignments=[EAST], structures=[PAVEMENT | LIMITS]).site
    results = analyse(site, map=False)
    assert results.table("structures").value[0] == pytest.approx(190, abs=0.01)
    assert results.table("chainage").residual_mm.max() == pytest.approx(190, abs=0.01)


def test_other_limits_along_an_alignment_count_from_day_0(model_of):
    found = by_measure(checked(model_of, PAVEMENT | {"max_settlement": "400 mm", "max_slope": "1/400"}))
    assert {key: row["value"] for key, row in found.items()} == pytest.approx({"settlement": 380, "slope": 0.002}, 1e-3)


def test_with_no_width_and_no_crest_crossfall_is_not_passed(model_of):
    ridge = {"alignment": "A1", "crest_width": 0, "side_slope": 2, "height": 1, "unit_weight": 18}
    checks = checked(model_of, {"name": "track", "alignment": "A1", "max_crossfall_loss": "1 %"}, loads=[ridge])
    assert not checks.passed
    assert any("Crossfall could not be checked" in message.text for message in checks.messages)


@pytest.mark.parametrize(
    ("structure", "keys", "words"),
    [
        (PAVEMENT | {"max_residual": "50 mm"}, {"handover": None}, "counts from handover, and there is none"),
        (PAVEMENT | {"max_grade_change": "0.3 %"}, {}, "needs grade_length"),
        (PAVEMENT | {"max_residual": "50 mm", "since": 9}, {}, "alternatives"),
        ({"line": [[0, 0], [9, 9]], "max_crossfall_loss": "1 %"}, {}, "needs alignment"),
    ],
)
def test_limits_that_cannot_be_checked_are_refused(model_of, structure, keys, words):
    with pytest.raises(InputError, match=words):
        checked(model_of, structure, **keys)


def test_the_table_has_round_chainages_through_an_equation_and_offsets_to_the_right(model_of):
    north = {"name": "A1", "line": [[50, -40], [50, 40]], "start_chainage": 1005, "equations": [[1050, 2010]]}
    site = model_of(handover=50, loads=[FILL], alignments=[north | {"interval": 20, "offsets": [8, -4]}]).site
    table = analyse(site, map=False).table("chainage")
    last = table[(table.time_days == 200) & (table.offset == 8)]
    assert last.label.tolist() == ["1+005", "1+020", "1+040", "2+020", "2+040", "2+045"]
    assert last.y.tolist() == pytest.approx([-40, -25, -5, 15, 35, 40])
    assert len(table) == 6 * 2 * 2
    assert table.x.tolist() == pytest.approx((50 + table.offset).tolist())
    assert table.residual_mm.tolist() == pytest.approx((100 + table.x).tolist(), abs=0.01)
    assert last.settlement_mm.tolist() == pytest.approx([316] * 6, abs=0.01)


def under_bank(offset, depth, pressure=60, half_crest=6, slope=6):
    """Flamant's line loads, summed across a trapezium."""

    def stress(at):
        load = pressure * min(1, (half_crest + slope - abs(at)) / slope)
        return 2 * load * depth**3 / math.pi / (depth**2 + (at - offset) ** 2) ** 2

    return quad(stress, -half_crest - slope, half_crest + slope, points=[offset, -half_crest, half_crest])[0]


@pytest.fixture(scope="module")
def curved_road():
    """A bank 3 m high on a 600 m curve, on 6 m of soil with mv = 0.5, all placed after handover."""
    angles = np.linspace(0, 0.5, 31)
    line = np.column_stack([600 * np.sin(angles), 600 * (1 - np.cos(angles))]).tolist()
    bank = {"alignment": "A1", "crest_width": 12, "side_slope": 2, "height": 3, "unit_weight": 20, "start": 20}
    log = {"ground_level": 5, "layers": [{"soil": "silt", "base": 6}]}
    keys = {
        "times": [10, 100],
        "handover": 10,
        "map": {"cell": 10},
        "report": {"units": "US"},
        "ground": {"water_depth": 1},
        "soils": [{"name": "silt", "unit_weight": 18, "mv": 0.5, "drainage": "free"}],
        "boreholes": [log | {"id": name, "x": x, "y": y} for name, x, y in (("near", 100, 20), ("far", 100, 200))],
        "alignments": [{"name": "A1", "line": line, "sections": ["2+00"]}],
        "loads": [bank],
        "structures": [{"name": "<pavement>", "alignment": "A1"} | LIMITS],
    }
    return analyse(Site.from_dict(keys))


def test_a_chainage_on_a_curved_bank_agrees_with_a_hand_calculation(curved_road):
    centre, shoulder = (0.5 * quad(lambda depth, at=at: under_bank(at, depth), 0, 6)[0] for at in (0, 6))
    table = curved_road.table("chainage")
    assert table[table.label == "5+00"].residual_mm.tolist() == pytest.approx([centre] * 2, rel=0.005)
    found = curved_road.table("structures").set_index("measure")
    assert found.value["crossfall_loss"] == pytest.approx((centre - shoulder) / 6000, rel=0.06)
    assert any("near an end of the alignment" in message.text for message in curved_road.messages)


def test_the_sections_of_a_road_are_square_to_it_and_its_boreholes_are_projected(curved_road):
    sections = report_sections(curved_road._run)
    assert [*sections.values()][-1].route.startswith("across A1 at 2+00")
    for section in sections.values():  # Each points at the centre of the curve.
        (ax, ay), (bx, by) = section.vertices - [0, 600]
        assert abs(ax * by - ay * bx) / math.dist((ax, ay), (bx, by)) < 1
    drawn = curved_road.plot_long_section()._repr_svg_()
    assert ("near, " in drawn, "far, " in drawn, "Loss of crossfall" in drawn) == (True, False, True)
    assert "Offset to the right (ft)" in curved_road.plot_cross_section("3+00")._repr_svg_()
    with pytest.raises(InputError, match=r"runs from 0\+00 to 9\+84"):
        curved_road.plot_cross_section("1+000")


def test_the_files_of_a_road(curved_road, tmp_path):
    curved_road.write(tmp_path, xlsx=True)
    marks = pyogrio.read_dataframe(tmp_path / "results.gpkg", layer="chainages").set_index("label")
    angle = 500 * 0.3048 / 600
    assert marks.geometry["5+00"].coords[0] == pytest.approx(
        (600 * math.sin(angle), 600 - 600 * math.cos(angle)), abs=0.03
    )
    sheet = list(openpyxl.load_workbook(tmp_path / "results.xlsx")["chainage"].values)
    assert (sheet[0][1], sheet[3][1]) == ("chainage_ft", pytest.approx(25))
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Long section of A1" in report
    assert "<pavement>" not in report


@pytest.mark.parametrize(("length", "count"), [(2900, 0), (20_000, 10), (20_300, 10), (150_000, 15)])
def test_a_long_line_is_drawn_again_in_a_few_parts_that_cover_it(length, count):
    alignment = Alignment(line=[(0, 0), (length, 0)])
    sheets = sheets_of(alignment, "SI")
    assert (len(sheets), sum(end - begin for begin, end in sheets)) == (count, length * bool(count))
