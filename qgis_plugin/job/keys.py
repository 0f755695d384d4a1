"""The site-file keys that the dock shows. Any others pass through it untouched."""

from __future__ import annotations

from dataclasses import dataclass

from .values import Key

_WHEN = "Such as 90, 6 months or 2027-09-01"
_SPAN = "Such as 60 or 2 months"
_NAME = Key("name", "Name", form="text")
_TIMING = (
    Key("start", "Starts", "days", _WHEN, "worded"),
    Key("duration", "Takes", "days", _SPAN, "worded"),
    Key("remove", "Removed", "days", _WHEN, "worded"),
    Key("remove_duration", "Removal takes", "days", _SPAN, "worded"),
    Key("history", "Stages", "", "Or: time, share; time, share; …", "pairs"),
)
_HOLE = Key("id", "Hole", form="text")


@dataclass(frozen=True)
class Kind:
    """One of a site's lists."""

    name: str
    title: str
    keys: tuple[Key, ...]
    drawn_as: str = ""  # The geometry of a new layer, if it can be drawn.
    colour: str = "#23303e"
    not_drawn: tuple[str, ...] = ("history",)  # Keys that a new layer has no field for.
    rule: tuple[str, str] = ("", "")  # What a drawn feature must satisfy: an expression, and the same in words.


BOREHOLES = Kind(
    "boreholes",
    "Boreholes",
    (_HOLE, Key("ground_level", "Ground level", "m"), Key("water_depth", "Water depth", "m", "Below the ground")),
)
STRATA = Kind(
    "layers",
    "Strata",
    (
        _HOLE,
        Key("top", "Top", "m", "Depth below the ground"),
        Key("base", "Base", "m", "Depth below the ground"),
        Key("thickness", "Or thickness", "m"),
        Key("soil", "Soil", form="text"),
        Key("description", "Description", form="text"),
    ),
)
LOADS = Kind(
    "loads",
    "Loads",
    (
        _NAME,
        Key("pressure", "Pressure", "kPa", "Give a pressure, a force, or a height of fill"),
        Key("force", "Force", "kN"),
        Key("height", "Height of fill", "m", "With its unit weight"),
        Key("unit_weight", "Unit weight of fill", "kN/m³"),
        Key("side_slope", "Side slope", "H per V", "The shape is the toe"),
        Key("depth", "Founding depth", "m"),
        Key("rigid", "Rigid", hint="Settles as a plane", form="flag"),
        Key("gross", "Gross pressure", hint="Take off the overburden at the founding depth", form="flag"),
        *_TIMING,
        Key("width", "Width", "m", "For footings given as points"),
        Key("length", "Length", "m", "For footings given as points"),
        Key("diameter", "Diameter", "m", "For footings given as points"),
        Key("rotation", "Rotation", "°", "For footings given as points; anticlockwise"),
    ),
    "Polygon",
    "#7b3294",
    ("history", "gross", "width", "length", "diameter", "rotation"),
    (
        '("pressure" IS NOT NULL) + ("force" IS NOT NULL) + ("height" IS NOT NULL) = 1'
        ' AND ("height" IS NULL OR "unit_weight" IS NOT NULL)',
        "Give one of a pressure, a force, and a height of fill with its unit weight.",
    ),
)
DRAINS = Kind(
    "drains",
    "Drains",
    (
        _NAME,
        Key("pattern", "Pattern", choices=("triangle", "square")),
        Key("spacing", "Spacing", "m"),
        Key("length", "Depth of tip", "m"),
        Key("width", "Band width", "m", "A band drain has a width and a thickness"),
        Key("thickness", "Band thickness", "m"),
        Key("diameter", "Diameter", "m", "For sand drains"),
        Key("install", "Installed", "days", _WHEN, "worded"),
        Key("smear_ratio", "Smear ratio, rs/rw"),
        Key("kh_ks", "Smear, kh/ks"),
        Key("discharge", "Discharge capacity", "m³/year"),
        Key("vacuum", "Vacuum", "kPa"),
        Key("vacuum_start", "Vacuum starts", "days", _WHEN, "worded"),
        Key("vacuum_end", "Vacuum ends", "days", _WHEN, "worded"),
    ),
    "Polygon",
    "#1f78d1",
    rule=(
        '"pattern" IS NOT NULL AND "spacing" IS NOT NULL AND "length" IS NOT NULL'
        ' AND ("diameter" IS NOT NULL) != ("width" IS NOT NULL AND "thickness" IS NOT NULL)',
        "Give a pattern, a spacing, a depth, and either a diameter or a band's width and thickness.",
    ),
)
BOUNDARY = Kind("boundary", "Map boundary", (), "Polygon", "#5d6b78")
DEWATERING = Kind("dewatering", "Dewatering", (_NAME, Key("drawdown", "Drawdown", "m"), *_TIMING), "Polygon", "#1e8a6e")
STRUCTURES = Kind(
    "structures",
    "Structures to check",
    (
        _NAME,
        Key("since", "Counted from", "days", _WHEN, "worded"),
        Key("max_settlement", "Greatest settlement", "m", "Such as “25 mm”", "worded"),
        Key("max_differential", "Greatest differential", "m", "Such as “20 mm”", "worded"),
        Key("max_tilt", "Greatest tilt", "", "Such as “1/300”", "worded"),
        Key("max_slope", "Greatest slope", "", "Such as “1/300”", "worded"),
        Key("max_distortion", "Greatest distortion", "", "Such as “1/500”", "worded"),
    ),
    "Polygon",
    "#a86400",
)
POINTS = Kind("points", "Points to report", (Key("id", "Name", form="text"),), "Point", "#1e8a6e")

ALWAYS_LISTED = (BOREHOLES, LOADS, DRAINS, BOUNDARY)
KINDS = (*ALWAYS_LISTED, DEWATERING, STRUCTURES, POINTS)

SOIL = (
    _NAME,
    Key("unit_weight", "γ", "kN/m³", "Unit weight. Every soil needs one"),
    Key("e0", "e0", "", "Initial void ratio. Compression is e0 with Cc and Cr; or CR and RR; or mv; or a curve"),
    Key("cc", "Cc", "", "Compression index"),
    Key("cr", "Cr", "", "Recompression index"),
    Key("compression_ratio", "CR", "", "Compression ratio, Cc / (1 + e0)"),
    Key("recompression_ratio", "RR", "", "Recompression ratio, Cr / (1 + e0)"),
    Key("mv", "mv", "m²/MN", "Coefficient of volume compressibility"),
    Key("curve", "Curve", "", "Measured: stress in kPa, void ratio; stress, void ratio; …", "pairs"),
    Key("ocr", "OCR", "", "Overconsolidation ratio. Give at most one of OCR, POP and σp"),
    Key("pop", "POP", "kPa", "Preconsolidation stress less today's effective stress"),
    Key("preconsolidation", "σp", "kPa", "Preconsolidation stress"),
    Key("cv", "cv", "m²/year", "Coefficient of consolidation. Every soil needs cv, k or a drainage"),
    Key("ch", "ch", "m²/year", "Horizontal coefficient of consolidation; cv if blank"),
    Key("k", "k", "m/s", "Permeability, instead of cv"),
    Key("drainage", "Drainage", "", "“free” for sand and gravel, “none” for rock", choices=("free", "none")),
    Key("c_alpha", "Cα", "", "Creep, as void ratio per log cycle"),
    Key("c_alpha_strain", "Cαε", "", "Creep, as strain per log cycle"),
    Key("modulus", "E", "kPa", "Young's modulus, for immediate settlement"),
    Key("poisson", "ν", "", "Poisson's ratio"),
    Key("cv_r", "cv,r", "m²/year", "cv below the preconsolidation stress"),
    Key("ck", "Ck", "", "Change of void ratio for a tenfold change of k"),
    Key("unit_weight_above_water", "γ above", "kN/m³", "Unit weight above the water table"),
    Key("match", "Matches", "", "Soil names or codes in the logs, with * for any text", "texts"),
    Key("match_description", "Descriptions", "", "Descriptions in the logs, with * for any text", "texts"),
    Key("skip", "Skip", "", "Treat what it matches as not logged", "flag"),
)

# Of a soil's ``spread``.
SPREADS = tuple(
    Key(name, f"CoV of {label}", "", f"Coefficient of variation of {what}, such as 0.25. It is used for bands")
    for name, label, what in (
        ("compressibility", "Cc, mv", "compressibility"),
        ("preconsolidation", "POP", "POP, OCR − 1 or σp"),
        ("rate", "cv, k", "cv, ch and k"),
        ("creep", "Cα", "creep"),
    )
)

# By heading, then (table, key). The top level's table is "".
SETTINGS = {
    "Times": (
        ("", Key("times", "Result times", "", "Such as 30, 6 months, 2 years", "times")),
        ("", Key("start", "Date of day 0", "", "Such as 2027-03-01", "worded")),
        ("", Key("handover", "Handover", "days", "For residual settlement", "worded")),
    ),
    "Map": (
        ("map", Key("cell", "Cell size", "m", "Chosen if blank")),
        ("map", Key("contour_interval", "Contours", "mm", "Chosen if blank")),
        ("map", Key("interpolation", "Interpolation", "", "linear", choices=("linear", "idw", "kriging", "nearest"))),
        ("map", Key("every_cell", "Solve every cell", "", "no", "flag")),
    ),
    "Ground": (
        ("ground", Key("water_depth", "Water depth", "m", "Where holes give none")),
        ("ground", Key("depth", "Model depth", "m", "Chosen if blank")),
        ("ground", Key("order", "Order of soils", "", "Top down, to steer the correlation", "texts")),
        ("ground", Key("top", "Surface", "", "drained", choices=("drained", "closed"))),
        ("ground", Key("base", "Base", "", "closed", choices=("closed", "drained"))),
    ),
    "Analysis": (
        ("analysis", Key("stress", "Stress", "", "boussinesq", choices=("boussinesq", "westergaard", "2:1"))),
        ("analysis", Key("creep", "Creep", "", "secondary", choices=("secondary", "isotache", "none"))),
        ("analysis", Key("submergence", "Submergence", "", "no", "flag")),
    ),
    "Uncertainty": (
        ("uncertainty", Key("samples", "Samples", "", "200 gives bands; 0 for none")),
        ("uncertainty", Key("limit", "Limit", "m", "Such as 100 mm", "worded")),
        ("uncertainty", Key("residual_limit", "Residual limit", "m", "Such as 50 mm", "worded")),
        ("uncertainty", Key("correlation_length", "Correlation", "m", "50")),
        ("uncertainty", Key("leave_one_out", "Leave one out", "", "no", "flag")),
    ),
}
