"""An alarm is raised, perhaps escalated or eased, acknowledged, and cleared."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from monitor import clock
from monitor.alarms.checks import LEVELS, Check, Key, title_of
from monitor.alarms.episodes import Step, episodes
from monitor.alarms.traces import Trace
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.site import Site
from monitor.store import alarms, journal
from monitor.store.alarms import Alarm
from monitor.store.database import Tx, storable_text

ONE_OFF = ("phase_overruled", "conflict")  # these tell of something that is over, so acknowledging them clears them


@dataclass(frozen=True)
class News:
    what: str  # raised, escalated, cleared, past or reminder
    alarm: Alarm
    latest: str = ""  # the value now, where the alarm's own message gives its peak


class Board:
    """The open alarms during one transaction, and what people must be told of it."""

    def __init__(self, db: Tx, project: Project) -> None:
        self._db, self._rules = db, project.settings.alarms
        self.open = {(a.name, a.band, a.subject): a for a in alarms.find(db, cleared_us=None)}
        self.news: list[News] = []

    def follow(self, check: Check, trace: Trace) -> None:
        """Bring a check's alarms into line with its trace. A repeat changes nothing, and no data clears nothing."""
        if not len(trace):
            return
        current, start = self.open.get(check.key), int(trace.time_us[0])
        level = LEVELS.index(current.level) if current and current.changed_us <= start else 0
        level = level or int(current is not None and current.raised_us <= start)
        spells = episodes(check, trace, level, self._rules.hysteresis_percent)
        name, band, subject = check.key
        known = alarms.cleared_since(self._db, start, name=name, band=band, subject=subject) if spells else []
        for steps in spells:
            end = clock.DOOM if steps[-1].level else steps[-1].time_us
            if (
                current
                and end > current.raised_us
                and (steps[0].time_us <= max(current.changed_us, start) or end == clock.DOOM)
            ):
                self._continue(current, steps)
                current = None
                continue
            # A spell that overlaps one on record is that one, seen again with more data.
            same = [a for a in known if a.raised_us < end and steps[0].time_us <= (a.cleared_us or 0)]
            if end == clock.DOOM or not same:
                self._begin(check.key, steps, same[0] if same else None)
        if current:
            words = check.words(trace.values[-1], trace.where[-1], 0)
            self._step(current, Step(max(int(trace.time_us[-1]), current.changed_us), 0, words))

    def condition(self, key: Key, level: str | None, message: str = "", time_us: int | None = None) -> None:
        """For what is simply so or not, such as a broken file. A `level` of None says that it is no longer so."""
        current = self.open.get(key := (key[0], key[1], storable_text(key[2])))
        step = Step(time_us or clock.now(), LEVELS.index(level or "ok"), storable_text(message))
        if current and level and current.message != step.message:
            self.open[key] = alarms.save(
                self._db, replace(current, message=step.message), "changed", step.time_us, "", message
            )
        elif current and not level:
            self._step(current, replace(step, time_us=max(step.time_us, current.changed_us)))
        elif level and not current:
            self._begin(key, [step])

    def retire(self, names: Collection[str], still_checked: Collection[Key]) -> None:
        for key in [key for key in self.open if key[0] in names and key not in still_checked]:
            self.condition(key, None, f"{title_of(*key)}: this is no longer checked")

    def remind(self, latest: Callable[[], Mapping[Key, str]]) -> None:
        due_us, told = clock.now() - self._rules.remind_minutes * clock.MINUTE, {item.alarm.id for item in self.news}
        for key, alarm in self.open.items():
            if alarm.acknowledged_us is None and alarm.told_us <= due_us and alarm.id not in told:
                self.open[key] = alarms.save(self._db, replace(alarm, told_us=clock.now()), "reminded", clock.now())
                self.news.append(News("reminder", alarm, latest().get(key, "")))

    def _begin(self, key: Key, steps: Sequence[Step], reopened: Alarm | None = None) -> None:
        first, told = steps[0], len(self.news)
        level, times = LEVELS[first.level], (first.time_us, first.time_us, clock.now())
        cleared_us = None if steps[-1].level else steps[-1].time_us
        alarm = Alarm(*key, level, level, first.message, *times, cleared_us=cleared_us, peak=first.severity)
        if reopened:
            worst = "alarm" if reopened.worst == "alarm" else level
            alarm = replace(alarm, id=reopened.id, raised_us=min(reopened.raised_us, first.time_us), worst=worst)
        alarm = alarms.save(
            self._db, alarm, f"{'reopened' if reopened else 'raised'} as {level}", first.time_us, "", first.message
        )
        others = self.open.pop(key, None)  # a past crossing may be found while a later alarm is open
        for step in steps[1:]:
            alarm = self._step(alarm, step)
        self.news[told:] = [News("past" if cleared_us else "raised", alarm)]
        if kept := (others if cleared_us else alarm):
            self.open[key] = kept

    def _continue(self, alarm: Alarm, steps: Sequence[Step]) -> None:
        for step in steps:
            if step.time_us > alarm.changed_us or step is steps[-1]:
                alarm = self._step(alarm, replace(step, time_us=max(step.time_us, alarm.changed_us)))
            if step.level and step.severity is not None and (alarm.peak is None or step.severity > alarm.peak):
                alarm = replace(alarm, message=step.message, peak=step.severity)
                self.open[alarm.name, alarm.band, alarm.subject] = alarm
                alarms.note_peak(self._db, alarm)

    def _step(self, alarm: Alarm, step: Step) -> Alarm:
        level, key = LEVELS[step.level], (alarm.name, alarm.band, alarm.subject)
        if level == alarm.level:
            return alarm
        if not step.level:
            what, alarm = "cleared", replace(alarm, level=alarm.worst, cleared_us=step.time_us)
        elif level == "warning":
            what, alarm = "eased to warning", replace(alarm, level=level)
        else:  # what was acknowledged was a lesser thing
            unseen = replace(alarm, acknowledged_us=None, acknowledged_by=None, note=None, told_us=clock.now())
            what, alarm = (
                "escalated",
                replace(unseen, level=level, worst=level, message=step.message, peak=step.severity),
            )
        alarm = alarms.save(self._db, replace(alarm, changed_us=step.time_us), what, step.time_us, "", step.message)
        if level != "warning":
            self.news.append(News(what, alarm, step.message * (not step.level)))
        if step.level:
            self.open[key] = alarm
        else:
            self.open.pop(key, None)
        return alarm


def acknowledge(site: Site, number: int, who: str, note: str = "") -> None:
    if not who.strip():
        raise InputError(f"alarm {number}", "the log needs to know who acknowledges it", "Give a name.")
    with site.database.writing() as db:
        if not (0 < number < 2**31 and (found := alarms.find(db, id=number))):
            raise InputError(f"alarm {number}", "there is no such alarm", "See `soilshell alarms`.")
        alarm = found[0]
        if alarm.acknowledged_us is not None:
            raise InputError(f"alarm {number}", f"{alarm.acknowledged_by} has already acknowledged it")
        seen = replace(alarm, acknowledged_us=clock.now(), acknowledged_by=who, note=note)
        if alarm.name in ONE_OFF:
            seen = replace(seen, cleared_us=clock.now())
        alarms.save(db, seen, "acknowledged", clock.now(), who, note)
        journal.log(db, who, f"Acknowledged alarm {number}: {title_of(alarm.name, alarm.band, alarm.subject)}", note)
