"""Tests made in the ground (cones, SPTs, vanes), and the soil values that follow from them. It knows no files.

Units are m, kPa and kN/m³, and logarithms are base 10. It is no part of the public API.
"""
