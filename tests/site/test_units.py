import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from consol_core import Site
from consol_core.site import units
from consol_core.site.quantities import LENGTH, TIME, Context


# Factors from NIST Special Publication 811, appendix B, and from the definitions of the units.
@pytest.mark.parametrize(
    ("unit", "target", "expected"),
    [
        ("psf", "kPa", 0.04788026),
        ("KSF", "kPa", 47.88026),
        ("tsf", "kPa", 95.76052),
        ("psi", "kPa", 6.894757),
        ("kg/cm²", "kPa", 98.0665),
        ("N/mm2", "kPa", 1000),
        ("Mpa", "kPa", 1000),
        ("pcf", "kN/m3", 0.1570875),
        ("Mg/m³", "kN/m3", 9.80665),
        ("kips", "kN", 4.448222),
        ("in", "m", 0.0254),
        ("m bgl", "m", 1),
        ("m2/yr", "m2/year", 1),
        ("m^2/s", "m2/year", 31557600),
        ("cm² s⁻¹", "m2/year", 3155.76),
        ("ft2/day", "m2/year", 0.09290304 * 365.25),
        ("1/kPa", "m2/MN", 1000),
        ("l/min", "m3/year", 525.96),
        ("months", "day", 30.4375),
        ("%", "", 0.01),
    ],
)
def test_factors(unit, target, expected):
    assert units.factor(unit, target) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("unit", "target"), [("m", "day"), ("kN", "kPa"), ("furlong", "m"), ("m**9**9**9", "m")])
def test_a_unit_of_another_kind_has_no_factor(unit, target):
    assert units.factor(unit, target) is None


@pytest.mark.parametrize(
    ("text", "metres"),
    [("100mm", 0.1), ("1,5 m", 1.5), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1 200 mm", 1.2), ("−2", -2),
     ("3×10⁻² m", 0.03), ("0,125", 0.125), ("1.500", 1.5)],
)  # fmt: skip
def test_spellings_of_numbers(text, metres):
    assert LENGTH.read(text) == pytest.approx(metres)


@pytest.mark.parametrize(
    "value", ["1,500", "1.2.3", "12 3", "2-3", "NaN", float("nan"), True, "<5", 10**400, "5 ft 6 in"]
)
def test_what_is_not_one_number_is_refused(value):
    with pytest.raises(ValueError, match=r"ambiguous|not a"):
        LENGTH.read(value)


@pytest.mark.parametrize(
    "date",
    ["2027-03-21", "21/03/2027", "3/21/27", "21.3.2027", "21 Mar 2027", "March 21st, 2027", datetime.date(2027, 3, 21)],
)
def test_dates_count_from_the_start(date):
    assert TIME.read(date, Context(datetime.date(2027, 3, 1))) == 20


def test_a_date_that_reads_two_ways_is_refused():
    with pytest.raises(ValueError, match="ambiguous"):
        TIME.read("04/05/2027", Context(datetime.date(2027, 3, 1)))


def test_a_date_may_stand_for_any_time(keys):
    day = datetime.date(2027, 1, 11)
    keys |= {"start": "2027-01-01", "times": ["1 year", day, 10], "handover": day}
    keys["loads"][0]["history"] = [[0, 0], [day, 1]]
    site = Site.from_dict(keys)
    assert (site.times, site.handover, site.loads[0].factors[-1]) == ((10, 365.25), 10, (10, 1))


@given(st.floats(-1e9, 1e9))
def test_feet_are_read_exactly(feet):
    assert LENGTH.read(f"{feet!r} ft") == pytest.approx(0.3048 * feet, rel=1e-14)
