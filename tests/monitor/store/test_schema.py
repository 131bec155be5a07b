import shutil
import socket
import sqlite3
import zipfile
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from monitor.site import Site
from monitor.store import migrate
from monitor.store.tables import metadata
from tests.sites import Folder, at

LATER_RELEASE = """
import sqlalchemy as sa
from alembic import op

revision = "9000"
down_revision = "{head}"


def upgrade():
    op.add_column("imports", sa.Column("later", sa.Text))
    {more}
"""


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    def install(more=""):
        scripts = shutil.copytree(migrate.SCRIPTS, tmp_path / "100% new")
        (scripts / "versions" / "9000_later.py").write_text(
            LATER_RELEASE.format(head=migrate.revisions()[-1], more=more)
        )
        monkeypatch.setattr(migrate, "SCRIPTS", scripts)

    return install


def test_the_migrations_build_exactly_the_tables_of_the_models(ring, database):
    with Site(ring.path) as site, site.database.reading() as db:
        context = MigrationContext.configure(db.connection, opts={"compare_type": True})
        assert compare_metadata(context, metadata) == []
        inspector = sa.inspect(db.connection)
        for name, table in metadata.tables.items():
            assert inspector.get_pk_constraint(name)["constrained_columns"] == [c.name for c in table.primary_key]


def test_a_newer_database_is_refused_untouched(ring):
    ring.ok("import")
    connection = sqlite3.connect(ring.path / "soilshell.db", isolation_level=None)
    connection.executescript("UPDATE alembic_version SET version_num = '9999'; PRAGMA journal_mode = DELETE")
    connection.close()
    before = (ring.path / "soilshell.db").read_bytes()
    done = ring.run("import")
    assert done.code == 1
    assert "newer" in done.err
    assert (ring.path / "soilshell.db").read_bytes() == before


def test_an_upgrade_first_makes_a_backup_that_restores(ring, database, later_release, tmp_path, monkeypatch):
    ring.log_strain(0, 2, 0)
    ring.ok("import")
    before = ring.values("G1C")
    later_release()
    assert ring.values("G1C") == before
    (backup,) = (ring.path / "backups").iterdir()
    assert "project.toml" in zipfile.ZipFile(backup).namelist()
    monkeypatch.delenv("SOILSHELL_DATABASE_URL", raising=False)
    copy = Folder(tmp_path / "copy")
    copy.ok("restore", backup)
    assert copy.values("G1C") == before


def test_an_upgrade_that_fails_leaves_the_schema_as_it_was(ring, database, later_release):
    with Site(ring.path) as site:
        later_release("op.execute('SELECT * FROM no_such_table')")
        assert ring.run("status").code == 1
        with site.database.reading() as db:
            assert "later" not in [column["name"] for column in sa.inspect(db.connection).get_columns("imports")]


def test_any_sql_client_can_read_the_readings(ring, database):
    ring.log([(1.5, 42.25)], channels=["A"])
    ring.ok("import")
    with Site(ring.path) as site, site.database.reading() as db:
        ((channel, time, value),) = db.rows(sa.text("SELECT channel, time, value FROM plain_readings"))
    assert (channel, value) == ("A", 42.25)
    assert datetime.fromisoformat(str(time)) == at(1.5).replace(tzinfo=UTC)


def test_a_file_that_is_no_database_gets_a_message(ring):
    ring.write("soilshell.db", "not a database, but long enough to have a header" * 10)
    done = ring.run("status")
    assert done.code == 1
    assert "soilshell.db" in done.err


def test_projects_share_a_server_and_see_only_their_own(tmp_path, postgres_url, monkeypatch):
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    first, second = Folder.ring(tmp_path / "first"), Folder.ring(tmp_path / "second")
    second.edit("project.toml", "Test ring", "Robert'); DROP TABLE readings; --")
    for folder, value in ((first, 1.0), (second, 2.0)):
        folder.log([(0, value)], channels=["A"])
        folder.ok("import")
    assert [[value for _, value in folder.values("A")] for folder in (first, second)] == [[1.0], [2.0]]
    assert [row["id"] for row in second.rows("log", "imports")] == ["1"]
    assert not (first.path / "soilshell.db").exists()


def test_renaming_a_project_never_loses_its_record(ring, database):
    ring.log([(0, 1.0)], channels=["A"])
    ring.ok("import")
    ring.edit("project.toml", 'name = "Test ring"', 'name = "New name"')
    if database == "postgresql":
        assert 'id = "Test ring"' in ring.run("status").err
        ring.edit("project.toml", "timezone", 'id = "Test ring"\ntimezone')
    assert len(ring.values("A")) == 1


@pytest.mark.parametrize(
    "url", ["postgresql://me:hunter2@127.0.0.1:{port}/x", "hunter2", "mysql://me:hunter2@127.0.0.1/x"]
)
def test_a_bad_database_url_never_shows_its_password(ring, monkeypatch, url):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SOILSHELL_DATABASE_URL", url.format(port=closed.getsockname()[1]))
        done = ring.run("status")
    assert done.code == 1
    assert "hunter2" not in done.err


def test_an_edited_copy_of_a_folder_cannot_act_on_the_live_project(ring, tmp_path, postgres_url, monkeypatch):
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    ring.ok("import")
    copy = Folder(shutil.copytree(ring.path, tmp_path / "what if"))
    copy.ok("status")
    copy.settings("[limits]\nsection_use = { alarm = 9 }")
    assert "its own name or id" in copy.run("status").err
