"""The columns of a table that give each row's time, and how their cells are put together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from ingest.readers.times.parts import DATE_PARTS, half_of_day
from ingest.readers.times.zones import offset_of
from monitor.clock import DAY, HOUR, MINUTE, SECOND
from monitor.tables.delimited import Row
from monitor.tables.numbers import Notation
from monitor.tables.stamps import EPOCH, Stamp, day_fraction_us, day_of_year, joined, read_stamp, read_stamp_or_number

DURATION = re.compile(r"(\d{1,5}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
LONGEST_RUN_S = 5e8  # larger numbers count from some epoch, not from the start of a run
DITTO = ("", '"', "''", "〃", "„", '-"-', ",,", "ditto", "do.", "same", "jw.")  # the same as in the row above
# For each counted part of a time of day: its length in microseconds, and the count that it stays below.
COUNTED = {"hour": (HOUR, 25), "minute": (MINUTE, 60), "second": (SECOND, 60), "millisecond": (1000, 1000)}
COUNTED |= {"subsecond": (SECOND, 1), "microsecond": (1, SECOND)}
NO_STAMP = Stamp(None, None)


@dataclass(frozen=True)
class TimeColumns:
    columns: tuple[int, ...]
    parts: tuple[str, ...] = ("date",)  # what each holds. A "date" may bring its time of day with it
    numeric: bool = False  # dates are Excel day numbers or Unix time
    elapsed_s: float | None = None  # the unit, where the column counts from the start of a run
    zone: str = ""  # stated once for all rows: an offset or a region
    # Where a spreadsheet took the day for the month wherever it could: "converted" if those dates are written its own
    # way, or else the order (dmy or mdy) in which they are right.
    swapped: str = ""
    written_once: bool = False  # a date, or a whole time, often stands once for several rows

    def cells(self, row: Row) -> list[str]:
        return [row.cell(column) for column in self.columns]

    def stamp(self, cells: Sequence[str]) -> Stamp | None:
        """What the cells of `columns` spell, perhaps with no date or no time of day; None if it is no time."""
        if self.parts == ("date",):
            return self._date(cells[0])
        if self.parts == ("date", "clock") and (usual := joined(self._date(cells[0]), cells[1])):
            return usual
        written = dict(zip(self.parts, cells, strict=True))
        day = self.day(cells)
        if day is None or all(cell in DITTO for cell in cells):
            return day
        try:
            clock_us, zone_s = _time_of_day(day, written)
        except ValueError:
            return None
        if zone_s is None and "zone" in written:
            zone_s = offset_of(written["zone"])
        return Stamp(day.days, clock_us, zone_s) if clock_us is None or clock_us <= DAY else None

    def day(self, cells: Sequence[str]) -> Stamp | None:
        """What the cells that hold the date spell."""
        written = {part: cell for part, cell in zip(self.parts, cells, strict=True) if part in DATE_PARTS}
        if all(cell in DITTO for cell in written.values()):
            return NO_STAMP
        if "date" in written:
            return self._date(written["date"])
        written = {part: re.sub(r"[.,]0+$", "", cell) for part, cell in written.items()}
        year = written["year"]
        if not re.fullmatch(r"[0-9]{4}|[0-9]{1,2}", year):
            return None
        if "day_of_year" in written:
            found = re.fullmatch(r"([0-9]{1,3})(?:[.,]([0-9]{1,20}))?", written["day_of_year"])
            days = day_of_year(int(year), int(found[1])) if found else None
            return Stamp(days, day_fraction_us(found[2]) if found[2] else None) if found and days else None
        if len(year) < 4:
            year = str(int(year) + (2000 if int(year) < 70 else 1900))
        return read_stamp(f"{year}-{written['month']}-{written['day']}")

    def elapsed_us(self, cell: str, notation: Notation) -> int | None:
        try:
            if found := DURATION.fullmatch(cell):
                seconds = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3].replace(",", "."))
            else:
                seconds = notation.read(cell) * (self.elapsed_s or 1)
        except ValueError:
            return None
        return round(seconds * SECOND) if abs(seconds) < LONGEST_RUN_S else None

    def _date(self, cell: str) -> Stamp | None:
        if cell in DITTO:
            return NO_STAMP
        stamp = read_stamp_or_number(cell) if self.numeric else read_stamp(cell)
        if stamp is None or not self.swapped:
            return stamp
        if self.swapped != "converted":
            return in_order_if_possible(stamp, self.swapped)
        return (swap_day_and_month(stamp) or stamp) if is_converted(cell) else stamp


def is_converted(cell: str) -> bool:
    """Whether a date is written as a spreadsheet writes one that it has understood, and not as 13/10/2025."""
    return not re.match(r"\D*\d\d?([-/.]) ?\d\d?\1", cell)


def in_order_if_possible(stamp: Stamp, order: str) -> Stamp:
    """A date in this order, dmy or mdy, or in the other if it exists only in that."""
    if stamp.days is None:
        return stamp
    wanted, other = stamp.days[:2] if order == "dmy" else (stamp.days[1], stamp.days[0])
    day = other if wanted is None else wanted
    return stamp if day is None else stamp._replace(days=(day, day, day))


def swap_day_and_month(stamp: Stamp) -> Stamp | None:
    if not stamp.days or stamp.days[0] is None:
        return None
    date = EPOCH + timedelta(days=stamp.days[0])
    if date.day > 12:
        return None
    day = (date.replace(month=date.day, day=date.month) - EPOCH).days
    return stamp._replace(days=(day, day, day))


def digits_us(cell: str, part: str) -> int | None:
    """The time of day that 830 (`hhmm`) or 83015 (`hhmmss`) stands for."""
    found = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?()" if part == "hhmm" else r"([0-9]{1,6})(?:[.,]([0-9]+))?", cell)
    if found is None:
        return None
    digits = f"{found[1]}00".zfill(6) if part == "hhmm" else found[1].zfill(6)
    stamp = read_stamp(f"{digits[:2]}:{digits[2:4]}:{digits[4:]}.{found[2] or 0}")
    return stamp.clock_us if stamp else None


def counted_us(cell: str, part: str) -> int | None:
    """So many hours, minutes, seconds or parts of a second. Only seconds may have decimals."""
    if not re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]+)?" if "second" in part else r"[0-9]{1,2}(?:[.,]0+)?", cell):
        return None
    count = float(cell.replace(",", "."))
    if part == "nanosecond":
        count, part = count / 1000, "microsecond"
    length_us, below = COUNTED[part]
    return round(count * length_us) if count < below else None


def _time_of_day(day: Stamp, written: dict[str, str]) -> tuple[int | None, int | None]:
    """The time of day and the zone that the parts add up to. Raises ValueError."""
    clock_us, zone_s = day.clock_us, day.zone_s
    for part, cell in written.items():
        if part in DATE_PARTS or part in ("half", "zone"):
            continue
        if part == "clock":
            found = joined(NO_STAMP, cell) or Stamp(None, digits_us(cell, "hhmm") if len(cell) in (3, 4) else None)
            micros, zone_s = found.clock_us, found.zone_s
        elif part in ("hhmm", "hhmmss"):
            micros = (joined(NO_STAMP, cell) or NO_STAMP).clock_us if ":" in cell else digits_us(cell, part)
        else:
            micros = counted_us(cell, part)
        if micros is None:
            raise ValueError(cell)
        clock_us = micros if part in ("clock", "hhmm", "hhmmss", "hour") else (clock_us or 0) + micros
    if "half" in written:
        half = half_of_day(written["half"]) or half_of_day(written["half"] + "m")
        if clock_us is None or half is None or (half == "a" and clock_us >= 13 * HOUR):
            raise ValueError(written["half"])
        clock_us = clock_us % (12 * HOUR) + (12 * HOUR if half == "p" else 0)
    return clock_us, zone_s
