"""A channel's stored values by name, in true time: corrections of a logger's clock are applied on the way out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from monitor.arrays import Bools, Floats, Ints
from monitor.clock import DAWN, DAY, DOOM, HOUR, SECOND
from monitor.project.folder import Project
from monitor.store import readings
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


def stretches(corrections: Sequence[Event]) -> list[Stretch]:
    """Stamps that the clock showed twice, once wrongly and once rightly, cannot be told apart and are in none."""
    right, wrong, previous = [Stretch(DAWN, DOOM, 0)], [], DAWN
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

    def __init__(self, db: Tx, parts: Sequence[tuple[Channel, list[Stretch]]], fault_codes: Sequence[float]) -> None:
        self._db, self._parts, self.fault_codes = db, parts, tuple(fault_codes)
        self.channels = [channel for channel, _ in parts]
        self.identity = [(channel.source, stretches) for channel, stretches in parts]
        held = [(start + shift, stop + shift) for _, start, stop, shift in self._windows(DAWN, DOOM)]
        self.start_us = min((start for start, _ in held), default=DOOM)
        self.stop_us = max((stop for _, stop in held), default=DAWN)

    def _windows(self, start: int, stop: int, span_us: int = 1) -> Iterator[tuple[int, int, int, int]]:
        for channel, parts in self._parts:
            if channel.first_us is not None and channel.last_us is not None:
                for part in parts:
                    first = max(start - part.shift, part.start, channel.first_us // span_us * span_us)
                    if first < (end := min(stop - part.shift, part.stop, channel.last_us + 1)):
                        yield channel.id, first, end, part.shift

    def raw(self, start: int, stop: int, most: int = DOOM) -> tuple[Ints, Floats]:
        """In order of time: the first `most`, or with a negative `most` the last."""
        times, values = [np.empty(0, np.int64)], [np.empty(0)]
        for channel, first, end, shift in self._windows(start, stop):
            stamps, found = readings.values(self._db, channel, first, end, most)
            times.append(stamps + shift)
            values.append(found)
        if len(times) <= 2:
            return times[-1], values[-1]
        time_us = np.concatenate(times)
        order = np.argsort(time_us, kind="stable")[slice(most) if most > 0 else slice(most, None)]
        return time_us[order], np.concatenate(values)[order]

    def summary(self, span_us: int, start: int, stop: int) -> Summary:
        """The hours or days that begin within the window."""
        parts = [Summary(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0), np.empty(0))]
        for channel, first, end, shift in self._windows(start, stop, span_us):
            part = readings.summary(self._db, channel, span_us, first, end)
            parts.append(replace(part, time_us=part.time_us + shift))
        columns = [np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])]
        return Summary(*(column[np.argsort(columns[0], kind="stable")] for column in columns))

    def typical(self, start: int, stop: int, most: int) -> tuple[Ints, Floats, Bools, bool]:
        """The readings or, if there are more than `most`, the medians of the whole hours or days among them.

        Then come where the reading changed (since the one before, or within the period) and whether these are medians.
        """
        time_us, values = self.raw(start, stop, most + 1)
        if len(values) > most:
            long = min(stop, self.stop_us) - time_us[0] > most * HOUR
            for span_us in (DAY, HOUR) if long else (HOUR,):
                periods = self.summary(span_us, start, stop - span_us + 1)
                if len(periods.time_us) >= _FEWEST_PERIODS:
                    return periods.time_us + span_us // 2, periods.median, periods.high > periods.low, True
            time_us, values = self.raw(start, stop)
        changed = np.zeros(len(values), bool)
        changed[1:] = values[1:] != values[:-1]
        return time_us, values, changed, False


class Channels:
    def __init__(self, db: Tx, project: Project, events: Sequence[Event]) -> None:
        self._db, self._sources = db, {source.name: source for source in project.settings.sources}
        self._corrections = [event for event in events if event.kind == "clock-corrected"]
        self.by_name: dict[str, list[Channel]] = {}
        for channel in readings.all_channels(db):
            self.by_name.setdefault(channel.name, []).append(channel)

    def series(self, name: str, source: str = "") -> Series:
        """Empty if `problem` has something to say."""
        found = self._candidates(name, source)
        found = [] if _overlap(found) else found
        parts = [(channel, self._stretches(channel)) for channel in found]
        codes = [code for c in found if c.source in self._sources for code in self._sources[c.source].fault_codes]
        return Series(self._db, parts, codes)

    def problem(self, name: str, source: str = "") -> str:
        found = self._candidates(name, source)
        if _overlap(found):
            sources = " and ".join(channel.source for channel in found)
            return f"Channel {name} is in the sources {sources} at once. Say which is meant with `source`."
        hint = "" if found else suggestion(name, self.by_name)
        return "" if found else f"No imported file has a channel {name}. {hint * hint.startswith('Did')}".strip()

    def _candidates(self, name: str, source: str) -> list[Channel]:
        found = [channel for channel in self.by_name.get(name, []) if source in ("", channel.source)]
        # A renamed source is imported afresh, and its earlier name then counts only for what came before.
        current = [channel for channel in found if channel.source in self._sources]
        if not current or not _overlap(found):
            return found
        since = min((channel.first_us for channel in current if channel.first_us is not None), default=DOOM)
        retired = [c for c in found if c not in current and c.first_us is not None and c.first_us < since]
        return [replace(c, last_us=min(c.last_us or DAWN, since - 1)) for c in retired[-1:]] + current

    def _stretches(self, channel: Channel) -> list[Stretch]:
        return stretches([event for event in self._corrections if event.subject == channel.source])


def _overlap(channels: Sequence[Channel]) -> bool:
    spans = sorted((c.first_us, c.last_us) for c in channels if c.first_us is not None and c.last_us is not None)
    return any(earlier[1] >= later[0] for earlier, later in pairwise(spans))
