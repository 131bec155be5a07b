"""The records of a logger's table, parsed in bulk where they are clean and one by one where they are not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ingest.readers.clock import LONGEST_RUN_S
from ingest.readers.loggers.header import starts_again
from ingest.readers.loggers.layout import Layout
from ingest.readers.records import BadLine
from monitor.arrays import Floats, Ints
from monitor.clock import SECOND
from monitor.tables.delimited import BLANKS, Delimited, Row
from monitor.tables.numbers import MISSING, Notation, is_number, settle_notation
from monitor.tables.table import Table
from monitor.tables.text import Chunk

_NULLS = [spelling for word in MISSING for spelling in {word, word.upper(), word.title()}] + ["OverRange", "NotYetSet"]
_YEARS = np.array(["1900", "2200"], "datetime64[us]").astype(np.int64)


@dataclass
class Records:
    times: Ints  # a row for each record: microseconds as written, and the zone's offset in seconds
    values: Floats
    labels: list[str]  # in a long table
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
    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.layout = table, layout

    def one_by_one(self, rows: Sequence[Row]) -> Records:
        self._settle_decimal(rows)
        layout = self.layout
        times, values, labels = [], [], []
        bad_lines: list[BadLine] = []
        next_header = None
        for row in rows:
            time = self._time(layout.clock.cells(row))
            if time is None and starts_again(row, layout.header, layout.clock.columns[0]):
                next_header = row
                break
            if (cause := self.fault(row, time)) or time is None:
                bad_lines.append(bad_line(row, cause))
                continue
            times.append(time)
            values.append(read_numbers(row, layout.channels, layout.notation, bad_lines))
            if layout.labels:
                labels.append(" ".join(row.cell(column) for column in layout.labels))
        matrix = np.array(values, float).reshape(len(times), len(layout.channels))
        return Records(np.array(times, np.int64).reshape(-1, 2), matrix, labels, bad_lines, next_header)

    def is_record(self, row: Row) -> bool:
        return not self.fault(row, self._time(self.layout.clock.cells(row)))

    def fault(self, row: Row, time: tuple[int, int] | None) -> str:
        layout = self.layout
        if time is None:
            written = " ".join(layout.clock.cells(row))[:40]
            return f"'{written}' is not a time like the others" if written.strip() else "the line has no time"
        closed = row.cells[-1] == "" and layout.header.format == "table" and self._lines_end_in_delimiter
        if row.width > len(layout.names) or (len(row.cells) < layout.fewest_cells and not closed):
            return f"the line has {len(row.cells)} cells, but the header has {len(layout.names)}"
        if not all(row.cell(column) for column in layout.labels):
            return "the line does not name its channel"
        return ""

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
        if times is None or not all(map(all, parts)):
            return None
        values = np.empty((len(layout.channels), count))
        for index, column in enumerate(layout.channels):
            values[index] = columns[column].to_numpy()
        values[np.isinf(values)] = np.nan
        return Records(times, values.T, [" ".join(label) for label in zip(*parts, strict=True)])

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
            return np.column_stack([micros, np.full_like(micros, self.layout.clock.zone_s or 0)])
        written = list(zip(*(column.to_pylist() for column in columns), strict=True))
        times = {cells: self._time([cell.strip() for cell in cells]) for cells in set(written)}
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
            if layout.clock.elapsed_s or layout.clock.numeric or layout.zoned:
                return None
            micros: Ints = column.cast(pa.timestamp("us")).to_numpy().astype(np.int64)
        except pa.ArrowException:
            return None
        return micros if ((_YEARS[0] <= micros) & (micros < _YEARS[1])).all() else None

    def _time(self, cells: Sequence[str]) -> tuple[int, int] | None:
        layout = self.layout
        if layout.clock.elapsed_s:
            micros = layout.clock.elapsed_us(cells[0], layout.notation)
            return None if micros is None else (micros, 0)
        stamp = layout.clock.stamp(cells)
        if stamp is None or (stamp.zone_s is not None) != layout.zoned:
            return None
        micros = stamp.micros(layout.date_order)
        return None if micros is None else (micros, (stamp.zone_s if layout.zoned else layout.clock.zone_s) or 0)

    def _settle_decimal(self, rows: Sequence[Row]) -> None:
        """A file may start with whole numbers only."""
        if self.layout.notation.mark is None and rows:
            columns = [*self.layout.channels, *self.layout.clock.columns[: bool(self.layout.clock.elapsed_s)]]
            cells = [[row.cell(column) for row in rows] for column in columns]
            notation = settle_notation(cells, self.table.name, self.table.delimiter, None, one_writer=True)
            self.layout = replace(self.layout, notation=notation)


def _decoded(cells: list[bytes], table: Delimited) -> list[str]:
    texts = {cell: table.file.decode(cell).strip() for cell in set(cells)}
    return [texts[cell] for cell in cells]
