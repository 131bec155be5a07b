"""`python -m tests.freeze` writes tests/data/frozen/NNNN for the newest format. Run it once, when a format is added.

It opens the first format's project, puts it through a day's work, and keeps the folder, a backup, and what each
command then lists. Add to `work` whatever a new format stores.
"""

import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from monitor.store import migrate
from tests.cases import ROOT
from tests.sites import Folder

FROZEN = ROOT / "tests" / "data" / "frozen"
FIRST = FROZEN / "0001"


def work(folder):
    """An overload that comes and goes after the lift, and a forecast."""
    folder.log_strain(18.5, 20, lambda hour: -1200 if hour < 19.5 else -100)
    folder.log_strain(21, 22, -100)
    folder.write("inbox/survey_2025-06-02_2130.csv", "Point,Height\nBM1,101.25\n")  # levelling, of no target
    folder.ok("import")
    folder.write("plan.csv", "phase,fill_left_m,fill_right_m\nlift-2,9.5,9.5\n")
    folder.ok("forecast")


def freeze(scratch, home):
    folder = Folder(shutil.copytree(FIRST / "project", scratch / "project"))
    work(folder)
    (home / "expected").mkdir(parents=True)
    for file in (FIRST / "expected").glob("*.csv"):
        listed = folder.ok(*file.stem.split("_"), "--format", "csv").out
        (home / "expected" / file.name).write_text(listed, "utf-8", newline="")
    folder.ok("backup", home / "backup.zip")
    with closing(sqlite3.connect(folder.path / "soilshell.db", isolation_level=None)) as connection:
        connection.executescript("UPDATE projects SET folder = ''; VACUUM")  # it names a path of this machine
    shutil.copytree(folder.path, home / "project", ignore=shutil.ignore_patterns("backups", ".soilshell"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        freeze(Path(scratch), FROZEN / migrate.revisions()[-1])
