"""``consol init`` with cones, SPTs, strengths and piezometers, and with several files."""

import csv
import json
import math
import tomllib
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from typer.testing import CliRunner

from consol_core import analyse
from consol_core.cli import app
from consol_core.insitu.calibration import PairedTest, fit_factors, variation
from consol_core.insitu.compression import YieldingEstimate
from consol_core.readers.site_file import load_site
from tests.insitu import cone_files as files
from tests.insitu.cone_files import group, sounding

ROWS = sounding(step=0.05)
CLAY = sounding(((8, 400, 8, 120), (11, 15000, 100, 0)), step=0.05)
SOFT = "soft clay and silt"


@pytest.fixture
def init(tmp_path):
    """Saves some files in a folder, and drafts a job from it, or from the files by name."""

    def run(texts, *options, by_name=False, out="job"):
        data = tmp_path / f"{out}-data"
        data.mkdir(exist_ok=True)
        for name, text in texts.items():
            (data / name).write_text(text, encoding="utf-8")
        given = [str(data / name) for name in texts] if by_name else [str(data)]
        result = CliRunner().invoke(app, ["init", *given, "--out", str(tmp_path / out), "--json", *options])
        assert result.stdout, result.output
        report = json.loads(result.stdout)
        job = SimpleNamespace(told=" ".join(t for key in ("errors", "warnings", "notes") for t in report.get(key, ())))
        if result.exit_code == 0:
            job.site = load_site(tmp_path / out / "site.toml")
            job.holes = {hole.id: hole for hole in job.site.boreholes}
            job.soils = {soil.name: soil for soil in job.site.soils}
        return job

    return run


def logs(strata, places=None):
    """An AGS file's holes and strata, from (hole, top, base, description)."""
    places = places or {
        name: (400_000 + 50 * at, 300_000) for at, name in enumerate(dict.fromkeys(s[0] for s in strata))
    }
    holes = group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GL", [(name, *xy, 0.5) for name, xy in places.items()])
    return holes + group("GEOL", "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC", strata)


def blows(**by_hole):
    return group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL", [(h, z, n) for h, n in by_hole.items() for z in (2, 4, 6, 8)])


def oedometer(hole, depth, mv, cv=lambda e: 2):
    """A specimen of one mv (m²/MN), from a void ratio of 1.5."""
    stresses = (10, 25, 50, 100, 200)
    voids = [2.5 * math.exp(-mv * stress / 1000) - 1 for stress in stresses]
    rows = [(hole, depth, at + 1, stresses[at], f"{e:.4f}", cv(e)) for at, e in enumerate(voids)]
    general = group("CONG", "LOCA_ID SAMP_TOP CONG_IVR", [(hole, depth, 1.5)])
    return general + group("CONS", "LOCA_ID SAMP_TOP CONS_INCN CONS_INCF CONS_INCE CONS_CVRT", rows)


def final_settlements(site, column="settlement_mm"):
    points = analyse(site, map=False).points
    return points[points["time_days"] == points["time_days"].max()].set_index("point")[column]


def test_a_folder_of_every_kind_makes_one_job_and_counts_what_it_leaves(init):
    texts = {name: write(ROWS, f"S{at}", x=122_000 + 30 * at) for at, (name, write) in enumerate(files.WRITERS.items())}
    texts["c.ags"] += group("DPRB", "LOCA_ID DPRB_DPTH", [("S2", 1), ("S2", 2)])
    texts |= {"again.xml": files.bro(ROWS, "S0"), "report.pdf": "%PDF", "short.gef": files.gef(ROWS, "S9")[:3000]}
    job = init(texts)
    assert sorted(job.holes) == ["S0", "S1", "S2", "S3", "S4"] and job.site.crs == "EPSG:28992"
    for hole in job.holes.values():
        drawn = [(layer.soil, layer.base) for layer in hole.layers]
        assert drawn == [("sand and gravel", 1.5), ("peat", 4), (SOFT, 9), ("sand and gravel", 14)]
        assert hole.layers[3].mv == approx(1 / (2 * 15 + 20), rel=0.01) and "Lunne" in hole.layers[3].origin
        assert hole.layers[2].mv is None and hole.layers[2].compression_ratio > 2 * hole.layers[2].recompression_ratio
        assert dict(hole.tests.qc)[12.05] == approx(15000, rel=0.01)
    for words in ("report.pdf", "DPRB (2)", "short.gef: the file is left out: the file is cut short", "read once: S0"):
        assert words in job.told
    assert {"compression_ratio", "pop", "spread"} <= set(job.soils["peat"].unconfirmed)


def test_a_bad_file_that_is_named_stops_the_job(init):
    job = init({"a.gef": files.gef(ROWS), "b.gef": files.gef(ROWS, "S2")[:3000]}, by_name=True)
    assert "cut short" in job.told and not hasattr(job, "site")


def test_a_cone_alone_settles_as_its_layers_do_by_hand(init):
    job = init({"a.ags": files.ags4(CLAY)}, by_name=True)
    clay, sand = job.holes["S1"].layers
    depth = (np.arange(800) + 0.5) / 100
    stress = clay.unit_weight * depth - 9.81 * np.maximum(depth - 1, 0)
    strain = clay.recompression_ratio * np.log10(np.minimum(40, clay.pop) / stress + 1)
    strain += clay.compression_ratio * np.log10((stress + max(40, clay.pop)) / (stress + clay.pop))
    assert final_settlements(job.site, "primary_mm")["S1"] == approx(8000 * strain.mean() + 3 * 40 * sand.mv, rel=0.1)


def test_cones_take_their_positions_from_another_file_or_their_own_titles(init, tmp_path):
    bare = "depth (m),qc (kPa),fs (kPa),u2 (kPa)\n" + files.lines(ROWS, 1)
    book = openpyxl.Workbook()
    for at, name in enumerate(("W1", "W2")):
        sheet = book.create_sheet(name)
        for row in [
            ["Easting", 30 + at, "Northing:", 7],
            ["Water depth (ft)", 10],
            bare.split("\n")[0].split(","),
            *ROWS.tolist(),
        ]:
            sheet.append(row)
    (tmp_path / "job-data").mkdir()
    book.save(tmp_path / "job-data" / "book.xlsx")
    job = init({"C1.csv": bare, "C2.csv": bare, "lost.csv": bare, "places.csv": "id,x,y\nC1,10,5\nC2,20,5\n"})
    assert {name: hole.x for name, hole in job.holes.items()} == {"C1": 10, "C2": 20, "W1": 30, "W2": 31}
    assert job.holes["W1"].water_depth == approx(3.048) and "without a position were left out: lost" in job.told


def test_files_on_different_grids_meet_and_holes_that_share_a_name_do_not(init):
    degrees = files.bro(ROWS, "S1", x=52.387698731, y=4.906527105).replace("28992", "4258")  # RD 122277, 488980
    job = init({"a.gef": files.gef(ROWS, "S1", 122_250, 488_950), "b.xml": degrees})
    assert (job.holes["S1 (b)"].x, job.holes["S1 (b)"].y) == approx((122_277, 488_980), abs=1)


def test_cones_take_the_soils_of_a_table_of_boreholes(init):
    strata = "id,base,soil,description\nB,1.4,Fill,Made ground\nB,4,Veen,PEAT\nB,9,Klei,Firm CLAY\nB,12,Zand,SAND\n"
    job = init({"holes.csv": "id,x,y\nB,122005,488000\n", "strata.csv": strata, "a.gef": files.gef(ROWS)})
    assert [layer.soil for layer in job.holes["S1"].layers] == ["Fill", "Veen", "Klei", "Zand"]


def test_a_cone_continues_a_log_and_gives_values_to_its_strata(init):
    strata = [("S1", 0, 1.5, "MADE GROUND"), ("S1", 1.5, 4, "PEAT"), ("S1", 4, 6, "Grey CLAY")]
    layers = init({"a.ags": logs(strata) + files.scpt(ROWS)}).holes["S1"].layers
    assert [(each.base, each.soil) for each in layers][2:] == [(6, SOFT), (9, SOFT), (14, "sand and gravel")]
    assert [bool(each.stated) for each in layers] == [False, True, True, True, True]


@pytest.mark.parametrize("tests", [blows(A=2, B=50), ""], ids=["blow counts", "density words"])
def test_loose_sand_settles_about_ten_times_as_much_as_dense_gravel(init, tests):
    job = init(
        {"a.ags": logs([("A", 0, 10, "Very loose silty SAND"), ("B", 0, 10, "Very dense sandy GRAVEL")]) + tests}
    )
    settled = final_settlements(job.site)
    assert settled["A"] == approx(40 * 10 / (1.346 * 5), rel=0.05) and 7 < settled["A"] / settled["B"] < 14
    assert ("unknown hammer" in job.told) == bool(tests)


def test_blow_counts_give_stiff_clay_its_mv_and_the_soil_its_spread(init):
    counts = {"A": 12, "B": 24, "C": 48}
    job = init({"a.ags": logs([(name, 0, 10, "Stiff CLAY") for name in "ABCD"]) + blows(**counts)})
    for name, count in counts.items():  # The median of the rods' factors is 0.9.
        assert job.holes[name].layers[0].mv == approx(1 / (0.45 * 0.9 * count), rel=0.01)
    soil = job.soils["stiff clay"]
    assert job.holes["D"].layers[0].mv is None and soil.mv == approx(0.10)
    assert soil.spread.compressibility == approx(math.sqrt(math.exp(math.log(2) ** 2) - 1), abs=0.01)


def test_a_vane_gives_the_preconsolidation_stress(init):
    stress = 17.5 * 4 - 9.81 * 3
    vanes = group("IVAN", "LOCA_ID IVAN_DPTH IVAN_IVAN", [("A", 4, 0.22 * stress * 3**0.8), ("B", 4, 5)])
    job = init({"a.ags": logs([(name, 0, 8, "Soft CLAY") for name in "AB"]) + vanes})
    assert [hole.layers[0].pop for hole in job.holes.values()] == approx([2 * stress, 0], abs=0.6)
    assert "OCR 3 " in job.holes["A"].layers[0].origin


def test_dissipation_gives_ch_for_first_loading(init):
    decay = [("S1", 6, t, (49.05 + 200 * 0.5 ** (t / 600)) / 1000) for t in range(0, 900, 30)]
    job = init({"a.ags": files.ags4(CLAY) + group("SCDT", "LOCA_ID SCDG_DPTH SCDT_SECS SCDT_PWP2", decay)})
    clay = job.holes["S1"].layers[0]
    assert clay.ch == approx(41.0 * clay.recompression_ratio / clay.compression_ratio, rel=0.05)
    assert job.soils[SOFT].ch == clay.ch and clay.cv == approx(clay.ch / 2, rel=0.05)


def test_oedometers_calibrate_the_spts_beside_them_even_from_another_file(init):
    ground = logs([(name, 0, 10, "Stiff CLAY") for name in "AB"]) + blows(A=20, B=40)
    job = init({"logs.ags": ground, "lab.ags": oedometer("A", 5, 0.3)})
    first, second = (hole.layers[0].mv for hole in job.holes.values())
    assert (first, second) == approx((0.3, 0.15), rel=0.05) and "SPTs in clay (1 test is 2.5 times" in job.told
    tests = job.holes["A"].tests
    assert (tests.correlated_mv[0][1], tests.calibrated_mv[0][1]) == approx((1 / 8.1, 0.3), rel=0.05)


@pytest.mark.parametrize("apart", [2, 200])
def test_measured_beats_correlated(init, apart):
    """A cone beside the tests is made to agree with them, and one far away gives way to them."""
    ground = logs([("B", 0, 8, "Soft CLAY"), ("B", 8, 11, "SAND")], {"B": (122_000 + apart, 488_000)})
    job = init({"a.gef": files.gef(CLAY), "b.ags": ground + oedometer("B", 4, 1.6)})
    clay = job.holes["S1"].layers[0]
    if apart > 15:
        assert clay.compression_ratio is None and job.soils[SOFT].curve and "Cones give way" in job.told
    else:
        stress = 17.5 * 4 - 9.81 * 3
        estimate = YieldingEstimate(stress, stress + clay.pop, clay.recompression_ratio, clay.compression_ratio)
        assert estimate.mv_between(stress, stress + 50) == approx(1.6, rel=0.15)


@given(st.floats(0.3, 3), st.floats(1.2, 6), st.booleans())
def test_calibration_removes_the_bias(bias, ocr, slope_known):
    soils = [YieldingEstimate(stress, ocr * stress, 0.02, 0.2) for stress in (20, 40, 80)]
    pairs = [
        PairedTest("A", 1, s.stress, s.stress + 50, bias * s.mv_between(s.stress, s.stress + 50), 0.2 * slope_known, s)
        for s in soils
    ]
    factors = fit_factors(pairs)
    assert factors.before == approx([bias] * 3) and np.prod(factors.after) ** (1 / 3) == approx(1, rel=0.05)
    assert variation(factors.before) == approx(0, abs=1e-6)


def test_a_job_in_us_units_means_the_same(init):
    si, us = (init({"a.gef": files.gef(ROWS)}, "--input-units", units, out=units).holes["S1"] for units in ("SI", "US"))
    assert np.array(us.tests.qc) == approx(np.array(si.tests.qc), rel=1e-5)
    assert [each.stated for each in us.layers] == [approx(each.stated, rel=1e-5) for each in si.layers]


def test_peat_brings_finite_strain_and_falling_permeability(init, tmp_path):
    job = init({"a.ags": logs([("A", 0, 3, "PEAT"), ("A", 3, 8, "Soft CLAY"), ("A", 8, 9, "SAND")])})
    e0 = (2.7 * 9.81 - 17.5) / (17.5 - 9.81)
    assert job.site.analysis.strain == "finite" and job.soils[SOFT].ck_strain == approx(0.5 * e0 / (1 + e0), abs=0.005)
    assert 0.18 < job.soils["peat"].ck_strain < 0.25 and "ck_strain" in job.soils["peat"].unconfirmed
    assert 500 < final_settlements(job.site)["A"] < 2000
    text = (tmp_path / "job" / "site.toml").read_text(encoding="utf-8")
    pad = text[text.index("# [[loads]]") : text.index("[map]")]
    assert tomllib.loads(text.replace(pad, pad.replace("\n# ", "\n")[2:]))["loads"][1]["embedment"] == 1


def test_ck_comes_from_the_increments(init):
    """With one mv, k is proportional to cv: here it falls tenfold as the void ratio falls by 0.6."""
    job = init({"a.ags": logs([("A", 0, 8, "Soft CLAY")]) + oedometer("A", 4, 1.0, lambda e: 10 ** ((e - 1) / 0.6))})
    soil = job.soils[SOFT]
    assert soil.ck == approx(0.6, rel=0.3) and "ck" not in soil.unconfirmed and job.site.analysis.strain == "small"


@pytest.mark.parametrize(
    ("zone", "reading", "head"), [((9, 11), -2, -2), ((9, 11), 4, 4), ((1, 11), -2, None), ((9, 11), -20, -5.02)]
)
def test_a_piezometer_sealed_into_an_aquifer_gives_its_head(init, tmp_path, zone, reading, head):
    """The clay weighs 7.69 × 8 = 61.5 kPa under water, so 80 % of that is lifted by a head of 5.0 m."""
    strata = [(name, *each) for name in "AB" for each in ((0, 8, "Soft CLAY"), (8, 12, "GRAVEL"))]
    text = logs(strata) + group("MONG", "LOCA_ID MONG_DIS MONG_TRZ MONG_BRZ", [("A", 10, *zone), ("A", 1, 0.5, 1.5)])
    readings = [("A", 10, "WDEP", reading, "m"), ("A", 1, "WDEP", 0, "m")]
    job = init({"a.ags": text + group("MOND", "LOCA_ID MONG_DIS MOND_TYPE MOND_RDNG MOND_UNIT", readings)})
    assert [hole.layers[1].head_depth for hole in job.holes.values()] == approx([head, head], abs=0.02)
    assert ("all but lift" in job.told, "not sealed" in job.told) == (reading == -20, head is None)
    with (tmp_path / "job" / "boreholes.csv").open() as file:
        assert next(csv.DictReader(file))["water_depth"] == "0"


def test_a_cone_under_water_does_not_set_the_water_table_on_land(init):
    afloat = files.gef(ROWS, "S2", x=122_050, extra="#MEASUREMENTTEXT= 9, waterbodem, reference\n")
    job = init({"a.gef": files.gef(ROWS), "b.gef": afloat})
    assert [hole.water_depth for hole in job.holes.values()] == [1, 0] and "is assumed in: S1" in job.told


def test_the_softest_bog_with_water_at_its_surface_still_settles_less_than_its_thickness(init):
    bog = sounding(((6, 30, 3, 0), (9, 15000, 100, 0)), step=0.05)
    bog[:, 3] = 0
    job = init({"a.gef": files.gef(bog, extra="#MEASUREMENTVAR= 15, 0.3, m, water\n")})
    assert job.holes["S1"].layers[0].soil == "peat" and 1000 < final_settlements(job.site)["S1"] < 5000


def test_one_high_vane_does_not_stiffen_very_soft_clay_everywhere(init):
    vane = group("LVAN", "LOCA_ID SAMP_TOP LVAN_VNPK", [("A", 4, 90)])
    job = init({"a.ags": logs([(name, 0, 8, "Very soft CLAY") for name in "AB"]) + vane})
    stress = 17.5 * 4 - 9.81 * 3
    assert job.holes["A"].layers[0].pop == approx(stress * ((20 / stress / 0.22) ** 1.25 - 1), abs=0.6)
    assert job.soils[SOFT].pop == 20
