"""The earlier name of the record of a run."""

from ..results.record import RunRecord as Outcome

__all__ = ["Outcome"]
