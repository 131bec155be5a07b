"""An import in a real process, killed or backed up while it works."""

import shutil
import subprocess
import sys
import threading

import pytest

from tests.sites import GAUGES, Folder, wait_for

MOMENTS = 20
# Counts the statements, bulk loads and commits of an import, and at the chosen one kills the process or waits.
STOPPING_AT = """
import os, signal, sys
import sqlalchemy as sa
from monitor.store import bulk
from soilshell.cli import main

last, how, count = int(sys.argv.pop(1)), sys.argv.pop(1), 0

def step(*_):
    global count
    count += 1
    if count == last and how == "kill":
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

def insert(connection, table, columns, real=bulk.insert):
    real(connection, table, columns)
    step()
    if how == "wait" and table.name == "readings":
        print("loading", flush=True)
        sys.stdin.readline()

bulk.insert = insert
for name in ("after_cursor_execute", "commit"):
    sa.event.listen(sa.Engine, name, step)
try:
    main()
finally:
    print(count)
"""


def importing(folder, last, how, **options):
    command = [sys.executable, "-P", "-c", STOPPING_AT, str(last), how, "import", "--project", str(folder.path)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, **options)


def exports(folder):
    tables = [folder.ok("export", what).out for what in ("readings", "surveys", "results")]
    imports = [(row["file"], row["new"], row["repeated"], row["sha256"]) for row in folder.rows("log", "imports")]
    return tables, imports, folder.rows("alarms")


@pytest.fixture
def site(ring):
    ring.settings("[limits]\nsteel_stress_mpa = { warning = 25 }")
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8))
    ring.log_strain(0, 12, 0, 0.05)
    ring.log([(12 + n / 20, *[900.0 + n % 3] * len(GAUGES)) for n in range(120)], "b.dat")
    ring.survey(1)
    ring.survey(13, TOP=(0, 0, -1))
    return ring


def test_an_import_killed_at_any_moment_ends_as_a_clean_one(site, database, tmp_path):
    def copy(name):
        folder = Folder(shutil.copytree(site.path, tmp_path / name))
        folder.edit("project.toml", "Test ring", name)
        folder.ok("log")  # makes the schema, so that the moments are spread over the import itself
        return folder

    clean = copy("clean")
    steps = int(importing(clean, 0, "kill").communicate()[0])
    expected = exports(clean)
    assert expected[2], "the clean run raises an alarm, so the comparison covers alarms too"
    for moment in range(1, MOMENTS + 1):
        folder = copy(f"killed {moment}")
        process = importing(folder, steps * moment // (MOMENTS + 1), "kill")
        assert process.communicate()[0] == "", "it was killed before it could finish"
        folder.ok("import")
        assert exports(folder) == expected


@pytest.mark.parametrize("step", [5, 40])
def test_a_process_killed_while_it_makes_the_database_leaves_a_usable_one(site, database, step):
    assert importing(site, step, "kill").communicate()[0] == ""
    site.ok("import")
    assert len(site.values("G1C")) == 360


def test_a_backup_taken_during_an_import_restores_to_a_consistent_project(site, database, tmp_path, monkeypatch):
    process = importing(site, 0, "wait", stdin=subprocess.PIPE)
    try:
        process.stdout.readline()
        print(file=process.stdin, flush=True)
        assert process.stdout.readline() == "loading\n"  # the first logger file is in, the second half-way
        saving = threading.Thread(target=site.ok, args=("backup", tmp_path / "a.zip"))
        saving.start()
        wait_for(lambda: not saving.is_alive(), "the backup, which must not wait for the import")
    finally:
        process.communicate("\n")
    whole = exports(site)
    monkeypatch.delenv("SOILSHELL_DATABASE_URL", raising=False)
    restored = Folder(tmp_path / "restored")
    restored.ok("restore", tmp_path / "a.zip")
    assert len(restored.values("G1C")) == 240
    assert restored.rows("log", "imports")[0]["file"] == "inbox/a.dat"
    shutil.copytree(site.path / "inbox", restored.path / "inbox", dirs_exist_ok=True)
    restored.ok("import")
    assert exports(restored)[:2] == whole[:2]
