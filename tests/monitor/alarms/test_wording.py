"""An alarm's text gives its level, its value and what to do, and does not contradict itself."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.alarms.checks import LIMITED, Check
from monitor.alarms.wording import what_to_do, with_latest
from monitor.store.alarms import Alarm

STRESS = Check("steel_stress_mpa", "B1", "", "MPa", 120, 220)
PEAK = Alarm(*STRESS.key, "alarm", "alarm", "Steel stress, B1: 347 MPa (G1); the alarm level is 220 MPa", 0, 0, 0)


def test_an_alarm_at_its_peak_gives_the_value_once():
    assert with_latest(PEAK, STRESS, 347.0, "G1", 5) == [f"{PEAK.message}."]


def test_an_eased_alarm_gives_the_level_that_holds_now_first():
    assert with_latest(replace(PEAK, level="warning"), STRESS, 130.0, "G2", 5) == [
        "Steel stress, B1: 130 MPa (G2); the warning level is 120 MPa.",
        "It has eased from an alarm. At its worst: 347 MPa (G1); the alarm level is 220 MPa.",
    ]


def test_an_alarm_just_inside_its_level_says_why_it_is_open():
    assert "It stays open until the value is 5% inside that level." in with_latest(PEAK, STRESS, 215.0, "G1", 5)


@given(st.floats(-1, 1), st.sampled_from([120, 220, -120]))
def test_rounding_never_carries_a_value_across_a_level(offset, level):
    value = level + offset
    shown = float(STRESS.value_in_words(value, value - 30, value + 30).removesuffix(" MPa"))
    assert STRESS.reached(shown) == STRESS.reached(value)


@pytest.mark.parametrize("level", ["warning", "alarm"])
def test_every_limit_says_what_to_do(level):
    assert all(what_to_do(replace(PEAK, name=name, level=level)) for name in LIMITED)


def test_status_says_what_to_do_about_an_overload(ring):
    ring.settings("[limits]\nsteel_stress_mpa = { warning = 120, alarm = 220 }")
    ring.log_strain(0, 8, 0)
    ring.log_strain(8, 9, -1200)
    ring.ok("import")
    assert "the alarm level is 220 MPa. Add no fill or other load" in ring.ok("status").out
