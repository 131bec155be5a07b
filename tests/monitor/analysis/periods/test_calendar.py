from datetime import datetime
from zoneinfo import ZoneInfo

from hypothesis import given
from hypothesis import strategies as st

from monitor import clock
from monitor.analysis.periods.calendar import Calendar

WARSAW = ZoneInfo("Europe/Warsaw")
CHANGES = [clock.instant(datetime(2025, month, day), WARSAW, "") for month, day in ((3, 30), (10, 26))]


@given(st.sampled_from([1, 2, 6, 24, 168]), st.sampled_from(CHANGES), st.integers(-clock.HOUR, 5 * clock.HOUR))
def test_every_instant_lies_in_its_period_also_when_the_clocks_change(hours, midnight, later):
    calendar = Calendar(hours, WARSAW)
    number = calendar.number(midnight + later)
    assert calendar.start_us(number) <= midnight + later < calendar.start_us(number + 1)


def test_a_day_runs_from_midnight_to_midnight_at_the_site():
    calendar = Calendar(24, WARSAW)
    stops = [calendar.start_us(calendar.number(midnight) + 1) for midnight in CHANGES]
    assert [(stop - start) / clock.HOUR for start, stop in zip(CHANGES, stops, strict=True)] == [23, 25]
    assert calendar.in_words(CHANGES[1], stops[1]) == "2025-10-26"


def test_a_period_that_does_not_fit_the_day_is_refused(ring):
    ring.settings("[trends]\nperiod_h = 36")
    done = ring.run("trends")
    assert done.code == 1 and "period_h" in done.err and "whole days" in done.err
