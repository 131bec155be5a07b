"""The forecast of one band after a new phase, and a what-if, each as a whole command."""

import shutil

import pandas as pd

from benchmarks.made_up import DEMO, SOILSHELL, scratch, timed
from benchmarks.rows import Row

PLACED = 7  # of the demo's 15 lifts


def measure() -> list[Row]:
    folder, phases = scratch("forecast"), pd.read_csv(DEMO / "phases.csv")
    shutil.copytree(DEMO, folder, dirs_exist_ok=True)
    phases[: PLACED + 1].to_csv(folder / "phases.csv", index=False)
    plan = phases[PLACED + 1 :].drop(columns=["start", "end"])
    plan.to_csv(folder / "plan.csv", index=False)
    plan[:1].assign(fill_right_m=phases["fill_right_m"][PLACED]).to_csv(folder / "what-if.csv", index=False)
    end = phases["end"][PLACED][:10]
    for survey in folder.glob("inbox/survey_*"):
        if survey.name.removeprefix("survey_") >= end:
            survey.unlink()
    lines = (logger := folder / "inbox" / "Arch_Strain.dat").read_text("utf-8").splitlines(keepends=True)
    logger.write_text("".join(lines[:4] + [line for line in lines[4:] if line[1:] < end]), "utf-8")
    timed(*SOILSHELL, "import", "--project", folder)
    listed, whole, what_if = (
        timed(*SOILSHELL, *words, "--format", "csv", "--project", folder).seconds
        for words in (["analyse"], ["forecast"], ["forecast", "--plan", str(folder / "what-if.csv")])
    )
    return [
        Row(work, f"{seconds:.1f} s", f"{seconds / listed:.1f} times listing the results", f"{most} s", seconds < most)
        for work, seconds, most in (
            (f"Forecast {len(plan)} lifts of a band, after a new phase", whole, 15),
            ("What-if for one lift, in a fresh process", what_if, 5),
        )
    ]
