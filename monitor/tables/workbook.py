"""A sheet of an Excel or OpenDocument workbook as rows of cells."""

import re
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import IO, Any

from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.delimited import Row
from monitor.tables.numbers import Stored
from monitor.tables.text import Position
from monitor.validation import suggestion

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]{0,200}?\br=["']([A-Z]{1,7})(\d{1,12})["'][^<>]{0,200}(?<!/)>""")
_MAY_HAVE_FAILED = re.compile(rb"""t=["']e["']|</f>(?!<v>[^<])""")
_SHEET_REMEDY = "Name one with --sheet or the key `sheet`."
IsHeader = Callable[[list[str]], bool]


class Sheet:
    """The named sheet, or else the only one with a table in it. With `is_header`, the only one with such a row."""

    delimiter = ""
    start = Position(0, 1)

    def __init__(self, path: Path, sheet: str | None = None, is_header: IsHeader | None = None) -> None:
        from python_calamine import CalamineWorkbook

        self.name = path.name
        self.notes: list[str] = []
        limits.checked_size(path, limits.UNPACKED_BYTES)
        try:
            _check_unpacked(path)
            with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
                chosen = self._with_header(book, is_header) if is_header else self._choose(book, sheet)
                self.title: str = chosen.name
                self._cells: list[list[Any]] = chosen.to_python(skip_empty_area=False)
            if is_header:
                self._show_failed_formulas(path)
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the Rust library is not an Exception
            remedy = "If it is a workbook, save it again as .xlsx with no password. If it is an archive, unpack it."
            raise InputError(self.name, f"this is not a workbook that can be read ({error})", remedy) from None

    def rows(self, start: Position | None = None) -> Iterator[Row]:
        for index in range((start or self.start).offset, len(self._cells)):
            cells = [_text(value) for value in self._cells[index]]
            if any(cells):
                yield Row(cells, ",".join(cells), Position(index, index + 1), Position(index + 1, index + 2))

    def last_rows(self) -> list[Row]:
        return list(self.rows(Position(max(len(self._cells) - 100, 0), 0)))

    def _choose(self, book: Any, wanted: str | None) -> Any:
        if wanted is not None:
            names = {name.strip().casefold(): name for name in book.sheet_names}
            if wanted.strip().casefold() not in names:
                raise InputError(self.name, f"there is no sheet '{wanted}'", suggestion(wanted, book.sheet_names))
            return self._within_limits(book.get_sheet_by_name(names[wanted.strip().casefold()]))
        sheets = self._visible(book)
        tables = [sheet for sheet in sheets if sheet.width > 1] or sheets[:1]
        if len(tables) > 1:
            tables = [sheet for sheet in tables if _has_records(sheet)] or tables
        if len(tables) != 1:
            names_found = ", ".join(f"'{sheet.name}'" for sheet in tables)
            raise InputError(self.name, f"{len(tables)} sheets hold tables: {names_found}", _SHEET_REMEDY)
        if len(book.sheet_names) > 1:
            self.notes.append(f"Read the sheet '{tables[0].name}', the only visible one with a table.")
        return tables[0]

    def _with_header(self, book: Any, is_header: IsHeader) -> Any:
        """Of several such sheets, the one that is named like the file. With none, the longest, to say what it lacks."""
        sheets, stem = self._visible(book), Path(self.name).stem
        found = [one for one in sheets if any(is_header([*map(_text, row)]) for row in one.to_python(nrows=100))]
        found = [one for one in found if one.name.strip().casefold() == stem.casefold()] or found
        if len(found) > 1:
            cause = f"{len(found)} sheets have its columns: {', '.join(repr(one.name) for one in found)}"
            raise InputError(self.name, cause, f"Name the right sheet '{stem}', or hide the others.")
        chosen = found[0] if found else max(sheets, key=lambda one: one.height)
        if found and sum(one.width > 1 for one in sheets) > 1:
            self.notes.append(f"Read the sheet '{chosen.name}'.")
        return chosen

    def _show_failed_formulas(self, path: Path) -> None:
        """The library reads #N/A, and a formula with no stored result, as empty. An empty factor counts as 1."""
        if not zipfile.is_zipfile(path):
            return
        with zipfile.ZipFile(path) as archive:
            sheets = (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name))
            if not any(_MAY_HAVE_FAILED.search(archive.read(name)) for name in sheets):
                return
        from monitor.tables.formulas import failed_formulas

        for (row, column), text in failed_formulas(path.read_bytes(), self.name, self.title).items():
            if row < len(self._cells) and column < len(self._cells[row]):
                self._cells[row][column] = text

    def _visible(self, book: Any) -> list[Any]:
        shown = [about.name for about in book.sheets_metadata if str(about.visible).endswith(".Visible")]
        return [self._within_limits(book.get_sheet_by_name(name)) for name in shown]

    def _within_limits(self, sheet: Any) -> Any:
        last_row, last_column = sheet.end or (0, 0)
        _check_extent(self.name, last_row + 1, last_column + 1)
        return sheet


def _has_records(sheet: Any) -> bool:
    """Whether some row holds two numbers or times, as a cover sheet does not."""
    return any(sum(not isinstance(value, str) for value in row) > 1 for row in sheet.to_python(nrows=200))


def _check_unpacked(path: Path) -> None:
    """Refuse a workbook too large to load: the library allocates the rectangle between a sheet's furthest cells."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_size(path.name, size, limits.UNPACKED_BYTES, "the unpacked workbook")
        for member in archive.infolist():
            with archive.open(member) as part:
                _check_extent(path.name, *_extent(part))


def _extent(part: IO[bytes]) -> tuple[int, int]:
    rows, columns, carried = 0, 0, b""
    while data := part.read(limits.MB):
        cells = _FILLED_CELL.findall(carried + data)
        rows = max([rows, *map(int, {row for _, row in cells})])
        for letters in {letters for letters, _ in cells}:
            columns = max(columns, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
        carried = data[-1024:]
    return rows, columns


def _check_extent(name: str, rows: int, columns: int) -> None:
    limits.check_columns(name, columns)
    if rows * columns > limits.SHEET_CELLS:
        cause = f"a sheet spans {rows:,} rows by {columns:,} columns, over the limit of {limits.SHEET_CELLS:,} cells"
        raise InputError(name, cause, "Delete stray cells, or save the sheet as CSV.")


def _text(value: object) -> str:
    if isinstance(value, bool | str):
        return str(value).strip()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, timedelta):  # 24:00:00, or a time of day in the format [h]:mm
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime):
        return value.isoformat(" ")
    return value.isoformat() if isinstance(value, date | time) else ""
