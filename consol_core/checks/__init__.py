"""What settlement means for footings and structures, and a check of the solver by hand."""

from .site_checks import Checks, check_structures

__all__ = ["Checks", "check_structures"]
