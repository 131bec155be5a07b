"""The front of a report: what it covers, the verdict, the limits, and the place to sign."""

from collections.abc import Iterable, Iterator, Sequence

from dashboards.report import limits
from dashboards.report.blocks import NO_VALUE, Block, facts, heading, note, state, table
from dashboards.report.periods import Period
from monitor import clock
from monitor.alarms.checks import LEVELS
from monitor.listings.loads import PLANE
from monitor.project.folder import Project
from monitor.project.loads import LoadTest
from monitor.verdict.now import Status
from monitor.verdict.past_alarms import AlarmThen
from monitor.verdict.phase import PhaseStatus
from monitor.verdict.sources import worker_in_words
from monitor.verdict.stretch import StretchStatus
from monitor.words import listed

SIMULATED = "The data are simulated. Nothing here was measured on a real structure."
NOT_TODAY = "This says nothing of the structure today."
_MOST_NAMES = 8
ON_SITE = "The work may go on", "It may go on, with the remarks below", "Stop the work"
IN_SERVICE = "No action is needed", "Act on the remarks below", "Inspect the structure"
OF_A_TEST = "The test is accepted", "It is accepted, with the remarks below", "It is not accepted"


def of_phase(project: Project, status: PhaseStatus) -> Iterator[Block]:
    phase, zone = status.phase, project.zone
    end = "with no end entered" if phase.end_us is None else f"to {clock.minute(phase.end_us, zone)}"
    about = [("Phase", f"From {clock.minute(phase.start_us, zone)} {end}. {_zone(project)}")]
    about += _fill(project, phase.fill_left_m, phase.fill_right_m)
    since = f"readings and alarms from {clock.minute(status.start_us, zone)}"
    if status.now:
        about.append(("Covers", f"The latest phase, with {since} until now"))
    else:
        about.append(("Covers", f"An earlier phase, with {since} to its end. {NOT_TODAY}"))
    yield from _title(project, f"Phase report: {phase.name}", about)
    changed = [f"{'Now' if status.now else 'At its end'}: {status.headline_at_end.lower()}."]
    yield _verdict(status, changed if status.verdict != status.standing else [], "now" if status.now else "at its end")
    if status.now and (next_lift := status.now.next_lift).lines:
        yield {"kind": "forecast", "level": "warning" if next_lift.warns else "unknown", "lines": next_lift.lines}
    yield _signatures(ON_SITE)
    if status.now:
        yield from _now(project, status.now)
    yield from limits.blocks(project, status.uses, status.peaks, status.is_old)


def of_period(project: Project, status: StretchStatus, period: Period) -> Iterator[Block]:
    start, stop = status.start_us, status.stop_us
    times = f"From {clock.minute(start, project.zone)} to {clock.minute(stop, project.zone)}"
    times += ", since the period has not ended." if stop < period.stop_us else "."
    begun = [phase for phase in project.phases if phase.start_us < stop]
    phases = [phase.name for phase in begun if project.window(phase)[1] > start]
    about = [("Period", f"{times} {_zone(project)}"), ("Phases", _some(phases) or "None")]
    about += _fill(project, begun[-1].fill_left_m, begun[-1].fill_right_m, " at its end") if begun else []
    if loads := [load.name for load in project.loads if start <= load.phase.start_us < stop]:
        about.append(("Test loads", f"{listed(loads)}. They count against the limits, but are in no trend."))
    yield from _title(project, f"Report for the period {period.title}", about)
    yield _verdict(status, [], "at its end")
    yield _signatures(IN_SERVICE)
    yield from limits.blocks(project, status.uses, status.peaks)


def of_load_test(project: Project, status: StretchStatus, test: LoadTest) -> Iterator[Block]:
    times = f"From {clock.minute(status.start_us, project.zone)} to {clock.minute(status.stop_us, project.zone)}."
    about = [("Test", f"{times} {_zone(project)}"), ("Positions", _some([load.name for load in test.positions]))]
    about += [*_fill(project, *test.fill), ("Covers", f"The totals under the load. {PLANE}")]
    yield from _title(project, f"Load test of {clock.local(test.start_us, project.zone):%Y-%m-%d}", about)
    yield _verdict(status, [], "at its end")
    yield _signatures(OF_A_TEST)
    yield from limits.blocks(project, status.uses, status.peaks)


def _some(names: Sequence[str]) -> str:
    return listed(names) if len(names) <= _MOST_NAMES else f"{len(names)}, from {names[0]} to {names[-1]}"


def _zone(project: Project) -> str:
    return f"All times are {project.settings.timezone}."


def _fill(project: Project, left_m: float, right_m: float, when: str = "") -> list[tuple[str, str]]:
    levels = f"{left_m:g} m on the left and {right_m:g} m on the right{when}, above {project.settings.datum}"
    return [("Fill", levels)] if project.settings.bands else []


def _title(project: Project, subtitle: str, about: Iterable[tuple[str, str]]) -> Iterator[Block]:
    job = project.settings.report.job_number
    yield {"kind": "title", "text": project.settings.name, "subtitle": subtitle}
    yield facts(about if job is None else [("Job number", str(job)), *about])


def _verdict(status: PhaseStatus | StretchStatus, first: Sequence[str], when: str) -> Block:
    lines = [SIMULATED] if status.simulated else []
    lines += [*first, *_findings(status), *_alarms(status, when), *status.reasons, *status.cautions, *status.notes]
    return {"kind": "verdict", "level": status.colour, "text": status.headline, "lines": lines}


def _findings(status: PhaseStatus | StretchStatus) -> Iterator[str]:
    if use := status.governing:
        limit = f"{'alarm' if use.check.alarm else 'warning'} level"
        yield f"Highest use of a limit: {use.check.title}, {use.value_in_words}, {use.use_in_words} of its {limit}."
    for level in reversed(LEVELS[1:]):
        if titles := list(dict.fromkeys(use.check.title for use in status.uses + status.peaks if use.state == level)):
            yield f"At or beyond the {level} level: {'; '.join(titles)}."


def _alarms(status: PhaseStatus | StretchStatus, when: str) -> Iterator[str]:
    named = {use.check.title for use in status.uses + status.peaks if use.is_beyond}

    def short(then: AlarmThen) -> str:
        return f"no. {then.alarm.id}" if then.title in named else f"no. {then.alarm.id} ({then.title})"

    if still_open := [short(then) for then in status.alarms if then.level]:
        yield f"Alarms and warnings open {when}: {listed(still_open)}."
    if cleared := len(status.alarms) - len(still_open):
        yield f"Alarms and warnings that cleared in its time: {cleared}. They are listed under Alarms."
    if withdrawn := [f"no. {then.alarm.id}" for then in status.alarms if then.data_withdrawn]:
        yield f"From data that were later withdrawn: {listed(withdrawn)}."


def _signatures(choices: Sequence[str]) -> Block:
    return {
        "kind": "signatures",
        "text": "Decision",
        "choices": choices,
        "roles": ["Prepared by", "Approved by"],
        "note": "The limits are the project's own settings. This report does not show compliance with any design code.",
    }


def _now(project: Project, now: Status) -> Iterator[Block]:
    yield heading("Age of the data when this was written")
    rows = [
        (
            source.name,
            state("unknown", "stale") if source.stale else state("ok", "current"),
            "nothing yet" if source.newest_us is None else clock.minute(source.newest_us, project.zone),
            NO_VALUE if source.newest_us is None else clock.age(now.now_us - source.newest_us),
        )
        for source in now.sources
    ]
    if rows:
        yield table({"Source": 30, "State": 12.5, "Newest data": -31, "Age": -33.5}, rows)
    yield note(f"The automatic import is {worker_in_words(now.worker_seen_us, now.worker_alive)}.")
