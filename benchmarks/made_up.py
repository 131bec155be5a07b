"""Projects of a real site's size, made from the demo arch, and a way to time whole processes."""

import functools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

import soilshell

DEMO = Path(soilshell.__file__).parent / "demo" / "arch"
SOILSHELL = [str(Path(sys.executable).with_name("soilshell"))]
FIRST_RECORD = np.datetime64("2020-01-06T00:00:00")
_SCRATCH = tempfile.TemporaryDirectory(prefix="soilshell-bench-")


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float


def timed(*command: object, **environment: str) -> Run:
    """One whole process, started by a bare Python so that this process's memory is not counted as its own."""
    watcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    own = {name: value for name, value in os.environ.items() if name != "SOILSHELL_DATABASE_URL"}
    words = [sys.executable, "-c", watcher, *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True, env=own | environment)
    if done.returncode:
        raise RuntimeError(done.stderr)
    seconds, peak = map(float, done.stdout.split())
    return Run(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def scratch(name: str) -> Path:
    return Path(_SCRATCH.name, f"{name}-{time.monotonic_ns()}")


@functools.cache
def demo_levels() -> pd.DataFrame:
    """The demo logger's typical reading in each phase, by channel."""
    table = pd.read_csv(
        DEMO / "inbox" / "Arch_Strain.dat", skiprows=[0, 2, 3], na_values="NAN", index_col=0, parse_dates=True
    )
    phases = pd.read_csv(DEMO / "phases.csv")
    return pd.DataFrame([table.loc[p.start : p.end].median() for p in phases.itertuples()]).drop(columns="RECORD")


def write_records(
    path: Path,
    first: int,
    count: int,
    levels: pd.DataFrame,
    minutes_a_phase: int = 1440,
    *,
    start: np.datetime64 = FIRST_RECORD,
    step_ms: int = 60_000,
) -> None:
    """Appends records that step through `levels`, then stay at the last, with the demo's noise."""
    noise = np.random.default_rng(first)
    with path.open("ab") as file:
        if not first:
            lines = [["TOA5", "Arch", "CR6", "0", "Std", "CPU:a", "0", "Strain"], ["TIMESTAMP", "RECORD", *levels]]
            lines += [["TS", "RN", *[""] * levels.shape[1]], ["", "", *["Smp"] * levels.shape[1]]]
            file.write("".join('"' + '","'.join(line) + '"\n' for line in lines).encode())
        for part in range(first, first + count, 50_000):
            minute = np.arange(part, min(part + 50_000, first + count))
            values = levels.to_numpy()[np.minimum(minute // minutes_a_phase, len(levels) - 1)]
            values = (values + noise.normal(0, 1, values.shape) * np.where(values > 100, 2, 0.02)).round(2)
            times = start + minute * np.timedelta64(step_ms, "ms")
            stamps = np.char.replace(np.datetime_as_string(times, "ms" if step_ms % 1000 else "s"), "T", " ")
            table = pa.table([stamps, minute, *values.T], ["time", "record", *levels])
            pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False))


def phase_time(phase: int, hour: float, hours_a_phase: int = 24) -> str:
    return str(FIRST_RECORD + int(3600 * (phase * hours_a_phase + hour))).replace("T", " ")


def long_record(values: int) -> Path:
    """The demo with its limits, a lift a day, and then a last phase that stays open until there are `values` values."""
    folder = scratch("long")
    shutil.copytree(DEMO, folder, ignore=shutil.ignore_patterns("*.dat", "survey_*"))
    settings = (folder / "project.toml").read_text("utf-8")
    (folder / "project.toml").write_text(settings.replace("Europe/Warsaw", "+01:00"), "utf-8")
    phases = pd.read_csv(DEMO / "phases.csv")
    phases["start"] = [phase_time(index, 1) for index in phases.index]
    phases["end"] = [*(phase_time(index, 13) for index in phases.index[:-1]), ""]
    phases.to_csv(folder / "phases.csv", index=False)
    write_records(folder / "inbox" / "long.dat", 0, records_for(values), demo_levels())
    return folder


def add_surveys(folder: Path) -> None:
    for index, survey in enumerate(sorted((DEMO / "inbox").glob("survey_*"))):
        shutil.copy(survey, folder / "inbox" / f"survey_{phase_time(index, 2)[:10]}_0200.csv")


def records_for(values: int) -> int:
    return -(-values // demo_levels().shape[1])


@functools.cache
def imported(values: int) -> tuple[Path, Run]:
    """A long record in SQLite, and what its import took. Several benchmarks share it."""
    folder = long_record(values)
    run = timed(*SOILSHELL, "import", "--project", folder)
    add_surveys(folder)
    timed(*SOILSHELL, "import", "--project", folder)
    return folder, run
