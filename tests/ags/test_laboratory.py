"""Oedometer, index and density groups."""

import pytest

from consol_core.readers.ags import read_investigation, read_oedometer
from tests.ags.files import CLAY, HOLE, WHOLE_AGS3, cons, group

ROWS = [
    ("BH1", 3, "1", 1, 1.2, 25, 1.16, "", 2.5),
    ("BH1", 3, "1", 2, "", 50, 1.11, "", 1.4),
    ("BH1", 3, "1", 10, "", 25, 1.12, "", ""),
]


def test_increments_are_put_in_order_and_read_once(saved):
    (specimen,), _ = read_oedometer(saved(cons(ROWS[2], ROWS[0], ROWS[1], ROWS[0])))
    assert (specimen.name, specimen.e0, specimen.stress) == ("BH1 at 3 m", 1.2, (25, 50, 25))
    assert (specimen.void_ratio, specimen.cv) == ((1.16, 1.11, 1.12), (2.5, 1.4, None))


def test_a_reference_that_changes_at_every_increment_is_one_specimen(saved):
    (specimen,), messages = read_oedometer(saved(WHOLE_AGS3))
    assert (specimen.stress, specimen.cv) == ((25, 50, 100), (2.5, 1.4, 1.1))
    assert "joined into one test" in str(messages[0])


@pytest.mark.parametrize("reference", ["1", "2"])
def test_two_tests_on_one_sample_stay_apart(saved, reference):
    second = [(*row[:2], reference, *row[3:5], 2 * row[5], *row[6:]) for row in ROWS]
    specimens, _ = read_oedometer(saved(cons(*ROWS, *second)))
    assert [(s.name, s.stress) for s in specimens] == [("BH1 at 3 m", (25, 50, 25)), ("BH1 at 3 m (2)", (50, 100, 50))]


def test_text_in_number_fields(saved):
    rows = [
        ("BH1", 3, "1", 1, 0.6, "800", 0.55, "Specimen swelled", ""),
        ("BH1", 3, "1", 2, "", "1,600", 0.5, 0.04, "1.68 (Sv)"),
    ]
    (specimen,), messages = read_oedometer(saved(cons(*rows)))
    assert (specimen.stress, specimen.mv, specimen.cv) == ((800, 1600), (None, 0.04), (None, 1.68))
    assert len(messages) == 2
    assert "Specimen swelled" in str(messages)


def test_units_come_from_the_file(saved):
    units = {"CONS_INCF": "MPa", "CONS_INMV": "m2/kN", "CONS_CVRT": "m2/s"}
    (specimen,), _ = read_oedometer(saved(cons(("BH1", 3, "1", 1, 1.2, 0.05, 1.1, 0.0009, 1e-7), units=units)))
    assert (*specimen.stress, *specimen.mv, *specimen.cv) == pytest.approx((50, 0.9, 3.15576))


def test_missing_void_ratios_come_from_the_next_start_or_from_mv(saved):
    rows = [("BH1", 3, "1", 1, 1.0, 50, "", 1, ""), ("BH1", 3, "1", 2, 0.9, 150, "", 0.5, "")]
    (specimen,), _ = read_oedometer(saved(cons(*rows)))
    assert specimen.void_ratio == pytest.approx((0.9, 0.9 - 1.9 * 0.5e-3 * 100))


def test_an_initial_void_ratio_on_every_row_is_not_taken_for_the_next_start(saved):
    rows = [("BH1", 3, "1", 1, 1.0, 50, "", 1, ""), ("BH1", 3, "1", 2, 1.0, 150, "", 0.5, "")]
    assert read_oedometer(saved(cons(*rows)))[0][0].void_ratio == pytest.approx((0.9, 0.805))


def test_a_test_with_only_mv_is_kept(saved):
    (specimen,), _ = read_oedometer(
        saved(cons(("BH1", 3, "1", 1, "", 50, "", 1, 2), ("BH1", 3, "1", 2, "", 99, "", 0.5, 2)))
    )
    assert (specimen.void_ratio, specimen.mv) == ((), (1, 0.5))


def test_the_general_group_gives_e0_and_condition(saved):
    general = group("CONG", "LOCA_ID SAMP_TOP SPEC_REF CONG_IVR CONG_COND", ("BH1", 3, "1", 1.21, "Remoulded"))
    (specimen,), _ = read_oedometer(saved(general + cons(*ROWS[1:])))
    assert (specimen.e0, specimen.remoulded) == (1.21, True)


def results(path):
    return {(test.quantity, test.depth): test.value for test in read_investigation(path).tests}


def test_ags3_classification(saved):
    expected = {"water_content": 45, "liquid_limit": 60, "bulk_density": 1.75, "particle_density": 2.65}
    assert results(saved(WHOLE_AGS3)) == {(quantity, 2): value for quantity, value in expected.items()}


@pytest.mark.parametrize(
    ("value", "unit"), [(1.9, "Mg/m3"), (1.9, ""), (1900, "kg/m3"), (18.633, "kN/m3"), (1.9, "g/cm3")]
)
def test_density_in_any_unit(saved, value, unit):
    tests = group("LDEN", "LOCA_ID SAMP_TOP LDEN_BDEN", ("BH1", 2, value), units={"LDEN_BDEN": unit})
    assert results(saved(HOLE + CLAY + tests)) == {("bulk_density", 2): pytest.approx(1.9, rel=1e-4)}


def test_impossible_remoulded_and_repeated_densities_do_not_count(saved):
    stages = [("BH1", 1, -1.2), ("BH1", 2, 1.9), ("BH1", 2, 1.95), ("BH1", 3, 2.2)]
    tests = group("TRIT", "LOCA_ID SAMP_TOP TRIT_BDEN", *stages)
    path = saved(HOLE + CLAY + tests + group("TRIG", "LOCA_ID SAMP_TOP TRIG_COND", ("BH1", 3, "REMOULDED")))
    assert results(path) == {("bulk_density", 2): 1.9}
    assert 'TRIT_BDEN "-1.2" in BH1' in str(read_investigation(path).remarks.messages()[0])
