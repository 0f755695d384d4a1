"""Bare numbers in US units, and bare lengths on a grid in feet."""

import pytest

from consol_core import InputError, Site, analyse, load_scenarios, load_site
from consol_core.site.job import LISTS, OPTIONS
from consol_core.site.keys import keys_of
from consol_core.writers.site_file import SiteFile

FOOT, KIP = 0.3048, 4.4482216152605
PSF = KIP / 1000 / FOOT**2
# One bare US unit in the model's, worked out by hand.
SIZES = {
    "m": FOOT,
    "mm": 25.4,
    "kPa": PSF,
    "kN": KIP,
    "kN/m3": PSF / FOOT,
    "m2/year": FOOT**2 * 365.25,
    "m2/MN": 1 / PSF,
    "m/s": FOOT / 86400,
    "m3/year": FOOT**3 * 365.25,
}
SITE = """input_units = "us"
times = ["100 years"]
[ground]
water_depth = 0
[[soils]]
file = "soils.csv"
[[boreholes]]
file = "holes.csv"
[[loads]]
file = "loads.csv"
[[drains]]
name = "wicks"
pattern = "square"
spacing = 5
diameter = "2 in"
length = 10
[[scenarios]]
name = "wider"
drains = [{ name = "wicks", spacing = 8 }]
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "soils.csv").write_text("name,unit_weight,mv,cv\nclay,110,0.02,0.1\n")
    (tmp_path / "holes.csv").write_text("id,x,y,soil,base\nB-1,100,200,clay,8\nB-1,100,200,clay,6.096 m\n")
    (tmp_path / "loads.csv").write_text("name,x,y,radius,pressure\nfill,100,200,2500,1000\n")
    (tmp_path / "site.toml").write_text(SITE)
    return tmp_path / "site.toml"


def test_every_key_with_a_unit_has_its_us_unit():
    for table in (*LISTS.values(), *OPTIONS.values()):
        for key in keys_of(table).values():
            if key.quantity and key.form != "shape":
                assert key.quantity.bare_size("US") == pytest.approx(SIZES.get(key.quantity.unit, 1)), key.name


def test_a_job_in_us_units_settles_as_by_hand(path):
    site = load_site(path)
    assert [message for message in site.messages if message.kind == "warning"] == []
    assert (site.boreholes[0].x, site.loads[0].circle.diameter) == pytest.approx((100 * FOOT, 5000 * FOOT))
    assert site.report.units == "US"
    row = analyse(site, map=False).points.iloc[-1]
    assert row["settlement_mm"] == pytest.approx(0.02 * 1 * 20 * 304.8, rel=1e-3)  # ft²/kip × ksf × ft
    assert (row["x"], row["y"]) == pytest.approx((100, 200))


def test_a_scenario_keeps_the_units_of_its_site(path):
    assert load_scenarios(path)["wider"].drains[0].spacing == pytest.approx(8 * FOOT)
    path.write_text(SITE + 'input_units = "SI"\n')
    with pytest.raises(InputError, match="cannot change input_units"):
        load_scenarios(path)


def test_what_is_written_back_is_in_the_files_units(path):
    changes = {"drains": {"wicks": {"spacing": 6.5 * FOOT}}, "loads": {"fill": {"pressure": 1200 * PSF}}}
    text = SiteFile(path).changed(changes, path.parent, "changed")
    assert "spacing = 6.5\n" in text and "pressure = 1200\n" in text and "crs" not in text
    path.write_text(text)
    assert load_site(path).loads[0].circle.diameter == pytest.approx(5000 * FOOT)


def test_slips_are_told_in_us_units(keys, warnings, errors):
    keys |= {"input_units": "US"}
    keys["soils"][0] |= {"modulus": 250, "poisson": 0.3}
    weight, modulus = warnings(keys)
    assert "unit_weight = 17 pcf is unusually low" in weight and '"17 kN/m3"' in weight
    assert '"250 tsf"' in modulus
    assert 'Write "1 in"' in errors(keys | {"structures": [{"loads": "raft", "max_settlement": 1}]})[0]


def test_bare_lengths_on_a_grid_in_feet_are_warned_of_until_the_file_says_which(keys, warnings):
    place = {"x": 3100000, "y": 10070000}
    keys["crs"] = "EPSG:2277"
    keys["boreholes"][0] |= place
    keys["loads"][0]["rectangle"] |= place
    (found,) = warnings(keys)
    assert "width = 10" in found and 'input_units = "US"' in found
    assert warnings(keys | {"input_units": "SI"}) == []
    assert Site.from_dict(keys | {"input_units": "US"}).loads[0].rectangle.width == pytest.approx(3.048)
    keys["ground"]["water_depth"] = 0
    keys["boreholes"][0]["layers"][0]["base"] = "8 ft"
    keys["loads"][0]["rectangle"] |= {"width": "10 ft", "length": "20 ft"}
    assert warnings(keys) == []
