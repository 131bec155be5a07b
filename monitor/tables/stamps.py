"""The usual spellings of a date and a time of day, taken apart without yet deciding which number is the day."""

import re
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from monitor.clock import DAY, SECOND

ORDERS = ("dmy", "mdy", "ymd")
EPOCH = datetime(1970, 1, 1)
EXCEL_DAYS = (20_000, 80_000)  # 1954 to 2119
UNIX_SECONDS = (9e8, 2.9e9)  # 1998 to 2061, which leaves out the seconds since 1904 that LabVIEW counts
_EXCEL_EPOCH_DAY = 25_569

_MONTH_NAMES = (  # English, Polish, German, French and Spanish, by their first letters
    "jan sty jän ene|feb lut fév fev|mar mär mrz|apr kwi avr abr|may maj mai|jun cze juin|jul lip juil"
    "|aug sie aoû ago|sep wrz|oct paź paz okt|nov lis|dec gru dez déc dic"
)
_MONTHS = {start: month for month, starts in enumerate(_MONTH_NAMES.split("|"), 1) for start in starts.split()}
# Abbreviations with one meaning only. CST and IST, for example, each have several.
_NAMED_ZONES_H = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
    "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7,
    "awst": 8, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
}  # fmt: skip
# Within a time, people type EST or PST all the year round, so only these are taken there.
_ZONE = r"(?:utc|gmt)? ?[+-]\d{1,2}(?::?\d\d)?|z|utc|gmt|ces?t|mes?z"
_AFTER_CLOCK = rf"(?: ?([ap])\.? ?m\b\.?)?(?: ?({_ZONE})\b)?"
_CLOCKS = (
    re.compile(rf"(?<![\d:])(\d{{1,2}}):(\d\d?)(?::(\d\d?)(?:[.,](\d+)|:(\d{{3}}))?)?(?![\d:]){_AFTER_CLOCK}"),
    re.compile(rf"(?<=\d[ t_])(\d{{1,2}})[.h-](\d\d)(?:[.-](\d\d)(?:[.,](\d+))?)?(){_AFTER_CLOCK}$"),
    re.compile(rf"(?:(?<=^\d{{8}})[ t_-]?|(?<=\d[-./]\d\d)[t_])(\d\d)(\d\d)(\d\d)?(?:[.,](\d+))?(){_AFTER_CLOCK}$"),
    re.compile(rf"(?<![\d:./-])(\d\d?)()()()()(?= ?[ap]\.? ?m\b){_AFTER_CLOCK}$"),
)
_DIGITS_AFTER_DATE = re.compile(rf"(?<=\d) (\d\d?)(\d\d)(\d\d)?()(){_AFTER_CLOCK}$")  # 13Oct2025 0830
_DAY_OF_YEAR = re.compile(r"(\d{4})[-/ ](\d{3})t?")
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|at|de)\b|(?<=\d) ?[tr]\.?$"
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})|(\d{4})(\d\d)(\d\d)")

Days = tuple[int | None, int | None, int | None]  # days since 1970 in each of ORDERS; None where that is no date


class Stamp(NamedTuple):
    days: Days | None  # None for a time of day alone
    clock_us: int | None  # None for a date alone
    zone_s: int | None = None

    @property
    def plain(self) -> bool:
        """Whether the order of day and month makes no difference."""
        return self.days is None or self.days[0] == self.days[1] == self.days[2]

    def micros(self, order: str | None) -> int | None:
        """Microseconds since 1970 as written, or None if it is no date in that order."""
        if self.days is None or (order is None and not self.plain):
            return None
        day = self.days[ORDERS.index(order or "ymd")]
        return None if day is None else day * DAY + (self.clock_us or 0)

    def datetime(self, order: str | None) -> datetime | None:
        if (micros := self.micros(order)) is None:
            return None
        zone = None if self.zone_s is None else timezone(timedelta(seconds=self.zone_s))
        return (EPOCH + timedelta(microseconds=micros)).replace(tzinfo=zone)


def read_stamp(cell: str) -> Stamp | None:
    """A date, a time of day or both; None for anything else. Eight digits are a date, but other numbers are not."""
    if not 4 <= len(cell) <= 64:
        return None
    text = " ".join(cell.lower().split())
    found = _CLOCKS[0].search(text) or _CLOCKS[1].search(text) or _CLOCKS[2].search(text) or _CLOCKS[3].search(text)
    if not found:
        if days := _days(text):
            return Stamp(days, None)
        if not (found := _DIGITS_AFTER_DATE.search(text)):
            return None
    clock_us, zone_s = _clock_us(found), zone_seconds(found[7]) if found[7] else None
    rest = f"{text[: found.start()]} {text[found.end() :]}".strip(" ,_-")
    days = _days(rest) if rest else None
    if days is None and (counted := _DAY_OF_YEAR.fullmatch(rest)):
        days = day_of_year(int(counted[1]), int(counted[2]))
    if clock_us is None or (rest and not days) or (found[7] and zone_s is None):
        return None
    return Stamp(days, clock_us, zone_s)


def read_stamp_or_number(cell: str) -> Stamp | None:
    """As `read_stamp`, for a column known to hold times: also Excel's day numbers and Unix time."""
    found = re.fullmatch(r"(\d{5}|\d{9,10}|\d{13})(?:[.,](\d{1,20}))?", cell)
    if not found:
        return read_stamp(cell)
    number = float(cell.replace(",", "."))
    if EXCEL_DAYS[0] <= number < EXCEL_DAYS[1]:
        day = int(found[1]) - _EXCEL_EPOCH_DAY
        return Stamp((day, day, day), day_fraction_us(found[2]) if found[2] else None)
    for per_second in (1, 1000):
        if UNIX_SECONDS[0] <= number / per_second < UNIX_SECONDS[1]:
            day, clock_us = divmod(round(number * (SECOND / per_second)), DAY)
            return Stamp((day, day, day), clock_us, 0)
    return None


def day_of_year(year: int, number: int) -> Days | None:
    """The date of a year's day, counted from 1. Two digits of a year count as they do in a date."""
    first = _day(f"{year:02}", "1", "1")
    if first is None or not 1 <= number <= (_day(f"{year:02}", "12", "31") or 0) - first + 1:
        return None
    day = first + number - 1
    return day, day, day


def joined(day: Stamp | None, clock: str) -> Stamp | None:
    """A date with the time of day from another column, which a spreadsheet may hold as a fraction of a day."""
    fraction = re.fullmatch(r"0(?:[.,](\d{1,20}))?", clock)
    dotted = re.sub(r"^(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3", clock)
    dotted = re.sub(r"^(\d\d?) ?h ?(\d\d)$", r"\1:\2", dotted)
    time = Stamp(None, day_fraction_us(fraction[1] or "0")) if fraction else read_stamp(dotted)
    if day is None or time is None or time.days:
        return None
    return Stamp(day.days, time.clock_us, time.zone_s)


def day_fraction_us(digits: str) -> int:
    """The roundest time of day that the decimals of a day number could stand for."""
    exact, doubt = float(f"0.{digits}") * DAY, max(DAY * 0.51 * 10.0 ** -len(digits), 500)
    steps = (60 * SECOND, SECOND, 1000)
    return next(near for step in steps if abs((near := round(exact / step) * step) - exact) <= doubt)


def zone_seconds(text: str) -> int | None:
    """The offset from UTC that a text such as `Z`, `+0200` or `GMT-5` stands for."""
    found = re.fullmatch(r"(?:utc|gmt)? ?([+-])(\d{1,2})(?::?([0-5]\d))?", text.lower())
    if found is None:
        hours = _NAMED_ZONES_H.get(text.lower())
        return None if hours is None else hours * 3600
    seconds = int(found[2]) * 3600 + int(found[3] or 0) * 60
    return None if seconds > 14 * 3600 else seconds if found[1] == "+" else -seconds


def _clock_us(found: re.Match[str]) -> int | None:
    hour, minute, second = int(found[1]), int(found[2] or 0), int(found[3] or 0)
    if found[6]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if found[6] == "p" else 0)
    fraction_us = round(float(f"0.{found[4] or found[5] or 0}") * SECOND)
    micros = (hour * 3600 + minute * 60 + second) * SECOND + fraction_us
    return micros if minute < 60 and second < 60 and micros <= DAY else None


@lru_cache(maxsize=4096)
def _days(text: str) -> Days | None:
    text = _FILLER.sub("", text).strip(" ,.")
    if found := _NUMERIC_DATE.fullmatch(text):
        first, second, third = (part for part in found.groups() if part and part.isdigit())
        if len(first) == 4:
            days = (_day(first, second, third),) * 3
        else:
            days = (_day(third, second, first), _day(third, first, second), _day(first, second, third))
            days = (days[0],) * 3 if days[0] == days[1] and days[2] is None else days  # 05/05/2025 proves no order
    else:
        days = (_day_with_month_name(text),) * 3
    return None if days == (None, None, None) else days


def _day_with_month_name(text: str) -> int | None:
    words, numbers = re.findall(r"[^\W\d_]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or len(numbers) != 2 or not (month := _MONTHS.get(words[0][:4]) or _MONTHS.get(words[0][:3])):
        return None
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    return _day(year, str(month), day)


def _day(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return (date(number, int(month), int(day)) - EPOCH.date()).days if 1900 <= number < 2200 else None
    except ValueError:
        return None
