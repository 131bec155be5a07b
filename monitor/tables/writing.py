"""Tables written as CSV or Excel, so that a spreadsheet shows users' text and never runs it."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.errors import InputError

SHEET_ROWS = 1_048_576
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_HARMLESS = re.compile(r"-|[+-](?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")


def csv_text(frame: pd.DataFrame, header: bool = True) -> str:
    """CSV with missing values empty, ISO 8601 times and floats that read back exactly."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if header:
        writer.writerow(_cell(str(name)) for name in frame.columns)
    writer.writerows(zip(*(_cells(column) for _, column in frame.items()), strict=True))
    return text.getvalue()


def write_table(frames: Iterable[pd.DataFrame], path: Path | str) -> None:
    """Write frames with the same columns as one .csv or .xlsx file, which appears only once it is whole."""
    path = Path(path)
    write = {".csv": _write_csv, ".xlsx": _write_xlsx}.get(path.suffix.lower())
    if write is None:
        raise InputError(str(path), "a table can be written only as .csv or .xlsx", "End the name in one of those.")
    draft = path.with_name(f".{path.name}.part")
    try:
        try:
            write(frames, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check that the folder exists, and close the file in other programs."
        raise InputError(str(path), f"the file cannot be written ({error.strerror})", remedy) from None


def iso_times(times: np.ndarray) -> list[str]:
    """ISO 8601 for datetime64 values, with a fraction of a second only where there is one; empty for NaT."""
    texts = np.datetime_as_string(times.astype("datetime64[us]")).tolist()
    return ["" if text == "NaT" else text.removesuffix(".000000") for text in texts]


def _cells(column: "pd.Series[Any]") -> list[object]:
    if column.dtype == np.float64:
        return _floats(column.to_numpy())
    if pd.api.types.is_object_dtype(column):  # 1, 1.0 and True would count as one value below
        return [None if missing else _cell(value) for value, missing in zip(column, column.isna(), strict=True)]
    codes, distinct = pd.factorize(column)
    if pd.api.types.is_datetime64_dtype(column):
        texts: list[object] = [*iso_times(distinct.to_numpy())]
    else:
        texts = [_cell(value) for value in distinct]
    return list(np.array([*texts, None], dtype=object)[codes])


def _floats(values: Floats) -> list[object]:
    """As Python writes them. Arrow finds the same digits several times as fast, but for whole and extreme numbers."""
    import pyarrow as pa

    texts: list[object] = pa.array(values).cast(pa.string()).to_numpy(zero_copy_only=False).tolist()
    usual = (np.abs(values) >= 1e-4) & (np.abs(values) < 1e9) & (values != np.floor(values))
    for index, value in zip(np.flatnonzero(~usual).tolist(), values[~usual].tolist(), strict=True):
        texts[index] = None if math.isnan(value) else value
    return texts


def _cell(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if not isinstance(value, str):
        return value
    guard = "'" if _FORMULA.match(value) and not _HARMLESS.fullmatch(value) else ""
    return guard + re.sub("\r\n?", "\n", value)  # the csv module would leave a bare CR unquoted


def _write_csv(frames: Iterable[pd.DataFrame], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        for index, frame in enumerate(frames):
            file.write(csv_text(frame, header=index == 0))


def _write_xlsx(frames: Iterable[pd.DataFrame], path: Path) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "use_zip64": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
        for number, cells in _numbered_rows(frames):
            if number == 0:
                sheet = book.add_worksheet()
                sheet.freeze_panes(1, 0)
                sheet.set_column(0, max(len(cells) - 1, 0), 20)
            for column, value in enumerate(cells):
                _write_cell(sheet, number, column, value)


def _numbered_rows(frames: Iterable[pd.DataFrame]) -> Iterator[tuple[int, tuple[object, ...]]]:
    """Each row with its number on its sheet. Every sheet starts with the header, as row 0."""
    number = -1
    for frame in frames:
        header = tuple(map(str, frame.columns))
        if number < 0:
            yield (number := 0), header
        for row in frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None):
            if number == SHEET_ROWS - 1:
                yield (number := 0), header
            yield (number := number + 1), row


def _write_cell(sheet: Any, row: int, column: int, value: object) -> None:
    if isinstance(value, datetime) and value.tzinfo is not None:
        value = value.isoformat()  # Excel's times have no zone, and dropping it would change their meaning
    if isinstance(value, date):
        sheet.write_datetime(row, column, value)
    elif isinstance(value, bool | np.bool_):
        sheet.write_boolean(row, column, bool(value))
    elif isinstance(value, int | float | np.integer | np.floating) and math.isfinite(value):
        sheet.write_number(row, column, value)
    elif value is not None:
        sheet.write_string(row, column, str(value))
