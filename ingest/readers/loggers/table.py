"""Campbell TOA5 and TOACI1, and any other table of readings, wide or long, as blocks that can be resumed."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ingest.readers.last_line import is_whole, left_note
from ingest.readers.loggers.dates_across import LongTable
from ingest.readers.loggers.header import find_header
from ingest.readers.loggers.layout import Layout, lay_out
from ingest.readers.loggers.parsing import Parser, Records
from ingest.readers.loggers.recent import Recent
from ingest.readers.loggers.stacked import Stack, ends_in_a_title, find_stack, has_titles
from ingest.readers.names import add_note
from ingest.readers.records import BLOCK_VALUES, BadLine, Block, Bookmark, LoggerFile, ReadAgain, ReadOptions
from monitor.errors import InputError
from monitor.tables.delimited import Delimited
from monitor.tables.table import Table
from monitor.tables.text import Chunk, Position

_PIECE_BYTES = 65_536  # of a chunk with a bad line, only pieces of this size are read one by one
_FEW_BYTES = 8192  # quicker to read one by one than to load the bulk parser


def read(table: Table, options: ReadOptions, bookmark: Bookmark | None = None) -> LoggerFile:
    reading = _Reading(table, options, bookmark)
    layout = reading.parser.layout
    shape = "stacked" if reading.stack.titles else "long" if layout.labels else "wide"
    if isinstance(table, LongTable):
        shape = "dates across"
    container = "Delimited" if table.delimiter else "Workbook"
    name = f"{container} table, {shape}" if layout.header.format == "table" else layout.header.format
    return LoggerFile(name, reading.blocks(), reading.units, table.notes, relative=bool(layout.clock.elapsed_s))


class _Reading:
    """One pass over a table, which may start afresh under a new header."""

    def __init__(self, table: Table, options: ReadOptions, bookmark: Bookmark | None) -> None:
        self.table, self.options, self.resumed = table, options, bookmark is not None
        self.units: dict[str, str] = {}
        self.count = 0  # of records so far
        self._carried: dict[str, Any] = {}  # what the rows before a last line with no line end hand on
        state = bookmark.state if bookmark else {}
        self.header_at = Position(*state.get("header", table.start))
        layout = self._lay_out(self.header_at, state)
        self.at = layout.header.data  # how far it has come
        if bookmark and bookmark.offset > self.at.offset:
            self.at = Position(bookmark.offset, state["line"])
        titled = _may_be_stacked(layout) and (state.get("titled", False) or has_titles(table, self.at))
        self.stack = find_stack(table, self._first_layout(layout, state)) if titled else Stack()
        self.titled = titled and (bool(self.stack.titles) or ends_in_a_title(table))  # so the next read must look too
        self.recent = Recent(state.get("recent", {}), table.notes)
        self.has_records = "meaning" in state  # under the header in force
        self._start(layout, state)
        if self.has_records and state["meaning"] != self._meaning():
            raise ReadAgain
        if state.get("stacked", bool(self.stack.titles)) != bool(self.stack.titles):
            raise ReadAgain

    def _lay_out(self, start: Position, known: Mapping[str, Any]) -> Layout:
        header = find_header(self.table, start)
        if header is None:
            place = f"{self.table.name}, line {start.line}"
            raise InputError(place, "no header or record with a time was found", "Give the table a time column.")
        return lay_out(self.table, header, self.options, known)

    def _first_layout(self, layout: Layout, known: Mapping[str, Any]) -> Layout:
        return (
            layout if self.header_at == self.table.start else self._lay_out(self.table.start, {**known, "labels": ()})
        )

    def _start(self, layout: Layout, state: Mapping[str, Any]) -> None:
        self.parser = Parser(self.table, layout, self.stack, state)
        if layout.date_line and not self.parser.timeline.has_date and not self.has_records:
            self.parser.timeline.take_title(layout.date_line)
        if not self.parser.names_sensors:
            self.units.update(layout.channels_of(""))

    def _meaning(self) -> list[Any]:
        """What the records' times and names rest on, which more records may overturn."""
        clock, labels = self.parser.layout.clock, self.parser.layout.labels
        return [list(clock.columns), list(clock.parts), clock.swapped, list(labels)]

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
        after = self._lay_out(start, self._decided(before) | {"zone": self.parser.next_zone or before.clock.zone})
        self._start(after, {"timeline": self.parser.timeline.saved() | {"seen": {}}})
        self.header_at, self.at, self.has_records = start, after.header.data, False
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
        self._carried = self.parser.saved() | {"recent": self.recent.saved()}  # this line will be read again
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
        bad_lines = tuple(bad for part in parts for bad in part.bad_lines)
        first, self.count = self.count, self.count + len(stamps)
        self.has_records = self.has_records or len(stamps) > 0
        if not self.parser.names_sensors:
            times, zones = self.recent.times_and_zones(stamps, "", layout)
            yield Block(times, tuple(layout.channels.values()), values, zones, bad_lines, self._bookmark(layout))
            return
        rows_of: dict[str, list[int]] = {}
        for index, sensor in enumerate(sensor for part in parts for sensor in part.sensors):
            rows_of.setdefault(sensor, []).append(index)
        for sensor, indices in rows_of.items():
            rows = np.array(indices, np.int64)
            times, zones = self.recent.times_and_zones(stamps[rows], sensor, layout)
            self.units.update(channels := layout.channels_of(sensor))
            yield Block(times, tuple(channels), values[rows], zones, places=first + rows)
        yield Block(np.array([], "datetime64[us]"), (), values[:0, :0], None, bad_lines, self._bookmark(layout))

    def _decided(self, layout: Layout) -> dict[str, Any]:
        """What holds for the whole file, also under a later header."""
        dated = self.parser.timeline.has_date and layout.clock.written_once
        return {"date_order": layout.date_order, "zone": layout.clock.zone, "dated": dated}

    def _bookmark(self, layout: Layout) -> Bookmark | None:
        if not isinstance(self.table, Delimited):
            return None
        state = {"line": self.at.line, "header": list(self.header_at), "delimiter": self.table.delimiter}
        state |= self._decided(layout) | {"decimal": layout.notation.mark, "grouped": layout.notation.grouped}
        state |= {"titled": self.titled, "stacked": bool(self.stack.titles)}
        state |= self._carried or self.parser.saved() | {"recent": self.recent.saved()}
        if self.has_records:
            state |= {"meaning": self._meaning(), "labels": list(layout.labels), "swapped": layout.clock.swapped}
        return Bookmark(self.at.offset, state)


def _may_be_stacked(layout: Layout) -> bool:
    return layout.header.format == "table" and not layout.clock.elapsed_s


def _pieces(table: Delimited, chunk: Chunk) -> Iterator[Chunk]:
    start, at = 0, chunk.start
    line_end = b"\n" if b"\n" in chunk.data else b"\r"
    while start < len(chunk.data):
        stop = chunk.data.find(line_end, start + _PIECE_BYTES) + 1 or len(chunk.data)
        piece = table.file.chunk(chunk.data[start:stop], at)
        yield piece
        start, at = stop, piece.end
