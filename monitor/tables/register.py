"""Registers such as gauges.csv: small tables with known columns, kept by hand."""

import difflib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.delimited import BLANKS, Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import Notation, is_missing, is_number, settle_notation, shows_mark
from monitor.tables.stamps import read_stamp, read_stamp_or_number
from monitor.tables.table import is_total, is_units, open_table
from monitor.tables.text import TextFile
from monitor.tables.times import TIME_REMEDY, settle_order
from monitor.validation import suggestion

_SETTING = "under [registers] in project.toml"


@dataclass(frozen=True)
class Register:
    name: str
    lines: list[int]
    cells: dict[str, list[str]]  # by column, in file order
    known: tuple[str, ...]
    delimiter: str
    date_order: str | None
    decimal: str | None
    notes: list[str]  # what had to be settled, such as the code page

    @property
    def columns(self) -> list[str]:
        return list(self.cells)

    def place(self, row_index: int) -> str:
        return f"{self.name}, line {self.lines[row_index]}"

    def text(self, column: str) -> list[str]:
        return [str(cell) for cell in self._column(column)]

    def numbers(self, column: str) -> list[float | None]:
        notation = self._notation(column)
        return [self._number(cell, notation, index, column) for index, cell in enumerate(self._column(column))]

    def times(self, column: str) -> list[datetime | None]:
        times: list[datetime | None] = []
        for index, cell in enumerate(self._column(column)):
            stamp = read_stamp_or_number(cell)
            time = stamp.datetime(self._order) if stamp else None
            if time is None and cell not in ("", "-", "–"):
                order = f" in the order {self._order}" if stamp and not stamp.plain else ""
                raise InputError(self._at(index, column), f"'{cell[:80]}' is not a date and time{order}", TIME_REMEDY)
            times.append(time)
        return times

    def _column(self, column: str) -> list[str]:
        return self.cells.get(column, [""] * len(self.lines))

    def _at(self, index: int, column: str) -> str:
        return f"{self.place(index)}, column {column}"

    def _notation(self, column: str) -> Notation:
        """From the column itself where it can tell, and otherwise with the other columns of numbers."""
        columns = [self._column(column)]
        if not any(map(shows_mark, columns[0])):
            columns += filter(_mostly_numbers, map(self._column, self.known))
        try:
            return settle_notation(columns, self.name, self.delimiter, self.decimal)
        except InputError as error:
            raise InputError(
                self._place_of(error.cause), error.cause, f"Set decimal = '.' or ',' {_SETTING}."
            ) from None

    def _number(self, cell: str, notation: Notation, index: int, column: str) -> float | None:
        # The unit that a column's name ends in may be typed beside its numbers.
        bare = cell.removesuffix(column.rpartition("_")[2]).strip() if "_" in column else cell
        try:
            value = notation.read(bare if bare != cell and is_number(bare) else cell)
        except ValueError:
            value = math.inf
        if math.isfinite(value) or (is_missing(cell) and "inf" not in cell.lower()):
            return value if math.isfinite(value) else None
        remedy = "Write a plain number, such as 12.5."
        if is_number(cell):
            remedy = f"Use one decimal mark throughout, or set decimal {_SETTING}."
        raise InputError(self._at(index, column), f"'{cell[:80]}' cannot be read as a number", remedy)

    @cached_property
    def _order(self) -> str | None:
        columns = [self.cells[name] for name in self.known if name in self.cells]
        series = ((cell, read_stamp(cell)) for row in zip(*filter(_has_dates, columns), strict=True) for cell in row)
        try:
            return settle_order(series, self.name, self.date_order)
        except InputError as error:
            remedy = f"Set date_order = 'dmy', 'mdy' or 'ymd' {_SETTING}, or write dates as 2025-10-13."
            raise InputError(self._place_of(error.cause), error.cause, remedy) from None

    def _place_of(self, cause: str) -> str:
        """The place of the cell that a cause quotes."""
        cells = ((index, name, cell) for name, column in self.cells.items() for index, cell in enumerate(column))
        return next((self._at(index, name) for index, name, cell in cells if f"'{cell}'" in cause), self.name)


def read_register(
    path: Path | str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Register:
    file = TextFile(Path(path), encoding, limits.WHOLE_FILE_BYTES)
    table = open_table(file)
    rows = list(table.rows())
    if file.garbled:
        remedy = f"Save it as UTF-8, or set encoding (such as '{file.code_page}') {_SETTING}."
        raise InputError(file.name, "the text is not UTF-8, and its code page cannot be told", remedy)
    if not rows:
        raise InputError(file.name, "the file is empty", f"Start it with the header {','.join(required)}.")
    known = {key(name): name for name in (*required, *optional)}
    at = max(range(min(len(rows), 100)), key=lambda index: len(known.keys() & map(key, rows[index].cells)))
    header, body = rows[at], [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
    if body and is_units(body[0]):
        _check_units(body.pop(0), header, known, file.name)
    if body and is_total(body[-1]) and not all(body[-1].cells[: header.width]):
        table.notes.append(f"Line {body.pop().line} is a row of totals and was left out.")
    names = _column_names(header, known, required, f"{file.name}, line {header.line}")
    for row in body:
        _check_width(row, header, table.delimiter, file.name)
    cells = {name: [row.cell(column) for row in body] for column, name in names.items()}
    lines = [row.line for row in body]
    return Register(file.name, lines, cells, tuple(known.values()), table.delimiter, date_order, decimal, table.notes)


def _column_names(header: Row, known: dict[str, str], required: Sequence[str], place: str) -> dict[int, str]:
    names: dict[int, str] = {}
    for column, cell in enumerate(header.cells):
        name = known.get(key(cell), str(cell))
        if name in names.values():
            if name in known.values():
                raise InputError(place, f"the column '{name}' is there twice", "Delete or rename one of them.")
            name = f"{name} ({column + 1})"
        if name:
            names[column] = name
    absent = {short: name for short, name in known.items() if name not in names.values()}
    for name in names.values():
        if name not in known.values() and (meant := _near_miss(name, absent)):
            raise InputError(place, f"unknown column '{name}'", suggestion(meant, [meant]))
    if missing := [name for name in required if name in absent.values()]:
        remedy = f"The header needs the columns {', '.join(required)}."
        raise InputError(place, f"the column '{missing[0]}' is missing", remedy)
    return names


def _near_miss(heading: str, absent: dict[str, str]) -> str | None:
    """The absent column that a heading misspells, or names with another unit or none."""
    for short in difflib.get_close_matches(key(heading), absent, n=1, cutoff=0.75):
        return absent[short]
    stems = {key(heading), key(split_unit(heading)[0]), key(heading.rpartition("_")[0])} - {""}
    return next((name for short, name in absent.items() if stems & {short, key(name.rpartition("_")[0])}), None)


def _check_units(units: Row, header: Row, known: dict[str, str], name: str) -> None:
    for heading, unit in zip(header.cells, units.cells, strict=False):
        column = known.get(key(heading), "")
        if column.endswith("_m") and key(unit) not in ("", "m", "metre", "metres", "meter", "meters"):
            raise InputError(f"{name}, line {units.line}, column {column}", f"the unit is '{unit}'", "Use metres.")


def _check_width(row: Row, header: Row, delimiter: str, name: str) -> None:
    if delimiter and (row.width > header.width or (delimiter == BLANKS and row.width != header.width)):
        if row.width <= len(header.cells) == len(row.cells):
            return  # a note under an empty heading
        cause = f"the line has {row.width} cells, but the header has {header.width}"
        remedy = "Put quotation marks round a cell that holds the separator, such as a number with a decimal comma."
        raise InputError(f"{name}, line {row.line}", cause, remedy)


def _mostly_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(map(bool, cells))


def _has_dates(cells: list[str]) -> bool:
    return any(read_stamp(cell) for cell in cells)
