"""A limit is inside only while the sensors that can see it are working, and their readings are coming in."""

import pytest

from monitor.listings.health import health
from monitor.site import Site
from tests.live import LOAD, OVERLOAD, LiveRing
from tests.sites import GAUGES, stamp

NOT_KNOWN = "NOT KNOWN to be inside the limits"
YEAR_H = 8766


def dead(names):
    return dict.fromkeys(names)


def test_a_sound_site_with_one_dead_gauge_and_one_spike_stays_green_and_silent(live):
    live.records(1, G3C=OVERLOAD)
    assert live.says("G3C", "No later reading") == "unknown"
    live.records(5, G1C=None)
    status = live.status()
    assert (status.verdict, live.titles()) == ("ok", [])
    assert "The readings of G1C have stopped." in status.cautions
    with Site(live.path) as site:
        assert list(health(site).query("state != 'ok'")["sensor"]) == ["G1C"]


@pytest.mark.parametrize("lost", [GAUGES[::3], GAUGES[1:], GAUGES])
def test_many_dead_gauges_are_named_and_people_are_told_once(live, lost):
    for _ in range(2):
        live.records(6, **dead(lost))
        assert live.says(f"{len(lost)} of the 10 gauges", lost[0]) == "unknown"
    assert live.titles() == [NOT_KNOWN]
    for _ in range(3):
        live.records(1)
        assert live.status().verdict == "ok"
    assert live.titles() == [NOT_KNOWN, "Known again"]


def test_gauges_that_the_logger_no_longer_lists_are_dead(live):
    live.records(6, file="b.dat", names=GAUGES[:4])
    assert live.says("6 of the 10 gauges") == "unknown"


def test_a_logger_that_freezes_within_a_long_phase_is_noticed(live):
    for _ in range(14):
        live.hour += 0.5
        live.log([(live.hour, *[1000.0 + LOAD] * 10)])
    assert live.says("10 of the 10 gauges") == "unknown"


def test_half_the_gauges_out_of_service_is_too_many(live):
    for name in GAUGES[:4]:
        live.ok("event", "out-of-service", name, "--at", stamp(live.hour), "--why", "cut")
    live.records(6, **dead(GAUGES[:4]))
    assert live.status().verdict == "ok"
    for name in GAUGES[4:6]:
        live.ok("event", "out-of-service", name, "--at", stamp(live.hour), "--why", "cut")
    assert live.says("6 of the 10 gauges") == "unknown"


def test_a_gauge_that_dies_right_after_a_reading_beyond_a_limit_is_not_forgotten(live):
    live.records(1, G3C=OVERLOAD)
    live.records(6, G3C=None)
    assert (live.says("G3C", "The gauge has stopped"), live.titles()) == ("unknown", [NOT_KNOWN])
    live.ok("event", "out-of-service", "G3C", "--at", stamp(live.hour), "--why", "cable cut, steel sound")
    assert live.status().verdict == "ok"


def test_a_dead_gauge_is_not_taken_for_one_whose_name_begins_alike(tmp_path, monkeypatch):
    live = LiveRing.begin(tmp_path / "live", monkeypatch)
    for file in ("gauges.csv", "inbox/a.dat"):
        (live.path / file).write_bytes((live.path / file).read_bytes().replace(b"G1C", b"G3"))
    live.records(6, G1C=None)
    live.records(1, G1C=None, G3C=OVERLOAD)
    assert live.says("G3C", "No later reading confirms") == "unknown"
    assert not any("The gauge has stopped" in reason for reason in live.status().reasons)


def test_a_crown_prism_unseen_for_days_is_named(live):
    for day in range(4):
        live.records(48)
        live.surveyed(TOP=None)
        assert (live.status().verdict == "ok") == (day < 2)
    assert live.says("crown of B1", "TOP") == "unknown"
    live.records(1)
    live.surveyed()
    assert live.status().verdict == "ok"


@pytest.mark.parametrize(("gauges", "crossings"), [(GAUGES, 1), (GAUGES[:4], 1), (GAUGES[:2], 0)])
def test_an_overload_in_one_record_is_a_crossing_if_more_than_one_pair_shows_it(live, gauges, crossings):
    live.records(1, **dict.fromkeys(gauges, OVERLOAD))
    live.records(3)
    status = live.status()
    assert [row["state"] for row in live.alarms("steel_stress_mpa")] == ["cleared"] * crossings
    assert sum("A limit was reached" in caution for caution in status.cautions) == crossings


def test_one_record_without_load_does_not_clear_an_alarm(live):
    for count, microstrain in ((3, OVERLOAD), (1, 0), (3, OVERLOAD)):
        live.records(count, microstrain)
    live.status()
    assert [row["state"] for row in live.alarms("steel_stress_mpa")] == ["raised"]


def test_new_lines_that_are_all_refused_are_not_silence_but_a_footer_is_nothing(live):
    live.append("inbox/a.dat", "Checked by Ola\r\n")
    assert live.status().verdict == "ok"
    live.append("inbox/a.dat", f'"{stamp(21)}",1,2,3\r\n' * 3)
    assert (live.says("last 3 lines of inbox/a.dat"), live.titles()) == ("unknown", [NOT_KNOWN])
    live.records(1)
    assert live.status().verdict == "ok"


def test_a_file_that_cannot_be_read_is_a_doubt_until_it_is_gone(live):
    file = live.write("inbox/b.dat", "nothing that a logger writes\n")
    assert live.says("inbox/b.dat cannot be read") == "unknown"
    file.unlink()
    assert live.status().verdict == "ok"


@pytest.mark.parametrize("ahead_h", [12, 50 * YEAR_H])
@pytest.mark.parametrize("imported_between", [False, True])
def test_one_record_from_the_future_hides_nothing_after_it(live, ahead_h, imported_between):
    live.log([(live.hour + ahead_h + 0.1, *[1000.0 + LOAD] * 10)])
    if imported_between:
        assert live.says("in the future") == "unknown"
    live.records(2)
    assert live.status().verdict == "ok"
    live.records(2, OVERLOAD)
    assert live.status().verdict == "alarm"


@pytest.mark.parametrize("ahead_h", [3, 50 * YEAR_H, -3, -3.2, -25 * YEAR_H])
def test_a_clock_that_jumps_is_told_and_an_overload_under_it_still_raises_an_alarm(live, ahead_h):
    live.clock_ahead_h = ahead_h
    live.records(1)
    assert live.says("last record of inbox/a.dat", "clock") != "ok"
    assert any("last record of inbox/a.dat" in notice.body for notice in live.notices())
    live.records(3, OVERLOAD)
    assert live.status().verdict == "alarm"


@pytest.mark.parametrize("ahead_h", [-5.2, -25 * YEAR_H])
def test_a_new_file_from_a_clock_that_went_back_is_not_taken_for_old_data(live, ahead_h):
    live.clock_ahead_h = ahead_h
    live.records(4, OVERLOAD, file="b.dat")
    assert live.says("last record of inbox/b.dat") != "ok"


def test_a_late_file_of_sound_readings_and_a_sheet_with_the_newest_first_are_no_doubt(live):
    live.log([(14.25 + n, *[1000.0 + LOAD] * 10) for n in range(3)], "late.dat")
    assert live.status().verdict == "ok"
    live.hour += 3
    live.log([(live.hour - n / 2, *[1000.0 + LOAD + n] * 10) for n in range(5)], "newest-first.dat")
    assert live.status().verdict == "ok"


def test_a_survey_dated_in_the_future_is_named_and_hides_no_later_one(live):
    live.surveyed(live.hour + 12)
    assert live.says("survey_", "in the future") == "unknown"
    live.records(2)
    live.surveyed(TOP=(0, 0, -90))
    assert live.status().verdict == "alarm"


def test_a_baseline_that_already_carries_the_fill_cannot_vouch_for_total_stress(live):
    live.phases(("loaded", 9, 12, 9.5, 9.5), ("lift", 12, None, 9.6, 9.6))
    assert live.says("loaded, already has 9.5 m of fill") != "ok"


def test_a_limit_that_nothing_can_see_is_not_inside(live):
    live.edit("project.toml", "[limits]", "[limits]\nbearing_use = { alarm = 1 }")
    assert live.says("Bearing use has a limit") == "unknown"
