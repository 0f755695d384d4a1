"""The headers that people give to the columns of each list."""

from ..site.job import LISTS
from ..site.soils import SoilProperties
from ..site.uncertainty import Spread
from .headers import Vocabulary

LONGITUDE = "longitude lon long lng"

_PLACE = {
    "x": f"easting eastings east xcoord xcoordinate coordx centrex centerx pointx loca_nate hole_nate {LONGITUDE} e",
    "y": "northing northings north ycoord ycoordinate coordy centrey centery pointy loca_natn hole_natn latitude lat n",
    "geometry": "wkt geom thegeom",
}
_HOLE_ID = (
    "holeid boreholeid bhid locationid locaid boringid boreholename boreholeno holename holeno holeref bhref bhno "
    "borehole hole boring bh id pointid name location ref"
)
_PROPERTIES = dict.fromkeys(SoilProperties.model_fields, "") | {
    "unit_weight": "bulkunitweight saturatedunitweight gamma gammasat bulkdensity",
    "e0": "eo voidratio initialvoidratio",
    "cc": "compressionindex",
    "cr": "recompressionindex swellingindex cs",
    "preconsolidation": "preconsolidationpressure preconsolidationstress sigmap",
    "k": "permeability kv",
    "modulus": "youngsmodulus",
    "poisson": "poissonsratio poissonratio nu",
}
_HOLE = {
    "id": _HOLE_ID,
    **_PLACE,
    "ground_level": "groundelevation surfacelevel surfaceelevation collarelevation gl locagl elevation elev level rl z",
    "water_depth": "depthtowater groundwaterdepth watertabledepth gwdepth watertable groundwater gwt",
    "water_level": "waterelevation groundwaterlevel groundwaterelevation gwl",
}
_LAYER = {
    "id": _HOLE_ID,
    "top": "from depthfrom fromdepth topdepth depthtop depthtotop geoltop",
    "base": "to bottom depthto todepth basedepth depthbase bottomdepth depthbottom depthtobase geolbase depth",
    "thickness": "thick layerthickness",
    "top_level": "topelevation topelev leveltop elevationtop toprl levelfrom fromlevel",
    "base_level": "baseelevation baseelev bottomlevel bottomelevation levelbase elevationbase baserl levelto tolevel",
    "soil": "soiltype soilname stratum strata material lithology geology unit legendcode legend geolleg layer "
    "uscs uscssymbol uscsclass uscsclassification uscsgroup groupsymbol soilclass classification symbol",
    "codes": "code geologycode geolgeol",
    "description": "soildescription stratumdescription desc geoldesc",
    **_PROPERTIES,
}
_SHAPE = {
    **_PLACE,
    "polygon": "",
    "width": "breadth b",
    "length": "l",
    "rotation": "angle",
    "diameter": "dia",
    "radius": "",
}
SPREADS = {f"spread_{family}": family for family in Spread.model_fields}
"""The columns that make up a soil's ``spread``."""

_NAME = "id ref label mark footing zone"
_OTHERS = {
    "soils": {
        "name": "soil soilname soiltype stratum material id",
        **_PROPERTIES,
        # Not in logs, where these may be a relative density or a core's recovery.
        "unit_weight": _PROPERTIES["unit_weight"] + " density",
        "preconsolidation": _PROPERTIES["preconsolidation"] + " pc",
        "recompression_ratio": "rr",
        **{key: f"{family}spread {family}cov" for key, family in SPREADS.items()},
    },
    "loads": {
        "name": _NAME,
        **_SHAPE,
        "pressure": "bearingpressure netpressure q loadkpa loadknm2 loadpsf loadksf",
        "force": "loadkn loadmn loadkip loadkips",
        "height": "fillheight",
    },
    "drains": {"name": _NAME, "geometry": _PLACE["geometry"], "polygon": "", "length": "drainlength depth"},
    "dewatering": {"name": _NAME, **_SHAPE},
    "structures": {"name": _NAME, **_SHAPE},
    "points": {"id": "pointid point name plate label ref", **_PLACE},
}
_DATED = ("start", "remove", "install")
_NOT_COLUMNS = ("rectangle", "circle", "origin", "spread")

NAME_LISTS = ("codes", "match", "match_description", "unconfirmed")
"""Keys whose cells hold names, parted by semicolons."""

PAIR_LISTS = ("polygon", "holes", "line", "curve", "history")
"""Keys whose cells hold lists of pairs."""

_TEXT = ("id", "name", "soil", "description", "geometry", "pattern", "drainage", "loads", *NAME_LISTS, *PAIR_LISTS)

HOLES = Vocabulary(_HOLE, _TEXT)
LAYERS = Vocabulary(_LAYER | {"base_level": _LAYER["base_level"] + " level elevation"}, _TEXT)
HOLES_WITH_LAYERS = Vocabulary(_HOLE | _LAYER, _TEXT)
BOUNDARY = Vocabulary(_PLACE, _TEXT)


def vocabulary_of(name: str) -> Vocabulary:
    """The columns of a list other than the boreholes."""
    own = {
        key: f"{key}date {key}time" if key in _DATED else ""
        for key in LISTS[name].model_fields
        if key not in (*_NOT_COLUMNS, "geometry")
    }
    return Vocabulary(own | _OTHERS[name], _TEXT)
