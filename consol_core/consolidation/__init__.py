"""Soil columns and stress histories into settlement. It knows nothing of coordinates or files."""
