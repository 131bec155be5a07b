"""Telling the day from the month, also where a spreadsheet has swapped them in some of the dates."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from ingest.readers.names import add_note
from ingest.readers.preamble import date_in
from ingest.readers.times.columns import TimeColumns, in_order_if_possible, is_converted, swap_day_and_month
from monitor.clock import DAY
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.stamps import Stamp
from monitor.tables.times import DateEvidence

Dated = tuple[str, Stamp]


def dates_of(columns: TimeColumns, rows: Iterable[Row]) -> Iterator[Dated]:
    """Each date that the rows write, as text and taken apart, whether in the time columns or in a title."""
    for row in rows:
        cells = columns.cells(row)
        stamp = columns.stamp(cells) or columns.day(cells)
        if stamp and stamp.days:
            yield cells[0], stamp
        elif columns.written_once and (title := date_in(row)):
            yield title


def date_order(dates: Iterable[Dated], place: str) -> str | None:
    """The order of day and month, from as many dates as it takes."""
    evidence, remaining = DateEvidence(), iter(dates)
    while len(evidence.orders()) > 1 and (batch := list(islice(remaining, 2000))):
        for text, stamp in batch:
            evidence.see(text, stamp)
    return evidence.order(place)


def with_swaps_undone(
    columns: TimeColumns, sample: Sequence[Row], rows: Callable[[], Iterable[Row]], place: str, notes: list[str]
) -> TimeColumns:
    """The columns, set to swap day and month back if a spreadsheet has swapped them.

    Set to the other order, it turns 12/10/2025 into 10 December, and leaves 13/10/2025 as text. So the converted dates
    all have days up to 12, the others all have days above 12, and only one reading of them makes a series.
    """
    some = list(dates_of(columns, sample)) if columns.parts[0] == "date" else []
    converted = [stamp for text, stamp in some if is_converted(text)]
    if some and not converted and _mixed_order(some) and (order := _mixed_order(list(dates_of(columns, rows())))):
        add_note(notes, f"Day and month were swapped in the dates up to the 12th, which were read as {order}.")
        return replace(columns, swapped=order)
    if not converted or not all(map(swap_day_and_month, converted)):
        return columns
    if len(converted) == len(some) and not _leaps_at_midnight(converted):
        return columns
    as_written, swapped = [], []
    example = ""
    for text, stamp in dates_of(columns, rows()):
        if is_converted(text):
            other = swap_day_and_month(stamp)
        else:
            days = [day for day in (stamp.days or ())[:2] if day is not None]
            other = stamp = stamp._replace(days=(days[0],) * 3) if len(days) == 1 else stamp
        if other is None or not stamp.plain:
            return columns
        if other != stamp:
            example = example or re.split("[ T]", text)[0]
        as_written.append(stamp.micros(None) or 0)
        swapped.append(other.micros(None) or 0)
    if not example or _span(as_written) <= _span(swapped) / 2:
        return columns
    if _span(swapped) > _span(as_written) / 2:
        cause = f"a spreadsheet converted only some of the dates, and may have swapped day and month in '{example}'"
        raise InputError(place, cause, "Write all the dates as 2025-10-13.")
    add_note(notes, f"A spreadsheet had swapped day and month in dates such as {example}. They were swapped back.")
    return replace(columns, swapped="converted")


def _mixed_order(dates: Sequence[Dated]) -> str:
    """The order of the dates up to the 12th, if the series runs on only with them in the other order than the rest."""
    stamps = [stamp for _, stamp in dates if stamp.days]
    orders = {order for order in ("dmy", "mdy") if all(stamp.micros(order) is not None for stamp in stamps)}
    if len(orders) != 1:
        return ""
    (order,), (other,) = orders, {"dmy", "mdy"} - orders
    as_written = [stamp.micros(order) or 0 for stamp in stamps]
    mixed = [in_order_if_possible(stamp, other).micros(None) or 0 for stamp in stamps]
    mends = as_written != sorted(as_written) and mixed == sorted(mixed)
    return other if mends and _span(mixed) <= _span(as_written) / 2 else ""


def _span(times_us: list[int]) -> int:
    return max(times_us) - min(times_us)


def _leaps_at_midnight(stamps: Sequence[Stamp]) -> bool:
    """Whether a steady series goes on a month later at midnight, but runs straight on with day and month swapped."""
    written = [stamp.micros(None) or 0 for stamp in stamps]
    swapped = [(swap_day_and_month(stamp) or stamp).micros(None) or 0 for stamp in stamps]
    within = [b - a for a, b in pairwise(written) if a // DAY == b // DAY and b > a]
    across = [b - a for a, b in pairwise(swapped) if a // DAY != b // DAY]
    leaps = all(b - a > 27 * DAY for a, b in pairwise(written) if a // DAY != b // DAY)
    return len(within) > 2 and bool(across) and leaps and all(0 < step <= max(within) < DAY / 4 for step in across)
