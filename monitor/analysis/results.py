"""A band's results by any method. The default's are stored, and the others are worked out when first asked for.

A long phase has two: its average, which `outcomes` and `results_of` give, and its newest period. Whatever speaks of how
things stand takes the newest period, from `outcomes_in`, `outcomes_by_band` or `default_results`.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from monitor.analysis import misfit_causes, stored
from monitor.analysis.estimating import Memory, conditions_of, estimated, one_blas_thread, with_estimate
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.stored import Outcome, Result
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Observed
from monitor.project.folder import Project
from monitor.site import Progress, Site, quietly
from monitor.store import results
from monitor.store.database import Row, Tx
from monitor.store.failures import Busy
from monitor.words import listed

METHODS = ("fused", "difference", "direct", "iterative")
DATA = ("both", "strain", "survey")
DEFAULT = stored.DEFAULT
AVERAGE = (
    "This result is an average over the whole phase. The limits are checked against its newest period: see the Trends "
    "page or `soilshell trends`."
)


def is_edited(db: Tx, project: Project) -> bool:
    """Whether the project files or the program have changed since the results were worked out."""
    return bool(db.project().analysed != fingerprint(project.digest))


def is_behind(db: Tx, project: Project) -> bool:
    """Whether data, settings or the program have changed since the results were worked out."""
    return is_edited(db, project) or bool(results.pending_changes(db))


def _rows(db: Tx, columns: Sequence[str], *, newest: bool, **equal: str) -> dict[str, Row]:
    """The default method's, by phase."""
    rows = results.stored(db, columns, **equal, **DEFAULT)
    return rows | results.stored(db, columns, **equal, **stored.NEWEST) if newest else rows


def outcomes(db: Tx, project: Project, band: str, *, newest: bool = False) -> list[Outcome]:
    """Of the default method, for each phase after the baseline."""
    rows = _rows(db, ["summary"], newest=newest, band=band)
    found = [stored.outcome_from(rows[phase.name].summary) for phase in project.phases[1:] if phase.name in rows]
    cause = misfit_causes.cause_for(db, band)
    return [misfit_causes.outcome_with(outcome, cause) for outcome in found]


def outcomes_in(db: Tx, project: Project, phase: str, *, newest: bool = True) -> dict[str, Outcome]:
    """The outcomes of one phase, by band."""
    rows = {b.name: _rows(db, ["summary"], newest=newest, band=b.name, phase=phase) for b in project.settings.bands}
    return {
        band: misfit_causes.outcome_with(stored.outcome_from(found[phase].summary), misfit_causes.cause_for(db, band))
        for band, found in rows.items()
        if found
    }


def every_outcome(db: Tx, project: Project) -> list[Outcome]:
    return [outcome for band in project.settings.bands for outcome in outcomes(db, project, band.name)]


def outcomes_by_band(db: Tx, project: Project) -> dict[str, list[Outcome]]:
    return {band.name: outcomes(db, project, band.name, newest=True) for band in project.settings.bands}


def default_results(db: Tx, band: str, phases: Sequence[str]) -> dict[str, Result]:
    """By phase, for those that have one."""
    rows = _rows(db, stored.WHOLE, newest=True, band=band)
    cause = misfit_causes.cause_for(db, band)
    return {name: misfit_causes.result_with(stored.result_from(rows[name]), cause) for name in phases if name in rows}


def latest_zeros(project: Project, baseline: PhaseValues, found: Mapping[str, Sequence[Outcome]]) -> dict[str, Zeros]:
    """By band, as of each band's last outcome. Gauges with no band are under the empty name."""
    zeros = {"": Zeros(project, None, baseline)}
    for band in project.settings.bands:
        zeros[band.name] = Zeros(project, band, baseline, found[band.name][-1].late_zeros if found[band.name] else ())
    return zeros


def results_of(
    site: Site, band: str, method: str = "fused", data: str = "both", progress: Progress = quietly
) -> dict[str, Result]:
    """By phase. Methods other than the default are worked out when first asked for, from the same observations."""
    project, key = site.project, {"band": band, "method": method, "data": data}
    with site.database.reading() as db:
        main = results.stored(db, stored.WHOLE, band=band, **DEFAULT)
        names = [phase.name for phase in project.phases[1:] if phase.name in main]
        kept = main if key == {"band": band, **DEFAULT} else results.stored(db, stored.WHOLE, **key)
        cause, long = misfit_causes.cause_for(db, band), results.stored(db, [], band=band, **stored.NEWEST)

    def shown(result: Result) -> Result:
        notes = (AVERAGE, *result.outcome.notes) if result.outcome.phase in long else result.outcome.notes
        return misfit_causes.result_with(replace(result, outcome=replace(result.outcome, notes=notes)), cause)

    if all(name in kept and kept[name].fingerprint == main[name].fingerprint for name in names):
        return {name: shown(stored.result_from(kept[name])) for name in names}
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
    return {name: shown(result) for name, result in found.items()}


def with_data(seen: Observed, data: str) -> Observed:
    """Only the measurements that this choice among `DATA` allows."""
    instruments = seen.instruments.names if data != "both" else ()
    return seen.without(instruments + {"both": (), "survey": seen.strains.names, "strain": seen.movements.names}[data])


def _other_result(project: Project, main: Result, method: str, data: str, memory: Memory) -> tuple[Result, Memory]:
    seen = with_data(main.observed, data)
    estimate, lack, memory = estimated(method, conditions_of(project, project.band(main.outcome.band)), seen, memory)
    offered = main.observed.sensors
    absent = tuple(suspect for suspect in main.outcome.suspects if suspect.sensor not in offered)
    doubted = [s.sensor for s in main.outcome.suspects if s.sensor in seen.strains.names + seen.movements.names]
    notes = main.data_notes
    if doubted and method != "fused":
        notes += (f"This method keeps readings that the fused estimate leaves out: {listed(doubted)}.",)
    outcome = with_estimate(replace(main.outcome, notes=notes, suspects=absent), estimate, lack)
    return Result(outcome, seen, estimate, main.data_notes), memory
