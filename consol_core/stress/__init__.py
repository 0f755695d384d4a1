"""Loads into stress at x, y, z. Knows nothing of soil or time.

Each load acts on a uniform elastic half-space, and loads add. Lengths are in metres, and stresses in kPa, positive in
compression. ``kernels`` has the equations. The sources are in docs/theory/bibliography.md.
"""

from .field import StressField, wide_strain
from .sources import Area, Gridded, Source, UnevenPressure

__all__ = ["Area", "Gridded", "Source", "StressField", "UnevenPressure", "wide_strain"]
