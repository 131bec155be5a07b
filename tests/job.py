"""The simulated wide arch as a job in progress: its data come in lift by lift, and the clock follows them."""

import csv
import shutil
from datetime import datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from monitor import clock
from tests.cases import project_folder, truth_file
from tests.live import LiveRing

WHOLE = project_folder("wide-arch")
PHASES = list(csv.DictReader((WHOLE / "phases.csv").read_text("utf-8").splitlines()))
HEADER = "phase,fill_left_m,fill_right_m\n"


@cache
def true_crown_mm(lift):
    rows = csv.DictReader(truth_file("wide-arch").read_text("utf-8").splitlines())
    along = [float(row["uy_mm"]) for row in rows if row["phase"] == PHASES[lift]["phase"]]
    return along[len(along) // 2]


class Job(LiveRing):
    @classmethod
    def after(cls, lift, path, monkeypatch):
        """With the data up to this lift, which are not imported yet."""
        job = cls(shutil.copytree(WHOLE, path, ignore=shutil.ignore_patterns("*.dat", "survey_*")))
        job.settings('[[recipients]]\nname = "Engineer"\nurl_env = "NOT_SET"')
        job.follow_the_clock(monkeypatch)
        job.place(lift)
        return job

    def follow_the_clock(self, monkeypatch):
        monkeypatch.setattr(clock, "now", lambda: self.now_us)

    def place(self, lift, entered=None):
        """Bring in the data up to this lift, and enter the phases: all so far, or else those numbered in `entered`."""
        rows = [PHASES[number].values() for number in entered or range(lift + 1)]
        self.write("phases.csv", "".join(",".join(row) + "\n" for row in (PHASES[0], *rows)))
        end = datetime.fromisoformat(PHASES[lift]["end"])
        lines, last = (WHOLE / "inbox/Arch_Strain.dat").read_text().splitlines(True), f"{end - timedelta(hours=1)}"
        self.write("inbox/Arch_Strain.dat", "".join(lines[:4] + [line for line in lines[4:] if line[1:20] <= last]))
        for survey in (WHOLE / "inbox").glob("survey_*"):
            if survey.name[7:17] < f"{end:%Y-%m-%d}":
                shutil.copy(survey, self.path / "inbox")
        self.now_us = clock.instant(end + timedelta(hours=1), ZoneInfo("Europe/Warsaw"), "")

    def plan(self, *lifts, name="plan.csv"):
        """Plan these lifts of the real job."""
        rows = [",".join(PHASES[lift][column] for column in HEADER.strip().split(",")) + "\n" for lift in lifts]
        return self.write(name, HEADER + "".join(rows))

    def figures(self, quantity, *words):
        """The forecast's rows for one figure, by phase."""
        return {row["phase"]: row for row in self.rows("forecast", "--figures", *words) if row["quantity"] == quantity}

    def forecast_titles(self):
        return [title for title in self.titles() if "FORECAST" in title]
