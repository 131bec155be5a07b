from dataclasses import replace

import pytest

from monitor.changes.phase_edits import edit_phases
from monitor.clock import HOUR
from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.site import Site


def next_lift(site, name="one", hours=12):
    first = site.project.phases[0]
    return {name: replace(first, name=name, start_us=first.start_us + hours * HOUR, end_us=None, fill_left_m=0.75)}


def test_a_form_writes_to_the_file_and_keeps_peoples_own_columns(ring):
    ring.write(
        "phases.csv",
        "Phase;Start;End;fill_left_m;fill_right_m;Uwagi\n"
        "baseline;13.06.2025 08:00;13.06.2025 12:00;0;0,5;deszcz, błoto\n",
    )
    with Site(ring.path) as site:
        edit_phases(site, next_lift(site), site.project, "Ola", "lift placed")
    assert (ring.path / "phases.csv").read_text("utf-8-sig").splitlines()[1:] == [
        'baseline,2025-06-13 08:00,2025-06-13 12:00,0,0.5,"deszcz, błoto"',
        "one,2025-06-13 20:00,,0.75,0.5,",
    ]
    assert [(row["who"], row["why"]) for row in ring.rows("log")] == [("Ola", "lift placed"), ("phases.csv", "")]


@pytest.mark.parametrize(("name", "hours", "message"), [("one", 3, "has not ended"), ("=A1", 12, "cannot be a phase")])
def test_a_form_cannot_break_the_file(ring, name, hours, message):
    before = (ring.path / "phases.csv").read_bytes()
    with Site(ring.path) as site, pytest.raises(InputError, match=message):
        edit_phases(site, next_lift(site, name, hours), site.project, "Ola", "lift placed")
    assert (ring.path / "phases.csv").read_bytes() == before


def test_a_form_does_not_undo_an_edit_of_the_file(ring):
    with Site(ring.path) as site:
        ring.phases(("baseline", 0, 7, 0, 0))
        with pytest.raises(InputError, match="changed after this form was opened"):
            edit_phases(site, next_lift(site), site.project, "Ola", "lift placed")
    assert len(load_project(ring.path).phases) == 1


def test_an_edit_of_the_file_does_not_undo_a_form_in_silence(ring):
    with Site(ring.path) as site:
        edit_phases(site, next_lift(site), site.project, "Ola", "lift placed")
    ring.phases(("baseline", 0, 6, 0, 0))
    (alarm,) = ring.alarms("phase_overruled")
    assert "what Ola entered" in alarm["message"]
    assert "0.75 m left" in alarm["message"]
    ring.ok("alarms", "--acknowledge", alarm["id"])
    assert ring.alarms("phase_overruled")[0]["state"] == "cleared"
