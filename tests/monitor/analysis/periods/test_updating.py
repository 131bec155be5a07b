"""Days of simulated service, with what happens to a record."""

import numpy as np
import pytest

from monitor.analysis.periods import updating
from monitor.analysis.periods.estimating import Estimator
from monitor.analysis.phase_values import stored_values
from monitor.sensors import past_days
from monitor.site import Site
from tests.service import BEGINS, YEAR, Life, Service
from tests.sites import stamp

STRESS = "[limits]\nsteel_stress_mpa = { warning = 150, alarm = 200 }\nsuspect_sensors = { warning = 1 }"


@pytest.fixture
def begin(tmp_path, monkeypatch):
    def begun(life=None, name="site", limits=STRESS, **options):
        site = Service.begin(tmp_path / name, life or Life(), monkeypatch, **options)
        site.settings(limits)
        return site

    return begun


@pytest.fixture
def estimated(monkeypatch):
    """The start of each period that is estimated."""
    starts, result = [], Estimator.result
    monkeypatch.setattr(Estimator, "result", lambda self, start_us: starts.append(start_us) or result(self, start_us))
    return starts


def test_a_weekend_has_no_periods_and_a_new_day_estimates_only_itself(begin, estimated):
    site = begin().go_on(BEGINS + 3)
    assert site.status().outcomes["B1"].period is None and "No phase is long enough" in site.ok("trends").err
    site.go_on(3).ok("import")
    assert len(estimated) == 6
    site.go_on(1).ok("import")
    site.edit("project.toml", "warning = 150", "warning = 160")
    assert len(site.trend("steel_stress_mpa")) == len(estimated) == 7
    assert "Did you mean" in site.run("trends", "--quantity", "steel_stress").err


def test_late_files_and_withdrawals_leave_what_one_import_would(begin, estimated, monkeypatch):
    monkeypatch.setattr(past_days, "STEP_US", 2 * past_days.DAY)
    monkeypatch.setattr("monitor.analysis.phase_values._MOST_READINGS", 40)
    life = Life(growth=lambda years: 5 * years)
    whole, site = begin(life, "whole", survey_days=4).go_on(16), begin(life, survey_days=4).go_on(9)
    site.day += 3
    site.go_on(4).ok("import")
    assert site.trend("steel_stress_mpa").index.astype(int).tolist() == [6, 7, 8, 12, 13, 14, 15]

    site.write_days(9, 12, file="wrong.dat", surveyed=False, spoil=lambda table: table + 25)
    site.ok("import")
    site.ok("withdraw", 3, "--why", "the wrong logger")
    assert len(site.trend("steel_stress_mpa")) == 7
    estimated.clear()
    site.write_days(9, 12, file="late.dat")
    site.ok("import")
    assert len(estimated) == 5  # its three days, and the two that borrow its survey
    whole.ok("import")
    assert site.rows("trends") == whole.rows("trends")
    with Site(site.path) as one, one.database.reading() as db:
        average = stored_values(db, one.project.phases)[-1].levels["G1C"]
    assert average.samples == 10 and site.strains("service") == whole.strains("service")


def test_an_overload_that_only_an_earlier_estimate_shows_is_not_lost(begin, monkeypatch):
    monkeypatch.setattr(updating, "AT_ONCE", 5)
    life = Life(growth=lambda years: np.where(abs(YEAR * years - 92) < 14, 0.6, 0))
    site = begin(
        life, limits="[limits]\nspan_change_mm = { warning = 11.5 }", survey_days=140, period_h=14 * 24, step_h=12
    )
    status = site.go_on(BEGINS + 190).status()
    of_the_lifts = site.alarms("span_change_mm")
    assert all(alarm["raised"] < "2025-06-08" for alarm in of_the_lifts)
    assert any("no estimate yet: 9." in text for text in status.cautions)
    assert "already over: 1" in site.ok("trends").err
    [alarm] = site.alarms("span_change_mm")[len(of_the_lifts) :]
    assert (alarm["raised"][:10], alarm["cleared"][:10]) == ("2025-08-25", "2025-09-22")
    status = site.status()
    assert status.verdict == "ok" and [text[:19] for text in status.cautions] == ["A limit was reached"]


def test_a_day_without_a_survey_keeps_the_last_settlement(begin):
    life = Life(settlement_mm=lambda years: np.minimum(300 * years, 12), through_soil=0)
    site = begin(life, limits="[limits]\ncrown_movement_mm = { warning = 20 }", survey_days=16, period_h=48)
    status = site.go_on(BEGINS + 24).status()
    found = site.trend("left_settlement_mm").loc[BEGINS + 16 :]
    assert found["value"].to_numpy() == pytest.approx(12, abs=2.5)
    assert (found["high"] - found["low"]).iloc[1:].is_monotonic_increasing
    assert any("the last survey, of 2025-06-2" in note for note in status.notes)
    assert not any("o survey" in note for note in status.notes)


def test_gauges_that_die_are_rezeroed_or_come_late(begin):
    def spoil(table):
        table.loc[BEGINS + 3 :, "G2C"] = np.nan
        table.loc[BEGINS + 2 :, "G5V"] += 700
        table.loc[: BEGINS + 1.99, "G7C"] = np.nan
        return table

    site = begin().go_on(BEGINS + 6, spoil=spoil)
    site.ok("import")
    site.ok("event", "rezeroed", "G5V", "--at", stamp(24 * (BEGINS + 2)), "--why", "a test")
    outcome = site.status().outcomes["B1"]
    assert [(one.sensor, one.reason[:4]) for one in outcome.suspects] == [("G2C", "Dead")] and outcome.model_fits
    assert "G2C is left out in 3 of 6 periods" in site.ok("trends").err
    assert any(note.startswith("Zero estimated") and "G7C" in note for note in outcome.notes)
    assert site.trend("steel_stress_mpa")["value"].to_numpy() == pytest.approx(site.stress_mpa(BEGINS), rel=0.06)


def test_the_last_result_of_a_band_stands_while_its_gauges_are_dead(begin):
    site = begin(limits="")
    site.edit("gauges.csv", "G5C,B1,9.425,crest", "G5C,,,")  # it reads on, and belongs to no band
    site.go_on(BEGINS + 5)
    for days in (5, 1):
        site.go_on(days, surveyed=False, spoil=lambda table: table.mask(table.notna() & (table.columns != "G5C")))
        status = site.status()
    [use] = [use for use in status.uses if use.check.name == "section_use"]
    assert use.where.startswith("estimate for 2025-06-12") and not status.outcomes["B1"].solved


def test_a_spike_does_not_decide_a_day_that_has_just_begun(begin):
    def one_wild_record(table):
        table.iloc[0, :6] += 300
        return table[:1]

    site = begin().go_on(BEGINS + 5).go_on(1, spoil=one_wild_record)
    status = site.status()
    assert (status.verdict, status.outcomes["B1"].suspects, site.rows("alarms")) == ("ok", (), [])
    assert any("newest period, 2025-06-13" in note for note in status.notes)


def test_a_misfit_that_has_passed_is_on_record_once_and_does_not_stay_with_its_survey(begin):
    def kink(table):
        table.loc[BEGINS + 3 : BEGINS + 4.99, ["G3C", "G3V"]] += [250, -250]
        return table

    site = begin(survey_days=4).go_on(BEGINS + 6, spoil=kink)
    assert site.status().verdict == site.go_on(1).status().verdict == "ok"
    [alarm] = site.rows("alarms")
    assert (alarm["name"], alarm["raised"][:10], alarm["cleared"][:10]) == ("model_misfit", "2025-06-11", "2025-06-13")


def test_a_sudden_change_in_a_long_phase_is_doubted(begin):
    site = begin(Life(growth=lambda years: np.where(YEAR * years >= 20, 0.3, 0)), period_h=96).go_on(BEGINS + 19)
    assert site.status().verdict == "ok"
    status = site.go_on(2).status()
    assert status.verdict != "ok" and any("changed within 14 days" in reason for reason in status.reasons)
