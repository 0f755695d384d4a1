"""Readings as surveyors write them."""

import datetime

import numpy as np
import pandas as pd
import pytest

from consol_core import InputError
from consol_core.readers.readings import read_readings

SAME = [
    "point,time_days,settlement_mm\nA,0,0\nA,14,12.5\nA,30,20\n",
    "Monitoring sheet\n\nPlate;Date;Settlement (m)\na;31.03.2027;0,020\nA;15.03.2027;0,0125\nA;01.03.2027;0,0\n",
    "point,date,level\nA,2027-02-20,3.5\nA,2027-03-15,3.4875\nA,2027-03-20,\nA,2027-03-25,buried\nA,2027-03-31,3.48\n",
    "Instrument,Day,Level (mOD),Remarks\nA,0,-1.2,\nA,14,-1.2125,wet\nA,30,-1.22,\n",
    "point,time (weeks),settlement (cm)\nA,0,0\nA,2,1.2\nA,2,1.3\nA,30 days,2\n",
    "Date,A (mm)\n2027-03-01,0\n2027-03-15,12.5\n2027-03-20,buried\n2027-03-31,20\n",
    "Day;a (mOD)\n0;3,5\n14;3,4875\n20;\n30;3,48\n",
]


@pytest.fixture
def read(clay, tmp_path):
    def reader(text, **keys):
        (tmp_path / "r.csv").write_text(text)
        return read_readings(tmp_path / "r.csv", clay(**keys))

    return reader


@pytest.mark.parametrize("text", SAME)
def test_usual_forms_give_the_same_plate(read, text):
    (plate,) = read(text).plates
    assert (plate.id, plate.x, plate.own_zero) == ("A", 10, True)
    assert plate.days == pytest.approx([0, 14, 30]) and plate.settlement == pytest.approx([0, 12.5, 20])


@pytest.mark.parametrize("mark", ",.")
def test_levels_to_the_millimetre_are_not_thousands(read, mark):
    (plate,) = read("Plate;Day;Level (mOD)\nA;0;12.000\nA;14;11.988\n".replace(".", mark)).plates
    assert plate.settlement == pytest.approx([0, 12])


def test_what_was_dropped_or_assumed_is_told(read):
    told = " ".join(map(str, read(SAME[2]).messages))
    assert '4, 5 ("buried")' in told and "metres are assumed" in told and "before day 0" in told


def test_a_first_reading_that_is_not_zero_counts_from_day_zero_and_a_borehole_may_be_a_plate(read):
    (plate,) = read("point,time_days,settlement_mm\nBH,24,59\nBH,50,90\n").plates
    assert not plate.own_zero and plate.settlement.tolist() == [59, 90]


def test_a_column_for_each_plate(read, clay):
    readings = read("day,B (cm),A,C\n10,,4,1\n20,1.5,9,2\n30,2.5,13,3\n")
    assert [(plate.id, plate.days.tolist(), plate.settlement.tolist()) for plate in readings.plates] == [
        ("A", [10, 20, 30], [4, 9, 13]),
        ("B", [20, 30], [15, 25]),
    ]
    assert any(message.kind == "warning" and "left out: C" in message.text for message in readings.messages)
    frame = pd.DataFrame({"time_days": [10, 20], "far": [np.nan, 3]})
    assert read_readings(frame, clay()).plates[0].settlement.tolist() == [3]


def test_a_data_frame_with_dates_and_gaps(clay):
    dates = pd.to_datetime(["2027-03-01", "2027-03-15", "2027-03-20", "2027-03-31"])
    frame = pd.DataFrame({"point": "A", "date": dates, "settlement_mm": [0, 12.5, np.nan, 20]})
    for table in (frame, {key: frame[key].to_numpy() for key in frame}):
        (plate,) = read_readings(table, clay(start=datetime.date(2027, 3, 1))).plates
        assert plate.days.tolist() == [0, 14, 30] and plate.settlement.tolist() == [0, 12.5, 20]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("point,time_days,settlement_mm\nfaar,1,2\n", 'named "faar". Did you mean "far"'),
        ("point,time_days,depth\nA,1,2\n", "no settlement or level column"),
        ("day,A\n1,3.5\n2,3.45\n3,3.41\n", "may hold levels"),
        ("day,A (mOD),B (mm)\n1,3.5,0\n", "some are not"),
        ("point,settlement_mm\nA,2\n", "no date or time column"),
        ("point,time_days,settlement_mm\nA,1,2\nA,,3\n", "row 3: the reading has no time"),
        ("point,date,settlement_mm\nA,46500,2\n", "is not a date"),
        ("point,date,settlement_mm\nA,03/04/2027,2\n", "ambiguous"),
        ("point,time_days,settlement_mm\nA,1,2 kPa\n", "not a unit of length"),
        ("point,time_days,settlement_mm\nA,1,-9999\n", "missing value"),
        ("point;day;settlement_mm\nA;1;1,234\n", "ambiguous.*without marks for thousands"),
        ("point,time_days,settlement_mm\nA,1,\n", "no readings"),
        ("point,day,level\nA,1,2.0\nA,2,1.9\nA,3,1.8\nA,4,2.7\nA,5,2.6\nA,6,2.5\n", "rises 900 mm on day 4.*rod"),
    ],
)
def test_faults_are_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_dates_need_a_start_and_say_so_once(read):
    with pytest.raises(InputError, match="Add start") as caught:
        read("point,date,level\nA,2027-03-01,3.5\nA,2027-03-15,3.4\n", start=None)
    assert len(caught.value.errors) == 1
