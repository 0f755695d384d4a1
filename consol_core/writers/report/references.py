"""The sources of the methods that this site used."""

from collections.abc import Iterator

from ...results.record import RunRecord
from .blocks import Block, Points

_SOURCES = {
    "Asaoka, A. (1978).": "Observational procedure of settlement prediction. Soils and Foundations 18(4).",
    "Barron, R. A. (1948).": "Consolidation of fine-grained soils by drain wells. Transactions ASCE 113.",
    "Bjerrum, L. (1967).": "Engineering geology of Norwegian normally-consolidated marine clays as related to "
    "settlements of buildings. Géotechnique 17(2).",
    "Boussinesq, J. (1885).": "Application des potentiels à l'étude de l'équilibre et du mouvement des solides "
    "élastiques. Gauthier-Villars, Paris.",
    "Burland, J. B. and Wroth, C. P. (1974).": "Settlement of buildings and associated damage. Conference on "
    "Settlement of Structures, Cambridge.",
    "Carrillo, N. (1942).": "Simple two and three dimensional cases in the theory of consolidation of soils. "
    "Journal of Mathematics and Physics 21.",
    "Gibson, R. E., England, G. L. and Hussey, M. J. L. (1967).": "The theory of one-dimensional consolidation of "
    "saturated clays, 1: finite non-linear consolidation of thin homogeneous layers. Géotechnique 17(3).",
    "Han, J. and Ye, S.-L. (2001).": "Simplified method for consolidation rate of stone column reinforced "
    "foundations. Journal of Geotechnical and Geoenvironmental Engineering 127(7).",
    "Hansbo, S. (1981).": "Consolidation of fine-grained soils by prefabricated drains. 10th International "
    "Conference on Soil Mechanics and Foundation Engineering, Stockholm.",
    "Holtz, R. D. and Kovacs, W. D. (1981).": "An Introduction to Geotechnical Engineering. Prentice-Hall.",
    "Mesri, G. (1973).": "Coefficient of secondary compression. Journal of the Soil Mechanics and Foundations "
    "Division, ASCE 99(SM1).",
    "Priebe, H. J. (1995).": "The design of vibro replacement. Ground Engineering 28(10).",
    "Taylor, D. W. (1948).": "Fundamentals of Soil Mechanics. Wiley.",
    "Terzaghi, K. (1943).": "Theoretical Soil Mechanics. Wiley.",
    "Thiem, G. (1906).": "Hydrologische Methoden. Gebhardt, Leipzig.",
    "Westergaard, H. M. (1938).": "A problem of elasticity suggested by a problem in soil mechanics. Contributions "
    "to the Mechanics of Solids. Macmillan.",
}


def references(run: RunRecord) -> Iterator[Block]:
    site = run.site
    soils = [*site.soils, *(layer for hole in site.boreholes for layer in hole.layers)]
    creeps = site.analysis.creep != "none" and any(soil.c_alpha or soil.c_alpha_strain for soil in soils)
    used = {
        "Asaoka": run.monitoring,
        "Barron": site.drain_zones,
        "Bjerrum": creeps,
        "Boussinesq": site.analysis.stress == "boussinesq",
        "Burland": site.structures,
        "Carrillo": site.drain_zones,
        "Gibson": site.analysis.strain == "finite",
        "Han": any(zone.drains for zone in site.treatment),
        "Hansbo": any(zone.discharge or zone.kh_ks > 1 for zone in site.drain_zones),
        "Holtz": site.analysis.stress == "2:1",
        "Mesri": creeps,
        "Priebe": any(zone.friction_angle for zone in site.treatment),
        "Taylor": any(soil.ck or soil.ck_strain for soil in soils),
        "Terzaghi": True,
        "Thiem": any(zone.reach for zone in site.dewatering),
        "Westergaard": site.analysis.stress == "westergaard",
    }
    yield Points([(authors, work) for authors, work in _SOURCES.items() if used[authors.partition(",")[0]]])
