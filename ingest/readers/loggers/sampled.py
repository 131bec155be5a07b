"""What catman and LabVIEW files share: columns of numbers, timed by seconds since a start in the header."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ingest.readers.last_line import is_whole, left_note
from ingest.readers.names import add_note
from ingest.readers.records import BLOCK_VALUES, BadLine, Block, Bookmark
from monitor.arrays import Floats
from monitor.clock import SECOND
from monitor.tables.delimited import Row

FURTHEST_S = 5e9  # from any start, even 1904


@dataclass(frozen=True)
class Trace:
    """One channel in a batch of rows."""

    name: str
    start_us: int
    seconds: Floats  # NaN where the channel has no sample
    values: Floats


def batches(rows: Iterable[Row], width: int) -> Iterator[list[Row]]:
    """The rows, a block's worth at a time. A last line with no line end comes alone, since it is read again."""
    remaining = iter(rows)
    while batch := list(islice(remaining, BLOCK_VALUES // 10 // width + 1)):
        if len(batch) > 1 and not batch[-1].ended:
            yield batch[:-1]
            batch = batch[-1:]
        yield batch


def end_mark(bookmark: Bookmark) -> Block:
    """A block that holds only the place to go on from."""
    return Block(np.array([], "datetime64[us]"), (), np.empty((0, 0)), bookmark=bookmark)


def whole_rows(rows: Iterable[Row], above: list[Row], fewest: int, settled: bool, notes: list[str]) -> Iterator[Row]:
    """The rows, without a last one that is half-written. A full row has `fewest` cells, or as many as one `above`."""
    for row in rows:
        if row.ended or (
            len(row.cells) >= min(fewest, *(len(other.cells) for other in above or [row]))
            and is_whole(row, above, native=False, settled=settled)
        ):
            yield row
        else:
            notes.append(left_note(row))
        above = [*above[-4:], row]


def blocks_of(
    traces: Sequence[Trace], first_row: int, bad_lines: Sequence[BadLine], notes: list[str]
) -> Iterator[Block]:
    """A block for each set of channels that share their times."""
    alike: dict[tuple[int, bytes], list[Trace]] = {}
    for trace in traces:
        alike.setdefault((trace.start_us, trace.seconds.tobytes()), []).append(trace)
    for index, group in enumerate(alike.values()):
        rows = np.flatnonzero(np.abs(group[0].seconds) < FURTHEST_S)
        for trace in group:
            if not np.isnan(np.delete(trace.values, rows)).all():
                add_note(notes, f"Some values of {trace.name} have no time, and were left out.")
        micros = group[0].start_us + np.rint(group[0].seconds[rows] * SECOND).astype(np.int64)
        yield Block(
            micros.astype("datetime64[us]"),
            tuple(trace.name for trace in group),
            np.column_stack([trace.values[rows] for trace in group]),
            bad_lines=() if index else tuple(bad_lines),
            places=first_row + rows if len(alike) > 1 else None,
        )
