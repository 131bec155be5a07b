"""Midnight written as 0:00 on the day that it ends."""

from collections.abc import Sequence

import numpy as np

from ingest.readers.names import add_note
from monitor.arrays import Ints
from monitor.clock import DAY, HOUR, MINUTE


def with_midnights_moved(times_us: Ints, before_us: Sequence[int], notes: list[str]) -> Ints:
    """One sensor's times, with each such midnight a day later. `before_us` are the last two times before them.

    A midnight is moved only where the times on both sides of it leave no doubt, or where it ends the series and lies
    one usual step after the time before it.
    """
    times = np.r_[np.array(before_us, np.int64), times_us]
    at_midnight = times % DAY < MINUTE
    for first in (np.flatnonzero(at_midnight[1:] & (np.diff(times) < -MINUTE)) + 1).tolist():
        stop = first + 1
        while stop < len(times) and 0 <= times[stop] - times[first] < MINUTE:
            stop += 1
        earlier = np.unique(times[max(first - 2, 0) : first]).tolist()
        after = int(times[stop]) if stop < len(times) else None
        if first >= len(before_us) and _ends_its_day(int(times[first]) + DAY, int(times[first - 1]), earlier, after):
            example = np.datetime64(int(times[first]), "us").astype("datetime64[D]")
            if not any(note.startswith("Midnight") for note in notes):
                add_note(notes, f"Midnight is written on the old day, as on {example}, and was read as that day's end.")
            times[first:stop] += DAY
    return np.asarray(times[len(before_us) :])


def _ends_its_day(moved_us: int, previous_us: int, earlier_us: list[int], next_us: int | None) -> bool:
    gap_us = moved_us - previous_us
    if gap_us < 0:  # the newest record comes first
        return next_us is not None and 0 < moved_us - next_us <= min(-2 * gap_us, DAY / 4)
    if next_us is not None:
        return next_us > moved_us
    return gap_us <= max(previous_us - earlier_us[0], 0) * 1.5 or (gap_us <= HOUR and previous_us == earlier_us[-1])
