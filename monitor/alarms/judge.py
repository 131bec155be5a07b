"""Running every check, and keeping its latest value for the status."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from monitor import clock
from monitor.alarms import live, phases
from monitor.alarms.checks import LIMITED, Check, Key
from monitor.alarms.life import Board
from monitor.alarms.traces import Trace, Traces, worse_of
from monitor.analysis import comparisons
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.sensors.record import Sensors
from monitor.store import imports, results
from monitor.store.database import Tx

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


def judge_data(
    board: Board, sensors: Sensors, values: Sequence[PhaseValues], outcomes: Mapping[str, Sequence[Outcome]], start: int
) -> None:
    """Judge everything from `start` on, which is where the data changed."""
    db, project = sensors.db, sensors.project
    baseline = values[0] if values else PhaseValues(Phase("", clock.DOOM, None, 0, 0), {}, {}, [], [])
    by_phase = dict(
        [*phases.of_ties(project, comparisons.comparisons(db)), *phases.of_footings(project, comparisons.bearings(db))]
    )
    by_reading = dict(live.of_sensors(sensors, baseline, outcomes, start))
    for band, found in outcomes.items():
        by_phase.update(phases.of_results(project, band, found))
        _judge_fit(board, band, found)
    latest, nothing = [], Trace.of([])
    for check in dict.fromkeys([*by_phase, *by_reading]):
        readings = by_reading.get(check, nothing)
        # Readings just before `start` are judged again, now that later ones can bear them out or show them as spikes.
        first = min([start, *readings.time_us[readings.time_us < start][-2:]])
        trace = worse_of(check, by_phase.get(check, nothing), readings).since(first)
        latest.append(Latest.of(check, trace))
        if check.limited:
            board.follow(check, trace)
    checked = {row.check.key for row in latest if row.check.limited} | {("model_misfit", band, "") for band in outcomes}
    board.retire(_BY_DATA, checked)
    _judge_conflicts(board, db)
    results.cache(db, "checks", "", [asdict(row) for row in latest])
    results.cache(db, "heard", "", _last_usable(sensors))


def _last_usable(sensors: Sensors) -> dict[str, int]:
    """For each source that has gauges in service, when one of them last gave a reading that can be used."""
    heard: dict[str, int] = {}
    for record in sensors.gauges.values():
        if record.pieces[-1].in_service and record.series.channels:
            source = max(record.series.channels, key=lambda channel: channel.last_us or 0).source
            heard[source] = max([heard.get(source, 0), *record.last_usable(live.horizon(), 1).time_us.tolist()])
    return heard


def last_heard(db: Tx, source: str) -> int | None:
    """The time of a source's newest data. A logger whose battery channel reads on while its gauges do not is silent."""
    newest = imports.last_heard(db, source)
    usable = [kept.content[source] for kept in results.cached(db, "heard").values() if source in kept.content]
    return (min([newest, *usable]) or None) if newest else None


def _judge_conflicts(board: Board, db: Tx) -> None:
    """A corrected file changes nothing until a person chooses, so a person must hear of it."""
    judged = [kept.content for kept in results.cached(db, "conflicts").values()]
    for entry in imports.with_conflicts(db, after=max(judged, default=0)):
        board.condition(("conflict", "", entry.file), "warning", f"{entry.file}, import {entry.id}: {entry.message}")
    results.cache(db, "conflicts", "", imports.next_id(db) - 1)


def _judge_fit(board: Board, band: str, outcomes: Sequence[Outcome]) -> None:
    """This needs no limit: if the model does not fit, nothing else that is shown can be taken at its word."""
    for last in [outcome for outcome in outcomes if outcome.solved][-1:]:
        message = f"The model of {band} {'fits' if last.model_fits else 'does not fit'} the readings of {last.phase}."
        message += " Look for yielding or an unexpected load." * (not last.model_fits)
        board.condition(("model_misfit", band, ""), None if last.model_fits else "warning", message, last.first_us)


def judge_clock(board: Board, db: Tx, project: Project) -> None:
    """The checks that the passing of time alone can change."""
    traces = {check: trace for check, trace in _by_clock(db, project) if check.limited}
    for check, trace in traces.items():
        board.follow(check, trace)
    board.retire(_BY_CLOCK, [check.key for check in traces])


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
