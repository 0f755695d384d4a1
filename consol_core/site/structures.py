"""Structures whose differential settlement is checked."""

from .shapes import Shaped


class Structure(Shaped):
    """A footprint, a line, or a group of loads."""
