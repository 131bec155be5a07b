"""Data goes to standard output; progress and warnings go to standard error."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    import pandas as pd


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to write the table.")]


def printable(text: str) -> str:
    """`text` without the control characters by which a name in a file could steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr)


def emit(frames: Iterable[pd.DataFrame], format: Format) -> None:
    """Write one table, which may come in pieces with the same columns."""
    from monitor.tables.writing import csv_text

    if format is Format.json:
        pieces = (_json_records(frame) for frame in frames if len(frame))
        sys.stdout.write("[")
        sys.stdout.writelines(f",{piece}" if index else piece for index, piece in enumerate(pieces))
        sys.stdout.write("]\n")
        return
    for index, frame in enumerate(frames):
        write = csv_text if format is Format.csv else _aligned
        sys.stdout.write(write(frame, not index))


def _json_records(frame: pd.DataFrame) -> str:
    return frame.to_json(orient="records", date_format="iso", date_unit="us", double_precision=15)[1:-1]


def _aligned(frame: pd.DataFrame, header: bool) -> str:
    """Plain columns that are never cut short: numbers to the right, text to the left."""
    columns = []
    for name, column in frame.items():
        cells = ["" if missing else _cell(value) for value, missing in zip(column, column.isna(), strict=True)]
        if header:
            cells.insert(0, printable(str(name)))
        width = max(map(len, cells), default=0)
        columns.append([cell.rjust(width) if column.dtype.kind in "iuf" else cell.ljust(width) for cell in cells])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4f}" if abs(value) >= 1e4 else f"{value:.6g}"
    return printable(str(value)).replace("\n", " ")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A function to call with the work in hand and the share of it done. It draws only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda work, share: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda work, share: bar.update(task, description=printable(work), completed=share)
