"""Boreholes and their logs."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from . import limits
from .base import Finding, Table
from .keys import key, required
from .quantities import (
    Compressibility,
    Coordinate,
    Diffusivity,
    Length,
    Name,
    Names,
    NotNegative,
    Positive,
    Ratio,
    Stress,
    UnitWeight,
)
from .shapes import easting, northing
from .soils import SoilProperties

ROUNDING = 0.0051  # m. Depths that were rounded to the centimetre still meet.

Depth = Annotated[Length, Field(ge=0, le=limits.DEPTH)]
WaterDepth = Annotated[Length, Field(ge=-limits.DEPTH, le=limits.DEPTH)]


class Reported(Table):
    """Something whose settlement may be reported at a depth or a level of its own."""

    depth: WaterDepth | None = key(
        "Report at depth", "Report the settlement this far below the original surface; negative is within fill"
    )
    level: Length | None = key("Report at level", "In place of `depth`: report it at this level")

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        yield from self.at_most_one("depth", "level")


class Layer(SoilProperties):
    """A logged stratum. In a validated site ``soil`` names one of its soils, and a gap was not logged."""

    soil: Name = required(
        "Soil",
        "A soil's name, or text that a soil matches",
        headers="soiltype soilname stratum strata material lithology geology unit legendcode legend geolleg layer "
        "uscs uscssymbol uscsclass uscsclassification uscsgroup groupsymbol soilclass classification symbol "
        "grondsoort",
    )
    top: Depth = required(
        "Top",
        "Depth of its top. A gap counts as not logged; an overlap is an error",
        absent="the base of the layer above",
        headers="from depthfrom fromdepth topdepth depthtop depthtotop geoltop van",
    )
    base: Depth = required(
        "Base",
        "Depth of its base",
        headers="to bottom depthto todepth basedepth depthbase bottomdepth depthbottom depthtobase geolbase depth tot",
    )
    codes: Names = key("Codes", "Geology codes, for a soil's `match`", (), headers="code geologycode geolgeol")
    description: Name = key(
        "Description",
        "As logged, for a soil's `match_description`",
        "",
        headers="soildescription stratumdescription desc geoldesc materialdescription visualdescription omschrijving",
    )
    origin: Name = key("Origin", "Where its own values came from; shown in the report", "", form="record")


class InSituResults(Table):
    """Test results in a hole, each as pairs of depth and value. They are drawn, and set no soil value."""

    qc: tuple[tuple[Depth, Stress], ...] = key(
        "Cone resistance", "Cone resistance, corrected for pore pressure if that is known", (), headers="qt"
    )
    fs: tuple[tuple[Depth, Stress], ...] = key("Sleeve friction", "A cone's sleeve friction", ())
    u2: tuple[tuple[Depth, Stress], ...] = key("Cone pore pressure", "Pore pressure behind a cone's tip", ())
    n60: tuple[tuple[Depth, NotNegative[Ratio]], ...] = key(
        "Blow count", "SPT blow count at 60 % of the hammer's energy", (), headers="n spt nvalue"
    )
    su: tuple[tuple[Depth, NotNegative[Stress]], ...] = key(
        "Undrained strength", "Undrained shear strength", (), headers="cu"
    )
    pore_pressure: tuple[tuple[Depth, Stress], ...] = key("Pore pressure", "Pore pressure at a piezometer", ())
    unit_weight: tuple[tuple[Depth, Positive[UnitWeight]], ...] = key("Unit weight", "A specimen's unit weight", ())
    preconsolidation: tuple[tuple[Depth, Positive[Stress]], ...] = key(
        "Preconsolidation stress", "An oedometer test's preconsolidation stress", ()
    )
    mv: tuple[tuple[Depth, Positive[Compressibility]], ...] = key(
        "Volume compressibility", "An oedometer test's mv, over 100 kPa from the stress in the ground", ()
    )
    cv: tuple[tuple[Depth, Positive[Diffusivity]], ...] = key("Coefficient of consolidation", "Its cv", ())
    paired_mv: tuple[tuple[Depth, Positive[Compressibility]], ...] = key(
        "Paired mv", "The mv of an oedometer test beside this hole's cone or SPTs", ()
    )
    correlated_mv: tuple[tuple[Depth, Positive[Compressibility]], ...] = key(
        "Correlated mv", "What the published correlation gave for that test", ()
    )
    calibrated_mv: tuple[tuple[Depth, Positive[Compressibility]], ...] = key(
        "Calibrated mv", "What it gave once it was calibrated on the site", ()
    )


class Borehole(Table):
    """A place where the ground was logged."""

    id: Name = required(
        "Hole",
        "Unique among boreholes and points",
        absent="numbered",
        headers="holeid boreholeid bhid locationid locaid boringid boreholename boreholeno holename holeno holeref "
        "bhref bhno borehole hole boring bh id pointid name location ref "
        "boringno boringnumber boreholenumber holenumber",
    )
    x: Coordinate = easting()
    y: Coordinate = northing()
    ground_level: Length | None = key(
        "Ground level",
        "Needed by a load's `level` without `terrain`",
        headers="groundelevation surfacelevel surfaceelevation collarelevation gl locagl elevation elev level rl z "
        "surfaceelev groundelev groundsurfaceelevation groundsurfaceelev gselev existinggroundlevel reducedlevel "
        "maaiveld",
    )
    water_depth: WaterDepth | None = key(
        "Water depth",
        "Depth of the water table; negative under open water",
        absent="that of `[ground]`",
        headers="depthtowater groundwaterdepth watertabledepth gwdepth watertable groundwater gwt",
    )
    layers: tuple[Layer, ...] = required("Strata", "A list of layers, top down, or a table's file")
    tests: InSituResults | None = key(
        "Tests", "Test results for the report's logs and the hand check of footings on sand, or a table's file"
    )
