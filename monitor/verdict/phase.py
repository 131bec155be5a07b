"""Where one phase stood: its own figures against the limits, and the readings and alarms of its time.

A phase's time runs from the end of the phase before it, so that it takes in the placing of its lift, to its own end.
For the latest phase it runs on to now, and whatever `monitor.verdict.now` doubts now counts too.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from monitor import clock
from monitor.alarms import live, phases
from monitor.alarms.checks import LEVELS, LIMITED, SUSPECT, Check
from monitor.alarms.traces import Trace, Traces
from monitor.analysis import comparisons
from monitor.analysis.comparisons import Bearing, Comparison
from monitor.analysis.phase_values import PhaseValues, stored_values
from monitor.analysis.results import default_results
from monitor.analysis.stored import Outcome, Result
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.refresh import is_behind
from monitor.sensors.record import Sensors
from monitor.store.database import Tx
from monitor.verdict.now import BEHIND, LimitUse, Status, band_cautions, by_urgency, left_out, unknowns, verdict
from monitor.verdict.past_alarms import AlarmThen, alarms_during

# Alarms that still matter after they have cleared. A failed import or a silent logger does not.
_OF_THE_STRUCTURE = set(LIMITED) - {"source_silent_h", "suspect_sensors"}


@dataclass(frozen=True)
class PhaseStatus:
    phase: Phase
    start_us: int  # of its time
    stop_us: int
    now: Status | None  # for the latest phase only
    standing: str  # the verdict at the end of its time: a key of `monitor.verdict.now.HEADLINES`
    passed: str  # the highest level reached in its time, even if only for a while: one of LEVELS
    reasons: tuple[str, ...]  # why it cannot be called safe, besides limits and alarms
    cautions: tuple[str, ...]
    uses: tuple[LimitUse, ...]  # the phase's own figures, the worst first
    peaks: tuple[LimitUse, ...]  # the worst single reading or survey of its time, for each limit that follows them
    alarms: tuple[AlarmThen, ...]
    results: Mapping[str, Mapping[str, Result]]  # by band and phase, up to this phase
    ties: tuple[Comparison, ...]  # up to this phase
    bearings: tuple[Bearing, ...]  # of this phase

    @property
    def verdict(self) -> str:
        return verdict([self.standing, self.passed], self.reasons)

    def is_old(self, use: LimitUse) -> bool:
        """Whether a value of the latest phase is too old to speak for now."""
        return any(
            today.check == use.check and today.state == "unknown" for today in (self.now.uses if self.now else ())
        )

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return _outcomes_in(self.results, self.phase)


def begun_phase(project: Project, name: str | None) -> Phase:
    """The phase of that name, or else the latest that has begun."""
    begun = project.begun_phases()
    if name is not None and project.phase(name) not in begun:
        raise InputError(f"phase '{name}'", "it has not begun, so there is nothing to report", "Name an earlier one.")
    if not begun:
        remedy = "Enter the baseline and each lift, in phases.csv or on the Data page, and import their readings."
        raise InputError("phases.csv", "no phase has begun, so there is nothing to report", remedy)
    return begun[-1] if name is None else project.phase(name)


def phase_status(db: Tx, project: Project, phase: Phase, today: Status) -> PhaseStatus:
    so_far = project.phases[: project.phases.index(phase) + 1]
    names, now = [one.name for one in so_far], today if today.phase == phase else None
    start = project.window(so_far[-2])[1] if len(so_far) > 1 else phase.start_us
    stop = clock.DOOM if now else project.window(phase)[1]
    results = {band.name: default_results(db, band.name, names[1:]) for band in project.settings.bands}
    ties = [row for row in comparisons.comparisons(db) if row.phase in names]
    bearings = [row for row in comparisons.bearings(db) if row.phase == phase.name]
    outcomes, (baseline, values) = _outcomes_in(results, phase), stored_values(db, [so_far[0], phase])
    uses = by_urgency(list(_own_uses(project, phase, outcomes, ties, bearings)))
    history = {band: [result.outcome for result in found.values()] for band, found in results.items()}
    peaks = _peaks(live.of_sensors(Sensors(db, project), baseline, history, start), phase, start, stop, uses)
    alarms = alarms_during(db, start, stop)
    doubts = {use.check: use for use in (*uses, *peaks, *(now.uses if now else ())) if use.state == "unknown"}
    reasons = _reasons(
        project, values, outcomes, [use for use in uses + peaks if use.state != "unknown"] + [*doubts.values()]
    )
    reasons += [BEHIND] * is_behind(db, project)
    if now:  # its doubts about the phase itself are already among these
        reasons += [line for line in now.reasons if line not in unknowns(project, phase, now.outcomes, now.uses)]
    levels = [use.state for use in (*uses, *(now.uses if now else ()))] + [a.level for a in alarms if a.level]
    levels += ["warning" for outcome in outcomes.values() if not outcome.model_fits]
    passed = [use.state for use in peaks] + [a.worst for a in alarms if a.rose and a.alarm.name in _OF_THE_STRUCTURE]
    return PhaseStatus(
        *(phase, start, stop, now),
        standing=verdict(levels, reasons),
        passed=verdict(passed, []),
        reasons=tuple(dict.fromkeys(reasons)),
        cautions=tuple(dict.fromkeys([*_cautions(outcomes, uses), *(now.cautions if now else ())])),
        uses=tuple(uses),
        peaks=tuple(peaks),
        alarms=tuple(alarms),
        results=results,
        ties=tuple(ties),
        bearings=tuple(bearings),
    )


def _outcomes_in(results: Mapping[str, Mapping[str, Result]], phase: Phase) -> dict[str, Outcome]:
    return {band: found[phase.name].outcome for band, found in results.items() if phase.name in found}


def _use(check: Check, trace: Trace) -> LimitUse:
    """Of the worst value of a trace."""
    if not len(trace):
        return LimitUse(check, None, "", None, "unknown" if check.limited else "no limit")
    at = int(check.severity(trace.values).argmax())
    state = LEVELS[int(check.reached(trace.values[at]))] if check.limited else "no limit"
    return LimitUse(check, float(trace.values[at]), trace.where[at], int(trace.newest_us[at]), state)


def _own_uses(
    project: Project, phase: Phase, outcomes: Mapping[str, Outcome], ties: list[Comparison], bearings: list[Bearing]
) -> Iterator[LimitUse]:
    """Each trace is given this phase alone, so that no value of an earlier one can stand in for a missing one."""
    for band in (band.name for band in project.settings.bands):
        found = [outcomes[band]] if band in outcomes else []
        for check, trace in phases.of_results(project, band, found):
            figure = found[0].figures.get(check.name) if found else None
            yield replace(_use(check, trace), low=figure.low, high=figure.high) if figure else _use(check, trace)
    yield from (_use(check, trace[trace.time_us == phase.start_us]) for check, trace in phases.of_fill(project))
    yield from (_use(*found) for found in phases.of_ties(project, [row for row in ties if row.phase == phase.name]))
    yield from (_use(*found) for found in phases.of_footings(project, bearings))


def _peaks(traces: Traces, phase: Phase, start: int, stop: int, own: Sequence[LimitUse]) -> list[LimitUse]:
    """A limit that only readings can judge is unknown unless one was taken after the phase began."""
    estimated, peaks = {use.check for use in own}, []
    for check, whole in traces:
        trace = whole[(whole.newest_us >= start) & (whole.time_us < stop)]
        peak, spare = _use(check, trace), check in estimated or check.subject == SUSPECT
        if peak.state in LEVELS[1:] or ((trace.newest_us >= phase.start_us).any() and check.subject != SUSPECT):
            peaks.append(peak)
        elif not spare:
            peaks.append(_use(check, Trace.of([])))
    return by_urgency(peaks)


def _reasons(project: Project, values: PhaseValues, outcomes: Mapping[str, Outcome], uses: list[LimitUse]) -> list[str]:
    phase = values.phase
    if phase is project.phases[0]:
        return ["This is the baseline, from which results are counted, so it has none of its own."]
    lost = [band.name for band in project.settings.bands if band.name not in outcomes]
    reasons = unknowns(project, phase, outcomes, uses)
    if lost:
        reasons.append(f"No result for {', '.join(lost)} in {phase.name}.")
    return reasons + [f"No gauge gave a usable reading in {phase.name}."] * bool(project.gauges and not values.levels)


def _cautions(outcomes: Mapping[str, Outcome], uses: Sequence[LimitUse]) -> Iterator[str]:
    yield from band_cautions(uses)
    for band, outcome in outcomes.items():
        if not outcome.model_fits:
            yield f"The model of {band} does not fit the readings. Look for yielding or an unexpected load."
    yield from left_out(outcomes)
    bands_of: dict[str, list[str]] = {}  # so that a note which several bands share is given once
    for band, outcome in outcomes.items():
        for note in outcome.notes:
            bands_of.setdefault(note, []).append(band)
    yield from (f"{', '.join(bands)}: {note}" for note, bands in bands_of.items())
