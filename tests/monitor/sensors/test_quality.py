import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.clock import MINUTE
from monitor.sensors import calibration, quality

TIMES = np.arange(60) * MINUTE
NOISE = np.random.default_rng(1).normal(0, 2, 60)


@pytest.mark.parametrize(
    ("reading", "unit", "factor", "microstrain"),
    [
        (250, "microstrain", -1, -250),
        (2.5e-4, "strain", 1, 250),
        (2.5e-4, "strain", 1e6, 250),
        (640, "digits", 4.062, 2599.68),
        (800, "hz", 4.062, 2599.68),
    ],
)
def test_each_unit_becomes_microstrain(reading, unit, factor, microstrain):
    assert calibration.microstrain(np.array([reading]), unit, factor) == pytest.approx([microstrain])


def test_a_thermistor_follows_its_makers_table():
    assert calibration.celsius(np.array([9796.0, 3000, 1081]), "ohm") == pytest.approx([0, 25, 50], abs=0.15)
    assert np.isnan(calibration.celsius(np.array([0.0, -5, 1e9]), "ohm")).all()


@given(st.integers(1, 59), st.floats(-5000, 5000), st.integers(1, 20))
def test_a_lift_is_no_spike(start, size, readings):
    ramp = np.clip((np.arange(60) - start + 1) / readings, 0, 1) * size
    assert not quality.spikes(TIMES, NOISE + ramp, 1).any()


@given(st.integers(2, 56), st.sampled_from([-300, 40]), st.integers(1, 2))
def test_one_or_two_stray_readings_are_spikes(start, size, length):
    values = NOISE.copy()
    values[start : start + length] += size
    assert np.flatnonzero(quality.spikes(TIMES, values, 1)).tolist() == list(range(start, start + length))


def test_a_reading_alone_between_two_gaps_is_no_spike():
    times, values = TIMES + 600 * MINUTE * ((np.arange(60) > 29) + 1 * (np.arange(60) > 30)), NOISE.copy()
    values[30] += 300
    assert not quality.spikes(times, values, 1).any()


def test_a_flat_line_is_flagged_but_a_coarse_quiet_channel_is_not():
    values = NOISE.copy()
    values[20:45] = 3.0
    assert np.flatnonzero(quality.flat_lines(values)).tolist() == list(range(20, 45))
    assert not quality.flat_lines(np.repeat([1.0, 2, 1, 2, 3, 2], 15)).any()


@given(st.lists(st.integers(0, 59), max_size=20), st.floats(100, 1e9))
def test_the_average_ignores_a_third_of_wild_readings(wild, size):
    values = 500 + NOISE
    values[wild] += size
    assert quality.robust_mean(values) == pytest.approx(500, abs=1)


def test_flags_stand_beside_unchanged_raw_values(ring):
    ring.write("gauges.csv", "channel,unit,max_reading,fault_codes\nA,microstrain,5000,-7999\n")
    ring.settings("fault_codes = [6999]")
    values = (1000 + np.r_[NOISE, np.zeros(20)]).round(1)
    values[[10, 20, 30, 40]] = -7999, 6999, 5500, 1300
    ring.log([(index / 10, float(value)) for index, value in enumerate(values)], channels=["A"])
    ring.ok("import")
    rows = ring.rows("export", "readings", "--flags")
    assert [float(row["value"]) for row in rows] == values.tolist()
    expected = {10: "fault code", 20: "fault code", 30: "out of range", 40: "spike"} | dict.fromkeys(
        range(60, 80), "flat line"
    )
    assert {index: row["flag"] for index, row in enumerate(rows) if row["flag"]} == expected
    assert float(rows[40]["microstrain"]) == pytest.approx(300, abs=1)
