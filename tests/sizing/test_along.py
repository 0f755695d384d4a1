"""Design in zones along a road whose ground changes in steps that can be worked out by hand."""

import math

import pytest
import tomlkit
from typer.testing import CliRunner

from consol_core import InputError, Site, analyse, find_design, load_site
from consol_core.cli import app

FOOT = 0.3048
WICKS = {"name": "wicks", "alignment": "A1", "zone_width": 20, "pattern": "square", "spacing": 2, "diameter": 0.05}
PAVEMENT = {"name": "pavement", "alignment": "A1", "width": 4, "spacing": 10, "max_residual": "100 mm"}
APPROACH = PAVEMENT | {"name": "approach", "from": 300, "max_residual": "40 mm"}
STEPS = {"minimum": 1, "maximum": 3, "step": 0.25}


def road(**keys):
    """A blanket that settles 250 mm in all, nearly all by flow to the drains."""
    return {
        "times": ["1 year", "5000 years"],
        "handover": "1 year",
        "ground": {"water_depth": 0},
        "soils": [{"name": "clay", "unit_weight": 18, "mv": 0.5, "cv": 0.1, "ch": 2}],
        "boreholes": [{"x": 0, "y": 0, "ground_level": 0, "layers": [{"soil": "clay", "base": 10}]}],
        "alignments": [{"name": "A1", "line": [[0, 0], [400, 0]]}],
        "loads": [{"name": "fill", "pressure": 50}],
        "drains": [WICKS | {"length": 10}],
        "structures": [PAVEMENT, APPROACH],
    } | keys


def residual(spacing):
    """Barron, Terzaghi and Carrillo, mm."""
    cell = 2 * spacing / math.sqrt(math.pi)
    n = cell / 0.05
    mu = n**2 / (n**2 - 1) * math.log(n) - (3 * n**2 - 1) / (4 * n**2)
    return 250 * math.exp(-8 * 2 / mu / cell**2) * (1 - 2 * math.sqrt(0.1 / 10**2 / math.pi))


def widest(limit):
    return max(spacing / 4 for spacing in range(4, 13) if residual(spacing / 4) <= limit)


def zones(design):
    return design.options[["from_m", "to_m", design.options.columns[3]]].fillna(0).values.tolist()


def test_each_stretch_has_the_widest_spacing_that_meets_its_limit():
    design = find_design(Site.from_dict(road()), "spacing", along="A1", **STEPS)
    assert (widest(100), widest(40)) == (2.0, 1.5)
    assert zones(design) == [[0, 290, 2.0], [290, 400, 1.5]]  # The approach's first place is in the closer zone.
    metres = [10 * 20 * 290 / 2.0**2, 10 * 20 * 110 / 1.5**2]
    assert design.options.drain_length_m.tolist() == pytest.approx(metres, rel=0.002)
    assert design.residual == pytest.approx(residual(2.0), rel=0.02)
    assert zones(find_design(Site.from_dict(road()), "spacing", along="A1", zones=1, **STEPS)) == [[0, 400, 1.5]]


def test_each_stretch_has_the_least_depth_of_treatment():
    """Each metre that is stiffened saves 20 mm of the 250, and under 2 mm comes in the first year."""
    mixing = {"name": "mixing", "alignment": "A1", "width": 20, "method": "stiffen", "factor": 5, "length": 3}
    keys = road(drains=[], treatment=[mixing], structures=[PAVEMENT, APPROACH | {"max_residual": "65 mm"}])
    design = find_design(Site.from_dict(keys), "length", along="A1", minimum=7)
    assert zones(design) == [[0, 290, 7.5], [290, 400, 9.5]]
    assert design.options.stiffened_m3.tolist() == pytest.approx([20 * 290 * 7.5, 20 * 110 * 9.5], rel=0.001)


def test_each_stretch_has_the_widest_spacing_of_stone_columns():
    """The load comes after handover, so all of it counts: 250/(1 + 4 a) mm."""
    columns = WICKS | {"method": "stone columns", "diameter": 0.8, "stress_ratio": 5, "length": 10}
    columns["width"] = columns.pop("zone_width")
    limits = [PAVEMENT | {"max_residual": "195 mm"}, APPROACH | {"max_residual": "155 mm"}]
    keys = road(drains=[], treatment=[columns], structures=limits, loads=[{"pressure": 50, "start": "2 years"}])
    left = {spacing / 4: 250 / (1 + math.pi * 0.8**2 / (spacing / 4) ** 2) for spacing in range(4, 13)}
    wide, close = (max(spacing for spacing in left if left[spacing] <= limit) for limit in (195, 155))
    design = find_design(Site.from_dict(keys), "spacing", along="A1", **STEPS)
    assert zones(design) == [[0, 290, wide], [290, 400, close]]


def test_a_limit_on_grade_calls_for_a_transition_zone():
    """From 2 m to 1.5 m is a step of about 50 mm, and 10 m of road may take 35 mm."""
    assert residual(2.0) - residual(1.5) > 35 > max(residual(2.0) - residual(1.75), residual(1.75) - residual(1.5))
    structures = [PAVEMENT | {"max_grade_change": "0.35 %", "grade_length": 10}, APPROACH]
    design = find_design(Site.from_dict(road(structures=structures)), "spacing", along="A1", shortest=30, **STEPS)
    assert zones(design) == [[0, 260, 2.0], [260, 290, 1.75], [290, 400, 1.5]]


def test_a_structure_that_was_left_out_and_fails_is_named():
    design = find_design(Site.from_dict(road()), "spacing", along="A1", zone="pavement", **STEPS)
    assert zones(design) == [[0, 400, 2.0]]
    assert any('not for "approach", and fails there' in message.text for message in design.messages)


def test_a_limit_that_nothing_meets_is_told_with_its_chainages():
    site = Site.from_dict(road(structures=[PAVEMENT, APPROACH | {"max_residual": "0.01 mm"}]))
    design = find_design(site, "spacing", along="A1", **STEPS)
    assert (design.met, design.site) == (False, None)
    assert "No option does from 0+290 to 0+400" in design.verdict
    assert design.options.meets.tolist() == [True, False]


@pytest.mark.parametrize("in_a_table", [False, True])
def test_the_written_design_passes_a_run_and_leaves_out_drains_where_none_are_needed(tmp_path, in_a_table):
    keys = road(structures=[APPROACH], scenarios=[{"name": "close", "drains": [{"name": "wicks", "spacing": 1}]}])
    if in_a_table:
        (row,) = keys["drains"]
        (tmp_path / "drains.csv").write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
        keys["drains"] = [{"file": "drains.csv"}]
    (tmp_path / "site.toml").write_text(tomlkit.dumps({"format": 1} | keys))
    options = ["--vary=spacing", "--along=A1", "--minimum=1", "--step=0.25", f"--limit={250 if in_a_table else 100}"]
    done = CliRunner().invoke(app, ["design", str(tmp_path), *options])
    assert done.exit_code == 0, done.output
    assert "has no scenarios" in " ".join(done.output.split())
    site = load_site(tmp_path / "design" / "site.toml")
    expected = [("wicks 0+000", None, 290, 2.0), ("wicks 0+290", 290, None, 1.5)][in_a_table:]
    assert [(zone.name, *zone.chainages, zone.spacing) for zone in site.drains] == expected
    found = analyse(site, map=False).table("structures").dropna(subset="limit")
    assert dict(zip(found.structure, found.verdict, strict=True)) == {"approach": "pass", "design 1": "pass"}


def test_drains_that_are_needed_nowhere_are_taken_out_of_the_file(tmp_path):
    keys = road(structures=[PAVEMENT | {"max_residual": "250 mm"}])
    (tmp_path / "site.toml").write_text(tomlkit.dumps({"format": 1} | keys))
    design = find_design(tmp_path, "spacing", along="A1", **STEPS)
    assert design.verdict.startswith('The limits are met without "wicks".')
    assert load_site(design.write(tmp_path / "design").with_name("site.toml")).drains == ()


def test_a_surcharge_is_zoned_and_its_fill_is_that_of_a_trapezium():
    """No surcharge is needed but at the approach. There, the design passes, and one step lower fails."""
    fill = {"alignment": "A1", "side_slope": 2, "unit_weight": 20}
    loads = [
        fill | {"name": "bank", "crest_width": 30},
        fill | {"name": "top", "crest_width": 12, "height": 1, "start": 1, "remove": 360},
    ]
    structures = [PAVEMENT, APPROACH | {"from": 120, "to": 150}]
    line = {"name": "A1", "line": [[0, 0], [170, 0]], "profile": [[0, 2], [170, 2]]}
    keys = road(loads=loads, structures=structures, alignments=[line])
    design = find_design(Site.from_dict(keys), "surcharge", along="A1", step=0.5, maximum=3.5)
    (_, begin, none), (_, end, height) = zones(design)
    assert (design.met, none, end) == (True, 0, 170)
    assert design.options.fill_m3[1] == pytest.approx((12 + 2 * height) * height * (end - begin), rel=0.01)
    keys["loads"] = [loads[0], loads[1] | {"height": height - 0.5}]
    assert "fail" in analyse(Site.from_dict(keys), map=False).table("structures").verdict.tolist()


def test_us_zones_end_at_round_stations(tmp_path):
    keys = road(input_units="US", report={"units": "US"}, structures=[PAVEMENT, APPROACH | {"from": "9+10"}])
    keys |= {"alignments": [{"name": "A1", "line": [[0, 0], [1300, 0]]}], "loads": [{"pressure": "50 kPa"}]}
    keys["soils"] = [{"name": "clay", "unit_weight": 115, "mv": "0.5 m2/MN", "cv": "0.1 m2/yr", "ch": "2 m2/yr"}]
    keys["boreholes"][0]["layers"][0]["base"] = "10 m"
    keys["drains"] = [WICKS | {"length": "10 m", "diameter": "50 mm", "spacing": 6}]
    (tmp_path / "site.toml").write_text(tomlkit.dumps({"format": 1} | keys))
    find_design(tmp_path, "spacing", along="A1", minimum=5, maximum=7).write(tmp_path / "design")
    written = tomlkit.parse((tmp_path / "design" / "site.toml").read_text())["drains"]
    assert residual(6.5 * FOOT) < 100 < residual(7.5 * FOOT)
    assert [(zone["name"], zone.get("to")) for zone in written] == [("wicks 0+00", 900), ("wicks 9+00", None)]


@pytest.mark.parametrize(
    ("keys", "options", "words"),
    [
        ({}, {"along": "A2"}, 'Did you mean "A1"|There are: A1'),
        ({}, {"zones": 3}, "Name an alignment with --along"),
        ({}, {"along": "A1", "zones": 0}, "from 1 to"),
        ({}, {"along": "A1", "margin": 2}, "Leave it out"),
        ({}, {"along": "A1", "vary": "surcharge"}, "Add a load with a height and remove"),
        ({}, {"along": "A1", "vary": "pads"}, "cannot be zoned"),
        ({"structures": []}, {"along": "A1"}, "Give --limit"),
    ],
)
def test_a_request_that_cannot_be_zoned_is_refused_with_the_fix(keys, options, words):
    with pytest.raises(InputError, match=words):
        find_design(Site.from_dict(road(**keys)), **{"vary": "spacing"} | options)
