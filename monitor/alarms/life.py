"""An alarm is raised, perhaps escalated or eased, and then cleared by the data or ended by an edit."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from monitor import clock
from monitor.alarms.checks import LEVELS, Check, Key, title_of
from monitor.alarms.episodes import Step, episodes
from monitor.alarms.revision import Revision
from monitor.alarms.traces import Trace
from monitor.project.folder import Project
from monitor.store import alarms
from monitor.store.alarms import Alarm
from monitor.store.database import Tx, storable_text


@dataclass(frozen=True)
class News:
    what: str  # raised, escalated, cleared, ended (by an edit), past or reminder
    alarm: Alarm
    latest: str = ""  # the value now, where the alarm's own message gives its peak; or why it ended


class OpenAlarms:
    """The open alarms during one transaction, and what people must be told of it."""

    def __init__(self, db: Tx, project: Project) -> None:
        self._db, self._rules = db, project.settings.alarms
        self.open = {alarm.key: alarm for alarm in alarms.find(db, cleared_us=None)}
        self.news: list[News] = []
        self.revision, self._began_us = Revision(), clock.now()

    @property
    def _held(self) -> bool:
        """While a register is lost, the values are not those that raised the alarms, and so clear none."""
        return any(name == "register_lost" for name, _, _ in self.open)

    def follow(self, check: Check, trace: Trace) -> None:
        """Bring a check's alarms into line with its trace. A repeat changes nothing, and no data clears nothing."""
        if self.revision.withdrawn:
            self._mark_withdrawn(check, trace)
        if not len(trace):
            return
        if self._held:
            self.raise_if_beyond(check, trace)
            return
        revised = self._revise(check, trace)
        current, start = self.open.get(check.key), int(trace.time_us[0])
        periods = self._periods(check, trace)
        name, band, subject = check.key
        known = alarms.cleared_since(self._db, start, name=name, band=band, subject=subject) if periods else []
        for steps in periods:
            end = _end_of(steps)
            if current and end > current.raised_us:
                if revised and end <= max(current.changed_us, revised):
                    continue  # what was told of this time stands
                if steps[0].time_us <= max(current.changed_us, start, revised) or end == clock.LATEST:
                    self._continue(current, steps)
                    current = None
                    continue
            self._begin_unless_known(check.key, steps, known)
        if current:
            words = check.words(trace.values[-1], trace.where[-1], 0)
            self._step(current, Step(max(int(trace.time_us[-1]), current.changed_us), 0, words))

    def raise_if_beyond(self, check: Check, trace: Trace) -> None:
        """Raise or escalate an alarm if the trace ends beyond a limit. Nothing is eased or cleared."""
        for steps in self._periods(check, trace)[-1:] if len(trace) else ():
            current = self.open.get(check.key)
            if current and steps[-1].level > LEVELS.index(current.level):
                self._step(current, replace(steps[-1], time_us=max(steps[-1].time_us, current.changed_us)))
            elif steps[-1].level and not current:
                name, band, subject = check.key
                known = alarms.cleared_since(self._db, steps[0].time_us, name=name, band=band, subject=subject)
                self._begin_unless_known(check.key, steps, known)

    def _periods(self, check: Check, trace: Trace) -> list[list[Step]]:
        current, start = self.open.get(check.key), int(trace.time_us[0])
        level = LEVELS.index(current.level) if current and current.changed_us <= start else 0
        level = level or int(current is not None and current.raised_us <= start)
        return episodes(check, trace, level, self._rules.hysteresis_percent)

    def _revise(self, check: Check, trace: Trace) -> int:
        """End or escalate an open alarm now, if an edit has changed how the data behind it are judged.

        Returns the last time that was judged before the edit, or 0 if no edit bears on an open alarm.
        """
        current, cause = self.open.get(check.key), self.revision.cause(check.name)
        if not current or not cause:
            return 0
        old = trace[trace.time_us < max(self.revision.new_from_us, current.changed_us + 1)]
        old = old if len(old) else trace[:1]
        until_us, words = int(old.time_us[-1]), check.words(old.values[-1], old.where[-1], 0)
        periods = episodes(check, old, 0, self._rules.hysteresis_percent)
        if old.newest_us[-1] >= self._began_us and not self.revision.changed_limit(check.name):
            return 0  # a value now, such as the hours of silence, has no past that could be rewritten
        step = periods[-1][-1] if periods else Step(until_us, 0, words)
        if step.level < LEVELS.index(current.level):
            self._end(current, f"It ended because {cause}. {words}", until_us)
        elif step.level > LEVELS.index(current.level):
            self._step(current, replace(step, time_us=max(until_us, current.changed_us)), clock.now())
        return until_us

    def _mark_withdrawn(self, check: Check, trace: Trace) -> None:
        """Note in its history where an alarm's level was reached only in data that have now been withdrawn."""
        name, band, subject = check.key
        periods = episodes(check, trace, 0, self._rules.hysteresis_percent) if len(trace) else []
        for alarm in alarms.find(self._db, name=name, band=band, subject=subject):
            stop_us = clock.LATEST if alarm.cleared_us is None else alarm.changed_us
            left = [steps for steps in periods if steps[0].time_us <= stop_us and _end_of(steps) > alarm.raised_us]
            touched = any(first <= stop_us and last >= alarm.raised_us for first, last in self.revision.withdrawn)
            if touched and not any(step.level >= LEVELS.index(alarm.worst) for steps in left for step in steps):
                alarms.save(self._db, alarm, alarms.DATA_WITHDRAWN, clock.now(), "", "Its data were withdrawn.")

    def _begin_unless_known(self, key: Key, steps: list[Step], known: Sequence[Alarm]) -> None:
        """A period that overlaps an alarm on record is that alarm, seen again with more data."""
        end = _end_of(steps)
        same = [alarm for alarm in known if alarm.raised_us < end and steps[0].time_us <= alarm.changed_us]
        if by_data := [alarm for alarm in same if not alarm.ended_by_edit]:
            if end == clock.LATEST:
                self._begin(key, steps, by_data[0])
            return
        # An alarm that an edit ended is never reopened. Whatever is beyond a limit after it is a new alarm.
        since_us = max([steps[0].time_us, *(alarm.changed_us for alarm in same)])
        if end > since_us:
            in_force = [step for step in steps if step.time_us <= since_us][-1]
            self._begin(key, [replace(in_force, time_us=since_us), *(s for s in steps if s.time_us > since_us)])

    def condition(self, key: Key, level: str | None, message: str = "", time_us: int | None = None) -> None:
        """Raise or clear an alarm that has no value, such as a broken file. A `level` of None clears it."""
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

    def past_condition(self, key: Key, level: str, message: str, start_us: int, stop_us: int) -> None:
        """Record a condition that came and went within the new data, unless an alarm on record covers that time."""
        if (current := self.open.get(key)) is None or current.raised_us >= stop_us:
            known = alarms.cleared_since(self._db, start_us, name=key[0], band=key[1], subject=key[2])
            steps = [Step(start_us, LEVELS.index(level), storable_text(message)), Step(stop_us, 0, "It has passed.")]
            self._begin_unless_known(key, steps, known)

    def retire(self, names: Collection[str], still_checked: Collection[Key]) -> None:
        """End each alarm of these names whose check is gone."""
        gone = [alarm for key, alarm in self.open.items() if key[0] in names and key not in still_checked]
        for alarm in [] if self._held else gone:
            cause = self.revision.cause(alarm.name) or "the settings were changed"
            self._end(alarm, f"It ended because {cause}. {title_of(*alarm.key)} is no longer checked", alarm.changed_us)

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
        what = f"{'reopened' if reopened else 'raised'} as {level}"
        alarm = alarms.save(
            self._db, alarm, what, first.time_us, "", first.message, level=level, reopened=bool(reopened)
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
                self.open[alarm.key] = alarm
                alarms.note_peak(self._db, alarm)

    def _end(self, alarm: Alarm, why: str, judged_until_us: int) -> None:
        """End an alarm at the time of the edit, and not back at the time of its data."""
        now = clock.now()
        alarm = replace(alarm, level=alarm.worst, changed_us=min(judged_until_us, now - 1), cleared_us=now)
        self.news.append(News("ended", alarms.save(self._db, alarm, "cleared", now, "", why, level="ok"), why))
        del self.open[alarm.key]

    def _step(self, alarm: Alarm, step: Step, logged_us: int | None = None) -> Alarm:
        level, key = LEVELS[step.level], alarm.key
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
        alarm = replace(alarm, changed_us=step.time_us)
        alarm = alarms.save(self._db, alarm, what, logged_us or step.time_us, "", step.message, level=level)
        if level != "warning":
            self.news.append(News(what, alarm, "" if step.level else step.message))
        if step.level:
            self.open[key] = alarm
        else:
            self.open.pop(key, None)
        return alarm


def _end_of(steps: Sequence[Step]) -> int:
    return clock.LATEST if steps[-1].level else steps[-1].time_us
