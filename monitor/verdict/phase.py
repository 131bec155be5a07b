"""How one phase stood: its own figures against the limits, and the readings and alarms of its time.

The latest phase's time runs on to now, and it stands exactly as `monitor.verdict.now` says.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from monitor import clock
from monitor.alarms import live, phases
from monitor.alarms.checks import LEVELS, Check
from monitor.alarms.traces import Trace, Traces
from monitor.analysis import comparisons
from monitor.analysis.comparisons import Bearing, Comparison
from monitor.analysis.periods.reading import with_periods
from monitor.analysis.phase_values import PhaseValues, stored_values
from monitor.analysis.results import default_results, is_behind
from monitor.analysis.stored import Outcome, Result
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.sensors.record import Sensors
from monitor.store.database import Tx
from monitor.verdict import results
from monitor.verdict.now import Status
from monitor.verdict.past_alarms import AlarmThen, alarms_during, time_of
from monitor.verdict.standing import HEADLINES, Standing, verdict_from
from monitor.verdict.uses import LimitUse, by_urgency, state_of


@dataclass(frozen=True)
class PhaseStatus(Standing):
    """How a phase stood. `verdict` is the worse of `standing` and `passed`, and `uses` are its own figures."""

    phase: Phase
    start_us: int  # of its time
    stop_us: int
    now: Status | None  # for the latest phase only
    standing: str  # the verdict at the end of its time
    passed: str  # the highest level reached in its time, even if only for a while: one of LEVELS
    peaks: tuple[LimitUse, ...]  # the worst single reading or survey of its time, for each limit that follows them
    alarms: tuple[AlarmThen, ...]
    results: Mapping[str, Mapping[str, Result]]  # by band and phase, up to this phase
    ties: tuple[Comparison, ...]  # up to this phase
    bearings: tuple[Bearing, ...]  # of this phase

    @property
    def headline(self) -> str:
        named = "An alarm" if self.verdict == "alarm" else "A warning"
        if self.verdict != self.standing:
            return f"{named} level was reached in this phase's time"
        if self.now:
            return self.now.headline
        return f"{named} stood at the end of this phase" if self.verdict in LEVELS[1:] else super().headline

    @property
    def headline_at_end(self) -> str:
        return self.now.headline if self.now else HEADLINES[self.standing]

    @property
    def colour(self) -> str:
        return self.now.colour if self.now and self.verdict == self.standing else super().colour

    def is_old(self, use: LimitUse) -> bool:
        """Whether a value of the latest phase is not known to hold now."""
        return bool(self.now and any(one.check == use.check and one.state == "unknown" for one in self.now.uses))

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return _outcomes_in(self.results, self.phase)


def begun_phase(project: Project, name: str | None) -> Phase:
    """The phase of that name, or else the latest that has begun."""
    begun = project.begun_phases()
    if name is not None and project.phase(name) not in begun:
        raise InputError(f"phase '{name}'", "it has not begun, so there is nothing to report", "Name an earlier one.")
    if not begun:
        remedy = (
            "Enter the baseline and each lift, on the Data page or with `soilshell lift`, and import their readings."
        )
        raise InputError(project.file_of("phases.csv"), "no phase has begun, so there is nothing to report", remedy)
    return begun[-1] if name is None else project.phase(name)


def phase_status(db: Tx, project: Project, phase: Phase, today: Status) -> PhaseStatus:
    so_far = project.phases[: project.phases.index(phase) + 1]
    names, now = [one.name for one in so_far], today if today.phase == phase else None
    start, stop = time_of(project, phase)
    if now:
        stop = clock.LATEST
    by_band = {band.name: default_results(db, band.name, names[1:]) for band in project.settings.bands}
    ties = [row for row in comparisons.comparisons(db) if row.phase in names]
    bearings = [row for row in comparisons.bearings(db) if row.phase == phase.name]
    outcomes, (baseline, values) = _outcomes_in(by_band, phase), stored_values(db, [so_far[0], phase])
    uses = by_urgency(_own_uses(project, phase, outcomes, ties, bearings))
    history = {band: [result.outcome for result in found.values()] for band, found in by_band.items()}
    history = with_periods(db, project, history, start)
    peaks = peaks_of(live.of_sensors(Sensors(db, project), baseline, history, start), phase.start_us, start, stop, uses)
    alarms = alarms_during(db, start, stop)
    at_end = now or _standing_at_end(db, project, values, outcomes, uses, peaks, alarms)
    passed = verdict_from([use.state for use in peaks] + [then.worst for then in alarms if then.counts_against])
    return PhaseStatus(
        verdict=verdict_from([at_end.verdict, passed], at_end.reasons),
        reasons=at_end.reasons,
        cautions=at_end.cautions,
        notes=at_end.notes,
        uses=uses,
        simulated=project.simulated,
        phase=phase,
        start_us=start,
        stop_us=stop,
        now=now,
        standing=at_end.verdict,
        passed=passed,
        peaks=peaks,
        alarms=tuple(alarms),
        results=by_band,
        ties=tuple(ties),
        bearings=tuple(bearings),
    )


def _standing_at_end(
    db: Tx,
    project: Project,
    values: PhaseValues,
    outcomes: Mapping[str, Outcome],
    uses: tuple[LimitUse, ...],
    peaks: tuple[LimitUse, ...],
    alarms: Sequence[AlarmThen],
) -> Standing:
    """How an earlier phase stood when it ended."""
    if values.phase is project.phases[0]:
        reasons = ["This is the baseline, from which results are counted, so it has none of its own."]
    else:
        reasons = [doubt.text for doubt in results.doubts(project, values, outcomes, uses + peaks)]
    reasons += [doubt.text for doubt in results.of_set_up(db, values.phase)]
    if is_behind(db, project):
        reasons.append(results.BEHIND)
    levels = [use.state for use in uses] + [then.level for then in alarms if then.level]
    if not all(outcome.model_fits for outcome in outcomes.values()):
        levels.append("warning")
    cautions, notes = tuple(results.cautions(outcomes, uses)), results.notes(outcomes)
    return Standing(verdict_from(levels, reasons), tuple(reasons), cautions, notes, uses, project.simulated)


def _outcomes_in(by_band: Mapping[str, Mapping[str, Result]], phase: Phase) -> dict[str, Outcome]:
    return {band: found[phase.name].outcome for band, found in by_band.items() if phase.name in found}


def worst_use(check: Check, trace: Trace) -> LimitUse:
    """The use of a limit by the worst value of a trace."""
    if not len(trace):
        return LimitUse(check, None, "", None, state_of(check, None))
    at = int(check.severity(trace.values).argmax())
    value = float(trace.values[at])
    return LimitUse(check, value, trace.where[at], int(trace.newest_us[at]), state_of(check, value))


def _own_uses(
    project: Project, phase: Phase, outcomes: Mapping[str, Outcome], ties: list[Comparison], bearings: list[Bearing]
) -> Iterator[LimitUse]:
    """The phase's own figures. No value of an earlier phase stands in for a missing one."""
    for band in (band.name for band in project.settings.bands):
        found = [outcomes[band]] if band in outcomes else []
        for check, trace in phases.of_results(project, band, found):
            figure = found[0].figures.get(check.name) if found else None
            yield (
                replace(worst_use(check, trace), low=figure.low, high=figure.high)
                if figure
                else worst_use(check, trace)
            )
    yield from (worst_use(check, trace[trace.time_us == phase.start_us]) for check, trace in phases.of_fill(project))
    yield from (
        worst_use(*found) for found in phases.of_ties(project, [row for row in ties if row.phase == phase.name])
    )
    yield from (worst_use(*found) for found in phases.of_footings(project, bearings))


def peaks_of(traces: Traces, begins: int, start: int, stop: int, own: Sequence[LimitUse]) -> tuple[LimitUse, ...]:
    """The worst single readings. A limit that only readings can judge is unknown unless one was taken from `begins`."""
    estimated, peaks = {use.check for use in own}, []
    for check, whole in traces:
        trace = whole[(whole.newest_us >= start) & (whole.time_us < stop)]
        peak, spare = worst_use(check, trace), check in estimated or check.is_secondary
        if peak.is_beyond or ((trace.newest_us >= begins).any() and not check.is_secondary):
            peaks.append(peak)
        elif not spare:
            peaks.append(worst_use(check, Trace.of([])))
    return by_urgency(peaks)
