"""Deciding the order of day and month, and reading a time that was typed or is part of a file's name."""

import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import PurePath

from monitor.clock import DAY
from monitor.errors import InputError
from monitor.tables.stamps import ORDERS, Stamp, read_stamp

ORDER_REMEDY = "Say which with --date-order or the key `date_order` (dmy, mdy or ymd), or write dates as 2025-10-13."
TIME_REMEDY = "Write it as 2025-10-13 17:30."
_IN_NAME = re.compile(
    r"(?<!\d)(?:((?:19|20)\d\d)([-_. ]?)(\d\d)\2(\d\d)"
    r"|(?!\d+[_ ]\d+[_ ]\d{4}-\d\d-)(\d\d?)([-_. ])(\d\d?)\6((?:19|20)\d\d)"  # B1_3_2025-10-13 is not in March
    r"|(\d\d?[-_. ]?[^\W\d_]{3,12}[-_. ]?(?:19|20)\d\d))"
    r"(?:(?:[-_ T]{0,3}| at )(\d\d)[-_.:h]?(\d\d)(?:[-_.:]?(\d\d))?(Z(?![a-z]))?)?(?!\d)",
    re.IGNORECASE,
)


class DateEvidence:
    """What a series of times says about the order of day and month.

    An order is ruled out by dates that do not exist in it, or by a series that runs through midnight only in another.
    Mere closeness is no proof: 01/02, 01/03 and 01/04 may be three days or three months.
    """

    def __init__(self) -> None:
        self.example = ""
        self._impossible = dict.fromkeys(ORDERS, 0)
        self._leaps = dict.fromkeys(ORDERS, 0)  # changes of date by about a year or more
        self._crossing_us = dict.fromkeys(ORDERS, DAY)  # the shortest step over a change of date
        self._step_us = 0  # the longest step within a day
        self._changes = 0
        self._differ = False
        self._last: Stamp | None = None

    def see(self, text: str, stamp: Stamp | None) -> None:
        if stamp is None or stamp.days is None:
            return
        if not stamp.plain:
            self.example = self.example or text
            self._differ = self._differ or len(set(stamp.days) - {None}) > 1
            for order, day in zip(ORDERS, stamp.days, strict=True):
                self._impossible[order] += day is None
        last, self._last = self._last, stamp
        if last and last.days == stamp.days:
            self._step_us = max(self._step_us, abs((stamp.clock_us or 0) - (last.clock_us or 0)))
        elif last and not (last.plain and stamp.plain):
            self._see_change(last, stamp)

    def _see_change(self, last: Stamp, stamp: Stamp) -> None:
        self._changes += 1
        for order in ORDERS:
            before, after = last.micros(order), stamp.micros(order)
            if before is not None and after is not None:
                self._crossing_us[order] = min(self._crossing_us[order], abs(after - before))
                self._leaps[order] += abs(after - before) > 360 * DAY

    def orders(self) -> list[str]:
        """The orders still in question; none if the series contradicts itself."""
        fewest = min(self._impossible.values())
        possible = [order for order in ORDERS if self._impossible[order] <= 10 * fewest]
        running = [order for order in ORDERS if self._crossing_us[order] < min(DAY, 3 * self._step_us)]
        if running:
            return [order for order in possible if order in running]
        if fewest and len(possible) > 1:
            return []
        # With two-digit years, the wrong order turns each new day into a new year.
        return [order for order in possible if not 0 < self._changes == self._leaps[order]] or possible

    def order(self, place: str) -> str | None:
        """The one order that fits, or None where no date depends on it."""
        orders = self.orders()
        if not self.example:
            return None
        if len(orders) == 1 or (orders and not self._differ):
            return orders[0]
        if not orders:
            raise InputError(place, f"dates such as '{self.example}' are not all in one order", ORDER_REMEDY)
        raise InputError(place, f"the date '{self.example}' could be {' or '.join(orders)}", ORDER_REMEDY)


def decide_order(series: Iterable[tuple[str, Stamp | None]], place: str, date_order: str | None) -> str | None:
    """The stated order, or else the one that the texts and their stamps allow."""
    if date_order is not None:
        if date_order not in ORDERS:
            raise InputError(place, f"'{date_order}' is not a date order", "Use dmy, mdy or ymd.")
        return date_order
    evidence = DateEvidence()
    for text, stamp in series:
        evidence.see(text, stamp)
    return evidence.order(place)


def parse_time(text: str, place: str, date_order: str | None = None) -> datetime:
    """A time that someone typed: naive unless it names a zone, and midnight if it is a date alone."""
    stamp = read_stamp(text.strip())
    time = stamp and stamp.datetime(decide_order([(text, stamp)], place, date_order))
    if not time:
        raise InputError(place, f"'{text[:80]}' is not a date and time", TIME_REMEDY)
    return time


def time_in_name(file_name: str, date_order: str | None = None) -> tuple[datetime, bool] | None:
    """The time in a file's name, and whether it has a time of day."""
    name = PurePath(file_name).name
    times: set[tuple[datetime, bool]] = set()
    start = 0
    while found := _IN_NAME.search(name, start):
        day = found[9] or "-".join(found.group(1, 3, 4) if found[1] else found.group(5, 7, 8))
        day = day.replace("_", " ")
        clock = f" {found[10]}:{found[11]}:{found[12] or '00'}{found[13] or ''}" if found[10] else ""
        stamp = read_stamp(day + clock)
        # What looks like a time of day, or like a closing year, may be the start of a second date.
        start = max(found.end(4), found.start(8), found.end(9))
        if stamp := stamp or read_stamp(day):
            time = stamp.datetime(decide_order([(day, stamp)], name, date_order))
            if time is None:
                raise InputError(name, f"'{day}' in the name is not a date in the order {date_order}", ORDER_REMEDY)
            times.add((time, stamp.clock_us is not None))
    if len(times) > 1:
        raise InputError(name, "the name holds more than one date", "Rename the file, or give its time with --at.")
    return times.pop() if times else None
