"""The forms: uploads, phases, events and acknowledgements."""

from pathlib import PurePosixPath, PureWindowsPath
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboards.entry.uploads import safe_name
from dashboards.parts import door
from dashboards.serving import access
from dashboards.serving.sign_in import Visitor
from tests.dashboards.pages import Page, lifted

SURVEY = "Point,Easting,Northing,Height\nTOP,1006,5000,105.990\nX9,1,2,3\n"
NEXT = {"Start": "2025-06-03 07:00", "Fill on the left (m)": 8.0, "Fill on the right (m)": 7.8}


def phases(ring):
    return (ring.path / "phases.csv").read_text("utf-8-sig").splitlines()[1:]


def surveyed(ring, point="TOP"):
    return [(row["time"][:16], float(row["height"])) for row in ring.rows("export", "surveys") if row["point"] == point]


def test_an_upload_is_shown_first_and_then_kept_and_imported_under_the_editor_s_name(ring):
    page = Page(lifted(ring), "data").upload("survey_2025-06-03_0730.csv", SURVEY)
    assert "2025-06-03 07:30, which is in no phase yet" in page.text
    assert "Not in targets.csv, so stored but not used: X9" in page.text
    assert not (ring.path / "uploads").exists()
    assert "2 new points" in page.submit("Import this file").text
    assert surveyed(ring)[-1] == ("2025-06-03T07:30", 105.99)
    entry = ring.rows("log", "imports")[0]
    assert (entry["who"], (ring.path / entry["file"]).read_text()) == ("Ola", SURVEY)
    assert Page(ring, "data", tab="Phases").field("Start").value == "2025-06-03 07:30"
    assert "Surveyed, but in no phase" in Page(ring).text
    page.upload("survey_2025-06-03_0730.csv", SURVEY)
    assert "imported before" in page.submit("Import this file").text


def test_a_survey_with_no_time_is_not_imported_until_it_is_given_one(ring):
    page = Page(lifted(ring), "data").upload("monday.csv", SURVEY)
    assert "When it was measured: it is empty" in page.submit("Import this file").text
    assert len(surveyed(ring)) == 2
    page.fill({"When it was measured": "At the start of lift-01"}).run().submit("Import this file")
    assert ("2025-06-02T12:00", 105.99) in surveyed(ring)


def test_ambiguous_dates_are_refused_in_the_page_s_words_until_their_order_is_chosen(ring):
    page = Page(ring, "data").upload("log.csv", "Time,G1C\n03/06/2025 07:00,1.5\n03/06/2025 08:00,2.5\n")
    assert "cannot be read as it is. log.csv" in page.text
    assert "“Date order”" in page.text
    assert "--" not in page.text
    assert not page.app.button
    page.fill({"Date order": "dmy"}).run().submit("Import this file")
    assert [(time[:16], value) for time, value in ring.values("G1C")] == [
        ("2025-06-03T07:00", 1.5),
        ("2025-06-03T08:00", 2.5),
    ]


def test_a_file_that_is_no_table_is_refused_and_leaves_nothing(ring):
    page = Page(ring, "data").upload("photo.jpg", "\x00\x01\x02 not data")
    assert "cannot be read as it is" in page.text
    assert not (ring.path / "uploads").exists()


@given(st.text(max_size=300) | st.sampled_from(["..", "../../phases.csv", "C:\\x\\nul.csv", "con", "a:b"]))
def test_any_name_becomes_one_plain_file_name(name):
    safe = safe_name(name)
    assert PurePosixPath(safe).parts == PureWindowsPath(safe).parts == (safe,)
    assert 0 < len(safe.encode()) < 130
    assert safe.isprintable()
    assert not safe.startswith(".")
    assert safe.split(".")[0].lower() not in ("con", "nul")


def test_a_long_name_keeps_its_date():
    assert safe_name("Ostróda " * 40 + "2025-10-13_1730.csv").endswith("Ostróda 2025-10-13_1730.csv")


def test_a_phase_is_started_ended_corrected_and_removed_on_the_record(ring):
    page = Page(lifted(ring), "data", tab="Phases").submit("Enter the lift", NEXT)
    assert phases(ring)[-1] == "lift-02,2025-06-03 07:00,,8,7.8"
    page.fill({"What to do": "End the open phase"}).run().submit("End the phase", {"End": "2025-06-03 09:00"})
    assert phases(ring)[-1] == "lift-02,2025-06-03 07:00,2025-06-03 09:00,8,7.8"
    page.fill({"What to do": "Correct a phase"}).run()
    page.submit("Correct the phase", {"Name of the phase": "lift-2b", "Fill on the left (m)": 7.9, "Reason": "Level"})
    assert phases(ring)[2:] == ["lift-2b,2025-06-03 07:00,2025-06-03 09:00,7.9,7.8"]
    page.fill({"What to do": "Remove a phase"}).run().submit("Remove the phase", {"Reason": "Slip"})
    assert len(phases(ring)) == 2
    assert "Ola Removed phase lift-2b" in Page(ring, "data", tab="Changes").text


def test_starting_a_phase_asks_when_the_open_one_ended(ring):
    ring.phases(("baseline", 0, None, 0, 0))
    page = Page(ring, "data", tab="Phases").submit("Enter the lift", NEXT)
    assert "End of baseline: it is empty" in page.text
    page.submit("Enter the lift", {"End of that phase, when work resumed": "2025-06-02 06:00"})
    assert phases(ring) == ["baseline,2025-06-02 00:00,2025-06-02 06:00,0,0", "lift-01,2025-06-03 07:00,,8,7.8"]


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"Name of the phase": "baseline"}, "already a phase 'baseline'"),
        ({"Start": "tomorrow"}, "is not a date and time"),
        ({"Start": "2025-06-02 03:00"}, "has not ended"),
        ({"Fill on the left (m)": None}, "Fill on the left (m): it is empty"),
        ({"Fill on the left (m)": 108.0}, "not plausible"),
        ({"Your name": " "}, "Type your name"),
    ],
)
def test_a_slip_in_a_phase_is_refused_with_its_cause_and_nothing_is_written(ring, slip, said):
    before = phases(ring)
    page = Page(ring, "data", tab="Phases").submit("Enter the lift", NEXT | slip)
    assert said in page.text
    assert phases(ring) == before
    assert page.field("Fill on the right (m)").value == 7.8


def test_a_form_does_not_undo_an_edit_of_the_file_nor_the_file_a_form_in_silence(ring):
    page = Page(lifted(ring), "data", tab="Phases").fill({"What to do": "Correct a phase"}).run()
    ring.edit("phases.csv", "7,7", "7.25,7.25")
    page.submit("Correct the phase", {"Fill on the left (m)": 6.5, "Reason": "Level"})
    assert "it was changed after this form was opened" in page.text
    assert phases(ring)[-1].endswith("7.25,7.25")
    assert page.field("Fill on the right (m)").value == 7.25
    page.submit("Correct the phase", {"Fill on the left (m)": 6.5, "Reason": "Level"})
    ring.edit("phases.csv", "6.5,7.25", "7,7")
    assert "An edit of phases.csv replaced what Ola entered" in Page(ring).text


def test_an_event_changes_the_result_until_it_is_cancelled(ring):
    page = Page(lifted(ring), "data", tab="Events").fill({"What happened": "out-of-service"}).run()
    page.submit("Record the event", {"Gauge": "G2C", "When": "2025-06-02 10:00", "Reason": "Cut"})
    assert "G2C" not in ring.strains("lift-01")
    page.fill({"Which event": 1})
    next(field for field in page.app.text_input[::-1] if field.label == "Reason").set_value("Wrong gauge")
    assert "Event 1 no longer counts" in page.submit("Cancel the event").text
    assert ring.strains("lift-01")["G2C"] == pytest.approx(-200)


def test_an_import_is_withdrawn(ring):
    lifted(ring)
    number = next(int(row["id"]) for row in ring.rows("log", "imports") if "1300" in row["file"])
    Page(ring, "data", tab="Imports").submit("Withdraw the import", {"Which import": number, "Reason": "Wrong site"})
    assert [time for time, _ in surveyed(ring)] == ["2025-06-02T01:00"]


def test_an_alarm_is_acknowledged_with_a_name_and_a_note(ring):
    page = Page(lifted(ring, limit="steel_stress_mpa = { alarm = 30 }"), "alarms")
    page.submit("Acknowledge", {"What was found or done": "Work stopped"})
    [alarm] = ring.alarms("steel_stress_mpa")
    assert (alarm["state"], alarm["acknowledged_by"], alarm["note"]) == ("acknowledged", "Ola", "Work stopped")
    assert "Acknowledged by Ola" in page.text
    assert not page.app.button


def test_a_click_on_a_warning_does_not_acknowledge_the_alarm_that_it_has_become(ring):
    page = Page(lifted(ring, limit="steel_stress_mpa = { warning = 30, alarm = 200 }"), "alarms")
    ring.log_strain(18.5, 22, -1500)
    ring.ok("import")
    assert "Alarm no." in page.submit("Acknowledge").text
    assert ring.alarms("steel_stress_mpa")[-1]["state"] == "raised"


def test_someone_who_has_become_a_viewer_changes_nothing_from_a_page_drawn_for_an_editor(ring):
    lifted(ring, limit="steel_stress_mpa = { alarm = 30 }")
    forms = [
        (Page(ring, "alarms"), "Acknowledge", {}),
        (Page(ring, "data", tab="Phases"), "Enter the lift", NEXT),
        (Page(ring, "data", tab="Events"), "Record the event", {"Gauge": "G1C", "Reason": "x"}),
        (Page(ring, "data", tab="Imports"), "Withdraw the import", {"Which import": 1, "Reason": "x"}),
        (Page(ring, "data").upload("survey_2025-06-03_0730.csv", SURVEY), "Import this file", {}),
    ]
    before = ring.rows("log", "changes"), ring.rows("log", "imports"), phases(ring)
    # The door still takes them for an editor, so the page offers everything, and only the last check can refuse.
    with (
        mock.patch.object(door, "admit", lambda project: Visitor("", may_edit=True)),
        mock.patch.object(access, "current_visitor", lambda project: Visitor("v@example.com", may_edit=False)),
    ):
        for page, button, values in forms:
            assert "only an editor may change the project" in page.submit(button, values).text
    assert (ring.rows("log", "changes"), ring.rows("log", "imports"), phases(ring)) == before
    assert not (ring.path / "uploads").exists()
