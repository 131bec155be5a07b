"""Whole commands: help, and a fresh analysis of 60 phases of 6 bands."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.made_up import DEMO, SOILSHELL, demo_levels, phase_time, scratch, timed, write_records
from benchmarks.rows import Row

BANDS, PHASES, HOURS_A_PHASE = 6, 60, 2


def measure() -> list[Row]:
    bare = min(timed(sys.executable, "-c", "pass").seconds for _ in range(5))
    helped = min(timed(*SOILSHELL, "--help").seconds for _ in range(5))
    one, six = (_afresh(bands) for bands in (1, BANDS))
    return [
        Row("`soilshell --help`", f"{helped:.2f} s", f"{helped / bare:.0f} times a bare Python", "0.3 s", helped < 0.3),
        Row(
            f"Analyse {PHASES} phases of {BANDS} bands from the start",
            f"{six:.1f} s",
            f"{six / one:.1f} times one band",
            "45 s",
            six < 45,
        ),
    ]


def _afresh(bands: int) -> float:
    """The data go in with no phases, so that the timed command starts from the raw readings."""
    folder, phases = _many_lifts(bands)
    timed(*SOILSHELL, "import", "--project", folder)
    phases.to_csv(folder / "phases.csv", index=False)
    return timed(*SOILSHELL, "analyse", "--format", "csv", "--project", folder).seconds


def _in_between(steps: np.ndarray) -> np.ndarray:
    """The demo's phases, along the first axis, with more put in between them."""
    wanted = np.linspace(0, len(steps) - 1, PHASES + 1)
    return np.apply_along_axis(lambda column: np.interp(wanted, np.arange(len(steps)), column), 0, steps)


def _many_lifts(bands: int) -> tuple[Path, pd.DataFrame]:
    folder, names = scratch("lifts"), [f"B{number}" for number in range(1, bands + 1)]
    (folder / "inbox").mkdir(parents=True)
    settings = (DEMO / "project.toml").read_text("utf-8").replace("Europe/Warsaw", "+01:00")
    band = settings[settings.index("[[bands]]") : settings.index("[[sources]]")]
    (folder / "project.toml").write_text(settings.replace(band, "".join(band.replace("B1", n) for n in names)), "utf-8")
    shutil.copy(DEMO / "predictions.csv", folder)
    for file, key in (("gauges.csv", "channel"), ("targets.csv", "point")):
        register = pd.read_csv(DEMO / file)
        own = register.dropna(subset="band")
        copies = [own.assign(**{key: name + own[key], "band": name}) for name in names]
        pd.concat([*copies, register.drop(own.index)]).to_csv(folder / file, index=False)
    levels = pd.DataFrame(_in_between(demo_levels().to_numpy()), columns=demo_levels().columns)
    minutes = 60 * HOURS_A_PHASE
    write_records(
        folder / "inbox" / "all.dat",
        0,
        minutes * len(levels),
        pd.concat([levels.add_prefix(n) for n in names], axis=1),
        minutes,
    )
    surveys = [pd.read_csv(file, index_col=0) for file in sorted((DEMO / "inbox").glob("survey_*"))]
    for index, places in enumerate(_in_between(np.array(surveys))):
        survey = pd.DataFrame(places.round(4), surveys[0].index, surveys[0].columns)
        copies = [survey.filter(like="P", axis=0).rename(index=lambda point, name=name: name + point) for name in names]
        stamp = phase_time(index, 1, HOURS_A_PHASE)[:16].replace(" ", "_").replace(":", "")
        pd.concat([*copies, survey.filter(like="R", axis=0)]).to_csv(folder / "inbox" / f"survey_{stamp}.csv")
    fill = _in_between(pd.read_csv(DEMO / "phases.csv")["fill_left_m"].to_numpy()).round(2)
    times = {
        key: [phase_time(n, hour, HOURS_A_PHASE) for n in range(len(fill))]
        for key, hour in (("start", 0), ("end", 1.9))
    }
    return folder, pd.DataFrame(
        {"phase": [f"lift-{n:02}" for n in range(len(fill))], **times, "fill_left_m": fill, "fill_right_m": fill}
    )
