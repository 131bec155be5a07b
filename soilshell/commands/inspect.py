"""`soilshell inspect`: what a file reads as, with no project."""

from pathlib import Path
from typing import Annotated

import typer

from soilshell.commands.output import Format, FormatOption, emit, printable, tell
from soilshell.commands.read_options import (
    DateOrder,
    Decimal,
    Encoding,
    Kind,
    LengthUnit,
    Order,
    Sheet,
    StationAt,
    read_options,
)


def inspect(
    file: Annotated[Path, typer.Argument(help="A logger or survey file.", show_default=False)],
    format: FormatOption = Format.table,
    order: Order = None,
    length_unit: LengthUnit = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    kind: Kind = None,
    station: StationAt = None,
) -> None:
    """Show what a file reads as: a summary, or every value as CSV or JSON. Needs no project."""
    from ingest.readers import read_file

    source = read_file(file, read_options(order, length_unit, date_order, decimal, encoding, sheet, kind, station))

    from ingest.readers.tidy import Remarks, summarise, tidy_frames

    if format is Format.table:
        summary = summarise(source)
        print(printable(summary.headline), end="\n\n")
        emit([summary.table.dropna(axis="columns", how="all") if len(summary.table) else summary.table], format)
        lines = summary.remarks
    else:
        remarks = Remarks(source)
        emit(tidy_frames(source, remarks), format)
        lines = remarks.lines()
    for line in lines:
        tell(f"{file.name}: {line}")
