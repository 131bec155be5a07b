"""The last steps in timing a sensor's records, which need its records before them: midnight, and the zone."""

from collections.abc import Mapping

import numpy as np

from ingest.readers.loggers.layout import Layout
from ingest.readers.times.midnight import with_midnights_moved
from ingest.readers.times.zones import offsets_s
from monitor.arrays import Ints, Times


class Recent:
    def __init__(self, state: Mapping[str, list[int]], notes: list[str]) -> None:
        self._last = dict(state)  # by sensor: its last offset from UTC, and its last one or two times
        self.notes = notes

    def saved(self) -> dict[str, list[int]]:
        return dict(self._last)

    def times_and_zones(self, stamps: Ints, sensor: str, layout: Layout) -> tuple[Times, Ints | None]:
        """`stamps` has a row for each record: microseconds as written, and the offset that the record states."""
        times_us, zones = stamps[:, 0], stamps[:, 1] if layout.zoned else None
        offset, *before_us = self._last.get(sensor, [0])
        if not layout.header.native and not layout.clock.elapsed_s:
            times_us = with_midnights_moved(times_us, before_us, self.notes)
        if zones is None and layout.clock.zone:
            zones = offsets_s(layout.clock.zone, times_us, (before_us[-1], offset) if before_us else None)
        if len(times_us):
            last_two = np.r_[np.array(before_us, np.int64), times_us[-2:]][-2:].tolist()
            self._last[sensor] = [0 if zones is None else int(zones[-1]), *last_two]
        return times_us.astype("datetime64[us]"), zones
