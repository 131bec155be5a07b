"""On the test ring an even squeeze of 1000 microstrain is 205 MPa, and its own weight adds about 10."""

import csv
import io
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.alarms.checks import Check
from monitor.alarms.episodes import episodes
from monitor.alarms.traces import Trace
from monitor.listings.measured import measured_points
from monitor.project.folder import load_project
from tests.sites import GAUGES, START, STATIONS_M, stamp

STRESS = "steel_stress_mpa"
WARNING, ALARM = -700, -1200


@pytest.fixture
def site(ring):
    ring.settings("[limits]\nsteel_stress_mpa = { warning = 120, alarm = 220 }")
    ring.log_strain(0, 8, 0)
    ring.ok("import")
    return ring


def add(site, *arguments, **others):
    site.log_strain(*arguments, **others)
    site.ok("import")


def states(site, name=STRESS):
    return [(row["level"], row["state"]) for row in site.alarms(name)]


def hours_now():
    return (datetime.now(UTC).replace(tzinfo=None) - START).total_seconds() // 3600


@given(st.lists(st.floats(-200, 200), min_size=1, max_size=30))
def test_levels_follow_the_limits_with_hysteresis(values):
    check, level, expected = Check("x", warning=100, alarm=150), 0, []
    for size in map(abs, values):
        level = 2 if size >= (135 if level == 2 else 150) else 1 if size >= (90 if level else 100) else 0
        expected.append(level)
    trace = Trace.of([(time, value, "", time) for time, value in enumerate(values)])
    steps = {step.time_us: step.level for spell in episodes(check, trace, 0, 10) for step in spell}
    assert steps == {time: level for time, level in enumerate(expected) if level != [0, *expected][time]}


def test_an_alarm_is_raised_acknowledged_escalated_and_cleared(site, database):
    site.ok("import")
    add(site, 8, 10, WARNING)
    assert states(site) == [("warning", "raised")]
    site.ok("alarms", "--acknowledge", site.alarms(STRESS)[0]["id"], "--who", "Ola", "--note", "roller too near")
    assert [(a["state"], a["acknowledged_by"], a["note"]) for a in site.alarms(STRESS)] == [
        ("acknowledged", "Ola", "roller too near")
    ]
    add(site, 10, 12, ALARM)
    assert states(site) == [("alarm", "raised")]
    add(site, 12, 14, WARNING)
    assert states(site) == [("warning", "raised")]
    add(site, 14, 16, 0)
    (alarm,) = site.alarms(STRESS)
    assert (alarm["level"], alarm["raised"][11:16], alarm["cleared"][11:16]) == ("alarm", "08:00", "14:00")
    history = [row["what"] for row in site.rows("log", "alarm-history") if row["name"] == STRESS]
    assert history == ["acknowledged", "cleared", "eased to warning", "escalated", "raised as warning"]


def test_an_alarm_keeps_its_peak_however_the_data_arrive(site):
    for hour, strain in ((8, ALARM), (10, -2000), (12, ALARM)):
        add(site, hour, hour + 2, strain)
    (alarm,) = site.alarms(STRESS)
    assert float(alarm["message"].split(": ")[1].split()[0]) == pytest.approx(410 + 10, abs=10)


def test_an_alarm_holds_just_below_its_limit(ring):
    ring.settings('[[limits.channels]]\nchannel = "G1C"\nwarning = 100')
    ring.log_strain(0, 8, 0)
    for hour, strain, state in ((8, -101, "raised"), (10, -96, "raised"), (12, -94, "cleared")):
        add(ring, hour, hour + 2, strain)
        assert states(ring, "channel") == [("warning", state)]


def test_an_overload_rings_on_its_first_row(site):
    add(site, 8, 8.5, ALARM)
    assert states(site) == [("alarm", "raised")]


@pytest.mark.parametrize("seen_as_newest", [True, False])
def test_a_lone_spike_does_not_ring(site, seen_as_newest):
    site.log_strain(8, 8.5, 0, G3C=5000)
    if seen_as_newest:
        site.ok("import")
    add(site, 8.5, 10, 0)
    assert states(site) == []


def test_one_gauge_rings_when_its_reading_repeats(site):
    add(site, 8, 8.5, 0, G3C=5000)
    add(site, 8.5, 9, 0, G3C=5000)
    assert [(row["level"], row["raised"][11:16]) for row in site.alarms(STRESS)] == [("alarm", "08:00")]


def test_old_data_record_their_crossings_once(site):
    add(site, 8, 40, lambda hour: ALARM if 10 <= hour < 12 else WARNING if 20 <= hour < 22 else 0)
    site.settings("# any edit makes everything be judged again")
    found = [(row["level"], row["raised"][11:16], row["cleared"][11:16]) for row in site.alarms(STRESS)]
    assert found == [("alarm", "10:00", "12:00"), ("warning", "20:00", "22:00")]


def test_a_short_overload_is_found_in_a_long_backlog(site):
    add(site, 8, 1008, lambda hour: ALARM if 700.2 <= hour < 700.3 else 0, 1 / 60)
    assert [(row["level"], row["state"], row["raised"][:16]) for row in site.alarms(STRESS)] == [
        ("alarm", "cleared", "2025-07-01T04:12")
    ]


def test_a_file_that_comes_late_is_judged_without_disturbing_the_present(site):
    add(site, 20, 22, WARNING)
    site.log([(8 + n / 2, *[1000.0 + ALARM * (2 <= n < 5)] * 10) for n in range(8)], "late.dat")
    site.ok("import")
    assert states(site) == [("alarm", "cleared"), ("warning", "raised")]


def test_a_gauge_that_dies_under_load_does_not_clear_its_alarm(site):
    add(site, 8, 10, 0, G3C=-2000)
    for hour in (10, 20):
        add(site, hour, hour + 10, 0, G3C=None)
        assert states(site) == [("alarm", "raised")]
    site.ok("event", "out-of-service", "G3C", "--at", stamp(25), "--why", "cable cut")
    assert states(site) == [("alarm", "cleared")]


def test_a_suspect_reading_beyond_a_limit_still_tells_someone(site):
    site.settings("suspect_sensors = { warning = 1 }")
    site.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 7, 7), ("two", 24, 30, 8, 8))
    site.log_strain(12, 18, -80)
    add(site, 24, 30, -100, G3C=4000)
    assert [row["sensor"] for row in site.rows("suspects")] == ["G3C"]
    assert [(row["subject"], row["level"], row["state"]) for row in site.alarms(STRESS)] == [
        ("left-out sensors", "alarm", "raised")
    ]
    assert states(site, "suspect_sensors") == [("warning", "raised")]


@pytest.mark.parametrize("up_mm", [60, -60])
def test_a_survey_rings_before_its_phase_is_entered(ring, up_mm):
    ring.settings("[limits]\ncrown_movement_mm = { alarm = 50 }\nspan_change_mm = { warning = 30 }")
    ring.settings("crown_rate_mm_day = { warning = 25, alarm = 35 }")
    ring.survey(1)
    ring.survey(49, TOP=(0, 0, up_mm), L=(20, 0, 0), R=(-20, 0, 0))
    ring.ok("import")
    found = {row["name"]: row["message"] for row in ring.rows("alarms")}
    assert f"{up_mm} mm (survey of 2025-06-04 01:00)" in found["crown_movement_mm"]
    assert f"{up_mm // 2} mm/day" in found["crown_rate_mm_day"]
    assert "-40 mm" in found["span_change_mm"]


@pytest.mark.parametrize(("apart_m", "pairs"), [(0.14, 5), (0.16, 4)])
def test_alarms_diagrams_and_the_papers_methods_agree_on_what_a_pair_is(ring, apart_m, pairs):
    ring.edit("gauges.csv", f"G3V,B1,{STATIONS_M[2]}", f"G3V,B1,{STATIONS_M[2] + apart_m}")
    ring.settings("[limits]\nsection_use = { alarm = 1 }")
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 8, 10, 1, 1))
    ring.log_strain(0, 7, 0)
    ring.log_strain(7, 11, -10)
    add(ring, 11, 13, -10, G3C=-1500, G3V=-1500)
    assert len(ring.alarms("section_use")) == (pairs == 5)
    assert len(ring.rows("analyse", "--method", "difference")) == pairs
    points = measured_points(load_project(ring.path).band("B1").arch, ring.result("one"))
    assert (points["quantity"] == "moment_knm_m").sum() == pairs


def test_section_use_and_strain_rate_ring(ring):
    ring.settings("[limits]\nsection_use = { alarm = 1 }\nstrain_rate_microstrain_h = { warning = 400 }")
    ring.log_strain(0, 8, 0)
    add(ring, 8, 12, lambda hour: -300 * (hour - 8))  # squashing takes 0.9 x 315 MPa, or 1383 microstrain
    assert ring.rows("alarms") == []
    add(ring, 12, 13, lambda hour: -1200 - 800 * (hour - 12))
    assert {row["name"] for row in ring.rows("alarms")} == {"section_use", "strain_rate_microstrain_h"}


def test_unequal_fill_and_a_low_battery_ring(ring):
    ring.settings("[limits]\nfill_difference_m = { warning = 0.4, alarm = 0.6 }")
    ring.settings('[[limits.channels]]\nchannel = "BattV"\nwhen = "below"\nwarning = 11.8\nalarm = 11')
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, None, 2.25, 2.85))
    ring.log(enumerate([12.6, 12.5, 0.0, 12.5, 0.0, 12.5, 12.4, 12.4, 11.7, 11.6]), channels=["BattV"])
    ring.ok("import")
    assert {(a["name"], a["level"], a["raised"][11:13]) for a in ring.rows("alarms")} == {
        ("fill_difference_m", "alarm", "12"),
        ("channel", "warning", "08"),
    }


def test_a_silent_source_rings_until_it_speaks(site):
    site.settings("source_silent_h = { warning = 24, alarm = 72 }")
    assert [(row["subject"], row["level"]) for row in site.alarms("source_silent_h")] == [("logger", "alarm")]
    add(site, hours_now() - 1, hours_now(), 0)
    assert states(site, "source_silent_h") == [("alarm", "cleared")]


def test_a_reading_from_the_far_future_hides_nothing(site):
    site.log([("2099-01-01 00:00:00", *[1000.0] * len(GAUGES))])
    assert "future" in site.ok("import").err
    add(site, 8, 10, ALARM)
    assert states(site) == [("alarm", "raised")]


def test_removing_a_limit_clears_its_alarm_on_the_record(site):
    add(site, 8, 10, ALARM)
    site.edit("project.toml", "steel_stress_mpa", "# steel_stress_mpa")
    assert states(site) == [("alarm", "cleared")]
    assert "no longer checked" in site.rows("log", "alarm-history")[0]["note"]


def verdict(site):
    return site.ok("status").out.splitlines()[1].split(":")[0]


def test_only_fresh_judged_data_are_called_safe(ring):
    now = hours_now()
    assert verdict(ring) == "UNKNOWN"
    ring.phases(("baseline", now - 20, now - 15, 0, 0), ("one", now - 10, now - 5, 7, 7))
    ring.log_strain(now - 20, now - 15, 0)
    ring.survey(now - 19)
    add(ring, now - 10, now - 5, -80)
    assert "No limit is set" in ring.ok("status").out
    ring.settings("[limits]\nsteel_stress_mpa = { alarm = 220 }")
    assert verdict(ring) == "OK"
    ring.append("phases.csv", f"two,{stamp(now - 2)},,8,8\n")
    assert verdict(ring) == "UNKNOWN"
    rows = {row["name"]: row for row in csv.DictReader(io.StringIO(ring.ok("status", "--format", "csv").out))}
    assert rows[STRESS]["state"] == "unknown"


def test_old_data_are_never_called_safe(site):
    site.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 7, 7))
    add(site, 12, 18, -80)
    assert verdict(site) == "UNKNOWN"
    assert "days old (STALE)" in site.ok("status").out
    assert np.isfinite(float(site.rows("status")[0]["value"]))


def test_a_logger_whose_gauges_are_all_dead_counts_as_silent(site):
    site.settings("source_silent_h = { alarm = 24 }")
    site.log([(hours_now() - 1, 12.6, *[None] * len(GAUGES))], "b.dat", ["BattV", *GAUGES])
    site.ok("import")
    assert states(site, "source_silent_h") == [("alarm", "raised")]


def test_a_pair_that_loses_a_gauge_holds_its_section_use(ring):
    ring.settings("[limits]\nsection_use = { alarm = 0.5 }")
    ring.log_strain(0, 8, 0)
    add(ring, 8, 10, 0, G3C=-1300, G3V=1300)
    for hour in (10, 20):
        add(ring, hour, hour + 10, 0, G3C=-1300, G3V=None)
        assert states(ring, "section_use") == [("alarm", "raised")]


def test_an_overload_outside_a_gauges_range_still_tells_someone(site):
    site.edit("gauges.csv", "factor", "factor,max_reading")
    site.edit("gauges.csv", "crest,microstrain,1", "crest,microstrain,1,2000")
    add(site, 8, 10, 0, G1C=1700)
    assert [(row["subject"], row["state"]) for row in site.alarms(STRESS)] == [("left-out sensors", "raised")]
    add(site, 10, 12, 0)
    assert states(site) == [("alarm", "cleared")]


def test_a_baseline_left_open_does_not_absorb_the_load(site):
    site.phases(("baseline", 0, None, 0, 0))
    add(site, 8, 40, ALARM)
    assert states(site) == [("alarm", "raised")]


def test_a_gauge_with_no_baseline_still_rings_on_rate(site):
    site.settings("strain_rate_microstrain_h = { alarm = 100 }")
    site.append("gauges.csv", "LATE,,,,microstrain,1\n")
    site.log([(10 + n, 500.0 * n) for n in range(4)], "b.dat", ["LATE"])
    site.ok("import")
    assert states(site, "strain_rate_microstrain_h") == [("alarm", "raised")]


def test_a_survey_of_other_points_clears_nothing(ring):
    ring.settings("[limits]\ncrown_movement_mm = { alarm = 50 }")
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 1, 1))
    ring.survey(1)
    ring.survey(13, TOP=(0, 0, 1))
    ring.survey(25, TOP=(0, 0, 60))
    for hour in (30, 40, 50):
        ring.survey(hour, (0, 0, hour / 100), L=None, TOP=None, R=None)
        ring.ok("import")
        assert states(ring, "crown_movement_mm") == [("alarm", "raised")]


def test_late_data_that_bridge_a_cleared_alarm_reopen_it(site):
    add(site, 8, 10, ALARM)
    site.log([(10 + n, *[1000.0] * len(GAUGES)) for n in range(3)], "wrong.dat")
    site.ok("import")
    assert states(site) == [("alarm", "cleared")]
    site.ok("withdraw", "inbox/wrong.dat", "--why", "another band's logger")
    assert states(site) == [("alarm", "raised")]
