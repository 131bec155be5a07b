"""Point lists in text or a workbook, with or without a header, holding one survey or many."""

import math
import re
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from itertools import islice

from ingest.readers.clock import Clock, find_dates
from ingest.readers.last_line import is_whole
from ingest.readers.loggers.header import HEAD_ROWS
from ingest.readers.options import metres_per, option
from ingest.readers.records import Point, ReadOptions, SurveyFile
from ingest.readers.surveys.point_columns import east_is_first, named_columns, names_points, unit_of
from ingest.readers.surveys.shots import Survey
from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.delimited import BLANKS, Delimited, Row
from monitor.tables.headings import names_time, split_unit
from monitor.tables.numbers import Notation, is_number, settle_notation
from monitor.tables.stamps import read_stamp
from monitor.tables.table import Table, is_total, is_units
from monitor.tables.times import settle_order

_ORDER_REMEDY = (
    f"Give the columns with {option('order')}: PENZ for point, east, north, height, or PNEZ for north first."
)


@dataclass(frozen=True)
class _List:
    header: Row | None
    units: Row | None
    rows: list[Row]
    columns: dict[str, int]  # by role: P, then E and N or else X and Y, and perhaps Z, T and S
    restarts: bool = False  # the header is repeated among the rows

    def cells(self, role: str) -> list[str]:
        return [row.cell(self.columns[role]) for row in self.rows] if role in self.columns else []


def read(table: Table, options: ReadOptions) -> SurveyFile:
    if isinstance(table, Delimited):
        limits.check_size(table.name, table.file.size, limits.WHOLE_FILE_BYTES)
    survey = Survey("Point list", table.name, table.notes)
    found = _find_list(table, options)
    notation = settle_notation([found.cells(role) for role in "ENXYZ"], table.name, table.delimiter, options.decimal)
    scales = _scales(found, options, table.notes)
    found = _with_axes(found, notation, scales[0], options, survey)
    clock = _clock(found, table)
    if clock is None:
        _check_one_survey(found, table.name)
    stamps = [clock.stamp(clock.cells(row)) if clock else None for row in found.rows]
    written = [row.cell(clock.columns[0]) if clock else "" for row in found.rows]
    order = settle_order(zip(written, stamps, strict=True), table.name, options.date_order)
    for row, stamp, text in zip(found.rows, stamps, written, strict=True):
        try:
            _check_shape(row, found, table.delimiter)
            time = stamp.datetime(order) if stamp else None
            if clock and time is None:
                raise ValueError(f"'{text[:40]}' is not a time like the others")
            survey.add(_point(row, found.columns, notation, scales, _zoned(time, clock)), row.line, row.text)
        except ValueError as error:
            survey.reject(row.line, row.text, str(error))
    if "Z" not in found.columns:
        table.notes.append("No column of heights was found.")
    whole_days = clock is not None and not any(stamp.clock_us for stamp in stamps if stamp)
    return replace(survey.result(may_be_empty=found.header is not None), whole_days=whole_days)


def _find_list(table: Table, options: ReadOptions) -> _List:
    rows = list(table.rows())
    at = next((at for at, row in enumerate(rows[:HEAD_ROWS]) if names_points(row)), None)
    if at is None:
        return _by_position(rows, options, table.name)
    header, place = rows[at], f"{table.name}, line {rows[at].line}"
    if table.delimiter == BLANKS:
        header = header._replace(cells=_joined_headings(header.cells))
        if not names_points(header):
            raise InputError(place, "the headings cannot be told apart", "Put commas or tabs between the columns.")
    columns = named_columns(header, place)
    body = [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
    restarts = len(body) < len(rows) - at - 1
    if again := next((row for row in body if not any(map(is_number, row.cells)) and names_points(row)), None):
        raise InputError(f"{table.name}, line {again.line}", "a different header starts here", "Split the file.")
    if "P" not in columns:
        if 0 in columns.values() or names_time(header.cells[0]):
            raise InputError(place, "no column names the points", "Add a column headed Point.")
        columns["P"] = 0
    units = body.pop(0) if body and is_units(body[0]) else None
    return _List(header, units, body, columns, restarts)


def _joined_headings(words: list[str]) -> list[str]:
    """Headings parted by blanks, with `Point ID` and `East [m]` made one again."""
    headings: list[str] = []
    for word in words:
        if headings and (word[:1] in "([" or word.lower().rstrip(".") in ("id", "no", "name", "number")):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _by_position(rows: list[Row], options: ReadOptions, name: str) -> _List:
    last = rows[len(rows) // 2 :][:20]
    letters = (options.order or "PXY" + "Z" * any(is_number(row.cell(3)) for row in last)).upper()
    if "T" in letters and any(_is_clock(row.cell(letters.index("T") + 1)) for row in last):
        letters = letters.replace("T", "TD")  # the time of day has a column of its own
    columns = {letter: column for column, letter in enumerate(letters) if letter != "D"}
    plan = [column for role, column in columns.items() if role in "ENXY"]
    first = next((at for at, row in enumerate(rows) if all(is_number(row.cell(column)) for column in plan)), None)
    if first is None:
        raise InputError(name, "no row has coordinates where they are expected", _ORDER_REMEDY)
    # Titles have at most one number; a row with more is a point that cannot be read, and is reported.
    while first and sum(map(is_number, rows[first - 1].cells)) > 1:
        first -= 1
    if any(re.match(r"lat(?:itude)?\b", cell.lower()) for row in rows[:first] for cell in row.cells):
        raise InputError(name, "the points have latitudes and longitudes", "Export them on the site grid.")
    found = _List(None, None, rows[first:], columns)
    if not options.order and any(is_number(cell) and not cell.isdigit() for cell in found.cells("P")[:1]):
        raise InputError(f"{name}, line {rows[first].line}", "the first column does not name a point", _ORDER_REMEDY)
    return found


def _is_clock(cell: str) -> bool:
    stamp = read_stamp(cell)
    return stamp is not None and stamp.days is None


def _scales(found: _List, options: ReadOptions, notes: list[str]) -> tuple[float, float]:
    """Metres per unit, in plan and in height."""

    def stated(roles: str) -> str | None:
        columns = [found.columns[role] for role in roles if role in found.columns]
        cells = [row.cell(column) for row in (found.header, found.units) if row for column in columns]
        return next(filter(None, map(unit_of, cells)), None)

    plan, height = stated("ENXY"), stated("Z")
    return metres_per(plan or height, options, notes), metres_per(height or plan, options, notes)


def _with_axes(found: _List, notation: Notation, scale: float, options: ReadOptions, survey: Survey) -> _List:
    """The list with its columns E and N settled."""
    named = found.columns.keys() >= {"E", "N"}
    first, second = sorted(found.columns[role] for role in ("EN" if named else "XY"))
    pairs = []
    for row in islice(found.rows, 500):
        try:
            pairs.append((notation.read(row.cell(first)) * scale, notation.read(row.cell(second)) * scale))
        except ValueError:
            continue
    on_site = east_is_first([pair for pair in pairs if not math.isnan(sum(pair))], options.near)
    order = (options.order or "").upper()
    ordered = order.index("E") < order.index("N") if order else None
    east_first = found.columns["E"] < found.columns["N"] if named else on_site if ordered is None else ordered
    if east_first is None and found.rows:
        why = "X may be north or east" if found.header else "the list has no header"
        raise InputError(survey.name, f"which column is north cannot be told: {why}", _ORDER_REMEDY)
    axis = "east" if east_first else "north"
    if not named and ordered is None and found.rows:
        survey.notes.append(f"The first coordinate was read as {axis}, since only that puts the points at the arch.")
    elif on_site not in (None, east_first):
        cause = f"read with {axis} first, the points are far from the arch, but they fit with north and east swapped"
        raise InputError(survey.name, cause, f"Correct the header, {option('order')} or the band's feet.")
    elif ordered not in (None, east_first):
        survey.notes.append(f"The header puts {axis} first, and is followed in place of the order {order}.")
    axes = {"E": first, "N": second} if east_first else {"N": first, "E": second}
    return replace(found, columns=found.columns | axes)


def _clock(found: _List, table: Table) -> Clock | None:
    width = max((row.width for row in found.rows), default=0)
    taken = {column for role, column in found.columns.items() if role in "PENZ"}
    names = [found.header.cell(column) if found.header else "" for column in range(width)]
    if "T" in found.columns and found.columns["T"] < width:
        names[found.columns["T"]] = "date"
    blank = [
        row._replace(cells=["" if at in taken else cell for at, cell in enumerate(row.cells)]) for row in found.rows
    ]
    timed = [column for column, heading in enumerate(names) if heading and names_time(heading) and column not in taken]
    sample = [row for row in blank if any(map(row.cell, timed))] or blank
    sample = sample[:: len(sample) // 20 + 1]
    clock = find_dates(names, [split_unit(heading)[1] for heading in names], sample) if sample else None
    if clock is None and (unused := [cell for row in sample for cell in map(row.cell, timed) if cell]):
        if "T" in found.columns:
            place = f"{table.name}, column {found.columns['T'] + 1}"
            raise InputError(place, f"'{unused[0][:40]}' is not a date and time", f"Check {option('order')}.")
        table.notes.append(f"Times such as '{unused[0][:40]}' have no date, and are not used.")
    return clock


def _check_one_survey(found: _List, name: str) -> None:
    """With no times, a name that returns is averaged as a repeat, which would hide the movement between surveys."""
    titles = (row.text for row in found.rows if not is_number(row.cell(found.columns["E"])))
    dated = any(re.search(r"\d+([-/.])\d\d?\1\d+", title) for title in titles)
    if len(set(found.cells("P"))) < len(found.rows) and (found.restarts or dated or len(set(found.cells("S"))) > 1):
        remedy = "Add a column with each survey's date and time, or save one survey to a file."
        raise InputError(name, "the list seems to hold several surveys, but has no column of times", remedy)


def _zoned(time: datetime | None, clock: Clock | None) -> datetime | None:
    if time is None or time.tzinfo or clock is None or clock.zone_s is None:
        return time
    return time.replace(tzinfo=timezone(timedelta(seconds=clock.zone_s)))


def _check_shape(row: Row, found: _List, delimiter: str) -> None:
    if is_total(row):
        raise ValueError("this is a row of totals")
    if not row.ended and not is_whole(row, found.rows[-30:-1], native=False, settled=True):
        raise ValueError("the last line has no line end and looks cut short")
    if delimiter == "," and _split_at_decimal_commas(row, found):
        raise ValueError("the numbers seem to be split at their decimal commas")


def _split_at_decimal_commas(row: Row, found: _List) -> bool:
    """Whether a row has more cells than it should, with a whole number where a coordinate belongs."""
    first = min(found.columns["E"], found.columns["N"])
    expected = len(found.header.cells) if found.header else max(found.columns.values()) + 2
    numbers = [cell.lstrip("-") for cell in row.cells[first : first + 2]]
    return row.width > expected and any(map(str.isdigit, numbers)) and is_number(row.cell(first + 3))


def _point(
    row: Row, columns: dict[str, int], notation: Notation, scales: tuple[float, float], time: datetime | None
) -> Point:
    values = []
    for role in "ENZ":
        cell = row.cell(columns[role]) if role in columns else ""
        try:
            values.append(notation.read(cell))
        except ValueError:
            hint = " with this file's decimal mark" if is_number(cell) else ""
            raise ValueError(f"the coordinate '{cell[:40]}' is not a number{hint}") from None
    east, north, height = values
    name = str(row.cell(columns["P"]))
    return Point(name, east * scales[0], north * scales[0], None if math.isnan(height) else height * scales[1], time)
