"""A channel's stored values by name, in true time: corrections of a logger's clock are applied on the way out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from monitor import clock
from monitor.arrays import Bools, Floats, Ints
from monitor.changes.renames import RENAMED
from monitor.clock import DAY, EARLIEST, HOUR, LATEST, SECOND
from monitor.project.folder import Project
from monitor.project.loads import Span, outside, without
from monitor.sensors.past_days import PastDays
from monitor.store import arrivals, readings
from monitor.store.arrivals import Arrival
from monitor.store.database import Tx
from monitor.store.journal import Event
from monitor.store.readings import Channel, Summary
from monitor.validation import suggestion

_FEWEST_PERIODS = 6  # for a median of periods to be robust
_FAR_OFF = 30 * DAY  # a clock this wrong writes times that no sound reading has


@dataclass(frozen=True)
class Stretch:
    """Stamps from `start` up to `stop`, to which `shift` is added to give true time."""

    start: int
    stop: int
    shift: int


def far_horizon() -> int:
    """The latest time that a reading can have. A later one comes from a clock that is days or years ahead."""
    return (clock.now() // HOUR + 24) * HOUR


def stretches(corrections: Sequence[Event]) -> list[Stretch]:
    """The stretches of a logger's stamps. Those that its clock showed twice, wrongly and rightly, are in none."""
    right, wrong, previous = [Stretch(EARLIEST, LATEST, 0)], [], EARLIEST
    for event in corrections:
        fast, since = round(event.details["fast_s"] * SECOND), event.details.get("since_us", previous)
        start, stop, previous = since + fast, event.time_us + fast, event.time_us
        halves = [(replace(s, stop=min(s.stop, start)), replace(s, start=max(s.start, stop))) for s in right]
        right = [half for pair in halves for half in pair]
        if abs(fast) < _FAR_OFF:
            start, stop = max(start, since), min(stop, event.time_us)
        wrong.append(Stretch(start, stop, -fast))
    return [stretch for stretch in right + wrong if stretch.start < stretch.stop]


class Series:
    """One name's readings. They may lie in several sources, one after the other, as when a logger is replaced."""

    def __init__(
        self,
        db: Tx,
        parts: Sequence[tuple[Channel, list[Stretch]]],
        fault_codes: Sequence[float],
        arrival: Arrival | None = None,
        past_days: PastDays | None = None,
    ) -> None:
        """`arrival` is the last record of the channel that the series ends in."""
        self._db, self._parts, self.fault_codes, self.arrival = db, parts, tuple(fault_codes), arrival
        self._past_days = past_days or PastDays(db)
        self.channels = [channel for channel, _ in parts]
        self.identity = [(channel.source, stretches) for channel, stretches in parts]
        held = [(start + shift, stop + shift) for _, start, stop, shift in self._windows(EARLIEST, LATEST)]
        self.start_us = min((start for start, _ in held), default=LATEST)
        self.stop_us = max((stop for _, stop in held), default=EARLIEST)

    @property
    def horizon_us(self) -> int:
        """Readings from this time on are not judged: a record from the future must not hide those that follow it."""
        far = far_horizon()
        if not self.arrival:
            return far
        highest, last = self.true_time(self.arrival.highest_us), self.true_time(self.arrival.record_us)
        if highest is None or last is None:
            return far
        return min(max(highest, last if last < far else highest) + 1, far)

    def true_time(self, stamp_us: int) -> int | None:
        """The time of a stamp of the series' last channel. None if its logger's clock showed that stamp twice."""
        stretches = self._parts[-1][1] if self._parts else []
        return next((stamp_us + one.shift for one in stretches if one.start <= stamp_us < one.stop), None)

    def _windows(self, start: int, stop: int, span_us: int = 1) -> Iterator[tuple[Channel, int, int, int]]:
        for channel, parts in self._parts:
            if channel.first_us is not None and channel.last_us is not None:
                for part in parts:
                    first = max(start - part.shift, part.start, channel.first_us // span_us * span_us)
                    if first < (end := min(stop - part.shift, part.stop, channel.last_us + 1)):
                        yield channel, first, end, part.shift

    def raw(self, start: int, stop: int, most: int = LATEST) -> tuple[Ints, Floats]:
        """The readings in order of time: the first `most`, or with a negative `most` the last."""
        times, values = [np.empty(0, np.int64)], [np.empty(0)]
        for channel, first, end, shift in self._windows(start, stop):
            stamps, found = readings.values(self._db, channel.id, first, end, most)
            times.append(stamps + shift)
            values.append(found)
        if len(times) <= 2:
            return times[-1], values[-1]
        time_us = np.concatenate(times)
        order = np.argsort(time_us, kind="stable")[slice(most) if most > 0 else slice(most, None)]
        return time_us[order], np.concatenate(values)[order]

    def raw_except(self, spans: Sequence[Span], start: int, stop: int, most: int = LATEST) -> tuple[Ints, Floats]:
        """`raw`, without the readings of these spans."""
        parts = [self.raw(*part, most) for part in without((start, stop), spans) or [(start, start)]]
        kept = slice(most) if most > 0 else slice(most, None)
        return np.concatenate([part[0] for part in parts])[kept], np.concatenate([part[1] for part in parts])[kept]

    def summary(self, span_us: int, start: int, stop: int) -> Summary:
        """The hours or days that begin within the window."""
        parts = [Summary(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0))]
        for channel, first, end, shift in self._windows(start, stop, span_us):
            part = self._past_days.summary(channel, span_us, first, end)
            parts.append(replace(part, time_us=part.time_us + shift))
        columns = [np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])]
        return Summary(*(column[np.argsort(columns[0], kind="stable")] for column in columns))

    def typical(self, start: int, stop: int, most: int, skip: Sequence[Span] = ()) -> tuple[Ints, Floats, Bools, bool]:
        """The readings or, if there are more than `most`, the medians of the whole hours or days among them.

        Then come where the reading changed (since the one before, or within the period) and whether these are medians.
        The spans to `skip` are left out, and so is any period that touches one.
        """
        days = None
        if min(stop, self.stop_us) - max(start, self.start_us) > most * HOUR:
            first_us = self.raw_except(skip, start, stop, 1)[0]
            if len(first_us) and min(stop, self.stop_us) - first_us[0] > most * HOUR:
                days = self._whole(DAY, start, stop, skip)
        if days and days.count.sum() > most:  # which saves reading that many to find out
            return _as_typical(days, DAY)
        time_us, values = self.raw_except(skip, start, stop, most + 1)
        if len(values) > most:
            if days:
                return _as_typical(days, DAY)
            if hours := self._whole(HOUR, start, stop, skip):
                return _as_typical(hours, HOUR)
            time_us, values = self.raw_except(skip, start, stop)
        changed = np.zeros(len(values), bool)
        changed[1:] = values[1:] != values[:-1]
        return time_us, values, changed, False

    def _whole(self, span_us: int, start: int, stop: int, skip: Sequence[Span]) -> Summary | None:
        """The whole hours or days in the window that touch no span to `skip`, if there are enough for a median."""
        periods = self.summary(span_us, start, stop - span_us + 1)
        clear = outside(periods.time_us, skip, span_us)
        return (
            Summary(*(column[clear] for column in vars(periods).values())) if clear.sum() >= _FEWEST_PERIODS else None
        )


def _as_typical(periods: Summary, span_us: int) -> tuple[Ints, Floats, Bools, bool]:
    return periods.time_us + span_us // 2, periods.median, periods.high > periods.low, True


class Channels:
    def __init__(self, db: Tx, project: Project, events: Sequence[Event]) -> None:
        self._db, self._sources = db, {source.name: source for source in project.settings.sources}
        self._corrections = [event for event in events if event.kind == "clock-corrected"]
        self.by_name: dict[str, list[Channel]] = {}
        for channel in readings.all_channels(db):
            self.by_name.setdefault(channel.name, []).append(channel)
        self.past_days = PastDays(db)
        self.arrivals = arrivals.find(db)
        self._leading = {(one.source, one.channel): one for one in self.arrivals if not one.late}
        self.new_names: dict[str, str] = {}  # by a gauge's earlier name
        for event in events:
            if event.kind == RENAMED:
                self._follow_rename(event.details["was"], event.subject)

    def series(self, name: str, source: str = "") -> Series:
        """The readings of a channel. The series is empty if `problem` names a problem."""
        found = self._candidates(name, source)
        found = [] if _overlap(found) else sorted(found, key=lambda channel: channel.last_us or EARLIEST)
        parts = [(channel, self._stretches(channel)) for channel in found]
        codes = [code for c in found if c.source in self._sources for code in self._sources[c.source].fault_codes]
        arrival = self._leading.get((found[-1].source, name)) if found else None
        return Series(self._db, parts, codes, arrival, self.past_days)

    def problem(self, name: str, source: str = "") -> str:
        found = self._candidates(name, source)
        if _overlap(found):
            sources = " and ".join(channel.source for channel in found)
            return f"Channel {name} is in the sources {sources} at once. Say which is meant with `source`."
        if found:
            return ""
        missing, hint = f"No imported file has a channel {name}.", suggestion(name, self.by_name)
        return f"{missing} {hint}" if hint.startswith("Did") else missing

    def _follow_rename(self, old: str, new: str) -> None:
        """Put the readings under a gauge's old name before those under its new one, if they are of one channel."""
        earlier, later = (self.by_name.get(name, []) for name in (old, new))
        if not earlier or len(later) != 1 or later[0].first_us is None:
            return
        end_us = max(max(one.last_us or EARLIEST, readings.last_withdrawn_us(self._db, one.id)) for one in earlier)
        if any(self._differ(one, later[0]) for one in earlier):
            return  # both were logged side by side, so the register named the wrong channel before
        first_us = max(later[0].first_us, end_us + 1)
        rest = replace(later[0], first_us=first_us, last_us=max(later[0].last_us or EARLIEST, first_us))
        self.by_name[new] = [*earlier, rest]
        self.new_names = {was: new if now == old else now for was, now in self.new_names.items() if was != new}
        self.new_names[old] = new

    def _differ(self, one: Channel, other: Channel) -> bool:
        """Whether two channels hold different values in the last hours that they share."""
        if one.first_us is None or one.last_us is None:
            return False
        times, values = readings.values(self._db, other.id, one.first_us, one.last_us + 1, -_FEWEST_PERIODS)
        return (
            bool(len(times))
            and not np.isin(values, readings.values(self._db, one.id, times[0], times[-1] + 1)[1]).all()
        )

    def _candidates(self, name: str, source: str) -> list[Channel]:
        found = [channel for channel in self.by_name.get(name, []) if source in ("", channel.source)]
        # A renamed source is imported afresh, and its earlier name then counts only for what came before.
        current = [channel for channel in found if channel.source in self._sources]
        if not current or not _overlap(found):
            return found
        since = min((channel.first_us for channel in current if channel.first_us is not None), default=LATEST)
        retired = [c for c in found if c not in current and c.first_us is not None and c.first_us < since]
        return [replace(c, last_us=min(c.last_us or EARLIEST, since - 1)) for c in retired[-1:]] + current

    def _stretches(self, channel: Channel) -> list[Stretch]:
        return stretches([event for event in self._corrections if event.subject == channel.source])


def _overlap(channels: Sequence[Channel]) -> bool:
    spans = sorted((c.first_us, c.last_us) for c in channels if c.first_us is not None and c.last_us is not None)
    return any(earlier[1] >= later[0] for earlier, later in pairwise(spans))
