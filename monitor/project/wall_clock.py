"""A schedule that follows a wall clock through the changes to and from summer time.

APScheduler's own cron trigger skips a day's run after the change in spring, and repeats one in autumn.
"""

from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

from apscheduler.triggers.base import BaseTrigger

_LONGEST_CHANGE = timedelta(hours=3)
_MOMENT = timedelta(microseconds=1)


class WallClockTrigger(BaseTrigger):  # type: ignore[misc]
    """A time that the clock skips runs as the clock jumps. One that it shows twice runs once, unless `in_both_passes`.

    `plain` is a trigger in UTC, whose times are taken as readings of the wall clock in `zone`.
    """

    def __init__(self, plain: Any, zone: tzinfo, *, in_both_passes: bool) -> None:
        self._plain, self._zone, self._in_both_passes = plain, zone, in_both_passes

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime | None:
        start = previous_fire_time.astimezone(UTC) + _MOMENT if previous_fire_time else now.astimezone(UTC)
        nearby = (start - _LONGEST_CHANGE, start + _LONGEST_CHANGE)
        reading = start + min(moment.astimezone(self._zone).utcoffset() or timedelta() for moment in nearby)
        coming: list[datetime] = []
        while reading := self._plain.get_next_fire_time(None, reading):
            instants = self._instants(reading.replace(tzinfo=None))
            coming += [instant for instant in instants if instant >= start]
            if instants[0] >= start:
                break
            reading += _MOMENT
        return min(coming, default=None)

    def _instants(self, reading: datetime) -> list[datetime]:
        """When to run for a reading of the wall clock, earliest first."""
        first, second = (reading.replace(tzinfo=self._zone, fold=fold).astimezone(UTC) for fold in (0, 1))
        if first > second:  # the clock skips this reading
            return self._instants(reading + timedelta(minutes=1))
        return [first, second] if self._in_both_passes else [first]
