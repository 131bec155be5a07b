"""The live demo's simulated site: while the demo is served it logs, places the next lift, and surveys it."""

import csv
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import tzinfo
from pathlib import Path

import numpy as np
from filelock import Timeout

from monitor import clock
from monitor.project.folder import Project
from monitor.project.saving import replace_file
from soilshell.demo.live import LOGGER_FILE, NAME, PLACED, feed_lock, is_live_demo, logger_line, simulated_job

LIFT_FROM_S, LIFT_TO_S = 40, 50  # after the dashboard is up: time enough to see it green first
SURVEY_AT_S = 60
_BUSY_S, _BUSY_INTERVAL_S, _INTERVAL_S = 90, 5, 30  # it logs faster at first, so that there is something to watch
_SURVEY_NOISE_M = 0.0005
_SURVEY_AGAIN_US = clock.DAY

log = logging.getLogger("soilshell")


class Feed:
    """Call `step` often. It writes only field files, as a logger and a surveyor would."""

    def __init__(self, folder: Path, zone: tzinfo) -> None:
        self._folder, self._zone, self._job = folder, zone, simulated_job()
        self._started_us, self._logged_us, self._surveyed_us = clock.now(), clock.EARLIEST, clock.EARLIEST
        self._number = (folder / LOGGER_FILE).read_bytes().count(b"\n") - self._job.header.count("\n")
        self._noise = np.random.default_rng(self._number)
        self.is_placed = len(list((folder / "inbox").glob("survey_*"))) > PLACED + 1

    def step(self) -> None:
        now_us = clock.now()
        seconds = (now_us - self._started_us) / clock.SECOND
        if now_us - self._logged_us >= (_BUSY_INTERVAL_S if seconds < _BUSY_S else _INTERVAL_S) * clock.SECOND:
            self._log(now_us, 1.0 if self.is_placed else float(np.interp(seconds, [LIFT_FROM_S, LIFT_TO_S], [0, 1])))
        if (self.is_placed or seconds >= SURVEY_AT_S) and now_us - self._surveyed_us >= _SURVEY_AGAIN_US:
            self._survey(now_us)

    def _log(self, now_us: int, share: float) -> None:
        """`share` is how much of the next lift is in place."""
        time = clock.local(now_us, self._zone).replace(tzinfo=None)
        strains = (1 - share) * self._job.strains(PLACED) + share * self._job.strains(PLACED + 1)
        with (self._folder / LOGGER_FILE).open("ab") as file:
            file.write(logger_line(time, self._number, self._job.record(time, strains, self._noise)).encode())
        self._logged_us, self._number = now_us, self._number + 1

    def _survey(self, now_us: int) -> None:
        """Each has errors of its own, since a survey that repeats another is taken for a copy."""
        time, lift = clock.local(now_us, self._zone), self._job.phases[PLACED + 1]
        header, *points = csv.reader(self._job.survey(PLACED + 1).read_text("utf-8").splitlines())
        lines = [",".join([*header, "Time"])]
        for name, *place in points:
            measured = self._noise.normal(np.array(place, float), _SURVEY_NOISE_M)
            lines.append(",".join([name, *(f"{metres:.4f}" for metres in measured), f"{time:%Y-%m-%d %H:%M:%S}"]))
        replace_file(self._folder / "inbox" / f"survey_{time:%Y-%m-%d_%H%M%S}.csv", "\n".join([*lines, ""]).encode())
        if not self.is_placed:
            log.info(
                "Simulated: %s is placed, to %s m. Enter it under Data, Phases.", lift["phase"], lift["fill_left_m"]
            )
        self.is_placed, self._surveyed_us = True, now_us


@contextmanager
def feeding(project: Project) -> Iterator[None]:
    """Feed the project meanwhile, if it is the live demo and no other process feeds it."""
    if project.settings.name != NAME or not (project.folder / LOGGER_FILE).is_file():
        yield
        return
    try:
        (lock := feed_lock(project.folder)).acquire()
    except Timeout:
        yield
        return
    stopping = threading.Event()
    thread = threading.Thread(target=_feed, args=(project, stopping), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
        lock.release()


def _feed(project: Project, stopping: threading.Event) -> None:
    feed = Feed(project.folder, project.zone)
    if not feed.is_placed:
        log.info("Simulated: the next lift is placed in %d s, and surveyed in %d s.", LIFT_FROM_S, SURVEY_AT_S)
    try:
        while not stopping.wait(0.5):
            if is_live_demo(project.folder):  # it may have been renamed meanwhile
                feed.step()
    except OSError as error:
        log.warning("The simulated readings have stopped: %s", error)
