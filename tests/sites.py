"""Small projects and logger files for tests, and ways to run the command on them."""

import csv
import io
import math
import os
import shutil
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from unittest import mock

from tests.cases import project_folder

COMMAND = [sys.executable, "-P", "-m", "soilshell"]
RADIUS_M, AREA, MODULUS_GPA = 6.0, 9.81, 205
STATIONS_M = [round(math.pi * RADIUS_M * j / 6, 3) for j in range(1, 6)]
GAUGES = [f"G{j}{face}" for j in range(1, 6) for face in "CV"]
RING = f"""
name = "Test ring"
timezone = "UTC"
[soil]
unit_weight_kn_m3 = 20
friction_angle_deg = 36
[[bands]]
name = "B1"
supports = "pinned"
arcs = [{{ radius_m = {RADIUS_M}, sweep_deg = 180 }}]
left_foot = {{ easting = 1000, northing = 5000, height = 100 }}
right_foot = {{ easting = 1012, northing = 5000, height = 100 }}
[bands.profile]
pitch_mm = 381
depth_mm = 140
thickness_mm = 7
yield_strength_mpa = 315
area_mm2_per_mm = {AREA}
inertia_mm4_per_mm = 24165
[[sources]]
name = "surveys"
kind = "survey"
files = "inbox/survey*.csv"
interval_s = 0.5
[[sources]]
name = "logger"
kind = "strain"
files = "inbox/*.dat"
interval_s = 0.5
"""
START = datetime(2025, 6, 2)


def at(hours):
    return START + timedelta(hours=hours)


def instant(hours):
    """In microseconds since 1970, as the program counts."""
    return round(at(hours).replace(tzinfo=UTC).timestamp() * 1e6)


def stamp(hours):
    return f"{at(hours):%Y-%m-%d %H:%M:%S}"


@dataclass
class Done:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def run(*words):
    """The command line, in this process."""
    from soilshell.cli import main

    out, err = io.StringIO(), io.StringIO()
    with mock.patch.object(sys, "argv", ["soilshell", *map(str, words)]), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as stop:
            return Done(stop.code or 0, out.getvalue(), err.getvalue())


def toa5_header(channels):
    lines = [
        ["TOA5", "Arch", "CR6", "1", "Std", "CPU:a.CR6", "0", "Strain"],
        ["TIMESTAMP", "RECORD", *channels],
        ["TS", "RN", *["" for _ in channels]],
        ["", "", *["Smp" for _ in channels]],
    ]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines)


def toa5_rows(rows):
    """`rows` holds a time, as hours or as text, and then the values."""
    return "".join(
        f'"{when if isinstance(when, str) else stamp(when)}",{number},'
        + ",".join('"NAN"' if value is None else repr(value) for value in values)
        + "\r\n"
        for number, (when, *values) in enumerate(rows)
    )


class Folder:
    """A project folder, and the command run on it."""

    def __init__(self, path):
        self.path = path

    @classmethod
    def of_case(cls, name, path):
        shutil.copytree(project_folder(name), path)
        return cls(path)

    @classmethod
    def ring(cls, path):
        """A 12 m semicircle with five gauge pairs and three targets. Its baseline is the first six hours."""
        (path / "inbox").mkdir(parents=True)
        folder = cls(path)
        folder.write("project.toml", RING)
        places = [(s_m, face) for s_m in STATIONS_M for face in ("crest", "valley")]
        rows = [f"{name},B1,{s_m},{face},microstrain,1\n" for name, (s_m, face) in zip(GAUGES, places, strict=True)]
        folder.write("gauges.csv", "channel,band,s_m,position,unit,factor\n" + "".join(rows))
        references = "".join(f"R{n},,reference\n" for n in (1, 2, 3))
        folder.write("targets.csv", "point,band,role\nL,B1,target\nTOP,B1,target\nR,B1,target\n" + references)
        folder.phases(("baseline", 0, 6, 0, 0))
        return folder

    def write(self, name, text):
        (self.path / name).write_bytes(text.encode())
        return self.path / name

    def append(self, name, text):
        with (self.path / name).open("ab") as file:
            file.write(text.encode())

    def edit(self, name, old, new):
        text = (self.path / name).read_bytes().decode()
        assert old in text
        self.write(name, text.replace(old, new, 1))

    def settings(self, text):
        """Adds to the end of project.toml, where a bare key belongs to the logger's source."""
        self.append("project.toml", text + "\n")

    def phases(self, *phases):
        rows = [
            f"{name},{stamp(a)},{'' if b is None else stamp(b)},{left},{right}\n" for name, a, b, left, right in phases
        ]
        self.write("phases.csv", "phase,start,end,fill_left_m,fill_right_m\n" + "".join(rows))

    def log(self, rows, name="a.dat", channels=GAUGES):
        """Appends records to a logger file, which is begun if need be."""
        if not (self.path / "inbox" / name).exists():
            self.write(f"inbox/{name}", toa5_header(channels))
        self.append(f"inbox/{name}", toa5_rows(rows))

    def log_strain(self, start, stop, microstrain, step=0.5, **others):
        """Every gauge reads 1000 plus `microstrain`, which may depend on the hour, unless it is named in `others`."""
        hours = [start + step * n for n in range(round((stop - start) / step))]
        level = microstrain if callable(microstrain) else lambda hour: microstrain
        changes = [[others.get(name, level(hour)) for name in GAUGES] for hour in hours]
        rows = [[None if change is None else 1000 + change for change in row] for row in changes]
        self.log((hour, *row) for hour, row in zip(hours, rows, strict=True))

    def survey(self, hours, shift_mm=(0, 0, 0), **moved_mm):
        """The ring's points, all shifted by `shift_mm` and each by its own east, north and up."""
        side = RADIUS_M * math.sqrt(0.75)
        places = {"L": (1006 - side, 5000, 103), "TOP": (1006, 5000, 106), "R": (1006 + side, 5000, 103)}
        places |= {"R1": (980, 5030, 101), "R2": (1030, 5025, 102), "R3": (1005, 4960, 100)}
        lines = ["Point,Easting,Northing,Height"]
        for name, place in places.items():
            if (own := moved_mm.get(name, (0, 0, 0))) is not None:
                moved = [f"{a + (b + c) / 1000:.4f}" for a, b, c in zip(place, own, shift_mm, strict=True)]
                lines.append(",".join([name, *moved]))
        return self.write(f"inbox/survey_{at(hours):%Y-%m-%d_%H%M}.csv", "\n".join(lines) + "\n")

    def run(self, *words):
        return run(*words, "--project", self.path)

    def ok(self, *words):
        done = self.run(*words)
        assert done.code == 0, done.err
        return done

    def rows(self, *words):
        return self.ok(*words, "--format", "csv").rows

    def values(self, channel):
        return [(row["time"], float(row["value"])) for row in self.rows("export", "readings", "--channel", channel)]

    def alarms(self, name):
        """Oldest first."""
        return sorted((row for row in self.rows("alarms") if row["name"] == name), key=lambda row: row["raised"])

    def result(self, phase, band="B1"):
        from monitor.analysis.results import results_of
        from monitor.refresh import refresh_if_behind
        from monitor.site import Site

        with Site(self.path) as site:
            refresh_if_behind(site)
            return results_of(site, band)[phase]

    def strains(self, phase):
        found = self.result(phase).observed.strains
        return dict(zip(found.names, found.microstrain, strict=True))

    def start(self, *words, **options):
        """The command line, as a process of its own."""
        command = [*COMMAND, *map(str, words), "--project", str(self.path)]
        return subprocess.Popen(command, **{"env": os.environ.copy(), "text": True, **options})


def wait_for(condition, what, patience_s=90):
    """The first true value of `condition`."""
    deadline = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found
