"""Point lists in text or a workbook, with or without a header, holding one survey or many."""

import math
from dataclasses import replace
from datetime import datetime
from itertools import islice, takewhile
from typing import Any

from ingest.readers.last_line import is_whole, left_note
from ingest.readers.names import add_note
from ingest.readers.preamble import note_unused
from ingest.readers.records import HEAD_ROWS, Bookmark, Point, ReadAgain, ReadOptions, SurveyFile
from ingest.readers.surveys.list_layout import PointList, find_list, metres_per_unit, unused_numbers, with_axes
from ingest.readers.surveys.list_times import ListTimes, times_of
from ingest.readers.surveys.shots import Survey
from monitor.tables import limits
from monitor.tables.delimited import Delimited, Row
from monitor.tables.numbers import Notation, decide_notation, has_sign_behind, is_number
from monitor.tables.table import Table, is_total
from monitor.tables.text import Position
from monitor.words import listed

_FIRST_ROWS = 40  # of points, which are read again to find the columns by when only the end of a list is new


def read(table: Table, options: ReadOptions, bookmark: Bookmark | None = None) -> SurveyFile:
    """With a bookmark, the last survey that was read before and those that follow it."""
    known = bookmark.state["points"] if bookmark else {}
    start = Position(*known["start"]) if known else table.start
    if isinstance(table, Delimited):
        limits.check_size(table.name, table.file.size - start.offset, limits.WHOLE_FILE_BYTES)
    first_rows = islice(table.rows(), known.get("above", HEAD_ROWS) + _FIRST_ROWS)
    rows = [*takewhile(lambda row: row.start.offset < start.offset, first_rows), *table.rows(start)]
    found = find_list(rows, table, options)
    cells = [found.cells(role) for role in "ENXYZ"]
    notation = replace(decide_notation(cells, table.name, table.delimiter, options.decimal), signs_behind=True)
    scales, unit_line = metres_per_unit(found, options, table.notes)
    found = with_axes(found, notation, scales[0], options, table)
    times = times_of(found, table, options.date_order or known.get("date_order"))
    _note_unused(found, times, unit_line, table.notes)
    titles = {row.line for row in times.titles}
    new = [row for row in found.rows if row.start.offset >= start.offset and row.line not in titles]
    end = table.file.size if isinstance(table, Delimited) else 0
    if times.columns and len(new) > 1 and _may_be_growing(new[-1], found, options):
        table.notes.append(left_note(new[-1]))
        end = new.pop().start.offset
    survey = Survey("Levelling list" if found.is_levelling else "Point list", table.name, table.notes)
    for row in new:
        try:
            _check_shape(row, found, table.delimiter)
            if row.line in times.faults:
                raise ValueError(times.faults[row.line])
            point = _point(row, found.columns, notation, scales, times.by_line.get(row.line))
            survey.add(point, row.line, row.text)
        except ValueError as error:
            survey.reject(row.line, row.text, str(error))
    meaning = [found.columns, list(times.columns.columns) if times.columns else [], notation.mark, list(scales)]
    if known and (known["meaning"] != meaning or not _follows_on(new, times, known["time"])):
        raise ReadAgain
    return replace(
        survey.result(may_be_empty=found.header is not None),
        whole_days=times.whole_days and times.heading_time is None,
        heading_time=times.heading_time,
        heading_day_only=times.whole_days,
        bookmark=_bookmark(table, found, new, times, meaning, end),
    )


def _may_be_growing(row: Row, found: PointList, options: ReadOptions) -> bool:
    return not row.ended and not options.settled and not is_whole(row, found.rows[-30:-1], native=False, settled=False)


def _follows_on(rows: list[Row], times: ListTimes, first_time: str) -> bool:
    """Whether the rows start with the survey that the bookmark stands at, and none is earlier."""
    own = [times.by_line[row.line] for row in rows if row.line in times.by_line]
    return bool(own) and own[0].isoformat() == first_time and min(map(_as_written, own)) == _as_written(own[0])


def _as_written(time: datetime) -> datetime:
    return time.replace(tzinfo=None)


def _bookmark(
    table: Table, found: PointList, rows: list[Row], times: ListTimes, meaning: list[Any], end: int
) -> Bookmark | None:
    """Where the latest survey starts, if the list ends with it. More of its points and repeats may yet be added."""
    timed = [(_as_written(times.by_line[row.line]), row) for row in rows if row.line in times.by_line]
    if not (isinstance(table, Delimited) and times.columns and timed) or times.whole_days or times.columns.swapped:
        return None
    latest = max(time for time, _ in timed)
    at = next(at for at, (time, _) in enumerate(timed) if time == latest)
    first = timed[at][1]
    stamp = times.columns.stamp(times.columns.cells(first))
    if any(time != latest for time, _ in timed[at:]) or not (stamp and stamp.days):
        return None
    state: dict[str, Any] = {
        "start": list(first.start),
        "time": times.by_line[first.line].isoformat(),
        "meaning": meaning,
    }
    state |= {"above": len(found.above), "date_order": times.order}
    return Bookmark(end, {"delimiter": table.delimiter, "points": state})


def _note_unused(found: PointList, times: ListTimes, unit_line: Row | None, notes: list[str]) -> None:
    if "Z" not in found.columns:
        notes.append("No column of heights was found.")
    if unused := [at for at in unused_numbers(found) if not times.columns or at not in times.columns.columns]:
        names = [(found.header and found.header.cell(at)) or f"column {at + 1}" for at in unused]
        notes.append(f"These columns of numbers are not used: {listed(names)}.")
    if any(cell.startswith("(") and has_sign_behind(cell) for role in "ENZ" for cell in found.cells(role)):
        add_note(notes, "Numbers in brackets were read as negative.")
    note_unused([row for row in found.above if found.header or row.width < 3], [*times.titles, unit_line], notes)


def _check_shape(row: Row, found: PointList, delimiter: str) -> None:
    if is_total(row):
        raise ValueError("this is a row of totals")
    if not row.ended and not is_whole(row, found.rows[-30:-1], native=False, settled=True):
        raise ValueError("the last line has no line end and looks cut short")
    if delimiter == "," and _split_at_decimal_commas(row, found):
        raise ValueError("the numbers seem to be split at their decimal commas")


def _split_at_decimal_commas(row: Row, found: PointList) -> bool:
    """Whether a row has more cells than it should, with a whole number where a coordinate belongs."""
    first = min(found.columns[role] for role in ("Z" if found.is_levelling else "EN"))
    expected = len(found.header.cells) if found.header else max(found.columns.values()) + 2
    numbers = [cell.lstrip("-") for cell in row.cells[first : first + 2]]
    if found.is_levelling:
        return row.width > (expected if found.header else expected - 1) and all(map(str.isdigit, numbers))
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
    height_m = None if math.isnan(height) else height * scales[1]
    if "E" not in columns:
        return Point(name, None, None, height_m, time)
    return Point(name, east * scales[0], north * scales[0], height_m, time)
