"""Trying the explanations on one band's stored readings, and deciding whether they account for its misfit."""

from collections.abc import Collection, Sequence

from monitor.analysis import stored
from monitor.analysis.estimating import conditions_of, estimated
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.results import DEFAULT
from monitor.analysis.stored import Result
from monitor.arch.records import Observed
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.setup.evidence import best_explanations, evidence_in
from monitor.setup.explanations import Explanation, explanations_for
from monitor.setup.findings import Finding
from monitor.store import results
from monitor.store.database import Tx

EVIDENCE = "setup evidence"  # the kind of its rows in the table of derived values


def result_of(db: Tx, band: Band, phase: str) -> Result:
    return stored.result_from(results.stored(db, stored.WHOLE, band=band.name, phase=phase, **DEFAULT)[phase])


def explanations_that_fit(db: Tx, project: Project, band: Band, known: Sequence[Finding]) -> list[Explanation]:
    """The best first. Sensors of the `known` findings have no say. A phase is weighed once, until it changes."""
    gauges = [gauge for gauge in project.gauges if gauge.band == band.name]
    explanations, given = list(explanations_for(band.arch.geometry, gauges)), conditions_of(project, band)
    marks = results.stored(db, ["fingerprint"], band=band.name, **DEFAULT)
    row = results.cached(db, EVIDENCE).get(band.name)
    kept, weighed = row.content if row else {}, {}
    fills = [(phase.fill_left_m, phase.fill_right_m) for phase in project.phases]
    for number, phase in enumerate(project.phases):
        if phase.name in marks:
            doubted = sensors_of(known, phase.name)
            mark = fingerprint(marks[phase.name].fingerprint, doubted)
            if mark not in kept:
                seen = result_of(db, band, phase.name).observed.without(doubted)
                kept[mark] = evidence_in(given, fills[: number + 1], seen, explanations)
            weighed[mark] = kept[mark]
    results.cache(db, EVIDENCE, band.name, weighed)
    return best_explanations(explanations, list(weighed.values()))


def sensors_of(findings: Sequence[Finding], phase: str) -> list[str]:
    return sorted({sensor for finding in findings if finding.holds_in(phase) for sensor in finding.sensors})


def finding_of(band: Band, explanations: Sequence[Explanation]) -> Finding:
    best, *rivals = (explanation.in_terms(band.arch.terms) for explanation in explanations)
    sentence = f"The readings of {band.name} fit much better if {best.slip}. {best.remedy}"
    for rival in rivals:
        remedy = "" if rival.remedy == best.remedy else f" {rival.remedy}"
        sentence += f" They fit as well if {rival.slip}.{remedy}"
    return Finding(band.name, best.file, sentence, best.concerns)


def fits_once_corrected(
    project: Project, band: Band, seen: Observed, explanations: Sequence[Explanation], doubted: Collection[str]
) -> bool:
    """Whether the estimate fits with the slip put right and the doubted sensors left out. Nothing of it is kept."""
    seen = seen.without(doubted)
    if explanations:
        seen = explanations[0].applied(seen, band.arch.geometry)
    estimate, _, _ = estimated("fused", conditions_of(project, band), seen, {})
    return estimate.model_fits if estimate else not seen.sensors
