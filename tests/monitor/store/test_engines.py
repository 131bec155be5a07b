"""Databases as sites really have them: each works, or gets its true cause."""

import os
import sqlite3
import sys
import uuid
from contextlib import closing, contextmanager

import pytest
import sqlalchemy as sa

from monitor.site import Site
from monitor.store import engines
from monitor.store.failures import Busy
from tests.sites import stamp


@pytest.fixture
def server(postgres_url, monkeypatch):
    """An administrator's connection to the test's own database."""
    import psycopg

    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        yield connection


def change_url(monkeypatch, **parts):
    url = sa.make_url(os.environ["SOILSHELL_DATABASE_URL"]).set(**parts)
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", url.render_as_string(hide_password=False))


@contextmanager
def encoded_as(encoding, server, monkeypatch):
    name = f"soilshell_test_{uuid.uuid4().hex}"
    server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
    change_url(monkeypatch, database=name)
    try:
        yield
    finally:
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_an_sql_ascii_database_keeps_every_letter(ring, server, monkeypatch, tmp_path):
    with encoded_as("SQL_ASCII", server, monkeypatch):
        ring.edit("project.toml", "Test ring", "Łuk σ")
        ring.log_strain(0, 2, 0)
        ring.log([(0, 1.0)], "żółć.dat", ["Tę"])
        ring.ok("import")
        ring.ok("event", "rezeroed", "G1C", "--at", stamp(1), "--why", "żółć ≥ µ")
        ring.ok("backup", tmp_path / "a.zip")
        assert ring.rows("log", "events")[0]["why"] == "żółć ≥ µ"
        assert len(ring.values("Tę")) == 1


def test_a_latin1_database_is_refused_before_it_can_refuse_an_alarm(ring, server, monkeypatch):
    with encoded_as("LATIN1", server, monkeypatch):
        said = ring.run("import").err
        assert "its encoding is LATIN1" in said and "--encoding=UTF8" in said


def test_a_record_already_in_latin1_opens_and_names_the_cause_of_a_refusal(ring, server, monkeypatch):
    with encoded_as("LATIN1", server, monkeypatch):
        ring.log_strain(0, 2, 0)
        with monkeypatch.context() as first_release:
            first_release.setattr("monitor.store.migrate._check_encoding", lambda _: None)
            ring.ok("import")
        ring.ok("status")
        assert "encoding cannot hold" in ring.run("event", "rezeroed", "G1C", "--at", stamp(1), "--why", "żółć").err


@pytest.mark.parametrize(
    ("table", "rows"),
    [("alembic_version", ["ae1027a6acf"]), ("alembic_version", ["0001"]), ("alembic_version", []), ("events", [])],
)
def test_another_programs_tables_are_named_and_left_alone(ring, table, rows):
    with closing(sqlite3.connect(path := ring.path / "soilshell.db", isolation_level=None)) as theirs:
        theirs.executescript(f"CREATE TABLE invoices (id); CREATE TABLE {table} (version_num)")
        theirs.executemany(f"INSERT INTO {table} VALUES (?)", [[row] for row in rows])
    before = path.read_bytes()
    assert f"another program's table {table}" in ring.run("import").err
    assert path.read_bytes() == before


def test_a_schema_of_its_own_works_beside_another_program_as_the_message_says(ring, server, monkeypatch, tmp_path):
    server.execute("CREATE TABLE alembic_version AS SELECT 'ae1027a6acf' AS version_num; CREATE SCHEMA arch")
    assert "?options=-csearch_path=NAME" in ring.run("import").err
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", os.environ["SOILSHELL_DATABASE_URL"] + "?options=-csearch_path=arch")
    ring.log([(0, 1.0)], channels=["A"])
    ring.ok("import")
    ring.ok("backup", tmp_path / "a.zip")
    assert len(ring.values("A")) == 1
    assert server.execute("TABLE alembic_version").fetchall() == [("ae1027a6acf",)]


@pytest.mark.parametrize(
    ("made_before", "taken_away"), [(False, "CREATE"), (False, "ALL"), (True, "CREATE"), (True, "ALL")]
)
def test_missing_rights_are_named_as_such(ring, server, monkeypatch, made_before, taken_away):
    ring.log([(0, 1.0)], channels=["A"])
    if made_before:
        ring.ok("import")
    role = f"soilshell_test_{uuid.uuid4().hex}"
    server.execute(f"CREATE ROLE {role} LOGIN PASSWORD 'hunter2'; REVOKE {taken_away} ON SCHEMA public FROM PUBLIC")
    try:
        change_url(monkeypatch, username=role, password="hunter2")
        said = ring.run("import").err
    finally:
        server.execute(f"DROP ROLE {role}")
    assert "grant it USAGE and CREATE" in said
    assert "free space" not in said and "hunter2" not in said


def test_a_deleted_database_is_named_as_such(ring, server, monkeypatch):
    change_url(monkeypatch, database=f"soilshell_test_{uuid.uuid4().hex}")
    assert "If it was deleted, create it and restore a backup" in ring.run("status").err


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() == 0, reason="file modes do not bind this account")
def test_a_file_that_may_not_be_written_is_named_as_such(ring):
    ring.ok("import")
    (ring.path / "soilshell.db").chmod(0o444)
    assert "must be able to read and write" in ring.run("import").err


def test_sqlite_before_3_35_is_sent_no_returning(ring, monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3.dbapi2, "sqlite_version_info", (3, 34, 1))
    sent = []

    def note(connection, cursor, statement, *_):
        sent.append(statement)

    sa.event.listen(sa.Engine, "before_cursor_execute", note)
    try:
        ring.log([(0, 1.0)], channels=["A"])
        ring.ok("import")
        ring.ok("backup", tmp_path / "a.zip")
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", note)
    assert any(statement.startswith("INSERT INTO channels") for statement in sent)
    assert not [statement for statement in sent if "RETURNING" in statement]


def test_a_much_older_sqlite_is_named(ring, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 7, 17))
    assert "SQLite 3.7.17" in ring.run("import").err


def test_the_server_gives_up_a_silent_client_within_two_minutes(ring, server):
    with Site(ring.path) as site, site.database.reading() as db:
        if db.connection.scalar(sa.text("SELECT inet_client_addr()")) is None:
            pytest.skip("the server is not reached by TCP")
        found = dict(db.rows(sa.text("SELECT name, setting::int FROM pg_settings WHERE name LIKE 'tcp%'")))
    assert 0 < found["tcp_keepalives_idle"] + found["tcp_keepalives_interval"] * found["tcp_keepalives_count"] < 120
    assert 0 < found["tcp_user_timeout"] < 120_000


def test_a_writer_logs_that_it_waits(ring, database, monkeypatch, caplog):
    monkeypatch.setattr(engines, "SAY_WAITING_AFTER_S", 0)
    with Site(ring.path) as first, Site(ring.path) as second, first.database.writing():
        assert "Waiting" not in caplog.text
        with pytest.raises(Busy), second.database.writing(wait_s=0.6):
            pass
    assert caplog.text.count("Waiting for another process") == 1
