"""Judging one phase. The ring is squeezed evenly, so its stress is E times the strain, plus a little self-weight."""

import pytest

from monitor import clock
from monitor.errors import InputError
from monitor.site import Site
from monitor.verdict.now import status_of
from monitor.verdict.phase import begun_phase, phase_status
from tests.sites import MODULUS_GPA, instant

STRESS = "[limits]\nsteel_stress_mpa = { warning = 60, alarm = 180 }"
PHASES = [("baseline", 0, 6, 0, 0), ("one", 10, 16, 7, 7), ("two", 20, 26, 8, 8), ("three", 30, 36, 9, 9)]
SELF_WEIGHT_MPA = 12  # at most


def fill(ring, strains, limits=STRESS):
    """`strains` gives the microstrain from each hour on."""
    ring.phases(*PHASES)
    ring.settings(limits)
    ring.log_strain(0, 36.5, lambda hour: [0, *(e for h, e in strains.items() if h <= hour)][-1] + hour % 1)
    ring.survey(1)
    ring.ok("import")


def judged(ring, name):
    with Site(ring.path) as site:
        today = status_of(site)
        with site.database.reading() as db:
            return phase_status(db, site.project, begun_phase(site.project, name), today)


def use_of(uses, name):
    return next(use for use in uses if use.check.name == name and not use.check.subject)


def test_each_phase_is_judged_by_its_own_figures_and_the_alarm_as_it_then_stood(ring):
    fill(ring, {8: -100, 18: -330, 28: -900})
    one, two, three = (judged(ring, name) for name in ("one", "two", "three"))
    assert [one.verdict, two.verdict, three.verdict] == ["ok", "warning", "alarm"]
    for status, microstrain in ((one, 100), (two, 330), (three, 900)):
        squeeze_mpa, own = MODULUS_GPA * microstrain / 1000, use_of(status.uses, "steel_stress_mpa")
        assert 0 < use_of(status.peaks, "steel_stress_mpa").value - squeeze_mpa < SELF_WEIGHT_MPA
        assert own.value == ring.result(status.phase.name).outcome.figures["steel_stress_mpa"].value > squeeze_mpa
    assert not one.alarms and list(one.results["B1"]) == ["one"]
    assert [(a.alarm.level, a.level, a.worst) for a in two.alarms] == [("alarm", "warning", "warning")]
    assert [(a.alarm.name, a.level) for a in three.alarms] == [
        ("steel_stress_mpa", "alarm"),
        ("model_misfit", "warning"),
    ]


def test_an_alarm_that_came_and_went_counts_against_its_own_phase_alone(ring):
    fill(ring, {8: -100, 17: -900, 19: -105, 28: -110})
    two = judged(ring, "two")
    assert (two.standing, two.passed, two.verdict) == ("ok", "alarm", "alarm")
    assert instant(17) <= use_of(two.peaks, "steel_stress_mpa").newest_us < instant(19)
    assert [(a.level, a.worst) for a in two.alarms] == [(None, "alarm")]
    assert (judged(ring, "one").verdict, judged(ring, "three").passed) == ("ok", "ok")


def test_a_warning_that_tighter_limits_reopen_as_an_alarm_is_reported_as_an_alarm(ring):
    fill(ring, {8: -250, 17: -600, 19: -255, 28: -260}, "[limits]\nsteel_stress_mpa = { warning = 110, alarm = 180 }")
    ring.edit("project.toml", "warning = 110, alarm = 180", "warning = 40, alarm = 50")
    assert [(row["level"], row["state"]) for row in ring.alarms("steel_stress_mpa")] == [("alarm", "raised")]
    assert "reopened as alarm" in [row["what"] for row in ring.rows("log", "alarm-history")]
    for name in ("one", "two", "three"):
        assert [(a.level, a.worst) for a in judged(ring, name).alarms] == [("alarm", "alarm")]


def test_old_data_count_against_the_latest_phase_and_not_an_earlier_one(ring, monkeypatch):
    fill(ring, {8: -100, 18: -105, 28: -110})
    latest = judged(ring, None)
    assert (latest.phase.name, latest.verdict) == ("three", "unknown")
    assert any("from logger" in reason and "days old" in reason for reason in latest.reasons)
    assert judged(ring, "two").verdict == "ok"
    monkeypatch.setattr(clock, "now", lambda: instant(37))
    assert judged(ring, None).verdict == "ok"


def test_what_rings_after_the_latest_phase_has_ended_is_in_its_verdict(ring):
    fill(ring, {8: -100, 18: -105, 28: -110})
    ring.log_strain(38, 40, -900)
    ring.ok("import")
    latest = judged(ring, None)
    assert (latest.standing, use_of(latest.uses, "steel_stress_mpa").state) == ("alarm", "ok")


def test_a_phase_without_readings_does_not_borrow_those_of_the_phase_before(ring):
    ring.phases(*PHASES)
    ring.settings(STRESS + "\nstrain_rate_microstrain_h = { warning = 500 }")
    ring.log_strain(0, 19, lambda hour: -100 * (hour > 7) + hour % 1)
    ring.log_strain(28, 36, lambda hour: -110 + hour % 1)
    ring.ok("import")
    two = judged(ring, "two")
    assert two.verdict == "unknown" and "No gauge gave a usable reading in two." in two.reasons
    for use in (use_of(two.uses, "steel_stress_mpa"), use_of(two.peaks, "strain_rate_microstrain_h")):
        assert (use.state, use.value) == ("unknown", None)
    assert use_of(judged(ring, "one").peaks, "strain_rate_microstrain_h").value == pytest.approx(-100, abs=2)


def test_the_baseline_no_limits_and_results_that_are_behind_are_never_called_safe(ring):
    fill(ring, {8: -100, 18: -105, 28: -110}, limits="")
    assert judged(ring, "baseline").verdict == "unknown"
    assert [reason[:15] for reason in judged(ring, "one").reasons] == ["No limit is set"]
    ring.settings(STRESS)
    assert judged(ring, "one").reasons == ("New data or settings are not in these results yet.",)


def test_the_latest_phase_is_one_that_has_begun(ring, monkeypatch):
    ring.phases(*PHASES)
    monkeypatch.setattr(clock, "now", lambda: instant(25))
    assert judged(ring, None).phase.name == "two"
    with pytest.raises(InputError, match="has not begun"):
        judged(ring, "three")
