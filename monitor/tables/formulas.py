"""Opening and saving a workbook with its formulas, and with the results that were stored for them."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping
from datetime import date, time, timedelta
from functools import partial
from typing import Any
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.cell.cell import ERROR_CODES
from openpyxl.utils.datetime import to_excel

from monitor.errors import InputError

_FORMULA = re.compile(r'<c r="([A-Z]+\d+)"([^>]*)>(<f[^>]*/>|<f[^>]*>[^<]*</f>)(?:<v\s*/>|<v></v>)</c>')


def open_book(content: bytes, name: str) -> tuple[Any, dict[Any, Any]]:
    """The workbook, and by cell the stored result of each formula."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about the parts that the library does not know
            book = openpyxl.load_workbook(io.BytesIO(content), rich_text=True)
            values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    except Exception as error:  # the library raises many kinds
        remedy = "Open it in a spreadsheet program and save it again as .xlsx."
        raise InputError(name, f"this workbook cannot be edited here ({error})", remedy) from None
    formulas = (cell for sheet in book.worksheets for cell in cells_of(sheet) if cell.data_type == "f")
    stored = {cell: values[cell.parent.title][cell.coordinate] for cell in formulas}
    return book, {cell: "" if one.value is None and one.data_type != "n" else one.value for cell, one in stored.items()}


def cells_of(sheet: Any) -> list[Any]:
    """Only the cells that exist. `iter_rows` would make every cell up to the last one that has a format."""
    return list(sheet._cells.values())


def saved_with_results(book: Any, results: Mapping[Any, Any]) -> bytes:
    """Save it, and put back the formulas' results. The library drops them, and they are all that a reader sees."""
    book.save(saved := io.BytesIO())
    sheets = {sheet.path.lstrip("/"): sheet for sheet in book.worksheets}

    def with_result(found: re.Match[str], sheet: Any) -> str:
        result = results.get(sheet[found[1]])
        if result is None:
            return found[0]
        if isinstance(result, date | time | timedelta):
            result = to_excel(result, book.epoch)  # type: ignore[no-untyped-call]
        kind = {str: "str", bool: "b"}.get(type(result), "n")
        text = escape(str(int(result) if kind == "b" else result))
        attributes = re.sub(r' t="\w+"', "", found[2])
        return f'<c r="{found[1]}"{attributes} t="{kind}">{found[3]}<v>{text}</v></c>'

    whole = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            part = source.read(name)
            if name in sheets:
                part = _FORMULA.sub(partial(with_result, sheet=sheets[name]), part.decode()).encode()
            target.writestr(name, part)
    return whole.getvalue()


def failed_formulas(content: bytes, name: str, sheet: str) -> dict[tuple[int, int], str]:
    """By row and column from 0: each error such as #N/A, and each formula that has no stored result."""
    book, results = open_book(content, name)
    failed = {}
    for cell in cells_of(book[sheet]):
        result = results.get(cell, cell.value if cell.data_type == "e" else "")
        if result is None or result in ERROR_CODES:
            failed[cell.row - 1, cell.column - 1] = result or str(cell.value)
    return failed
