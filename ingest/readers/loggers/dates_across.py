"""Sheets with the sensors down the side and the dates across the top, turned into a long table."""

from collections.abc import Iterator, Sequence
from itertools import islice

from ingest.readers.last_line import is_whole, left_note
from ingest.readers.loggers.header import is_dated_record
from ingest.readers.loggers.labels import numbers_sensor
from ingest.readers.names import add_note
from ingest.readers.preamble import UNIT_KEY
from ingest.readers.records import HEAD_ROWS
from ingest.readers.times.columns import NO_STAMP
from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.delimited import Delimited, Row
from monitor.tables.headings import key, names_time
from monitor.tables.numbers import is_missing, is_number
from monitor.tables.stamps import joined, read_stamp
from monitor.tables.table import Table, is_total
from monitor.tables.text import Position
from monitor.words import listed

_HEADINGS = ["Sensor", "Date", "Value", "Unit"]


def has_dates_across(table: Table) -> bool:
    """Whether a row of dates stands over rows that each start with a name and have numbers under the dates."""
    head = []
    for row in islice(table.rows(), HEAD_ROWS):
        if _is_date(row.cells[0]) and is_dated_record(row):
            return False
        head.append(row)
        if sum(any(map(is_number, one.cells[1:])) for one in head[-12:]) == 12:
            break
    at = next((at for at, row in enumerate(head) if _date_columns(row)), len(head))
    if at == len(head) or any(row.width > 2 and any(map(names_time, row.cells)) for row in head[:at]):
        return False
    columns = _date_columns(head[at])
    under = [row for row in head[at + 1 :] if any(is_number(row.cell(column)) for column in columns)]
    if len(columns) == 1:  # as in the preamble line "Date,2025-10-13"
        return head[at + 1 :] == under != [] and not any(row.width > columns[0] + 1 for row in under)
    between = head[at + 1 : head.index(under[0])] if under else []
    return bool(under) and not any(names_time(row.cells[0]) and not _is_time_row(row, columns) for row in between)


class LongTable:
    """The readings of such a sheet, a row each. Each keeps the number of the line that it came from."""

    start = Position(0, 1)

    def __init__(self, table: Table, settled: bool) -> None:
        if isinstance(table, Delimited):
            limits.check_size(table.name, table.file.size, limits.WHOLE_FILE_BYTES)
        self.name, self.notes, self.delimiter = table.name, table.notes, table.delimiter
        self._rows: list[Row] = []
        rows = list(table.rows())
        if not rows[-1].ended and not is_whole(rows[-1], rows[-30:-1], native=False, settled=settled):
            add_note(self.notes, left_note(rows.pop()))
        starts = [at for at, row in enumerate(rows) if _date_columns(row)]
        for row in rows[: starts[0]]:
            self._add(row.cells, row)
        self._add(_HEADINGS, rows[starts[0]])
        for first, stop in zip(starts, [*starts[1:], len(rows)], strict=True):
            self._add_block(rows[first], rows[first + 1 : stop])

    def rows(self, start: Position | None = None) -> Iterator[Row]:
        return islice(self._rows, (start or self.start).offset, None)

    def last_rows(self) -> list[Row]:
        return self._rows[-100:]

    def _add(self, cells: list[str], source: Row) -> None:
        index = len(self._rows)
        self._rows.append(Row(cells, source.text, Position(index, source.line), Position(index + 1, source.line + 1)))

    def _add_block(self, dates: Row, rows: list[Row]) -> None:
        dated = _date_columns(dates)
        under = []
        while rows and not any(is_number(cell) for cell in rows[0].cells[dated[0] :]) and rows[0].width > dated[0]:
            if all(map(is_missing, rows[0].cells[dated[0] :])):
                break
            under.append(rows.pop(0))
        times, quantities = self._headings(dates, under, dated)
        rows = [row for row in rows if not is_total(row)]
        unit = next((at for at, cell in enumerate(dates.cells) if UNIT_KEY.fullmatch(key(cell))), None)
        labels = self._labels(dates, [row for row in rows if row.width > dated[0]], dated[0], unit)
        width = max((row.width for row in rows), default=0)
        unused = [at for at in range(width) if at not in (*times, *labels, unit) and any(row.cell(at) for row in rows)]
        if unused:
            names = [dates.cell(column) or f"column {column + 1}" for column in unused]
            add_note(self.notes, f"The dates run across the top. Columns with no date are not used: {listed(names)}.")
        for row in rows:
            name = " ".join(filter(None, map(row.cell, labels)))
            for column, time in times.items():
                if row.cell(column):
                    sensor = f"{name} {quantities.get(column, '')}".strip() if name else ""
                    self._add([sensor, time, row.cell(column), "" if unit is None else row.cell(unit)], row)

    def _headings(self, dates: Row, under: list[Row], dated: list[int]) -> tuple[dict[int, str], dict[int, str]]:
        """Each column's time, and what it measures where a date stands over several, as a merged cell does."""
        times: dict[int, str] = {}
        for column in range(dated[0], max(row.width for row in (dates, *under))):
            if column in dated:
                times[column] = dates.cells[column]
            elif not dates.cell(column) and column - 1 in times and any(row.cell(column) for row in under):
                times[column] = times[column - 1]
        quantities: dict[int, str] = {}
        for row in under:
            if _is_time_row(row, list(times)):
                times = {at: f"{day.removesuffix(' 00:00:00')} {row.cell(at) or '?'}" for at, day in times.items()}
            elif len(set(times.values())) < len(times):
                quantities = {column: row.cell(column) for column in times}
            else:
                add_note(self.notes, f"The row of headings on line {row.line} is not used.")
        return times, quantities

    def _labels(self, dates: Row, rows: list[Row], width: int, unit: int | None) -> list[int]:
        """The fewest columns, from the left, that tell the rows apart. A column that counts the rows is not one."""
        columns = [at for at in range(width) if at != unit and not any(_is_date(row.cell(at)) for row in rows)]
        named = [at for at in columns if numbers_sensor(dates.cell(at)) or not _is_numeric(rows, at)]
        candidates = [*(named or columns[:1]), *([] if unit is None else [unit])]
        for count in range(1, len(candidates) + 1):
            if len({tuple(row.cell(at) for at in candidates[:count]) for row in rows}) == len(rows):
                return candidates[:count]
        cause = "the dates run across the top, but the rows do not each name a different sensor"
        raise InputError(
            f"{self.name}, line {dates.line}", cause, "Give each row a name of its own in the first column."
        )


def _date_columns(row: Row) -> list[int]:
    """The columns of a row of dates; none for any other row."""
    if _is_date(row.cells[0]) or not any(map(_is_date, row.cells[1:12])):
        return []
    columns = [column for column, cell in enumerate(row.cells) if _is_date(cell)]
    return [] if any(map(is_number, row.cells)) or row.cells[0].endswith(":") else columns


def _is_date(cell: str) -> bool:
    return not cell.isdigit() and bool((read_stamp(cell) or NO_STAMP).days)


def _is_time_row(row: Row, columns: Sequence[int]) -> bool:
    return 2 * sum(bool(joined(NO_STAMP, row.cell(column))) for column in columns) >= len(columns)


def _is_numeric(rows: list[Row], column: int) -> bool:
    return all(is_number(row.cell(column)) or is_missing(row.cell(column)) for row in rows)
