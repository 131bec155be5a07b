"""Which column holds the date of the reading, where a table has dates in several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ingest.readers.names import add_note
from ingest.readers.preamble import OTHER_DATE
from ingest.readers.times.columns import DITTO
from ingest.readers.times.zones import zone_in
from monitor.clock import DAY, HOUR
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, names_time, split_unit
from monitor.tables.numbers import is_number
from monitor.tables.stamps import EXCEL_DAYS, ORDERS, Stamp, read_stamp, read_stamp_or_number
from monitor.words import listed

_SECONDS_PER = {"ms": 1e-3, "msec": 1e-3, "s": 1, "sec": 1, "secs": 1, "seconds": 1, "min": 60, "minutes": 60}
_SECONDS_PER |= {"us": 1e-6, "μs": 1e-6, "h": 3600, "hr": 3600, "hrs": 3600, "hours": 3600, "d": 86400, "days": 86400}
_OF_READING = re.compile("read|measur|sampl|observ|survey|taken|logged|epoch|pomiar|odczyt|mess|ablesung|mesur|lectura")


@dataclass(frozen=True)
class DateColumn:
    column: int
    heading: str
    numeric: bool
    stamps: list[Stamp | None]  # one for each row of the sample

    @property
    def timed(self) -> bool:
        """Whether it has times of day. A spreadsheet may add 00:00 to a plain date, but a logger's stamp means it."""
        clocks = [stamp.clock_us for stamp in self.stamps if stamp]
        return any(clocks) or (key(self.heading) in ("timestamp", "tmstamp") and clocks[0] == 0)

    @property
    def rank(self) -> int:
        """How surely the heading names the time of the reading."""
        word = key(self.heading)
        if OTHER_DATE.search(word):
            return 0
        return 3 if _OF_READING.search(word) else 2 if names_time(self.heading) or zone_in(self.heading) else 1


def heads_time(name: str, unit: str, column: int) -> bool:
    """Whether a heading names a time. T alone is more often a temperature."""
    return names_time(name) and (key(split_unit(name)[0]) not in ("t", "ts") or column == 0 or unit in _SECONDS_PER)


def elapsed_unit(name: str, unit: str) -> float | None:
    return _SECONDS_PER.get(key(unit) or re.split(r"[\W_]+", name.lower())[-1])


def in_day_range(cell: str) -> bool:
    whole = re.match(r"\d{1,9}\b", cell)
    return whole is not None and EXCEL_DAYS[0] <= int(whole[0]) < EXCEL_DAYS[1]


def date_columns(names: Sequence[str], units: Sequence[str], sample: Sequence[Row]) -> list[DateColumn]:
    """Every column in which most cells are dates, or times of day under a date."""
    found = []
    for column, name in enumerate(names):
        cells = [cell for row in sample if (cell := row.cell(column)) not in DITTO]
        named = bool(name) and heads_time(name, units[column], column)
        if not cells or (not named and all(map(is_number, cells[:3]))):
            continue
        numeric = named and _counts_dates(name, units[column], cells)
        read = read_stamp_or_number if numeric else read_stamp
        stamps = [read(cell) if named or not is_number(cell) else None for cell in (row.cell(column) for row in sample)]
        if 2 * sum(map(bool, stamps)) >= len(cells) and any(stamp and stamp.days for stamp in stamps):
            found.append(DateColumn(column, name, numeric, stamps))
    return found


def date_of_reading(found: Sequence[DateColumn], place: str, notes: list[str]) -> DateColumn:
    """The column that times the readings. The others are named in a note, or in a refusal if they could be it too."""
    chosen, *others = sorted(found, key=lambda one: (-one.rank, not one.timed, not zone_in(one.heading), one.column))
    for other in others:
        if other.rank and _same_moments(chosen, other):
            chosen = other if other.timed and not chosen.timed else chosen
        elif other.rank == chosen.rank or (other.rank and _variety(other) > _variety(chosen)):
            first, second = sorted((chosen, other), key=lambda one: one.column)
            cause = f"columns {first.column + 1} and {second.column + 1} both hold times, and they differ"
            if first.heading and second.heading:
                cause += f" ('{first.heading}' and '{second.heading}')"
            remedy = "Head the right one 'Reading time', or save each with its channels as a file of its own."
            raise InputError(place, cause, remedy)
    if others:
        unused = [one.heading or f"column {one.column + 1}" for one in found if one is not chosen]
        used = chosen.heading or f"column {chosen.column + 1}"
        add_note(notes, f"Times are taken from {used}, and not from {listed(unused)}.")
    elif not chosen.rank:
        add_note(notes, f"Times are taken from {chosen.heading}, the only column of dates. Check that it is meant.")
    return chosen


def _variety(column: DateColumn) -> int:
    return len(set(column.stamps) - {None})


def _same_moments(one: DateColumn, other: DateColumn) -> bool:
    """Whether two columns time the same thing: a day and a time on it, two zones, or the two ends of a scan."""
    pairs = [(a, b) for a, b in zip(one.stamps, other.stamps, strict=True) if a and b and a.days and b.days]
    for order in ORDERS:
        times = [(a.micros(order), b.micros(order)) for a, b in pairs]
        if not (known := [(a, b) for a, b in times if a is not None and b is not None]) or len(known) < len(times):
            continue
        gaps = {a - b for a, b in known}
        if one.timed != other.timed:
            if all(a // DAY == b // DAY for a, b in known):
                return True
        elif max(map(abs, gaps)) <= (14 * HOUR if zone_in(f"{one.heading} {other.heading}") else HOUR):
            return True
    return False


def _counts_dates(name: str, unit: str, cells: list[str]) -> bool:
    """Whether numbers under a time heading are Excel day numbers or Unix time, and not seconds since the start."""
    numbers = [cell for cell in cells if is_number(cell) and read_stamp_or_number(cell)]
    written = [cell for cell in cells if not is_number(cell) and read_stamp(cell)]
    if not numbers or 2 * (len(numbers) + len(written)) < len(cells):
        return False
    if not in_day_range(numbers[0]):
        return True
    if elapsed_unit(name, unit) or "elapsed" in key(name):
        return False
    # Under a bare "Time", seconds would be round, where a fraction of a day runs to many digits.
    return bool(re.search("dat|stamp|excel|fecha", key(name + unit))) or any(len(cell) > 9 for cell in numbers)
