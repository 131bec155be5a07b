"""Campbell TOA5 and TOACI1, and any other table of readings, wide or long, as blocks that can be resumed."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ingest.readers.last_line import is_whole, left_note
from ingest.readers.loggers.header import find_header
from ingest.readers.loggers.layout import Layout, lay_out
from ingest.readers.loggers.parsing import Parser, Records
from ingest.readers.names import add_note
from ingest.readers.records import BLOCK_VALUES, BadLine, Block, Bookmark, LoggerFile, ReadOptions
from monitor.errors import InputError
from monitor.tables.delimited import Delimited
from monitor.tables.table import Table
from monitor.tables.text import Chunk, Position

_PIECE_BYTES = 65_536  # of a chunk with a bad line, only pieces of this size are read one by one
_FEW_BYTES = 8192  # quicker to read one by one than to load the bulk parser


def read(table: Table, options: ReadOptions, bookmark: Bookmark | None = None) -> LoggerFile:
    reading = _Reading(table, options, bookmark)
    layout = reading.parser.layout
    shape = "long" if layout.labels else "wide"
    container = "Delimited" if table.delimiter else "Workbook"
    name = f"{container} table, {shape}" if layout.header.format == "table" else layout.header.format
    return LoggerFile(name, reading.blocks(), reading.units, table.notes, relative=bool(layout.clock.elapsed_s))


class _Reading:
    """One pass over a table, which may start afresh under a new header."""

    at: Position  # how far it has come

    def __init__(self, table: Table, options: ReadOptions, bookmark: Bookmark | None) -> None:
        self.table, self.options, self.resumed = table, options, bookmark is not None
        self.units: dict[str, str] = {}
        self.count = 0  # of records so far
        state = bookmark.state if bookmark else {}
        self._start_at(Position(*state.get("header", table.start)), state)
        if bookmark and bookmark.offset > self.at.offset:
            self.at = Position(bookmark.offset, state["line"])

    def _start_at(self, start: Position, known: Mapping[str, Any]) -> None:
        header = find_header(self.table, start)
        if header is None:
            place = f"{self.table.name}, line {start.line}"
            raise InputError(place, "no header or record with a time was found", "Give the table a time column.")
        layout = lay_out(self.table, header, self.options, known)
        self.header_at, self.parser = start, Parser(self.table, layout)
        self.at = header.data
        if not layout.labels:
            self.units.update({name: layout.units[column] for column, name in layout.channels.items()})

    def blocks(self) -> Iterator[Block]:
        first_bad: BadLine | None = None
        while True:
            next_header = None
            for parts in self._batches():
                next_header = parts[-1].next_header
                first_bad = first_bad or next((bad for part in parts for bad in part.bad_lines), None)
                yield from self._blocks_of(parts)
                if next_header:
                    break
            if next_header is None or not self._start_again(next_header.start):
                break
        if first_bad and not self.count and not self.resumed:
            cause = f"no record can be read; here {first_bad.cause}"
            remedy = "Check the header, and the options date_order and decimal."
            raise InputError(f"{self.table.name}, line {first_bad.number}", cause, remedy)

    def _start_again(self, start: Position) -> bool:
        before = self.parser.layout
        if not all(row.ended for row in islice(self.table.rows(start), 2)):
            add_note(self.table.notes, f"A new header at line {start.line} is left until records follow it.")
            return False
        self._start_at(start, {"date_order": before.date_order})
        after = self.parser.layout
        if before.clock.elapsed_s or after.clock.elapsed_s:
            cause = "a second run starts here, and its times have no start of their own"
            raise InputError(f"{self.table.name}, line {start.line}", cause, "Save each run as a file of its own.")
        if after.names != before.names:
            add_note(self.table.notes, f"The columns change at line {start.line}.")
        return True

    def _batches(self) -> Iterator[list[Records]]:
        """The records a block at a time, at least once, with `at` moved past each batch."""
        table, layout = self.table, self.parser.layout
        if not isinstance(table, Delimited):
            rows = table.rows(self.at)
            size = BLOCK_VALUES // 10 // len(layout.names) + 1
            while len(batch := list(islice(rows, size))) == size:
                yield [self.parser.one_by_one(batch)]
            yield [self.parser.one_by_one(batch)]
            return
        empty = True
        for chunk in table.file.chunks(self.at, self._chunk_bytes(table)):
            parts = list(self._parts(table, chunk)) if chunk.ended else [self._last_line(table, chunk)]
            # A line with no line end is read again next time, in case it has grown.
            self.at = parts[-1].next_header.start if parts[-1].next_header else chunk.end if chunk.ended else self.at
            empty = False
            yield parts
        if empty:
            yield [self.parser.one_by_one([])]

    def _chunk_bytes(self, table: Delimited) -> int:
        first = next(table.file.chunks(self.at, _FEW_BYTES), None)
        cells = first.data.count(table.delimiter.encode()) + first.end.line - first.start.line if first else 0
        return int(0.8 * BLOCK_VALUES * min(len(first.data) / cells, 8)) if first and cells else BLOCK_VALUES

    def _parts(self, table: Delimited, chunk: Chunk) -> Iterator[Records]:
        if len(chunk.data) > _FEW_BYTES and (records := self.parser.in_bulk(chunk)):
            yield records
            return
        for piece in _pieces(table, chunk):
            records = self.parser.in_bulk(piece) if _FEW_BYTES < len(piece.data) < len(chunk.data) else None
            yield (records := records or self.parser.one_by_one(list(table.rows_in([piece]))))
            if records.next_header:
                return

    def _last_line(self, table: Delimited, chunk: Chunk) -> Records:
        rows = list(table.rows_in([chunk]))
        header = self.parser.layout.header
        above = [row for row in (*islice(table.rows(header.data), 20), *table.last_rows()) if row.ended]
        saved_by_hand = not header.native and (header.format != "table" or table.start.offset > 0)
        settled = self.options.settled or saved_by_hand
        if rows and not (
            self.parser.is_record(rows[0]) and is_whole(rows[0], above, native=header.native, settled=settled)
        ):
            add_note(table.notes, left_note(rows.pop()))
        return self.parser.one_by_one(rows)

    def _blocks_of(self, parts: list[Records]) -> Iterator[Block]:
        layout = self.parser.layout
        stamps = np.concatenate([part.times for part in parts])
        values = np.concatenate([part.values for part in parts]) if len(parts) > 1 else parts[0].values
        times = stamps[:, 0].astype("datetime64[us]")
        zones = stamps[:, 1] if layout.zoned or layout.clock.zone_s is not None else None
        bad_lines = tuple(bad for part in parts for bad in part.bad_lines)
        first, self.count = self.count, self.count + len(times)
        if not layout.labels:
            yield Block(times, tuple(layout.channels.values()), values, zones, bad_lines, self._bookmark(layout))
            return
        rows_of: dict[str, list[int]] = {}
        for index, label in enumerate(label for part in parts for label in part.labels):
            rows_of.setdefault(label, []).append(index)
        for label, indices in rows_of.items():
            rows = np.array(indices, np.int64)
            names = tuple(f"{label} {name}".strip() for name in layout.channels.values())
            self.units.update(zip(names, (layout.units[column] for column in layout.channels), strict=True))
            yield Block(times[rows], names, values[rows], None if zones is None else zones[rows], places=first + rows)
        yield Block(times[:0], (), values[:0, :0], None, bad_lines, self._bookmark(layout))

    def _bookmark(self, layout: Layout) -> Bookmark | None:
        if not isinstance(self.table, Delimited):
            return None
        state = {"line": self.at.line, "header": list(self.header_at), "delimiter": self.table.delimiter}
        settled = {"date_order": layout.date_order, "decimal": layout.notation.mark, "grouped": layout.notation.grouped}
        return Bookmark(self.at.offset, state | settled)


def _pieces(table: Delimited, chunk: Chunk) -> Iterator[Chunk]:
    start, at = 0, chunk.start
    line_end = b"\n" if b"\n" in chunk.data else b"\r"
    while start < len(chunk.data):
        stop = chunk.data.find(line_end, start + _PIECE_BYTES) + 1 or len(chunk.data)
        piece = table.file.chunk(chunk.data[start:stop], at)
        yield piece
        start, at = stop, piece.end
