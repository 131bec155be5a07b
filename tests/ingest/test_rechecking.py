"""Files that were imported before the readers were corrected."""

from unittest import mock

import pytest

from ingest import importing, rechecking
from ingest.readers.surveys import shots
from ingest.readers.times.finding import TimeSearch
from ingest.sources import import_source
from monitor.site import Site
from monitor.store import imports
from tests.sites import Folder

AFTERNOON = "Date,Time,AM/PM,A\n2025-06-02,11:00,AM,1.5\n2025-06-02,01:00,PM,2.5\n"
FILES = {
    "inbox/afternoon.dat": AFTERNOON,
    "inbox/sound.dat": "Time,B\n2025-06-02 01:00,1.5\n2025-06-02 01:00,1.5\n2025-06-02 01:00,9.5\n2025-06-02 02:00,2.5",
    "inbox/survey_2025-06-02_0100.csv": "Point,E,N,H\nP1,1001,5000,-999\nP2,1002,5000,102\n",
    "inbox/survey_2025-06-02_0200.csv": "Point,E,N,H\nP1,1001,5000,101\n",
}


@pytest.fixture
def ring(tmp_path):
    """Imported by readers that knew no AM or PM, and no code for a missing height."""
    ring = Folder.ring(tmp_path / "ring")
    for name, text in FILES.items():
        ring.write(name, text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(importing, "READERS", 0)
        patch.setattr(TimeSearch, "_find_half_of_day", lambda search: None)
        patch.setattr(shots, "is_null", lambda height_m: False)
        ring.ok("import")
    with Site(ring.path) as site, site.database.writing() as db:
        for file, mark in imports.marks(db, "logger").items():  # as the first release kept them
            state = {
                key: mark["state"][key] for key in ("line", "header", "delimiter", "date_order", "decimal", "grouped")
            }
            imports.save_mark(db, "logger", file, {**mark, "state": state})
    return ring


def times_of_a(ring):
    return [
        row["time"][11:16] for row in ring.ok("export", "readings", "--format", "csv").rows if row["channel"] == "A"
    ]


def test_only_files_that_now_read_differently_are_named_and_nothing_changes_until_they_are_redone(ring):
    ring.append("inbox/afternoon.dat", "2025-06-02,02:00,PM,3.5\n")
    for _ in range(2):
        errors = [line for line in ring.run("import").err.splitlines() if line.startswith("Error")]
        assert [line.split()[1] for line in errors] == ["inbox/survey_2025-06-02_0100.csv:", "inbox/afternoon.dat:"]
    assert "differ from those stored: 1." in errors[0] and "soilshell import --redo inbox/afternoon.dat" in errors[1]
    assert times_of_a(ring) == ["01:00", "11:00", "14:00"]
    redone = ring.ok("import", "--redo", *(ring.path / name for name in list(FILES)[::2]))
    assert "replaces what was read by an earlier release" in redone.err
    assert times_of_a(ring) == ["11:00", "13:00", "14:00"]
    assert "0 failed" in ring.ok("import").err


def test_saving_a_misread_file_again_does_not_end_the_warning(ring):
    ring.run("import")
    ring.write("inbox/afternoon.dat", AFTERNOON.replace("Date", "date"))
    ring.run("import")
    assert "afternoon.dat: an earlier release" in ring.run("import").err
    ring.ok("import", "--redo", ring.path / "inbox" / "afternoon.dat")
    assert times_of_a(ring) == ["11:00", "13:00"]


def test_a_file_that_was_locked_during_its_check_is_checked_at_the_next_turn(ring):
    def errors(site):
        return [one.file for one in import_source(site, site.project.source("logger"), "Ola") if one.error]

    with Site(ring.path) as site:
        with mock.patch.object(rechecking, "read_file", side_effect=PermissionError):
            assert errors(site) == []
        assert errors(site) == ["inbox/afternoon.dat"]
