"""What loads, cuts, fills, pumping and drains do to the column under a place, and when."""

from .every_kind import Works
from .horizon import SURFACE, Horizon
from .shapes import within
from .timing import end_of, start_of

__all__ = ["SURFACE", "Horizon", "Works", "end_of", "start_of", "within"]
