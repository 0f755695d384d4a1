"""An invented sounding, and the ways in which it is written to files."""

import numpy as np

# Base (m), qc and fs (kPa), and u2 over hydrostatic (kPa) of sand, peat, soft clay and sand.
GROUND = ((1.5, 5000, 35, 0), (4, 250, 20, 30), (9, 500, 10, 150), (14, 15000, 100, 0))


def sounding(ground=GROUND, step=0.02, start=0.0, noise=0.0, seed=0):
    """Depth, qc, fs and u2, with water 1 m down."""
    bases, *channels = np.array(ground, dtype=float).T
    depth = np.arange(start + step, bases[-1] - 1e-6, step).round(3)
    qc, fs, excess = (each[np.searchsorted(bases, depth, "right")] for each in channels)
    scatter = np.exp(noise * np.random.default_rng(seed).standard_normal((2, len(depth))))
    return np.column_stack([depth, qc * scatter[0], fs * scatter[1], 9.81 * np.maximum(depth - 1, 0) + excess])


def lines(rows, scales, between=",", ending="\n"):
    return "".join(between.join(f"{value:.6g}" for value in row) + ending for row in rows / np.array(scales))


def gef(rows, name="S1", x=122000, y=488000, extra="#MEASUREMENTVAR= 3, 0.75, -, area ratio\n"):
    return f"""#GEFID= 1, 1, 0
#COLUMN= 4
#COLUMNINFO= 1, m, length, 1
#COLUMNINFO= 2, MPa, qc, 2
#COLUMNINFO= 3, MPa, fs, 3
#COLUMNINFO= 4, MPa, u2, 6
#COLUMNVOID= 2, 777
#LASTSCAN= {len(rows)}
#REPORTCODE= GEF-CPT-Report, 1, 1, 2
#TESTID= {name}
#XYID= 31000, {x}, {y}
#ZID= 31000, 0.5
{extra}#EOH=
{lines(rows, (1, 1000, 1000, 1000), " ")}"""


def bro(rows, name="S1", x=122000, y=488000, predrilled=0):
    table = np.full((len(rows), 25), -999999.0)
    table[:, [0, 3, 18, 22]] = rows / (1, 1000, 1000, 1000)
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<response xmlns="urn:a" xmlns:c="urn:c" xmlns:gml="urn:g"><dispatchDocument><CPT_O><c:broId>{name}</c:broId>
<deliveredLocation><c:location srsName="urn:ogc:def:crs:EPSG::28992"><gml:pos>{x} {y}</gml:pos></c:location>
</deliveredLocation><deliveredVerticalPosition><c:offset uom="m">0.5</c:offset></deliveredVerticalPosition>
<conePenetrometerSurvey><c:trajectory><c:predrilledDepth>{predrilled}</c:predrilledDepth></c:trajectory>
<c:conePenetrometer><c:coneSurfaceQuotient>0.75</c:coneSurfaceQuotient></c:conePenetrometer>
<c:conePenetrationTest><c:cptResult><c:values>{lines(table, 1, ",", ";")}</c:values></c:cptResult>
</c:conePenetrationTest></conePenetrometerSurvey></CPT_O></dispatchDocument></response>"""


def group(name, headings, rows, units=""):
    """An AGS4 group. Headings and units are parted by spaces, and a unit of - is none."""
    records = [("GROUP", name), ("HEADING", *headings.split()), *([("UNIT", *units.split())] if units else [])]
    records += [("DATA", *row) for row in rows]
    return "".join(",".join(f'"{cell}"' for cell in record) + "\n" for record in records) + "\n"


def scpt(rows, name="S1"):
    readings = [(name, 1, *(f"{value:.6g}" for value in row)) for row in rows / (1, 1000, 1000, 1000)]
    headings = "LOCA_ID SCPG_TESN SCPT_DPTH SCPT_RES SCPT_FRES SCPT_PWP2"
    general = group("SCPG", "LOCA_ID SCPG_TESN SCPG_CAR", [(name, 1, 0.75)])
    return general + group("SCPT", headings, readings, "- - m MPa MPa MPa")


def ags4(rows, name="S1", x=122000, y=488000):
    return group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GL", [(name, x, y, 0.5)]) + scpt(rows, name)


def ags3(rows, name="S1", x=122000, y=488000):
    readings = "".join(f'"{name}",{line}\n' for line in lines(rows, (1, 1000, 1, 1)).split())
    hole = f'"**HOLE"\n"*HOLE_ID","*HOLE_NATE","*HOLE_NATN","*HOLE_GL"\n"{name}","{x}","{y}","0.5"\n\n'
    return f'{hole}"**STCN"\n"*HOLE_ID","*STCN_DPTH","*STCN_RES","*STCN_FRES","*STCN_PWP2"\n{readings}'


def csv(rows, name="S1", x=122000, y=488000):
    readings = "".join(f"{name},{x},{y},0.5,{line}\n" for line in lines(rows, (1, 1000, 1, 1)).split())
    return "CPT,Easting,Northing,Ground level,Depth (m),qc (MPa),fs (kPa),u2 (kPa)\n" + readings


WRITERS = {"a.gef": gef, "b.xml": bro, "c.ags": ags4, "d.ags": ags3, "e.csv": csv}
