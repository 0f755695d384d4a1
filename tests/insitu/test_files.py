"""Files of cones, SPTs and strengths, as they are delivered; and ``consol cone``."""

import json

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from typer.testing import CliRunner

from consol_core import InputError
from consol_core.cli import app
from consol_core.readers.ags.groups import split_groups
from consol_core.readers.ags.remarks import Remarks
from consol_core.readers.insitu.files import read_cones
from consol_core.readers.insitu.spt import spts
from consol_core.readers.insitu.strengths import strengths
from tests.insitu.cone_files import WRITERS, ags4, bro, csv, gef, group, lines, sounding

ROWS = sounding(step=0.1)


def read(path, text=None):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    remarks = Remarks(path.name)
    return read_cones(path, remarks), " ".join(map(str, remarks.messages()))


def readings(tests):
    (test,) = tests.cones
    return np.column_stack([test.depth, test.qc, test.fs, test.u2])


def consol_cone(*arguments):
    result = CliRunner().invoke(app, ["cone", *map(str, arguments), "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_readings_in_any_order_and_with_voids(tmp_path, name):
    rows = ROWS.copy()
    rows[5, 1] = rows[7, 2] = -9999e3 if name != "b.xml" else -999999e3
    rows[7, 2] /= 1000 if name in ("d.ags", "e.csv") else 1
    tests, said = read(tmp_path / name, WRITERS[name](np.random.default_rng(1).permutation(rows)))
    rows[7, 2] = np.nan
    assert readings(tests) == approx(np.delete(rows, 5, axis=0), nan_ok=True, rel=1e-5)
    assert "out of order" in said and "left out: S1 (1)" in said


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    ("scales", "cause"),
    [
        ((1, 1000, 1000, 1000), "in kPa and marked as MPa"),
        ((1, 1e-3, 1e-3, 1e-3), "in MPa and marked as kPa"),
        ((100, 1, 1, 1), "in cm or mm"),
        ((1, 1, 1000, 1), "fs is probably in kPa"),
        ((1, 1, 1, 1000), "u2 is probably in kPa"),
    ],
)
def test_wrong_units_are_named(tmp_path, name, scales, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path / name, WRITERS[name](ROWS * scales))


@pytest.mark.parametrize("name", ["a.gef", "b.xml"])
@pytest.mark.parametrize("share", [0.02, 0.5, 0.9])
def test_a_file_that_is_cut_short_says_so(tmp_path, name, share):
    text = WRITERS[name](ROWS)
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path / name, text[: int(share * len(text))])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_with_entities_is_refused(tmp_path, encoding):
    text = bro(ROWS).replace("UTF-8", encoding).replace("<response", '<!DOCTYPE r [<!ENTITY a "b">]><response', 1)
    (tmp_path / "a.xml").write_text(text, encoding=encoding)
    with pytest.raises(InputError, match="declares entities"):
        read(tmp_path / "a.xml")


def test_xml_over_the_limit_is_refused(tmp_path):
    with (tmp_path / "a.xml").open("wb") as file:
        file.truncate(60_000_000)
    with pytest.raises(InputError, match="over the limit"):
        read(tmp_path / "a.xml")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", WRITERS)
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, name, data):
    text = WRITERS[name](ROWS[::6])
    at, length = data.draw(st.integers(0, min(len(text), 900))), data.draw(st.integers(0, 40))
    path = tmp_path_factory.mktemp("damaged") / name
    path.write_text(text[:at] + data.draw(st.sampled_from(["", ",", "nan", "\n", "-", "1e400"])) + text[at + length :])
    result = CliRunner().invoke(app, ["cone", str(path)])
    assert result.exit_code in (0, 2), result.output


def test_a_gef_header(tmp_path):
    extra = "#MEASUREMENTVAR= 13, 2.0, m, predrilled\n#MEASUREMENTVAR= 14, -0.3, m, groundwater\n"
    rows = ROWS * (-1, 1, 1, 1)
    rows[-1, 1] = 777e3
    (test,) = read(tmp_path / "a.GEF", gef(rows, extra=extra))[0].cones
    assert (test.x, test.y, test.crs, test.ground_level) == (122000, 488000, "EPSG:28992", 0.5)
    assert (test.depth[0], test.depth[-1], test.water_depth, test.area_ratio) == (2, 13.8, 0.8, None)


@pytest.mark.parametrize(
    ("header", "scales", "between"),
    [
        ("Depth [ft];Tip resistance [tsf];Sleeve friction [tsf];u2 [psi]", (0.3048, 95.7605, 95.7605, 6.89476), ";"),
        ("depth_m,qc_kpa,fs_kpa,u2_kpa", 1, ","),
        ("Depth\tqc\tfs\tu\nm\tMPa\tMPa\tMPa", (1, 1000, 1000, 1000), "\t"),
        ("depth,qc,fs,u2", (1, 1000, 1000, 1), ","),
        ("depth,qc,fs,u2", (1, 1, 1, 1000), ","),
    ],
)
def test_tables_in_any_units(tmp_path, header, scales, between):
    body = lines(ROWS, scales, between)
    tests, said = read(tmp_path / "S7.csv", f"{header}\n{body.replace('.', ',') if between == ';' else body}")
    assert readings(tests) == approx(ROWS, rel=1e-4) and tests.cones[0].hole == "S7"
    assert ("state no unit" in said) == (header == "depth,qc,fs,u2")


def test_a_workbook_with_two_cones(tmp_path):
    book = openpyxl.Workbook()
    for line in (csv(ROWS, "A") + csv(ROWS, "B", x=122050).partition("\n")[2]).splitlines():
        book.active.append([float(cell) if cell[0].isdigit() else cell for cell in line.split(",")])
    book.save(tmp_path / "cones.xlsx")
    assert [(each.hole, each.x) for each in read(tmp_path / "cones.xlsx")[0].cones] == [("A", 122000), ("B", 122050)]


def from_groups(reader, text):
    return reader(split_groups(text, Remarks("")), lambda row: row.hole)


@pytest.mark.parametrize(
    ("value", "report", "main", "penetration", "blows"),
    [
        ("12", "N=12 (1,2/3,3,3,3)", "12", "450", 12),
        ("", "N=12 (1,2/3,3,3,3)", "", "", 12),
        ("12", "2/5/7", "", "", 12),
        ("50/75mm", "", "", "", 100),
        ("", "50/200mm (8,10,12,12,26/50)", "50", "350", 75),
        ("50", "50 (6,11/17,20,13 for 50mm)", "50", "350", 75),
        ("", "50 for 8in", "", "", 50 * 300 / 203.2),
        (">50", "", "", "", 50),
        ("Refusal", "", "", "", 100),
        ("0", "N=0", "0", "450", 0),
        ("", "Sank under own weight", "", "", 0),
    ],
)
def test_blow_counts_as_they_are_written(value, report, main, penetration, blows):
    headings = "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_REP ISPT_MAIN ISPT_NPEN"
    (test,) = from_groups(spts, group("ISPT", headings, [("A", 2, value, report, main, penetration)]))
    assert test.blows == approx(blows)


def test_a_hammer_keeps_its_energy_ratio():
    rows = [("A", 1, 5, "H1", 72), ("B", 1, 5, "H1", ""), ("B", 2, 5, "H2", "")]
    found = from_groups(spts, group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_HAM ISPT_ERAT", rows))
    assert [test.energy_ratio for test in found] == [72, 72, None]


def test_strengths_are_those_of_the_soil_as_it_lay():
    kinds = [("A", 3, "UU", ""), ("A", 4, "CU", ""), ("A", 5, "UU", "Remoulded"), ("A", 6, "UUM", "")]
    results = [("A", 3, 20, 40), ("A", 4, 90, 180), ("A", 5, 5, 10), ("A", 6, "", 50), ("A", 6, "", 70)]
    text = group("IVAN", "LOCA_ID IVAN_DPTH IVAN_IVAN", [("A", 1, 15), ("A", 2, ">120")])
    text += group("TRIG", "LOCA_ID SAMP_TOP TRIG_TYPE TRIG_COND", kinds)
    text += group("TRIT", "LOCA_ID SAMP_TOP TRIT_CU TRIT_DEVF", results)
    assert [(test.depth, test.su) for test in from_groups(strengths, text)] == [(1, 15), (3, 20), (6, 25)]


def test_the_command_prints_draws_and_tabulates(tmp_path):
    decay = [("S1", 6, t, (49.05 + 200 * 0.5 ** (t / 600)) / 1000) for t in range(0, 900, 30)]
    (tmp_path / "a.ags").write_text(ags4(ROWS) + group("SCDT", "LOCA_ID SCDG_DPTH SCDT_SECS SCDT_PWP2", decay))
    found = consol_cone(tmp_path / "a.ags", "--plot", tmp_path / "a.svg", "--table", tmp_path / "a.csv")
    (log,) = found["cones"]
    assert [layer["description"].split()[-1] for layer in log["layers"]] == ["SAND", "PEAT", "CLAY", "SAND"]
    assert log["dissipation_tests"][0]["ch"] == approx(41.0, abs=0.05)
    assert "assumed at 1 m" in found["warnings"][0]
    assert "PEAT" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    table = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    (row,) = table[table["depth_m"] == 6.05]
    assert row["qt_kpa"] == approx(500 + 0.25 * row["u2_kpa"])
    assert row["bq"] == approx(150 / (row["qt_kpa"] - row["effective_stress_kpa"] - 49.5), rel=0.01)
    assert "PEAT" in CliRunner().invoke(app, ["cone", str(tmp_path / "a.ags"), "--water-depth", "0"]).stdout


def test_one_real_cone_is_the_same_as_xml_and_as_gef(shared):
    folder = shared / "real" / "cones-elsewhere"
    xml, text = (read(folder / name)[0] for name in ("CPT000000217393.xml", "CPT000000217393_IMBRO.gef"))
    assert readings(xml) == approx(readings(text), nan_ok=True)
    assert readings(xml)[:, 1].max() == approx(45_086)


def test_a_real_cone_in_peat(shared):
    (log,) = consol_cone(shared / "real" / "amsterdam" / "CPT000000198154.xml")["cones"]
    assert (log["ground_level"], log["predrilled"], log["area_ratio"]) == (0.98, 2.98, 0.75)
    peat = log["layers"][0]
    assert peat["description"] == "PEAT" and 2.98 <= peat["top"] < 4 < 5 <= peat["base"] and peat["unit_weight"] < 12
    assert len(log["layers"]) <= 8


@pytest.mark.parametrize("name", ["CPT000000155283.xml", "CPT000000179109.xml", "CPT000000036524_dissipation.gef"])
def test_real_dissipation_tests_that_stop_early_give_no_ch(shared, name):
    (log,) = consol_cone(shared / "real" / "cones-elsewhere" / name)["cones"]
    assert [test["ch"] for test in log["dissipation_tests"]] == [None]
