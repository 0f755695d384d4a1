"""What the standing engine answers about a job that is being edited."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely

from consol_core import analyse, load_site
from consol_core.messages import InputError
from consol_core.plugin.questions import answer

SAMPLE = Path(__file__).parents[2] / "sample_site"


def ask(question, job, **arguments):
    """Through JSON, as the plugin sees it."""
    return json.loads(json.dumps(answer(question, {"job": job, **arguments}), default=lambda array: array.tolist()))


@pytest.fixture
def job(tmp_path):
    """4 m of clay that drains upwards, which 50 kPa everywhere settles by mv × 50 × 4 = 200 mm. Tv is t/8 years."""
    keys = {
        "crs": "EPSG:27700",
        "times": ["1 year", "200 years"],
        "map": {"cell": 1, "boundary": [[400000, 300000], [400200, 300000], [400200, 300100], [400000, 300100]]},
        "ground": {"water_depth": 0},
        "boreholes": [{"id": "A", "x": 400010, "y": 300010, "layers": [{"soil": "clay", "base": 4}]}],
        "soils": [{"name": "clay", "unit_weight": 18, "mv": 1.0, "cv": 2}],
        "loads": [{"name": "fill", "pressure": 50}],
        "scenarios": [{"name": "lighter", "loads": [{"name": "fill", "pressure": 30}]}],
    }
    return {"keys": keys, "text": "", "folder": str(tmp_path), "name": "site.toml"}


def under_circle(pressure, radius, depth):
    """Boussinesq's stress under the centre, summed down to a depth: kPa m."""
    slant = math.hypot(radius, depth)
    return pressure * (depth - slant - radius**2 / slant + 2 * radius)


def test_draft_of_the_sample_is_within_3_per_cent_of_the_run():
    path = SAMPLE / "site.toml"
    job = answer("read", {"path": str(path)}) | {"folder": str(path.parent), "name": path.name}
    site = load_site(path)
    results = analyse(site)
    for step in (0, 3, 7, 11):
        peak = np.nanmax(results.settlement[step])
        assert ask("draft", job, day=site.times[step])["greatest"][0] == pytest.approx(peak, rel=0.03)
    residual = np.nanmax(results.raster("residual"))
    assert ask("draft", job, key="residual")["greatest"][0] == pytest.approx(residual, rel=0.03)


def test_draft_of_a_road_is_even_along_it_and_steps_where_its_treatment_ends(job):
    """Under so wide a bank, the centreline settles by mv × 40 kPa × 4 m, or a quarter if stiffened."""
    along = {"alignment": "road"}
    job["keys"] |= {
        "map": {"cell": 2},
        "alignments": [{"name": "road", "line": [[400000, 300000], [400600, 300800]]}],
        "loads": [along | {"height": 2, "unit_weight": 20, "crest_width": 40, "side_slope": 2}],
        "treatment": [along | {"from": 410, "to": 525, "method": "stiffen", "factor": 4, "length": 4}],
    }
    found = ask("draft", job)
    areas, chainage = shapely.from_wkb([area["wkb"] for area in found["areas"]]), np.arange(51.0, 950, 2)
    chainage = chainage[(chainage != 525)]
    for offset, expected in ((0, np.where((chainage > 410) & (chainage < 525), 40, 160)), (31, 0)):
        x, y = 400000 + 0.6 * chainage + 0.8 * offset, 300000 + 0.8 * chainage - 0.6 * offset
        inside = shapely.intersects_xy(areas[:, None], x, y)
        middles = np.array([(area["from_mm"] + area["to_mm"]) / 2 for area in found["areas"]])
        assert inside.any(axis=0).all()
        assert middles[inside.argmax(axis=0)] == pytest.approx(expected, abs=6)


def test_a_draft_sees_a_data_file_change(job, tmp_path):
    job["keys"]["loads"] = [{"file": "loads.csv"}]
    for pressure in (50, 25):
        (tmp_path / "loads.csv").write_text(f"x,y,width,length,pressure\n400100,300050,150,90,{pressure}\n")
        assert ask("draft", job)["greatest"][0] == pytest.approx(4 * pressure, rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_draft_finds_the_heaviest_of_small_loads_anywhere_and_covers_the_map(job, seed):
    random = np.random.default_rng(seed)
    places = np.array([400000.5, 300000.5]) + 20 * random.permutation(np.mgrid[1:10, 1:5].reshape(2, -1).T)[:6]
    pressures = random.uniform(20, 100, len(places))
    job["keys"]["loads"] = [
        {"pressure": pressure, "circle": {"x": x, "y": y, "diameter": 3}}
        for pressure, (x, y) in zip(pressures.tolist(), places.tolist(), strict=True)
    ]
    found = ask("draft", job)
    assert found["greatest"][0] == pytest.approx(under_circle(pressures.max(), 1.5, 4), rel=0.01)
    assert found["greatest"][1:] == pytest.approx(places[pressures.argmax()])
    areas = shapely.from_wkb([area["wkb"] for area in found["areas"]])
    assert shapely.area(areas).sum() == pytest.approx(200 * 100) == shapely.union_all(areas).area
    (top,) = np.flatnonzero(shapely.intersects_xy(areas, *found["greatest"][1:]))
    assert found["areas"][top]["from_mm"] <= found["greatest"][0] <= found["areas"][top]["to_mm"]


def test_draft_of_an_option_its_difference_and_its_residual(job):
    job["keys"]["handover"] = "1 year"
    early = math.sqrt(4 / 8 / math.pi)
    assert ask("draft", job, day=300)["greatest"][0] == pytest.approx(200 * early, rel=0.01)
    assert ask("draft", job, option="lighter")["greatest"][0] == pytest.approx(120, rel=0.01)
    assert ask("draft", job, option="lighter", key="difference")["least"][0] == pytest.approx(-80, rel=0.01)
    assert ask("draft", job, key="residual")["greatest"][0] == pytest.approx(200 * (1 - early), rel=0.01)
    assert ask("draft", job, key="difference")["key"] == "settlement"


def test_draft_keeps_its_colours_until_they_no_longer_suit(job):
    assert ask("draft", job, span=[0, 300])["span"] == [0, 300]
    for unsuitable in ([0, 150], [0, 1000]):
        assert ask("draft", job, span=unsuitable)["span"] == pytest.approx([0, 200], abs=1)


def test_profile_follows_terzaghi(job):
    found = ask("profile", job, points=[[400050, 300050]], crs="EPSG:27700")
    depth, roots = np.array(found["depth"]), np.pi * (np.arange(30)[:, None] + 0.5)
    excess = 50 * (2 / roots * np.sin(roots * depth / 4) * np.exp(-(roots**2) / 8)).sum(axis=0)
    assert found["excess"][0] == pytest.approx(excess, abs=0.5)
    assert found["initial_pore"] == pytest.approx(9.81 * depth)
    assert found["effective"][0] == pytest.approx((18 - 9.81) * depth + 50 - excess, abs=0.5)
    assert found["strain"][0] == pytest.approx((50 - excess) / 10, abs=0.05)


def test_curves_compare_the_options_at_a_place_in_any_crs_and_stop_at_the_boundary(job):
    curves = ask("curves", job, points=[[-2.0, 52.598]], crs="EPSG:4326", compare=True)["curves"]
    final = {name: curve["settlement_mm"][0][-1] for name, curve in curves.items()}
    assert final == pytest.approx({"": 200, "lighter": 120}, rel=0.01)
    line = ask("curves", job, points=[[400100, 300050], [400300, 300050]], crs="EPSG:27700")
    assert (np.isnan(line["curves"][""]["settlement_mm"]).all(axis=1) == (np.array(line["along"]) > 100)).all()
    with pytest.raises(InputError, match="outside"):
        ask("curves", job, points=[[400300, 300050]], crs="EPSG:27700")


def test_bulbs_follow_boussinesq(job):
    job["keys"]["loads"] = [{"pressure": 100, "circle": {"x": 400050, "y": 300050, "diameter": 4}}]
    found = ask("bulbs", job, points=[[400040, 300050], [400060, 300050]], crs="EPSG:27700")

    def stress(depth):
        return 100 * (1 - (1 + (2 / depth) ** 2) ** -1.5)

    deepest = max(found["influence"])
    assert stress(deepest) == pytest.approx(0.1 * (18 - 9.81) * deepest, rel=0.02)
    for each in found["classes"][1:-1]:
        along, depth = max((point for ring in each["rings"] for point in ring), key=lambda point: point[1])
        assert (along, stress(depth)) == pytest.approx((10, each["from"]), rel=0.02)


def test_an_option_is_adopted_unless_it_changes_what_a_file_holds(job, tmp_path):
    held = json.loads(json.dumps(job["keys"]))
    held["loads"][0]["$entry"], held["scenarios"][0]["loads"][0]["$entry"] = 3, 0
    adopted = ask("adopt option", job, option="lighter", keys=held)
    assert adopted["loads"] == [{"name": "fill", "pressure": 30, "$entry": 3}] and "scenarios" not in adopted

    (tmp_path / "loads.csv").write_text("name,x,y,width,length,pressure\nfill,400050,300050,10,10,50\n")
    job["keys"]["loads"] = [{"file": "loads.csv"}]
    with pytest.raises(InputError, match="from a file or a layer"):
        ask("adopt option", job, option="lighter", keys=job["keys"])


def test_a_slip_in_an_option_is_told(job):
    assert ask("check option", job, option="lighter") == []
    job["keys"]["scenarios"][0]["loads"][0]["name"] = "fil"
    assert "To change 'fill' instead" in ask("check option", job, option="lighter")[0]
    job["keys"]["scenarios"][0]["loads"][0]["pressure"] = "heavy"
    with pytest.raises(InputError, match="lighter"):
        ask("check option", job, option="lighter")
