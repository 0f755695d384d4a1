"""A table from before a key existed may have a column of that name."""

import json

import pytest

PADS = "name,x,y,width,length,pressure,{}\nP1,352400,184200,2,2,100,{}\n"
PLATES = "id,x,y,{}\nS1,352400,184200,{}\n"
SOILS = "name,unit_weight,e0,cc,cr,cv,{}\nclay,17,1.2,0.4,0.05,2,{}\n"


def load(job, name, table, more=""):
    job.write("table.csv", table)
    site = job.load(f'[[{name}]]\nfile = "table.csv"\n{more}')
    return getattr(site, name)[0], [str(each) for each in site.messages if each.kind == "warning"]


@pytest.mark.parametrize(
    ("name", "table", "key", "read", "absent"),
    [
        ("points", PLATES.format("Depth", 3), "depth", 3, None),
        ("loads", PADS.format("Existing", "Yes"), "existing", True, False),
        ("loads", PADS.format("Embedment", 1), "embedment", 1, None),
    ],
)
def test_one_that_changes_the_answer_is_warned_of_until_the_user_decides(job, name, table, key, read, absent):
    item, (told,) = load(job, name, table)
    assert getattr(item, key) == read
    assert f'columns = {{ {key} = "" }}' in told
    for header, value in ((key.title(), read), ("", absent)):
        item, told = load(job, name, table, f'columns = {{ {key} = "{header}" }}')
        assert (getattr(item, key), told) == (value, [])


@pytest.mark.parametrize(
    ("name", "table", "key"),
    [
        ("points", PLATES.format("Level (mOD)", 4.2), "level"),  # The holes have no levels.
        ("points", PLATES.format("Level", "Ground floor"), "level"),
        ("loads", PADS.format("Soil", "clay"), "soil"),
        ("loads", PADS.format("Existing", "car park"), "existing"),
        ("loads", PADS.format("depth,Base level", "1,4"), "base_level"),
        ("dewatering", "x,y,diameter,drawdown,Reach\n352400,184200,9,2,Upper\n", "reach"),
        ("soils", SOILS.format("ocr,Eoed (MPa)", "2,3"), "constrained_modulus"),
    ],
)
def test_an_older_job_is_not_refused_over_one(job, name, table, key):
    item, (told,) = load(job, name, table)
    assert not getattr(item, key)
    assert "table.csv" in told
    assert f'columns = {{ {key} = "" }}' in told


def test_a_fault_in_a_confirmed_column_is_an_error(job):
    job.write("pads.csv", PADS.format("Soil", "clay"))
    told = job.errors('[[loads]]\nfile = "pads.csv"\ncolumns = { soil = "Soil" }')
    assert any("applies only to fill" in each for each in told)


def test_a_fault_in_a_profile_is_an_error(job):
    job.write("soils.csv", SOILS.format("Top OCR,OCR bottom", "2,-1"))
    (told,) = job.errors('[[soils]]\nfile = "soils.csv"')
    assert "ocr.base is -1" in told


def test_a_layer_with_a_field_for_every_key_needs_no_confirming(job):
    point = {"type": "Point", "coordinates": [-2.68, 51.55]}
    feature = {"type": "Feature", "properties": {"id": "S1", "depth": 3, "level": None}, "geometry": point}
    job.write("plates.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]}))
    site = job.load('[[points]]\nfile = "plates.geojson"')
    assert site.points[0].depth == 3
    assert not [each for each in site.messages if "first release" in each.text]


def test_a_column_typed_as_a_key_is_shown_its_form(job):
    (told,) = job.errors('[[soils]]\nname = "clay"\nunit_weight = 17\nmv = 0.5\ncv = 2\npop_top = 20')
    assert "pop = { top" in told


@pytest.mark.parametrize(
    "headers",
    [
        "Boring No.,X,Y,Surface Elev.,Top Depth,Bottom Depth,Material Description",
        "Boring,X,Y,Maaiveld (m NAP),Van (m),Tot (m),Grondsoort",
    ],
)
def test_american_and_dutch_headers(job, headers):
    hole, _ = load(job, "boreholes", f"{headers}\nB1,352400,184200,4,0,6,clay\n")
    assert (hole.id, hole.ground_level, hole.layers[0].base) == ("B1", 4, 6)
