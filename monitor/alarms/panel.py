"""Channels side by side on one time axis, with lone spikes taken out, a stretch at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from monitor.analysis.zeros import Zeros
from monitor.arrays import Bools, Floats, Ints
from monitor.clock import EARLIEST, HOUR, LATEST
from monitor.sensors.channels import Series
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.quality import without_lone_spikes

_STRETCH = 4000  # readings of one channel that are judged at a time
_MOST_IN_A_PANEL = 10_000  # readings of one channel, however short the time that they span
_BLOCK = 2000  # readings of one channel that are either all read, or all left to their hourly medians
_AGREEING_GAUGES = 3  # more than one pair: so many do not spike in the same record by chance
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
        """The last few usable readings, looking back past a period of fault codes."""
        times, values = self.usable(*self.series.raw(floor, stop, -_CONTEXT))
        if len(times) < _CONTEXT and self.series.start_us < stop and floor < stop:
            times, values = self.usable(*self.series.raw(floor, stop, -5000))
        return times[-_CONTEXT:], values[-_CONTEXT:]

    def at(self, time_us: int) -> float:
        """What it had last read at that time, by the median of three."""
        values = self.before(time_us + 1, EARLIEST)[1][-3:]
        return float(np.median(values)) if len(values) and self.zeroed else np.nan


@dataclass(frozen=True)
class Panel:
    """Times by channels. Each channel holds its last value, so one that dies under load does not ease an alarm."""

    time_us: Ints
    values: Floats
    read_us: Ints  # when each held value was read
    rates_per_h: Floats  # over the last hour, or since the reading before if that is longer ago


def panels(feeds: Sequence[Feed], start: int, stop: int, floor: int, *, rates: bool) -> Iterator[Panel]:
    """Panels from the last readings before `start`, which could not be told from spikes when they were the newest."""
    for index, (first, end, hourly) in enumerate(_stretches(feeds, max(min(start, stop), floor), stop)):
        columns = [_column(feed, first, end, stop, floor, hourly=hourly, rates=rates) for feed in feeds]
        columns = _despiked(feeds, columns)
        time_us = np.unique(np.concatenate([times for times, _ in columns]))
        earlier = max(int(np.searchsorted(time_us, first)) - (2 if index == 0 else 0), 0)
        time_us = time_us[earlier : np.searchsorted(time_us, end)]
        if len(time_us):
            yield _panel(feeds, columns, time_us)


def _hours(feeds: Sequence[Feed], start: int, stop: int) -> tuple[Ints, Ints, Bools]:
    """Each hour that has readings, the most that one channel has in it, and whether any varied beyond its noise."""
    time_us, counts, varying = np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, bool)
    for feed in feeds:
        hours = feed.series.summary(HOUR, start, stop)
        wide = np.ones(len(hours.time_us), bool)
        if hours.count.sum() > _BLOCK:  # a channel with few readings is simply read
            low, high = (feed.convert(hours.time_us, edge) for edge in (hours.low, hours.high))
            wide = (np.abs(high - low) > feed.noise) | (np.isnan(high) != np.isnan(low))
        time_us, at = np.unique(np.r_[time_us, hours.time_us], return_inverse=True)
        most, varying = np.zeros(len(time_us), np.int64), np.bincount(at, np.r_[varying, wide], len(time_us)) > 0
        np.maximum.at(most, at, np.r_[counts, hours.count])
        counts = most
    return time_us, counts, varying


def _stretches(feeds: Sequence[Feed], start: int, stop: int) -> Iterator[tuple[int, int, bool]]:
    """Windows, and whether each is so calm that its hourly medians can stand for its readings."""
    time_us, counts, varying = _hours(feeds, start, stop)
    if counts.sum() > _BLOCK:
        # One such hour has its whole block read, or a record with many spikes would fall into countless pieces.
        block = np.cumsum(counts) // _BLOCK
        raw = np.isin(block, block[varying])
        piece = np.cumsum(np.where(raw, counts, 1)) // _STRETCH
        last = max(len(time_us) - 2, 0)  # the newest hours are always read
        cuts = np.unique(np.r_[0, np.flatnonzero(np.diff(raw) | (np.diff(piece) > 0)) + 1, last].clip(max=last))
        for first, end in pairwise(cuts):
            if raw[first]:
                count = int(counts[first:end].sum()) if first else None  # the first may start within an hour
                yield from _short_windows(feeds, start, int(time_us[end]), count)
            else:
                yield start, int(time_us[end]), True
            start = int(time_us[end])
    yield from _short_windows(feeds, start, stop, None)


def _short_windows(feeds: Sequence[Feed], start: int, stop: int, count: int | None) -> Iterator[tuple[int, int, bool]]:
    """A window, cut up if it has more readings than a panel holds. `count` is how many a channel has, if known."""
    busiest = [] if count is not None and count <= _MOST_IN_A_PANEL else _fast_feeds(feeds, start, stop)
    while busiest:
        ahead = [feed.series.raw(start, stop, _MOST_IN_A_PANEL + 1)[0] for feed in busiest]
        end = min((int(times[-1]) for times in ahead if len(times) > _MOST_IN_A_PANEL), default=start)
        if end == start:
            break
        yield start, end, False
        start = end
    yield start, stop, False


def _fast_feeds(feeds: Sequence[Feed], start: int, stop: int) -> list[Feed]:
    """One feed for each pattern of readings that has too many for a panel. Channels of one logger share theirs."""
    by_counts = {}
    for feed in feeds:
        hours = feed.series.summary(HOUR, start - HOUR + 1, stop)
        if hours.count.sum() > _MOST_IN_A_PANEL:
            by_counts[hours.time_us.tobytes(), (hours.count // 1000).tobytes()] = feed
    return list(by_counts.values())


def _column(
    feed: Feed, start: int, end: int, stop: int, floor: int, *, hourly: bool, rates: bool
) -> tuple[Ints, Floats]:
    back = max(start - HOUR if rates else start, floor)
    if hourly:
        hours = feed.series.summary(HOUR, back, end)
        within = hours.time_us + HOUR // 2, hours.median
    elif back < start and min(end, feed.series.stop_us) < start + HOUR // 2:
        # A rate looks an hour back, and needs none of the readings between there and this window.
        reach = max(min(end, feed.series.stop_us) - HOUR, back)
        pieces = [feed.series.raw(back, reach), feed.series.raw(reach, start, _CONTEXT)]
        after = int(pieces[-1][0][-1]) + 1 if len(pieces[-1][0]) else reach
        pieces += [feed.series.raw(after, start, -_CONTEXT), feed.series.raw(start, end)]
        within = np.concatenate([piece[0] for piece in pieces]), np.concatenate([piece[1] for piece in pieces])
    else:
        within = feed.series.raw(back, end)
    parts = feed.before(back, floor), feed.usable(*within), feed.usable(*feed.series.raw(end, stop, _CONTEXT))
    return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])


def _despiked(feeds: Sequence[Feed], columns: Sequence[tuple[Ints, Floats]]) -> list[tuple[Ints, Floats]]:
    """Take out lone spikes. A jump in the newest reading counts if another gauge jumped too, or when it repeats."""
    steady = _with_shared_peaks(feeds, columns, [without_lone_spikes(values) for _, values in columns])
    jumps = [
        int(times[-1]) if len(times) and abs(values[-1] - kept[-1]) > feed.noise else EARLIEST
        for feed, (times, values), kept in zip(feeds, columns, steady, strict=True)
    ]
    found = []
    for jump_us, (times, values), kept in zip(jumps, columns, steady, strict=True):
        newest = values[-1:] if jump_us == EARLIEST or jumps.count(jump_us) > 1 else values[:0]
        kept = np.concatenate([kept[:-1], newest])
        found.append((times[: len(kept)], kept))
    return found


def _with_shared_peaks(
    feeds: Sequence[Feed], columns: Sequence[tuple[Ints, Floats]], steady: list[Floats]
) -> list[Floats]:
    """Put back each record in which several gauges read more than before and after. That is a load, not a spike."""
    peaks_us = [
        times[np.abs(values) - np.abs(kept) > feed.noise]
        for feed, (times, values), kept in zip(feeds, columns, steady, strict=True)
    ]
    every_us = np.sort(np.concatenate(peaks_us))
    needed = min(_AGREEING_GAUGES, max(len(feeds), 2))
    for (times, values), kept in zip(columns, steady, strict=True) if len(every_us) >= needed else ():
        odd = np.flatnonzero(values != kept)
        if len(odd):  # a multiplexer stamps the gauges of one record a little apart
            apart_us = int(np.median(np.diff(times))) // 4
            first = np.searchsorted(every_us, times[odd] - apart_us)
            shared = odd[np.searchsorted(every_us, times[odd] + apart_us, "right") - first >= needed]
            kept[shared] = values[shared]
    return steady


def _panel(feeds: Sequence[Feed], columns: Sequence[tuple[Ints, Floats]], time_us: Ints) -> Panel:
    held, read, rates = [], [], []
    for feed, (times, values) in zip(feeds, columns, strict=True):
        times, values = np.r_[-LATEST, times], np.r_[np.nan, values]
        now = np.searchsorted(times, time_us, "right") - 1
        then = np.maximum(np.searchsorted(times, times[now] - HOUR, "right") - 1, np.minimum(now, 1))
        last = np.where(feed.in_service(time_us), values[now], np.nan)
        held.append(last if feed.zeroed else np.full_like(last, np.nan))  # without a zero, only its rate is known
        read.append(times[now])
        rates.append((last - values[then]) / np.maximum((times[now] - times[then]) / HOUR, 1))
    return Panel(time_us, np.array(held).T, np.array(read).T, np.array(rates).T)
