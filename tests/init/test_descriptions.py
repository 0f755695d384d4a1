import pytest

from consol_core.init.descriptions import Kind, classify

CASES = {
    Kind.TOPSOIL: ["TOPSOIL", "Top soil with roots", "Grass over brown TOPSOIL."],
    Kind.MADE: [
        "MADE GROUND: Soft CLAY with brick.",
        "Soft to firm CLAY. (Possible Made Ground)",
        "Brick and ash fill",
        "FILL: sandy GRAVEL",
        "Reinforced CONCRETE",
    ],
    Kind.PEAT: ["Spongy fibrous PEAT [Recent Deposits]", "Firm clayey peat", "Soft CLAY and PEAT", "peat and clay"],
    Kind.ORGANIC: ["Very soft organic CLAY", "Grey organic SILT.", "Soft peaty clay"],
    Kind.SOFT: [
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
    Kind.FIRM: ["Firm locally soft CLAY", "Firm to stiff CLAY", "Firm dark boulder clay", "Medium stiff lean clay"],
    Kind.STIFF: [
        "Very stiff CLAY with pockets of soft peat. Gravel is of sandstone.",
        "Hard grey CLAY (possible mudstone bedrock)",
        "Boulder CLAY. (Driller's description)",
        "BOULDER CLAY",
        "Blue CLAY [LONDON CLAY FORMATION]",
        "Structureless CHALK composed of silt",
        "Glacial till",
    ],
    Kind.GRANULAR: [
        "Dense clayey SAND with beds of firm CLAY",
        "Medium dense shale GRAVEL",
        "Yellow sand and gravel",
        "Dolerite BOULDERS",
        "Dense SAND [LONDON CLAY FORMATION]",
    ],
    Kind.ROCK: [
        "Weak MUDSTONE recovered as GRAVEL",
        "Strong SANDSTONE. Joints have soft clay infill.",
        "Non intact. Recovered as siltstone gravel.",
        "Coal",
    ],
    Kind.NOT_LOGGED: ["No recovery", "Assumed zone of core loss.", "VOID", "Refer to the cone test report"],
    Kind.FINE: ["Silty CLAY. (Driller's description)", "CLAY with soft pockets", "CLAY. Gravel is of mudstone."],
    Kind.UNKNOWN: ["Unit 3", ""],
}


@pytest.mark.parametrize(("kind", "text"), [(kind, text) for kind, texts in CASES.items() for text in texts])
def test_descriptions(kind, text):
    assert classify(text) is kind


@pytest.mark.parametrize(
    ("text", "codes", "kind"),
    [
        ("Firm CLAY with brick", ["102"], Kind.MADE),
        ("Black sandy clay", ["220", "[MADE GROUND]"], Kind.MADE),
        ("Very soft sensitive fine grained", ["201"], Kind.SOFT),
        ("", ["601"], Kind.PEAT),
        ("Stiff CLAY. A steel bar, pushed down from the MADE GROUND above.", [], Kind.STIFF),
        ("Firm CLAY. No made ground was seen.", ["201"], Kind.FIRM),
        ("Sandy CLAY FILL", [], Kind.MADE),
        ("Thames ballast", [], Kind.GRANULAR),
        ("Lean CLAY with sand, gray, very soft, wet", [], Kind.SOFT),
        ("Lean CLAY with sand, gray, medium stiff", [], Kind.FIRM),
        ("Dense SAND", ["201"], Kind.GRANULAR),
        ("Gravel and chalk pebbles in clay, firm", ["204"], Kind.FIRM),
        ("Grey sandy CLAY", ["220", "[GLACIAL TILL]"], Kind.STIFF),
        ("", ["999"], Kind.NOT_LOGGED),
        ("", ["LC"], Kind.STIFF),
        ("", ["soft_clay"], Kind.SOFT),
    ],
)
def test_codes(text, codes, kind):
    assert classify(text, codes, {"LC": "London Clay"}) is kind
