"""The time of each row of a point list: from its columns, or from the title that it stands under."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, timezone

import numpy as np

from ingest.readers.options import option
from ingest.readers.preamble import date_in, only_date
from ingest.readers.surveys.list_layout import PointList
from ingest.readers.times.columns import DITTO, TimeColumns
from ingest.readers.times.day_and_month import dates_of, with_swaps_undone
from ingest.readers.times.finding import TimeSearch
from ingest.readers.times.midnight import with_midnights_moved
from ingest.readers.times.timeline import Time, Timeline
from ingest.readers.times.zones import offsets_s, stated_zone
from monitor.clock import DAY
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import names_time, split_unit
from monitor.tables.stamps import EPOCH
from monitor.tables.table import Table
from monitor.tables.times import decide_order

_SEVERAL = "the list seems to hold several surveys, but has no column of times"
_SEVERAL_REMEDY = "Add a column with each survey's date and time, or save one survey to a file."


@dataclass
class ListTimes:
    columns: TimeColumns | None = None
    order: str | None = None
    by_line: dict[int, datetime] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)  # by line: why a row has no time
    titles: list[Row] = field(default_factory=list)  # the lines that were used for their date or zone
    whole_days: bool = False
    heading_time: datetime | None = None  # where one title dates the whole list


def times_of(found: PointList, table: Table, order: str | None) -> ListTimes:
    titles = [row for row in found.rows if not found.is_point(row) and date_in(row)]
    first_point = next(filter(found.is_point, found.rows), None)
    if first_point and not (titles and titles[0].line < first_point.line) and (above := only_date(found.above)):
        titles.insert(0, above)
    times = ListTimes(_time_columns(found, table, bool(titles)))
    zone_line, zone = stated_zone(found.above) or (None, "")
    if times.columns:
        zone = times.columns.zone or zone
        written = _from_columns(times, found, titles, table, order)
    else:
        written = _from_titles(times, found, titles, table, order)
    times.whole_days = bool(written) and not any(micros % DAY for micros, _ in written.values())
    if zone and written and not times.whole_days:
        offsets = offsets_s(zone, np.array([micros for micros, _ in written.values()], np.int64)).tolist()
        for (line, (micros, own)), offset in zip(written.items(), offsets, strict=True):
            written[line] = micros, offset if own is None else own
        if zone_line:
            times.titles.append(zone_line)
            table.notes.append(f"Times are read in the zone {zone}, as the file states.")
    times.by_line = {line: _moment(*time) for line, time in written.items()}
    if not times.columns and len(titles) == 1 and times.by_line and not times.faults:
        times.heading_time, times.by_line = next(iter(times.by_line.values())), {}
    return times


def _moment(micros: int, zone_s: int | None) -> datetime:
    zone = None if zone_s is None else timezone(timedelta(seconds=zone_s))
    return (EPOCH + timedelta(microseconds=micros)).replace(tzinfo=zone)


def _time_columns(found: PointList, table: Table, dated_above: bool) -> TimeColumns | None:
    width = max((row.width for row in found.rows), default=0)
    taken = {column for role, column in found.columns.items() if role in "PENZ"}
    names = [found.header.cell(column) if found.header and column not in taken else "" for column in range(width)]
    if "T" in found.columns and found.columns["T"] < width:
        names[found.columns["T"]] = "date"
    timed = [column for column, heading in enumerate(names) if heading and names_time(heading)]
    points = list(filter(found.is_point, found.rows))
    dated = [row for row in points if any(map(row.cell, timed))] or points
    rows = list({row.line: row for row in (*dated[:: len(dated) // 20 + 1], *points[:20])}.values())
    sample = [row._replace(cells=["0" if at in taken else cell for at, cell in enumerate(row.cells)]) for row in rows]
    units = [split_unit(heading)[1] for heading in names]
    columns = TimeSearch(names, units, sample, table.name, table.notes, dated_above).dates() if sample else None
    if columns is None and (unused := [cell for row in sample for cell in map(row.cell, timed) if cell]):
        if "T" in found.columns:
            place = f"{table.name}, column {found.columns['T'] + 1}"
            raise InputError(place, f"'{unused[0][:40]}' is not a date and time", f"Check {option('order')}.")
        table.notes.append(f"Times such as '{unused[0][:40]}' have no date, and are not used.")
    if columns is None:
        return None
    untimed = sum(any(cell in DITTO for cell in columns.cells(row)) for row in points)
    return replace(columns, written_once=columns.written_once or 4 * untimed >= len(points))


def _from_columns(
    times: ListTimes, found: PointList, titles: list[Row], table: Table, order: str | None
) -> dict[int, Time]:
    assert times.columns
    columns = with_swaps_undone(times.columns, found.rows, lambda: found.rows, table.name, table.notes)
    rows = [*titles[:1], *found.rows] if titles and titles[0] in found.above else found.rows
    times.columns, times.order = columns, decide_order(dates_of(columns, rows), table.name, order)
    timeline = Timeline(columns, times.order, table.notes, {})
    written: dict[int, Time] = {}
    lines_of: dict[str, list[int]] = {}
    above: Row | None = None
    for row in rows:
        name, cells = row.cell(found.columns["P"]), columns.cells(row)
        if row in titles or not found.is_point(row):
            if columns.written_once and (row in titles or not name) and timeline.take_title(row):
                times.titles.append(row)
                continue
            if not any(cells):
                continue
        try:
            # The second face of a point has the time of the first.
            repeat = above and above.cell(found.columns["P"]) == name and all(cell in DITTO for cell in cells)
            written[row.line] = written[above.line] if above and repeat else timeline.read(cells, name)
            lines_of.setdefault(name, []).append(row.line)
            above = row
        except ValueError as error:
            times.faults[row.line], above = str(error), None
    for lines in lines_of.values():
        moved = with_midnights_moved(np.array([written[line][0] for line in lines], np.int64), (), table.notes)
        written |= {line: (micros, written[line][1]) for line, micros in zip(lines, moved.tolist(), strict=True)}
    return written


def _from_titles(
    times: ListTimes, found: PointList, titles: Sequence[Row], table: Table, order: str | None
) -> dict[int, Time]:
    """Refuses several surveys with no times: averaging them as repeats would hide the movement between them."""
    dates = {row.line: dated for row in titles if (dated := date_in(row))}
    try:
        times.order = decide_order(dates.values(), table.name, order)
    except InputError:
        if len(dates) > 1:
            raise
        table.notes.append(f"The date on line {titles[0].line} is not used, since it is not clear which is the day.")
        dates = {}
    times.titles += [row for row in titles if row.line in dates]
    written: dict[int, Time] = {}
    blocks: dict[tuple[str, int | None], set[tuple[int, str]]] = {}  # where each point stands at each time
    date_lines = sorted(dates)
    starts = sorted({*found.restarts, *dates, *(row.line for row in found.rows if _starts_survey(row, found))})
    for row in filter(found.is_point, found.rows):
        date_line = _last_before(date_lines, row.line)
        stamp = None if date_line is None else dates[date_line][1]
        micros = stamp.micros(times.order) if stamp else None
        if stamp and micros is not None:
            written[row.line] = micros, stamp.zone_s
        elif dates:
            times.faults[row.line] = "no date stands above the point"
        block = _last_before(starts, row.line) or 0
        epoch = row.cell(found.columns["S"]) if "S" in found.columns else ""
        blocks.setdefault((row.cell(found.columns["P"]), micros), set()).add((block, epoch))
    if any(len(places) > 1 for places in blocks.values()):
        raise InputError(table.name, _SEVERAL, _SEVERAL_REMEDY)
    return written


def _last_before(lines: Sequence[int], line: int) -> int | None:
    count = bisect_left(lines, line)
    return lines[count - 1] if count else None


def _starts_survey(row: Row, found: PointList) -> bool:
    """Whether a row is a title such as `Epoch 2`, or one with a date that cannot be read."""
    numbered = r"(?i)^\W*(?:survey|epoch|campaign|cycle|phase|lift|pomiar|messung)\b|\d+([-/.])\d\d?\1\d+"
    return not found.is_point(row) and bool(re.search(numbered, row.text))
