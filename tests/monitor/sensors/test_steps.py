from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.clock import HOUR
from monitor.sensors.steps import rests


def record(lifts, hours, interval_h=0.5, seed=0, sun=0.0):
    """Sixteen gauges with 2 µε of noise. Each lift is its first hour, its last, and its size in µε."""
    rng, time_h = np.random.default_rng(seed), np.arange(0, hours, interval_h)
    values = 2000 + rng.normal(0, 2, (len(time_h), 16))
    for first, last, size in lifts:
        values += np.interp(time_h, [first, last], [0, size])[:, None] * np.cos(np.arange(16) * 2.4 + first)
    values += sun * np.maximum(np.sin((time_h - 8) * np.pi / 12), 0)[:, None] * rng.uniform(0.3, 1.5, 16)
    return (time_h * HOUR).round().astype(np.int64), values


def steps(time_us, values):
    found = rests(time_us, values, large=30)
    return [hour for one, later in pairwise(found) for hour in (one.last_us / HOUR, later.first_us / HOUR)]


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(40, 400)), max_size=4), st.integers(0, 99))
def test_each_days_lift_is_timed_within_an_hour(days, seed):
    lifts = [(24 * day + 31, 24 * day + 31 + hours, size) for day, (hours, size) in enumerate(days)]
    expected = [hour for lift in lifts for hour in lift[:2]]
    assert steps(*record(lifts, 24 * len(days) + 30, seed=seed)) == pytest.approx(expected, abs=1)


def test_three_lifts_in_one_day_are_three():
    lifts = [(31, 32, 80), (34.5, 35.5, 60), (38, 39, 90)]
    assert steps(*record(lifts, 54, 1 / 6)) == pytest.approx([31, 32, 34.5, 35.5, 38, 39], abs=0.2)


@pytest.mark.parametrize("seed", range(5))
def test_sun_spikes_gaps_and_one_knocked_gauge_are_no_lift(seed):
    time_us, values = record([], 24 * 6 + 5, seed=seed, sun=15)
    values[100:, 3] += 400
    values[150] += 900
    values[60:200, 7] = np.nan
    assert steps(time_us, values) == []


def test_slow_creep_is_no_lift():
    assert steps(*record([(0, 24 * 60, 60)], 24 * 60, 1)) == []


def test_a_lift_that_is_under_way_is_marked():
    first, newest = rests(*record([(31, 40, 200)], 36), large=30)
    assert (first.last_us / HOUR, newest.is_still) == (pytest.approx(31, abs=0.5), False)


def test_readings_taken_once_a_day_give_each_large_step():
    assert steps(*record([(30, 31, 80), (80, 81, 5)], 24 * 6, 24)) == [24, 48]
