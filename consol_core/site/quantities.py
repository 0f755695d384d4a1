"""The kinds of quantity in a site, each held in one unit."""

Coordinate = float  # m, in the site's working frame
Length = float  # m
Stress = float  # kPa
Force = float  # kN
UnitWeight = float  # kN/m³
Time = float  # days from day 0
Duration = float  # days
Diffusivity = float  # m²/year
Compressibility = float  # m²/MN
Permeability = float  # m/s
Discharge = float  # m³/year
Angle = float  # degrees
Ratio = float

DAYS_PER_YEAR = 365.25
