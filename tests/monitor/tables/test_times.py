from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.errors import InputError
from monitor.tables.stamps import read_stamp, read_stamp_or_number
from monitor.tables.times import decide_order, parse_time, time_in_name

TIMES = st.datetimes(datetime(1990, 1, 1), datetime(2060, 1, 1)).map(lambda time: time.replace(microsecond=0, fold=0))
SPELLINGS = {
    "%Y-%m-%dT%H:%M:%S": None,
    "%Y/%m/%d %H:%M:%S": None,
    "%Y. %m. %d. %H:%M:%S": None,
    "%Y%m%dT%H%M%S": None,
    "%Y%m%d%H%M%S": None,
    "%Y-%m-%d_%H-%M-%S": None,
    "%d %B %Y, %H:%M:%S": None,
    "%a %b %d %H:%M:%S %Y": None,
    "%d-%b-%y %H:%M:%S": None,
    "%d.%m.%Y %H.%M.%S": "dmy",
    "%d.%m.%Y-%H:%M:%S": "dmy",
    "%H:%M:%S %d/%m/%Y": "dmy",
    "%m/%d/%y %I:%M:%S %p": "mdy",
    "%y/%m/%d %H:%M:%S": "ymd",
}


@given(TIMES)
def test_each_spelling_gives_the_time_back(time):
    for spelling, order in SPELLINGS.items():
        assert parse_time(time.strftime(spelling), "--at", order) == time


@given(TIMES)
def test_an_excel_day_number_gives_the_second_back(time):
    days = (time - datetime(1899, 12, 30)) / timedelta(days=1)
    assert read_stamp_or_number(f"{days:.6f}").datetime(None) == time


@pytest.mark.parametrize(
    ("zone", "minutes"), [("Z", 0), ("+02:00", 120), ("-0330", -210), ("+10", 600), (" GMT-5", -300)]
)
def test_a_zone_is_kept(zone, minutes):
    assert parse_time(f"2025-10-13 17:30:00,25{zone}", "--at").isoformat()[:23] == "2025-10-13T17:30:00.250"
    assert parse_time(f"2025-10-13 17:30{zone}", "--at").utcoffset() == timedelta(minutes=minutes)


@pytest.mark.parametrize(
    "text", ["", "17:30", "45943", "2025-13-01", "2025-10-13 24:01", "2025-10-13 13:00 PM", "2025-10-13 1:00 EST"]
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match="is not a date and time"):
        parse_time(text, "--at")


def order_of(*texts):
    return decide_order([(text, read_stamp(text)) for text in texts], "file", None)


def test_a_series_that_runs_through_midnight_settles_the_order():
    assert order_of("09/01/2016 23:40", "09/01/2016 23:50", "10/01/2016 00:00") == "dmy"
    assert order_of("01/09/2016 23:40", "01/09/2016 23:50", "01/10/2016 00:00") == "mdy"
    assert order_of("05/05/2025 10:00") is None


def test_monthly_surveys_are_not_taken_for_daily_ones():
    with pytest.raises(InputError, match="--date-order"):
        order_of("01/02/2025 10:00", "01/02/2025 10:05", "01/03/2025 09:00", "01/04/2025 10:00")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("survey_2025-10-13_1730.csv", (datetime(2025, 10, 13, 17, 30), True)),
        ("B1 20251013T173005.gsi", (datetime(2025, 10, 13, 17, 30, 5), True)),
        ("pomiar 13.10.2025 17.30.txt", (datetime(2025, 10, 13, 17, 30), True)),
        ("13.10.2025.csv", (datetime(2025, 10, 13), False)),
        ("lift_3_2025_10_13.csv", (datetime(2025, 10, 13), False)),
        ("lift_03_04_2025-10-13.csv", (datetime(2025, 10, 13), False)),
        ("13Oct2025_2.csv", (datetime(2025, 10, 13), False)),
        ("2025-10-13_9999.csv", (datetime(2025, 10, 13), False)),
        ("lift-04.csv", None),
        ("job_12345678.csv", None),
    ],
)
def test_the_time_in_a_name(name, expected):
    assert time_in_name(name) == expected


@pytest.mark.parametrize("name", ["01-02-2025.csv", "2025-10-13_2025-10-14.csv", "20251013-20251014.csv"])
def test_an_ambiguous_name_is_refused(name):
    with pytest.raises(InputError):
        time_in_name(name)
