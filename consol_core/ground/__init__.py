"""Correlating logs, and the soil column at any place. It knows nothing of loads or time."""

from .columns import Columns, Property
from .model import GroundModel

__all__ = ["Columns", "GroundModel", "Property"]
