"""The settlement of one place by the textbook methods, to set beside the solver's."""

from .estimate import HandCheck, hand_check

__all__ = ["HandCheck", "hand_check"]
