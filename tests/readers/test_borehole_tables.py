import openpyxl
import pytest

from consol_core import load_site

ONE = '[[boreholes]]\nfile = "holes.csv"\n'
TWO = ONE + 'layers = "strata.csv"\n'
HOLES = "Hole ID,Easting,Northing,Ground level (mOD),Depth\n007,352400,184200,6.5,8\nBH2,352450,184200,6,5\n"
EXPECTED = {"007": [("sand", 0, 1.5), ("clay", 1.5, 8)], "BH2": [("clay", 0, 5)]}


def logs(site):
    return {hole.id: [(layer.soil, layer.top, layer.base) for layer in hole.layers] for hole in site.boreholes}


@pytest.mark.parametrize(
    "strata",
    [
        "id,top,base,soil\n007,0,1.5,sand\n007,1.5,8,clay\nBH2,0,5,clay",
        "Hole ID,From (m),To (m),Stratum\n007,1.5,8,CLAY\nBH2,0,5,Clay\n007,0,1.5,Sand",
        "borehole,thickness,soil\n007,1.5,sand\n,6.5,clay\nBH2,5,clay",
        "id,Top (mOD),Base (mOD),soil\n007,6.5,5,sand\n007,5,-1.5,clay\nBH2,6,1,clay",
        "id,base level,description\n7,5,sand\n7,-1.5,clay\nbh 2,1,clay",
        "id,depth (cm),soil\n007,150,sand\n007,800,clay\nBH2,500,clay",
    ],
)
def test_depths_thicknesses_and_levels(job, strata):
    job.write("holes.csv", HOLES)
    job.write("strata.csv", strata)
    site = job.load(TWO)
    assert logs(site) == EXPECTED
    assert set(site.sources) == {"site.toml", "holes.csv", "strata.csv"}


LONG = """id,x,y,water depth,base,soil,cv
007,352400,184200,dry,1.5,sand,
007,,,,8,clay,7
BH2,352450,184200,2,5,clay,
"""


def test_one_long_table_with_overrides(job):
    job.write("holes.csv", LONG)
    site = job.load(ONE)
    assert logs(site) == EXPECTED
    assert [site.soil_of(hole.layers[-1]).cv for hole in site.boreholes] == [7, 2]
    assert [hole.water_depth for hole in site.boreholes] == [None, 2]
    assert list(logs(job.load(ONE + 'exclude = "bh*"'))) == ["007"]


def test_holes_and_layers_are_found_in_one_workbook(job):
    book = openpyxl.Workbook()
    for name, text in (("A", "id,base,soil\n007,1.5,sand\n007,8,clay\nBH2,5,clay"), ("B", HOLES)):
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(job.folder / "ground.xlsx")
    assert logs(job.load('[[boreholes]]\nfile = "ground.xlsx"')) == EXPECTED


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("007,,,", "007,352401,,", 'holes.csv, row 3: hole "007" has x 352401.0 here, but 352400.0 above'),
        (",8,", ",1,", 'holes.csv, row 3, borehole "007", layer 2: its base (1 m) is above its top'),
        (",8,", ",8 kPa,", "holes.csv, row 3: base:"),
        (",2,5", ",-9999,5", "mark for a missing value"),
        ("352450", "", 'row 4, borehole "BH2": x is missing'),
        ("base", "base level", "has no ground_level"),
        ("id,x", "id,chainage", "there is no x column"),
    ],
)
def test_faults_name_their_row(job, old, new, cause):
    job.write("holes.csv", LONG.replace(old, new))
    assert cause in job.errors(ONE)[0]


def test_latitude_and_longitude_are_brought_to_the_grid(job):
    """The worked example of the Ordnance Survey's guide to coordinate systems, on its own datum."""
    job.write("holes.csv", "id,Latitude,Longitude,base,soil\nA,52.657570306,1.717921583,5,clay")
    (hole,) = job.load(ONE + 'crs = "EPSG:4277"').boreholes
    assert (hole.x, hole.y) == pytest.approx((651409.903, 313177.270), abs=0.002)
    assert job.load(ONE, crs=None).working_crs == "EPSG:32631"


def test_portadown(shared):
    site = load_site(shared / "real/portadown/site.toml")
    assert len(site.boreholes) == 37
    assert "no recovery" not in {layer.soil for hole in site.boreholes for layer in hole.layers}
    assert all(hole.water_depth is None for hole in site.boreholes)
