"""Finding the lifts in a record: the times in which the readings rest, and the steps between them.

Values are in microstrain, with a row for each time and a column for each sensor. NaN is no reading.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from monitor.arrays import Floats, Ints
from monitor.clock import DAY, HOUR, MINUTE

WEATHER_MICROSTRAIN = 30.0  # all gauges together may shift by this much with the temperature
_NIGHT_US = 6 * HOUR  # a small step counts only between two rests of this length, which the sun does not give
_PAUSE_US = 90 * MINUTE  # a large step needs a rest of only this length: more than a lunch break
_FEWEST = 3  # readings that can show a rest
_SMALL_SHARE = 0.13  # of a large step: the least that is called a step at all
_SMALL_NOISES = 2.0  # and it is at least so many times the change that is usual within a night
_RESTING_NOISES = 2.5  # a rest changes by less than so many times the usual change in a rest of its length
_RESTING_SHARE = 0.2  # and a pause by less than this share of the steps on each side of it
_MOST_TRIED = 80  # times that are tried for each end of a step


@dataclass(frozen=True)
class Rest:
    """A time in which the load stood still."""

    first_us: int  # its first reading
    last_us: int  # its last
    step: float = 0.0  # the change that led to it
    is_large: bool = False  # whether that is more than temperature can give
    is_still: bool = True  # false for the newest readings, if they are still changing


@dataclass(frozen=True)
class _Stretch:
    first: int  # rows
    last: int
    opening: Floats  # the level at its start
    closing: Floats  # and at its end
    is_still: bool = True


def load_change(change: Floats, weather: float = WEATHER_MICROSTRAIN) -> float:
    """The change that a quarter of the sensors reach, apart from what the weather may have given them all."""
    change = change[np.isfinite(change)]
    return upper_quartile(change - np.clip(np.median(change), -weather, weather)) if len(change) else 0.0


def upper_quartile(values: Floats) -> float:
    """The size that a quarter of the values reach, and at least two of them, so that no lone sensor decides."""
    sizes = np.sort(np.abs(values[np.isfinite(values)]))[::-1]
    return float(sizes[min(max(-(-len(sizes) // 4), 2), len(sizes)) - 1]) if len(sizes) else 0.0


def rests(time_us: Ints, values: Floats, large: float, weather: float = WEATHER_MICROSTRAIN) -> list[Rest]:
    """In order of time. A step of more than `large` is one that neither noise nor temperature gives."""
    if not len(time_us):
        return []
    record = _Record(time_us, values, large, weather)
    stretches = record.stretches()
    brief = _too_brief(record.with_edges(stretches))
    return record.with_edges([one for index, one in enumerate(stretches) if index not in brief])


def _too_brief(found: list[Rest]) -> set[int]:
    """The rests beside a small step that may be only the warmth of an afternoon. Of two neighbours, the shorter."""
    lengths = {
        index: rest.last_us - rest.first_us
        for index, (rest, later) in enumerate(pairwise(found))
        if not later.is_large or (index > 0 and not rest.is_large)
    }
    brief: set[int] = set()
    for index in sorted(lengths, key=lengths.__getitem__):
        if lengths[index] < _NIGHT_US and not brief & {index - 1, index + 1}:
            brief.add(index)
    return brief


class _Record:
    def __init__(self, time_us: Ints, values: Floats, large: float, weather: float) -> None:
        self.large, self.weather, interval_us = large, weather, _usual_interval_us(time_us)
        values = _filled(values)
        rows = self.evenly(time_us, values, interval_us)
        self.time_us, self.values = time_us[rows], values[rows]
        self.night, self.pause = round(_NIGHT_US / interval_us), max(round(_PAUSE_US / interval_us), _FEWEST)

    def evenly(self, time_us: Ints, values: Floats, interval_us: float) -> list[int]:
        """The rows to use. Where the logger was set to read faster, only those at a large step and the newest stay."""
        kept = [0]
        rows = set(range(len(time_us))[-_FEWEST:])
        for row in range(1, len(time_us)):
            if time_us[row] - time_us[kept[-1]] > 0.75 * interval_us:
                kept.append(row)
            elif self.size(values[row] - values[kept[-1]]) > self.large:
                kept.append(row)
                rows.update(range(max(row - _FEWEST, 0), min(row + _FEWEST + 1, len(time_us))))
        return sorted(rows.union(kept))

    def size(self, change: Floats) -> float:
        return load_change(change, self.weather)

    def between(self, earlier: _Stretch, later: _Stretch) -> float:
        return self.size(later.opening - earlier.closing)

    def stretch(self, first: int, count: int) -> _Stretch:
        level = np.median(self.values[first : first + count], axis=0)
        return _Stretch(first, first + count - 1, level, level)

    def stretches(self) -> list[_Stretch]:
        """Parts of the record that are surely at rest, with a step between each two."""
        count = len(self.time_us)
        if self.night < _FEWEST or count < 2 * self.pause:  # read by hand, so that each reading stands for itself
            return self.joined([self.stretch(row, 1) for row in range(count)], self.large)
        nights, usual = self.quietest(min(self.night, count // 2))
        small = min(max(_SMALL_SHARE * self.large, _SMALL_NOISES * usual), self.large)
        pauses, usual_in_pause = self.quietest(self.pause)
        found = self.with_pauses(self.joined(nights, small), pauses)
        opening, newest = self.stretch(0, self.pause), self.stretch(count - self.pause, self.pause)
        if not found or (opening.last < found[0].first and self.between(opening, found[0]) > self.large):
            found.insert(0, opening)
        if newest.first > found[-1].last and (step := self.between(found[-1], newest)) > max(small, usual_in_pause):
            is_still = self.trends(self.pause)[-1] <= max(_RESTING_NOISES * usual_in_pause, 0.05 * step)
            found.append(replace(newest, is_still=bool(is_still)))
        return self.joined(self.without_sun(found), small)

    def trends(self, count: int) -> Floats:
        """How much the load changes within each run of so many readings, by a straight line through them."""
        steps = np.arange(count) - (count - 1) / 2
        changes = sliding_window_view(self.values, count, axis=0) @ (steps * (count - 1) / (steps @ steps))
        changes = changes - np.clip(np.median(changes, axis=1), -self.weather, self.weather)[:, None]
        sizes = np.sort(np.abs(changes), axis=1)
        return np.asarray(sizes[:, : sizes.shape[1] - sizes.shape[1] // 8].mean(axis=1))  # without the wildest

    def quietest(self, count: int) -> tuple[list[_Stretch], float]:
        """The runs of so many readings that change less than those around them, and the usual change in one."""
        trends = self.trends(count)
        usual = max(float(np.quantile(trends, 0.2)), self.large / 100)
        around = sliding_window_view(np.pad(trends, count // 2, "edge"), 2 * (count // 2) + 1).min(axis=1)
        firsts: list[int] = []
        for first in np.flatnonzero((trends <= around) & (trends <= min(_RESTING_NOISES * usual, self.large / 2))):
            if not firsts or first >= firsts[-1] + count // 2:
                firsts.append(int(first))
        return [self.stretch(first, count) for first in firsts], usual

    def joined(self, stretches: list[_Stretch], least: float) -> list[_Stretch]:
        """Neighbours that differ by no more than `least` are one rest. So a slow creep makes no step."""
        found = stretches[:1]
        for later in stretches[1:]:
            if not self.is_step(found[-1], later, least):
                found[-1] = replace(found[-1], last=later.last, closing=later.closing)
            elif later.first > found[-1].last:
                found.append(later)
        return found

    def in_a_day(self, first: int, count: int, days: int) -> float:
        """The change between these rows and the same time on another day, in which the sun cancels."""
        then_us = self.time_us[first] + days * DAY
        other = int(np.searchsorted(self.time_us, then_us))
        if other + count > len(self.time_us) or self.time_us[other] - then_us > HOUR:
            return math.inf  # it was not read
        return self.size(self.stretch(first, count).opening - self.stretch(other, count).opening)

    def is_step(self, earlier: _Stretch, later: _Stretch, least: float) -> bool:
        """A small step must also show against the day before it, and the day after."""
        if not least < (step := self.between(earlier, later)) <= self.large:
            return step > least
        before, after = (min(one.last - one.first + 1, self.night) for one in (earlier, later))
        return min(self.in_a_day(earlier.last - before + 1, before, 1), self.in_a_day(later.first, after, -1)) > least

    def with_pauses(self, nights: list[_Stretch], pauses: list[_Stretch]) -> list[_Stretch]:
        """Add the short rests that have a large step on each side, as between two lifts of one day."""
        found, trends = list(nights), self.trends(self.pause)
        for pause in pauses:
            before, after = (
                [one for one in found if one.last < pause.first],
                [one for one in found if one.first > pause.last],
            )
            steps = [self.between(one, pause) for one in before[-1:]] + [self.between(pause, one) for one in after[:1]]
            least = max(self.large, trends[pause.first] / _RESTING_SHARE)
            if len(before) + len(after) == len(found) and all(step > least for step in steps):
                found.insert(len(before), pause)
        return found

    def without_sun(self, stretches: list[_Stretch]) -> list[_Stretch]:
        """Leave out each rest whose small step has mostly gone back within a day."""
        found = stretches[:1]
        for this, later in pairwise(stretches[1:]):
            step = self.between(found[-1], this)
            is_soon = self.time_us[later.first] - self.time_us[found[-1].last] <= DAY
            if not (is_soon and step <= self.large and self.between(found[-1], later) < step):
                found.append(this)
        return found + stretches[1:][-1:]

    def with_edges(self, stretches: list[_Stretch]) -> list[Rest]:
        """Each rest from the end of the step before it to the start of the next."""
        found = [Rest(int(self.time_us[0]), int(self.time_us[-1]))]
        for earlier, later in pairwise(stretches):
            last, first = self.ramp(earlier, later)
            step = self.between(earlier, later)
            found[-1] = replace(found[-1], last_us=max(int(self.time_us[last]), found[-1].first_us))
            found.append(Rest(int(self.time_us[first]), int(self.time_us[-1]), step, step > self.large, later.is_still))
        return found

    def ramp(self, earlier: _Stretch, later: _Stretch) -> tuple[int, int]:
        """The last row before a step and the first after it: the ends of the straight ramp that fits it best."""
        start = max(earlier.last - self.night // 2, (earlier.first + earlier.last) // 2)
        stop = min(later.first + self.night // 2, (later.first + later.last + 1) // 2) + 1
        change, rows = later.opening - earlier.closing, self.values[start:stop] - earlier.closing
        most = 2 * self.size(change)  # so that one knocked sensor does not time the step
        weights = np.clip(change - np.clip(np.median(change), -self.weather, self.weather), -most, most)
        progress = rows @ weights / max(float(change @ weights), 1e-9)
        tried = np.unique(np.linspace(0, len(progress) - 1, _MOST_TRIED).round().astype(int))
        last, first = (tried[index] for index in np.triu_indices(len(tried), 1))
        ramps = np.clip((np.arange(len(progress)) - last[:, None]) / (first - last)[:, None], 0, 1)
        best = int(np.argmin(((ramps - progress) ** 2).sum(axis=1)))
        return start + int(last[best]), start + int(first[best])


def _usual_interval_us(time_us: Ints) -> float:
    """The interval at which the logger read for most of the time. A gap counts as an hour at most."""
    if len(time_us) < 2:
        return _NIGHT_US
    intervals = np.sort(np.maximum(np.diff(time_us), 1))
    covered = np.cumsum(np.minimum(intervals, HOUR))
    return float(intervals[np.searchsorted(covered, covered[-1] / 2)])


def _filled(values: Floats) -> Floats:
    """Without single spikes and gaps. A sensor holds its last value while it gives none."""
    values = values[:, np.isfinite(values).any(axis=0)]
    known = np.isfinite(values)
    rows = np.maximum.accumulate(np.where(known, np.arange(len(values))[:, None], known.argmax(axis=0)))
    values = np.take_along_axis(values, rows, axis=0)
    if len(values) > 2:
        values[1:-1] = np.median(sliding_window_view(values, 3, axis=0), axis=-1)
    return values
