"""Finding the header of a logger's table: Campbell's fixed lines, or a row of names below any titles."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, names_time
from monitor.tables.numbers import is_missing, is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.table import Table
from monitor.tables.text import Position

HEAD_ROWS = 300
CAMPBELL_LINES = {"TOA5": 4, "TOACI1": 2}
_ROWS_UNDER_NAMES = 4  # units, ranges, serial numbers and the like


@dataclass(frozen=True)
class Header:
    format: str
    row: Row | None  # the names; None where the records start at once
    units: list[str]
    data: Position  # where the records start
    native: bool = False  # a logger's own format, not saved again by a spreadsheet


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
        if header := _named(above, row):
            return header
        if loose is not None and _is_dated_record(row) and len(row.cells) == len(above[loose].cells):
            return _unnamed(above[:loose], above[loose])
        loose = len(above) if _is_dated_record(row) else loose
        above.append(row)
    return _named(above, None) if loose is None else _unnamed(above[:loose], above[loose])


def starts_again(row: Row, header: Header, time_column: int) -> bool:
    """Whether a row among the records is a new header, as where files were joined or columns were added."""
    if row.cells[0] in CAMPBELL_LINES:
        return True
    heading = key(header.row.cell(time_column)) if header.row else ""
    return bool(heading) and heading in map(key, row.cells) and not any(map(read_stamp, row.cells[:8]))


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
    candidates = []
    for index in range(len(above) - 1, max(len(above) - 2 - _ROWS_UNDER_NAMES, -1), -1):
        row = above[index]
        columns = [
            column for column, cell in enumerate(row.cells[:12]) if names_time(cell) or key(cell) in ("year", "rok")
        ]
        columns = columns or [column for column in [row.width - 1] if names_time(row.cells[column])]
        timed = record is None or any(_is_time(record.cell(column)) for column in columns)
        if columns and timed and row.width > 1 and not any(_is_date(cell) for cell in row.cells[:12]):
            candidates.append((sum(map(bool, row.cells)), key(row.cells[columns[0]]) != "ts", index))
    if not candidates:
        return None
    return _with_units(above[max(candidates)[2] :])


def _unnamed(above: list[Row], record: Row) -> Header:
    wide: list[Row] = []
    for row in reversed(above[-_ROWS_UNDER_NAMES:]):
        if row.width < max(record.width - 1, 2) or any(map(_is_date, row.cells)):
            break
        wide.insert(0, row)
    if not wide:
        return Header("table", None, [], record.start)
    variety = [len({cell for cell in row.cells if not is_missing(cell)}) for row in wide]
    return _with_units(wide[variety.index(max(variety)) :])


def _with_units(rows: list[Row]) -> Header:
    """The names, and any rows of words under them. A row with a number in it is left to be read as a record."""
    under = []
    for row in rows[1:]:
        if any(is_number(cell) or _is_date(cell) for cell in row.cells) or not row.ended or len(row.cells) < 2:
            break
        under.append(row)
    return Header("table", rows[0], under[0].cells if under else [], (under or rows[:1])[-1].end)


def _is_dated_record(row: Row) -> bool:
    return any(map(_is_date, row.cells[:3] + row.cells[-2:])) and any(map(is_number, row.cells))


def _is_date(cell: str) -> bool:
    return not cell.isdigit() and read_stamp(cell) is not None


def _is_time(cell: str) -> bool:
    return is_number(cell) or read_stamp(cell) is not None
