"""Redoing the default method, phase by phase. A phase draws on earlier ones only, so later data never change it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from monitor.analysis import observations, stored
from monitor.analysis.estimating import Conditions, Memory, conditions_of, estimated, one_blas_thread, with_estimate
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.gaps import UNUSED_SURVEY, Gaps, gaps_in
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.results import DEFAULT
from monitor.analysis.second_core import SecondCore
from monitor.analysis.soil_files import load_soil, save_soil, soil_folder
from monitor.analysis.stored import Outcome, Result
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Ageing
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.sensors.record import Sensors
from monitor.site import Progress
from monitor.store import results

_WORTH_A_PROCESS = 100  # results to redo


def second_core_for(project: Project, start_us: int) -> SecondCore:
    """For redoing what follows `start_us`. Started before the phases are averaged, so as to be ready when they are."""
    bands, phases = len(project.settings.bands), project.phases
    large = bands > 1 and bands * len(phases) >= _WORTH_A_PROCESS
    return SecondCore(wanted=large and start_us <= phases[len(phases) // 2].start_us)


def update_results(sensors: Sensors, values: Sequence[PhaseValues], core: SecondCore, progress: Progress) -> None:
    """Redo the default method from the first phase whose inputs have changed."""
    bands = sensors.project.settings.bands
    results.drop_results_except(sensors.db, [band.name for band in bands], [v.phase.name for v in values[1:]])
    runs = [run for band in bands if values and (run := _stale_run(sensors, band, values))]
    if not runs:
        return
    # Bands do not depend on each other, so two are worked on side by side.
    with one_blas_thread(), ThreadPoolExecutor(2) as pool:
        progress("Analysing", 0)
        for done, rows in enumerate(pool.map(partial(core.call, _redone), runs), 1):
            for columns in rows:
                results.store(sensors.db, **DEFAULT, **columns)
            progress("Analysing", done / len(runs))


@dataclass
class _Run:
    """The phases of a band that are still to be redone, and what the one before them left."""

    phases: list[tuple[PhaseValues, Gaps, str]]
    baseline: PhaseValues
    given: Conditions
    zeros: Zeros
    memory: Memory
    soil_folder: Path


def _stale_run(sensors: Sensors, band: Band, values: Sequence[PhaseValues]) -> _Run | None:
    db, project, baseline = sensors.db, sensors.project, values[0]
    zeros, key = Zeros(project, band, baseline), {"band": band.name, **DEFAULT}
    kept = results.stored(db, ["fingerprint"], **key)
    settings = band.model_dump(), project.settings.soil, project.settings.accuracy, zeros.logged, zeros.targets
    mark, stale, last_sound = fingerprint(settings, _inputs(zeros, baseline)), [], ""
    for previous, current in pairwise(values):
        name, gaps = current.phase.name, gaps_in(sensors, zeros, current, previous, baseline)
        mark = fingerprint(mark, _inputs(zeros, current), gaps)
        if name in kept and kept[name].fingerprint == mark:
            last_sound = name
        else:
            stale.append((current, gaps, mark))
    if not stale:
        return None
    memory: Memory = {}
    if last_sound:
        row = results.stored(db, ["summary", "memory"], phase=last_sound, **key)[last_sound]
        zeros = Zeros(project, band, baseline, stored.outcome_from(row.summary).late_zeros)
        memory = stored.unpacked(row.memory)
    return _Run(stale, baseline, conditions_of(project, band), zeros, memory, soil_folder(project, band.name))


def _redone(run: _Run) -> list[dict[str, Any]]:
    """The columns to store for each phase."""
    rows, memory = [], run.memory
    memories = [memory]
    load_soil(run.soil_folder, run.given)
    for values, gaps, mark in run.phases:
        result, memory = main_result(run.given, run.zeros, values, run.baseline, gaps, memory)
        place = {"band": result.outcome.band, "phase": values.phase.name}
        rows.append({**place, "fingerprint": mark, "memory": stored.packed(memory), **stored.columns_of(result)})
        memories = [memories[-1], memory]  # new readings redo the last phase, which starts from the one before
    save_soil(run.soil_folder, run.given, memories)
    return rows


def _inputs(zeros: Zeros, values: PhaseValues) -> tuple[Any, ...]:
    levels = [values.levels.get(gauge.channel) for gauge in zeros.logged]
    positions = [values.positions.get(target.point) for target in zeros.targets]
    return values.phase, [tuple(found or ()) for found in levels + positions], values.survey_notes


def main_result(
    given: Conditions,
    zeros: Zeros,
    values: PhaseValues,
    baseline: PhaseValues,
    gaps: Gaps,
    memory: Memory,
    ageing: Ageing | None = None,
) -> tuple[Result, Memory]:
    """The default method on one phase or period. A sensor that lacks a zero is given one in `zeros`."""
    assert zeros.band, "only a band has results"
    for bridged in (False, True):
        seen = observations.observed(zeros, values, baseline, gaps.suspects, bridged=bridged)
        estimate, lack, memory = estimated("fused", given, seen, memory, ageing)
        if estimate:
            break
    unmoved = (seen.fill_left_m, seen.fill_right_m) == (seen.baseline_fill_left_m, seen.baseline_fill_right_m)
    if (estimate and not bridged) or (unmoved and not estimate):
        zeros.adopt(values, estimate)
    used = [values.levels.get(name) or values.positions[name] for name in seen.sensors]
    notes = [*gaps.notes, *observations.lacking(zeros, values, seen)]
    if any(note.startswith(UNUSED_SURVEY) for note in gaps.notes):
        notes = [note for note in notes if note != observations.NOT_SURVEYED]
    outcome = Outcome(
        band=zeros.band.name,
        phase=values.phase.name,
        solved=False,
        first_us=min((value.first_us for value in used), default=None),
        last_us=max((value.last_us for value in used), default=None),
        figures={},
        notes=tuple(notes),
        suspects=tuple(gaps.suspects),
        model_fits=True,
        late_zeros=tuple(zeros.late),
    )
    return Result(with_estimate(outcome, estimate, lack), seen, estimate, tuple(notes)), memory
