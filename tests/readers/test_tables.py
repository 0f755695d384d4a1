import datetime

import openpyxl
import pytest

LOADS = '[[loads]]\nfile = "{}"\n'
CLEAN = """name,x,y,width,length,force,start
007,352410.5,184220,2.5,3,1200,2027-03-21
Süd,352420.5,184220,2.25,3,950.5,2027-04-05
"""
EXPECTED = [("007", 352410.5, 2.5, 1200, 20), ("Süd", 352420.5, 2.25, 950.5, 35)]


def pads(site):
    return [(pad.name, pad.rectangle.x, round(pad.rectangle.width, 9), pad.force, pad.start) for pad in site.loads]


def told(site):
    return " ".join(map(str, site.messages))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(job, encoding, line_end):
    job.write("pads.csv", CLEAN.replace("\n", line_end), encoding)
    site = job.load(LOADS.format("pads.csv"))
    assert pads(site) == EXPECTED
    assert ("Windows-1252" in told(site)) == (encoding == "cp1252")


def test_another_code_page_can_be_named(job):
    job.write("pads.csv", CLEAN.replace("Süd", "Юг"), "cp1251")
    assert job.load(LOADS.format("pads.csv") + 'encoding = "cp1251"').loads[1].name == "Юг"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace(",", "  "),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.replace("1200", '"1,200"'),
        "Pad schedule, rev B\n\nJob,1234\n" + CLEAN.replace("\n", ",,\n\n,,,,\n") + "Total,,,,,2150.5\nChecked: no\n",
        CLEAN.replace("name,x,y,width", "NAME,Easting (OSGB36), Northing [m] ,Width_m"),
        CLEAN.replace("width", "width (mm)").replace("2.5,", "2500,").replace("2.25", "2250"),
        CLEAN.replace("start\n", "start\n,m,m,(mm),m,kN,\n").replace("2.5,", "2500,").replace("2.25", "225 cm"),
        CLEAN.replace("2027-03-21", "21/03/2027").replace("2027-04-05", "05/04/2027"),
        CLEAN.replace("2027-03-21", "3/21/2027").replace("2027-04-05", "4/5/2027"),
        CLEAN.replace("2027-03-21", "21-Mar-27").replace("2027-04-05", "5 weeks"),
        CLEAN.replace("007", '"=""007"""'),
        CLEAN.replace("ü", "u\u0308").replace("007", "007\0"),
        CLEAN.replace("force", "Load (kN)").replace("start", "Start date"),
    ],
)
def test_ordinary_variations_read_the_same(job, text):
    job.write("pads.csv", text)
    assert pads(job.load(LOADS.format("pads.csv"))) == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("2027-03-21", "04/05/2027"), 'pads.csv, row 2: start: "04/05/2027" is ambiguous'),
        ('name,x,y,diameter,force\nA,352410,184220,2,"1,200"', 'row 2: force: "1,200" is ambiguous'),
        (CLEAN.replace("2.25", "2,25"), "row 3: it has 8 cells, but the header has 7"),
        (CLEAN.replace("950.5", "NaN"), 'row 3, load "Süd": force: "NaN" is not a number'),
        (CLEAN.replace("2.25", ""), "its shape has no width"),
        (CLEAN.replace("length", "width"), "both give width"),
        (CLEAN.replace("force", "force (m)"), "is not a unit of force"),
        (CLEAN.replace("007", '"007'), "never closed"),
        (CLEAN.partition("\n")[2], "no header row"),
        (CLEAN.partition("\n")[0], "no rows"),
        (CLEAN.replace("2027-03-21", "46467"), "spreadsheet's number for a date"),
        ("name;x;y;diameter;force\nA;352410;184220;2;1.200", 'Add decimal = ","'),
        ("", "empty"),
    ],
)
def test_what_cannot_be_read_is_named(job, text, cause):
    job.write("pads.csv", text)
    assert cause in job.errors(LOADS.format("pads.csv"))[0]


def test_columns_defaults_and_exclude(job):
    job.write("data/pads.csv", "REF,x,y,Q_KPA,force,dia\nA,352410,184220,80,,\nB,352420,184220,,900,4\nT1,0,0,1,,\n")
    keys = 'columns = { pressure = "q_kpa" }\nwidth = 2\nlength = 3\ndepth = 1\nexclude = ["t*"]'
    a, b = job.load(LOADS.format(r"data\\pads.csv") + keys).loads
    assert (a.name, a.pressure, a.shape.area, a.depth) == ("A", 80, 6, 1)
    assert (b.pressure, b.force, b.circle.diameter) == (None, 900, 4)


def test_a_zero_in_the_other_column_is_a_placeholder(job):
    rows = ["x,y,width,length,diameter,pressure,force", "352410,184220,2,3,0,80,0", "352420,184220,0,0,4,0,900"]
    job.write("pads.csv", "\n".join(rows))
    a, b = job.load(LOADS.format("pads.csv")).loads
    assert (a.shape.area, a.pressure, a.force) == (6, 80, None)
    assert (b.circle.diameter, b.pressure, b.force) == (4, None, 900)


def test_a_footings_thickness_and_a_buildings_height_are_not_fill(job):
    job.write("pads.csv", "x,y,width,length,thickness,level,height\n352410,184220,2,3,0.6,12.5,9")
    site = job.load(LOADS.format("pads.csv") + "pressure = 70")
    assert (site.loads[0].pressure, site.loads[0].height) == (70, None)
    assert all(f"{key} is not used" in told(site) for key in ("thickness", "level", "height"))


def test_a_shape_without_a_centre_sizes_every_row(job):
    job.write("pads.csv", "x,y,width\n352410,184220,\n352420,184220,4")
    a, b = job.load(LOADS.format("pads.csv") + "force = 500\nrectangle = { width = 2, length = 3 }").loads
    assert (a.shape.area, b.shape.area) == (6, 12)


def test_a_default_goes_only_to_the_soils_that_can_use_it(job):
    job.write("soils.csv", "name,unit_weight,e0,cc,drainage\nclay,16,1.5,0.5,\nsand,19,,,free\nfill,19,,0,free")
    clay, *others = job.load('[[soils]]\nfile = "soils.csv"\ncr = 0.04\ncv = 2').soils
    assert (clay.cr, clay.cv) == (0.04, 2)
    assert [soil.stated for soil in others] == [{"unit_weight": 19, "drainage": "free"}] * 2


@pytest.mark.parametrize("scale", ["x10-4", "10^-4", "1e-4"])
def test_a_soil_table_in_a_reports_symbols(job, scale):
    job.write("soils.csv", f"Soil,Density (Mg/m3),CR,RR,Pc (kPa),cv ({scale} cm2/s),Ca\nclay,1.6,0.2,0.02,80,5,0.01")
    site = job.load('[[soils]]\nfile = "soils.csv"')
    meant = {"unit_weight": 15.7, "compression_ratio": 0.2, "recompression_ratio": 0.02, "preconsolidation": 80}
    assert site.soils[0].stated == pytest.approx(meant | {"cv": 5e-8 * 365.25 * 86400}, rel=1e-3)
    assert "If it is c_alpha" in told(site)


def test_a_mistyped_column_is_not_passed_over(job):
    job.write("pads.csv", CLEAN.replace("start", "strat"))
    assert "If it is start" in told(job.load(LOADS.format("pads.csv")))


def test_soils_from_a_table(job):
    rows = ["Soil,Unit weight (pcf),cv (m²/day),drainage,match,curve", 'soft,100,0.01,,clay;2*,"[[10, 1.2], [100, 1]]"']
    job.write("soils.csv", "\n".join([*rows, "rock,140,-,None,,"]))
    soft, rock = job.load('[[soils]]\nfile = "soils.csv"').soils
    assert (soft.unit_weight, soft.cv) == pytest.approx((15.70875, 3.6525))
    assert (soft.match, soft.curve, rock.drainage) == (("clay", "2*"), ((10, 1.2), (100, 1)), "none")


def workbook(job):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this job"])
    sheet = book.create_sheet("Schedule")
    sheet.append(["Pad schedule"])
    sheet.append([])
    sheet.append([None, "Name", "X", "Y", "Width", "Length", "Force", "Start"])
    sheet.append([None, 7, 352410.5, 184220, 2.5, 3, 1200, datetime.date(2027, 3, 21)])
    sheet.append([None, "Süd", 352420.5, 184220, "2,25", 3, 950.5, 35])
    sheet["B4"].number_format = "000"
    return book, sheet, job.folder / "pads.xlsx"


def test_a_workbook_with_titles_and_other_sheets(job):
    book, _, path = workbook(job)
    book.save(path)
    assert pads(job.load(LOADS.format("pads.xlsx"))) == EXPECTED
    assert '"Sheet", "Schedule"' in job.errors(LOADS.format("pads.xlsx") + 'layer = "Pads"')[0]


def test_a_formula_without_a_result_does_not_take_the_default(job):
    book, sheet, path = workbook(job)
    sheet["G4"] = "=600*2"
    book.save(path)
    assert "never calculated" in job.errors(LOADS.format("pads.xlsx") + "force = 5")[0]


@pytest.mark.parametrize(("mark", "force"), [(",", 1200), (".", 1.2)])
def test_the_decimal_mark_can_be_named(job, mark, force):
    job.write("pads.csv", "name;x;y;diameter;force\nA;352410;184220;2;1.200")
    assert job.load(LOADS.format("pads.csv") + f'decimal = "{mark}"').loads[0].force == force


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "Err:502"])
@pytest.mark.parametrize("row", ["{},352400,184200,3,3,900", "{},,,,,", "A,352400,184200,3,3,{}"])
def test_a_spreadsheet_error_never_drops_a_row(job, cell, row):
    job.write("pads.csv", f"name,x,y,width,length,force\n{row.format(cell)}\nB,352410,184200,2,2,200\n")
    assert any("row 2" in text and cell in text for text in job.errors('[[loads]]\nfile = "pads.csv"'))


@pytest.mark.parametrize(("header", "depth"), [("GWL (m bgl)", 2), ("Water level (mbgl)", 2), ("Standing ft", 0.6096)])
def test_a_chosen_header_is_found_with_its_unit(job, header, depth):
    job.write("holes.csv", f"id,x,y,{header},base,soil\nA,352400,184200,2,5,clay\n")
    site = job.load(f'[[boreholes]]\nfile = "holes.csv"\ncolumns = {{ water_depth = "{header}" }}')
    assert site.boreholes[0].water_depth == pytest.approx(depth)


def test_unknown_headers_are_called_that(job):
    job.write("pads.csv", "Pad centre x,Pad service force\n352400,900\n352410,200\n")
    assert 'not recognised: "Pad centre x", "Pad service force"' in job.errors('[[loads]]\nfile = "pads.csv"')[0]
