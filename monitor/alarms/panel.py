"""Channels side by side on one time axis, with lone spikes taken out, a stretch at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from monitor.analysis.zeros import Zeros
from monitor.arrays import Bools, Floats, Ints
from monitor.clock import DAWN, DOOM, HOUR
from monitor.sensors.channels import Series
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.quality import without_lone_spikes

_STRETCH = 4000  # readings of one channel that are judged at a time
_BLOCK = 2000  # readings of one channel that are either all read, or all left to their hourly medians
_CONTEXT = 4  # readings on each side of a stretch, which tell a spike from a step


@dataclass(frozen=True)
class Feed:
    """A channel in the unit that its limits are in."""

    name: str
    series: Series
    convert: Callable[[Ints, Floats], Floats]  # NaN for a reading that cannot be used
    in_service: Callable[[Ints], Bools]
    noise: float  # a change of this size is no event
    zeroed: bool = True  # False if it has no baseline, so that only its rate means anything

    @classmethod
    def of_gauge(cls, record: GaugeRecord, zeros: Zeros, noise: float, *, ranged: bool) -> "Feed":
        name = record.gauge.channel
        zeroed = zeros.best(name, record.pieces[-1].run) is not None

        def convert(time_us: Ints, readings: Floats) -> Floats:
            strain = record.strain(time_us, readings, ranged=ranged)
            return zeros.since_baseline(name, strain.microstrain, strain.run) if zeroed else strain.microstrain

        return cls(name, record.series, convert, record.in_service, noise, zeroed)

    @classmethod
    def of_channel(cls, name: str, series: Series) -> "Feed":
        def convert(time_us: Ints, readings: Floats) -> Floats:
            return np.where(np.isin(readings, series.fault_codes), np.nan, readings)

        return cls(name, series, convert, partial(np.ones_like, dtype=bool), 0.0)

    def usable(self, time_us: Ints, readings: Floats) -> tuple[Ints, Floats]:
        values = self.convert(time_us, readings)
        return time_us[np.isfinite(values)], values[np.isfinite(values)]

    def before(self, stop: int, floor: int) -> tuple[Ints, Floats]:
        """The last few usable readings, looking back past a spell of fault codes."""
        times, values = self.usable(*self.series.raw(floor, stop, -_CONTEXT))
        if len(times) < _CONTEXT and self.series.start_us < stop and floor < stop:
            times, values = self.usable(*self.series.raw(floor, stop, -5000))
        return times[-_CONTEXT:], values[-_CONTEXT:]

    def at(self, time_us: int) -> float:
        """What it had last read at that time, by the median of three."""
        values = self.before(time_us + 1, DAWN)[1][-3:]
        return float(np.median(values)) if len(values) and self.zeroed else np.nan


@dataclass(frozen=True)
class Panel:
    """Times by channels. Each channel holds its last value, so one that dies under load does not ease an alarm."""

    time_us: Ints
    values: Floats
    read_us: Ints  # when each held value was read
    rates_per_h: Floats  # over the last hour, or since the reading before if that is longer ago


def panels(feeds: Sequence[Feed], start: int, stop: int, floor: int, *, rates: bool) -> Iterator[Panel]:
    """From the last readings before `start`, which could not be told from spikes when they were the newest."""
    for index, (first, end, hourly) in enumerate(_stretches(feeds, max(start, floor), stop)):
        columns = [_column(feed, first, end, stop, floor, hourly=hourly, rates=rates) for feed in feeds]
        columns = _despiked(feeds, columns)
        time_us = np.unique(np.concatenate([times for times, _ in columns]))
        earlier = max(int(np.searchsorted(time_us, first)) - 2 * (index == 0), 0)
        time_us = time_us[earlier : np.searchsorted(time_us, end)]
        if len(time_us):
            yield _panel(feeds, columns, time_us)


def _hours(feeds: Sequence[Feed], start: int, stop: int) -> tuple[Ints, Ints, Bools]:
    """Each hour that has readings, the most that one channel has in it, and whether any varied beyond its noise."""
    time_us, counts, restless = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, bool)
    for feed in feeds:
        hours = feed.series.summary(HOUR, start, stop)
        wide = np.ones(len(hours.time_us), bool)
        if hours.count.sum() > _BLOCK:  # a channel with few readings is simply read
            low, high = (feed.convert(hours.time_us, edge) for edge in (hours.low, hours.high))
            wide = (np.abs(high - low) > feed.noise) | (np.isnan(high) != np.isnan(low))
        time_us, at = np.unique(np.r_[time_us, hours.time_us], return_inverse=True)
        most, restless = np.zeros(len(time_us), np.int64), np.bincount(at, np.r_[restless, wide], len(time_us)) > 0
        np.maximum.at(most, at, np.r_[counts, hours.count])
        counts = most
    return time_us, counts, restless


def _stretches(feeds: Sequence[Feed], start: int, stop: int) -> Iterator[tuple[int, int, bool]]:
    """Windows, and whether each is so calm that its hourly medians can stand for its readings."""
    time_us, counts, restless = _hours(feeds, start, stop)
    if counts.sum() > _BLOCK:
        # One restless hour has its whole block read, or a record with many spikes would fall into countless pieces.
        block = np.cumsum(counts) // _BLOCK
        raw = np.isin(block, block[restless])
        piece = np.cumsum(np.where(raw, counts, 1)) // _STRETCH
        last = max(len(time_us) - 2, 0)  # the newest hours are always read
        cuts = np.unique(np.r_[0, np.flatnonzero(np.diff(raw) | (np.diff(piece) > 0)) + 1, last].clip(max=last))
        for first, end in pairwise(cuts):
            yield start, int(time_us[end]), not raw[first]
            start = int(time_us[end])
    yield start, stop, False


def _column(
    feed: Feed, start: int, end: int, stop: int, floor: int, *, hourly: bool, rates: bool
) -> tuple[Ints, Floats]:
    back = max(start - HOUR * rates, floor)
    if hourly:
        hours = feed.series.summary(HOUR, back, end)
        within = hours.time_us + HOUR // 2, hours.median
    else:
        within = feed.series.raw(back, end)
    parts = feed.before(back, floor), feed.usable(*within), feed.usable(*feed.series.raw(end, stop, _CONTEXT))
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def _despiked(feeds: Sequence[Feed], columns: Sequence[tuple[Ints, Floats]]) -> list[tuple[Ints, Floats]]:
    """A jump in the newest reading counts at once if another gauge jumped with it, and otherwise when it repeats."""
    steady = [without_lone_spikes(values) for _, values in columns]
    jumps = [
        int(times[-1]) if len(times) and abs(values[-1] - kept[-1]) > feed.noise else DAWN
        for feed, (times, values), kept in zip(feeds, columns, steady, strict=True)
    ]
    found = []
    for jump_us, (times, values), kept in zip(jumps, columns, steady, strict=True):
        newest = values[-1:] if jump_us == DAWN or jumps.count(jump_us) > 1 else values[:0]
        kept = np.concatenate([kept[:-1], newest])
        found.append((times[: len(kept)], kept))
    return found


def _panel(feeds: Sequence[Feed], columns: Sequence[tuple[Ints, Floats]], time_us: Ints) -> Panel:
    held, read, rates = [], [], []
    for feed, (times, values) in zip(feeds, columns, strict=True):
        times, values = np.r_[-DOOM, times], np.r_[np.nan, values]
        now = np.searchsorted(times, time_us, "right") - 1
        then = np.maximum(np.searchsorted(times, times[now] - HOUR, "right") - 1, np.minimum(now, 1))
        last = np.where(feed.in_service(time_us), values[now], np.nan)
        held.append(last if feed.zeroed else np.full_like(last, np.nan))  # without a zero, only its rate is known
        read.append(times[now])
        rates.append((last - values[then]) / np.maximum((times[now] - times[then]) / HOUR, 1))
    return Panel(time_us, np.array(held).T, np.array(read).T, np.array(rates).T)
