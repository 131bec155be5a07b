"""Following how a logger file ends: the stamp of each channel's last record, and the refused lines after it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ingest.readers.records import Block
from monitor import clock
from monitor.arrays import Ints
from monitor.store import arrivals, readings, results
from monitor.store.arrivals import CLOCK_SLACK_US, Arrival
from monitor.store.database import Tx, storable_text
from monitor.store.loading import Tally

_WORDS_FIRST = re.compile(r"[\s\"'#*,;]*[A-Za-z]")


@dataclass
class _Stamps:
    last_us: int
    highest_us: int = clock.EARLIEST  # of those that are not in the future
    latest_us: int = clock.EARLIEST
    steps_forward: int = 0  # minus those back, so that it is negative in a file that lists the newest first


class FileEnd:
    """It is shown each block of one import, and then stores what arrived last."""

    def __init__(self, db: Tx, source: str, file: str) -> None:
        self._db, self._source, self._file, self._now = db, source, storable_text(file), clock.now()
        self._stamps: dict[tuple[str, ...], _Stamps] = {}  # channels that are timed together share an entry
        self._unread = 0

    def see_records(self, channels: Sequence[str], time_us: Ints) -> None:
        stamps = self._stamps.pop(tuple(channels), None) or _Stamps(int(time_us[0]))
        stamps.steps_forward += int(np.sign(np.diff(time_us, prepend=stamps.last_us)).sum())
        stamps.last_us, stamps.latest_us = int(time_us[-1]), max(stamps.latest_us, int(time_us.max()))
        stamps.highest_us = int(time_us[time_us <= self._now + CLOCK_SLACK_US].max(initial=stamps.highest_us))
        self._stamps[tuple(channels)], self._unread = stamps, 0

    def see_refusals(self, block: Block) -> None:
        """Count the refused records at the end of what has been read. A footer in words is no record."""
        lines = sorted(block.bad_lines, key=lambda line: line.number)
        if len(block.times) or (block.bookmark and not block.channels):  # a long table ends in a block of no channel
            after = block.bookmark.state.get("line", 0) if block.bookmark else 0
            numbers, first = {line.number for line in lines}, after
            while first - 1 in numbers:
                first -= 1
            lines = [line for line in lines if after and line.number >= first]
        self._unread += sum(_is_a_record(line.text) for line in lines)

    def store(self, tally: Tally) -> None:
        rows = {(row.channel, row.late): row for row in arrivals.find(self._db, source=self._source)}
        before = dict(rows)
        if tally.new or tally.conflicting or not tally.repeated:  # a copy of what is stored is no arrival
            for channels, stamps in self._stamps.items():
                for channel in map(storable_text, channels):
                    row = self._arrival(channel, stamps, rows.get((channel, False)), tally)
                    rows.pop((channel, True), None)
                    rows[channel, row.late] = row
        if self._unread:
            own = [key for key, row in rows.items() if row.file == self._file] or ([] if self._stamps else list(rows))
            rows |= {key: replace(rows[key], unread_lines=rows[key].unread_lines + self._unread) for key in own}
        if rows != before:
            arrivals.replace_all(self._db, self._source, rows.values())
            results.note_change(self._db, "arrival", clock.LATEST, clock.LATEST)

    def _arrival(self, channel: str, stamps: _Stamps, leading: Arrival | None, tally: Tally) -> Arrival:
        record_us = stamps.latest_us if stamps.steps_forward < -1 else stamps.last_us
        if leading:
            highest_us = max(stamps.highest_us, leading.highest_us)
            late = leading.file != self._file and record_us < leading.highest_us
        else:  # the channel may hold readings from before its arrivals were kept
            stored_us = readings.last_stamp(self._db, self._source, channel, self._now + CLOCK_SLACK_US)
            highest_us = max(stamps.highest_us, stored_us)
            late = stored_us > max(stamps.highest_us, record_us)
        contradicted = tally.conflicting > tally.new + tally.repeated
        return Arrival(self._source, channel, late, self._file, self._now, record_us, highest_us, contradicted)


def _is_a_record(text: str) -> bool:
    digits, letters = sum(map(str.isdigit, text)), sum(map(str.isalpha, text))
    has_a_time = bool(re.search(r"\d:\d\d|\d[-/.]\d+[-/.]\d", text))
    return not _WORDS_FIRST.match(text) or (has_a_time and digits > letters)
