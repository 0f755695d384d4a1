import pickle

import pytest

from consol_core import Site
from consol_core.site import limits

DRAINS = {"pattern": "square", "spacing": 1.5, "diameter": 0.06, "length": 8}


def square(x, side=10):
    return [[x, 0], [x + side, 0], [x + side, side], [x, side]]


def test_a_site_survives_pickling(keys):
    site = Site.from_dict(keys)
    assert pickle.loads(pickle.dumps(site)) == site


def test_every_fault_is_reported_once_and_together(keys, errors):
    keys["soils"] += [
        {"name": "peat", "unit_weight": 11, "mv": 2},
        {"name": "silt", "unit_weight": float("nan"), "mv": "0.2 kPa", "cvv": 20},
    ]
    keys["boreholes"][0]["layers"] += [{"soil": "caly", "base": 9}, {"soil": "peat", "base": 4}]
    keys["loads"][0]["rectangle"]["x"] = 352000
    found = errors(keys)
    expected = [
        ('soil "peat"', "cv is missing"),
        ('soil "silt"', "unit_weight: nan is not a finite number"),
        ('soil "silt"', '"kPa" is not a unit of compressibility'),
        ('soil "silt"', "Did you mean cv?"),
        ('borehole "BH1", layer 2', 'Did you mean "clay"?'),
        ('borehole "BH1", layer 3', "out of order"),
        ('load "raft"', "352 km from the nearest borehole"),
    ]
    assert len(found) == len(expected)
    for place, cause in expected:
        assert any(text.startswith(place) and cause in text for text in found), cause


@pytest.mark.parametrize("key", ["working_crs", "messages", "sources"])
def test_keys_that_the_program_fills_in_cannot_be_given(keys, errors, key):
    assert "not a known key" in errors(keys | {key: "EPSG:27700"})[0]


def test_a_key_under_the_wrong_table_is_sent_home(keys, errors):
    keys["ground"]["times"] = [1]
    assert "at the top of the file" in errors(keys)[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mv": 0.3}, "cc and mv are alternatives"),
        ({"e0": None}, "cc needs e0"),
        ({"cr": 0.5}, "greater than cc"),
        ({"cr": -0.01}, "above 0"),
        ({"cv": 0}, "above 0"),
        ({"pop": 20}, "ocr and pop are alternatives"),
        ({"ck": 0.5, "cv": None, "drainage": "free"}, "ck needs k or cv"),
        ({"k": 1e-9}, "cv and k are alternatives"),
        ({"cc": None, "curve": [[10, 1.0], [100, 1.1]]}, "void ratio must fall"),
        ({"cc": None, "cr": None, "e0": None, "mv": 1, "c_alpha": 0.01}, "c_alpha needs e0"),
        ({"unconfirmed": ["cvv"]}, "Did you mean cv?"),
    ],
)
def test_impossible_soils(keys, errors, change, cause):
    keys["soils"][0] |= change
    (found,) = errors(keys)
    assert cause in found


@pytest.mark.parametrize(
    ("stated", "meant"),
    [
        ({"mv": "0 m2/MN", "drainage": "free"}, {"drainage": "free"}),
        ({"cc": 0, "cr": 0, "cv": 0, "ch": 0, "drainage": "free"}, {"drainage": "free"}),
        ({"mv": 0.5, "compression_ratio": 0, "recompression_ratio": 0, "cv": 2}, {"mv": 0.5, "cv": 2}),
        ({"e0": 1, "cc": 0.5, "cr": 0, "preconsolidation": 0, "cv": 2}, {"e0": 1, "cc": 0.5, "cr": 5e-4, "cv": 2}),
        ({"curve": [[0, 2.1], [10, 2], [100, 1.5]], "cv": 2}, {"curve": ((10, 2), (100, 1.5)), "cv": 2}),
    ],
)
def test_zeros_that_mean_something_are_read_and_told(keys, stated, meant):
    site = Site.from_dict(keys | {"soils": [{"name": "clay", "unit_weight": 17, **stated}]})
    assert site.soils[0].stated == {"unit_weight": 17, **meant}
    assert any('soil "clay"' in message.place for message in site.messages)


def test_isotache_creep_needs_both_indices(keys, errors):
    keys["soils"] = [{"name": "clay", "unit_weight": 17, "mv": 1, "cv": 1, "c_alpha_strain": 0.01}]
    assert "isotache creep needs" in errors(keys | {"analysis": {"creep": "isotache"}})[0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cv": 3e-8}, '"3e-08 m2/s"'),
        ({"modulus": 25, "poisson": 0.3}, '"25 MPa"'),
        ({"unit_weight": 1.8}, '"1.8 Mg/m3"'),
        ({"unit_weight": 115}, '"115 pcf"'),
        ({"cr": None}, "a tenth of cc"),
        ({"cc": None, "cr": None, "mv": 1}, "ocr has no effect"),
        ({"cc": None, "cr": None, "ocr": None}, "nor lets water through"),
        ({"poisson": 0.3}, "poisson has no effect without modulus"),
        ({"end_of_primary": 100}, "end_of_primary has no effect"),
        ({"unconfirmed": ["cv", "cc"]}, "clay (cv, cc)"),
    ],
)
def test_doubtful_soils(keys, warnings, change, cause):
    assert not warnings(keys)
    keys["soils"][0] |= change
    (found,) = warnings(keys)
    assert cause in found


@pytest.mark.parametrize(
    ("own", "gone"),
    [({"mv": 0.5}, {"cc", "cr", "ocr"}), ({"pop": 20}, {"ocr"}), ({"k": 1e-9}, {"cv"}), ({"cc": 0.6}, set())],
)
def test_a_layer_replaces_a_whole_alternative(keys, own, gone):
    keys["boreholes"][0]["layers"][0] |= own
    site = Site.from_dict(keys)
    kept = {key: value for key, value in site.soils[0].stated.items() if key not in gone}
    assert site.soil_of(site.boreholes[0].layers[0]).stated == kept | own


def test_layers_may_supply_what_their_soil_lacks(keys, errors):
    del keys["soils"][0]["cv"]
    layers = keys["boreholes"][0]["layers"]
    layers[0]["cv"] = 3
    site = Site.from_dict(keys)
    assert site.soil_of(site.boreholes[0].layers[0]).cv == 3
    layers.append({"soil": "clay", "base": 9})
    assert "cv is missing" in errors(keys)[0]


def test_matching_takes_a_name_and_then_the_first_soil_that_fits(keys):
    sand = {"unit_weight": 19, "drainage": "free"}
    keys["soils"][:0] = [
        {"name": "lost", "match": "999", "skip": True},
        {"name": "fill", "match_description": ["*[made ground]*"], **sand},
        {"name": "sand", "match": ["[4-5]*", "cl*"], **sand},
    ]
    keys["boreholes"][0]["layers"] = [
        {"soil": "401", "description": "Loose SAND [MADE GROUND]", "base": 1},
        {"soil": "x", "codes": ["502"], "description": "Dense gravel", "base": 2},
        {"soil": 999, "base": 3},
        {"soil": "CLAY", "base": 4},
    ]
    layers = Site.from_dict(keys).boreholes[0].layers
    assert [(each.soil, each.top, each.base) for each in layers] == [("fill", 0, 1), ("sand", 1, 2), ("clay", 3, 4)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"force": 100}, "pressure and force are alternatives"),
        ({"pressure": None}, "pressure is missing"),
        ({"side_slope": 2}, "side_slope needs height"),
        ({"pressure": None, "height": 2}, "height needs unit_weight"),
        ({"pressure": None, "force": 2, "rectangle": None}, "force needs a shape"),
        ({"holes": [square(1, 2)]}, "holes needs polygon"),
        ({"start": 50, "remove": 20}, "not after it is fully on"),
        ({"start": 5, "history": [[0, 1]]}, "history and start are alternatives"),
        ({"history": [[9, 1], [3, 0]]}, "out of order"),
        ({"rectangle": None, "polygon": [[0, 0], [9, 9], [9, 0], [0, 9]]}, "crosses itself"),
        ({"rectangle": None, "polygon": [[0, 0], [9, 9]]}, "fewer than three"),
        ({"rectangle": None, "polygon": square(0), "holes": [square(20)]}, "crosses itself or its holes"),
        ({"rectangle": None, "geometry": "POLYGON EMPTY"}, "Use polygon"),
        ({"pressure": None, "level": 5, "unit_weight": 19}, "level of the existing ground"),
        ({"start": "2027-05-01"}, "Add start"),
    ],
)
def test_impossible_loads(keys, errors, change, cause):
    keys["loads"][0] |= change
    (found,) = errors(keys)
    assert cause in found


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"smear_ratio": 29, "kh_ks": 2}, "wider than a drain's cell (1.69 m)"),
        ({"vacuum": 120}, "above atmospheric"),
        ({"diameter": 60}, "do not fit"),
        ({"width": 0.1}, "given twice"),
        ({"vacuum_end": 50}, "vacuum_end needs vacuum"),
        ({"vacuum": 60, "install": 30, "vacuum_start": 10}, "before install"),
        ({"smear_ratio": 3, "transition_ratio": 2, "kh_ks": 2}, "not above smear_ratio"),
    ],
)
def test_impossible_drains(keys, errors, change, cause):
    (found,) = errors(keys | {"drains": [DRAINS | change]})
    assert cause in found


def test_a_zero_switches_vacuum_and_dewatering_off(keys):
    off = {"drains": [DRAINS | {"vacuum": 0, "vacuum_start": 10, "vacuum_end": 50}], "dewatering": [{"drawdown": 0}]}
    site = Site.from_dict(keys | off)
    assert (site.drains[0].vacuum, site.dewatering[0].drawdown) == (0, 0)


def test_drain_zones_may_touch_or_agree_but_not_overlap_and_differ(keys, errors):
    first = DRAINS | {"name": "A", "polygon": square(0)}
    for second in ({"polygon": square(5), "diameter": "60 mm"}, {"polygon": square(10), "spacing": 2}):
        assert len(Site.from_dict(keys | {"drains": [first, DRAINS | second]}).drains) == 2
    for shape in ({"polygon": square(5)}, {}):
        (found,) = errors(keys | {"drains": [first, DRAINS | shape | {"spacing": 2}]})
        assert 'overlaps drains "A", and they disagree on spacing' in found


def test_default_times_are_told_and_outlast_the_works(keys):
    del keys["times"]
    keys["loads"][0]["start"] = "60 years"
    site = Site.from_dict(keys)
    assert site.times[-1] >= 120 * 365.25
    assert any("No times are given" in message.text for message in site.messages)


def test_items_get_names_of_their_own(keys):
    keys["loads"] += [keys["loads"][0], {"pressure": 5}]
    assert [load.name for load in Site.from_dict(keys).loads] == ["raft (1)", "raft (2)", "load 3"]


def test_a_boundary_may_have_holes_and_parts(keys):
    inner = [[2, 2], [4, 2], [4, 4], [2, 4]]
    for boundary, area in ((square(0), 100), ([square(0), inner], 96), ([[square(0), inner], [square(20)]], 196)):
        assert Site.from_dict(keys | {"map": {"boundary": boundary}}).map.boundary.area == area


def test_limits_admit_large_jobs_and_say_what_to_change(keys, errors):
    assert Site.from_dict(keys | {"map": {"boundary": square(0, 4000), "cell": 1}}).map.cell == 1
    assert "Use a cell of 0.62 m" in errors(keys | {"map": {"boundary": square(0, 4000), "cell": 0.01}})[0]
    assert "Ask for fewer" in errors(keys | {"times": list(range(limits.TIMES + 1))})[0]
    assert "Split the site" in errors(keys | {"boreholes": keys["boreholes"] * (limits.BOREHOLES + 1)})[0]
