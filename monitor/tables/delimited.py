"""Delimited text as rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from monitor.tables import limits
from monitor.tables.numbers import is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.text import Chunk, Position, TextFile

BLANKS = " "  # as a delimiter: any run of spaces and tabs
_LINES_IN_A_CELL = 20
_NOT_DATA = re.compile(r'```\w*|"?sep=.?"?[,;\t]*', re.IGNORECASE)


class Row(NamedTuple):
    """A row that is not empty, its cells trimmed."""

    cells: list[str]
    text: str
    start: Position
    end: Position

    @property
    def line(self) -> int:
        return self.start.line

    @property
    def ended(self) -> bool:
        return self.end.line > self.start.line

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last one that holds something."""
        return next(count for count in range(len(self.cells), 0, -1) if self.cells[count - 1])


class Delimited:
    def __init__(self, file: TextFile, delimiter: str | None = None) -> None:
        self.file, self.name, self.notes, self.start = file, file.name, file.notes, file.start
        self.delimiter = delimiter or find_delimiter(line for _, line in file.lines())

    def rows(self, start: Position | None = None) -> Iterator[Row]:
        return self.rows_in(self.file.chunks(start))

    def last_rows(self) -> list[Row]:
        """Rows from the end of the file, with no true line numbers."""
        return list(self.rows_in([self.file.last_lines()]))

    def rows_in(self, chunks: Iterable[Chunk]) -> Iterator[Row]:
        lines = self._lines(chunks)
        ahead: list[tuple[str, Position, Position]] = []
        while line := (ahead.pop(0) if ahead else next(lines, None)):
            text, start, end = line
            if text.count('"') % 2:
                ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
                if extra := self._lines_to_close(text, [line[0] for line in ahead]):
                    text, end = "\n".join([text, *(line[0] for line in ahead[:extra])]), ahead[extra - 1][2]
                    del ahead[:extra]
            cells = split(text, self.delimiter)
            limits.check_columns(f"{self.name}, line {start.line}", len(cells))
            if any(cells) and not _NOT_DATA.fullmatch(text):
                yield Row(cells, text, start, end)

    def _lines(self, chunks: Iterable[Chunk]) -> Iterator[tuple[str, Position, Position]]:
        for chunk in chunks:
            at = chunk.start
            for data in chunk.data.splitlines(keepends=True):
                start, at = at, Position(at.offset + self.file.stored_bytes(data), at.line + chunk.ended)
                yield self.file.decode(data.rstrip(b"\r\n")), start, at

    def _lines_to_close(self, text: str, following: list[str]) -> int:
        """How many more lines a quoted cell takes up; 0 for a stray quotation mark, which must not swallow records."""
        closing = next((count for count, line in enumerate(following, 1) if '"' in line), 0)
        if not closing or any(
            line.count(self.delimiter) >= text.count(self.delimiter) > 1 for line in following[: closing - 1]
        ):
            return 0
        lines = [line + "\n" for line in (text, *following[:closing])]
        try:
            whole = len(list(csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True))) == 1
        except csv.Error:
            return 0
        return closing if whole else 0


def split(text: str, delimiter: str) -> list[str]:
    if delimiter == BLANKS:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', text)]
    cells = text.split(delimiter)
    if '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell too long for the csv module is no number or name, however it is split
            return [text]
        if len(cells) == 1 and delimiter in cells[0] and text.startswith('"') and text.endswith('"'):
            return split(cells[0], delimiter)  # a spreadsheet took the whole line for one cell, and saved it so
    return [cell.strip() for cell in cells]


def find_delimiter(lines: Iterable[str]) -> str:
    """The delimiter that leaves most digits in cells that are numbers or times, and then splits most lines."""
    sample = [line[:400] for line in islice((line for line in lines if line.strip()), 120)]
    if sample and (stated := re.match(r'(?i)"?sep=([,;\t|])', sample[0])):
        return stated[1]
    sample = sample[-30:]  # titles and notes come first
    splits = {mark: sum(len(split(line, mark)) > 1 for line in sample if mark in line) for mark in "\t;,|"}
    usable = [mark for mark, count in splits.items() if count and (count >= 0.4 * len(sample) or mark in sample[-1])]
    if not usable:
        return BLANKS
    best = usable[0] if len(usable) == 1 else max(usable, key=lambda mark: (_digits_read(sample, mark), splits[mark]))
    spaced = [line for line in sample if len(line.split()) > 2 and _spaced(line, best)]
    return BLANKS if len(spaced) > 0.6 * len(sample) else best


def _digits_read(sample: list[str], delimiter: str) -> int:
    cells = (cell for line in sample for cell in split(line, delimiter))
    return sum(sum(map(str.isdigit, cell)) for cell in cells if is_number(cell) or read_stamp(cell))


def _spaced(line: str, delimiter: str) -> bool:
    """Whether blanks part the numbers of a line, so that its commas are decimal marks and its tabs only padding."""
    if delimiter == ",":
        return sum(map(is_number, line.split())) > 1 and all(is_number(word) for word in line.split() if "," in word)
    return delimiter == "\t" and bool(re.search(r"\d\.\d+ +-?\d+\.\d", line))
