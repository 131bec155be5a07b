"""The demo arch after years of service that end now: a reading every hour and a survey every day."""

import functools
import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.made_up import DEMO, SOILSHELL, Run, demo_levels, scratch, timed, write_records

HOUR, DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")


def in_service(years: int) -> Path:
    """Imported, with every period estimated. A lift is placed on each of the first days, and the last stays open."""
    return imported(years)[0]


@functools.cache
def imported(years: int) -> tuple[Path, Run, Run]:
    """That project, and what its import and then its periods took. Several benchmarks share it."""
    folder, days = scratch("service"), round(365.25 * years)
    start = (np.datetime64("today") - days * DAY).astype("datetime64[s]")
    shutil.copytree(DEMO, folder, ignore=shutil.ignore_patterns("*.dat", "survey_*"))
    settings = (folder / "project.toml").read_text("utf-8")
    (folder / "project.toml").write_text(settings.replace("Europe/Warsaw", "+01:00"), "utf-8")
    phases = pd.read_csv(DEMO / "phases.csv")
    phases["start"] = start + phases.index.to_numpy() * DAY + HOUR
    phases["end"] = (phases["start"] + 12 * HOUR)[:-1]
    phases.to_csv(folder / "phases.csv", index=False)
    hours = (np.datetime64("now") - start) // HOUR
    write_records(folder / "inbox" / "service.dat", 0, hours, demo_levels(), 24, start=start, step_ms=3_600_000)
    surveys(start + np.arange(days) * DAY + 2 * HOUR).to_csv(folder / "inbox" / "survey_all.csv", index=False)
    return folder, timed(*SOILSHELL, "import", "--project", folder), timed(*SOILSHELL, "trends", "--project", folder)


def surveys(times: np.ndarray) -> pd.DataFrame:
    lifts = [pd.read_csv(file, index_col="Point") for file in sorted((DEMO / "inbox").glob("survey_*"))]
    every = pd.concat({time: lifts[min(day, len(lifts) - 1)] for day, time in enumerate(times)}, names=["Time"])
    return (every + np.random.default_rng(0).normal(0, 0.0005, every.shape)).round(4).reset_index()
