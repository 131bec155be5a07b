"""Years of service: what one more day costs, and how long the first import of ten years takes."""

import shutil
import statistics
import time
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.in_service import DAY, HOUR, imported, surveys
from benchmarks.made_up import demo_levels, scratch, write_records
from benchmarks.rows import Row
from ingest.worker import Worker
from monitor import clock
from monitor.site import Site

_TURNS = 9


def measure() -> list[Row]:
    (young, *of_one), (old, verdict, history) = imported(1), imported(10)
    first_s, tenth_s = new_day_seconds([shutil.copytree(folder, scratch("day")) for folder in (young, old)])
    growth = (verdict.seconds + history.seconds) / sum(run.seconds for run in of_one)
    return [
        Row(
            "Worker, one more day after ten years (CPU time, median of 9)",
            f"{tenth_s:.2f} s",
            f"{tenth_s / first_s:.2f} times that after one year",
            "1.25 times",
            tenth_s < 1.25 * first_s,
        ),
        Row(
            "First import of ten years: the verdict, then the estimate of every day",
            f"{verdict.seconds:.0f} s, then {history.seconds:.0f} s",
            f"{growth:.1f} times the time of one year",
            "60 s for the verdict, and 11 times",
            verdict.seconds < 60 and growth < 11,
        ),
    ]


def new_day_seconds(folders: list[Path]) -> tuple[float, float]:
    """The two projects take their turns alternately, so that a slow spell of the machine falls on both."""
    tomorrow, seconds = (np.datetime64("today") + DAY).astype("datetime64[s]"), ([], [])
    with Site(folders[0], unattended=True) as young, Site(folders[1], unattended=True) as old:
        workers = [Worker(young), Worker(old)]
        for day in tomorrow + np.arange(_TURNS + 1) * DAY:
            for worker, taken in zip(workers, seconds, strict=True):
                _write_day(worker.site.project.folder / "inbox", day)
                with mock.patch.object(clock, "now", lambda day=day: int((day + DAY).astype(int)) * clock.SECOND):
                    start = time.process_time()
                    worker.run_sources(worker.site.project.settings.sources)
                    taken.append(time.process_time() - start)
    first_s, tenth_s = (statistics.median(taken[1:]) for taken in seconds)
    return first_s, tenth_s


def _write_day(inbox: Path, day: np.datetime64) -> None:
    """24 records and a survey, added to the two files that hold all the years."""
    hours = int(day.astype(int)) // 3600
    write_records(inbox / "service.dat", hours, 24, demo_levels()[-1:], start=day - hours * HOUR, step_ms=3_600_000)
    since = surveys(day + 2 * HOUR - np.arange(len(demo_levels()))[::-1] * DAY)
    since[since["Time"] > day].to_csv(inbox / "survey_all.csv", mode="a", header=False, index=False)
