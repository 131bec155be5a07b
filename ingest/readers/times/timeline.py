"""The time of one row after another, where a row may leave its date, or its whole time, to the rows above."""

from collections.abc import Mapping, Sequence
from typing import Any

from ingest.readers.names import add_note
from ingest.readers.preamble import date_in
from ingest.readers.times.columns import DITTO, NO_STAMP, TimeColumns
from ingest.readers.times.parts import DATE_PARTS
from monitor.clock import DAY, HOUR
from monitor.tables.delimited import Row
from monitor.tables.stamps import Stamp

Time = tuple[int, int | None]  # microseconds as written, and the offset in seconds if the row states one
_OVERNIGHT_US = 6 * HOUR  # a time of day that falls back by this much less than a day is past midnight
_CLOCK_SET_US = 2 * HOUR  # one that falls back by no more than this is on the same day


class Timeline:
    def __init__(self, columns: TimeColumns, order: str | None, notes: list[str], state: Mapping[str, Any]) -> None:
        """`state` is what `saved` gave at the end of an earlier read, if this one goes on from there."""
        self.columns, self.order, self.notes = columns, order, notes
        self._day_us: int | None = state.get("day_us")  # the start of the date in force
        self._last_us: int | None = state.get("last_us")
        self._zone_s: int | None = state.get("zone_s")
        self._seen: dict[str, int] = dict(state.get("seen", {}))  # since the date was written: each series' last time
        self._parts: dict[str, str] = dict(state.get("parts", {}))  # the last year and month that were written

    def saved(self) -> dict[str, Any]:
        times = {"day_us": self._day_us, "last_us": self._last_us, "zone_s": self._zone_s}
        return times | {"seen": dict(self._seen), "parts": dict(self._parts)}

    @property
    def has_date(self) -> bool:
        return self._day_us is not None

    def take_title(self, row: Row) -> bool:
        """Whether a row with no readings gives the date of the rows under it."""
        day = self.columns.day(self.columns.cells(row))
        stamp = day if day and day.days else found[1] if (found := date_in(row)) else None
        if stamp is None:
            return False
        micros = stamp.micros(self.order)
        self._day_us, self._seen = None if micros is None else micros - (stamp.clock_us or 0), {}
        self._last_us, self._zone_s = micros, stamp.zone_s
        return micros is not None

    def follow(self, time_us: int, zone_s: int | None, series: str) -> None:
        """Take note of a row that has its own date."""
        self._day_us, self._last_us, self._zone_s = time_us // DAY * DAY, time_us, zone_s
        self._seen = {series: time_us}

    def read(self, cells: Sequence[str], series: str = "") -> Time:
        """The time of the next row, which belongs to the sensor or point `series`. Raises ValueError with the cause."""
        if "year" in self.columns.parts:
            cells = self._with_year_and_month(cells)
        stamp = self.columns.stamp(cells)
        if stamp and stamp.days and (micros := stamp.micros(self.order)) is not None:
            self.follow(micros, stamp.zone_s, series)
            return micros, stamp.zone_s
        if stamp is None and self._repeats_date_only(cells):
            stamp = NO_STAMP
        if stamp is None or stamp.days:
            self._take_date_only(cells)
            raise ValueError(f"'{' '.join(cells).strip()[:40]}' is not a time like the others")
        micros = self._same_time(series) if stamp.clock_us is None else self._on_the_day(stamp, series)
        self._seen[series] = self._last_us = micros
        return micros, self._zone_s if stamp.zone_s is None else stamp.zone_s

    def _with_year_and_month(self, cells: Sequence[str]) -> list[str]:
        written = dict(zip(self.columns.parts, cells, strict=True))
        if written.get("day", written.get("day_of_year")) not in DITTO:
            self._parts |= {part: written[part] for part in ("year", "month") if written.get(part, "").isalnum()}
            written |= {part: cell for part, cell in self._parts.items() if written.get(part) in DITTO}
        return list(written.values())

    def _repeats_date_only(self, cells: Sequence[str]) -> bool:
        """Whether a row has the date in force, and leaves its time of day to the row above."""
        day = self.columns.day(cells)
        untimed = all(
            cell in DITTO for part, cell in zip(self.columns.parts, cells, strict=True) if part not in DATE_PARTS
        )
        return self.columns.written_once and untimed and day is not None and day.micros(self.order) == self._day_us

    def _take_date_only(self, cells: Sequence[str]) -> None:
        """After a bad row, its date holds if it has one. If that is what is bad, the rows under it have none."""
        day = self.columns.day(cells)
        self._last_us = None
        if day and day.days:
            self._day_us, self._seen = day._replace(clock_us=None).micros(self.order), {}
        elif day is None and any(char.isdigit() for cell in cells for char in cell):
            self._day_us = None

    def _same_time(self, series: str) -> int:
        if not (series and self.columns.written_once) or self._last_us in (None, self._seen.get(series)):
            self._last_us = None  # a second round with no time must not lend the first one's to the rows after it
            raise ValueError("the line has no time")
        add_note(self.notes, "Lines with no time take that of the line above.")
        return self._last_us or 0

    def _on_the_day(self, stamp: Stamp, series: str) -> int:
        if self._day_us is None:
            raise ValueError("the line has a time of day, but no date")
        micros = self._day_us + (stamp.clock_us or 0)
        before = self._seen.get(series)
        if before is None and self._seen and micros < min(self._seen.values()) - DAY + _CLOCK_SET_US:
            before = max(self._seen.values())
        if before is not None and micros < before - _CLOCK_SET_US:
            if micros + DAY - before > _OVERNIGHT_US:
                self._day_us = None
                raise ValueError("the line has no date, and its time of day is earlier than the one above")
            self._day_us, micros = self._day_us + DAY, micros + DAY
            add_note(self.notes, "Where times with no date run past midnight, they were read as on the next day.")
        elif not self.columns.written_once and before is not None and micros < before + HOUR:
            raise ValueError("the line has a time of day, but no date")  # it may as well be the next day's reading
        add_note(self.notes, "Lines with no date take the last date above them.")
        return micros
