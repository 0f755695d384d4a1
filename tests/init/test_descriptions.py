import pytest

from consol_core.init.descriptions import classify
from consol_core.readers.soil_names import GroundType

CASES = {
    GroundType.TOPSOIL: ["TOPSOIL", "Top soil with roots", "Grass over brown TOPSOIL."],
    GroundType.MADE: [
        "MADE GROUND: Firm CLAY with brick.",
        "MADE GROUND: sandy GRAVEL with pockets of peat",
        "Brick and ash fill",
        "FILL: sandy GRAVEL",
        "Reinforced CONCRETE",
    ],
    GroundType.SOFT_MADE: [
        "MADE GROUND: Soft CLAY with brick.",
        "Soft to firm CLAY. (Possible Made Ground)",
        "MADE GROUND (very soft silty clay)",
    ],
    GroundType.PEAT: [
        "MADE GROUND: spongy brown fibrous PEAT",
        "FILL (peat with brick)",
        "Made ground comprising peat",
        "PT",
        "Spongy fibrous PEAT [Recent Deposits]",
        "Firm clayey peat",
        "Soft CLAY and PEAT",
        "peat and clay",
    ],
    GroundType.ORGANIC: [
        "MADE GROUND: soft peaty CLAY",
        "Peaty made ground",
        "MADE GROUND: domestic refuse",
        "OH",
        "Very soft organic CLAY",
        "Grey organic SILT.",
        "Soft peaty clay",
    ],
    GroundType.SOFT: [
        "Soft white putty CHALK (Grade VI)",
        "Soft clay to chalk",
        "Soft sandy clay, chalk at base",
        "Soft brown clay down to white CHALK",
        "Soft clay on weak grey mudstone",
        "Interbedded soft CLAY and SAND",
        "Soft brown clay, some sand",
        "Soft clay, chalk fragments",
        "Gray, wet, very soft (CH)",
        "Soft to firm silty CLAY",
        "Very soft CLAY with bands of PEAT",
        "Soft slightly organic CLAY",
        "Uncompact sandy SILT. Sand is fine.",
        "Low strength grey CLAY",
        "Soft siltyCLAY",
        "Soft blue clay with yellow sand",
        "SOFT GREY SANDY CLAY WITH GRAVEL",
        "Grey CLAY [Alluvium]",
        "Silty CLAY, very soft",
        "Rotary open hole drilling. Soft CLAY. (Driller's description)",
    ],
    GroundType.FIRM: [
        "Putty chalk",
        "CHALK recovered as white putty",
        "Firm becoming stiff with depth sandy CLAY. Sand is fine.",
        "Firm grey with brown mottling CLAY",
        "Soft white CHALK",
        "Completely decomposed TUFF (firm sandy SILT)",
        "Firm locally soft CLAY",
        "Firm to stiff CLAY",
        "Firm dark boulder clay",
        "Medium stiff lean clay",
    ],
    GroundType.STIFF: [
        "White CHALK (Grade Dm)",
        "Highly weathered MUDSTONE (stiff CLAY)",
        "Decomposed basalt",
        "Very stiff CLAY with pockets of soft peat. Gravel is of sandstone.",
        "Hard grey CLAY (possible mudstone bedrock)",
        "Boulder CLAY. (Driller's description)",
        "BOULDER CLAY",
        "Blue CLAY [LONDON CLAY FORMATION]",
        "Structureless CHALK composed of silt",
        "Glacial till",
    ],
    GroundType.GRANULAR: [
        "Extremely weak completely decomposed GRANITE (coarse SAND with gravel)",
        "Structureless CHALK composed of silty GRAVEL",
        "Completely weathered SANDSTONE",
        "SP-SM",
        "Dense clayey SAND with beds of firm CLAY",
        "Medium dense shale GRAVEL",
        "Yellow sand and gravel",
        "Dolerite BOULDERS",
        "Dense SAND [LONDON CLAY FORMATION]",
    ],
    GroundType.ROCK: [
        "Weak to strong SANDSTONE",
        "Strong slightly decomposed GRANITE",
        "Weak CHALK with putty infill (Grade B2)",
        "Hard grey SHALE",
        "Very thinly interbedded weak MUDSTONE and strong SILTSTONE",
        "Weak MUDSTONE recovered as GRAVEL",
        "Strong SANDSTONE. Joints have soft clay infill.",
        "Non intact. Recovered as siltstone gravel.",
        "Coal",
    ],
    GroundType.NOT_LOGGED: [
        "No recovery (probably sandstone)",
        "No recovery, pushing a cobble",
        "Open hole to chalk",
        "to CHALK",
        "Refusal on SANDSTONE",
        "End of borehole",
        "No recovery",
        "Assumed zone of core loss.",
        "VOID",
        "Refer to the cone test report",
    ],
    GroundType.FINE: ["Silty CLAY. (Driller's description)", "CLAY with soft pockets", "CLAY. Gravel is of mudstone."],
    GroundType.UNKNOWN: ["with pockets of peat", "Brown deposit with chalk fragments", "Unit 3", ""],
}


REGIONAL = {
    "PEAT": ["Hollandveen", "Veen, sterk kleiig", "Vk1", "SM/PT", "Bog", "Soft brown TURF (bog)"],
    "ORGANIC": ["Klei, matig humeus, slap", "Ks2h2", "CHO", "CH-OH"],
    "SOFT": [
        "Klei, zwak humeus, slap, met veenlaagjes",
        "White shell MARL",
        "Grey SLEECH",
        "Silty CLAY: high plasticity, grey, VS",
        "SILT, some clay; grey. Very soft; saturated",
        "Highly weathered MUDSTONE recovered as soft grey clay",
    ],
    "FIRM": ["Klei, matig vast", "CLAY (CH), gray, medium, moist"],
    "STIFF": ["Klei, vast", "XW SILTSTONE", "Sandy CLAY: medium plasticity, VSt", "C.D.G."],
    "GRANULAR": ["Zand, zeer fijn, met klei", "Zs1", "SP SM"],
    "MADE": ["Ophoogzand met puin", "Artificial Fill (Af): silty sand", "FILLING - sandy clay", "Clause 804"],
    "ROCK": ["ARGILLITE", "Moderately decomposed MONZONITE"],
    "NOT_LOGGED": ["NO CORE", "Wash boring", "No rock encountered", "Borehole backfilled with gravel"],
}


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind, texts in REGIONAL.items() for text in texts])
def test_regional_wording(kind, text):
    assert classify(text).kind is GroundType[kind]


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind, texts in CASES.items() for text in texts])
def test_descriptions(kind, text):
    assert classify(text).kind is kind


@pytest.mark.parametrize(
    ("text", "codes", "kind"),
    [
        ("Firm CLAY with brick", ["102"], GroundType.MADE),
        ("Black sandy clay", ["220", "[MADE GROUND]"], GroundType.MADE),
        ("Very soft sensitive fine grained", ["201"], GroundType.SOFT),
        ("", ["601"], GroundType.PEAT),
        ("Stiff CLAY. A steel bar, pushed down from the MADE GROUND above.", [], GroundType.STIFF),
        ("Firm CLAY. No made ground was seen.", ["201"], GroundType.FIRM),
        ("Sandy CLAY FILL", [], GroundType.MADE),
        ("Thames ballast", [], GroundType.GRANULAR),
        ("Lean CLAY with sand, gray, very soft, wet", [], GroundType.SOFT),
        ("Lean CLAY with sand, gray, medium stiff", [], GroundType.FIRM),
        ("Dense SAND", ["201"], GroundType.GRANULAR),
        ("Gravel and chalk pebbles in clay, firm", ["204"], GroundType.FIRM),
        ("Grey sandy CLAY", ["220", "[GLACIAL TILL]"], GroundType.STIFF),
        ("Very soft silty CLAY", ["CLAY", "S"], GroundType.SOFT),
        ("Dense SAND", ["S"], GroundType.GRANULAR),
        ("soft brown peat", ["201"], GroundType.PEAT),
        ("Very soft grey clay", ["801"], GroundType.SOFT),
        ("Stiff grey CLAY", ["110"], GroundType.STIFF),
        ("Dense SAND", ["803"], GroundType.GRANULAR),
        ("No recovery", ["801"], GroundType.NOT_LOGGED),
        ("", ["gw"], GroundType.GRANULAR),
        ("Stiff, brown", ["CL-ML"], GroundType.STIFF),
        ("Soft gray SILT", ["OL"], GroundType.ORGANIC),
        ("", ["999"], GroundType.NOT_LOGGED),
        ("", ["LC"], GroundType.STIFF),
        ("", ["soft_clay"], GroundType.SOFT),
    ],
)
def test_codes(text, codes, kind):
    assert classify(text, codes, {"LC": "London Clay", "S": "Superficial: marine deposit, peat or FILL"}).kind is kind
