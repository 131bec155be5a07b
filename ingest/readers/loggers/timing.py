"""How the records of a logger's table are timed: by which columns, in which zone, and with the day or month first."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, takewhile
from typing import Any

from ingest.readers.loggers.header import starts_again
from ingest.readers.loggers.heading_rows import Header
from ingest.readers.names import add_note
from ingest.readers.preamble import date_in, only_date
from ingest.readers.times.columns import TimeColumns
from ingest.readers.times.day_and_month import Dated, date_order, dates_of, with_swaps_undone
from ingest.readers.times.finding import TimeSearch
from ingest.readers.times.zones import stated_zone
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.numbers import is_number
from monitor.tables.table import Table


@dataclass(frozen=True)
class Timing:
    columns: TimeColumns
    order: str | None = None
    date_line: Row | None = None  # of the preamble, as is the next
    zone_line: Row | None = None

    @property
    def lines_used(self) -> list[Row | None]:
        return [self.date_line, self.zone_line]


def find_times(
    table: Table,
    header: Header,
    names: list[str],
    units: list[str],
    sample: list[Row],
    order: str | None,
    known: Mapping[str, Any],
) -> Timing:
    """`order` is the one that the user gives, and `known` is what an earlier read of the same file decided."""
    place = f"{table.name}, line {header.row.line if header.row else header.data.line}"
    sample = sample[:1] + list(takewhile(lambda row: not starts_again(row, header, 0), sample[1:]))
    date_line = only_date(header.above)
    dated = (
        date_line or known.get("dated") or (sample and not any(map(is_number, sample[0].cells)) and date_in(sample[0]))
    )
    stopwatch = bool(sample) and any(re.match("0?0:00:00", cell) for cell in sample[0].cells[:3])
    search = TimeSearch(
        names, units, sample, place, table.notes, dated_above=bool(dated) and not (stopwatch and date_line)
    )
    columns = search.stamps() if header.format.startswith("Campbell") else search.dates()
    if columns is None:
        return Timing(search.elapsed())
    if not sample or (columns.day(columns.cells(sample[0])) or (None,))[0]:
        date_line = None  # the first record has its own date
    zone_line, zone = stated_zone([*header.above, *header.unused]) or (None, known.get("zone", ""))
    if columns.zone or not zone:
        zone_line = None
    else:
        columns = replace(columns, zone=zone)
    if columns.zone not in ("", "+00:00") or zone_line:
        add_note(table.notes, f"Times are read in the zone {columns.zone}, as the file states.")

    def rows() -> Iterator[Row]:
        records = (row for row in table.rows(header.data) if row.ended or row in sample)
        return chain([date_line] if date_line else [], records)

    texts = {row.text for row in (*header.above, *sample)}
    tail = [] if header.native else [row for row in table.last_rows()[-20:] if row.text not in texts]
    if known.get("swapped"):
        columns = replace(columns, swapped=known["swapped"])
    elif not header.native:
        columns = with_swaps_undone(columns, [*sample, *tail], rows, place, table.notes)
    order = order or known.get("date_order")
    if not order and sample:
        some = [text for text, _ in dates_of(columns, [*([date_line] if date_line else []), *sample, *tail])]
        order = _order_of(some, dates_of(columns, rows()), f"{table.name}, line {sample[0].line}", table.notes)
    return Timing(columns, order, date_line, zone_line)


def _order_of(some: list[str], dates: Iterator[Dated], place: str, notes: list[str]) -> str | None:
    """The order of day and month, if `some` of the dates as written show that one is needed."""
    year_not_first = sum(bool(re.search(r"(?<![\d:./-])\d\d?([-/.]) ?\d\d?\1", text)) for text in some)
    try:
        order = date_order(dates, place) if year_not_first else None
    except InputError:
        if 2 * year_not_first > len(some):
            raise
        return None  # the few such lines are reported, and the others are read
    if order:
        add_note(notes, f"Dates were read as {order}, the only order that fits the series.")
    return order
