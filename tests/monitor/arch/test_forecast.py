"""The forecast against our own simulator, whose soil is not the model's."""

from functools import cache

import numpy as np
import pytest

from monitor.arch.forecast import chance_above, chance_below, forecast
from monitor.arch.fused import fused
from monitor.arch.records import Figure
from tests.monitor.arch.simulator import backfill
from tests.monitor.arch.sites import ACCURACY, FIVE, SITES, instrumented, sample

SITE = SITES["skew"]


@cache
def forecast_after(lifts):
    phases, memory = instrumented(SITE, pairs=FIVE, targets=FIVE), None
    for phase in phases[:lifts]:
        memory = fused(SITE.arch, SITE.soil, ACCURACY, phase, memory)[1]
    plan = [(phase.fill_left_m, phase.fill_right_m) for phase in phases[lifts:]]
    return [
        lift.figures["crown_movement_mm"] for lift in forecast(SITE.arch, SITE.soil, ACCURACY, (0, 0), memory, plan)
    ]


def true_crown():
    return np.array([sample(truth.curves, "uy_mm", SITE.arch.geometry.crown_s_m) for truth in backfill(SITE)])


@pytest.mark.parametrize("lifts", [0, 5, 9])
def test_the_ranges_hold_the_truth_before_any_reading_and_after_some(lifts):
    for crown, true in zip(forecast_after(lifts), true_crown()[lifts:], strict=True):
        assert crown.low < true < crown.high


def test_readings_narrow_the_next_lift_and_it_turns_where_a_straight_line_does_not():
    true = true_crown()
    peak = int(true.argmax())
    crown, designed = forecast_after(peak + 1)[0], forecast_after(0)[peak + 1]
    line = 2 * true[peak] - true[peak - 1]
    assert abs(crown.value - true[peak + 1]) < abs(line - true[peak + 1]) / 2
    assert crown.high - crown.low < (designed.high - designed.low) / 3


def test_the_chance_of_a_limit_follows_each_side_of_the_range():
    figure = Figure(100, 90, 130)
    assert [chance_above(figure, limit) for limit in (90, 100, 130)] == pytest.approx([0.975, 0.5, 0.025], abs=1e-3)
    assert chance_below(figure, 90) == pytest.approx(0.025, abs=1e-3)
    assert (chance_above(Figure(5), 4), chance_above(Figure(5), 6)) == (1, 0)
