"""The names and units of a table's columns, and which of them hold readings."""

from collections.abc import Sequence

from ingest.readers.loggers.heading_rows import Header
from ingest.readers.loggers.labels import is_value
from ingest.readers.names import add_note, distinct
from ingest.readers.times.parts import half_of_day
from monitor.tables.delimited import BLANKS, Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import is_missing, is_number
from monitor.tables.stamps import read_stamp, zone_seconds
from monitor.tables.table import Table

_COUNTERS = {"record", "recnbr", "recordno", "recordnumber", "lp"}


def names_and_units(header: Header, sample: list[Row], table: Table) -> tuple[list[str], list[str]]:
    names = list(header.row.cells[: header.row.width]) if header.row else []
    units = list(header.units)
    width = max((row.width for row in sample), default=0)
    if header.row is None:
        add_note(table.notes, "The table has no header, so its channels are named by their column.")
        names = [""] * width
    elif table.delimiter == BLANKS and sample:
        for at in reversed([at for at, name in enumerate(names) if at and name[:1] + name[-1:] in ("()", "[]")]):
            names[at - 1 : at + 1] = [f"{names[at - 1]} {names[at]}"]
        for at in sorted(_unheaded(max(sample, key=lambda row: row.width))[: max(width - len(names), 0)]):
            names.insert(at, "time" if at == 1 else "")
            units.insert(at, "")
    units += [""] * len(names)
    return names, [units[at].strip("()[]") or split_unit(name)[1] for at, name in enumerate(names)]


def _unheaded(row: Row) -> list[int]:
    """The cells of a time that blanks have parted from its first, and that may have no heading; the likeliest first."""
    after = [
        at
        for at in (2, 3)
        if half_of_day(row.cell(at)) or (row.cell(at).isalpha() and zone_seconds(row.cell(at)) is not None)
    ]
    return [*after, 1] if ":" in row.cell(1) and read_stamp(row.cell(0)) else []


def sort_columns(
    names: list[str], times: Sequence[int], rows: list[Row], header: Header
) -> tuple[list[int], list[int]]:
    """The columns of readings and those of text. A column with nothing in it yet is taken for readings."""
    numeric: list[int] = []
    text: list[int] = []
    for column, name in enumerate(names):
        if column in times or key(name) in _COUNTERS or name == "#":
            continue
        cells = {row.cell(column) for row in rows}
        filled = [cell for cell in cells if not is_missing(cell)]
        numbers = sum(map(is_number, filled))
        if not name and header.row and (not filled or (column == 0 and numbers)):
            continue  # a gap between columns, or a row index
        # A logger quotes an empty string, but writes NAN for a missing number.
        empty_string = header.native and cells == {""}
        (text if empty_string or (2 * numbers < len(filled) and numbers < 3) else numeric).append(column)
    return numeric, text


def channel_names(names: list[str], numeric: list[int], notes: list[str]) -> dict[int, str]:
    written = distinct([names[column] or f"column {column + 1}" for column in numeric], notes)
    return dict(zip(numeric, written, strict=True))


def value_column(names: list[str], numeric: Sequence[int]) -> int | None:
    """The column whose channel takes the bare name of the sensor, where each row or block names its sensor."""
    return next((column for column in numeric if is_value(names[column]) or len(numeric) == 1), None)
