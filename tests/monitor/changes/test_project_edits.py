"""A form's change of project.toml and the registers."""

from pathlib import Path

import pytest

from monitor.changes import saving
from monitor.changes.project_edits import Edit, edit_project, settings_of, start_project
from monitor.changes.settings_log import LOGGED_FILES
from monitor.errors import InputError
from monitor.project.folder import load_project, project_files
from monitor.site import Site
from monitor.store import journal


def changed(site, registers=(), **settings):
    return Edit(settings_of(site.project) | settings, dict(registers))


def test_a_change_is_logged_under_its_editor_and_an_edit_by_hand_is_not(ring):
    ring.ok("import")
    ring.edit("project.toml", "friction_angle_deg = 36", "friction_angle_deg = 35  # from the lab")
    text = (ring.path / "gauges.csv").read_text().replace("\n", ",glued\n").replace("factor,glued", "factor,Fixing")
    ring.write("gauges.csv", f"# Installed by Jan\n{text}")
    with Site(ring.path) as site:
        edit = changed(site, {"gauges.csv": {"G1C": {"factor": 1.02}}}, limits={"section_use": {"alarm": 1}})
        edit_project(site, edit, site.project, "Ola", "New sheet")
        with site.database.reading() as db:
            for_the_report = [(row.who, row.what, row.why) for row in journal.entries_by(db, LOGGED_FILES, 9)]
    assert for_the_report == [
        ("Ola", "gauges.csv: Changed factor of gauge G1C from 1 to 1.02", "New sheet"),
        ("Ola", "project.toml: Changed section_use of [limits] from not set to alarm 1", "New sheet"),
        ("project.toml", "Changed friction_angle_deg of [soil] from 36 to 35", ""),
    ]
    assert sum("G1C" in row["what"] for row in ring.rows("log", "changes")) == 1
    assert "35  # from the lab" in (ring.path / "project.toml").read_text()
    lines = (ring.path / "gauges.csv").read_text("utf-8-sig").splitlines()
    assert lines[:3] == ["# Installed by Jan", text.splitlines()[0], "G1C,B1,3.142,crest,microstrain,1.02,glued"]


def test_a_file_saved_by_notepad_keeps_its_line_ends_and_its_letters(ring):
    text = (ring.path / "project.toml").read_text().replace("\n", "\r\n") + "# Żwir\r\n"
    (ring.path / "project.toml").write_bytes(text.encode("utf-16"))
    with Site(ring.path) as site:
        edit_project(site, changed(site, name="Łąka"), site.project, "Ola", "Renamed")
    assert (ring.path / "project.toml").read_bytes().decode() == text.replace("Test ring", "Łąka")


@pytest.mark.parametrize("mishap", ["stale", "unsound", "locked"])
def test_a_change_that_fails_leaves_every_file_and_the_log_as_they_were(ring, mishap, monkeypatch):
    def replace_file(path, content):
        if path.name == "targets.csv":
            raise PermissionError(13, "Permission denied")
        Path(path).write_bytes(content)

    ring.ok("import")
    with Site(ring.path) as site:
        row = {"role": "target", "band": "B2" if mishap == "unsound" else "B1"}
        shown, edit = site.project, changed(site, {"targets.csv": {"NEW": row}}, name="Another")
        if mishap == "stale":
            ring.settings("# a comment")
        if mishap == "locked":
            monkeypatch.setattr(saving, "replace_file", replace_file)
        before = project_files(ring.path)
        with pytest.raises(InputError, match={"stale": "changed after", "unsound": "B2", "locked": "Close it"}[mishap]):
            edit_project(site, edit, shown, "Ola", "Why")
    assert project_files(ring.path) == before
    assert not [row for row in ring.rows("log", "changes") if row["who"] == "Ola"]


def test_a_project_is_started_once_and_keeps_its_record_under_a_new_name(tmp_path, database):
    start_project(tmp_path, "First", "Europe/Oslo", "Ola")
    with pytest.raises(InputError, match="just started"):
        start_project(tmp_path, "Second", "UTC", "Jan")
    with Site(tmp_path) as site:
        edit_project(site, changed(site, name="Renamed"), site.project, "Ola", "Typo")
    with Site(tmp_path) as site, site.database.reading() as db:
        assert journal.entries(db, 9)[-1].what == "Started the project First"
    assert load_project(tmp_path).settings.name == "Renamed"
