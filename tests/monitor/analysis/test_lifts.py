"""The working day: a lift is entered with the times that the data propose, on the command line and on the page."""

import pytest

from monitor.analysis.lifts.offers import unentered
from monitor.clock import HOUR
from monitor.project.folder import load_project
from monitor.sensors.record import Sensors
from monitor.site import Site
from tests.dashboards.pages import Page
from tests.live import LOAD
from tests.sites import Folder, instant


def phases(folder):
    return (folder.path / "phases.csv").read_text("utf-8-sig").splitlines()[2:]


def place_a_lift(live, before, after):
    """A night, work from 07:00 to 15:00, and a survey at 16:30. It is then 18:00."""
    live.records(round(2 * (24 * (live.hour // 24) + 31 - live.hour)), before)
    for step in range(1, 17):
        live.records(1, before + (after - before) * step / 16)
    live.records(6, after)
    live.surveyed(live.hour - 1.5)
    return live.ok("import")


def test_yesterdays_open_phase_is_closed_by_the_form_and_the_new_one_has_its_result(live):
    place_a_lift(live, LOAD, 1.5 * LOAD)
    page = Page(live, "data", tab="Phases")
    assert "between 2025-06-03 07:00 and 2025-06-03 15:00" in page.text
    page.submit("Enter the lift", {"Fill on the left (m)": 11.0, "Fill on the right (m)": 11.0})
    assert phases(live) == ["lift,2025-06-02 12:00,2025-06-03 07:00,9.5,9.5", "lift-02,2025-06-03 15:00,,11,11"]
    assert live.strains("lift")["G3C"] == pytest.approx(LOAD, abs=1.5)
    assert live.strains("lift-02")["G3C"] == pytest.approx(1.5 * LOAD, abs=2)
    assert live.result("lift-02").observed.movements.names
    assert live.status().verdict == "ok"


def test_the_times_that_were_shown_are_entered_though_readings_came_meanwhile(live):
    place_a_lift(live, LOAD, 1.5 * LOAD)
    page = Page(live, "data", tab="Phases")
    place_a_lift(live, 1.5 * LOAD, 2 * LOAD)
    page.submit("Enter the lift", {"Fill on the left (m)": 11.0, "Fill on the right (m)": 11.0})
    assert phases(live)[1:] == ["lift-02,2025-06-03 15:00,,11,11"]
    assert "between 2025-06-04 07:00 and 2025-06-04 15:00" in page.text


def test_lifts_that_were_never_entered_are_offered_together_and_a_skipped_one_later(live):
    live.write("plan.csv", "phase,fill_left_m,fill_right_m\nA,11,11\nB,12,12\n")
    place_a_lift(live, LOAD, 1.5 * LOAD)
    assert "soilshell lift" in place_a_lift(live, 1.5 * LOAD, 2 * LOAD).err
    assert "A would be from 2025-06-03 15:00, to 2025-06-04 07:00. The plan has 11 m" in live.ok("lift").out
    assert "lifts shown: 2, and levels given: 1" in live.run("lift", "--fill", "12").err
    assert "lifts shown: 2, and levels given: 3" in live.run("lift", "--fill=12", "--fill=13", "--fill=skip").err
    assert "every lift is skipped" in live.run("lift", "--fill=skip", "--fill=skip").err
    page = Page(live, "data", tab="Phases").fill({"Enter this one": False})
    for field in page.app.number_input[2:]:
        field.set_value(12.0)
    assert "Entered B, fill 12 m" in page.submit("Enter the phases").text
    assert phases(live) == ["lift,2025-06-02 12:00,2025-06-03 07:00,9.5,9.5", "B,2025-06-04 15:00,,12,12"]
    assert "Enter a missed lift" in page.field("What to do").options
    live.ok("lift", "--missed", "--fill", "11/10,8", "--name", "A")
    assert phases(live)[1] == "A,2025-06-03 15:00,2025-06-04 07:00,11,10.8"
    assert "no lift between" in live.ok("lift", "--missed").out


def test_a_survey_that_comes_before_the_loggers_file_gives_the_start(live):
    live.hour = 42
    live.surveyed(40.5, TOP=(0, 0, -15))
    live.ok("import")
    live.ok("lift", "--fill", "11")
    assert phases(live) == ["lift,2025-06-02 12:00,2025-06-02 20:00,9.5,9.5", "lift-02,2025-06-03 16:30,,11,11"]
    assert live.result("lift-02").outcome.solved
    assert "shows a movement" not in live.ok("lift").out


def test_each_survey_of_one_file_that_holds_several_days_gives_its_lift(live):
    live.ok("import")
    live.hour, rows = 66, ["Point,Easting,Northing,Height,Time"]
    for hours, down_mm, time in ((40.5, 15, "2025-06-03 16:30"), (64.5, 30, "2025-06-04 16:30")):
        survey = live.surveyed(hours, TOP=(0, 0, -down_mm))
        rows += [f"{row},{time}" for row in survey.read_text().splitlines()[1:]]
        survey.unlink()
    (live.path / "inbox" / "survey_week.csv").write_text("\n".join(rows) + "\n")
    live.ok("import")
    with Site(live.path) as site, site.database.reading() as db:
        found = unentered(Sensors(db, site.project)).newer.lifts
    assert [one.start_us for one in found] == [instant(40.5), instant(64.5)]


def test_a_lift_too_small_to_show_starts_at_its_survey(live):
    place_a_lift(live, LOAD, LOAD)
    live.ok("lift", "--fill", "9.7")
    assert phases(live)[1] == "lift-02,2025-06-03 16:30,,9.7,9.7"
    assert live.status().verdict == "ok"


def test_typed_times_are_used_and_checked(live):
    place_a_lift(live, LOAD, 1.5 * LOAD)
    start = ["lift", "--fill", "11", "--start", "2025-06-03 16:00", "--resumed"]
    assert "lift must end after its start, and before lift-02 starts" in live.run(*start, "2025-06-03 17:00").err
    assert "'high' is not a level" in live.run("lift", "--fill", "high").err
    live.ok(*start, "2025-06-03 06:00")
    assert phases(live) == ["lift,2025-06-02 12:00,2025-06-03 06:00,9.5,9.5", "lift-02,2025-06-03 16:00,,11,11"]
    assert load_project(live.path).phases[-1].start_us == instant(40)


def test_every_phase_of_the_simulated_semicircle_is_found(tmp_path):
    """Its own phases run from 17:00 to 06:00, and each was surveyed at 17:30."""
    folder = Folder.of_case("semicircle", tmp_path / "site")
    true = load_project(folder.path).phases
    (folder.path / "phases.csv").unlink()
    folder.ok("import")
    with Site(folder.path) as site, site.database.reading() as db:
        found = unentered(Sensors(db, site.project)).newer.lifts
    assert [one.name for one in found] == [phase.name for phase in true]
    for one, phase in zip(found[1:-1], true[1:-1], strict=True):
        assert phase.start_us - 1.5 * HOUR <= one.start_us <= phase.start_us + HOUR / 2
        assert phase.end_us - HOUR <= one.end_us <= phase.end_us + 1.5 * HOUR
