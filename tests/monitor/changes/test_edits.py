"""Edits are on the record, and never rewrite what happened."""

from datetime import UTC

import pytest

from tests.live import LOAD, OVERLOAD
from tests.pdf import report
from tests.sites import GAUGES, at, stamp

STRESS = "steel_stress_mpa"
pytestmark = pytest.mark.usefixtures("no_charts")


@pytest.fixture
def overloaded(live):
    """An alarm from hour 20.5, acknowledged at hour 23. It is now hour 24."""
    live.records(3, OVERLOAD)
    live.ok("import")
    live.hour = 23
    live.ok("alarms", "--acknowledge", live.alarms(STRESS)[0]["id"], "--who", "Ola")
    live.hour = 24
    return live


def logged(site):
    return [row["what"] for row in site.rows("log", "changes")]


def time_of(hours):
    return at(hours).replace(tzinfo=UTC).isoformat()


@pytest.mark.parametrize(
    ("file", "old", "new", "line"),
    [
        (
            "project.toml",
            "alarm = 300",
            "alarm = 310",
            f"{STRESS} of [limits] from warning 250, alarm 300 to warning 250, alarm 310",
        ),
        ("project.toml", "thickness_mm = 7", "thickness_mm = 8", "profile.thickness_mm of band B1 from 7 to 8"),
        ("project.toml", '"NOT_SET"', '"OTHER"', "url_env of recipient Engineer from NOT_SET to OTHER"),
        ("gauges.csv", "crest,microstrain,1", "crest,microstrain,1.05", "factor of gauge G1C from 1 to 1.05"),
    ],
)
def test_a_change_is_logged_once_with_both_values_and_is_in_the_report(live, file, old, new, line):
    before = logged(live)
    live.settings("# a comment is no change")
    live.edit(file, old, new)
    assert logged(live) == [f"Changed {line}", *before]
    assert line in report(live)


def test_a_key_that_a_saved_case_gains_or_loses_is_logged(live):
    tank = 'name = "T"\nkind = "conical-tank"\nbase_radius_m = 4\nheight_m = 9\ninclination_deg = 45'
    tie = 'sensor = "G1C", quantity = "hoop_strain_microstrain", at = { height_m = 1 }, limit = { warning = 30 }'
    words = "sensor G1C, quantity hoop_strain_microstrain, at height_m 1, limit warning 30"
    live.settings(f"[[references]]\n{tank}")
    live.ok("import")
    live.settings(f"ties = [{{ {tie} }}]")
    assert logged(live)[0] == f"Changed ties of reference T from not set to {words}"
    live.edit("project.toml", f"ties = [{{ {tie} }}]", "")
    assert logged(live)[0] == f"Changed ties of reference T from {words} to not set"


def test_an_alarm_whose_limit_is_raised_ends_now_and_says_why(overloaded):
    overloaded.edit("project.toml", "warning = 250, alarm = 300", "warning = 440, alarm = 450")
    (alarm,) = overloaded.alarms(STRESS)
    assert (alarm["raised"], alarm["acknowledged"], alarm["cleared"]) == (time_of(20.5), time_of(23), time_of(24))
    assert "because its limit was changed" in overloaded.rows("log", "alarm-history")[0]["note"]
    (ended,) = [notice for notice in overloaded.notices() if notice.title.startswith("Ended")]
    assert "because its limit was changed" in ended.body
    assert "because its limit was changed" in report(overloaded)


def test_what_is_beyond_a_limit_after_the_edit_is_a_new_alarm_and_the_old_one_stands(overloaded):
    overloaded.edit("project.toml", "alarm = 300", "alarm = 450")
    first, second = overloaded.alarms(STRESS)
    assert [(row["level"], row["state"]) for row in (first, second)] == [("alarm", "cleared"), ("warning", "raised")]
    overloaded.hour = 25
    overloaded.edit("project.toml", "alarm = 450", "alarm = 300")
    assert overloaded.alarms(STRESS)[0] == first
    assert [(row["level"], row["state"]) for row in overloaded.alarms(STRESS)[1:]] == [("alarm", "raised")]


def test_a_crossing_in_data_older_than_the_edit_is_still_recorded(overloaded):
    overloaded.edit("project.toml", "warning = 250, alarm = 300", "warning = 440, alarm = 450")
    overloaded.ok("import")
    overloaded.log([(22 + n / 4, *[1000.0 + (1.3 if n < 2 else 1) * OVERLOAD + n] * 10) for n in range(5)])
    overloaded.ok("import")
    assert [row["raised"] for row in overloaded.alarms(STRESS)] == [time_of(20.5), time_of(22)]


def test_an_edit_that_does_not_bear_on_an_alarm_leaves_its_clearing_to_the_data(overloaded):
    overloaded.records(3)
    overloaded.edit("project.toml", "friction_angle_deg = 36", "friction_angle_deg = 37")
    overloaded.ok("import")
    assert [row["cleared"] for row in overloaded.alarms(STRESS)] == [time_of(24.5)]


@pytest.mark.parametrize("file", ["gauges.csv", "phases.csv"])
@pytest.mark.parametrize("emptied", [False, True])
def test_a_register_that_vanishes_clears_nothing(overloaded, file, emptied):
    content = (overloaded.path / file).read_text()
    (overloaded.path / file).unlink()
    if emptied:
        overloaded.write(file, content.splitlines()[0] + "\n")
    assert overloaded.status().verdict == "alarm"
    assert [row["subject"] for row in overloaded.alarms("register_lost")] == [file]
    overloaded.write(file, content)
    assert [row["state"] for row in overloaded.alarms(STRESS)] == ["acknowledged"]
    assert [row["state"] for row in overloaded.alarms("register_lost")] == ["cleared"]


def test_a_register_that_was_removed_on_purpose_is_accepted_by_acknowledging(overloaded):
    (overloaded.path / "gauges.csv").unlink()
    overloaded.ok("alarms", "--acknowledge", overloaded.alarms("register_lost")[0]["id"])
    assert [row["state"] for row in overloaded.alarms(STRESS) + overloaded.alarms("register_lost")] == ["cleared"] * 2
    assert any("because gauges.csv was changed" in row["note"] for row in overloaded.rows("log", "alarm-history"))


@pytest.mark.parametrize("whole_file", [False, True])
def test_a_renamed_gauge_keeps_its_baseline_and_its_events(live, whole_file):
    live.records(6, G3C=OVERLOAD)
    live.ok("import")
    live.ok("event", "rezeroed", "G3C", "--at", stamp(20.25), "--why", "knocked")
    names = [name.replace("G3C", "G3-C") for name in GAUGES]
    live.edit("gauges.csv", "G3C", "G3-C")
    if whole_file:
        live.edit("inbox/a.dat", "G3C", "G3-C")
    live.records(6, file="a.dat" if whole_file else "b.dat", names=names, **{"G3-C": OVERLOAD})
    assert live.status().verdict == "ok"
    assert live.strains("lift")["G3-C"] == pytest.approx(LOAD, abs=3)


def test_events_that_cannot_follow_are_named(live):
    live.ok("event", "prism-moved", "L", "--at", stamp(19), "--why", "knocked")
    live.edit("targets.csv", "L,B1", "LEFT,B1")
    assert any("no longer lists L." in caution for caution in live.status().cautions)


def test_a_renamed_source_keeps_its_clock_events_and_its_withdrawn_imports(live):
    live.log([(14.25 + n / 2, *[1000.0 + OVERLOAD] * 10) for n in range(3)], "wrong.dat")
    wrong_survey = live.surveyed(15, TOP=(0, 0, -90))
    live.ok("import")
    for file in ("inbox/wrong.dat", f"inbox/{wrong_survey.name}"):
        live.ok("withdraw", file, "--why", "another site's")
    live.ok("event", "clock-corrected", "logger", "--fast-s", 60, "--at", stamp(7), "--why", "set")
    before = live.values("G1C"), live.rows("export", "surveys")
    live.edit("project.toml", 'name = "logger"', 'name = "CR6"')
    live.edit("project.toml", 'name = "surveys"', 'name = "station"')
    assert "0 imported" in live.ok("import").err
    assert (live.values("G1C"), live.rows("export", "surveys")) == before
    assert [row["subject"] for row in live.rows("log", "events")] == ["CR6"]


def test_a_renamed_gauge_does_not_bring_back_withdrawn_readings(live):
    live.records(40, G3C=OVERLOAD, file="wrong.dat")
    live.ok("import")
    live.ok("withdraw", "inbox/wrong.dat", "--why", "a loose wire")
    for file in ("gauges.csv", "inbox/a.dat", "inbox/wrong.dat"):
        live.edit(file, "G3C", "G3-C")
    assert not live.status().open_alarms
    assert live.strains("lift")["G3-C"] == pytest.approx(LOAD, abs=3)


def test_the_report_says_when_an_alarm_came_from_data_that_were_withdrawn(live):
    live.records(3, OVERLOAD, file="wrong.dat")
    live.records(3)
    live.ok("import")
    assert "withdrawn" not in report(live)
    live.ok("withdraw", "inbox/wrong.dat", "--why", "another band's logger")
    assert "It came from data that were later withdrawn." in report(live)
