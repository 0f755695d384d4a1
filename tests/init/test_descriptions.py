import pytest

from consol_core.init.descriptions import GroundType, classify

CASES = {
    GroundType.TOPSOIL: ["TOPSOIL", "Top soil with roots", "Grass over brown TOPSOIL."],
    GroundType.MADE: [
        "MADE GROUND: Soft CLAY with brick.",
        "Soft to firm CLAY. (Possible Made Ground)",
        "Brick and ash fill",
        "FILL: sandy GRAVEL",
        "Reinforced CONCRETE",
    ],
    GroundType.PEAT: [
        "Spongy fibrous PEAT [Recent Deposits]",
        "Firm clayey peat",
        "Soft CLAY and PEAT",
        "peat and clay",
    ],
    GroundType.ORGANIC: ["Very soft organic CLAY", "Grey organic SILT.", "Soft peaty clay"],
    GroundType.SOFT: [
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
        "Firm locally soft CLAY",
        "Firm to stiff CLAY",
        "Firm dark boulder clay",
        "Medium stiff lean clay",
    ],
    GroundType.STIFF: [
        "Very stiff CLAY with pockets of soft peat. Gravel is of sandstone.",
        "Hard grey CLAY (possible mudstone bedrock)",
        "Boulder CLAY. (Driller's description)",
        "BOULDER CLAY",
        "Blue CLAY [LONDON CLAY FORMATION]",
        "Structureless CHALK composed of silt",
        "Glacial till",
    ],
    GroundType.GRANULAR: [
        "Dense clayey SAND with beds of firm CLAY",
        "Medium dense shale GRAVEL",
        "Yellow sand and gravel",
        "Dolerite BOULDERS",
        "Dense SAND [LONDON CLAY FORMATION]",
    ],
    GroundType.ROCK: [
        "Weak MUDSTONE recovered as GRAVEL",
        "Strong SANDSTONE. Joints have soft clay infill.",
        "Non intact. Recovered as siltstone gravel.",
        "Coal",
    ],
    GroundType.NOT_LOGGED: ["No recovery", "Assumed zone of core loss.", "VOID", "Refer to the cone test report"],
    GroundType.FINE: ["Silty CLAY. (Driller's description)", "CLAY with soft pockets", "CLAY. Gravel is of mudstone."],
    GroundType.UNKNOWN: ["Unit 3", ""],
}


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind, texts in CASES.items() for text in texts])
def test_descriptions(kind, text):
    assert classify(text) is kind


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
        ("", ["999"], GroundType.NOT_LOGGED),
        ("", ["LC"], GroundType.STIFF),
        ("", ["soft_clay"], GroundType.SOFT),
    ],
)
def test_codes(text, codes, kind):
    assert classify(text, codes, {"LC": "London Clay"}) is kind
