"""A check's quantity through time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monitor.alarms.checks import Check
from monitor.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Trace:
    """Each value holds until the next."""

    time_us: Ints
    values: Floats
    where: NDArray[np.object_]  # the sensor or phase behind each value
    newest_us: Ints  # of the data behind each value

    @classmethod
    def of(cls, points: Sequence[tuple[int, float, str, int]]) -> "Trace":
        kinds: tuple[Any, ...] = np.int64, float, object, np.int64
        trace = cls(*(np.array([point[index] for point in points], kind) for index, kind in enumerate(kinds)))
        return trace[np.isfinite(trace.values)]

    @classmethod
    def joined(cls, parts: Sequence["Trace"]) -> "Trace":
        columns = zip(*(vars(part).values() for part in [cls.of([]), *parts]), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    def __len__(self) -> int:
        return len(self.time_us)

    def __getitem__(self, index: Any) -> "Trace":
        return Trace(*(column[index] for column in vars(self).values()))

    def since(self, start_us: int) -> "Trace":
        """The trace from the value in force at `start_us`."""
        return self[max(int(np.searchsorted(self.time_us, start_us, "right")) - 1, 0) :]


def worse_of(check: Check, phases: Trace, live: Trace, long_phases: Sequence[tuple[int, int]] = ()) -> Trace:
    """At each instant the worse of the last result and the last reading, unless that is older than the result's phase.

    `long_phases` are the windows of those whose results are periods: a survey counts until the next, not for one day.
    """

    def reading_wins(result: Trace, reading: Trace) -> Bools:
        begins = result.time_us
        for start, stop in long_phases:
            begins = np.where((begins >= start) & (begins < stop), start, begins)
        return (reading.time_us >= begins) & (check.severity(reading.values) > check.severity(result.values))

    return _either(phases, live, reading_wins)


def larger_of(first: Trace, second: Trace) -> Trace:
    return _either(first, second, lambda one, other: np.abs(other.values) > np.abs(one.values))


def _either(first: Trace, second: Trace, second_wins: Callable[[Trace, Trace], Bools]) -> Trace:
    if not len(first) or not len(second):
        return first if len(first) else second
    time_us = np.union1d(first.time_us, second.time_us)
    in_first, in_second = (np.searchsorted(trace.time_us, time_us, "right") - 1 for trace in (first, second))
    one, other = first[in_first], second[in_second]
    wins = (in_first < 0) | ((in_second >= 0) & second_wins(one, other))
    newest = np.maximum(np.where(in_first < 0, 0, one.newest_us), np.where(in_second < 0, 0, other.newest_us))
    return Trace(time_us, np.where(wins, other.values, one.values), np.where(wins, other.where, one.where), newest)


Traces = Iterator[tuple[Check, Trace]]
