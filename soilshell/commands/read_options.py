"""The options by which `inspect` and `import` are told what a file leaves unsaid."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ingest.readers.records import ReadOptions, Station


def _option(flag: str, values: str, meaning: str) -> object:
    return typer.Option(flag, metavar=values, help=meaning, show_default=False)


Order = Annotated[
    str | None,
    _option("--order", "LETTERS", "A point list's columns, such as PNEZD: point, north, east, height, other, T time."),
]
LengthUnit = Annotated[str | None, _option("--length-unit", "m|ft|us-ft", "The unit, if a survey does not state it.")]
DateOrder = Annotated[str | None, _option("--date-order", "dmy|mdy|ymd", "The order in dates such as 01/02/2025.")]
Decimal = Annotated[str | None, _option("--decimal", ".|,", "The decimal mark in numbers such as 1,234.")]
Encoding = Annotated[str | None, _option("--encoding", "NAME", "The code page of text that is not UTF-8, as cp1250.")]
Sheet = Annotated[str | None, _option("--sheet", "NAME", "The sheet of a workbook that has several tables.")]
Kind = Annotated[str | None, _option("--kind", "strain|survey", "What a table holds, if it could be either.")]
StationAt = Annotated[
    str | None,
    _option(
        "--station",
        "E,N,H",
        "The station for polar shots, in metres. The instrument's height and the degrees from the circle's zero to "
        "its bearing may follow.",
    ),
]


def read_options(
    order: str | None,
    length_unit: str | None,
    date_order: str | None,
    decimal: str | None,
    encoding: str | None,
    sheet: str | None,
    kind: str | None,
    station: str | None,
) -> "ReadOptions":
    from ingest.readers.options import check_options
    from ingest.readers.records import ReadOptions

    options = ReadOptions(
        kind=kind and kind.lower(),
        order=order and order.upper(),
        length_unit=length_unit and length_unit.lower(),
        date_order=date_order and date_order.lower(),
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        station=None if station is None else _station(station),
    )
    check_options(options, "Command line")
    return options


def _station(text: str) -> "Station":
    from ingest.readers.records import Station
    from monitor.errors import InputError

    try:
        numbers = [float(part) for part in text.split(",")]
    except ValueError:
        numbers = []
    if not 3 <= len(numbers) <= 5 or not all(map(math.isfinite, numbers)):
        remedy = "Give easting,northing,height with decimal points, then instrument height and orientation if any."
        raise InputError("--station", f"'{text}' is not three to five numbers", remedy)
    return Station(*numbers)
