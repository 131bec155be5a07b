"""Running every check, and keeping its latest value for the status."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby, pairwise

from monitor import clock
from monitor.alarms import live, phases
from monitor.alarms.checks import LIMITED, Check, Key
from monitor.alarms.gauge_traces import logged_checks
from monitor.alarms.last_readings import misdated
from monitor.alarms.life import OpenAlarms
from monitor.alarms.traces import Trace, Traces, larger_of, worse_of
from monitor.analysis import comparisons
from monitor.analysis.loads.reading import LOADED, load_outcomes
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.reading import complete_from_us
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.results import latest_zeros
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.sensors.channels import far_horizon
from monitor.sensors.record import Sensors
from monitor.store import imports, results
from monitor.store.database import Tx

LOOK_FOR_YIELDING = "Look for yielding or an unexpected load."
_BY_CLOCK = ("source_silent_h", "fill_difference_m")
_BY_DATA = (*(name for name in LIMITED if name not in _BY_CLOCK), "model_misfit")


@dataclass(frozen=True)
class Latest:
    check: Check
    value: float | None = None
    where: str = ""
    newest_us: int | None = None

    @classmethod
    def of(cls, check: Check, trace: Trace) -> "Latest":
        return (
            cls(check, float(trace.values[-1]), trace.where[-1], int(trace.newest_us[-1])) if len(trace) else cls(check)
        )


def latest_values(db: Tx, project: Project) -> list[Latest]:
    rows = [row for kept in results.cached(db, "checks").values() for row in kept.content]
    by_data = [Latest(**{**row, "check": Check(**row["check"])}) for row in rows]
    return by_data + [Latest.of(*found) for found in _by_clock(db, project)]


def latest_in_words(db: Tx, project: Project) -> dict[Key, str]:
    found = latest_values(db, project)
    return {one.check.key: one.check.words(one.value, one.where, 0) for one in found if one.value is not None}


def baseline_of(values: Sequence[PhaseValues]) -> PhaseValues:
    """The first phase's values, or empty ones where there is no phase."""
    return values[0] if values else PhaseValues(Phase("", clock.LATEST, None, 0, 0), {}, {}, [], [])


def judge_data(
    open_alarms: OpenAlarms,
    sensors: Sensors,
    values: Sequence[PhaseValues],
    outcomes: Mapping[str, Sequence[Outcome]],
    start: int,
) -> None:
    """Judge everything from `start` on, which is where the data changed."""
    db, project = sensors.db, sensors.project
    baseline = baseline_of(values)
    by_phase = dict(
        [*phases.of_ties(project, comparisons.comparisons(db)), *phases.of_footings(project, comparisons.bearings(db))]
    )
    by_reading = dict(live.of_sensors(sensors, baseline, outcomes, start))
    for zeros in latest_zeros(project, baseline, outcomes).values():
        for checks in logged_checks(sensors, zeros):
            by_reading.update(misdated(checks))
    by_load: dict[Check, Trace] = {}
    for band, found in outcomes.items():
        by_load.update(phases.of_load_tests(project, band, load_outcomes(db, project, band, LOADED)))
        by_phase.update(phases.of_results(project, band, found))
        _judge_fit(open_alarms, band, found)
    latest, nothing = [], Trace.of([])
    long = [project.window(project.phase(name)) for name in stored_anchors(db)]
    for check in dict.fromkeys([*by_phase, *by_reading]):
        readings = by_reading.get(check, nothing)
        # Readings just before `start` are judged again, now that later ones can confirm them or show them as spikes.
        first = min([start, *readings.time_us[readings.time_us < start][-2:]])
        if check in by_phase:
            first = max(first, complete_from_us(outcomes.get(check.band, ()), start))
        trace = worse_of(check, by_phase.get(check, nothing), readings, long)
        trace = (larger_of(trace, by_load.get(check, nothing)) if len(trace) else trace).since(first)
        latest.append(Latest.of(check, trace))
        if check.limited:
            open_alarms.follow(check, trace)
    checked = {row.check.key for row in latest if row.check.limited} | {("model_misfit", band, "") for band in outcomes}
    open_alarms.retire(_BY_DATA, checked)
    _judge_conflicts(open_alarms, db)
    results.cache(db, "checks", "", [asdict(row) for row in latest])
    results.cache(db, "heard", "", _last_usable(sensors))


def raise_on_newest(
    open_alarms: OpenAlarms,
    sensors: Sensors,
    baseline: PhaseValues,
    outcomes: Mapping[str, Sequence[Outcome]],
    start: int,
) -> None:
    """Raise the alarms that the newest readings and surveys call for, before any result is worked out again.

    A band that has never had a result is left to `judge_data`, since nothing yet says which of its gauges are sound.
    """
    unvetted = [band for band, found in outcomes.items() if not found]

    def reached(start: int) -> list[tuple[Check, Trace]]:
        traces = live.of_sensors(sensors, baseline, outcomes, start)
        return [
            (c, trace) for c, trace in traces if len(trace) and c.band not in unvetted and c.reached(trace.values[-1])
        ]

    for check, trace in reached(start) if reached(far_horizon()) else ():  # the newest alone is quick to look at
        open_alarms.raise_if_beyond(check, trace)


def _last_usable(sensors: Sensors) -> dict[str, int]:
    """For each source that has gauges or instruments in service, when one of them last gave a usable reading."""
    heard: dict[str, int] = {}
    for recent in sensors.recent.values():
        if recent.source and recent.trouble != "out of service":
            heard[recent.source] = max(heard.get(recent.source, 0), recent.newest_us)
    return heard


def last_heard(db: Tx, source: str) -> int | None:
    """The time of a source's newest data. A logger whose battery channel reads on while its gauges do not is silent."""
    newest = imports.last_heard(db, source)
    usable = [kept.content[source] for kept in results.cached(db, "heard").values() if source in kept.content]
    return (min([newest, *usable]) or None) if newest else None


def _judge_conflicts(open_alarms: OpenAlarms, db: Tx) -> None:
    """Warn of each file that contradicts stored values, since it changes nothing until a person chooses."""
    judged = [kept.content for kept in results.cached(db, "conflicts").values()]
    for entry in imports.with_conflicts(db, after=max(judged, default=0)):
        open_alarms.condition(
            ("conflict", "", entry.file), "warning", f"{entry.file}, import {entry.id}: {entry.message}"
        )
    results.cache(db, "conflicts", "", imports.next_id(db) - 1)


def _judge_fit(open_alarms: OpenAlarms, band: str, outcomes: Sequence[Outcome]) -> None:
    """Warn if the model does not fit. This needs no limit, since every result is then in doubt."""
    for last in [outcome for outcome in outcomes if outcome.solved][-1:]:
        message = f"The model of {band} {'fits' if last.model_fits else 'does not fit'} the readings of {last.phase}."
        if not last.model_fits:
            message += f" {last.misfit_cause or LOOK_FOR_YIELDING}"
        open_alarms.condition(
            ("model_misfit", band, ""), None if last.model_fits else "warning", message, last.first_us
        )
    of_periods = [outcome for outcome in outcomes if outcome.solved and outcome.period]
    runs = [list(run) for _, run in groupby(of_periods, lambda outcome: outcome.model_fits)]
    for (first, *_), (following, *_) in pairwise(runs):
        if not first.model_fits and first.first_us and following.first_us:
            message = f"The model of {band} did not fit the readings for a time in {first.phase}. {LOOK_FOR_YIELDING}"
            open_alarms.past_condition(
                ("model_misfit", band, ""), "warning", message, first.first_us, following.first_us
            )


def judge_clock(open_alarms: OpenAlarms, db: Tx, project: Project) -> None:
    """The checks that the passing of time alone can change."""
    traces = {check: trace for check, trace in _by_clock(db, project) if check.limited}
    for check, trace in traces.items():
        open_alarms.follow(check, trace)
    open_alarms.retire(_BY_CLOCK, [check.key for check in traces])


def _by_clock(db: Tx, project: Project) -> Traces:
    yield from phases.of_fill(project)
    now = clock.now()
    for source in project.settings.sources:
        if limit := project.silence_limit(source):
            check = Check.under(limit, "source_silent_h", "", source.name, "h")
            heard = last_heard(db, source.name)
            hours = (now - (heard or db.project().created_us)) / clock.HOUR
            where = f"nothing since {clock.minute(heard, project.zone)}" if heard else "nothing received yet"
            yield check, Trace.of([(now, hours, where, now)] if heard or check.reached(hours) else [])
