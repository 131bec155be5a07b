"""Rates from made-up series, whose true rate is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from monitor.arch.trend import Trend, trend_of


def series(seed, years, rate, season=3.0):
    """Daily values: a line, a season that is no pure sine, weather of some weeks, a wandering zero, and noise."""
    noise, time = np.random.default_rng(seed), np.arange(round(365 * years)) / 365.25
    angle = 2 * np.pi * (time + noise.random())
    weather = lfilter([1], [1, -0.95], noise.normal(0, 0.3, len(time)))
    errors = weather + noise.normal(0, 0.03, len(time)).cumsum() + noise.normal(0, 0.5, len(time))
    return time, 20 + rate * time + season * (np.sin(angle) + 0.3 * np.cos(2 * angle)) + errors, np.ones(len(time))


@pytest.mark.parametrize("years", [0.4, 1.3, 3])
def test_the_range_holds_the_true_rate_though_errors_last_and_seasons_turn(years):
    found = [trend_of(*series(seed, years, rate=2)) for seed in range(40)]
    assert sum(trend.low < 2 < trend.high for trend in found) >= 35
    if years == 3:
        assert np.median([trend.high - trend.low for trend in found]) < 2 * 1.7  # 1.7 if the errors were known
        assert np.median([np.ptp(trend.season) / 2 for trend in found]) == pytest.approx(3, rel=0.2)


def test_a_fast_change_is_clear_within_weeks():
    assert trend_of(*series(0, 0.15, rate=200)).is_clear


def test_change_that_the_sensors_cannot_see_widens_the_range():
    time = np.arange(730) / 365.25
    trend = trend_of(time, 0 * time, np.sqrt(1 + 100 * time))  # a random walk of 10 in a year
    assert trend.high == pytest.approx(1.96 * 10 / np.sqrt(2), rel=0.05)


def test_three_results_give_no_rate():
    assert trend_of(np.arange(3.0), np.arange(3.0), np.ones(3)) is None


def test_a_limit_is_reached_at_the_worst_of_the_season_and_the_level_has_a_range_too():
    assert Trend(10, 8, 12, 100, 0, (-4, 6)).years_until(166) == pytest.approx((5, 6, 7.5))
    assert Trend(-10, -10, -10, 0, 5 / 1.96, (-4, 6)).years_until(-54) == pytest.approx((4.5, 5, 5.5))


@given(st.floats(0.01, 1000), st.booleans())
def test_the_rate_does_not_depend_on_the_unit_or_the_sign(scale, turned):
    time, values, sd = (column[::30] for column in series(1, 2, rate=2))
    factor = -scale if turned else scale
    plain, other = trend_of(time, values, sd), trend_of(time, factor * values, scale * sd)
    assert (other.rate, other.high - other.low) == pytest.approx(
        (factor * plain.rate, scale * (plain.high - plain.low))
    )
