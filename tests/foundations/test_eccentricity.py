"""Loads whose resultant is off their centroid."""

import numpy as np
import pytest
import shapely
import tomlkit

from consol_core import InputError, Site, load_site
from consol_core.analysis.model import Model
from tests.verification.columns import column_keys, column_site

from .sites import HALF_SPACE, random_load, rectangle

PAD = {"name": "pad", "rectangle": rectangle(2, 3), "force": 600}


def model(load, **tables):
    return Model(column_site(HALF_SPACE, [1], [load], **tables))


def pressure(site, x, y, depth=0.0):
    return site.stress.vertical(x, y, np.full((len(x), 1), depth))[0, :, 0]


@pytest.mark.parametrize(("e", "wanted", "lifts"), [(0.2, [46, 100, 154], None), (0.5, [0, 800 / 9, 2240 / 9], "25%")])
def test_a_flexible_pressure_is_a_trapezium_or_a_triangle(e, wanted, lifts):
    site = model(PAD | {"eccentricity": [e, 0]})
    assert pressure(site, np.array([-0.9, 0, 0.9]), np.zeros(3)) == pytest.approx(wanted, abs=1e-4)
    assert [f"pad {lifts}" in each.text for each in site.messages if "lifts off" in each.text] == [True] * bool(lifts)


@pytest.mark.parametrize("seed", range(10))
def test_a_flexible_pressure_sums_to_the_load_and_its_moment_and_never_pulls(seed):
    load = random_load(np.random.default_rng(seed)) | {"depth": 0}
    site = model(load)
    shape = site.site.loads[0].shape
    west, south, east, north = shape.buffer(0.01 * shape.length).bounds
    x, y = (each.ravel() for each in np.meshgrid(np.linspace(west, east, 211), np.linspace(south, north, 223)))
    forces = pressure(site, x, y) * (east - west) * (north - south) / (210 * 222)
    assert forces.min() > -1e-6 * forces.max()
    assert forces.sum() == pytest.approx(load["force"], rel=0.015)
    resultant = np.array([x, y]) @ forces / forces.sum() - shape.centroid.coords[0]
    assert resultant == pytest.approx(load["eccentricity"], abs=0.002 * shape.length)


def test_a_rigid_circle_on_a_half_space_lifts_off_beyond_a_third_of_its_radius():
    disc = {"circle": {"x": 0, "y": 0, "diameter": 12}, "pressure": 100, "rigid": True}
    told = [model(disc | {"eccentricity": [0, e]}).messages for e in (1.9, 2.3)]
    assert [any("lifts off" in each.text for each in messages) for messages in told] == [False, True]


@pytest.mark.parametrize(
    ("more", "tables", "told"),
    [
        ({"eccentricity": [0, 2]}, {}, "outside the footprint.*Keep it within 1.20"),
        ({"eccentricity": [-0.9, 0], "rigid": True}, {}, "almost at the edge.*Keep it within 0.80"),
        ({"eccentricity": [0.1, 0]}, {"analysis": {"stress": "2:1"}}, "boussinesq"),
        ({"eccentricity": 0.2}, {}, r"Give \[ex, ey\]"),
        ({"eccentricity": [0.1, 0], "force": None, "height": 2, "unit_weight": 19}, {}, "only to a pressure"),
        ({"eccentricity": [0.1, 0], "force": None, "pressure": 2, "rectangle": None}, {}, "needs a shape"),
    ],
)
def test_a_moment_that_cannot_be_carried_is_refused_with_the_fix(more, tables, told):
    with pytest.raises(InputError, match=told):
        model({key: value for key, value in (PAD | more).items() if value is not None}, **tables)


def test_the_resultant_of_a_ring_may_lie_in_its_hole():
    ring = shapely.box(-4, -4, 4, 4).difference(shapely.box(-3, -3, 3, 3))
    west, east = (
        model({"geometry": ring.wkt, "pressure": 100, "eccentricity": [1, 0], "rigid": True})
        .solve([-3.5, 3.5], [0, 0])
        .total
    )
    assert 0 < west < east


@pytest.mark.parametrize(
    ("headers", "cells", "wanted"),
    [
        ("ex,ey", "0.2,-0.1", (0.2, -0.1)),
        ("ex (mm),ey (mm)", ",300", (0, 0.3)),
        ("eccentricity", '"[0.2, -0.1]"', (0.2, -0.1)),
        ("eccentricity", "200 mm; 1 ft", (0.2, 0.3048)),
        ("eccentricity", '"0.2, 0.1"', (0.2, 0.1)),
        ("eccentricity (mm)", "200; 100", (0.2, 0.1)),
        ("ex,ey", ",", None),
    ],
)
def test_a_table_may_give_it(tmp_path, headers, cells, wanted):
    (tmp_path / "pads.csv").write_text(f"name,x,y,width,length,force,{headers}\nA,0,0,2,2,500,{cells}\n")
    (tmp_path / "site.toml").write_text(tomlkit.dumps(column_keys(HALF_SPACE, [1], [{"file": "pads.csv"}])))
    assert load_site(tmp_path / "site.toml").loads[0].eccentricity == pytest.approx(wanted)


def test_it_turns_with_the_shape_into_the_working_frame():
    load = {"rectangle": rectangle(2, 3, 5.9, 60), "force": 600, "eccentricity": [0.5, 0]}
    keys = column_keys(HALF_SPACE, [1], [load], crs="EPSG:4326")
    keys["boreholes"][0] |= {"x": 5.9, "y": 60}
    moved = Site.from_dict(keys).loads[0]
    assert abs(moved.rectangle.rotation) > 2
    assert np.degrees(np.arctan2(*moved.eccentricity[::-1])) == pytest.approx(moved.rectangle.rotation, abs=1e-3)


def test_a_resultant_in_a_sharp_corner_is_carried_or_refused():
    corners = np.array([[0, 0], [3, 0], [0.9, 2.4]])
    for share in 0.7, 0.795:
        offset = share * (corners[1] - corners.mean(axis=0))
        try:
            contact = model({"polygon": corners, "force": 100, "eccentricity": offset, "rigid": True}).contacts[0]
        except InputError as refusal:
            assert share > 0.75 and "so near a corner" in str(refusal)
            continue
        forces = contact.pressure * contact.area
        moment = forces @ (shapely.get_coordinates(shapely.centroid(contact.cells)) - contact.centroid)
        assert forces.min() >= 0 and moment == pytest.approx(100 * offset, abs=0.2)
