import json
import re
from html.parser import HTMLParser

import pytest

from consol_core.writers.report import write_report


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.words = [], [], []
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)
        self.text = " ".join(" ".join(self.words).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        if self.tags and self.tags[-1] not in ("style", "script"):
            self.words.append(data)


@pytest.fixture(scope="module")
def page(folder):
    return Page(folder / "report.html")


def test_names_stay_text(page):
    assert "<b>A</b>" not in page.source
    assert page.text.count("<b>A</b>") > 10
    assert page.source.count("</style>") == 1


def test_it_needs_no_other_file(page):
    links = [value for key, value in page.attributes if key in ("href", "src")]
    assert links
    assert all(link.startswith(("#", "data:")) for link in links)
    assert not re.search(r"url\(|@import", page.source)


def test_the_verdict_comes_first_and_every_part_follows(page):
    parts = [
        "1 of 2 structures exceeds a limit",
        "Figure 1.",
        "against time, beneath",
        "Section A",
        "Excess pore pressure",
    ]
    parts += ["layer's share", "Angular distortion 0", "by sublayer", "Soils.", "Loads.", "bearing capacity and piles"]
    found = [page.text.index(part) for part in parts]
    assert found == sorted(found)


def test_us_units_are_converted_throughout(page, us_folder):
    assert "mv = 0.5 m²/MN" in page.text
    text = Page(us_folder / "report.html").text
    for shown in ("γ = 114.6 pcf", "mv = 0.02394 ft²/kip", "cv = 0.08841 ft²/day", "1061 psf", "3.94 in", "19.69"):
        assert shown in text
    assert not re.search(r"\b(mm|kPa|kN)\b|\(m\)", text[: text.index("Assumptions and repairs", 2000)])


def test_the_hand_check_says_why_a_wide_fill_settles_sooner(solve, tmp_path):
    soils = [
        {"name": "sand", "unit_weight": 19, "unit_weight_above_water": 17, "drainage": "free"},
        {"name": "clay", "unit_weight": 20, "e0": 0.855, "cc": 0.32, "cr": 0.04, "cv": 1.26},
    ]
    hole = {"id": "BH1", "x": 5, "y": 5, "layers": [{"soil": "sand", "base": 8}, {"soil": "clay", "base": 14}]}
    keys = {"soils": soils, "boreholes": [hole], "loads": [{"pressure": 60, "duration": "1 year"}], "structures": []}
    results = solve(False, times=["1 year", "3 years", "200 years"], ground={"water_depth": 2}, **keys)
    write_report(tmp_path / "report.html", results._run)
    text = Page(tmp_path / "report.html").text
    solver, hand = map(float, re.search(r"most at 3 years: (\S+) mm by the solver and (\S+) mm by hand", text).groups())
    assert (solver, hand) == pytest.approx((72.4, 61 * 185 / 182), abs=0.7)
    assert "compresses most where it drains" in text


DRAINS = {
    "pattern": "square",
    "spacing": 1.5,
    "diameter": 0.1,
    "length": 4,
    "vacuum": 50,
    "vacuum_end": 90,
    "discharge": 50,
}
ODD_SITES = {
    "no works": {"loads": [], "structures": []},
    "heave": {"loads": [{"pressure": -15, "circle": {"x": 30, "y": 20, "diameter": 30}}], "structures": []},
    "one time": {"times": [150]},
    "day 0": {"times": [0, 150], "handover": 10, "start": "2030-01-01"},
    "before the works": {"times": [5], "structures": [{"loads": ["=1+1"], "max_tilt": "1/100"}]},
    "one cell": {"map": {"cell": 50, "boundary": [[0, 0], [50, 0], [50, 50], [0, 50]]}},
    "a strip": {"map": {"cell": 2, "boundary": [[0, 10], [900, 10], [900, 12], [0, 12]]}},
    "by boreholes": {"map": {"cell": 4, "method": "boreholes"}},
    "in feet": {"crs": "EPSG:2263", "map": {"cell": 2}},
    "vacuum": {"drains": [DRAINS], "dewatering": [{"drawdown": 1, "remove": 200}], "analysis": {"submergence": True}},
}


@pytest.mark.parametrize("keys", ODD_SITES.values(), ids=ODD_SITES)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_unusual_sites_are_reported_without_gaps(solve, keys, tmp_path):
    results = solve(**keys)
    write_report(tmp_path / "report.html", results._run)
    page = Page(tmp_path / "report.html")
    drawn = " ".join(value or "" for key, value in page.attributes if key in ("d", "x", "y", "cx", "cy"))
    assert not re.search(r"\b(nan|inf|None)\b", page.text + drawn)
    assert page.tags.count("svg") >= 6


def test_very_many_times_do_not_swell_the_slider(solve, tmp_path):
    write_report(tmp_path / "report.html", solve(times=list(range(5, 505, 5)))._run)
    page = Page(tmp_path / "report.html")
    assert page.tags.count("image") == 40 + 1  # and the stress bulbs
    assert "Settlement at 500 days" in page.text


def test_the_methods_name_the_departures_that_apply_and_no_others(solve, page, tmp_path):
    clay = {"name": "clay", "unit_weight": 17, "e0": 1.2, "cc": 0.4, "cr": 0.04, "pop": 20, "cv": 2}
    logs = ([("clay", 3), ("sand", 4), ("clay", 8)], [("clay", 8)])
    holes = [
        {"id": str(x), "x": x, "y": 10, "layers": [{"soil": soil, "base": base} for soil, base in log]}
        for x, log in zip((10, 50), logs, strict=True)
    ]
    results = solve(False, soils=[clay, {"name": "sand", "unit_weight": 20, "drainage": "free"}], boreholes=holes)
    text = Page(results.write(tmp_path / "out").parent / "report.html").text
    for words in ("55 % of the way", "a step or a ring"):
        assert words in text and words not in page.text


def test_the_greatest_residual_counts_a_tank_that_no_borehole_sees(solve, tmp_path):
    tank = {"name": "tank", "pressure": 30, "circle": {"x": 300, "y": 0, "diameter": 200}, "start": 100}
    results = solve(False, loads=[tank], structures=[], handover=50)
    summary = json.loads(results.write(tmp_path / "out").read_text())
    assert summary["residual_mm"] == pytest.approx(30 * 0.5 * 6, rel=0.002)
