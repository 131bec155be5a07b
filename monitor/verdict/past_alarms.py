"""The alarms of a stretch of time, each as it stood at the end of that stretch."""

from collections import defaultdict
from dataclasses import dataclass

from monitor.alarms.checks import LEVELS, LIMITED, title_of
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.store import alarms
from monitor.store.alarms import Alarm
from monitor.store.database import Row, Tx
from monitor.verdict.uses import HOUSEKEEPING


@dataclass(frozen=True)
class AlarmThen:
    alarm: Alarm
    worst: str  # the highest level that it had within the stretch
    level: str | None  # at the end of the stretch; None if it had cleared
    rose: bool  # whether it was raised or escalated within the stretch, and not only carried into it
    data_withdrawn: bool  # whether it came from data that were withdrawn later
    ended_because: str  # where an edit ended it, in a sentence
    acknowledgements: tuple[Row, ...]  # `time_us`, `who` and `note`, whenever they were given

    @property
    def title(self) -> str:
        return title_of(self.alarm.name, self.alarm.band, self.alarm.subject)

    @property
    def counts_against(self) -> bool:
        """Whether it matters even after it has cleared. A failed import or a silent logger does not."""
        return self.rose and self.alarm.name in LIMITED and self.alarm.name not in HOUSEKEEPING


def time_of(project: Project, phase: Phase) -> tuple[int, int]:
    """A phase's time: from the end of the phase before it, so that it takes in the placing of its lift, to its end."""
    index = project.phases.index(phase)
    return project.window(project.phases[index - 1])[1] if index else phase.start_us, project.window(phase)[1]


def alarms_during(db: Tx, start_us: int, stop_us: int) -> list[AlarmThen]:
    """The alarms that were open in this stretch. Those still open at the end come first, then the worst."""
    during = [alarm for alarm in alarms.open_since(db, start_us) if alarm.raised_us < stop_us]
    history: dict[int, list[Row]] = defaultdict(list)
    for row in reversed(alarms.history(db, since_alarm=min(alarm.id for alarm in during)) if during else []):
        history[row.alarm_id].append(row)
    found = [_then(alarm, history[alarm.id], start_us, stop_us) for alarm in during]
    return sorted(found, key=lambda a: (a.level is None, (a.level or a.worst) != "alarm", -a.alarm.raised_us))


def _steps(history: list[Row]) -> list[Row]:
    """The changes of level. A reopening judged its time afresh, so it replaces what was on record from then on."""
    steps = [row for row in history if row.level in LEVELS[1:]]
    reopenings = [row for row in steps if row.reopened]
    return [row for row in steps if not any(row.id < new.id and row.time_us >= new.time_us for new in reopenings)]


def _then(alarm: Alarm, history: list[Row], start_us: int, stop_us: int) -> AlarmThen:
    steps = [row for row in _steps(history) if row.time_us < stop_us]
    before = [row.level for row in steps if row.time_us < start_us][-1:]
    within = [row for row in steps if row.time_us >= start_us]
    levels = before + [row.level for row in within] or [alarm.worst]
    eased_only = before == ["alarm"] and all(row.level == "warning" and not row.reopened for row in within)
    cleared = alarm.cleared_us is not None and alarm.cleared_us < stop_us
    return AlarmThen(
        alarm,
        worst="alarm" if "alarm" in levels else "warning",
        level=None if cleared else levels[-1],
        rose=bool(within) and not eased_only,
        data_withdrawn=any(row.what == alarms.DATA_WITHDRAWN for row in history),
        ended_because=next((row.note for row in history if row.level == "ok" and row.time_us == alarm.cleared_us), "")
        if alarm.ended_by_edit
        else "",
        acknowledgements=tuple(row for row in history if row.what == "acknowledged"),
    )
