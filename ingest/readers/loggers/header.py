"""Finding the header of a logger's table: Campbell's fixed lines, or a row of names below any titles."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from ingest.readers.loggers.geokon import lc2_header
from ingest.readers.loggers.heading_rows import Header, header_from, names_row
from ingest.readers.records import HEAD_ROWS
from ingest.readers.times.parts import DATE_PARTS, parts_named
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, names_time
from monitor.tables.numbers import is_missing, is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.table import Table
from monitor.tables.text import Position

CAMPBELL_LINES = {"TOA5": 4, "TOACI1": 2}
_USUAL_ROWS_UNDER_NAMES = 4  # units, ranges, serial numbers and the like
_MOST_ROWS_UNDER_NAMES = 12
_GAUGE_NAME = re.compile(r"[^\W\d_]+[ _.-]?\d+[\w.-]*")  # such as S01C


def find_header(table: Table, start: Position) -> Header | None:
    rows = table.rows(start)
    first = next(rows, None)
    if first is None:
        return None
    if first.cells[0] in CAMPBELL_LINES:
        return _campbell(first, rows, table.name)
    above: list[Row] = []
    loose: int | None = None  # the first dated record with no time heading above it
    for row in islice(chain([first], rows), HEAD_ROWS):
        if header := _named(above, row) or lc2_header(above, row):
            return header
        if loose is not None and is_dated_record(row) and len(row.cells) == len(above[loose].cells):
            return _unnamed(above[:loose], above[loose])
        loose = len(above) if is_dated_record(row) else loose
        above.append(row)
    return _named(above, None) if loose is None else _unnamed(above[:loose], above[loose])


def starts_again(row: Row, header: Header, time_column: int) -> bool:
    """Whether a row among the records is a new header, as where files were joined or tables are stacked."""
    if row.cells[0] in CAMPBELL_LINES:
        return True
    if header.row is None or any(map(read_stamp, row.cells[:8])):
        return False
    heading, cell = key(header.row.cell(time_column)), row.cell(time_column)
    if heading and heading in map(key, row.cells):
        return True
    others = [other for at, other in enumerate(row.cells[: row.width]) if at != time_column]
    if header.format != "table" or not others or any(is_number(other) for other in others):
        return False
    return (names_time(cell) and len(cell) > 2) or (not cell and all(map(_GAUGE_NAME.fullmatch, others)))


def is_dated_record(row: Row) -> bool:
    return any(map(_is_date, row.cells[:8] + row.cells[-2:])) and any(map(is_number, row.cells))


def _campbell(first: Row, rows: Iterator[Row], name: str) -> Header:
    kind = first.cells[0]
    lines = list(islice(rows, CAMPBELL_LINES[kind] - 1))
    if not lines or not lines[0].ended:
        raise InputError(f"{name}, line {first.line}", f"the {kind} header is cut short", "Collect the file again.")
    # The lines of units and processing may be empty, or deleted by hand.
    under = [row for row in lines[1:] if not (read_stamp(row.cells[0]) or is_number(row.cells[0])) and row.ended]
    under = under if under[:1] == lines[1:2] else []
    units = under[0].cells if under else []
    return Header(f"Campbell {kind}", lines[0], units, (under or lines[:1])[-1].end, native=first.text.startswith('"'))


def _named(above: list[Row], record: Row | None) -> Header | None:
    """The header among the rows just above `record`, if one names a column in which `record` has a time."""
    if record and not any(is_number(cell) or is_missing(cell) for cell in record.cells):
        return None
    candidates: list[tuple[int, bool, int]] = []
    for depth, row in enumerate(reversed(above[-1 - _MOST_ROWS_UNDER_NAMES :])):
        if depth > _USUAL_ROWS_UNDER_NAMES and (candidates or record is None or row.width < record.width):
            break
        columns = [column for column, cell in enumerate(row.cells[:12]) if names_time(cell)]
        if len(parts := parts_named(row.cells[:12])) > 1:
            columns += [column for part, column in parts.items() if part in DATE_PARTS]
        columns = columns or [column for column in [row.width - 1] if names_time(row.cells[column])]
        timed = record is None or any(_is_time(record.cell(column)) for column in columns)
        if columns and timed and row.width > 1 and not any(_is_date(cell) for cell in row.cells[:12]):
            candidates.append((sum(map(bool, row.cells)), key(row.cells[columns[0]]) != "ts", len(above) - 1 - depth))
    return header_from(above, max(candidates)[2]) if candidates else None


def _unnamed(above: list[Row], record: Row) -> Header:
    """The header of a table in which no heading names a time."""
    wide: list[int] = []
    for index in reversed(range(len(above))):
        row = above[index]
        if not wide and row.width == 1 and index == len(above) - 1:
            continue  # the title of the first block
        most = _MOST_ROWS_UNDER_NAMES if record.width > 2 else _USUAL_ROWS_UNDER_NAMES
        if row.width < max(record.width - 1, 2) or _is_date(row.cells[0]) or len(wide) == most:
            break
        wide.insert(0, index)
    names = names_row([above[index] for index in wide], record)
    if names is None:
        return Header("table", None, [], record.start, above=above)
    return header_from(above, above.index(names))


def _is_date(cell: str) -> bool:
    return not cell.isdigit() and read_stamp(cell) is not None


def _is_time(cell: str) -> bool:
    return is_number(cell) or read_stamp(cell) is not None
