"""What happened in the report's time: sensors left out, sensor events, edits, alarms and acknowledgements."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from dashboards.report.blocks import Block, Cell, brief, heading, note, paragraph, state, table
from monitor import clock
from monitor.alarms.checks import LIMITED
from monitor.changes.events import in_words
from monitor.changes.settings_log import LOGGED_FILES
from monitor.project.folder import Project
from monitor.store import journal
from monitor.store.database import Row, Tx
from monitor.verdict.past_alarms import AlarmThen
from monitor.verdict.phase import PhaseStatus
from monitor.verdict.stretch import StretchStatus

MOST_ALARMS = MOST_EVENTS = MOST_EDITS = 100


def of_phase(db: Tx, project: Project, status: PhaseStatus) -> Iterator[Block]:
    yield heading("Sensors left out, and why")
    yield from _left_out(project, status)
    yield from _events_and_edits(db, project, status.stop_us)
    yield from _alarms(project, status.alarms, "phase", until_now=bool(status.now))


def of_stretch(db: Tx, project: Project, status: StretchStatus) -> Iterator[Block]:
    reasons: dict[tuple[str, str], list[str]] = defaultdict(list)
    for band, found in status.outcomes.items():
        for suspect in (suspect for one in found for suspect in one.suspects):
            reasons[suspect.sensor, band].append(suspect.reason)
    if reasons:
        yield heading("Sensors left out, and why")
        rows = [(*key, f"{len(own)} of {len(status.outcomes[key[1]])}", own[-1]) for key, own in reasons.items()]
        yield table({"Sensor": 2, "Band": 1.5, "In results": 1.7, "The last reason": 7}, rows)
    yield from _events_and_edits(db, project, status.stop_us)
    yield from _alarms(project, status.alarms, status.noun, until_now=False)


def _events_and_edits(db: Tx, project: Project, stop_us: int) -> Iterator[Block]:
    if events := [event for event in journal.all_events(db, cancelled=False) if event.time_us < stop_us]:
        yield heading("Sensor events that apply")
        rows = [(in_words(event, project), brief(event.who), brief(event.why)) for event in events[-MOST_EVENTS:]]
        yield table({"Event": 4, "Recorded by": 2, "Reason": 4}, rows)
        yield from _rest(len(events) - MOST_EVENTS, "earlier events", "soilshell log events")
    yield from _edits(project, journal.entries_by(db, LOGGED_FILES, MOST_EDITS + 1))


def _alarms(project: Project, alarms: Sequence[AlarmThen], noun: str, *, until_now: bool) -> Iterator[Block]:
    yield heading("Alarms and acknowledgements")
    if not alarms:
        yield paragraph(f"No alarm or warning was open in this {noun}'s time.")
        return
    columns = {"No.": 4, "Level": 11.5, "What": 36, "When": 23, "Acknowledged": 27}
    yield table(columns, [_alarm(project, then, noun, until_now=until_now) for then in alarms[:MOST_ALARMS]])
    yield from _rest(len(alarms) - MOST_ALARMS, "more, none of them more urgent,", "soilshell alarms")


def _edits(project: Project, edits: Sequence[Row]) -> Iterator[Block]:
    """All of them, whenever they were made, because every result is worked out with today's settings."""
    yield heading("Changes of limits and settings")
    if not edits:
        yield paragraph("None has been logged.")
        return
    rows = [(clock.minute(row.time_us, project.zone), brief(row.who), brief(row.what)) for row in edits[:MOST_EDITS]]
    yield table({"When": 2, "By": 1.6, "Change": 8}, rows)
    if len(edits) > MOST_EDITS:
        yield note("Earlier changes are listed by “soilshell log changes”.")


def _left_out(project: Project, status: PhaseStatus) -> Iterator[Block]:
    rows = [row for band in status.outcomes for row in _unused(project, status, band)]
    tied = [tie for tie in status.ties if tie.phase == status.phase.name and tie.measured is None]
    rows += [(tie.sensor, tie.reference, tie.note) for tie in tied]
    if rows:
        yield table({"Sensor": 2, "Band or model": 2, "Why": 7}, rows)
    elif status.phase is project.phases[0]:
        yield paragraph("Sensors are not checked against each other in the baseline.")
    elif status.outcomes:
        yield paragraph("None: every sensor of every band was used.")
    else:
        yield paragraph(
            "None. With no band, sensors are not checked against each other, so a faulty one may be in use."
        )


def _unused(project: Project, status: PhaseStatus, band: str) -> Iterator[tuple[str, str, str]]:
    result = status.results[band][status.phase.name]
    yield from ((suspect.sensor, band, suspect.reason) for suspect in result.outcome.suspects)
    known = {*result.observed.sensors, *(suspect.sensor for suspect in result.outcome.suspects)}
    instruments = [one.channel for one in project.instruments if one.band == band]
    gauges = [gauge.channel for gauge in project.gauges if gauge.band == band]
    targets = [target.point for target in project.targets if target.band == band and target.role == "target"]
    for kind, names in (("gauges", gauges), ("instruments", instruments), ("targets", targets)):
        if absent := [name for name in names if name not in known]:
            who = f"All {len(names)} {kind}" if len(absent) == len(names) > 1 else ", ".join(absent)
            yield who, band, "No value in this phase to compare with the baseline. See the notes under the verdict."


def _alarm(project: Project, then: AlarmThen, noun: str, *, until_now: bool) -> tuple[Cell, ...]:
    alarm, zone = then.alarm, project.zone
    when = f"raised {clock.minute(alarm.raised_us, zone)}\n"
    if then.level is None and alarm.cleared_us is not None:
        when += f"cleared {clock.minute(alarm.cleared_us, zone)}"
    else:
        when += "open now" if until_now else f"open at the {noun}'s end"
    # A limit's message gives the peak of the whole alarm, which may lie later.
    outlasts = then.level and not until_now and alarm.name in LIMITED
    what = then.title if outlasts else brief(alarm.message)
    if then.data_withdrawn:
        what += "\nIt came from data that were later withdrawn."
    if then.ended_because:
        what += f"\n{brief(then.ended_because)}"
    seen = [
        f"{brief(row.who)}, {clock.minute(row.time_us, zone)}" + (f": {brief(row.note)}" if row.note else "")
        for row in then.acknowledgements[-2:]
    ]
    if alarm.acknowledged_us is None:
        seen.append("Not since it became an alarm" if seen else "No")
    return str(alarm.id), state(then.level or then.worst), what, when, "\n".join(seen)


def _rest(count: int, what: str, command: str) -> Iterator[Block]:
    if count > 0:
        yield note(f"{count} {what} are listed by “{command}”.")
