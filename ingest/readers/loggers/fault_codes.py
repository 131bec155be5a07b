"""Values that loggers write for no reading. They are only pointed out, since 6999 is also an ordinary reading."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ingest.readers.records import Block, LoggerFile
from monitor.words import listed

FAULT_CODES = (6999, -6999, 7999, -7999, -9999, -99999, -999999, -9999999, -555555)


def with_fault_note(logger: LoggerFile) -> LoggerFile:
    return replace(logger, blocks=_watched(logger.blocks, logger.notes))


def _watched(blocks: Iterator[Block], notes: list[str]) -> Iterator[Block]:
    counts: Counter[int] = Counter()
    channels: dict[int, dict[str, None]] = {}
    for block in blocks:
        large = np.abs(block.values) >= min(map(abs, FAULT_CODES))
        for code in np.intersect1d(block.values[large], FAULT_CODES).astype(int).tolist():
            hits = (block.values == code).sum(axis=0)
            counts[code] += int(hits.sum())
            channels.setdefault(code, {}).update(dict.fromkeys(block.channels[at] for at in np.flatnonzero(hits)))
        yield block
    for code, count in counts.items():
        notes.append(
            f"{code}, which may be a fault code, is kept as read: {count:,} in {listed(list(channels[code]))}."
        )
