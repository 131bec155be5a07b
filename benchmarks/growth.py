"""Whether an import costs only what is new: after a year of surveys, among many files, and at a high rate."""

import statistics
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.made_up import (
    DEMO,
    FIRST_RECORD,
    SOILSHELL,
    demo_levels,
    long_record,
    phase_time,
    timed,
    write_records,
)
from benchmarks.rows import Row
from ingest.worker import Worker
from monitor.site import Site

HOURS_A_YEAR = 8760
_TURNS = 9


def measure() -> list[Row]:
    return [survey_turns(one_file=True), survey_turns(one_file=False), small_files(), fast_logger()]


def survey_turns(*, one_file: bool) -> Row:
    """The two projects take their turns alternately, so that a slow spell of the machine falls on both."""
    counts = HOURS_A_YEAR // 10, HOURS_A_YEAR
    folders = [surveyed(count, one_file) for count in counts]
    with Site(folders[0], unattended=True) as short, Site(folders[1], unattended=True) as long:
        workers, seconds = [Worker(short), Worker(long)], ([], [])
        for turn in range(-1, _TURNS):
            for worker, count, taken in zip(workers, counts, seconds, strict=True):
                if turn >= 0:
                    write_surveys(worker.site.project.folder, count + turn, 1, one_file)
                start = time.perf_counter()
                worker.run_sources(worker.site.project.settings.sources)
                taken.append(time.perf_counter() - start)
    few_s, many_s = (statistics.median(taken[1:]) for taken in seconds)
    return Row(
        f"Worker, one more hourly survey after 8,760, {'in one file' if one_file else 'a file each'} (median of 9)",
        f"{many_s:.2f} s",
        f"{many_s / few_s:.2f} times that after 876",
        "1.5 times, and 1 s",
        many_s < 1.5 * few_s and many_s < 1,
    )


def surveyed(count: int, one_file: bool) -> Path:
    """The demo, imported, with a survey every hour. All but the first 16 days lie in its open last phase."""
    folder = long_record(36 * 1440 * 17)
    write_surveys(folder, 0, count, one_file)
    timed(*SOILSHELL, "import", "--project", folder)
    return folder


def write_surveys(folder: Path, first: int, count: int, one_file: bool) -> None:
    lifts = [pd.read_csv(file, index_col=0) for file in sorted((DEMO / "inbox").glob("survey_*"))]
    places = [(list(lift.index), lift.to_numpy()) for lift in lifts]
    noise = np.random.default_rng(first)
    for hour in range(first, first + count):
        names, grid_m = places[min(hour // 24, len(places) - 1)]
        rows = zip(names, grid_m + noise.normal(0, 0.0005, grid_m.shape), strict=True)
        lines = [f"{name},{east:.4f},{north:.4f},{height:.4f}" for name, (east, north, height) in rows]
        when = phase_time(0, hour)
        if one_file:
            header = "" if hour else "Time,Point,Easting,Northing,Height\n"
            with (folder / "inbox" / "survey_all.csv").open("a") as file:
                file.write(header + "".join(f"{when},{line}\n" for line in lines))
        else:
            text = "\n".join(["Point,Easting,Northing,Height", *lines, ""])
            (folder / "inbox" / f"survey_{when[:10]}_{when[11:13]}00.csv").write_text(text)


def small_files() -> Row:
    few, many = (timed(*SOILSHELL, "import", "--project", with_small_files(count)) for count in (1000, 10_000))
    ratio = many.seconds / few.seconds
    beside = f"{ratio:.1f} times the time of 1,000"
    return Row("Import 10,000 small logger files", f"{many.seconds:.0f} s", beside, "11 times", ratio < 11)


def with_small_files(count: int) -> Path:
    """Files of ten one-minute records from two pairs of gauges."""
    folder = long_record(1)
    whole = folder / "inbox" / "long.dat"
    whole.unlink()
    write_records(whole, 0, 10 * count, demo_levels().filter(regex="^S0[12]"))
    lines = whole.read_bytes().splitlines(keepends=True)
    whole.unlink()
    for number in range(count):
        records = lines[4 + 10 * number : 14 + 10 * number]
        (folder / "inbox" / f"part_{number:05}.dat").write_bytes(b"".join(lines[:4] + records))
    return folder


def fast_logger() -> Row:
    run = timed(*SOILSHELL, "import", "--project", with_a_fast_hour())
    work = "Memory for an hour of 36 channels at 100 Hz, with limits set"
    return Row(work, f"{run.peak_mb:.0f} MB", f"13 million values in {run.seconds:.0f} s", "500 MB", run.peak_mb < 500)


def with_a_fast_hour() -> Path:
    """The demo's lifts at one record a minute, and then the hour, in its open last phase."""
    folder = long_record(36 * 1440 * 16)
    settings = folder / "project.toml"
    rate = "[limits]\nstrain_rate_microstrain_h = { warning = 500, alarm = 900 }"
    settings.write_text(settings.read_text("utf-8").replace("[limits]", rate), "utf-8")
    last = demo_levels()[-1:]
    write_records(folder / "inbox" / "fast.dat", 0, 360_000, last, start=FIRST_RECORD + 16 * 86_400, step_ms=10)
    return folder
