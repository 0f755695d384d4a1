"""Small AGS files for the tests. All their contents are invented."""


def quoted(*fields):
    return ",".join('"' + str(field).replace('"', '""') + '"' for field in fields)


def group(name, headings, *rows, units=None, version=4):
    """One group's text. ``headings`` are parted by spaces, and ``units`` maps some of them to a unit."""
    headings = headings.split()
    stated = [(units or {}).get(heading, "") for heading in headings]
    if version == 3:
        lines = [quoted(f"**{name}"), quoted(*(f"*{heading}" for heading in headings)), quoted("<UNITS>", *stated[1:])]
        lines += [quoted(*row) for row in rows]
    else:
        lines = [quoted("GROUP", name), quoted("HEADING", *headings), quoted("UNIT", *stated)]
        lines += [quoted("TYPE", *"X" * len(headings)), *(quoted("DATA", *row) for row in rows)]
    return "\r\n".join(lines) + "\r\n\r\n"


def loca(*rows, **options):
    return group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN LOCA_GL", *rows, **options)


def geol(*rows, **options):
    return group("GEOL", "LOCA_ID GEOL_TOP GEOL_BASE GEOL_DESC GEOL_LEG", *rows, **options)


def cons(*rows, **options):
    headings = "LOCA_ID SAMP_TOP SPEC_REF CONS_INCN CONS_IVR CONS_INCF CONS_INCE CONS_INMV CONS_CVRT"
    return group("CONS", headings, *rows, **options)


HOLE = loca(("BH1", 451000, 206000, 58.2))
CLAY = geol(("BH1", 0, 6, "Soft grey CLAY", 201))

WHOLE_AGS4 = (
    group("PROJ", "PROJ_ID PROJ_NAME", ("1", "Meadow depot"))
    + loca(("BH1", 451000, 206000, 58.2), ("BH2", 451060, 206010, 58.0), ("BH3", 451020, 206070, ""))
    + geol(
        ("BH1", 0, 1, "MADE GROUND: brick rubble", 102),
        ("BH1", 1, 5, "Soft grey silty CLAY", 202),
        ("BH1", 5, 9, "Dense sandy GRAVEL", 504),
        ("BH2", 0, 2, "Spongy fibrous PEAT", 601),
        ("BH2", 2, 6, "Soft grey CLAY", 201),
        ("BH2", 6, 12, "Stiff blue CLAY", 201),
        ("BH3", 0, 4, "Soft grey CLAY", 201),
        ("BH3", 4, 5, "Weak MUDSTONE", 801),
    )
    + group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 1.5))
    + group("LNMC", "LOCA_ID SAMP_TOP LNMC_MC", ("BH1", 2, 45), ("BH2", 1, 410))
    + group("LLPL", "LOCA_ID SAMP_TOP LLPL_LL LLPL_PL", ("BH1", 2, 60, 25))
    + group("LDEN", "LOCA_ID SAMP_TOP LDEN_BDEN", ("BH2", 7, 2.05), units={"LDEN_BDEN": "Mg/m3"})
    + cons(
        ("BH1", 3, "1", 1, 1.200, 25, 1.16, 0.73, 2.5),
        ("BH1", 3, "1", 2, 1.160, 50, 1.11, 0.93, 1.4),
        ("BH1", 3, "1", 3, 1.110, 100, 1.01, 0.95, 1.1),
        ("BH1", 3, "1", 4, 1.010, 25, 1.03, 0.13, ""),
        units={"CONS_INCF": "kPa", "CONS_CVRT": "m2/yr"},
    )
)

WHOLE_AGS3 = """\
"**PROJ"
"*PROJ_ID","*PROJ_NAME"
"<UNITS>",""
"1","Meadow depot"

"**DICT"
"*DICT_TYPE","*DICT_GRP"
"GROUP","BKFL"

"**HOLE"
"*HOLE_ID","*HOLE_NATE",
"*HOLE_NATN","*?HOLE_GL"
"<UNITS>","m",
"m","m"
"BH1","451000","206000","58.2"
"BH2","451060","206010","58.0"

"**GEOL"
"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC","*GEOL_LEG"
"<UNITS>","m","m","",""
"BH1","0","5","Soft grey si",""
"<CONT>","","","lty CLAY","202"
"BH2","0","4","Firm CLAY","201"

"**WSTK"
"*HOLE_ID","*WSTK_DEP","*WSTK_NMIN","*WSTK_POST"
"<UNITS>","m","min","m"
"BH1","4.0","20","1.2"

"**CLSS"
"*HOLE_ID","*SAMP_TOP","*CLSS_NMC","*CLSS_LL","*CLSS_PL","*CLSS_BDEN","*CLSS_PD"
"<UNITS>","m","%","%","%","Mg/m3","Mg/m3"
"BH1","2","45","60","NP","1.75","#2.65"

"**CONS"
"*HOLE_ID","*SAMP_TOP","*SPEC_REF","*CONS_INCN","*CONS_IVR","*CONS_INCF","*CONS_INCE","*CONS_INCV"
"<UNITS>","m","","","","kN/m2","","m2/yr"
"BH1","3","1","1","1.20","25","1.16","2.5"
"BH1","3","2","2","1.16","50","1.11","1.4"
"BH1","3","3","3","1.11","100","1.01","1.1"
"""
