"""Estimates for each band, phase by phase. A phase draws on earlier ones only, so later data never change it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from monitor.analysis import observations, stored
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.stored import Outcome, Result
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Accuracy, Estimate, Movements, Observed, Soil, Strains, TooLittleData
from monitor.arrays import Floats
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
Memory = Mapping[str, Floats]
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


def update_results(sensors: Sensors, values: Sequence[PhaseValues], progress: Progress) -> None:
    """Redo the default method from the first phase whose inputs have changed."""
    bands = sensors.project.settings.bands
    results.drop_results_except(sensors.db, [band.name for band in bands], [v.phase.name for v in values[1:]])
    for done, band in enumerate(bands if values else ()):
        progress(f"Analysing {band.name}", done / len(bands))
        _update_band(sensors, band, values)


def _update_band(sensors: Sensors, band: Band, values: Sequence[PhaseValues]) -> None:
    db, project, baseline = sensors.db, sensors.project, values[0]
    zeros, key = Zeros(project, band, baseline), {"band": band.name, **_MAIN}
    kept = results.stored(db, ["fingerprint"], **key)
    settings = band.model_dump(), project.settings.soil, project.settings.accuracy, zeros.gauges, zeros.targets
    mark = fingerprint(settings, _inputs(zeros, baseline))
    memory: Memory | None = None
    for previous, current in pairwise(values):
        name, gaps = current.phase.name, observations.gaps(sensors, zeros, current, previous, baseline)
        mark = fingerprint(mark, _inputs(zeros, current), gaps)
        if name in kept and kept[name].fingerprint == mark:
            continue
        if memory is None and previous is not baseline:
            row = results.stored(db, ["summary", "memory"], phase=previous.phase.name, **key)[previous.phase.name]
            zeros = Zeros(project, band, baseline, stored.outcome_from(row.summary).late_zeros)
            memory = stored.unpacked(row.memory)
        result, memory = _main_result(project, zeros, current, baseline, gaps, memory or {})
        results.store(
            db, phase=name, fingerprint=mark, memory=stored.packed(memory), **key, **stored.columns_of(result)
        )


def _inputs(zeros: Zeros, values: PhaseValues) -> tuple[Any, ...]:
    levels = [values.levels.get(gauge.channel) for gauge in zeros.gauges]
    positions = [values.positions.get(target.point) for target in zeros.targets]
    return values.phase, [tuple(found or ()) for found in levels + positions], values.survey_notes


def _main_result(
    project: Project, zeros: Zeros, values: PhaseValues, baseline: PhaseValues, gaps: observations.Gaps, memory: Memory
) -> tuple[Result, Memory]:
    assert zeros.band, "only a band has results"
    for bridged in (False, True):
        seen = observations.observed(zeros, values, baseline, gaps.suspects, bridged=bridged)
        estimate, lack, memory = _estimate(project, zeros.band, "fused", seen, memory)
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


def _estimate(
    project: Project, band: Band, method: str, seen: Observed, memory: Memory
) -> tuple[Estimate | None, str, Memory]:
    """An estimate or the reason for none, and what the next phase should remember."""
    from monitor.arch import machelski
    from monitor.arch.fused import fused

    assert project.settings.soil, "a project with bands is checked for its soil"
    given = band.arch, Soil(**project.settings.soil.model_dump()), Accuracy(**project.settings.accuracy.model_dump())
    if not seen.strains.names and not seen.movements.names:
        return None, "No result: there is nothing to compare with the baseline.", memory
    try:
        with _thread_pools().limit(limits=1):  # matrices this small are slower on several threads
            if method != "fused":
                return getattr(machelski, method)(*given, seen), "", memory
            estimate, memory = fused(*given, seen, memory or None)
    except TooLittleData as lack:
        return None, f"No result: {lack}", memory
    except (ArithmeticError, ValueError) as error:  # one absurd phase must not stop the others, or the alarms
        return None, f"No result: the calculation failed on these readings ({error}).", memory
    return estimate, "", memory


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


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
    estimate, lack, memory = _estimate(project, project.band(main.outcome.band), method, seen, memory)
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
