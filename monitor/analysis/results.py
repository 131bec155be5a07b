"""A band's results by any method. The default's are stored, and the others are worked out when first asked for."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from monitor.analysis import stored
from monitor.analysis.estimating import Memory, conditions_of, estimated, one_blas_thread, with_estimate
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.stored import Outcome, Result
from monitor.analysis.zeros import Zeros
from monitor.arch.records import Movements, Strains
from monitor.project.folder import Project
from monitor.site import Progress, Site, quietly
from monitor.store import results
from monitor.store.database import Tx
from monitor.store.engines import Busy
from monitor.words import listed

METHODS = ("fused", "difference", "direct", "iterative")
DATA = ("both", "strain", "survey")
DEFAULT = {"method": "fused", "data": "both"}
Measured = TypeVar("Measured", Strains, Movements)


def outcomes(db: Tx, project: Project, band: str) -> list[Outcome]:
    """Of the default method, for each phase after the baseline."""
    rows = results.stored(db, ["summary"], band=band, **DEFAULT)
    return [stored.outcome_from(rows[phase.name].summary) for phase in project.phases[1:] if phase.name in rows]


def every_outcome(db: Tx, project: Project) -> list[Outcome]:
    return [outcome for band in project.settings.bands for outcome in outcomes(db, project, band.name)]


def outcomes_by_band(db: Tx, project: Project) -> dict[str, list[Outcome]]:
    return {band.name: outcomes(db, project, band.name) for band in project.settings.bands}


def default_results(db: Tx, band: str, phases: Sequence[str]) -> dict[str, Result]:
    """By phase, for those that have one."""
    rows = results.stored(db, stored.WHOLE, band=band, **DEFAULT)
    return {name: stored.result_from(rows[name]) for name in phases if name in rows}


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
    estimate, lack, memory = estimated(method, conditions_of(project, project.band(main.outcome.band)), seen, memory)
    offered = main.observed.strains.names + main.observed.movements.names
    absent = tuple(suspect for suspect in main.outcome.suspects if suspect.sensor not in offered)
    doubted = [s.sensor for s in main.outcome.suspects if s.sensor in seen.strains.names + seen.movements.names]
    notes = main.data_notes
    if doubted and method != "fused":
        notes += (f"This method keeps readings that the fused estimate leaves out: {listed(doubted)}.",)
    outcome = with_estimate(replace(main.outcome, notes=notes, suspects=absent), estimate, lack)
    return Result(outcome, seen, estimate, main.data_notes), memory


def _emptied(measured: Measured) -> Measured:
    return type(measured)(*(column[:0] for column in vars(measured).values()))
