"""Loads into stress at x, y, z. Knows nothing of soil or time."""

from .field import StressField
from .sources import Area, Gridded, Source

__all__ = ["Area", "Gridded", "Source", "StressField"]
