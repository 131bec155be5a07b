"""What each released format stored must open whole in every later one. The files in data/frozen are never edited."""

import csv
import shutil

import pytest

from monitor.store import migrate
from tests.cases import ROOT
from tests.ingest.readers.samples import workbook
from tests.sites import Folder

FROZEN = ROOT / "tests" / "data" / "frozen"
FORMATS = sorted(folder.name for folder in FROZEN.iterdir() if folder.is_dir())


def assert_whole(folder, version):
    """Each file in expected/ is named for the command that wrote it. A later release may add columns."""
    files = sorted((FROZEN / version / "expected").glob("*.csv"))
    assert len(files) >= 8
    for file in files:
        expected = list(csv.DictReader(file.read_text("utf-8").splitlines()))
        found = [{key: row[key] for key in expected[0]} for row in folder.rows(*file.stem.split("_"))]
        # Opening and restoring may add to the log of changes, which lists the newest first.
        assert (found[-len(expected) :] if file.stem == "log_changes" else found) == expected, file.name
    # Every gauge reads -100 microstrain; G1C was re-zeroed on the way, and the withdrawn file says otherwise.
    assert folder.strains("lift-1") == pytest.approx(dict.fromkeys(folder.strains("lift-1"), -100))
    assert len(folder.strains("lift-1")) == 10
    assert folder.result("lift-1").outcome.solved


def test_the_present_format_is_frozen_too():
    assert migrate.revisions() == FORMATS


@pytest.mark.parametrize("version", FORMATS)
def test_a_project_folder_and_its_database_open_whole_and_import_on(version, tmp_path):
    folder = Folder(shutil.copytree(FROZEN / version / "project", tmp_path / "project"))
    folder.ok("import")
    assert_whole(folder, version)
    folder.log_strain(20, 21, -100)
    assert "20 new values." in folder.ok("import").err


@pytest.mark.parametrize("version", FORMATS)
def test_a_backup_restores_whole(version, database, tmp_path):
    folder = Folder(tmp_path / "restored")
    folder.ok("restore", FROZEN / version / "backup.zip")
    assert_whole(folder, version)


def test_the_first_formats_history_gains_the_levels_that_its_words_gave(tmp_path):
    folder = Folder(shutil.copytree(FROZEN / "0001" / "project", tmp_path / "project"))
    lines = [(row["what"], row["level"]) for row in folder.rows("log", "alarm-history") if row["alarm"] in "12"]
    assert set(lines) >= {
        *(("raised as warning", "warning"), ("escalated", "alarm"), ("eased to warning", "warning")),
        *(("cleared", "ok"), ("acknowledged", "")),
    }


def test_workbooks_that_the_first_release_ignored_do_not_stop_its_project(tmp_path):
    folder = Folder(shutil.copytree(FROZEN / FORMATS[0] / "project", tmp_path / "project"))
    (folder.path / "gauges.xlsx").write_bytes(workbook(Draft=[["channel", "unit"], ["G1C", "volts"]]))
    (folder.path / "instruments.xlsx").write_bytes(workbook(Kit=[["Item", "Price"], ["Tape", 40]]))
    said = folder.ok("import").err
    assert "gauges.xlsx is not used" in said and "instruments.xlsx is not used" in said
    assert_whole(folder, FORMATS[0])
