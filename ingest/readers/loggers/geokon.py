"""Geokon LC-2 arrays, which have no header.

An array is the logger's name if it has one, the year, the day of the year (or month and day), hhmm (or hour and
minute), seconds, the battery's voltage, the logger's temperature, a reading for each channel, a temperature for each
channel, and the array's number.
"""

import re

from ingest.readers.loggers.heading_rows import Header
from ingest.readers.times.columns import TimeColumns
from ingest.readers.times.parts import parts_named
from monitor.tables.delimited import Row
from monitor.tables.numbers import is_number

FORMAT = "Geokon LC-2"
_CHANNELS = (1, 4, 16)  # of the LC-2, LC-2x4 and LC-2x16
_TIMES = (
    ("Year", "Day of year", "hhmm", "Second"),
    ("Year", "Month", "Day", "hhmm", "Second"),
    ("Year", "Day of year", "Hour", "Minute", "Second"),
    ("Year", "Month", "Day", "Hour", "Minute", "Second"),
)


def lc2_header(above: list[Row], row: Row) -> Header | None:
    """The header that an LC-2 leaves out, if this row is one of its arrays and no row above names its columns."""
    cells = row.cells[: row.width]
    if len(cells) < 9 or not cells[-1].isdigit():
        return None
    wide = [other for other in above if other.width >= row.width - 1]  # headings, or damaged arrays
    if any(sum(map(is_number, other.cells)) < 3 for other in wide):
        return None
    start = next((at for at in (0, 1) if re.fullmatch(r"(?:19|20)\d\d", cells[at])), None)
    if start is None:
        return None
    battery = next((at for at in range(start, len(cells)) if not cells[at].isdigit()), 0)
    channels, odd = divmod(len(cells) - battery - 3, 2)
    if odd or channels not in _CHANNELS or not _is_battery(cells[battery]):
        return None
    times = next((times for times in _TIMES if _spells_time(times, cells[start:battery])), None)
    if times is None:
        return None
    numbers = range(1, channels + 1)
    names = ["Logger name"] if start else []
    names += [*times, "Battery", "Logger temperature", *(f"Reading {number}" for number in numbers)]
    names += [*(f"Temperature {number}" for number in numbers), "Record"]
    units = ["V" if name == "Battery" else "°C" if "emperature" in name else "" for name in names]
    first = [*wide, row][0]
    preamble = [other for other in above if other.line < first.line]
    return Header(FORMAT, row._replace(cells=names), units, first.start, native=True, above=preamble)


def _is_battery(cell: str) -> bool:
    return is_number(cell) and re.fullmatch(r"(?:[1-9]|1[0-5])[.,]\d+", cell) is not None


def _spells_time(headings: tuple[str, ...], cells: list[str]) -> bool:
    parts = parts_named(headings)
    return len(cells) == len(parts) and TimeColumns(tuple(parts.values()), tuple(parts)).stamp(cells) is not None
