"""Making the live demo: the simulated wide arch partway through its job, with dates that end now."""

import csv
import re
import shutil
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from monitor import clock
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.project.toml_file import read_toml

NAME = "Live demo arch (simulated)"
PLACED = 11  # lifts. The next takes the crown past its warning level
LOGGER_FILE = Path("inbox", "Arch_Strain.dat")
_ARCH = Path(__file__).parent / "arch"
_LOGGER_LAG = timedelta(hours=1)  # the simulated logger kept winter time, and its phases are in summer time
_INTERVAL = timedelta(minutes=30)
_LEAST_REST = timedelta(hours=8)  # of the last lift that is placed
_NOISE_MICROSTRAIN = 2.0  # as in the simulated record
_HEADER_LINES, _FIRST_GAUGE = 4, 2  # of the logger's file; the battery and the air temperature come first
_EARLIER_RUNS = "earlier-runs"


@dataclass(frozen=True)
class Job:
    """The whole simulated job, on its site's wall clock."""

    header: str
    times: list[datetime]
    records: Floats
    phases: list[dict[str, str]]

    def start(self, lift: int) -> datetime:
        return datetime.fromisoformat(self.phases[lift]["start"])

    def strains(self, lift: int) -> Floats:
        """The gauges' mean readings while that lift stood still."""
        first = self.times.index(self.start(lift))
        return np.asarray(np.nanmean(self.records[first : first + 24, _FIRST_GAUGE:], axis=0))

    def survey(self, lift: int) -> Path:
        return _ARCH / "inbox" / f"survey_{self.start(lift):%Y-%m-%d}_1730.csv"

    def record(self, time: datetime, strains: Floats, noise: np.random.Generator) -> Floats:
        """These strains with noise, and the battery and air temperature of that time on the last day."""
        day = self.start(PLACED)
        like = self.times.index(day) + (time - day) % timedelta(days=1) // _INTERVAL
        return np.concatenate([self.records[like, :_FIRST_GAUGE], noise.normal(strains, _NOISE_MICROSTRAIN)])


@cache
def simulated_job() -> Job:
    lines = (_ARCH / LOGGER_FILE).read_text("utf-8").splitlines(keepends=True)
    rows = list(csv.reader(lines[_HEADER_LINES:]))
    times = [datetime.fromisoformat(row[0]) + _LOGGER_LAG for row in rows]
    phases = list(csv.DictReader((_ARCH / "phases.csv").read_text("utf-8").splitlines()))
    return Job("".join(lines[:_HEADER_LINES]), times, np.array([row[2:] for row in rows], float), phases)


def logger_line(time: datetime, number: int, record: Floats) -> str:
    values = ",".join('"NAN"' if np.isnan(value) else f"{value:.1f}" for value in record)
    return f'"{time:%Y-%m-%d %H:%M:%S}",{number},{values}\n'


def is_live_demo(folder: Path) -> bool:
    """Under another name the folder is somebody's own project, which must get no simulated readings."""
    try:
        return read_toml(folder / "project.toml").get("name") == NAME
    except (InputError, OSError):
        return False


def feed_lock(folder: Path) -> FileLock:
    """Held while the demo is served."""
    return FileLock(folder / ".live-demo.lock", timeout=0, thread_local=False)


def make(folder: Path) -> Path | None:
    """Write the demo afresh. Returns where an earlier run of it was moved to, if there was one."""
    now = clock.local(clock.now(), UTC)
    # The machine's present offset, so that the times match the user's watch and no clock change falls among them.
    zone = timezone(now.astimezone().utcoffset() or timedelta())
    moved_to = _clear(folder, zone)
    job, today = simulated_job(), now.astimezone(zone).replace(tzinfo=None, microsecond=0)
    shift = timedelta(days=(today - _LEAST_REST - job.start(PLACED)).days)
    (folder / "inbox").mkdir(parents=True)
    _write(folder / "project.toml", _settings(now.astimezone(zone)))
    for name in ("gauges.csv", "targets.csv", "predictions.csv"):
        shutil.copyfile(_ARCH / name, folder / name)
    _write_phases(folder, job, shift)
    _write(folder / LOGGER_FILE, job.header + "".join(_logger_lines(job, shift, today)))
    for lift in range(PLACED + 1):
        shutil.copyfile(job.survey(lift), folder / "inbox" / f"survey_{job.start(lift) + shift:%Y-%m-%d}_1730.csv")
    return moved_to


def _clear(folder: Path, zone: tzinfo) -> Path | None:
    """Move an earlier run aside, with whatever was tried on it."""
    if not is_live_demo(folder):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(str(folder), "this holds something other than this demo", "Name a new or empty folder.")
        return None
    home = folder / _EARLIER_RUNS / f"{clock.local(clock.now(), zone):%Y-%m-%d-%H%M%S-%f}"
    try:
        with feed_lock(folder) as lock:
            home.mkdir(parents=True)
            staying = (_EARLIER_RUNS, Path(lock.lock_file).name, "project.toml")
            shutil.copy(folder / "project.toml", home)  # it marks the folder as ours, should this be cut short
            for path in [path for path in folder.iterdir() if path.name not in staying]:
                path.rename(home / path.name)
    except Timeout:
        raise InputError(str(folder), "this demo is being served", "Stop it first, or name another folder.") from None
    return home


def _settings(now: datetime) -> str:
    # With an id of its own, each run also starts afresh in a PostgreSQL database.
    top = (
        f'name = "{NAME}"\nid = "live demo {now.isoformat()}"\nsimulated = true\ntimezone = "{now.isoformat()[-6:]}"\n'
    )
    text = (_ARCH / "project.toml").read_text("utf-8")
    text = re.sub(r"(?m)^timezone = .*\n", "", text[text.index("\n[soil]") :])
    return top + re.sub(r"(?m)^files = .*$", r"\g<0>\ninterval_s = 5", text)


def _write_phases(folder: Path, job: Job, shift: timedelta) -> None:
    """The last lift that is placed is still open, as it would be on a site. The rest are the plan."""
    placed, planned = ["phase,start,end,fill_left_m,fill_right_m\n"], ["phase,fill_left_m,fill_right_m\n"]
    for lift, phase in enumerate(job.phases):
        start, end = (f"{datetime.fromisoformat(phase[key]) + shift:%Y-%m-%d %H:%M}" for key in ("start", "end"))
        fills = f"{phase['fill_left_m']},{phase['fill_right_m']}\n"
        if lift <= PLACED:
            placed.append(f"{phase['phase']},{start},{end if lift < PLACED else ''},{fills}")
        else:
            planned.append(f"{phase['phase']},{fills}")
    _write(folder / "phases.csv", "".join(placed))
    _write(folder / "plan.csv", "".join(planned))


def _logger_lines(job: Job, shift: timedelta, today: datetime) -> list[str]:
    """The record up to the last lift that is placed, and then that lift standing still until now."""
    count, noise = job.times.index(job.start(PLACED)), np.random.default_rng(0)
    rows = [(time + shift, record) for time, record in zip(job.times[:count], job.records, strict=False)]
    while (time := rows[-1][0] + _INTERVAL) < today:
        rows.append((time, job.record(time, job.strains(PLACED), noise)))
    return [logger_line(time, number, record) for number, (time, record) in enumerate(rows)]


def _write(path: Path, text: str) -> None:
    path.write_bytes(text.encode())
