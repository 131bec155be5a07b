"""The daily summaries of past months, kept in one piece for each channel.

Every new reading changes the average of an open phase. Read row by row, its years of days would cost more each year.
"""

import json
from collections.abc import Sequence

import numpy as np

from monitor.arrays import array_from_text, array_text
from monitor.clock import DAY, EARLIEST
from monitor.store import readings, results
from monitor.store.database import Row, Tx
from monitor.store.readings import Channel, Summary

STEP_US = 64 * DAY  # the piece ends at a multiple of this, and so is made again only now and then
_KIND = "past days"


class PastDays:
    """It only passes queries on until it is opened, which needs a transaction that writes."""

    def __init__(self, db: Tx) -> None:
        self._db, self._is_open, self._pieces = db, False, dict[int, Summary]()

    def open(self, changes: Sequence[Row]) -> None:
        """Drops the pieces that these changes bear on."""
        first_us = min((change.first_us for change in changes if change.kind == "strain"), default=None)
        if first_us is not None:
            ends = results.fingerprints(self._db, _KIND)
            results.drop_cached(self._db, _KIND, [name for name, end in ends.items() if first_us < int(end)])
        self._is_open = True

    def summary(self, channel: Channel, span_us: int, start: int, stop: int) -> Summary:
        """As `readings.summary`."""
        end = (channel.last_us or EARLIEST) // STEP_US * STEP_US
        if not self._is_open or span_us != DAY or min(stop, end) - start < STEP_US:
            return readings.summary(self._db, channel.id, span_us, start, stop)
        past, rest = self._piece(channel, end), readings.summary(self._db, channel.id, DAY, end, stop)
        wanted = (past.time_us >= start) & (past.time_us < min(stop, end))
        return Summary(*(np.concatenate([old[wanted], vars(rest)[name]]) for name, old in vars(past).items()))

    def _piece(self, channel: Channel, end: int) -> Summary:
        name = json.dumps([channel.source, channel.name])  # its id does not outlive a backup
        if channel.id not in self._pieces:
            kept = results.cached(self._db, _KIND, [name]).get(name)
            if kept and int(kept.fingerprint) == end:
                time_us, count, *values = array_from_text(kept.content, 5).T
                self._pieces[channel.id] = Summary(time_us.astype(np.int64), count.astype(np.int64), *values)
            else:
                self._pieces[channel.id] = piece = readings.summary(self._db, channel.id, DAY, EARLIEST, end)
                results.cache(self._db, _KIND, name, array_text(np.column_stack([*vars(piece).values()])), str(end))
        return self._pieces[channel.id]
