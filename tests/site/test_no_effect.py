"""Whatever is said to have no effect has none: the answer is the same without it."""

import copy

import pytest

from consol_core import Site, analyse, load_site

CC = {"e0": 1.2, "cc": 0.4, "cr": 0.05}
MV, CURVE = {"mv": 0.8}, {"curve": [[10, 1.3], [60, 1.2], [300, 0.9]]}
CV, K = {"cv": 2}, {"k": 1e-9}
CREEP = {"c_alpha_strain": 0.01}

# The soil, other changes to the site, the table that has the key, and the key with its value.
CASES = {
    "history with mv": (MV | CV | CREEP, {}, "soils", {"ocr": 3}),
    "history with a curve": (CURVE | CV | CREEP, {}, "soils", {"pop": 40}),
    "history with a curve and ck": (CURVE | CV | {"ck": 0.5}, {}, "soils", {"preconsolidation": 70}),
    "poisson": (MV | CV, {"analysis": {"stress": "westergaard"}}, "soils", {"poisson": 0.4}),
    "ch of sand": (MV | {"drainage": "free"}, {}, "soils", {"ch": 0.1}),
    "ch of rock": (MV | {"drainage": "none"}, {}, "soils", {"ch": 5}),
    "kh_kv of sand": (MV | {"drainage": "free"}, {}, "soils", {"kh_kv": 3}),
    "cv_r with k": (CC | K | {"ocr": 2}, {}, "soils", {"cv_r": 20}),
    "cv_r with mv": (MV | CV, {}, "soils", {"cv_r": 20}),
    "cv_r with ck": (CC | CV | {"ocr": 2, "ck": 0.5}, {}, "soils", {"cv_r": 20}),
    "cv_r with ck_strain": (CC | CV | {"ocr": 2, "ck_strain": 0.2}, {}, "soils", {"cv_r": "continuous"}),
    "continuous with a curve": (CURVE | CV | {"cr": 0.02}, {}, "soils", {"cv_r": "continuous"}),
    "end of primary without creep": (CC | CV, {}, "soils", {"end_of_primary": 30}),
    "end of primary with isotaches": (
        CC | CV | CREEP,
        {"analysis": {"creep": "isotache"}},
        "soils",
        {"end_of_primary": 9},
    ),
    "reference time": (CC | CV | CREEP, {"analysis": {"creep": "none"}}, "analysis", {"creep_reference_time": 365}),
    "weight of a pressure": (CC | CV, {"analysis": {"submergence": True}}, "loads", {"unit_weight": 20}),
    "gross": (CC | CV, {}, "loads", {"gross": True}),
    "water depth": (CC | CV, {}, "ground", {"water_depth": 4}),
}


@pytest.fixture
def plain(keys):
    """Loaded, unloaded in part and drained, so that every law is at work."""
    keys["boreholes"][0]["water_depth"] = 1
    keys["loads"].append({"name": "surcharge", "pressure": 30, "remove": 200})
    keys["drains"] = [{"pattern": "square", "spacing": 2.5, "diameter": 0.06, "length": 4}]
    return keys | {"times": [30, 300, 10000], "ground": {}}


def settlement(keys):
    return analyse(Site.from_dict(keys), map=False).points["settlement_mm"].tolist()


def claims(keys):
    return [each.text for each in Site.from_dict(keys).messages if "no effect" in each.text or "nothing" in each.text]


@pytest.mark.parametrize(("soil", "others", "table", "idle"), CASES.values(), ids=CASES)
def test_a_key_that_has_no_effect(plain, soil, others, table, idle):
    plain |= others | {"soils": [{"name": "clay", "unit_weight": 17, **soil}]}
    given = copy.deepcopy(plain)
    (given[table][0] if isinstance(given[table], list) else given[table]).update(idle)
    assert len(claims(given)) == len(claims(plain)) + 1
    assert settlement(given) == pytest.approx(settlement(plain), rel=1e-9)


def test_a_load_below_the_model_does_nothing(plain):
    given = plain | {"loads": [*plain["loads"], {"pressure": 100, "depth": 8}]}
    assert claims(given)
    assert settlement(given) == pytest.approx(settlement(plain), rel=2e-3)  # It may move the solver's nodes.


def test_the_reference_time_is_the_least_end_of_primary(keys):
    """Thin peat that consolidates in days: 1 m²/MN × 40 kPa × 2 m, and 0.02 × 2 m for each log cycle from one year."""
    keys |= {"times": ["30 years"], "analysis": {"creep_reference_time": "1 year"}, "loads": [{"pressure": 40}]}
    keys["soils"] = [{"name": "clay", "unit_weight": 12, "mv": 1, "cv": 30, "c_alpha_strain": 0.02}]
    keys["boreholes"][0]["layers"][0]["base"] = 2
    assert claims(keys) == []
    assert settlement(keys) == pytest.approx([80 + 40 * 1.4771], rel=0.01)


def test_a_key_that_any_layer_uses_is_not_called_idle(keys):
    keys["soils"] = [{"name": "clay", "unit_weight": 17, "poisson": 0.2, "ocr": 2, **MV, **CV}]
    assert len(claims(keys)) == 2
    keys["boreholes"][0]["layers"].append({"soil": "clay", "base": 12, "modulus": 5000, **CC})
    assert claims(keys) == []


def test_gross_is_not_called_idle_under_open_water(keys):
    keys["loads"][0]["gross"] = True
    assert claims(keys | {"ground": {"water_depth": -2}}) == []


def test_underconsolidation_is_not_called_idle_with_mv(keys):
    keys["soils"] = [{"name": "clay", "unit_weight": 17, "ocr": 0.5, **MV, **CV}]
    assert claims(keys) == []


def test_a_default_that_every_row_overrides_is_told(tmp_path):
    (tmp_path / "loads.csv").write_text("name,pressure,start\na,10,\nb,20,5\n")
    (tmp_path / "site.toml").write_text(
        'ground = { water_depth = 0 }\nsoils = [{ name = "sand", unit_weight = 19, drainage = "free" }]\n'
        'boreholes = [{ x = 0, y = 0, layers = [{ soil = "sand", base = 5 }] }]\n'
        'loads = [{ file = "loads.csv", pressure = 99, start = 3 }]\n'
    )
    site = load_site(tmp_path / "site.toml")
    (claim,) = (message for message in site.messages if "no effect" in message.text)
    assert claim.text.startswith("pressure") and 'columns = { pressure = "" }' in claim.fix
    assert [(load.pressure, load.start) for load in site.loads] == [(10, 3), (20, 5)]


def test_the_values_of_a_skipped_soil(plain):
    plain["boreholes"][0]["layers"] += [{"soil": "lost", "base": 9}, {"soil": "clay", "base": 12}]
    bare, given = (plain | {"soils": [*plain["soils"], {"name": "lost", "skip": True, **own}]} for own in ({}, MV))
    assert claims(given) and not claims(bare)
    assert settlement(given) == settlement(bare)


def test_what_does_nothing_to_the_bands(keys):
    """A residual limit with no handover, and a spread of preconsolidation on normally consolidated soil."""

    def bands(spread, **options):
        soil = {"name": "clay", "unit_weight": 17, **CC, **CV, "spread": {"rate": 0.3, **spread}}
        site = Site.from_dict(keys | {"soils": [soil], "uncertainty": {"samples": 20, **options}})
        return analyse(site, map=False).table("percentiles")

    assert bands({"preconsolidation": 0.3}, residual_limit="10 mm").equals(bands({}))
