"""Chances and misses, against the normal distribution's tables."""

import pytest

from monitor.alarms.checks import Check
from monitor.arch.records import Figure
from monitor.forecasts.chances import Chance, chance_in_words
from monitor.forecasts.record import Miss


def normal(mean, deviation):
    return Figure(mean, mean - 1.96 * deviation, mean + 1.96 * deviation)


def crown(figure):
    return Chance("crown_movement_mm", Check("crown_movement_mm", "B1", "", "mm", 50, 70), figure)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_is_reached_with_either_sign(sign):
    chance = crown(normal(sign * 60, 10))
    assert (chance.of("warning"), chance.of("alarm")) == pytest.approx((0.8413, 0.1587), abs=1e-3)
    assert chance.likely_level == "warning"


def test_both_tails_count_and_only_more_than_a_half_is_likely():
    assert crown(normal(0, 50)).of("warning") == pytest.approx(0.3173, abs=1e-3)
    assert [crown(normal(mean, 10)).likely_level for mean in (49, 51, 71)] == ["", "warning", "alarm"]


def test_no_chance_is_called_certain():
    assert [chance_in_words(chance) for chance in (0, 0.374, 1)] == ["under 5%", "37%", "over 95%"]


def test_a_miss_counts_the_spread_of_the_measurement_too():
    near, far = (Miss("crown_movement_mm", normal(20, 4), normal(value, 3)) for value in (35, -5))
    assert (near.deviations, near.is_inside, near.is_departure) == (pytest.approx(3), False, False)
    assert (far.deviations, far.is_departure) == (pytest.approx(-5), True)
