"""Round, middling values for each kind of ground, for when nothing was measured. Units are the site file's."""

from ..readers.soil_names import GroundType

TYPICAL: dict[GroundType, dict[str, float | str]] = {
    GroundType.TOPSOIL: {"unit_weight": 17, "mv": 0.3, "drainage": "free"},
    GroundType.MADE: {"unit_weight": 18, "mv": 0.2, "drainage": "free"},
    GroundType.SOFT_MADE: {"unit_weight": 17.5, "compression_ratio": 0.12, "pop": 20, "cv": 3},
    GroundType.PEAT: {"unit_weight": 11, "compression_ratio": 0.45, "pop": 10, "cv": 2},
    GroundType.ORGANIC: {"unit_weight": 15, "compression_ratio": 0.25, "pop": 10, "cv": 1},
    GroundType.SOFT: {"unit_weight": 17.5, "compression_ratio": 0.15, "pop": 20, "cv": 2},
    GroundType.FIRM: {"unit_weight": 19.5, "mv": 0.2, "cv": 3},
    GroundType.STIFF: {"unit_weight": 21, "mv": 0.08, "cv": 5},
    GroundType.GRANULAR: {"unit_weight": 20, "mv": 0.03, "drainage": "free"},
    GroundType.ROCK: {"unit_weight": 23, "drainage": "none"},
}
SPECIFIC_GRAVITY = {GroundType.PEAT: 1.5, GroundType.ORGANIC: 2.5}
MINERAL_SPECIFIC_GRAVITY = 2.7
WATER_DEPTH = 1.0  # m
