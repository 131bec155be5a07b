"""Opening a file as a table, be it text or a workbook."""

import re
from collections.abc import Iterator
from typing import Protocol

from monitor.errors import InputError
from monitor.tables.delimited import Delimited, Row
from monitor.tables.headings import key
from monitor.tables.text import Position, TextFile
from monitor.tables.workbook import SIGNATURES, Sheet

_TOTALS = {"total", "totals", "grandtotal", "sum", "suma", "razem", "summe", "average", "mean"}


class Table(Protocol):
    """Rows of cells, from text or a workbook."""

    name: str
    notes: list[str]
    delimiter: str  # empty for a workbook
    start: Position

    def rows(self, start: Position | None = None) -> Iterator[Row]: ...

    def last_rows(self) -> list[Row]: ...


def open_table(file: TextFile, sheet: str | None = None) -> Table:
    if file.head.startswith(SIGNATURES):
        return Sheet(file.path, sheet)
    start = next(file.chunks(size=4096), None)
    if start is None or not (start.data.strip() or start.end.offset < file.size):
        raise InputError(file.name, "the file is empty", "Export or copy it again.")
    head = start.data[:4096].rstrip(b"\x00")
    if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", re.sub(rb"\x00+", b"\x00", head))) > 0.04 * len(head) + 2:
        remedy = "Export it as CSV or another format listed in docs/formats.md."
        raise InputError(file.name, "this is a binary file of no known format", remedy)
    return Delimited(file)


def is_total(row: Row) -> bool:
    """Whether a row sums up the ones above it, as people add in a spreadsheet."""
    return names_a_total(next(cell for cell in row.cells if cell))


def names_a_total(cell: str) -> bool:
    return key(cell) in _TOTALS


def is_units(row: Row) -> bool:
    """Whether a row holds only units, such as `m` or `[mm]`."""
    unit = r"(?i)[(\[].*[)\]]|-|units?|text|[cm]?m|(?:us.?)?f(?:ee|oo)?t|met(?:re|er)s?|[ymdh:/. -]{5,}s*|kg|s|°C|%|"
    return all(re.fullmatch(unit, cell[:40]) for cell in row.cells)
