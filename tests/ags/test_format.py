"""Faults in how a file is written."""

import pytest

from consol_core.messages import InputError
from consol_core.readers.ags import is_ags, read_holes
from tests.ags.files import CLAY, HOLE, WHOLE_AGS3, WHOLE_AGS4, geol, group, loca


def told(messages):
    return "\n".join(map(str, messages))


def test_a_clean_file_gives_its_holes_and_no_messages(saved):
    layer = {"soil": "201", "top": 0, "base": 6, "codes": ("201",), "description": "Soft grey CLAY"}
    hole = {"id": "BH1", "x": 451000, "y": 206000, "ground_level": 58.2, "layers": [layer]}
    assert read_holes(saved(HOLE + CLAY)) == ([hole], [])


def test_ags3_with_split_headings_continuations_and_a_dictionary_row_like_ags4(saved):
    (first, second), messages = read_holes(saved(WHOLE_AGS3))
    assert (first["x"], first["y"], first["ground_level"], first["water_depth"]) == (451000, 206000, 58.2, 1.2)
    assert (first["layers"][0]["description"], first["layers"][0]["soil"]) == ("Soft grey silty CLAY", "202")
    assert second["id"] == "BH2"
    assert [message for message in messages if message.kind == "warning"] == []


VARIANTS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Unix line ends": lambda text: text.replace("\r\n", "\n"),
    "old Mac line ends": lambda text: text.replace("\r\n", "\n").replace("\n", "\r"),
    "doubled line ends": lambda text: text.replace("\n", "\r\n"),
    "no blank lines": lambda text: "\n".join(filter(None, text.splitlines())),
    "DOS end of file": lambda text: text + "\x1a",
    "a covering note": lambda text: "Issued for comment\n" + text,
    "saved by a spreadsheet": lambda text: "\n".join(
        line.replace('"', "").rstrip(",") + ",,,," if not line.endswith(",") else line.replace('"', "")
        for line in text.replace('",\n"m"', '","m"').splitlines()
    ),
    "spaces after commas": lambda text: text.replace('","', '", "'),
    "trailing spaces": lambda text: "\n".join(line + "  " for line in text.splitlines()),
}


@pytest.mark.parametrize("text", [WHOLE_AGS3, WHOLE_AGS4], ids=["AGS3", "AGS4"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_way_a_file_was_saved_changes_nothing(saved, text, variant):
    expected, _ = read_holes(saved(text))
    assert read_holes(saved(VARIANTS[variant](text)))[0] == expected


def test_a_windows_code_page(saved):
    holes, _ = read_holes(saved((HOLE + geol(("BH1", 0, 6, "CLAY, fissured at 45°", 201))).encode("cp1252")))
    assert holes[0]["layers"][0]["description"] == "CLAY, fissured at 45°"


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Soft CLAY.\r\nBoring continued.", "Soft CLAY. Boring continued."),
        ("Soft CLAY.\n\nBoring continued.\n", "Soft CLAY. Boring continued."),
        ('Soft CLAY with 2" pebbles', 'Soft CLAY with 2" pebbles'),
        ('Soft CLAY with 2" pebbles\nand roots', 'Soft CLAY with 2" pebbles and roots'),
        ('Soft "blue", silty CLAY', 'Soft "blue", silty CLAY'),
        ('Soft CLAY with pebbles to 2","shelly', "Soft CLAY with pebbles to 2, shelly"),
        ('Soft ""blue"" CLAY', 'Soft "blue" CLAY'),
    ],
)
@pytest.mark.parametrize("version", [3, 4])
def test_line_breaks_and_quotes_inside_a_field_spare_the_rows_after(saved, written, read, version):
    strata = geol(("BH1", 0, 6, "@", 201), ("BH1", 6, 9, "SAND", 401), version=version).replace("@", written)
    holes, _ = read_holes(saved(loca(("BH1", 451000, 206000, 58), version=version) + strata))
    assert [(layer["description"], layer["soil"]) for layer in holes[0]["layers"]] == [(read, "201"), ("SAND", "401")]


def test_an_unclosed_quote_spares_the_rows_after(saved):
    text = HOLE + geol(("BH1", 0, 6, "CLAY", 201), ("BH1", 6, 9, "SAND", 401)).replace('"201"', '"201')
    assert [layer["soil"] for layer in read_holes(saved(text))[0][0]["layers"]] == ["201", "401"]


def test_a_row_with_too_many_fields_is_not_read_askew(saved):
    holes, messages = read_holes(saved(HOLE + geol(("BH1", 0, 6, "CLAY", 201), ("BH1", 6, 7, 9, "SAND", 401))))
    assert len(holes[0]["layers"]) == 1
    assert "more fields than headings were left out: GEOL line 12" in told(messages)


def test_a_continuation_may_split_a_number_but_not_join_two_rows(saved):
    holes = loca(("A", 451000, "206", ""), ("<CONT>", "", "000", 58), ("B", 451010, 206000, 57), version=3)
    holes = holes.rstrip() + '\n"<CONT>","451020","206000","56"\n'
    strata = geol(("A", 0, 6, "CLAY", 201), ("B", 0, 6, "CLAY", 201), version=3)
    found, messages = read_holes(saved(holes + strata))
    assert [(hole["x"], hole["y"], hole["ground_level"]) for hole in found] == [
        (451000, 206000, 58),
        (451010, 206000, 57),
    ]
    assert "Continuation lines that do not fit" in told(messages)


def test_ags3_headings_without_their_asterisks(saved):
    text = WHOLE_AGS3.replace('"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*', '"HOLE_ID","GEOL_TOP","GEOL_BASE","')
    assert read_holes(saved(text))[0] == read_holes(saved(WHOLE_AGS3))[0]


def test_an_absurd_number_of_strata_is_refused(saved):
    with pytest.raises(InputError, match="over the limit of 500 were left out: BH1"):
        read_holes(saved(HOLE + geol(*(("BH1", "", n / 100, "CLAY", 201) for n in range(3000)))))


def test_a_repeated_heading(saved):
    strata = group(
        "GEOL", "LOCA_ID GEOL_TOP GEOL_BASE GEOL_LEG GEOL_LEG", ("BH1", 0, 2, "", 201), ("BH1", 2, 3, 401, "")
    )
    assert [layer["soil"] for layer in read_holes(saved(HOLE + strata))[0][0]["layers"]] == ["201", "401"]


def test_units_come_from_the_file(saved):
    strata = geol(("BH1", 0, 10, "CLAY", 201), units={"GEOL_TOP": "ft", "GEOL_BASE": "ft"})
    holes, messages = read_holes(saved(HOLE + strata))
    assert holes[0]["layers"][0]["base"] == pytest.approx(3.048)
    assert "GEOL_BASE from ft to m" in told(messages)


def test_a_unit_of_the_wrong_kind_is_reported(saved):
    holes, messages = read_holes(saved(HOLE + geol(("BH1", 0, 10, "CLAY", 201), units={"GEOL_BASE": "dd/mm/yyyy"})))
    assert holes[0]["layers"][0]["base"] == 10
    assert 'GEOL_BASE "dd/mm/yyyy" by m' in told(messages)


@pytest.mark.parametrize(
    ("text", "base"), [("6,5", 6.5), ("6,500", 6.5), ("6.5m", 6.5), ("6.5+", 6.5), (" 6.50 ", 6.5)]
)
def test_depths_as_they_are_typed(saved, text, base):
    assert read_holes(saved(HOLE + geol(("BH1", 0, text, "CLAY", 201))))[0][0]["layers"][0]["base"] == base


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty|not an AGS file"),
        ("id,x,y\n1,2,3\n", "not an AGS file"),
        (CLAY, "lists no holes"),
        (HOLE, "none has usable strata"),
        (loca(("BH1", "", "", 58)) + CLAY, "none has coordinates"),
        (loca(("BH1", 0, 0, 58)) + loca(("BH2", 0, 0, 58)) + CLAY + CLAY.replace("BH1", "BH2"), "none has coordinates"),
    ],
)
def test_a_file_is_never_silently_empty(saved, content, cause):
    with pytest.raises(InputError, match=f"ground.ags.*({cause})"):
        read_holes(saved(content))


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.ags"):
        read_holes(tmp_path / "absent.ags")


@pytest.mark.parametrize(
    ("text", "expected"), [(WHOLE_AGS3, True), (WHOLE_AGS4, True), ("GROUP,HOLE,x\n1,2,3\n", False)]
)
def test_ags_is_known_under_another_extension(tmp_path, text, expected):
    (tmp_path / "data.txt").write_text(text, "utf-8-sig")
    assert is_ags(tmp_path / "data.txt") is expected
