"""The forecast on a job in progress. The wide arch's warning level for the crown is 75 mm."""

import threading
from dataclasses import replace

import pytest

import soilshell
from ingest.worker import Worker
from monitor import clock
from monitor.analysis.results import is_behind
from monitor.forecasts import making
from monitor.site import Site
from monitor.verdict import now
from monitor.verdict.now import status_of
from tests.job import HEADER, true_crown_mm
from tests.sites import wait_for

CROWN = "crown_movement_mm"


def kept(job):
    with soilshell.open_project(job.path) as project:
        return project.kept_forecasts()


def test_the_forecast_holds_the_truth_and_has_the_columns_of_analyse(job):
    crowns = job.figures(CROWN)
    assert list(crowns) == ["lift-11", "lift-12", "lift-13"]
    for lift, row in enumerate(crowns.values(), 11):
        assert float(row["low"]) < true_crown_mm(lift) < float(row["high"])
        assert (float(row["chance_warning"]) > 0.5) == (float(row["value"]) > 75)
        assert (row["based_on"], row["stale"].lower()) == ("readings up to lift-10", "false")
    with soilshell.open_project(job.path) as project:
        curves = project.forecast()
        assert list(curves) == [*project.results(), "based_on", "stale"]
    assert "does not cover buckling or vehicles" in curves.attrs["notes"][-1]


def test_readings_after_the_last_phase_are_not_used_and_a_site_that_has_moved_on_has_no_forecast(job):
    job.place(11, entered=range(11))
    assert "have changed since lift-10 began" in job.status().next_lift.sentence
    done = job.run("forecast")
    assert (done.code, done.out) == (1, "")
    assert "No forecast of the next lift" in done.err


def test_another_plan_is_tried_and_not_kept(job):
    before = kept(job)
    leading = job.write("other.csv", f"{HEADER}left-leads,8.04,7.3\n")
    done = job.ok("forecast", "--plan", leading)
    assert "alarm level of 0.6 m for fill difference (0.74 m as planned)" in done.err
    assert kept(job).equals(before)


def test_with_no_plan_it_says_that_the_lift_is_like_the_last(job):
    (job.path / "plan.csv").unlink()
    assert "lift-11, to 8.01 m on both sides, taken to be like the last" in job.ok("status").out


def test_a_finished_plan_has_no_next_lift(job):
    job.plan(9, 10)
    done = job.ok("forecast", "--format", "csv")
    assert not done.rows
    assert "every lift of the plan has been placed" in done.err


def test_before_any_reading_it_is_marked_as_the_design_stage(ring):
    ring.write("plan.csv", f"{HEADER}a,2,2\nb,4,4\n")
    done = ring.ok("forecast", "--figures", "--format", "csv")
    assert {row["based_on"] for row in done.rows} == {"design stage, no readings"}
    assert "a design-stage prediction for B1" in done.err
    low, high = (float(row["value"]) for row in done.rows if row["quantity"] == CROWN)
    assert 0 < low < high  # side fill lifts the crown


def test_stale_data_give_no_sentence_and_the_command_says_how_old_they_are(job):
    job.now_us += 10 * clock.DAY
    found = job.status().next_lift
    assert found.state == "unknown"
    assert found.sentence.startswith("No forecast of the next lift. The newest data from logger are 10 days old.")
    done = job.ok("forecast", "--format", "csv")
    assert "STALE DATA. The newest data from logger are 10 days old." in done.err
    assert {row["stale"].lower() for row in done.rows} == {"true"}


def test_a_latest_phase_with_no_readings_gives_no_forecast(job):
    job.append("phases.csv", "lift-11,2025-10-24 06:30,,8.04,8.04\n")
    assert "lift-11, the latest phase, has no result" in job.run("forecast").err


def test_a_set_up_in_doubt_gives_no_forecast(job):
    job.edit("project.toml", "steel_stress_mpa = { warning = 200, alarm = 400 }", "steel_stress_mpa = { alarm = 4e8 }")
    done = job.run("forecast")
    assert (done.code, done.out) == (1, "")
    assert "project.toml" in done.err


def test_a_bad_plan_stops_no_import_and_has_nothing_redone(job):
    before = job.rows("alarms")
    job.write("plan.csv", f"{HEADER}lift-13,9460,9460\n")
    with Site(job.path) as site, site.database.reading() as db:
        assert not is_behind(db, site.project)
    assert job.rows("alarms") == before
    assert "plan.csv, line 2" in job.run("forecast").err
    job.place(12)
    status = job.status()
    assert "plan.csv, line 2" in status.next_lift.sentence
    assert CROWN in [alarm.name for alarm in status.open_alarms]


def test_a_likely_limit_is_told_once_and_apart_from_the_alarms(job):
    before = job.forecast_titles()
    job.place(11)
    status = job.status()
    assert status.next_lift.state == "warning"
    assert CROWN in [chance.quantity for chance in status.next_lift.likely]
    assert true_crown_mm(11) < 75 < true_crown_mm(12)
    assert CROWN not in [alarm.name for alarm in status.open_alarms]
    assert not status.next_lift.departures
    job.status()
    assert job.forecast_titles() == [*before, "FORECAST: the next lift is likely to reach a limit"]


def test_a_forecast_is_kept_as_made_and_set_beside_the_measurement(job):
    before, expected = kept(job), job.figures(CROWN)["lift-11"]
    job.place(11)
    job.ok("import")
    assert kept(job)[: len(before)].equals(before)
    (row,) = (row for row in job.rows("forecast", "--history") if row["quantity"] == CROWN)
    assert (row["phase"], row["outcome"], row["afterwards"].lower()) == ("lift-11", "inside", "false")
    assert float(row["forecast"]) == pytest.approx(float(expected["value"]))
    assert float(row["measured"]) == pytest.approx(true_crown_mm(11), abs=2)


def test_a_thicker_lift_than_planned_is_no_departure(job):
    job.place(14, entered=[*range(11), 14])
    assert not job.status().next_lift.departures
    outcomes = [row["outcome"] for row in job.rows("forecast", "--history") if row["quantity"] == CROWN]
    assert outcomes == ["other levels were placed", "inside"]


def test_a_load_that_nobody_planned_leaves_the_forecast_and_is_told(job):
    """The readings are those of 3 m more soil on the crown than phases.csv knows of."""
    job.place(15, entered=[*range(11), 15])
    job.edit("phases.csv", "11.11,11.11", "8.04,8.04")
    job.edit("phases.csv", "lift-15", "lift-11")
    status = job.status()
    assert "B1 has left its forecast in lift-11" in status.next_lift.departures["B1"]
    assert "crown movement is 2" in status.next_lift.departures["B1"]
    assert job.forecast_titles().count("LEFT ITS FORECAST: B1") == 1


def test_a_model_that_does_not_fit_gives_no_forecast(job, monkeypatch):
    real = now.outcomes_in
    monkeypatch.setattr(
        now, "outcomes_in", lambda *given: {band: replace(one, model_fits=False) for band, one in real(*given).items()}
    )
    reason = "No forecast of the next lift. The model does not fit the readings of lift-10."
    assert job.status().next_lift.sentence == reason
    assert reason in job.run("forecast").err


def test_a_forecast_warning_shows_in_the_headline_and_is_no_alarm(live):
    live.edit("project.toml", "[limits]\n", "[limits]\nfill_difference_m = { alarm = 0.5 }\n")
    live.write("plan.csv", f"{HEADER}next,10.5,9.5\n")
    status = live.status()
    assert (status.verdict, status.open_alarms) == ("ok", ())
    assert status.headline == "Inside the limits now, with a forecast warning"


def test_new_readings_of_an_open_phase_do_not_pile_up_forecasts(live):
    live.write("plan.csv", f"{HEADER}next,9.8,9.8\n")
    for _ in range(3):
        live.records(1)
        assert live.status().next_lift.state == "info"
    assert kept(live)["made"].nunique() == 1


def test_the_worker_goes_on_while_a_forecast_is_worked_out_under_no_lock(ring, monkeypatch):
    begun, may_end, real = threading.Event(), threading.Event(), making.forecast_in

    def slow(*given, **named):
        begun.set()
        may_end.wait(60)
        return real(*given, **named)

    monkeypatch.setattr(making, "forecast_in", slow)
    ring.write("plan.csv", f"{HEADER}a,2,2\n")
    ring.ok("analyse")
    with Site(ring.path, unattended=True) as site:
        worker = Worker(site)
        (thread := threading.Thread(target=worker.run)).start()
        try:
            assert begun.wait(30)
            ring.log_strain(0, 6, 0)
            wait_for(lambda: status_of(site).sources[1].newest_us and status_of(site).worker_alive, "an import", 30)
            assert kept(ring).empty
            may_end.set()
            wait_for(lambda: len(kept(ring)), "the forecast")
        finally:
            may_end.set()
            worker.stopping.set()
            thread.join()
