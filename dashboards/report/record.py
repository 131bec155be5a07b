"""What happened in the phase's time: sensors left out, sensor events, alarms and their acknowledgements."""

from collections.abc import Iterator, Sequence

from dashboards.report.blocks import Block, Cell, brief, heading, note, paragraph, state, table
from monitor import clock
from monitor.alarms.checks import LIMITED
from monitor.changes.events import in_words
from monitor.project.folder import Project
from monitor.store.journal import Event
from monitor.verdict.past_alarms import AlarmThen
from monitor.verdict.phase import PhaseStatus

MOST_ALARMS = MOST_EVENTS = 100


def blocks(project: Project, status: PhaseStatus, events: Sequence[Event]) -> Iterator[Block]:
    yield heading("Sensors left out, and why")
    yield from _left_out(project, status)
    if events:
        yield heading("Sensor events in force", 2)
        rows = [(in_words(event, project), brief(event.who), brief(event.why)) for event in events[-MOST_EVENTS:]]
        yield table({"Event": 4, "Recorded by": 2, "Reason": 4}, rows)
        yield from _rest(len(events) - MOST_EVENTS, "earlier events", "soilshell log events")
    yield heading("Alarms and acknowledgements")
    if not status.alarms:
        yield paragraph("No alarm or warning was open in this phase's time.")
        return
    columns = {"No.": 4, "Level": 11.5, "What": 36, "When": 23, "Acknowledged": 27}
    yield table(columns, [_alarm(project, status, then) for then in status.alarms[:MOST_ALARMS]])
    yield from _rest(len(status.alarms) - MOST_ALARMS, "more, none of them more urgent,", "soilshell alarms")


def _left_out(project: Project, status: PhaseStatus) -> Iterator[Block]:
    rows = [row for band in status.outcomes for row in _unused(project, status, band)]
    tied = [tie for tie in status.ties if tie.phase == status.phase.name and tie.measured is None]
    rows += [(tie.sensor, tie.reference, tie.note) for tie in tied]
    if rows:
        yield table({"Sensor": 2, "Band or model": 2, "Why": 7}, rows)
    elif status.phase is project.phases[0]:
        yield paragraph("Sensors are not judged in the baseline.")
    elif status.outcomes:
        yield paragraph("None: every gauge and target of every band was used.")
    else:
        yield paragraph(
            "None. With no band, sensors are not checked against each other, so a faulty one may be in use."
        )


def _unused(project: Project, status: PhaseStatus, band: str) -> Iterator[tuple[str, str, str]]:
    result = status.results[band][status.phase.name]
    yield from ((suspect.sensor, band, suspect.reason) for suspect in result.outcome.suspects)
    known = {*result.observed.strains.names, *result.observed.movements.names}
    known |= {suspect.sensor for suspect in result.outcome.suspects}
    gauges = [gauge.channel for gauge in project.gauges if gauge.band == band]
    targets = [target.point for target in project.targets if target.band == band and target.role == "target"]
    for kind, names in (("gauges", gauges), ("targets", targets)):
        if absent := [name for name in names if name not in known]:
            who = f"All {len(names)} {kind}" if len(absent) == len(names) > 1 else ", ".join(absent)
            yield who, band, "No value in this phase to compare with the baseline. See the notes under the verdict."


def _alarm(project: Project, status: PhaseStatus, then: AlarmThen) -> tuple[Cell, ...]:
    alarm, zone = then.alarm, project.zone
    when = f"raised {clock.minute(alarm.raised_us, zone)}\n"
    if then.level is None and alarm.cleared_us is not None:
        when += f"cleared {clock.minute(alarm.cleared_us, zone)}"
    else:
        when += "open now" if status.now else "open at the phase's end"
    # A limit's message gives the peak of the whole spell, which may lie in a later phase.
    outlasts = then.level and not status.now and alarm.name in LIMITED
    what = then.title if outlasts else brief(alarm.message)
    seen = [
        f"{brief(row.who)}, {clock.minute(row.time_us, zone)}" + f": {brief(row.note)}" * bool(row.note)
        for row in then.acknowledgements[-2:]
    ]
    if alarm.acknowledged_us is None:
        seen.append("Not since it was escalated" if seen else "No")
    return str(alarm.id), state(then.level or then.worst), what, when, "\n".join(seen)


def _rest(count: int, what: str, command: str) -> Iterator[Block]:
    if count > 0:
        yield note(f"{count} {what} are listed by “{command}”.")
