"""LabVIEW measurement files (.lvm): a file header, then segments that may each have a header of their own."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ingest.readers.loggers.parsing import bad_line, read_numbers
from ingest.readers.loggers.sampled import Trace, batches, blocks_of, end_mark, whole_rows
from ingest.readers.names import distinct
from ingest.readers.records import BadLine, Block, Bookmark, LoggerFile, ReadOptions
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.tables.delimited import Delimited, Row
from monitor.tables.numbers import Notation, is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.text import Position, TextFile

_END = "***End_of_Header***"
_REMEDY = "Write the file again with LabVIEW's own headers, or save it as CSV with a time column."

Keys = dict[str, Row]


class _Unfinished(InputError):
    """The file ends within a header."""


@dataclass
class _Channel:
    name: str
    clock: int | None  # its X column
    start_us: int | None  # when X was `origin`; None if no clock was set
    origin: float | None  # None until the segment's first X is seen
    x0: float
    step: float


def read(file: TextFile, options: ReadOptions, bookmark: Bookmark | None = None) -> LoggerFile:
    stated = re.search(r'(?m)^"?Separator"?([\t,;])', file.opening().replace("\r", "\n"))
    table = Delimited(file, stated[1] if stated else "\t")
    rows = _without_special_blocks(table.rows())
    reading = _Reading(file, _keys(rows, file.name))
    if bookmark:
        reading.go_on_from(bookmark)
        rows = _without_special_blocks(table.rows(Position(bookmark.offset, bookmark.state["line"])))
    elif first := next(rows, None):
        reading.start_segment(chain([first], rows))
    else:
        return LoggerFile("LabVIEW .lvm", iter(()), {}, file.notes)
    above = table.last_rows()[-5:] if bookmark else []
    blocks = reading.blocks(whole_rows(rows, above, reading.width, options.settled, file.notes))
    return LoggerFile("LabVIEW .lvm", blocks, reading.units, file.notes, reading.relative)


def _without_special_blocks(rows: Iterator[Row]) -> Iterator[Row]:
    inside = False
    for row in rows:
        inside = inside or row.cells[0] == "***Start_Special***"
        if not inside:
            yield row
        inside = inside and row.cells[0] != "***End_Special***"


def _keys(rows: Iterator[Row], name: str) -> Keys:
    keys: Keys = {}
    for row in rows:
        if row.cells[0] == _END:
            return keys
        if len(keys) < 1000:
            keys[row.cells[0]] = row
    raise _Unfinished(name, f"a header does not end in {_END}", "If the file is still being written, try again later.")


class _Reading:
    def __init__(self, file: TextFile, keys: Keys) -> None:
        self.name, self.notes = file.name, file.notes
        self.x_columns = keys["X_Columns"].cell(1).lower() if "X_Columns" in keys else "one"
        self.mark = keys["Decimal_Separator"].cell(1) if "Decimal_Separator" in keys else ""
        self.units: dict[str, str] = {}
        self.channels: dict[int, _Channel] = {}
        self.width = 0  # without the comment
        self.relative = False
        self.in_segment = self.in_file = 0  # rows so far
        self.mark_at: Bookmark | None = None

    def go_on_from(self, bookmark: Bookmark) -> None:
        state, self.mark_at = bookmark.state, bookmark
        self.mark, self.width, self.relative = state["decimal"], state["width"], state["relative"]
        self.units, self.in_segment = dict(state["units"]), state["in_segment"]
        self.channels = {int(column): _Channel(**channel) for column, channel in state["channels"].items()}
        for channel in self.channels.values():
            channel.step = channel.step or math.nan

    def _mark_end_of(self, row: Row) -> None:
        channels = {str(at): vars(one) | {"step": one.step if one.step > 0 else 0} for at, one in self.channels.items()}
        state = {"line": row.end.line, "decimal": self.mark, "width": self.width, "relative": self.relative}
        state |= {"units": dict(self.units), "in_segment": self.in_segment, "channels": channels}
        self.mark_at = Bookmark(row.end.offset, state)

    def start_segment(self, rows: Iterator[Row]) -> None:
        keys = _keys(rows, self.name)
        heading = next(rows, None)
        cause = "the row of channel names, which starts with X_Value, is missing"
        if heading is None or not heading.ended:
            raise _Unfinished(self.name, cause, _REMEDY)
        if heading.cells[0] != "X_Value":
            raise InputError(f"{self.name}, line {heading.line}", cause, _REMEDY)
        if self.mark not in (".", ","):
            self.mark = "," if any("," in keys[key].cell(1) for key in ("X0", "Delta_X") if key in keys) else "."
        commented = heading.cells[heading.width - 1] == "Comment"
        self.width = heading.width - 1 if commented else heading.width
        columns = [column for column in range(self.width) if heading.cells[column] != "X_Value"]
        if not columns:
            raise InputError(f"{self.name}, line {heading.line}", "the segment has no channels", _REMEDY)
        names = distinct([heading.cells[column] or f"column {column + 1}" for column in columns], self.notes)
        first_segment = not self.channels
        self.channels = {at: self._channel(name, at, keys) for at, name in zip(columns, names, strict=True)}
        relative = any(channel.start_us is None for channel in self.channels.values())
        if not first_segment and relative != self.relative:
            raise InputError(f"{self.name}, line {heading.line}", "only some segments have a start time", _REMEDY)
        self.relative, self.in_segment = relative, 0
        self._mark_end_of(heading)

    def _channel(self, name: str, column: int, keys: Keys) -> _Channel:
        def setting(key: str, at: int = column) -> str:
            return keys[key].cell(at) if key in keys else ""

        if setting("X_Dimension").lower() not in ("", "time"):
            place = f"{self.name}, line {keys['X_Dimension'].line}"
            raise InputError(place, f"{name} is recorded against {setting('X_Dimension')}, not time", _REMEDY)
        self.units[name] = setting("Y_Unit_Label")
        clock = {"no": None, "multi": column - 1}.get(self.x_columns, 0)
        owner = 1 if clock == 0 else column  # a single X column belongs to the first channel
        x0, step = (_number(setting(key, owner)) for key in ("X0", "Delta_X"))
        if clock is None and not step > 0 and setting("Samples") != "0":
            raise InputError(self.name, f"{name} has neither an X column nor a Delta_X", _REMEDY)
        stamp = read_stamp(f"{setting('Date', owner)} {setting('Time', owner)}")
        start = stamp.micros(None) if stamp else None
        start = start if start and start > 0 else None  # LabVIEW's zero is 1904
        x0 = 0.0 if math.isnan(x0) else x0
        before = self.channels.get(column)
        if before and before.start_us == start:  # X runs on from the same start
            return _Channel(name, clock, start, before.origin, x0, step)
        return _Channel(name, clock, start, 0.0 if start is None else None if before else x0, x0, step)

    def blocks(self, rows: Iterator[Row]) -> Iterator[Block]:
        while True:
            heading: list[Row] = []
            for batch in batches(_until_header(rows, heading), self.width):
                yield from self._blocks_of(batch)
                if batch[-1].ended:
                    self._mark_end_of(batch[-1])
            if not heading:
                break
            try:
                self.start_segment(chain(heading, rows))
            except _Unfinished:
                self.notes.append(f"The header that starts on line {heading[0].line} is left until it is whole.")
                break
        if self.mark_at:
            yield end_mark(self.mark_at)

    def _blocks_of(self, batch: list[Row]) -> Iterator[Block]:
        names = {at: self.channels[at].name if at in self.channels else "X_Value" for at in range(self.width)}
        notation = Notation(self.mark)
        bad_lines: list[BadLine] = []
        table = np.full((len(batch), self.width), math.nan)
        indices = self.in_segment + np.arange(len(batch), dtype=float)
        for index, row in enumerate(batch):
            if cause := self._fault(row):
                bad_lines.append(bad_line(row, cause))
                indices[index] = math.nan
            else:
                table[index] = read_numbers(row, names, notation, bad_lines)
        traces = [self._trace(channel, table, table[:, at], indices) for at, channel in self.channels.items()]
        yield from blocks_of(traces, self.in_file, bad_lines, self.notes)
        self.in_segment += len(batch)
        self.in_file += len(batch)

    def _fault(self, row: Row) -> str:
        """Why a row is not a record, if it is not. Rows may be short, since channels can differ in length."""
        if row.width > self.width + 1 and is_number(row.cell(self.width)):
            return f"the line has {row.width} cells, but the header has {self.width}"
        return "the line has no X value" if self.x_columns == "one" and not is_number(row.cells[0]) else ""

    def _trace(self, channel: _Channel, table: Floats, values: Floats, indices: Floats) -> Trace:
        x = channel.x0 + indices * channel.step if channel.clock is None else table[:, channel.clock]
        first = next((float(value) for value in x if not math.isnan(value)), None)
        # X may also count from 1904, and then it is the header's start that gives the local time.
        if first is not None and (channel.origin is None or (channel.origin == 0 and first > 1e9)):
            channel.origin = first
        start = 0 if self.relative else channel.start_us or 0
        return Trace(channel.name, start, x - (channel.origin or 0), values)


def _until_header(rows: Iterator[Row], heading: list[Row]) -> Iterator[Row]:
    """The records of a segment. The row that opens the next one is put in `heading`."""
    for row in rows:
        if row.cells[0] == "LabVIEW Measurement":  # files joined end to end
            next((row for row in rows if row.cells[0] == _END), None)
        elif row.cells[0] in ("Channels", "Notes", "Test_Name", "Test_Series", "Test_Numbers", "UUT_Name"):
            heading.append(row)
            return
        elif row.cells[0] != "X_Value" and (row.ended or not row.cells[0][:1].isalpha()):
            yield row


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan
