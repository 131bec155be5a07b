"""The alarms of a stretch of time, each as it stood at the end of that stretch."""

from collections import defaultdict
from dataclasses import dataclass

from monitor.alarms.checks import title_of
from monitor.store import alarms
from monitor.store.alarms import Alarm
from monitor.store.database import Row, Tx

_LEVEL_AFTER = {
    "raised as warning": "warning",
    "raised as alarm": "alarm",
    "reopened as warning": "warning",
    "reopened as alarm": "alarm",
    "escalated": "alarm",
    "eased to warning": "warning",
}


@dataclass(frozen=True)
class AlarmThen:
    alarm: Alarm
    worst: str  # the highest level that it had within the stretch
    level: str | None  # at the end of the stretch; None if it had cleared
    rose: bool  # whether it was raised or escalated within the stretch, and not only carried into it
    acknowledgements: tuple[Row, ...]  # `time_us`, `who` and `note`, whenever they were given

    @property
    def title(self) -> str:
        return title_of(self.alarm.name, self.alarm.band, self.alarm.subject)


def alarms_during(db: Tx, start_us: int, stop_us: int) -> list[AlarmThen]:
    """Those still open at the end come first, then the worst, then the newest."""
    history: dict[int, list[Row]] = defaultdict(list)
    for row in reversed(alarms.history(db)):
        history[row.alarm_id].append(row)
    found = [
        _then(alarm, history[alarm.id], start_us, stop_us)
        for alarm in alarms.find(db)
        if alarm.raised_us < stop_us and (alarm.cleared_us is None or alarm.cleared_us >= start_us)
    ]
    return sorted(found, key=lambda a: (a.level is None, (a.level or a.worst) != "alarm", -a.alarm.raised_us))


def _steps(history: list[Row]) -> list[Row]:
    """The changes of level. A reopening judged its time afresh, so it replaces what was on record from then on."""
    steps = [row for row in history if row.what in _LEVEL_AFTER]
    reopenings = [row for row in steps if row.what.startswith("reopened")]
    return [row for row in steps if not any(row.id < new.id and row.time_us >= new.time_us for new in reopenings)]


def _then(alarm: Alarm, history: list[Row], start_us: int, stop_us: int) -> AlarmThen:
    steps = [row for row in _steps(history) if row.time_us < stop_us]
    within = [row for row in steps if row.time_us >= start_us]
    levels = [_LEVEL_AFTER[row.what] for row in steps[max(len(steps) - len(within) - 1, 0) :]] or [alarm.worst]
    cleared = alarm.cleared_us is not None and alarm.cleared_us < stop_us
    return AlarmThen(
        alarm,
        worst="alarm" if "alarm" in levels else "warning",
        level=None if cleared else levels[-1],
        rose=any(row.what != "eased to warning" for row in within),
        acknowledgements=tuple(row for row in history if row.what == "acknowledged"),
    )
