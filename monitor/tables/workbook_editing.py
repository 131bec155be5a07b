"""Changing some rows of a register in a workbook, and keeping its other cells, sheets, formats and formulas."""

from collections.abc import Mapping, Sequence
from copy import copy
from datetime import datetime
from typing import Any

from openpyxl.worksheet.cell_range import CellRange

from monitor.errors import InputError
from monitor.tables.formulas import cells_of, open_book, saved_with_results
from monitor.tables.register import Cell, Register

_TIME_WIDTH = 17  # characters; a narrower column shows a time as ####


def edited_workbook(
    content: bytes,
    register: Register,
    changed: Mapping[int, Mapping[str, Cell] | None],
    added: Sequence[Mapping[str, Cell]],
) -> bytes:
    """`changed` is by line, where None empties the line. The `added` rows follow the last one."""
    book, results = open_book(content, register.name)
    sheet, positions = book[register.header.sheet], dict(register.header.positions)
    rows = {line: cells for line, cells in changed.items() if cells is not None}
    emptied = changed.keys() - rows.keys()  # deleting a row would make the formulas below it point at other rows
    above = register.lines[0] - 1 if register.lines else _last_filled(sheet, results)
    last = max(set(register.lines) - emptied, default=above)
    for cell in cells_of(sheet):
        if cell.row in emptied and cell.value is not None:
            cell.value = results[cell] = None
    if added:
        _make_room(sheet, last, len(added), results)
        rows |= dict(enumerate(added, last + 1))
    for column in dict.fromkeys(column for cells in rows.values() for column in cells if cells[column] is not None):
        if column not in positions:
            positions[column] = sheet.max_column
            _put(sheet.cell(register.header.line, sheet.max_column + 1), column, register.name)
    for line, cells in rows.items():
        for column in (column for column in cells if column in positions):
            cell = sheet.cell(line, positions[column] + 1)
            if line > last > above and not cell.has_style:
                cell._style = copy(sheet.cell(last, cell.column)._style)
            _put(cell, cells[column], register.name)
    return saved_with_results(book, results)


def _last_filled(sheet: Any, results: Mapping[Any, Any]) -> int:
    return int(max(cell.row for cell in cells_of(sheet) if results.get(cell, cell.value) not in (None, "")))


def _make_room(sheet: Any, last: int, count: int, results: Mapping[Any, Any]) -> None:
    """Move a row of totals down, and lengthen an Excel table that ends at the last row."""
    if last < (totals := _last_filled(sheet, results)) <= last + count:
        sheet.insert_rows(totals, last + count + 1 - totals)
    for table in sheet.tables.values():
        area = CellRange(table.ref)
        if area.max_row - (table.totalsRowCount or 0) == last:
            area.expand(down=count)
            table.ref = area.coord
            if table.autoFilter:
                area.shrink(bottom=table.totalsRowCount or 0)
                table.autoFilter.ref = area.coord


def _put(cell: Any, value: Cell, name: str) -> None:
    try:
        cell.value = value
    except AttributeError:
        raise InputError(f"{name}, cell {cell.coordinate}", "it is merged with another", "Unmerge it.") from None
    if isinstance(value, str):
        cell.data_type = "s"  # or a text such as #N/A would become an error
    elif isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm:ss" if value.second else "yyyy-mm-dd hh:mm"
        column = cell.parent.column_dimensions[cell.column_letter]
        column.width = max(column.width, _TIME_WIDTH)
