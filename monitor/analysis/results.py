"""Estimates for each band, phase by phase. A phase draws on earlier ones only, so later data never change it."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

from monitor.analysis import observations, stored
from monitor.analysis.estimating import Conditions, Memory, estimated, one_blas_thread
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.second_core import SecondCore
from monitor.analysis.stored import Outcome, Result
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Accuracy, Estimate, Movements, Soil, Strains
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.sensors.record import Sensors
from monitor.site import Progress, Site, quietly
from monitor.store import results
from monitor.store.database import Tx
from monitor.store.engines import Busy

METHODS = ("fused", "difference", "direct", "iterative")
DATA = ("both", "strain", "survey")
_MAIN = {"method": "fused", "data": "both"}
_WORTH_A_PROCESS = 100  # results to redo
Measured = TypeVar("Measured", Strains, Movements)


def outcomes(db: Tx, project: Project, band: str) -> list[Outcome]:
    """Of the default method, for each phase after the baseline."""
    rows = results.stored(db, ["summary"], band=band, **_MAIN)
    return [stored.outcome_from(rows[phase.name].summary) for phase in project.phases[1:] if phase.name in rows]


def outcomes_by_band(db: Tx, project: Project) -> dict[str, list[Outcome]]:
    return {band.name: outcomes(db, project, band.name) for band in project.settings.bands}


def latest_zeros(project: Project, baseline: PhaseValues, found: Mapping[str, Sequence[Outcome]]) -> dict[str, Zeros]:
    """By band, as of each band's last outcome. Gauges with no band are under the empty name."""
    zeros = {"": Zeros(project, None, baseline)}
    for band in project.settings.bands:
        zeros[band.name] = Zeros(project, band, baseline, found[band.name][-1].late_zeros if found[band.name] else ())
    return zeros


def second_core_for(project: Project, *, afresh: bool) -> SecondCore:
    """Started before the phases are averaged, so that it is ready when they are."""
    bands = len(project.settings.bands)
    return SecondCore(wanted=afresh and bands > 1 and bands * len(project.phases) >= _WORTH_A_PROCESS)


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
                results.store(sensors.db, **_MAIN, **columns)
            progress("Analysing", done / len(runs))


@dataclass
class _Run:
    """The phases of a band that are still to be redone, and what the one before them left."""

    phases: list[tuple[PhaseValues, observations.Gaps, str]]
    baseline: PhaseValues
    given: Conditions
    zeros: Zeros
    memory: Memory


def _stale_run(sensors: Sensors, band: Band, values: Sequence[PhaseValues]) -> _Run | None:
    db, project, baseline = sensors.db, sensors.project, values[0]
    zeros, key = Zeros(project, band, baseline), {"band": band.name, **_MAIN}
    kept = results.stored(db, ["fingerprint"], **key)
    settings = band.model_dump(), project.settings.soil, project.settings.accuracy, zeros.gauges, zeros.targets
    mark, stale, last_sound = fingerprint(settings, _inputs(zeros, baseline)), [], ""
    for previous, current in pairwise(values):
        name, gaps = current.phase.name, observations.gaps(sensors, zeros, current, previous, baseline)
        mark = fingerprint(mark, _inputs(zeros, current), gaps)
        if name in kept and kept[name].fingerprint == mark:
            last_sound = name
        else:
            stale.append((current, gaps, mark))
    if not stale or not last_sound:
        return _Run(stale, baseline, _conditions(project, band), zeros, {}) if stale else None
    row = results.stored(db, ["summary", "memory"], phase=last_sound, **key)[last_sound]
    zeros = Zeros(project, band, baseline, stored.outcome_from(row.summary).late_zeros)
    return _Run(stale, baseline, _conditions(project, band), zeros, stored.unpacked(row.memory))


def _redone(run: _Run) -> list[dict[str, Any]]:
    """The columns to store for each phase."""
    rows, memory = [], run.memory
    for values, gaps, mark in run.phases:
        result, memory = _main_result(run, values, gaps, memory)
        place = {"band": result.outcome.band, "phase": values.phase.name}
        rows.append({**place, "fingerprint": mark, "memory": stored.packed(memory), **stored.columns_of(result)})
    return rows


def _inputs(zeros: Zeros, values: PhaseValues) -> tuple[Any, ...]:
    levels = [values.levels.get(gauge.channel) for gauge in zeros.gauges]
    positions = [values.positions.get(target.point) for target in zeros.targets]
    return values.phase, [tuple(found or ()) for found in levels + positions], values.survey_notes


def _main_result(run: _Run, values: PhaseValues, gaps: observations.Gaps, memory: Memory) -> tuple[Result, Memory]:
    zeros, baseline = run.zeros, run.baseline
    assert zeros.band, "only a band has results"
    for bridged in (False, True):
        seen = observations.observed(zeros, values, baseline, gaps.suspects, bridged=bridged)
        estimate, lack, memory = estimated("fused", run.given, seen, memory)
        if estimate:
            break
    unmoved = (seen.fill_left_m, seen.fill_right_m) == (seen.baseline_fill_left_m, seen.baseline_fill_right_m)
    if (estimate and not bridged) or (unmoved and not estimate):
        zeros.adopt(values, estimate)
    used = [values.levels[name] for name in seen.strains.names] + [values.positions[n] for n in seen.movements.names]
    notes = [*gaps.notes, *observations.lacking(zeros, values, seen)]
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
    return Result(_with(outcome, estimate, lack), seen, estimate, tuple(notes)), memory


def _with(outcome: Outcome, estimate: Estimate | None, lack: str) -> Outcome:
    if estimate is None:
        return replace(outcome, solved=False, figures={}, notes=(*outcome.notes, lack), model_fits=True)
    notes, suspects = (*outcome.notes, *estimate.notes), (*outcome.suspects, *estimate.suspects)
    return replace(
        outcome, solved=True, figures=estimate.figures, notes=notes, suspects=suspects, model_fits=estimate.model_fits
    )


def _conditions(project: Project, band: Band) -> Conditions:
    assert project.settings.soil, "a project with bands is checked for its soil"
    return band.arch, Soil(**project.settings.soil.model_dump()), Accuracy(**project.settings.accuracy.model_dump())


def results_of(
    site: Site, band: str, method: str = "fused", data: str = "both", progress: Progress = quietly
) -> dict[str, Result]:
    """By phase. Methods other than the default are worked out when first asked for, from the same observations."""
    project, key = site.project, {"band": band, "method": method, "data": data}
    with site.database.reading() as db:
        main = results.stored(db, stored.WHOLE, band=band, **_MAIN)
        names = [phase.name for phase in project.phases[1:] if phase.name in main]
        kept = main if key == {"band": band, **_MAIN} else results.stored(db, stored.WHOLE, **key)
    if all(name in kept and kept[name].fingerprint == main[name].fingerprint for name in names):
        return {name: stored.result_from(kept[name]) for name in names}
    found: dict[str, Result] = {}
    memory: Memory = {}
    for done, name in enumerate(names):
        progress(f"Analysing {band} by {method}", done / len(names))
        with one_blas_thread():
            found[name], memory = _other_result(project, stored.result_from(main[name]), method, data, memory)
    with suppress(Busy), site.database.writing(wait_s=0) as db:
        for name, result in found.items():
            results.store(
                db, phase=name, fingerprint=main[name].fingerprint, memory=b"", **key, **stored.columns_of(result)
            )
    return found


def _other_result(project: Project, main: Result, method: str, data: str, memory: Memory) -> tuple[Result, Memory]:
    seen = main.observed
    seen = replace(seen, strains=_emptied(seen.strains)) if data == "survey" else seen
    seen = replace(seen, movements=_emptied(seen.movements)) if data == "strain" else seen
    estimate, lack, memory = estimated(method, _conditions(project, project.band(main.outcome.band)), seen, memory)
    offered = main.observed.strains.names + main.observed.movements.names
    absent = tuple(suspect for suspect in main.outcome.suspects if suspect.sensor not in offered)
    doubted = [s.sensor for s in main.outcome.suspects if s.sensor in seen.strains.names + seen.movements.names]
    notes = main.data_notes
    if doubted and method != "fused":
        notes += (f"This method keeps readings that the fused estimate leaves out: {observations.listed(doubted)}.",)
    outcome = _with(replace(main.outcome, notes=notes, suspects=absent), estimate, lack)
    return Result(outcome, seen, estimate, main.data_notes), memory


def _emptied(measured: Measured) -> Measured:
    return type(measured)(*(column[:0] for column in vars(measured).values()))
