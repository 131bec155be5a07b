"""Warsaw's clocks went from 02:00 to 03:00 on 30 March 2025, and from 03:00 back to 02:00 on 26 October."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.project.schedule import cron_trigger

WARSAW = ZoneInfo("Europe/Warsaw")


def runs(line, start, count, zone=WARSAW):
    """As the scheduler asks for them, each just after the one before."""
    trigger, now = cron_trigger(line, zone), datetime.fromisoformat(start).replace(tzinfo=zone).astimezone(UTC)
    found = [trigger.get_next_fire_time(None, now)]
    while len(found) < count:
        found.append(trigger.get_next_fire_time(found[-1], found[-1] + timedelta(seconds=1)))
    return found


@pytest.mark.parametrize(
    ("line", "start", "expected"),
    [
        ("30 0 * * *", "2025-03-29 12:00", ["30 00:30+0100", "31 00:30+0200", "01 00:30+0200"]),
        ("30 2 * * *", "2025-03-29 12:00", ["30 03:00+0200", "31 02:30+0200"]),
        ("*/20 2-3 * * *", "2025-03-29 12:00", ["30 03:00+0200", "30 03:20+0200"]),
        ("30 2 * * *", "2025-10-25 12:00", ["26 02:30+0200", "27 02:30+0100"]),
        ("30 * * * *", "2025-10-26 01:00", ["26 01:30+0200", "26 02:30+0200", "26 02:30+0100", "26 03:30+0100"]),
    ],
)
def test_a_clock_change_neither_skips_nor_repeats_a_run(line, start, expected):
    assert [f"{run.astimezone(WARSAW):%d %H:%M%z}" for run in runs(line, start, len(expected))] == expected


@pytest.mark.parametrize("start", ["2025-03-30 00:00", "2025-10-26 00:00"])
def test_a_steady_schedule_stays_steady(start):
    assert {b - a for a, b in pairwise(runs("*/10 * * * *", start, 36))} == {timedelta(minutes=10)}


@given(
    st.sampled_from(["Europe/Warsaw", "America/Santiago", "America/New_York", "Australia/Lord_Howe"]),
    st.integers(0, 4),
    st.integers(0, 59),
)
def test_a_daily_job_runs_once_on_every_day_of_a_year(name, hour, minute):
    zone = ZoneInfo(name)
    days = [run.astimezone(zone).timetuple().tm_yday for run in runs(f"{minute} {hour} * * *", "2025-01-01", 365, zone)]
    assert days == list(range(1, 366))
