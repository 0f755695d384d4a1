"""Alignments from LandXML, layers, drawings and tables; and chainages as people write them."""

import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import fresnel

from consol_core import load_scenarios
from consol_core.analysis.model import Model
from consol_core.site.chainages import CHAINAGE, chainage_text
from consol_core.site.quantities import Context
from consol_core.works.finished_surface import on_day

ORIGIN = complex(352400, 184200)
ENTRY = '[[alignments]]\nfile = "road.xml"\n'
STRAIGHT = '[[alignments]]\nname = "A1"\nline = [[352400, 184200], [352400, 184500]]\n'
BANK = '[[loads]]\nname = "bank"\nalignment = "A1"\ncrest_width = 10\nside_slope = 2\nunit_weight = 20\nheight = 2\n'


def clothoid(s):
    """From straight to a radius of 200 m in 80 m, to the left."""
    scale = np.sqrt(np.pi * 200 * 80)
    sine, cosine = fresnel(np.asarray(s) / scale)
    return scale * (cosine + 1j * sine)


SPIRAL_END = 100 + clothoid(80)
CENTRE = SPIRAL_END + 200j * np.exp(0.2j)
ARC_END = CENTRE + (SPIRAL_END - CENTRE) * np.exp(0.5j)


def alignment(name="main", unit=1.0, more="", rot="ccw"):
    """From chainage 1000: 100 m to the east, the clothoid, and 100 m of arc."""

    def points(**tags):
        return "".join(f"<{k}>{(ORIGIN + v).imag / unit} {(ORIGIN + v).real / unit}</{k}>" for k, v in tags.items())

    return (
        f'<Alignment name="{name}" staStart="{1000 / unit}"><CoordGeom><Line>{points(Start=0, End=100)}</Line>'
        f'<Spiral length="{80 / unit}" radiusStart="INF" radiusEnd="{200 / unit}" rot="ccw" spiType="clothoid">'
        f"{points(Start=100, PI=150, End=SPIRAL_END)}</Spiral>"
        f'<Curve rot="{rot}" length="{100 / unit}">{points(Start=SPIRAL_END, Center=CENTRE, End=ARC_END)}</Curve>'
        f"</CoordGeom>{more}</Alignment>"
    )


def landxml(job, alignments, unit="meter"):
    units = f'<Units><Metric linearUnit="{unit}"/></Units>'
    job.write("road.xml", f"<LandXML>{units}<Alignments>{alignments}</Alignments></LandXML>")


def profile(curve):
    return f"<Profile><ProfAlign><PVI>1000 10</PVI>{curve}<PVI>1280 11.2</PVI></ProfAlign></Profile>"


def at(line, stations, offset=0.0):
    x, y = line.centreline.place(stations, offset)
    return x + 1j * y - ORIGIN


@pytest.mark.parametrize(("name", "unit"), [("meter", 1.0), ("foot", 0.3048), ("USSurveyFoot", 1200 / 3937)])
def test_lines_spirals_and_arcs_lie_where_their_equations_put_them(job, name, unit):
    landxml(job, alignment(unit=unit), name)
    (line,) = job.load(ENTRY).alignments
    assert (line.name, line.centreline.start, line.centreline.end) == pytest.approx(("main", 1000, 1280), abs=0.005)
    assert at(line, [1050], 3) == pytest.approx([50 - 3j], abs=0.005)
    assert at(line, [1120, 1155, 1173]) == pytest.approx(100 + clothoid([20, 55, 73]), abs=0.005)
    radial = (SPIRAL_END - CENTRE) * np.exp(0.2j)
    assert at(line, 1220, [0, 20]) == pytest.approx([CENTRE + radial, CENTRE + 1.1 * radial], abs=0.01)


@pytest.mark.parametrize(
    ("curve", "levels"),
    [
        ("<PVI>1100 13</PVI>", [12.4, 13, 12.8]),
        # The grades are +3 % and −1 %. A parabola falls 0.04 x²/(2 × 80) from its tangent.
        ('<ParaCurve length="80">1100 13</ParaCurve>', [12.3, 12.6, 12.7]),
        ('<CircCurve length="80" radius="-2000">1100 13</CircCurve>', [12.3, 12.6, 12.7]),
        ('<UnsymParaCurve lengthIn="40" lengthOut="60">1100 13</UnsymParaCurve>', [12.28, 12.52, 12.8 - 0.48 * 4 / 9]),
    ],
)
def test_vertical_curves(job, curve, levels):
    landxml(job, alignment(more=profile(curve)))
    assert job.load(ENTRY).alignments[0].level([1080, 1100, 1120]) == pytest.approx(levels, abs=0.002)


def test_station_equations_move_the_chainages_but_not_the_profile(job):
    equations = '<StaEquation staInternal="1100" staAhead="2000"/><StaEquation staBack="2100" staAhead="2080"/>'
    landxml(job, alignment("A1", more=equations + profile("<PVI>1100 13</PVI>")))
    site = job.load(ENTRY + BANK + 'from = "2+050"\nto = "2+160"')
    (line,) = site.alignments
    assert line.range_of(site.loads[0]) == pytest.approx((1150, 1280))
    assert [line.text(each) for each in (1099, 1100, 1199.5, 1200)] == ["1+099", "2+000", "2+099.5", "2+080"]
    assert line.level(line.station(2020)) == pytest.approx(12.8)
    assert "from 1+000 to 1+100 and from 2+000 to 2+100 and" in job.errors(ENTRY + BANK + "from = 1500")[0]
    assert any("comes twice" in each.text for each in job.load(ENTRY + BANK + "from = 2090").messages)


def test_one_of_several_alignments_must_be_named(job):
    landxml(job, alignment("main") + alignment("ramp"))
    (message,) = job.errors(ENTRY)
    assert 'it has 2 alignments, and nothing says which to read. Give layer beside file, as one of "main"' in message
    assert job.load(ENTRY + 'name = "Ramp"').alignments[0].name == "Ramp"
    assert job.load(ENTRY + 'layer = "ramp"\nname = "slip road"').alignments[0].name == "slip road"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "holds no LandXML alignment"),
        (alignment(rot="cw"), "said to be 100 long"),
        (alignment().replace('radiusEnd="200.0"', 'radiusEnd="100"'), "part 2 (Spiral) is 5."),
        (alignment().replace('length="80.0"', 'length="long"'), 'the length of a Spiral is "long"'),
        (alignment().replace("Line>", "Chain>"), "part 1 is a Chain"),
        (alignment(more=profile("<PVI>900 13</PVI>")), "in order"),
        (alignment(more=profile('<ParaCurve length="400">1100 13</ParaCurve>')), "overlap"),
    ],
    ids=range(7),
)
def test_a_damaged_alignment_is_refused(job, text, words):
    landxml(job, text)
    (message,) = job.errors(ENTRY)
    assert words in message and "road.xml" in message


def layer(job, *features):
    made = [
        {
            "type": "Feature",
            "properties": own,
            "geometry": {"type": "LineString", "coordinates": [[352400 + x, 184200 + y] for x, y in line]},
        }
        for own, line in features
    ]
    job.write("lines.geojson", json.dumps({"type": "FeatureCollection", "features": made}))
    return '[[alignments]]\nfile = "lines.geojson"\n'


def test_a_layer_gives_an_alignment_for_each_name(job):
    first, second, apart = [(0, 0), (100, 0)], [(100, 0), (100, 50)], [(0, 30), (0, 90)]
    entry = layer(
        job, ({"name": "A"}, second), ({"name": "A", "start_chainage": "2+000"}, first), ({"name": "B"}, apart)
    )
    a, b = job.load(entry).alignments
    assert (a.centreline.start, a.centreline.end, b.centreline.end) == (2000, 2150, 60)
    assert [each.centreline.end for each in job.load(entry + 'name = "B"').alignments] == [60]
    assert 'Give name as one of "A"' in job.errors(entry + 'name = "C"')[0]
    assert "nothing says which is the alignment. Name each line" in job.errors(layer(job, ({}, first), ({}, apart)))[0]


def test_a_drawing_gives_its_polyline_with_its_arcs(job):
    import ezdxf

    drawing = ezdxf.new(units=6)
    vertices = [(352400, 184200, 0), (352400, 186200, -np.tan(np.pi / 8)), (352700, 186500, 0)]
    drawing.modelspace().add_lwpolyline(vertices, "xyb", dxfattribs={"layer": "CL"})
    drawing.modelspace().add_line((352000, 184000), (352100, 184000), dxfattribs={"layer": "fence"})
    drawing.saveas(job.folder / "road.dxf")
    (line,) = job.load('[[alignments]]\nfile = "road.dxf"\nlayer = "CL"').alignments
    expected = [500j, 300 + 2000j - 300 * np.exp(-0.4j), 300 + 2300j]
    assert at(line, [500, 2120, 2000 + 150 * np.pi]) == pytest.approx(expected, abs=0.02)
    assert "give layer" in job.errors('[[alignments]]\nfile = "road.dxf"')[0]


def test_tables_give_vertices_and_schedules_by_chainage(job):
    job.write("line.csv", "Easting,Northing\n352400,184200\n352400,184300\n352400,184500\n")
    job.write("banks.csv", 'Name,From,To,Height\nlow,0+000,0+100,1\nhigh,0+100,0+300,"[[100, 1], [300, 3]]"\n')
    job.write("drains.csv", "Alignment,From,To,Spacing,Zone width\nA1,20,0+080,1.5,\nA1,80,200,2,12\n")
    site = job.load(
        '[[alignments]]\nname = "A1"\nfile = "line.csv"\n'
        + BANK.replace('name = "bank"', 'file = "banks.csv"').replace("height = 2\n", "")
        + '[[drains]]\nfile = "drains.csv"\npattern = "square"\nwidth = 0.1\nthickness = 0.004\nlength = 6'
    )
    assert [str(each) for each in site.messages if each.kind == "warning"] == []
    site = Model(site).site
    areas = [each.shape.area for each in (*site.loads, *site.drains)]
    assert areas == pytest.approx([100 * 14, 200 * 18, 60 * 14, 120 * 12], rel=1e-3)


def test_columns_from_and_to_mean_nothing_on_a_site_with_no_alignment(job):
    job.write("pipes.csv", 'name,from,to,wkt\nsewer,MH1,MH2,"LINESTRING (352400 184200, 352450 184200)"\n')
    assert job.load('[[structures]]\nfile = "pipes.csv"').structures[0].shape.length == 50


def test_a_site_in_feet(job):
    text = 'input_units = "US"\n[[alignments]]\nname = "A1"\nline = [[352400, 184200], [352400, 185200]]\n'
    bank = BANK.replace("height = 2", 'height = [[1000, 5], ["20+00", 5]]').replace("weight = 20", "weight = 125")
    soils = '[[soils]]\nname = "clay"\nunit_weight = 110\nmv = 0.02\ncv = 0.1\n'
    site = Model(job.load(f'{text}start_chainage = "10+00"\n{bank}from = "12+50"\nto = 1500\n{soils}', crs=None)).site
    assert np.array(site.loads[0].shape.bounds) / 0.3048 == pytest.approx([352385, 184450, 352415, 184700], abs=0.02)
    assert not any("read as feet" in each.text for each in site.messages)
    assert any("read as feet" in each.text for each in job.load(STRAIGHT + BANK + 'to = "2+50"').messages)


def test_a_scenario_changes_a_range_or_a_line(job):
    scenarios = (
        '[[scenarios]]\nname = "short"\nloads = [{ name = "bank", to = 100, height = [[0, 1], [100, 1]] }]\n'
        '[[scenarios]]\nname = "moved"\nalignments = [{ name = "A1", line = [[352400, 184200], [352450, 184200]] }]\n'
    )
    job.load(STRAIGHT + BANK + scenarios)
    areas = [Model(each).site.loads[0].shape.area for each in load_scenarios(job.folder / "site.toml").values()]
    assert areas == pytest.approx([100 * 14, 50 * 18], rel=1e-3)


@pytest.mark.parametrize(
    ("text", "metres"),
    [(1250, 1250), ("1+250", 1250), ("12+50", 381), ("Ch. 0+007,5", 7.5), ("-0+020", -20), ("12+50 m", 1250)],
)  # fmt: skip
def test_chainages_as_they_are_written(text, metres):
    assert CHAINAGE.read(text) == pytest.approx(metres)


@given(st.floats(-5e3, 5e5), st.sampled_from(["SI", "US"]))
def test_a_chainage_that_is_shown_reads_back(chainage, system):
    assert CHAINAGE.read(chainage_text(chainage, system), Context(input_units=system)) == pytest.approx(
        chainage, abs=0.00501
    )


@pytest.mark.parametrize("level", ["crest_width = 11", 'level = "road-surface.xml"'])
def test_a_real_road_lies_at_its_published_stations(job, shared, level):
    shutil.copytree(shared / "real/m3-road", job.folder, dirs_exist_ok=True)
    hole = '[[boreholes]]\nid = "A"\nx = 21530500\ny = 6782840\nground_level = 18\n'
    hole += 'layers = [{ soil = "clay", base = 8 }]\n'
    bank = f'[[loads]]\nalignment = "M3"\nunit_weight = 20\nside_slope = 2\nterrain = "terrain.xml"\n{level}\n'
    site = job.load(f'[[alignments]]\nname = "M3"\nfile = "alignment.xml"\n{hole}{bank}', crs="EPSG:3875")
    (line,), stations = site.alignments, [200, 400, 550]
    published = [[21530349.012, 21530507.864, 21530604.378], [6782724.859, 6782845.662, 6782960.289]]
    assert np.array(line.centreline.place(stations)) == pytest.approx(np.array(published), abs=0.002, rel=0)
    assert line.level(stations) == pytest.approx([17.921, 18.896, 18.470], abs=0.002)
    depth = Model(site).works.surface.top(*line.centreline.place(stations), on_day(1))
    assert -depth == pytest.approx([17.921 - 17.263, 18.896 - 18.264, 18.470 - 18.021], abs=0.02)
