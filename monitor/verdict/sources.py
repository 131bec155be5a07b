"""The age of each source's data, and whether a worker is alive."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.alarms.judge import last_heard
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.store import alarms
from monitor.store.database import Row, Tx
from monitor.verdict.doubts import AT_ONCE, Doubt

STALE_H = {"strain": 24.0, "survey": 72.0}  # where no limit on silence says otherwise
WORKER_SILENCE_S = 180.0


@dataclass(frozen=True)
class SourceAge:
    name: str
    kind: str
    newest_us: int | None
    stale: bool


def stale_after_us(project: Project, source: Source) -> int:
    limit = project.silence_limit(source)
    hours = (limit.warning or limit.alarm) if limit else None
    return clock.duration(hours or STALE_H[source.kind], clock.HOUR)


def stale_after_us_for(project: Project, kind: str) -> int:
    """The longest that any source of this kind may be silent."""
    spans = [stale_after_us(project, source) for source in project.settings.sources if source.kind == kind]
    return max(spans, default=round(STALE_H[kind] * clock.HOUR))


def age_of(db: Tx, project: Project, source: Source, now: int) -> SourceAge:
    heard = last_heard(db, source.name)
    return SourceAge(source.name, source.kind, heard, heard is None or now - heard > stale_after_us(project, source))


def stale_sources(db: Tx, project: Project, ages: Sequence[SourceAge], now: int) -> Iterator[Doubt]:
    for age in (age for age in ages if age.stale):
        source = project.source(age.name)
        if age.newest_us is None:
            text, tell_us = (
                f"Nothing has come from {age.name}.",
                db.project().created_us + stale_after_us(project, source),
            )
        else:
            text, tell_us = f"The newest data from {age.name} are {clock.age(now - age.newest_us)} old.", AT_ONCE
        has_its_own_alarm = project.silence_limit(source) is not None
        yield Doubt(f"stale {age.name}", text, tell_from_us=clock.LATEST if has_its_own_alarm else tell_us)


def worker_state(db: Tx, silence_s: float = WORKER_SILENCE_S) -> tuple[int | None, bool]:
    """When a worker was last heard, and whether one is alive."""
    beats = alarms.heartbeats(db)
    return (beats[0].seen_us if beats else None), any(is_alive(beat, silence_s) for beat in beats)


def is_alive(beat: Row, silence_s: float = WORKER_SILENCE_S) -> bool:
    return not beat.stopped and clock.now() - beat.seen_us <= silence_s * clock.SECOND


def worker_in_words(seen_us: int | None, alive: bool) -> str:
    if seen_us is None:
        return "not running, so nothing is imported or sent by itself"
    return f"{'running' if alive else 'NOT RUNNING'}, last active {clock.age(clock.now() - seen_us)} ago"


def watchdog_line(seen_us: int | None, alive: bool) -> str:
    """What `status --check` prints. Scripts may match it, so its words never change."""
    if seen_us is None:
        return "Worker: not running, so nothing is imported or sent by itself"
    return f"Worker: {'alive' if alive else 'NOT RUNNING'}, last heard {clock.age(clock.now() - seen_us)} ago"
