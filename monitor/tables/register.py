"""Registers such as gauges.csv: small tables with known columns, kept by hand."""

import difflib
import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.delimited import BLANKS, Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import Notation, decide_notation, is_missing, is_number, shows_mark
from monitor.tables.stamps import read_stamp, read_stamp_or_number
from monitor.tables.table import is_total, is_units, open_table
from monitor.tables.text import TextFile
from monitor.tables.times import TIME_REMEDY, decide_order
from monitor.tables.workbook import SIGNATURES, Sheet
from monitor.validation import suggestion
from monitor.words import listed

_SETTING = "under [registers] in project.toml"
# By column, patterns for the `key` of other headings that it may have. An earlier pattern is a surer sign.
OtherHeadings = Mapping[str, Sequence[str]]
Cell = str | float | datetime | None  # as it is written


class Header(NamedTuple):
    """Where the columns stand in the file, so that it can be written to."""

    sheet: str  # empty for a text file
    line: int
    positions: dict[str, int]  # by column, from 0
    headings: dict[str, str]  # by column, as the file spells it
    above: Sequence[Sequence[str]] = ()  # the rows over it, such as a title or comments


@dataclass(frozen=True)
class Register:
    name: str
    lines: list[int]
    cells: dict[str, list[str]]  # by column, in file order
    known: tuple[str, ...]
    delimiter: str
    date_order: str | None
    decimal: str | None
    notes: list[str]  # what had to be decided, such as the code page
    header: Header

    @property
    def columns(self) -> list[str]:
        return list(self.cells)

    def has_other_heading(self, column: str) -> bool:
        """Whether one of our columns was found under another name."""
        return column in self.known and key(self.header.headings.get(column, column)) != key(column)

    def place(self, row_index: int) -> str:
        return f"{self.name}, line {self.lines[row_index]}"

    def text(self, column: str) -> list[str]:
        return [str(cell) for cell in self._column(column)]

    def numbers(self, column: str) -> list[float | None]:
        if not any(self._column(column)):
            return [None] * len(self.lines)
        notation = self._notation(column)
        return [self._number(cell, notation, index, column) for index, cell in enumerate(self._column(column))]

    def numbers_among_text(self, column: str) -> list[float | None]:
        """None for each cell that is no number, and for all of them if they cannot be read in one way."""
        with suppress(InputError):
            return self.numbers(column)
        with suppress(InputError):
            cells = [cell if is_number(cell) else "" for cell in self._column(column)]
            return replace(self, cells=self.cells | {column: cells}).numbers(column)
        return [None] * len(self.lines)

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
            return decide_notation(columns, self.name, self.delimiter, self.decimal)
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
            return decide_order(series, self.name, self.date_order)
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
    other_headings: OtherHeadings | None = None,
    faults: list[InputError] | None = None,
) -> Register:
    """With a list of `faults`, a bad heading or a line with too many cells is added to it, and the reading goes on."""

    def refuse(error: InputError) -> None:
        if faults is None:
            raise error
        faults.append(error)

    file, others = TextFile(Path(path), encoding, limits.WHOLE_FILE_BYTES), other_headings or {}
    known = {key(name): name for name in (*required, *optional)}

    def columns_in(cells: list[str]) -> set[str]:
        ours = {known[short] for short in map(key, cells) if short in known}
        return ours | {name for name, patterns in others.items() if _matching(cells, patterns)}

    sheet = None
    if file.head.startswith(SIGNATURES):
        sheet = Sheet(file.path, is_header=lambda cells: columns_in(cells) >= set(required))
    table = sheet or open_table(file)
    rows = list(table.rows())
    if file.garbled:
        remedy = f"Save it as UTF-8, or set encoding (such as '{file.code_page}') {_SETTING}."
        raise InputError(file.name, "the text is not UTF-8, and its code page is not clear", remedy)
    if not rows:
        raise InputError(file.name, "the file is empty", f"Start it with the header {','.join(required)}.")
    at = max(range(min(len(rows), 100)), key=lambda index: len(columns_in(rows[index].cells)))
    header, body = rows[at], [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
    place = f"{file.name}, line {header.line}"
    for name, heading in _under_other_headings(header, known, others, place).items():
        known[key(heading)] = name
        table.notes.append(f"Read the column '{heading}' as {name}.")
    if body and is_units(body[0]):
        _check_units(body.pop(0), header, known, file.name)
    if body and is_total(body[-1]) and not all(body[-1].cells[: header.width]):
        table.notes.append(f"Line {body.pop().line} is a row of totals and was left out.")
    names = _column_names(header, known, required, place, refuse)
    for row in list(body):
        if error := _too_wide(row, header, table.delimiter, file.name):
            refuse(error)
            body.remove(row)
    cells = {name: [row.cell(column) for row in body] for column, name in names.items()}
    lines, positions = [row.line for row in body], {name: column for column, name in names.items()}
    headings = {name: str(header.cells[column]) for column, name in names.items()}
    layout = Header(
        sheet.title if sheet else "", header.line, positions, headings, [row.cells[: row.width] for row in rows[:at]]
    )
    return Register(
        file.name, lines, cells, (*required, *optional), table.delimiter, date_order, decimal, table.notes, layout
    )


def _matching(headings: Sequence[str], patterns: Sequence[str]) -> list[str]:
    """The headings that match the first pattern that any of them matches."""
    for pattern in patterns:
        if found := [heading for heading in headings if re.fullmatch(pattern, key(heading[:200]))]:
            return found
    return []


def _under_other_headings(header: Row, known: dict[str, str], others: OtherHeadings, place: str) -> dict[str, str]:
    """For each column that is absent under its own name, the one heading that stands for it."""
    present, found = {known.get(key(cell)) for cell in header.cells}, dict[str, str]()
    for name in (name for name in others if name not in present):
        free = [str(cell) for cell in header.cells if key(cell) not in known and cell not in found.values()]
        if len(headings := _matching(free, others[name])) > 1:
            cause = f"both '{headings[0]}' and '{headings[1]}' could be the column {name}"
            raise InputError(place, cause, f"Rename the right one '{name}'.")
        if headings:
            found[name] = headings[0]
    return found


def _column_names(
    header: Row, known: dict[str, str], required: Sequence[str], place: str, refuse: Callable[[InputError], None]
) -> dict[int, str]:
    names: dict[int, str] = {}
    for column, cell in enumerate(header.cells):
        name = known.get(key(cell), str(cell))
        if name in names.values():
            if name in known.values():
                refuse(InputError(place, f"the column '{name}' is there twice", "Delete or rename one of them."))
            name = f"{name} ({column + 1})"
        if name:
            names[column] = name
    absent = {key(name): name for name in known.values() if name not in names.values()}
    for column, name in names.items():
        if name not in known.values() and (meant := _near_miss(name, absent)):
            refuse(InputError(place, f"unknown column '{name}'", suggestion(meant, [meant])))
            names[column] = absent.pop(key(meant))
    for name in required:
        if name in absent.values():
            remedy = f"The header needs the columns {', '.join(required)}. It has {listed(list(names.values()))}."
            refuse(InputError(place, f"the column '{name}' is missing", remedy))
    return names


def _near_miss(heading: str, absent: dict[str, str]) -> str | None:
    """The absent column that a heading misspells, or names with another unit or none."""
    for short in difflib.get_close_matches(key(heading), absent, n=1, cutoff=0.75):
        if not _qualified_otherwise(heading, absent[short]):
            return absent[short]
    stems = {key(heading), key(split_unit(heading)[0]), key(heading.rpartition("_")[0])} - {""}
    return next((name for short, name in absent.items() if stems & {short, key(name.rpartition("_")[0])}), None)


def _qualified_otherwise(heading: str, ours: str) -> bool:
    """Whether only the last word is shared, as between `Initial reading` and `min_reading`."""
    *first, last = map(key, re.split(r"[\s_-]+", heading.strip()))
    *our_first, our_last = ours.split("_")
    if not first or not our_first or last != our_last:
        return False
    theirs, mine = "".join(first), "".join(our_first)
    return theirs[:3] != mine[:3] and difflib.SequenceMatcher(None, theirs, mine).ratio() < 0.6


def _check_units(units: Row, header: Row, known: dict[str, str], name: str) -> None:
    for heading, unit in zip(header.cells, units.cells, strict=False):
        column = known.get(key(heading), "")
        if column.endswith("_m") and key(unit) not in ("", "m", "metre", "metres", "meter", "meters"):
            raise InputError(f"{name}, line {units.line}, column {column}", f"the unit is '{unit}'", "Use metres.")


def _too_wide(row: Row, header: Row, delimiter: str, name: str) -> InputError | None:
    if delimiter and (row.width > header.width or (delimiter == BLANKS and row.width != header.width)):
        if row.width <= len(header.cells) == len(row.cells):
            return None  # a note under an empty heading
        cause = f"the line has {row.width} cells, but the header has {header.width}"
        remedy = "Put quotation marks round a cell that holds the separator, such as a number with a decimal comma."
        return InputError(f"{name}, line {row.line}", cause, remedy)
    return None


def _mostly_numbers(cells: list[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(map(bool, cells))


def _has_dates(cells: list[str]) -> bool:
    return any(read_stamp(cell) for cell in cells)
