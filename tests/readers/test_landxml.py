"""LandXML surfaces as terrain."""

import shutil

import numpy as np
import pytest

from consol_core import InputError, load_site
from consol_core.ground.terrain import Terrain

X, Y = 352400, 184200
SITE = """
crs = "{crs}"
ground = {{ water_depth = 1, terrain = {terrain} }}
soils = [{{ name = "clay", unit_weight = 18, mv = 1.0, cv = 2 }}]
boreholes = [{{ id = "A", x = {x}, y = {y}, layers = [{{ soil = "clay", base = 4 }}] }}]
loads = [{{ pressure = 50 }}]
"""
METRIC = '<Units><Metric linearUnit="meter"/></Units>'


def surface(name="ground", faces="<F>1 2 3</F><F>1 3 4</F>", unit=1.0):
    """A plane over 40 m by 20 m, which rises 1 in 10 to the east and 1 in 20 to the north from a level of 5 m."""
    corners = [(Y + y, X + x, 5 + x / 10 + y / 20) for x, y in ((0, 0), (40, 0), (40, 20), (0, 20))]
    points = "".join(f'<P id="{n}">{" ".join(str(v / unit) for v in each)}</P>' for n, each in enumerate(corners, 1))
    return f'<Surface name="{name}"><Definition><Pnts>{points}</Pnts><Faces>{faces}</Faces></Definition></Surface>'


def load(folder, surfaces, head=METRIC, terrain='"ground.xml"', crs="EPSG:27700", place=(X, Y), before=""):
    if surfaces is not None:
        space = "http://www.landxml.org/schema/LandXML-1.2"
        text = f'{before}<LandXML xmlns="{space}">{head}<Surfaces>{surfaces}</Surfaces></LandXML>'
        (folder / "ground.xml").write_text(text)
    (folder / "site.toml").write_text(SITE.format(terrain=terrain, crs=crs, x=place[0], y=place[1]))
    return load_site(folder / "site.toml").ground.terrain


def levels(raster, *places):
    return Terrain(raster).at(np.array(places, float))[0]


@pytest.mark.parametrize(
    ("surfaces", "head"),
    [
        (surface(), METRIC),
        (surface(faces="<F>1 2 3 4</F>"), METRIC),
        (surface(unit=0.3048), '<Units><Imperial linearUnit="foot"/></Units>'),
        (surface(unit=1200 / 3937), '<Units><Imperial linearUnit="USSurveyFoot" elevationUnit="feet"/></Units>'),
    ],
    ids=["metres", "a grid", "feet", "survey feet"],
)
def test_a_plane_is_read_northing_first(tmp_path, surfaces, head):
    assert levels(load(tmp_path, surfaces, head), (X + 30, Y + 4), (X + 2, Y + 16)) == pytest.approx([8.2, 6.0])


def test_an_invisible_face_is_no_data(tmp_path):
    raster = load(tmp_path, surface(faces='<F>1 2 3</F><F i="1">1 3 4</F>'))
    assert np.isfinite(raster.values).sum() * raster.cell**2 == pytest.approx(400, rel=0.01)


def test_layer_chooses_among_surfaces(tmp_path):
    both = surface("design", unit=1.0001) + surface()
    raster = load(tmp_path, both, terrain='{ file = "ground.xml", layer = "Ground" }')
    assert levels(raster, (X + 30, Y + 4)) == pytest.approx(8.2)
    with pytest.raises(InputError, match=r'2 surfaces.*"design", "ground"'):
        load(tmp_path, both)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"surfaces": ""}, "no LandXML surface"),
        ({"surfaces": surface(faces="")}, "no triangles"),
        ({"surfaces": surface(faces="<F>1 2 2</F>")}, "no area"),
        ({"surfaces": surface(faces="<F>1 2 9</F>")}, "does not name its points"),
        ({"surfaces": surface().replace(" 5.0<", "<")}, 'point "1" is not'),
        ({"surfaces": surface(), "head": ""}, "unit of length"),
        ({"surfaces": surface(), "head": METRIC + '<CoordinateSystem epsgCode="99"/>'}, "epsgCode"),
        ({"surfaces": surface(), "before": '<!DOCTYPE LandXML [<!ENTITY a "b">]>'}, "entities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, keys, words):
    with pytest.raises(InputError, match=rf"ground\.xml.*{words}"):
        load(tmp_path, **keys)


def test_a_surface_too_large_for_fine_cells_says_what_they_miss(tmp_path, monkeypatch):
    """Ridges 1 m high and 4 m apart, in cells of 2 m."""
    monkeypatch.setattr("consol_core.readers.landxml._MOST_CELLS", 300)
    corners = [(y, x) for x in range(0, 41, 2) for y in (0, 20)]
    points = "".join(f'<P id="{n}">{Y + y} {X + x} {x % 4 / 2}</P>' for n, (y, x) in enumerate(corners))
    faces = "".join(f"<F>{n} {n + 1} {n + 2}</F>" for n in range(40))
    load(tmp_path, f"<Surface><Definition><Pnts>{points}</Pnts><Faces>{faces}</Faces></Definition></Surface>")
    assert any("miss its levels by 0.17 m" in each.text for each in load_site(tmp_path / "site.toml").messages)


def test_a_real_survey_gives_the_levels_along_its_road(tmp_path, shared):
    shutil.copy(shared / "real/m3-road/terrain.xml", tmp_path / "ground.xml")
    places = (21530349.012, 6782724.859), (21530507.864, 6782845.662), (21530604.378, 6782960.289)
    raster = load(tmp_path, None, crs="EPSG:3875", place=places[0])
    assert levels(raster, *places) == pytest.approx([17.263, 18.264, 18.021], abs=0.02)
