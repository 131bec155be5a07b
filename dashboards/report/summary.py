"""The front of the report: the verdict, the limits and their use, and the place to sign."""

from collections.abc import Iterator, Sequence

from dashboards.report.blocks import NO_VALUE, Block, Cell, facts, gauge, heading, note, state, table
from monitor import clock
from monitor.alarms.checks import LEVELS
from monitor.project.folder import Project
from monitor.verdict.now import HEADLINES, LimitUse, Status, worker_in_words
from monitor.verdict.phase import PhaseStatus
from monitor.words import amount, listed

SIMULATED = "The data are simulated. Nothing here was measured on a real structure."
SIGNATURES: Block = {
    "kind": "signatures",
    "text": "Decision",
    "choices": ["The work may go on", "It may go on under the remarks below", "Hold the work"],
    "roles": ["Prepared by", "Approved by"],
    "note": "The limits are the project's own settings. This report does not show compliance with any design code.",
}


def blocks(project: Project, status: PhaseStatus) -> Iterator[Block]:
    yield {"kind": "title", "text": project.settings.name, "subtitle": f"Phase report: {status.phase.name}"}
    yield facts(_facts(project, status))
    lines = [*[SIMULATED] * project.simulated, *_findings(status), *status.reasons, *status.cautions]
    level, words = _headline(project, status)
    yield {"kind": "verdict", "level": level, "text": words, "lines": lines}
    yield SIGNATURES
    if status.now:
        yield from _now(project, status.now)
    yield from _limits(project, status)


def _facts(project: Project, status: PhaseStatus) -> Iterator[tuple[str, str]]:
    phase, zone = status.phase, project.zone
    end = "with no end entered" if phase.end_us is None else f"to {clock.minute(phase.end_us, zone)}"
    yield "Phase", f"From {clock.minute(phase.start_us, zone)} {end}. All times are {project.settings.timezone}."
    if project.settings.bands:
        yield "Fill", f"{phase.fill_left_m:g} m on the left and {phase.fill_right_m:g} m on the right, above the feet"
    since = f"readings and alarms from {clock.minute(status.start_us, zone)}"
    if status.now:
        yield "Judged", f"The latest phase, with {since} until now"
    else:
        yield "Judged", f"An earlier phase, with {since} to its end. This says nothing of the structure today."


def _headline(project: Project, status: PhaseStatus) -> tuple[str, str]:
    """Green is kept for a verdict with nothing to add to it."""
    level = status.verdict
    named = "An alarm" if level == "alarm" else "A warning"
    if level != status.standing:
        return level, f"{named} level was reached in this phase's time"
    if level in LEVELS[1:]:
        return level, HEADLINES[level] if status.now else f"{named} stood at the end of this phase"
    if level == "ok" and any(use.may_cross for use in status.uses):
        return "unknown", "Inside the limits by the best estimate only"
    if level == "ok" and (status.cautions or project.simulated):
        return "unknown", f"{HEADLINES[level]}, {'with cautions' if status.cautions else 'on simulated data'}"
    return level, HEADLINES[level]


def _findings(status: PhaseStatus) -> Iterator[str]:
    if status.verdict != status.standing:
        yield f"{'Now' if status.now else 'At its end'}: {HEADLINES[status.standing].lower()}."
    judged = [use for use in status.uses if use.use is not None and use.check.name != "suspect_sensors"]
    for use in judged[:1]:
        limit = f"{'alarm' if use.check.alarm else 'warning'} level"
        yield f"The phase's governing figure: {use.check.title}, {_value(use)}, {use.use:.0%} of its {limit}."
    beyond = [use for use in status.uses + status.peaks if use.state in LEVELS[1:]]
    for level in reversed(LEVELS[1:]):
        if titles := list(dict.fromkeys(use.check.title for use in beyond if use.state == level)):
            yield f"At or beyond the {level} level: {'; '.join(titles)}."
    named = {use.check.title for use in beyond}
    ringing = [
        f"no. {then.alarm.id}" + f" ({then.title})" * (then.title not in named) for then in status.alarms if then.level
    ]
    if ringing:
        yield f"Alarms and warnings open {'now' if status.now else 'at its end'}: {listed(ringing)}."
    if cleared := len(status.alarms) - len(ringing):
        yield f"Alarms and warnings that cleared in its time: {cleared}. They are listed under Alarms."


def _limits(project: Project, status: PhaseStatus) -> Iterator[Block]:
    own = [u for u in status.uses if u.check.limited or (u.value is not None and u.check.name != "suspect_sensors")]
    own.sort(key=lambda use: use.state in ("ok", "no limit") and not use.may_cross)  # doubts before what is sound
    if own:
        yield heading("Limits and their use")
        yield _use_table(status, "95% band", own, [_band(use) for use in own])
    if status.peaks:
        yield heading("The worst single reading or survey", 2 if own else 1)
        times = [clock.minute(use.newest_us, project.zone) if use.newest_us else NO_VALUE for use in status.peaks]
        yield _use_table(status, "When", status.peaks, times)
    if any(use.use is not None for use in (*own, *status.peaks)):
        yield note(
            "Use is a value's size as a share of its alarm level, or of its warning level if that is the only one. "
            "The tick marks the warning level."
        )


def _use_table(status: PhaseStatus, title: str, uses: Sequence[LimitUse], details: Sequence[str]) -> Block:
    columns = {"Quantity": 30, "State": 12.5, "Value": -14, title: -17, "Warning": -9.5, "Alarm": -8, "Use": -16}
    rows = []
    for use, detail in zip(uses, details, strict=True):
        level, words = _state(status, use)
        limits = _number(use.check.warning), _number(use.check.alarm)
        rows.append((_name(use), state(level, words), _value(use), detail, *limits, _bar(use, level)))
    return table(columns, rows)


def _name(use: LimitUse) -> str:
    """With the place or the gauge, but not the phase or the time, which stand elsewhere."""
    where = use.where.rpartition(", ")[2] if use.where.startswith("estimate for") and ", s = " in use.where else ""
    where = use.where.removeprefix("reading ") if use.where.startswith("reading at") else where
    return use.check.title + f" ({where})" * bool(where)


def _state(status: PhaseStatus, use: LimitUse) -> tuple[str, str]:
    """The level that gives the colour, and the words."""
    if use.may_cross:
        return "unknown", "unsure"
    return ("old", "ok, but old") if use.state == "ok" and status.is_old(use) else (use.state, use.state)


def _number(value: float | None) -> str:
    return NO_VALUE if value is None else f"{value:g}"


def _value(use: LimitUse) -> str:
    return "no value" if use.value is None else amount(use.value, use.check.unit)


def _band(use: LimitUse) -> str:
    return NO_VALUE if use.low is None or use.high is None else f"{amount(use.low, '')} to {amount(use.high, '')}"


def _bar(use: LimitUse, level: str) -> Cell:
    check = use.check
    mark = check.warning / check.alarm if check.warning and check.alarm else None
    return NO_VALUE if use.use is None else gauge(use.use, level, mark)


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
    yield note(f"The worker is {worker_in_words(now.worker_seen_us, now.worker_alive)}.")
