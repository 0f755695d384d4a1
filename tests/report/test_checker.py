"""The report as its checker reads it."""

import html
import math
import re

import numpy as np
import pytest
import shapely
import tomlkit
from PIL import Image
from typer.testing import CliRunner

from consol_core import InputError, Site, analyse, load_site
from consol_core.checks.hand import hand_check
from consol_core.checks.hand.creep import hand_creep
from consol_core.cli import app
from consol_core.figures.section_lines import report_sections
from consol_core.writers.report import write_report

CLAY = {"name": "clay", "unit_weight": 16, "mv": 1.0, "cv": 30}


def hole(x, y, base=10, **more):
    return {"id": f"{x}/{y}", "x": x, "y": y, "layers": [{"soil": "clay", "base": base}], **more}


def keys(**more):
    usual = {"times": ["100 years"], "ground": {"water_depth": 0, "base": "closed"}, "soils": [CLAY]}
    return usual | {"boreholes": [hole(0, 0)], "loads": [{"name": "yard", "pressure": 20}]} | more


def run_of(mapped=False, **more):
    return analyse(Site.from_dict(keys(**more)), map=mapped)._run


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def report_of(run, folder):
    write_report(folder / "report.html", run)
    return (folder / "report.html").read_text(encoding="utf-8")


def test_the_title_block_has_what_was_given_as_text(tmp_path):
    Image.new("RGB", (4, 4)).save(tmp_path / "logo.bin", "JPEG")
    given = {"client": "<b>Dock</b>", "job_number": 1042, "revision": "B", "author": "AB", "checker": "CD"}
    given |= {"logo": "logo.bin", "commentary": "First.\n\n<script>Second."}
    (tmp_path / "site.toml").write_text(tomlkit.dumps(keys(report=given)))
    site = load_site(tmp_path / "site.toml")
    page = report_of(analyse(site, map=False)._run, tmp_path)
    assert "Client <b>Dock</b> Job number 1042 Revision B" in words(page) and "by AB Checked by CD" in words(page)
    assert 'src="data:image/jpeg;base64,' in page and "logo.bin" in site.sources
    assert ">First.</p>" in page and "&lt;script&gt;Second." in page


@pytest.mark.parametrize(
    ("given", "told"),
    [
        ({"logo": "site.toml"}, "not a whole PNG"),
        ({"logo": "lost.png"}, "lost.png"),
        ({"sections": [[1, 1], [1, 1]]}, "fewer than two"),
    ],
)
def test_a_bad_logo_or_line_is_refused(tmp_path, given, told):
    (tmp_path / "site.toml").write_text(tomlkit.dumps(keys(report=given)))
    with pytest.raises(InputError, match=told):
        load_site(tmp_path / "site.toml")


def test_the_first_page_says_that_the_most_after_handover_is_elsewhere(tmp_path):
    """Drains finish the deep clay in days. The 5 m without them is at T = 0.197, with half of its 100 mm to come."""
    drains = {"circle": {"x": 0, "y": 0, "diameter": 199.5}, "pattern": "square", "spacing": 0.5, "diameter": 0.1}
    more = {"drains": [drains | {"length": 10}], "handover": 0.197 * 25 / 30 * 365.25}
    soils = [CLAY, {"name": "rock", "unit_weight": 22, "drainage": "none"}]
    thin = hole(100, 0) | {"layers": [{"soil": "clay", "base": 5}, {"soil": "rock", "base": 10}]}
    area = {"boundary": [[-5, -5], [105, -5], [105, 5], [-5, 5]], "cell": 10}
    text = words(report_of(run_of(True, boreholes=[hole(0, 0), thin], soils=soils, map=area, **more), tmp_path))
    assert "Greatest after handover 50 mm elsewhere: at " in text
    assert re.search(r"that point settles 0 mm. The most on the site, 50 mm, is 10\d.\d m away", text)
    assert "What is still to come at handover" in text


def test_sections_follow_the_lines_given(tmp_path):
    lines = [[[0, 0], [30, 0], [30, 40]], [[900, 900], [950, 900]]]
    run = run_of(report={"sections": lines})
    assert report_sections(run)["A"].vertices.tolist() == lines[0]
    assert "B–B′, along the line given, which lies wholly outside the site" in words(report_of(run, tmp_path))


def test_the_default_section_follows_a_curved_corridor_but_not_a_grid():
    arc = [(round(500 * math.sin(turn)), round(500 * math.cos(turn))) for turn in np.linspace(0, 1.5, 9)]
    along, across = report_sections(run_of(boreholes=[hole(*at) for at in arc[::2] + arc[1::2]])).values()
    assert shapely.distance(shapely.LineString(along.vertices), shapely.points(arc)).max() < 11
    (x, y), (east, north) = across.vertices.mean(axis=0), np.diff(across.vertices, axis=0)[0]
    assert abs(x * east + y * north) / math.hypot(x, y) / math.hypot(east, north) > 0.97  # It is radial.
    grid = [hole(x, y) for x in (0, 40, 80, 120) for y in (0, 40, 80)]
    assert report_sections(run_of(boreholes=grid))["A"].route == "through the governing point"


def test_creep_by_hand_is_mesris():
    """tp is at T = 1.129, and ep = 1 − 2 × 0.02."""
    run = run_of(soils=[CLAY | {"e0": 1, "c_alpha": 0.02}])
    creep = hand_creep(hand_check(run.model, 0, 0), 1)
    expected = 10_000 * 0.02 / 1.96 * math.log10(100 / (1.129 * 100 / 30))
    assert creep.settlement(np.array([36525])).sum() == pytest.approx(expected, rel=0.005)


def test_creep_by_hand_slows_after_a_surcharge():
    """Creep runs from day 100 to day 1000. Then its age counts OCR^20 times."""
    clay = CLAY | {"cv": 1e5, "c_alpha_strain": 0.01, "end_of_primary": 100}
    run = run_of(soils=[clay], loads=[{"pressure": 50}, {"pressure": 5, "remove": 1000}])
    hand = hand_check(run.model, 0, 0)
    initial = 6.19 * hand.sublayers.middle
    aged = 1000 * ((initial + 55) / (initial + 50)) ** 20
    expected = 10 * hand.sublayers.thickness * (1 + np.log10(1 + 35525 / aged))
    assert hand_creep(hand, 1).settlement(np.array([36525]))[:, 0] == pytest.approx(expected, rel=0.005)


def test_the_place_that_fails_a_structure_is_checked_by_hand(tmp_path):
    pipe = {"name": "pipe", "line": [[5, 0], [20, 0]], "depth": 4, "max_settlement": "50 mm"}
    text = words(report_of(run_of(structures=[pipe]), tmp_path))
    assert "pipe fails on its greatest settlement" in text
    assert "settles 120.0 mm by the solver, from all causes, and 120.0 mm by hand" in text


def test_like_loads_share_a_row_and_every_limit_prints(tmp_path):
    pads = [{"name": f"p{n}", "circle": {"x": 9 * n, "y": 0, "diameter": 2}, "force": 90} for n in range(16)]
    structures = [{"name": f"s{n}", "line": [[n, 5], [n, 6]], "max_settlement": "9 mm"} for n in range(16)]
    page = report_of(run_of(loads=pads, structures=structures), tmp_path)
    assert words(page).count("force 90 kN") == 1 and "p15 (135.0, 0.0)" in words(page)
    printed = re.sub(r"(?s)<details>.*?</details>", "", page)
    assert all(f"<h3>s{n}</h3>" in printed for n in range(16))


def test_the_assumptions_have_no_keys_and_the_references_are_of_what_was_used(tmp_path):
    text = words(report_of(run_of(True, map={"cell": 10}), tmp_path))
    assumptions, references = text[text.rindex("Assumptions and repairs") :].split("References")
    assert "No boundary is given" in assumptions and "[map]" not in assumptions
    assert "Terzaghi, K. (1943)" in references and "Barron" not in references


def test_a_fragile_pass_says_so_wherever_it_is_shown(tmp_path):
    """By T = 0.197 it has settled 100 mm of 200."""
    shed = {"name": "shed", "line": [[0, 0], [9, 0]], "max_settlement": "150 mm"}
    more = {"times": [0.197 * 100 / 30 * 365.25], "structures": [shed], "map": {"cell": 10}}
    (tmp_path / "site.toml").write_text(tomlkit.dumps(keys(scenarios=[{"name": "again"}], **more)))
    (tmp_path / "one.toml").write_text(tomlkit.dumps(keys(**more)))
    batch, single = (
        CliRunner().invoke(app, ["run", str(tmp_path / name)]).stdout for name in ("site.toml", "one.toml")
    )
    said = "shed passes, but fails if consolidation runs to its end"
    assert "yes, but fragile" in batch and said in single and "What if" in single
    read = {
        name: (tmp_path / "results" / name).read_text(encoding="utf-8")
        for name in ("summary.json", "report.html", "structures.csv")
    }
    assert said in read["summary.json"] and said in words(read["report.html"])
    assert words(read["report.html"]).count("Pass, but if consolidation") == 2 and "Fragile pass" in read["report.html"]
    assert "consolidation runs to its end" in read["structures.csv"]


@pytest.mark.parametrize(("rise", "twice"), [(2, False), (60, True)])
def test_strata_on_a_hillside_are_drawn_again_by_depth(rise, twice):
    site = Site.from_dict(keys(boreholes=[hole(0, 0, ground_level=0), hole(300, 0, ground_level=rise)]))
    drawn = analyse(site, map=False).plot_section([(0, 0), (300, 0)])._repr_svg_()
    assert "Level (m)" in drawn and ("Depth (m)" in drawn) == twice
