"""The new content of a register after a form has changed some rows. A .csv file stays one, and so does a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.gauge_sheets import BATCH_FACTOR, heading_of
from monitor.project.registers import COLUMNS, NUMBERS, TIMES, open_register
from monitor.project.settings import Settings
from monitor.tables.register import Cell, Register

Edits = Mapping[str, Mapping[str, Cell] | None]


def edited_register(project: Project, name: str, edits: Edits, order: Sequence[str] = ()) -> bytes:
    """Set these cells in the rows of these names, or add a row if its name is new. None removes a row.

    `name` is that of the register's .csv file, and the result belongs in `project.file_of(name)`. People's own columns
    and the lines over the header are kept. A text file is written in its plainest form, with its rows in the `order`
    of names if one is given.
    """
    file, (required, optional) = project.file_of(name), COLUMNS[name]
    first = required[0]
    if file not in project.files:
        rows = [{first: row, **cells} for row, cells in edits.items() if cells is not None]
        check_text(file, rows)
        given = dict.fromkeys(column for cells in rows for column in cells if cells[column] not in (None, ""))
        columns = dict.fromkeys([*(c for c in (*required, *optional) if c in required or c in given), *given])
        return plain_text(file, {column: column for column in columns}, rows, project.settings)
    register = open_register(project.folder / file, project.settings)
    lines = dict(zip(register.text(first), register.lines, strict=True))
    new = {row: cells and _as_headed(register, cells) for row, cells in edits.items()}
    changed = {lines[row]: cells for row, cells in new.items() if row in lines}
    added = [{first: row, **cells} for row, cells in new.items() if row not in lines and cells is not None]
    check_text(file, [*filter(None, changed.values()), *added])
    if register.header.sheet:
        from monitor.tables.workbook_editing import edited_workbook

        return edited_workbook(project.files[file], register, changed, added)
    kept = zip(register.lines, _values(register), strict=True)
    rows = [{**cells, **(changed.get(line) or {})} for line, cells in kept if changed.get(line, {}) is not None] + added
    if order:
        rows.sort(key=lambda cells: order.index(str(cells[first])))
    given = dict.fromkeys(column for cells in rows for column in cells if cells[column] not in (None, ""))
    headings = {column: register.header.headings.get(column, column) for column in [*register.columns, *given]}
    return plain_text(file, headings, rows, project.settings, register.header.above)


def time_cell(time_us: int | None, project: Project) -> Cell:
    """The site's wall-clock time. It is text where it needs an offset, which a spreadsheet's times cannot hold."""
    if time_us is None:
        return None
    text = clock.written(time_us, project.zone)
    return text if datetime.fromisoformat(text).tzinfo else datetime.fromisoformat(text)


def check_text(file: str, rows: Iterable[Mapping[str, Cell]]) -> None:
    """Refuse text that a spreadsheet would run as a formula, or that is not one line."""
    for column, text in (item for cells in rows for item in cells.items()):
        if isinstance(text, str) and (_is_a_formula(text) or not text.isprintable()):
            remedy = (
                "Use one line of text that starts with a letter or a digit, so that a spreadsheet keeps it as text."
            )
            raise InputError(file, f"'{text[:80]}' cannot be a {column}", remedy)


def _is_a_formula(text: str) -> bool:
    return text.strip().startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-\d+( \d+)*", text)  # fault codes pass


def plain_text(
    file: str,
    headings: Mapping[str, str],
    rows: Iterable[Mapping[str, Cell]],
    settings: Settings,
    above: Iterable[Sequence[str]] = (),
) -> bytes:
    """A .csv file that reads back under the project's `[registers]`. `headings` is by column."""
    options, text = settings.registers, io.StringIO()
    writer = csv.writer(text, delimiter=";" if options.decimal == "," else ",", lineterminator="\n")
    writer.writerows([*above, headings.values()])
    writer.writerows([_text(cells.get(column), options.decimal or ".") for column in headings] for cells in rows)
    try:
        return text.getvalue().encode(options.encoding or "utf-8-sig")
    except UnicodeEncodeError:
        raise InputError(file, f"a name cannot be written in {options.encoding}", "Use plainer letters.") from None


def _as_headed(register: Register, cells: Mapping[str, Cell]) -> dict[str, Cell]:
    return {heading_of(register, column): None if cell == "" else cell for column, cell in cells.items()}


def _values(register: Register) -> list[dict[str, Cell]]:
    """Each row, with our numbers and times read, so that old and new rows are written in one notation."""
    columns: dict[str, Sequence[Cell]] = {}
    for column in register.columns:
        columns[column] = texts = register.text(column)
        if column in TIMES and column in register.known:
            columns[column] = register.times(column)
        elif (column in NUMBERS and column in register.known) or column == heading_of(register, BATCH_FACTOR):
            numbers = register.numbers_among_text(column)
            columns[column] = [text if number is None else number for text, number in zip(texts, numbers, strict=True)]
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def _text(cell: Cell, decimal: str) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "auto" if cell.second or cell.microsecond else "minutes")
    if isinstance(cell, int | float):
        return f"{cell + 0.0:.12g}".replace(".", decimal)
    return cell or ""
