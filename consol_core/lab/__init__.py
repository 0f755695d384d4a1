"""Interpreting oedometer tests, from arrays. It knows nothing of files or sites.

Units are the laboratory's: mm, minutes, g and kPa. Results are in the site file's: cv in m²/year, mv in m²/MN.
Invalid input raises ``consol_core.InputError``. A value that valid readings cannot give is None, with the reason.
"""

from .compression import Compression, interpret_curve
from .construction import Construction
from .increment import Increment, interpret_increment
from .specimen import void_ratios_from_dry_mass, void_ratios_from_final_water_content, void_ratios_from_strain

__all__ = [
    "Compression",
    "Construction",
    "Increment",
    "interpret_curve",
    "interpret_increment",
    "void_ratios_from_dry_mass",
    "void_ratios_from_final_water_content",
    "void_ratios_from_strain",
]
