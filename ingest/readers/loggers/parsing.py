"""The records of a logger's table, parsed in bulk where they are clean and one by one where they are not."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ingest.readers.loggers.brackets import Brackets
from ingest.readers.loggers.header import starts_again
from ingest.readers.loggers.layout import Layout
from ingest.readers.loggers.stacked import Stack
from ingest.readers.records import BadLine
from ingest.readers.times.columns import DITTO, LONGEST_RUN_S, NO_STAMP
from ingest.readers.times.timeline import Timeline
from ingest.readers.times.zones import stated_zone
from monitor.arrays import Floats, Ints
from monitor.clock import SECOND
from monitor.tables.delimited import BLANKS, Delimited, Row
from monitor.tables.numbers import MISSING, Notation, decide_notation, is_number
from monitor.tables.table import Table
from monitor.tables.text import Chunk

_NULLS = [spelling for word in MISSING for spelling in {word, word.upper(), word.title()}] + ["OverRange", "NotYetSet"]
_YEARS = np.array(["1900", "2200"], "datetime64[us]").astype(np.int64)


@dataclass
class Records:
    times: Ints  # a row for each record: microseconds as written, and the zone's offset in seconds
    values: Floats
    sensors: list[str]  # where each row or block names its own
    bad_lines: list[BadLine] = field(default_factory=list)
    next_header: Row | None = None  # where they stopped, if a new header follows


def bad_line(row: Row, cause: str) -> BadLine:
    return BadLine(row.line, row.text[:2000], cause)


def read_numbers(row: Row, names: dict[int, str], notation: Notation, bad_lines: list[BadLine]) -> list[float]:
    """The numbers in the named columns. A cell that is no number is reported, and counts as missing."""
    values, faults = [], []
    cells, count = row.cells, len(row.cells)
    for column, name in names.items():
        try:
            values.append(notation.read(cells[column]) if column < count else math.nan)
        except ValueError:
            values.append(math.nan)
            hint = " with this file's decimal mark" if is_number(cells[column]) else ""
            faults.append(f"'{cells[column][:40]}' in {name or 'the value column'} is not a number{hint}")
    if faults:
        more = f", nor are {len(faults) - 1} more cells" if len(faults) > 1 else ""
        bad_lines.append(bad_line(row, f"{faults[0]}{more}; the rest of the line was read"))
    return values


class Parser:
    def __init__(self, table: Table, layout: Layout, stack: Stack, state: Mapping[str, Any]) -> None:
        """`state` is what `saved` gave after the rows that come before."""
        self.table, self.layout, self.stack = table, layout, stack
        self.timeline = Timeline(layout.clock, layout.date_order, table.notes, state.get("timeline", {}))
        self.label: list[str] = list(state.get("label", ()))  # of the last record
        self.next_zone: str = state.get("next_zone", "")  # stated among the records, for those under the next header
        self._brackets = Brackets(table.notes)

    def saved(self) -> dict[str, Any]:
        return {"timeline": self.timeline.saved(), "label": self.label, "next_zone": self.next_zone}

    def one_by_one(self, rows: Sequence[Row]) -> Records:
        self._decide_decimal(rows)
        layout = self.layout
        times, values, sensors = [], [], []
        bad_lines: list[BadLine] = []
        next_header = None
        for row in rows:
            if not any(is_number(row.cell(column)) for column in layout.channels) or row.line in self.stack.title_lines:
                if starts_again(row, layout.header, layout.clock.columns[0]):
                    next_header = row
                    break
                if self._take_title(row):
                    continue
            try:
                time, sensor = self._time_and_sensor(row)
            except ValueError as error:
                if starts_again(row, layout.header, layout.clock.columns[0]):
                    next_header = row
                    break
                bad_lines.append(bad_line(row, str(error)))
                continue
            times.append(time)
            numbers = read_numbers(row, layout.channels, layout.notation, bad_lines)
            values.append(self._brackets.checked(row, sensor, layout.channels, numbers, bad_lines))
            if self.names_sensors:
                sensors.append(sensor)
        matrix = np.array(values, float).reshape(len(times), len(layout.channels))
        return Records(np.array(times, np.int64).reshape(-1, 2), matrix, sensors, bad_lines, next_header)

    @property
    def names_sensors(self) -> bool:
        return bool(self.layout.labels or self.stack.titles)

    def is_record(self, row: Row) -> bool:
        try:
            Parser(self.table, self.layout, self.stack, self.saved())._time_and_sensor(row)
        except ValueError:
            return False
        return True

    def _take_title(self, row: Row) -> bool:
        """Whether a row with no readings is a title that names the sensor or the date of the rows under it."""
        clock = self.layout.clock
        if self.layout.header.format != "table" or clock.elapsed_s:
            return False
        if row.line in self.stack.title_lines:
            return True
        if found := stated_zone([row]):
            self.next_zone = found[1]
        if clock.written_once and not (clock.stamp(clock.cells(row)) or NO_STAMP).clock_us:
            return self.timeline.take_title(row)
        return False

    def _time_and_sensor(self, row: Row) -> tuple[tuple[int, int], str]:
        """Raises ValueError with the cause if the row is no record."""
        layout = self.layout
        label = [row.cell(column) for column in layout.labels]
        if len(self.label) == len(label):  # an empty cell is a ditto only in a table that leaves names out as a rule
            label = [
                above if cell in DITTO and (cell or layout.labels_once) else cell
                for cell, above in zip(label, self.label, strict=True)
            ]
        sensor = " ".join(filter(None, [self.stack.title_at(row.line), *label]))
        self.label = label
        time = self._time(layout.clock.cells(row), sensor)
        closed = row.cells[-1] == "" and layout.header.format == "table" and self._lines_end_in_delimiter
        if row.width > len(layout.names) or (len(row.cells) < layout.fewest_cells and not closed):
            raise ValueError(f"the line has {len(row.cells)} cells, but the header has {len(layout.names)}")
        if not all(label):
            raise ValueError("the line does not name its channel")
        return time, sensor

    def _time(self, cells: Sequence[str], sensor: str) -> tuple[int, int]:
        layout = self.layout
        if layout.clock.elapsed_s or layout.header.format != "table":
            time = self._own_time(cells)
        else:
            micros, zone_s = self.timeline.read(cells, sensor)
            time = (micros, zone_s or 0) if (zone_s is not None) == layout.zoned else None
        if time is None:
            written = " ".join(cells).strip()[:40]
            raise ValueError(f"'{written}' is not a time like the others" if written else "the line has no time")
        return time

    @property
    def _lines_end_in_delimiter(self) -> bool:
        return self.layout.usual_cells > len(self.layout.names)

    def in_bulk(self, chunk: Chunk) -> Records | None:
        """The same as `one_by_one` for lines that are all clean; otherwise None."""
        import pyarrow as pa

        layout, table = self.layout, self.table
        needed = max(*layout.channels, *layout.labels, *layout.clock.columns) + 1
        if (
            not isinstance(table, Delimited)
            or table.delimiter == BLANKS
            or self.stack.titles
            or layout.usual_cells < max(needed, layout.fewest_cells)
        ):
            return None
        try:
            columns = self._arrow_columns(chunk, table.delimiter)
        except pa.ArrowException:
            return None
        count = len(columns[layout.clock.columns[0]])
        # A stray quotation mark can make one row of two lines.
        if count != chunk.end.line - chunk.start.line and count != sum(map(bool, chunk.data.splitlines())):
            return None
        times = self._bulk_times([columns[column] for column in layout.clock.columns])
        parts = [_decoded(columns[column].to_pylist(), table) for column in layout.labels]
        if times is None or any(set(part).intersection(DITTO) for part in parts):
            return None
        values = np.empty((len(layout.channels), count))
        for index, column in enumerate(layout.channels):
            values[index] = columns[column].to_numpy()
        values[np.isinf(values)] = np.nan
        sensors = [" ".join(label) for label in zip(*parts, strict=True)]
        if count:
            self.label = [part[-1] for part in parts]
            self.timeline.follow(int(times[-1, 0]), int(times[-1, 1]) if layout.zoned else None, " ".join(self.label))
        return Records(times, values.T, sensors)

    def _arrow_columns(self, chunk: Chunk, delimiter: str) -> dict[int, Any]:
        import pyarrow as pa
        from pyarrow import csv

        layout = self.layout
        types = dict.fromkeys(layout.channels, pa.float64()) | dict.fromkeys(layout.clock.columns, pa.string())
        types |= dict.fromkeys(layout.labels, pa.binary())
        types |= dict.fromkeys(range(len(layout.names), layout.usual_cells), pa.null())
        names = [str(column) for column in range(layout.usual_cells)]
        parsed = csv.read_csv(
            pa.BufferReader(chunk.data),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(chunk.data) + 1),
            csv.ParseOptions(delimiter=delimiter),
            csv.ConvertOptions(
                column_types={names[column]: kind for column, kind in types.items()},
                include_columns=[names[column] for column in types],
                null_values=_NULLS,
                decimal_point=layout.notation.mark or ".",
            ),
        )
        return dict(zip(types, parsed.columns, strict=True))

    def _bulk_times(self, columns: list[Any]) -> Ints | None:
        if len(columns) == 1 and (micros := self._cast_times(columns[0])) is not None:
            return np.column_stack([micros, np.zeros_like(micros)])
        written = list(zip(*(column.to_pylist() for column in columns), strict=True))
        times = {cells: self._own_time([cell.strip() for cell in cells]) for cells in set(written)}
        if None in times.values():
            return None
        return np.array([times[cells] for cells in written], np.int64).reshape(-1, 2)

    def _cast_times(self, column: Any) -> Ints | None:
        """The two commonest kinds of time, ISO 8601 and plain seconds, with no step in Python for each record."""
        import pyarrow as pa

        layout = self.layout
        try:
            if layout.clock.elapsed_s and layout.notation.mark != ",":
                seconds = column.cast(pa.float64()).to_numpy() * layout.clock.elapsed_s
                return np.rint(seconds * SECOND).astype(np.int64) if (abs(seconds) < LONGEST_RUN_S).all() else None
            if layout.clock.elapsed_s or layout.clock.numeric or layout.clock.swapped or layout.zoned:
                return None
            micros: Ints = column.cast(pa.timestamp("us")).to_numpy().astype(np.int64)
        except pa.ArrowException:
            return None
        return micros if ((_YEARS[0] <= micros) & (micros < _YEARS[1])).all() else None

    def _own_time(self, cells: Sequence[str]) -> tuple[int, int] | None:
        """The time of a row that needs nothing from the rows above."""
        layout = self.layout
        if layout.clock.elapsed_s:
            micros = layout.clock.elapsed_us(cells[0], layout.notation)
            return None if micros is None else (micros, 0)
        stamp = layout.clock.stamp(cells)
        if stamp is None or (stamp.zone_s is not None) != layout.zoned:
            return None
        micros = stamp.micros(layout.date_order)
        return None if micros is None else (micros, stamp.zone_s or 0)

    def _decide_decimal(self, rows: Sequence[Row]) -> None:
        """Decide the decimal mark from these rows, if the file began with whole numbers only."""
        if self.layout.notation.mark is None and rows:
            columns = list(self.layout.channels)
            if self.layout.clock.elapsed_s:
                columns.append(self.layout.clock.columns[0])
            cells = [[row.cell(column) for row in rows] for column in columns]
            notation = decide_notation(cells, self.table.name, self.table.delimiter, None, one_writer=True)
            self.layout = replace(self.layout, notation=replace(notation, signs_behind=True))


def _decoded(cells: list[bytes], table: Delimited) -> list[str]:
    texts = {cell: table.file.decode(cell).strip() for cell in set(cells)}
    return [texts[cell] for cell in cells]
