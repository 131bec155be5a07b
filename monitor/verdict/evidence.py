"""What the sensors show of the present. It is gathered when data or settings change, and kept for the status."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass

from monitor import clock
from monitor.alarms.checks import LEVELS, Check
from monitor.alarms.gauge_traces import logged_checks, names_gauge
from monitor.alarms.judge import baseline_of, latest_values
from monitor.alarms.last_readings import unconfirmed
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.results import latest_zeros
from monitor.analysis.stored import Outcome
from monitor.analysis.zeros import Zeros
from monitor.changes.events import in_words, subjects
from monitor.sensors.record import Sensors
from monitor.store import results
from monitor.store.database import Tx
from monitor.verdict import inflow, instrument_sight, lag, sight
from monitor.verdict.doubts import AT_ONCE, Doubt
from monitor.verdict.sight import Sight
from monitor.words import listed

_CONFIRMATION_US = 3 * clock.HOUR  # after which people hear of a reading that is still neither confirmed nor denied


@dataclass(frozen=True)
class Evidence:
    """With none gathered, nothing is in sight, and so no limit is known to hold."""

    sights: Sequence[Sight] = ()
    doubts: Sequence[Doubt] = ()
    cautions: Sequence[str] = ()


def stored_evidence(db: Tx) -> Evidence:
    for kept in results.cached(db, "evidence").values():
        sights, doubts = kept.content["sights"], kept.content["doubts"]
        return Evidence([Sight(**one) for one in sights], [Doubt(**one) for one in doubts], kept.content["cautions"])
    return Evidence()


def update_evidence(sensors: Sensors, values: Sequence[PhaseValues], outcomes: Mapping[str, Sequence[Outcome]]) -> None:
    project, sights, cautions = sensors.project, list[Sight](), list(_orphaned_events(sensors))
    doubts = [*inflow.of_loggers(sensors), *inflow.of_surveys(sensors)]
    judged = {one.check: int(one.check.reached(one.value or 0)) for one in latest_values(sensors.db, project)}
    for zeros in latest_zeros(project, baseline_of(values), outcomes).values():
        for find in (sight.of_gauges, sight.of_single_gauges, sight.of_targets):
            sights += find(sensors, zeros)
        sights += [*instrument_sight.of_instruments(sensors, zeros), *instrument_sight.of_each_kind(sensors, zeros)]
        doubts += _unconfirmed(sensors, zeros, judged)
        for latest in values[: len(project.begun_phases())][-1:]:
            doubts += list(lag.of_gauges(sensors, zeros, latest)) or lag.of_instruments(sensors, zeros, latest)
            doubts += lag.of_targets(sensors, zeros, latest)
        cautions += _lost_gauges(sensors, zeros, sights)
    results.cache(sensors.db, "evidence", "", asdict(Evidence(sights, doubts, cautions)))


def _unconfirmed(sensors: Sensors, zeros: Zeros, judged: Mapping[Check, int]) -> Iterator[Doubt]:
    """A last reading beyond a limit raises no alarm until the next confirms it. Until then nothing denies it either."""
    for check, trace in (found for checks in logged_checks(sensors, zeros) for found in unconfirmed(checks)):
        level = int(check.reached(trace.values[-1])) if len(trace) else 0
        if level > max(judged.get(check, 0), judged.get(check.on_suspects(), 0)):
            text = f"{check.words(trace.values[-1], trace.where[-1], level)}. No later reading confirms or denies it."
            silent = [g.channel for g in zeros.logged if sensors.recent[g.channel].trouble == "dead"]
            tell_us = int(trace.newest_us[-1]) + _CONFIRMATION_US
            if any(check.is_on(name) or names_gauge(trace.where[-1], name) for name in silent):
                text += (
                    " The gauge has stopped. Look at the steel there; if it is sound, take the gauge out of service."
                )
                tell_us = AT_ONCE
            yield Doubt(f"unconfirmed {check.title} {LEVELS[level]}", text, check.band, tell_us)


def _lost_gauges(sensors: Sensors, zeros: Zeros, sights: Sequence[Sight]) -> Iterator[str]:
    band = zeros.band.name if zeros.band else ""
    for one in sights:
        if (one.band, one.of, one.valid_until_us) == (band, sight.GAUGES, clock.EARLIEST):
            yield one.lack  # the status gives it once: as a reason where a limit needs these gauges
            return
    troubles = sight.gauge_troubles(sensors, zeros, zeros.logged)
    for trouble, words in (("dead", "have stopped"), ("frozen", "have stopped changing")):
        if names := [name for name in troubles if troubles[name] == trouble]:
            yield f"The readings of {listed(names)} {words}."


def _orphaned_events(sensors: Sensors) -> Iterator[str]:
    """Events about a sensor or source that the project no longer lists, perhaps because it has a new name."""
    project = sensors.project
    for event in sensors.events:
        if event.kind != "out-of-service" and event.subject not in subjects(project, event.kind):
            yield (
                f"Event {event.id} ({in_words(event, project)}) is not applied, because the project no longer lists "
                f"{event.subject}. If it has a new name, record the event again. Otherwise cancel it."
            )
