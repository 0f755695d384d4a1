"""Round, middling values for each kind of ground, for when nothing was measured. Units are the site file's."""

from .descriptions import Kind

TYPICAL: dict[Kind, dict[str, float | str]] = {
    Kind.TOPSOIL: {"unit_weight": 17, "mv": 0.3, "drainage": "free"},
    Kind.MADE: {"unit_weight": 18, "mv": 0.2, "drainage": "free"},
    Kind.PEAT: {"unit_weight": 11, "compression_ratio": 0.45, "pop": 10, "cv": 2},
    Kind.ORGANIC: {"unit_weight": 15, "compression_ratio": 0.25, "pop": 10, "cv": 1},
    Kind.SOFT: {"unit_weight": 17.5, "compression_ratio": 0.15, "pop": 20, "cv": 2},
    Kind.FIRM: {"unit_weight": 19.5, "mv": 0.2, "cv": 3},
    Kind.STIFF: {"unit_weight": 21, "mv": 0.08, "cv": 5},
    Kind.GRANULAR: {"unit_weight": 20, "mv": 0.03, "drainage": "free"},
    Kind.ROCK: {"unit_weight": 23, "drainage": "none"},
}
SPECIFIC_GRAVITY = {Kind.PEAT: 1.5, Kind.ORGANIC: 2.5}
MINERAL_SPECIFIC_GRAVITY = 2.7
WATER_DEPTH = 1.0  # m
