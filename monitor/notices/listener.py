"""What one recipient is told.

A value that swings about a limit gives a few notices, not one a swing. What is held back is only good news, and bad
news that the recipient already has: nobody is left believing that an alarm has cleared while it is open.
"""

from collections.abc import Iterable
from dataclasses import replace

from monitor import clock
from monitor.alarms.checks import LEVELS
from monitor.alarms.life import News
from monitor.notices.wording import ENDINGS, topic_of
from monitor.store.alarms import Alarm
from monitor.store.notices import Heard

SOON_US = 3 * clock.HOUR  # an alarm that is back within this time is taken to come and go
SHORTEST_HOLD_US = 15 * clock.MINUTE
MUCH_WORSE = 0.1  # a value that is worse than any told, by this share, is news again
COMES_AND_GOES = "The value goes in and out of the limit, so not every change is sent; see `soilshell alarms`."


class Listener:
    """One recipient during one run. `news` and `remarks` gather what they are to be told."""

    def __init__(self, name: str, url_env: str, least: str | None, heard: Iterable[Heard], repeat_us: int) -> None:
        """`least` is their level, or None if they were removed. Swings are told again after `repeat_us`."""
        self.name, self.url_env, self._least, self._repeat_us = name, url_env, least, repeat_us
        self.heard = {row.topic: replace(row, recipient=name, url_env=url_env) for row in heard}
        self.news: list[News] = []
        self.remarks: dict[int, str] = {}
        self._now = clock.now()

    def hear(self, item: News) -> None:
        before = self.heard.get(topic_of(item.alarm))
        if item.what in ENDINGS:
            self._hear_ending(item, before)
        elif item.what == "reminder":
            if self._wants(item.alarm.level):
                self.news.append(item)
        elif self._wants(item.alarm.worst):
            self._hear_crossing(item, before)

    def held_back(self, logged_until_us: int) -> list[Heard]:
        """Takes out the endings that have lasted, by the clock on the wall or by the data."""
        due = [
            row
            for row in self.heard.values()
            if row.due_us is not None
            and (self._now >= row.due_us or logged_until_us >= (row.cleared_us or 0) + row.hold_us or not self._least)
        ]
        self.heard |= {row.topic: replace(row, due_us=None, told_us=self._now) for row in due}
        return due

    def keep_up_with(self, open_alarms: Iterable[Alarm]) -> None:
        """Forgets what is long over, and notes open alarms from before this recipient or this record of them."""
        still_open = {alarm.id: alarm for alarm in open_alarms}
        for topic, row in list(self.heard.items()):
            may_return = row.cleared_us is not None and self._now - row.told_us <= SOON_US + self._repeat_us
            if not (row.alarm_id in still_open or row.due_us is not None or may_return):
                del self.heard[topic]
        for alarm in still_open.values():
            if self._wants(alarm.worst) and topic_of(alarm) not in self.heard:
                self.heard[topic_of(alarm)] = replace(self._as_told(alarm), told_us=clock.EARLIEST)

    def _wants(self, level: str) -> bool:
        return self._least in ("warning", level)

    def _as_told(self, alarm: Alarm) -> Heard:
        row = Heard(self.name, topic_of(alarm), self.url_env, alarm.id, alarm.worst, self._now, alarm.peak)
        return replace(row, cleared_us=alarm.cleared_us)

    def _hear_ending(self, item: News, before: Heard | None) -> None:
        if before is None or before.alarm_id != item.alarm.id:
            if self._wants(item.alarm.worst):
                self.news.append(item)
            return
        row = replace(before, cleared_us=item.alarm.cleared_us)
        if row.hold_us and item.what == "cleared" and self._least and row.told_us != self._now:
            self.heard[row.topic] = replace(row, due_us=self._now + row.hold_us)
        else:
            self.heard[row.topic] = replace(row, told_us=self._now)
            self.news.append(item)

    def _hear_crossing(self, item: News, before: Heard | None) -> None:
        alarm, row = item.alarm, self._as_told(item.alarm)
        if before and item.what == "past" and (before.cleared_us is None or alarm.raised_us < before.cleared_us):
            self.news.append(item)  # found late, so it says nothing of how things stand
            return
        if before and before.cleared_us is None and before.alarm_id == alarm.id:  # escalated
            again = before.level == alarm.worst and self._now - before.told_us <= SOON_US
            row = replace(row, returns=before.returns + int(again), hold_us=before.hold_us)
        elif before and before.cleared_us is not None and alarm.raised_us - before.cleared_us <= SOON_US:
            # Twice its last quiet period, so that the ending which is told is likely to be the last.
            hold_us = max(2 * (alarm.raised_us - before.cleared_us), SHORTEST_HOLD_US)
            row = replace(row, returns=before.returns + 1, hold_us=hold_us)
        if before and row.returns > 1 and self._knows_already(item, before):
            held = item.what == "past" and before.due_us is not None
            due_us = self._now + row.hold_us if held else None
            row = replace(row, told_us=before.told_us, peak=before.peak, due_us=due_us)
        else:
            self.news.append(item)
            if row.returns:
                self.remarks[alarm.id] = COMES_AND_GOES
        self.heard[row.topic] = row

    def _knows_already(self, item: News, before: Heard) -> bool:
        """Whether a crossing adds nothing to what they were last told."""
        alarm = item.alarm
        if before.told_us == self._now or self._now - before.told_us >= self._repeat_us:
            return False  # a notice goes out anyway, or it is time for one
        if item.what != "past" and before.cleared_us is not None and before.due_us is None:
            return False  # they believe that it is over
        if LEVELS.index(alarm.worst) > LEVELS.index(before.level):
            return False
        if alarm.peak is None or before.peak is None:
            return True
        return alarm.peak <= before.peak + MUCH_WORSE * abs(before.peak)
