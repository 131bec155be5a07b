"""How a stretch of time stood, such as a month or a load test: its worst estimate, reading and alarm."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from monitor import clock
from monitor.alarms import live, phases
from monitor.alarms.checks import LEVELS
from monitor.alarms.judge import baseline_of
from monitor.analysis import comparisons
from monitor.analysis.loads.reading import LOADED, load_outcomes
from monitor.analysis.periods.reading import with_periods
from monitor.analysis.phase_values import stored_values
from monitor.analysis.results import is_behind, outcomes_by_band
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project
from monitor.project.loads import LoadTest, Span
from monitor.project.registers import PREDICTED
from monitor.sensors.record import Sensors
from monitor.store.database import Tx
from monitor.verdict import results
from monitor.verdict.past_alarms import AlarmThen, alarms_during
from monitor.verdict.phase import peaks_of, worst_use
from monitor.verdict.standing import Standing, verdict_from
from monitor.verdict.uses import LimitUse, by_urgency
from monitor.words import listed

_LONGEST_GAP_US = 3 * clock.DAY  # with no result, or two periods if they are longer. A weekend is no gap


@dataclass(frozen=True)
class StretchStatus(Standing):
    """`uses` are the worst estimates of the stretch."""

    noun: str  # "period" or "load test"
    start_us: int
    stop_us: int
    outcomes: Mapping[str, Sequence[Outcome]]  # by band, in order of time: of phases, periods or positions
    peaks: tuple[LimitUse, ...]  # the worst single reading or survey, for each limit that follows them
    alarms: tuple[AlarmThen, ...]

    @property
    def headline(self) -> str:
        if self.verdict not in LEVELS[1:]:
            return super().headline
        return f"There was {'an alarm' if self.verdict == 'alarm' else 'a warning'} in this {self.noun}"


def period_status(db: Tx, project: Project, start_us: int, stop_us: int) -> StretchStatus:
    """A period that has not ended is judged up to now."""
    window = start_us, min(stop_us, clock.now())
    history = with_periods(db, project, outcomes_by_band(db, project), start_us)
    own = {band: [one for one in found if _lies_in(one, window)] for band, found in history.items()}
    loaded = {band: [o for o in load_outcomes(db, project, band, LOADED) if _lies_in(o, window)] for band in own}
    uses = [use for band in own for use in _worst_estimates(project, band, own[band], loaded[band])]
    ties = [row for row in comparisons.comparisons(db) if _within(row.last_us, window)]
    feet = [row for row in comparisons.bearings(db) if _within(row.last_us, window)]
    uses += [worst_use(*found) for found in (*phases.of_ties(project, ties), *phases.of_footings(project, feet))]
    for check, trace in phases.of_fill(project):
        uses.append(worst_use(check, trace[trace.time_us < window[1]].since(start_us)))
    gaps = [text for band, found in own.items() for text in _gaps(project, band, found, window)]
    return _judged(db, project, "period", window, history, own, uses, [*gaps, *results.backlog_in_words(db)])


def load_test_status(db: Tx, project: Project, test: LoadTest) -> StretchStatus:
    window, names = (test.start_us, min(test.stop_us, clock.now())), [load.name for load in test.positions]
    history = with_periods(db, project, outcomes_by_band(db, project), test.start_us)
    own = {band: [o for o in load_outcomes(db, project, band, LOADED) if o.phase in names] for band in history}
    uses = [use for band, found in own.items() for use in _worst_estimates(project, band, [], found)]
    reasons = [
        f"No result for {band} in {listed(lacking)}."
        for band, found in own.items()
        if (lacking := [name for name in names if not any(one.phase == name and one.solved for one in found)])
    ]
    return _judged(db, project, "load test", window, history, own, uses, reasons)


def _judged(
    db: Tx,
    project: Project,
    noun: str,
    window: Span,
    history: Mapping[str, Sequence[Outcome]],
    own: Mapping[str, Sequence[Outcome]],
    uses: Sequence[LimitUse],
    reasons: Sequence[str],
) -> StretchStatus:
    baseline, (start, stop) = baseline_of(stored_values(db, project.phases[:1])), window
    peaks = peaks_of(live.of_sensors(Sensors(db, project), baseline, history, start), start, start, stop, uses)
    alarms, every = alarms_during(db, start, stop), [*uses, *peaks]
    doubts = [*results.of_limits(project, every, 0), *results.of_set_up(db, None)]
    reasons = [*reasons, *(doubt.text for doubt in doubts), *_blind(project, own)]
    if is_behind(db, project):
        reasons.append(results.BEHIND)
    levels = [use.state for use in every] + [then.worst if then.counts_against else then.level or "" for then in alarms]
    if not all(one.model_fits for found in own.values() for one in found):
        levels.append("warning")
    return StretchStatus(
        verdict=verdict_from(levels, reasons),
        reasons=tuple(reasons),
        cautions=(*results.cautions({}, uses), *_cautions(own)),
        notes=(),
        uses=by_urgency(uses),
        simulated=project.simulated,
        noun=noun,
        start_us=start,
        stop_us=stop,
        outcomes=own,
        peaks=peaks,
        alarms=tuple(alarms),
    )


def _within(time_us: int | None, window: Span) -> bool:
    return time_us is not None and window[0] <= time_us < window[1]


def _lies_in(outcome: Outcome, window: Span) -> bool:
    """Whether any of the data behind it do."""
    return outcome.first_us is not None and outcome.first_us < window[1] and (outcome.last_us or 0) >= window[0]


def _worst_estimates(
    project: Project, band: str, unloaded: Sequence[Outcome], loaded: Sequence[Outcome]
) -> Iterator[LimitUse]:
    """For each limit, the estimate that is nearest to it. One whose range reaches it counts as nearer."""
    traces = [(one, phases.of_results(project, band, [one])) for one in unloaded]
    traces += [(one, phases.of_load_tests(project, band, [one])) for one in loaded]
    found = [
        replace(worst_use(check, trace), low=figure.low, high=figure.high)
        for one, checks in traces
        for check, trace in checks
        if (figure := one.figures.get(check.name))
    ]
    for check, nothing in phases.of_results(project, band, []):
        if check.name in PREDICTED:
            own = [use for use in found if use.check == check] or [worst_use(check, nothing)]
            yield max(own, key=lambda use: (use.is_beyond, use.may_cross, abs(use.value or 0)))


def _gaps(project: Project, band: str, found: Sequence[Outcome], window: Span) -> Iterator[str]:
    solved = [(one.first_us or 0, one.last_us or 0) for one in found if one.solved]
    if not solved:
        yield f"{band} has no result in this period."
        return
    start = max(window[0], project.phases[1].start_us)
    longest_us = max(_LONGEST_GAP_US, 2 * project.settings.trends.period_h * clock.HOUR)
    spans = pairwise([(start, start), *solved, (window[1], window[1])])
    gaps = [(one[1], later[0]) for one, later in spans if later[0] - one[1] > longest_us]
    if times := [" to ".join(clock.minute(time_us, project.zone) for time_us in gap) for gap in gaps]:
        yield f"{band} has no result from {listed(times, 3, ', and from ')}."


def _blind(project: Project, own: Mapping[str, Sequence[Outcome]]) -> Iterator[str]:
    for band, found in own.items():
        if count := sum(results.leaves_out_most(project, one) != "" for one in found):
            yield f"Most sensors of {band} are left out in {count} of its {len(found)} results."


def _cautions(own: Mapping[str, Sequence[Outcome]]) -> Iterator[str]:
    for band, found in own.items():
        if misfits := sum(not one.model_fits for one in found):
            yield f"The model of {band} does not fit the readings in {misfits} of its {len(found)} results."
        if names := list(dict.fromkeys(suspect.sensor for one in found for suspect in one.suspects)):
            yield f"{band} leaves out {listed(names)}, for some or all of the time."
