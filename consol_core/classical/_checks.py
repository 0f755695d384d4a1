"""Moved to ``arguments``."""

from .arguments import Values, above, at_least, between, finite, option, plain, require  # noqa: F401
