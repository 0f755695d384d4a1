"""The headers of each list's columns: those declared with the keys, and those of columns that are no key."""

from ..site.base import Table
from ..site.boreholes import Borehole, Layer
from ..site.job import LISTS
from ..site.keys import keys_of
from ..site.shapes import Circle, Rectangle, Shaped
from ..site.soils import SoilProperties
from ..site.uncertainty import Spread
from .headers import Vocabulary

LONGITUDE = "longitude lon long lng"

SPREADS = {f"spread_{family}": family for family in keys_of(Spread)}
"""The columns that make up a soil's ``spread``."""

_KEYS = [key for table in (*LISTS.values(), Layer) for key in keys_of(table).values()]

# A structure parts its own loads, whose names may hold commas.
NAME_LISTS = ("unconfirmed", *{key.name for key in _KEYS if key.form == "texts" and key.name != "loads"})
"""Keys whose cells hold names, parted by semicolons."""

PAIR_LISTS = ("polygon", "holes", "line", *{key.name for key in _KEYS if key.form == "pairs"})
"""Keys whose cells hold lists of pairs."""

_TEXT = (
    "eccentricity",
    "geometry",
    "origin",
    *NAME_LISTS,
    *PAIR_LISTS,
    *{key.name for key in _KEYS if key.form in ("text", "texts")},
)


def _declared(table: type[Table]) -> dict[str, str]:
    return {key.name: key.headers for key in keys_of(table).values() if key.form != "table"}


_PLACE = {
    "x": f"easting eastings east xcoord xcoordinate coordx centrex centerx pointx loca_nate hole_nate {LONGITUDE} e",
    "y": "northing northings north ycoord ycoordinate coordy centrey centery pointy loca_natn hole_natn latitude lat n",
    "geometry": _declared(Shaped)["geometry"],
}
_SIZED = _declared(Rectangle) | _declared(Circle) | _PLACE | {"radius": ""}
_PROPERTIES = _declared(SoilProperties)
_HOLE = _declared(Borehole) | _PLACE | {"water_level": "waterelevation groundwaterlevel groundwaterelevation gwl"}
_LAYER = {
    "id": _HOLE["id"],
    **{name: headers for name, headers in _declared(Layer).items() if name not in _PROPERTIES},
    "thickness": "thick layerthickness",
    "top_level": "topelevation topelev leveltop elevationtop toprl levelfrom fromlevel",
    "base_level": "baseelevation baseelev bottomlevel bottomelevation levelbase elevationbase baserl levelto tolevel",
    **_PROPERTIES,
}
_OTHERS = {
    "soils": {
        # Not in logs, where these may be a relative density or a core's recovery.
        "unit_weight": _PROPERTIES["unit_weight"] + " density",
        "preconsolidation": _PROPERTIES["preconsolidation"] + " pc",
        "recompression_ratio": "rr",
        **{key: f"{family}spread {family}cov" for key, family in SPREADS.items()},
    },
    "loads": _SIZED | {"ex": "eccentricityx eccx", "ey": "eccentricityy eccy"},
    **dict.fromkeys(("dewatering", "structures"), _SIZED),
    "points": _PLACE,
    "alignments": _PLACE | {"line": ""},
}

HOLES = Vocabulary(_HOLE, _TEXT)
LAYERS = Vocabulary(_LAYER | {"base_level": _LAYER["base_level"] + " level elevation"}, _TEXT)
HOLES_WITH_LAYERS = Vocabulary(_HOLE | _LAYER, _TEXT)
BOUNDARY = Vocabulary(_PLACE, _TEXT)


def vocabulary_of(name: str) -> Vocabulary:
    """The columns of a list other than the boreholes."""
    return Vocabulary(_declared(LISTS[name]) | _OTHERS.get(name, {}), _TEXT)
