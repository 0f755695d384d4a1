"""Pad widths, against Boussinesq's stresses summed by hand and a search of every set of widths."""

import json
from itertools import product

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from consol_core import InputError, Site, analyse, find_design, load_site
from consol_core.readers.scenarios import load_scenarios
from tests.works.sites import under_rectangle

WIDTHS = np.arange(4, 13) / 4
STEPS = {"minimum": 1, "maximum": 3, "step": 0.25}


def pad(number, force, x, **keys):
    return {"name": f"pad {number}", "force": force, "rectangle": {"x": x, "y": 0, "width": 2, "length": 2}} | keys


def site(loads, **limits):
    """On 6 m of free-draining soil with an mv of 0.1 m²/MN."""
    keys = {
        "times": [10],
        "ground": {"water_depth": 0},
        "soils": [{"name": "silt", "unit_weight": 19, "mv": 0.1, "drainage": "free"}],
        "boreholes": [{"x": 0, "y": 0, "layers": [{"soil": "silt", "base": 6}]}],
        "loads": loads,
        "structures": [{"name": "frame", "loads": () if "rectangle" in limits else "pad *", **limits}] * bool(limits),
    }
    return Site.from_dict(keys)


def by_hand(forces, xs, widths):
    """(sets, pads), mm, for sets of positions among the WIDTHS."""
    z = (np.arange(600) + 0.5) / 100
    each = np.array(
        [
            [[0.1 * f / w**2 * under_rectangle(w, w, z, at - x).sum() / 100 for at in xs] for w in WIDTHS]
            for f, x in zip(forces, xs, strict=True)
        ]
    )
    return each[np.arange(len(xs)), widths].sum(axis=1)


@settings(max_examples=3)
@given(st.lists(st.integers(250, 600), min_size=3, max_size=3), st.sampled_from([None, 1 / 1200]))
def test_no_set_of_widths_is_smaller(forces, slope):
    xs, sets = [0, 3.2, 6.4], np.array(list(product(range(len(WIDTHS)), repeat=3)))
    settled = by_hand(forces, xs, sets)
    use = np.maximum(settled.max(axis=1) / 26, np.abs(np.diff(settled)).max(axis=1) / 3200 / (slope or 1))
    areas = (WIDTHS[sets] ** 2).sum(axis=1)
    loads = [pad(n, force, x) for n, (force, x) in enumerate(zip(forces, xs, strict=True))]
    design = find_design(site(loads, max_settlement="26 mm", max_slope=slope), "pads", **STEPS)
    chosen = (WIDTHS[sets] == design.options.width_m.to_numpy()).all(axis=1)
    assert design.met and use[chosen] <= 1.005
    assert design.value <= areas[use <= 0.995].min()
    assert design.options.settlement_mm.tolist() == pytest.approx(settled[chosen][0], rel=5e-3)


def test_neighbours_count():
    alone, group = ([pad(n, 600, 3.2 * n) for n in range(count)] for count in (1, 3))
    widths = [find_design(site(loads), "pads", 26, **STEPS).options.width_m.tolist() for loads in (alone, group)]
    assert widths[1][1] > widths[0][0] == WIDTHS[np.argmax(by_hand([600], [0], np.arange(9)[:, None]) <= 26)]


def test_distortion_widens_the_pad_that_sags():
    """Between two like pads at their least, it is the difference from them over the span."""
    forces, xs = [200, 500, 200], [0, 5, 10]
    settled = by_hand(forces, xs, np.array([[0, middle, 0] for middle in range(9)]))
    expected = WIDTHS[np.argmax((settled[:, 1] - settled[:, 0]) / 5000 <= 1 / 1000)]
    loads = [pad(n, force, x) for n, (force, x) in enumerate(zip(forces, xs, strict=True))]
    table = find_design(site(loads, max_distortion="1/1000"), "pads", **STEPS).options
    assert table.width_m.tolist() == [1, expected, 1] and expected > 1
    assert table.governed_by.tolist() == ["minimum", "distortion", "minimum"]


def test_pressure_and_eccentricity_set_the_least_width():
    """500 kN at 150 kPa needs 1.83 m, and 0.4 m is in the middle third of 2.4 m."""
    loads = [pad(1, 500, 0), pad(2, 100, 10, eccentricity=[0.4, 0], rigid=True)]
    design = find_design(site(loads), "pads", 100, max_pressure=150)
    assert design.options.width_m.tolist() == [1.9, 2.4]
    assert design.options.governed_by.tolist() == ["pressure", "eccentricity"]
    assert any("Bearing capacity is not checked" in message.text for message in design.messages)


def test_every_pad_is_held_to_a_limit():
    """One that is under no structure has --limit, or is refused: it must not fall to the least width unchecked."""
    both = site([pad(1, 600, 0), pad(2, 600, 50, name="base")], max_settlement="90 mm")
    alone = WIDTHS[np.argmax(by_hand([600], [0], np.arange(9)[:, None]) <= 26)]
    assert find_design(both, "pads", 26, **STEPS).options.width_m.tolist() == [alone, alone]
    with pytest.raises(InputError, match="has a limit to design for: base"):
        find_design(both, "pads", item="*")


def test_a_footprint_stands_on_the_pads_in_it_and_a_slab_is_no_pad():
    floor = {"rectangle": {"x": 0, "y": 0, "width": 12, "length": 12}}
    loads = [pad(1, 600, 0), pad(2, 600, 50), {"name": "slab", "pressure": 1e-3, **floor}]
    design = find_design(site(loads, max_settlement="26 mm", **floor), "pads", **STEPS)
    assert design.options.name.tolist() == ["pad 1"]
    assert any(message.text == "These footings stay as they are: slab." for message in design.messages)
    assert design.options.width_m[0] == WIDTHS[np.argmax(by_hand([600], [0], np.arange(9)[:, None]) <= 26)]


def test_pads_do_not_grow_into_each_other():
    design = find_design(site([pad(1, 600, 0), pad(2, 600, 2.6)]), "pads", 5, **STEPS)
    assert not design.met and design.site is None and design.options.width_m.sum() == 5
    assert "no room to widen" in design.verdict


@pytest.mark.parametrize(
    ("loads", "arguments", "cause"),
    [
        ([pad(1, 500, 0)], {}, "No structure that stands on these pads has a limit"),
        ([{"pressure": 20}], {"limit": 25}, "no pads to size"),
        ([{"force": 50, "polygon": [[0, 0], [2, 0], [0, 2]]}], {"limit": 25}, "Only rectangles and circles"),
        ([pad(1, 5000, 0)], {"limit": 25, "max_pressure": 100}, "harder than is allowed: 138.9.kPa, against 100"),
        ([pad(1, 900, 0), pad(2, 900, 2.5)], {"limit": 25, "max_pressure": 100}, "would meet another footing"),
    ],
)
def test_pads_that_cannot_be_sized(loads, arguments, cause):
    with pytest.raises(InputError, match=cause):
        find_design(site(loads), "pads", **arguments)


IN_FEET = """
input_units = "US"
times = [10]
ground = { water_depth = 0 }
soils = [{ name = "silt", unit_weight = 120, mv = 0.005, drainage = "free" }]
boreholes = [{ x = 0, y = 0, layers = [{ soil = "silt", base = 20 }] }]
structures = [{ name = "frame", loads = "*", max_settlement = "0.8 in" }]

[[loads]]
name = "round"
circle = { x = 0, y = 0, diameter = 5 }
force = 100
rigid = true

[[loads]]
name = "oblong"
rectangle = { x = 30, y = 0, width = 6, length = 4, rotation = 30 }
pressure = 5000

[[loads]]
file = "drawn.csv"
"""


def test_the_written_site_passes_with_each_force_held(tmp_path):
    (tmp_path / "site.toml").write_text(IN_FEET)
    (tmp_path / "drawn.csv").write_text('name,pressure,WKT\ndrawn,4000,"POLYGON ((60 0, 63 4, 59 7, 56 3, 60 0))"\n')
    design = find_design(tmp_path / "site.toml", "pads")
    summary = json.loads(design.write(tmp_path / "design").read_text())
    written = load_site(tmp_path / "design" / "site.toml")
    assert [load.force for load in written.loads] == pytest.approx(4.44822 * np.array([100, 120, 100]), rel=1e-5)
    assert design.options.width_m.to_numpy() / 0.1524 == pytest.approx((design.options.width_m / 0.1524).round())
    assert written.loads[1].rectangle.width >= 1.5 * written.loads[1].rectangle.length
    for old, new, designed in zip(
        load_site(tmp_path / "site.toml").loads, written.loads, design.site.loads, strict=True
    ):
        assert (
            new.shape.centroid.distance(old.shape.centroid)
            < 1e-5
            > shapely.hausdorff_distance(new.shape, designed.shape)
        )
    assert analyse(written, map=False).table("structures").verdict.isin(["pass", "no limit"]).all()

    changes = ", ".join(json.dumps(each, separators=(", ", " = ")) for each in summary["scenario"]["loads"])
    (tmp_path / "site.toml").write_text(f'{IN_FEET}\n[[scenarios]]\nname = "sized"\nloads = [{changes}]\n')
    sized = load_scenarios(tmp_path / "site.toml")["sized"]
    assert [(q.force, q.shape.area) for q in sized.loads] == [(q.force, q.shape.area) for q in written.loads]
