"""A record that is lost is never begun afresh in silence, and a backup brings it back."""

import os
import shutil
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from monitor.errors import InputError
from monitor.site import Site
from monitor.store import journal
from monitor.store.tables import metadata
from tests.sites import Folder

TABLES = ", ".join(metadata.tables)


def on_server(statement):
    import psycopg

    with psycopg.connect(os.environ["SOILSHELL_DATABASE_URL"], autocommit=True) as connection:
        found = connection.execute(statement)
        return found.fetchall() if found.description else None


def in_file(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def overwrite_readings(path):
    """Spoils one page, which opening the file does not read."""
    with closing(sqlite3.connect(path)) as connection:
        ((page,),) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'readings'")
        ((size,),) = connection.execute("PRAGMA page_size")
    with path.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)


MISHAPS = {
    "sqlite deleted": lambda path: path.unlink(),
    "sqlite cut to nothing": lambda path: path.write_bytes(b""),
    "sqlite cut in half": lambda path: os.truncate(path, path.stat().st_size // 2),
    "sqlite overwritten": lambda path: path.write_bytes(b"something else" * 100),
    "sqlite page spoilt": overwrite_readings,
    "sqlite rows deleted": lambda path: in_file(path, "".join(f"DELETE FROM {name};" for name in metadata.tables)),
    "sqlite table dropped": lambda path: in_file(path, "DROP TABLE readings"),
    "postgresql schema dropped": lambda _: on_server("DROP SCHEMA public CASCADE; CREATE SCHEMA public"),
    "postgresql tables dropped": lambda _: on_server(f"DROP TABLE {TABLES} CASCADE"),
    "postgresql table dropped": lambda _: on_server("DROP TABLE readings CASCADE"),
    "postgresql all emptied": lambda _: on_server(f"TRUNCATE {TABLES}, alembic_version"),
    "postgresql all but the project emptied": lambda _: on_server(f"TRUNCATE {TABLES.removeprefix('projects,')}"),
}


def fill(folder):
    folder.log([(0, 1.0)], channels=["A"])
    folder.ok("import")
    (folder.path / "inbox" / "a.dat").unlink()
    return folder.values("A")


def lose_all(folder, database):
    MISHAPS["sqlite deleted" if database == "sqlite" else "postgresql schema dropped"](folder.path / "soilshell.db")


@pytest.mark.parametrize("mishap", MISHAPS)
def test_a_lost_record_is_named_and_a_backup_brings_it_back(ring, tmp_path, mishap, request, monkeypatch):
    if mishap.startswith("postgresql"):
        monkeypatch.setenv("SOILSHELL_DATABASE_URL", request.getfixturevalue("postgres_url"))
    before = fill(ring)
    ring.ok("backup", tmp_path / "a.zip")
    MISHAPS[mishap](ring.path / "soilshell.db")
    for _ in range(2):  # being refused once does not make it a new project
        done = ring.run("export", "readings")
        assert done.code == 1
        assert "soilshell restore FILE --overwrite" in done.err
    ring.ok("restore", tmp_path / "a.zip", "--overwrite")
    assert ring.values("A") == before


def test_a_damaged_file_is_kept_whole_and_replaced_only_when_asked(ring, tmp_path):
    fill(ring)
    ring.ok("backup", tmp_path / "a.zip")
    MISHAPS["sqlite cut in half"](path := ring.path / "soilshell.db")
    damaged = path.read_bytes()
    assert "Add --overwrite" in ring.run("restore", tmp_path / "a.zip").err
    assert "not a backup" in ring.run("restore", ring.path / "gauges.csv", "--overwrite").err
    assert path.read_bytes() == damaged
    said = ring.ok("restore", tmp_path / "a.zip", "--overwrite").err
    (kept,) = ring.path.glob("backups/*-damaged/soilshell.db")
    assert kept.read_bytes() == damaged
    assert kept.parent.name in said


def test_a_damaged_database_that_others_share_is_left_alone(ring, tmp_path, postgres_url, monkeypatch):
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    other = Folder.ring(tmp_path / "other")
    other.edit("project.toml", "Test ring", "Next site")
    fill(ring), fill(other)
    ring.ok("backup", tmp_path / "a.zip")
    on_server("DROP TABLE summaries")
    assert "also holds the project 'Next site'" in ring.run("restore", tmp_path / "a.zip", "--overwrite").err
    assert on_server("SELECT count(*) FROM readings") == [(2,)]


@pytest.mark.parametrize("first_release", [False, True])
def test_a_fresh_start_works_as_the_message_says(ring, database, first_release):
    before = fill(ring)
    if first_release:  # which left no note
        (ring.path / ".soilshell" / "record.json").unlink()
        assert ring.values("A") == before
        (ring.path / ".soilshell" / "record.json").unlink()
    lose_all(ring, database)
    assert "delete the folder .soilshell" in ring.run("import").err
    assert not (ring.path / "soilshell.db").exists()
    shutil.rmtree(ring.path / ".soilshell")
    assert ring.rows("log", "imports") == []


def test_an_empty_file_is_enough_to_show_a_loss(ring):
    ring.write("soilshell.db", "")
    assert "delete soilshell.db and the folder .soilshell" in ring.run("import").err


def test_a_project_with_nothing_in_it_yet_has_nothing_to_lose(ring, database):
    ring.ok("status")
    lose_all(ring, database)
    ring.ok("status")


def test_several_may_open_a_new_project_at_once(ring):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: Site(ring.path).close(), range(4))) == {None}


def test_a_forgotten_variable_begins_no_second_record(ring, postgres_url, monkeypatch):
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    fill(ring)
    monkeypatch.delenv("SOILSHELL_DATABASE_URL")
    said = ring.run("import").err
    assert "was kept in the PostgreSQL database" in said and "Check SOILSHELL_DATABASE_URL" in said
    assert not (ring.path / "soilshell.db").exists()


def test_a_change_of_database_is_said_and_logged(ring, postgres_url, monkeypatch, caplog):
    before = fill(ring)
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    assert any("The earlier one stays in soilshell.db" in row["what"] for row in ring.rows("log", "changes"))
    fill(ring)
    monkeypatch.delenv("SOILSHELL_DATABASE_URL")
    assert ring.values("A") == before
    assert "was last kept in the PostgreSQL database" in caplog.text


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete an open file")
def test_what_has_it_open_notices_the_loss_and_takes_up_the_restored_one(ring, database, tmp_path):
    fill(ring)
    ring.ok("backup", tmp_path / "a.zip")
    with Site(ring.path, unattended=True) as running:
        lose_all(ring, database)
        for _ in range(2):
            with pytest.raises(InputError, match="Restore the newest backup"), running.database.writing() as db:
                journal.log(db, "worker", "Lost")
        ring.ok("restore", tmp_path / "a.zip", "--overwrite")
        with running.database.writing() as db:
            journal.log(db, "worker", "Kept")
        assert [row["what"] for row in ring.rows("log", "changes") if row["who"] == "worker"] == ["Kept"]
