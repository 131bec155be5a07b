"""Finding every column of a table that bears on the time of its rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ingest.readers.names import add_note
from ingest.readers.times.columns import DITTO, DURATION, NO_STAMP, TimeColumns, counted_us, digits_us
from ingest.readers.times.date_column import date_columns, date_of_reading, elapsed_unit, heads_time, in_day_range
from ingest.readers.times.parts import DATE_PARTS, half_of_day, parts_named
from ingest.readers.times.zones import ZONE_KEY, offset_of, zone_in
from monitor.clock import HOUR, MINUTE, SECOND
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import is_number
from monitor.tables.stamps import joined, read_stamp, zone_seconds

_TIME_OF_DAY = ("time", "hour", "czas", "godzina", "zeit", "uhrzeit", "heure", "hora", "ora", "tijd", "timeofday")
# A part in a column of its own is added only to times that stop short of it.
_FINER = {
    "minute": HOUR,
    "second": MINUTE,
    "subsecond": SECOND,
    "millisecond": SECOND,
    "microsecond": 1000,
    "nanosecond": SECOND,
}
_ROWS = 40


@dataclass
class TimeSearch:
    """A table's headings and first rows, searched for their times."""

    names: Sequence[str]
    units: Sequence[str]
    sample: Sequence[Row]
    place: str
    notes: list[str]
    dated_above: bool = False  # a title gives the date, so a time of day is enough
    _found: dict[str, int] = field(default_factory=dict)  # the column of each part
    _numeric: bool = False

    def stamps(self) -> TimeColumns | None:
        """The first column of whole time stamps, in a logger's own format."""
        found = date_columns(self.names[:1], self.units, self.sample[:_ROWS])
        return TimeColumns((0,), numeric=found[0].numeric) if found and found[0].timed else self.dates()

    def dates(self) -> TimeColumns | None:
        """The columns that give a date and its time of day, or None if the table has no dates."""
        if not self.sample:
            return TimeColumns((self._named()[0],)) if self._named() else None
        parts = parts_named(self.names)
        if not self._find_date(parts) and not self.dated_above:
            return None
        if not self._has_time_of_day():
            self._find_time_of_day(parts)
        if not self._found:
            return None
        self._find_finer_parts(parts)
        self._find_half_of_day()
        self._check_no_time_left_out(parts)
        zone = self._find_zone()
        return replace(self._columns(), zone=zone, written_once=self._is_written_once())

    def elapsed(self) -> TimeColumns:
        """A column of time since the start, for a table with no dates."""
        parts = parts_named(self.names)
        if len(parts) > 1 and parts.keys() & set(DATE_PARTS):
            lacking = "year" if "year" not in parts else "day"
            remedy = f"Add a column headed {lacking.title()}, or write each time as 2025-10-13 17:30."
            raise InputError(self.place, f"the time is given in parts, but no column holds the {lacking}", remedy)
        for column in self._named():
            name, unit = self.names[column], self.units[column]
            cells, place = [row.cell(column) for row in self.sample], f"{self.place}, column {name}"
            if re.match("0?0:00:", cells[0]) and DURATION.fullmatch(cells[0]):  # a stopwatch, not a time of day
                return TimeColumns((column,), elapsed_s=1)
            if 2 * sum(map(is_number, cells)) < len(cells):
                wrong = (cell for cell in cells if cell and not (read_stamp(cell) or NO_STAMP).days)
                remedy = "Give each record a date and a time, such as 2025-10-13 17:30."
                raise InputError(place, f"'{next(wrong, cells[0])[:80]}' is not a date and time", remedy)
            seconds = elapsed_unit(name, unit)
            if seconds is None and (unit or "date" in key(name) or in_day_range(cells[0])):
                remedy = "Name the column Date if it holds Excel day numbers, or give its unit, as in 'Time (s)'."
                raise InputError(place, f"what '{cells[0]}' counts is not clear", remedy)
            if seconds is None:
                add_note(self.notes, f"The column {name} has no unit and was read as seconds.")
            return TimeColumns((column,), elapsed_s=seconds or 1)
        raise InputError(self.place, "no column holds the time", "Export the table with a time stamp on each record.")

    def _columns(self) -> TimeColumns:
        return TimeColumns(tuple(self._found.values()), tuple(self._found), self._numeric)

    def _named(self) -> list[int]:
        return [at for at, name in enumerate(self.names) if name and heads_time(name, self.units[at], at)]

    def _free(self) -> list[int]:
        return [column for column in range(len(self.names)) if column not in self._found.values()]

    def _cells(self, column: int) -> list[str]:
        """The column's filled cells, in the rows that hold more than a title."""
        rows = [row for row in self.sample if any(map(is_number, row.cells))] or self.sample
        return [cell for row in rows if (cell := row.cell(column)) not in DITTO]

    def _mostly(self, column: int, holds: Callable[[str], object], share: float = 0.5) -> bool:
        cells = self._cells(column)
        return sum(bool(holds(cell)) for cell in cells) >= share * len(cells) > 0

    def _clocks_us(self) -> list[int | None]:
        columns = self._columns()
        stamps = (columns.stamp(columns.cells(row)) for row in self.sample) if self._found else ()
        return [stamp.clock_us for stamp in stamps if stamp]

    def _has_time_of_day(self) -> bool:
        clocks = self._clocks_us()
        stamped = "date" in self._found and key(self.names[self._found["date"]]) in ("timestamp", "tmstamp")
        return any(clocks) or (stamped and clocks[:1] == [0])

    def _find_date(self, parts: dict[str, int]) -> bool:
        in_parts: dict[str, int] = {}
        if parts.keys() >= {"year", "month", "day"}:
            in_parts = {part: parts[part] for part in ("year", "month", "day")}
        elif "year" in parts and "month" not in parts and parts.keys() & {"day_of_year", "day"}:
            in_parts = {"year": parts["year"], "day_of_year": parts.get("day_of_year", parts.get("day", 0))}
        columns = date_columns(self.names, self.units, self.sample[:_ROWS])
        if in_parts or self.dated_above:
            columns = [column for column in columns if column.rank]
        if columns:
            chosen = date_of_reading(columns, self.place, self.notes)
            self._found, self._numeric = {"date": chosen.column}, chosen.numeric
        else:
            self._found = in_parts
        return bool(self._found)

    def _find_time_of_day(self, parts: dict[str, int]) -> None:
        named = [*self._named(), *(parts[part] for part in ("hhmm", "hhmmss", "hour") if part in parts)]
        named += [column for column in self._free() if key(self.names[column]) in _TIME_OF_DAY]
        beside = [max(self._found.values()) + 1, min(self._found.values()) - 1] if self._found else [0, 1]
        named = [column for column in named if column not in (parts.get(part) for part in _FINER)]
        for column in dict.fromkeys([beside[0], *named, beside[1], *self._free()[:12]]):
            if column in self._free() and (part := self._part_of_day(column, column in named, parts)):
                self._found[part] = column
                return

    def _part_of_day(self, column: int, named: bool, parts: dict[str, int]) -> str | None:
        """How a column gives the time of day, if it does."""
        if self._mostly(column, lambda cell: not is_number(cell) and joined(NO_STAMP, cell)):
            return "clock"
        if not named or (elapsed_unit("", self.units[column]) or 3600) != 3600:
            return None
        cells = self._cells(column)
        if self._found:
            for part, digits in (("hhmm", (3, 4)), ("hhmmss", (6,))):
                shown = parts.get(part) == column or any(len(cell) in digits and cell.isdigit() for cell in cells)
                if shown and self._mostly(column, lambda cell: digits_us(cell, part) is not None, 0.9):  # noqa: B023
                    return part
            hours = parts.get("hour") == column or "minute" in parts or self.units[column].lower() in ("h", "hh")
            if hours and self._mostly(column, lambda cell: counted_us(cell, "hour") is not None, 0.9):
                return "hour"
        fractions = self._found and self._mostly(column, lambda cell: joined(NO_STAMP, cell), 0.9)
        return "clock" if fractions else None

    def _find_finer_parts(self, parts: dict[str, int]) -> None:
        for part, coarser_us in _FINER.items():
            column, clocks = parts.get(part, -1), [clock for clock in self._clocks_us() if clock is not None]
            if column not in self._free() or not clocks or any(clock % coarser_us for clock in clocks):
                continue
            # Min beside whole time stamps is a minimum.
            meant = part != "minute" or "hour" in self._found or key(self.names[column]).startswith("minut")
            if meant and self._mostly(column, lambda cell: counted_us(cell, part) is not None, 0.9):  # noqa: B023
                self._found[part] = column
                if "date" in self._found and "hour" not in self._found:
                    add_note(self.notes, f"The column {self.names[column]} was read as the {part}s of each time.")

    def _find_half_of_day(self) -> None:
        for column in self._free()[:40]:
            ending = "m" if key(self.names[column]) in ("ampm", "ap") else ""
            if self._mostly(column, lambda cell: half_of_day(cell) or half_of_day(cell + ending)):  # noqa: B023
                if all(clock is None for clock in self._clocks_us()):
                    cause = f"column {column + 1} says AM or PM, but no column gives the hour"
                    raise InputError(self.place, cause, "Add the time of each reading, such as 17:30.")
                self._found["half"] = column
                return

    def _find_zone(self) -> str:
        """Take up a column of offsets. Returns the zone, where a heading or a column gives one for all rows."""
        headings = "; ".join(f"{self.names[at]}; {self.units[at]}" for at in self._found.values())
        for column in self._free():
            first = next((cell for row in self.sample[:5] if (cell := row.cell(column))), "")
            headed = ZONE_KEY.fullmatch(key(split_unit(self.names[column])[0]))
            if key(self.names[column]) in ("offset", "zone"):  # else a gauge's offset, or a part of the site
                headed = re.fullmatch(r"[+-][01]\d[034][05]", first)
            if not first or (is_number(first) and not headed):
                continue
            cells = set(self._cells(column))
            in_hours = headed and (elapsed_unit(self.names[column], self.units[column]) or 3600) == 3600
            # Wet is the weather, and Z a direction.
            spelt = all(len(cell) > 2 and cell == cell.upper() and zone_seconds(cell) is not None for cell in cells)
            if (spelt and cells != {"WET"}) or (in_hours and all(offset_of(cell) is not None for cell in cells)):
                self._found["zone"] = column
                return ""
            if len(cells) == 1 and (headed or "/" in first) and (zone := zone_in(first)):
                return zone
            if headed and cells != {"n"}:  # a dataTaker writes n for none
                add_note(self.notes, f"The zone '{first[:40]}' in the column {self.names[column]} is not used.")
        return zone_in(headings.replace("_", " ") if "/" not in headings else headings)

    def _is_written_once(self) -> bool:
        columns = self._columns()
        rows = [row for row in self.sample if any(map(is_number, row.cells))] or self.sample
        cells = [columns.cells(row) for row in rows]
        undated = sum(not (columns.day(own) or NO_STAMP).days or any(cell in DITTO for cell in own) for own in cells)
        return 4 * undated >= len(rows)

    def _check_no_time_left_out(self, parts: dict[str, int]) -> None:
        """Refuse a time of day, or minutes after an hour, that were not understood: the times would be too early."""
        if "hour" in self._found:
            left = [parts["minute"]] if "minute" in parts else []
        elif any(self._clocks_us()) or self._found.keys() - set(DATE_PARTS):
            return
        else:
            left = [at for at, name in enumerate(self.names) if key(split_unit(name)[0]) in _TIME_OF_DAY]
            left += [parts[part] for part in ("hhmm", "hhmmss", "hour", "second") if part in parts]
        for column in left:
            if column in self._free() and (cells := self._cells(column)):
                wrong = next((cell for cell in cells if not joined(NO_STAMP, cell)), cells[0])
                place = f"{self.place}, column {self.names[column]}"
                raise InputError(place, f"'{wrong[:40]}' is not a time of day", "Write it as 17:30.")
