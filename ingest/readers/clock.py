"""The column or columns of a table that give each record's time."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from ingest.readers.names import add_note
from monitor.clock import SECOND
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, names_time, split_unit
from monitor.tables.numbers import Notation, is_number
from monitor.tables.stamps import EXCEL_DAYS, Stamp, joined, read_stamp, read_stamp_or_number, zone_seconds
from monitor.tables.times import DateEvidence

_SECONDS_PER = {"ms": 1e-3, "msec": 1e-3, "s": 1, "sec": 1, "secs": 1, "seconds": 1, "min": 60, "minutes": 60}
_SECONDS_PER |= {"us": 1e-6, "μs": 1e-6, "h": 3600, "hr": 3600, "hrs": 3600, "hours": 3600, "d": 86400, "days": 86400}
_DURATION = re.compile(r"(\d{1,5}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
LONGEST_RUN_S = 5e8  # larger numbers count from some epoch, not from the start of a run
_PARTS = (("year", "yyyy", "rok"), ("month", "miesiac"), ("day", "dzien"), ("hour", "godzina"), ("minute", "min"))


@dataclass(frozen=True)
class Clock:
    columns: tuple[int, ...]  # one; date and time of day; or year, month, day, hour and so on
    numeric: bool = False  # dates are Excel day numbers or Unix time
    elapsed_s: float | None = None  # the unit, where the column counts from the start of a run
    zone_s: int | None = None  # the zone that the heading states

    def stamp(self, cells: Sequence[str]) -> Stamp | None:
        """The time that the cells of `columns` spell."""
        if len(cells) > 2:
            return read_stamp(f"{'-'.join(cells[:3])} {':'.join([*cells[3:], '0', '0'][:3])}")
        stamp = (read_stamp_or_number if self.numeric else read_stamp)(cells[0])
        return joined(stamp, cells[1]) if len(cells) == 2 else stamp

    def cells(self, row: Row) -> list[str]:
        return [row.cell(column) for column in self.columns]

    def elapsed_us(self, cell: str, notation: Notation) -> int | None:
        try:
            if found := _DURATION.fullmatch(cell):
                seconds = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3].replace(",", "."))
            else:
                seconds = notation.read(cell) * (self.elapsed_s or 1)
        except ValueError:
            return None
        return round(seconds * SECOND) if abs(seconds) < LONGEST_RUN_S else None

    def date_order(self, rows: Iterable[Row], place: str) -> str | None:
        """The order of day and month, from as many rows as it takes."""
        evidence, remaining = DateEvidence(), iter(rows)
        while len(evidence.orders()) > 1 and (batch := list(islice(remaining, 2000))):
            for row in batch:
                if row.ended or not evidence.example:
                    evidence.see(row.cell(self.columns[0]), self.stamp(self.cells(row)))
        return evidence.order(place)


def find_dates(names: Sequence[str], units: Sequence[str], sample: Sequence[Row]) -> Clock | None:
    """The columns that hold dates, preferring one whose heading says so and one that has a time of day."""
    named = [column for column, name in enumerate(names) if name and _heads_time(name, units[column], column)]
    if not sample:
        return Clock((named[0],)) if named else None
    found: list[Clock] = []
    for column in dict.fromkeys([*named, *range(len(names))]):
        cells = [cell for row in sample[:20] if (cell := row.cell(column))]
        numeric = column in named and _counts_dates(names[column], units[column], cells)
        dates = [cell for cell in cells if numeric or column in named or not is_number(cell)]
        stamps = [stamp for cell in dates if (stamp := Clock((), numeric).stamp([cell])) and stamp.days]
        if 2 * len(stamps) >= len(cells) > 0:
            # A spreadsheet may add 00:00 to a plain date, but a logger's time stamp means it.
            midnight = key(names[column]) in ("timestamp", "tmstamp") and stamps[0].clock_us == 0
            timed = midnight or any(stamp.clock_us for stamp in stamps)
            of_day = () if timed else _time_of_day(column, named, len(names), sample[:20])
            heading = " ".join(f"{names[at]} {units[at]}" for at in (column, *of_day))
            clock = Clock((column, *of_day), numeric, zone_s=_zone_in(heading))
            if timed or of_day:
                return clock if column in named or not found else found[0]
            found.append(clock)
    return _in_parts(names) or (found[0] if found else None)


def find_clock(
    names: Sequence[str], units: Sequence[str], sample: Sequence[Row], place: str, notes: list[str]
) -> Clock:
    """As `find_dates`, or else a column of time since the start."""
    if clock := find_dates(names, units, sample):
        _check_no_time_left_out(clock, names, sample, place)
        return clock
    for column, name in enumerate(names):
        cells = [row.cell(column) for row in sample]
        if not _heads_time(name, units[column], column):
            continue
        if re.match("0?0:00:", cells[0]) and _DURATION.fullmatch(cells[0]):  # a stopwatch, not a time of day
            return Clock((column,), elapsed_s=1)
        if 2 * sum(map(is_number, cells)) < len(cells):
            remedy = "Give each record a date and a time, such as 2025-10-13 17:30."
            raise InputError(f"{place}, column {name}", f"'{cells[0][:80]}' is not a date and time", remedy)
        unit = _elapsed_unit(name, units[column])
        if unit is None and (units[column] or "date" in key(name) or _in_day_range(cells)):
            remedy = "Name the column Date if it holds Excel day numbers, or give its unit, as in 'Time (s)'."
            raise InputError(f"{place}, column {name}", f"what '{cells[0]}' counts is not clear", remedy)
        if unit is None:
            add_note(notes, f"The column {name} has no unit and was read as seconds.")
        return Clock((column,), elapsed_s=unit or 1)
    raise InputError(place, "no column holds the time", "Export the table with a time stamp on each record.")


def _check_no_time_left_out(clock: Clock, names: Sequence[str], sample: Sequence[Row], place: str) -> None:
    """Refuse dates whose time of day, such as 1730, was not understood, since all would fall on midnight."""
    if any(stamp.clock_us is not None for row in sample[:20] if (stamp := clock.stamp(clock.cells(row)))):
        return
    for column, name in enumerate(names):
        cell = sample[0].cell(column) if sample and column not in clock.columns else ""
        if cell and key(split_unit(name)[0]) in ("time", "hour", "czas", "godzina", "zeit", "uhrzeit"):
            raise InputError(f"{place}, column {name}", f"'{cell[:40]}' is not a time of day", "Write it as 17:30.")


def _heads_time(name: str, unit: str, column: int) -> bool:
    """T alone is more often a temperature."""
    return names_time(name) and (key(split_unit(name)[0]) not in ("t", "ts") or column == 0 or unit in _SECONDS_PER)


def _elapsed_unit(name: str, unit: str) -> float | None:
    return _SECONDS_PER.get(key(unit) or re.split(r"[\W_]+", name.lower())[-1])


def _counts_dates(name: str, unit: str, cells: list[str]) -> bool:
    """Whether numbers under a time heading are Excel day numbers or Unix time, and not seconds since the start."""
    numbers = [cell for cell in cells if is_number(cell) and read_stamp_or_number(cell)]
    if not numbers or 2 * len(numbers) < len(cells):
        return False
    if not _in_day_range(numbers):
        return True
    if _elapsed_unit(name, unit) or "elapsed" in key(name):
        return False
    # Under a bare "Time", seconds would be round, where a fraction of a day runs to many digits.
    return bool(re.search("dat|stamp|excel|fecha", key(name + unit))) or any(len(cell) > 9 for cell in numbers)


def _in_day_range(cells: list[str]) -> bool:
    whole = re.match(r"\d{1,9}\b", cells[0])
    return whole is not None and EXCEL_DAYS[0] <= int(whole[0]) < EXCEL_DAYS[1]


def _time_of_day(date_column: int, named: list[int], width: int, sample: Sequence[Row]) -> tuple[int, ...]:
    day = Stamp((0, 0, 0), None)
    for column in dict.fromkeys([date_column + 1, *named, date_column - 1]):
        cells = [row.cell(column) for row in sample] if 0 <= column < width and column != date_column else []
        clocks = [cell for cell in cells if joined(day, cell) and (column in named or ":" in cell)]
        if clocks and 2 * len(clocks) >= len(cells):
            return (column,)
    return ()


def _in_parts(names: Sequence[str]) -> Clock | None:
    keys = [key(name) for name in names]
    columns = []
    for spellings in (*_PARTS, ("second", "seconds", "sec")):
        if (column := next((keys.index(word) for word in spellings if word in keys), None)) is None:
            break
        columns.append(column)
    return Clock(tuple(columns)) if len(columns) > 3 else None


def _zone_in(heading: str) -> int | None:
    found = re.search(r"(?i)(?<![a-z])(?:utc|gmt)(?: ?[+-]\d{1,2}(?::?\d\d)?)?(?![a-z])", heading)
    return zone_seconds(found[0]) if found else None
