"""The classical hand methods."""

from .drains import band_drain_diameter, drain_factor, influence_diameter

__all__ = ["band_drain_diameter", "drain_factor", "influence_diameter"]
