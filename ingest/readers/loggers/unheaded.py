"""Logger files with no header, whose times are plain numbers. They are refused for what they are."""

from collections.abc import Callable, Sequence

from ingest.readers.times.columns import NO_STAMP, digits_us
from ingest.readers.times.date_column import in_day_range
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.numbers import is_number
from monitor.tables.stamps import UNIX_SECONDS, read_stamp

_HEADINGS = "Add a row of headings, such as {}, then a name for each channel."


def refuse_unheaded_readings(head: Sequence[Row], name: str, *, as_points: bool) -> None:
    """Refuse such a file. If the user gives it `as_points`, only a year among the numbers proves that it is one."""
    if not head:
        return
    rows = [row for row in head if row.ended and row.width > 1][-30:] or head

    def mostly(holds: Callable[[list[str]], bool]) -> bool:
        return sum(holds([row.cell(column) for column in range(6)]) for row in rows) > 0.6 * len(rows)

    few_ids = 2 * len({row.cells[0] for row in rows}) <= len(rows) + 2
    with_year = mostly(
        lambda c: _within(c[0], 1, 1023) and _is_year(c[1]) and _is_day_and_hhmm(c[2], c[3]) and bool(c[4])
    )
    no_year = not as_points and mostly(lambda c: _within(c[0], 1, 1023) and _is_day_and_hhmm(c[1], c[2]) and bool(c[3]))
    if few_ids and (with_year or no_year):
        raise InputError(name, "Campbell mixed-array files are not read", "Export it with a header and times.")
    for start in (0, 1):
        if mostly(lambda c: len(c[start]) == 4 and _is_year(c[start]) and _is_rest_of_date(c[start + 1 :])):  # noqa: B023
            cause = "this seems to be a logger's table with its times in parts, but it has no header"
            raise InputError(name, cause, _HEADINGS.format("Year, Month, Day, Hour, Minute or Year, Julian day, hhmm"))
    if as_points:
        return
    days = head[0].cells[1 : head[0].width]
    rising = len(days) > 1 and all(map(in_day_range, days)) and days == sorted(set(days))
    if rising and len(head) > 1 and not any(in_day_range(row.cell(1)) for row in head[1:]):
        cause = "the dates across the top seem to be written as a spreadsheet's day numbers"
        raise InputError(name, cause, "Format them as dates, and save the file again.")
    if mostly(
        lambda c: any(_within(c[0].partition(".")[0], *(round(s * per) for s in UNIX_SECONDS)) for per in (1, 1000))
    ):
        cause = "this seems to be a logger's table that starts with Unix time, but it has no header"
        raise InputError(name, cause, _HEADINGS.format("Timestamp"))
    if mostly(
        lambda c: (
            is_number(c[1]) and ":" in c[0] and read_stamp(c[0]) is not None and not (read_stamp(c[0]) or NO_STAMP).days
        )
    ):
        raise InputError(name, "the records have times of day, but no date", "Add a header and a column of dates.")


def _within(cell: str, low: int, high: int) -> bool:
    return cell.isascii() and cell.isdigit() and len(cell) < 20 and low <= int(cell) <= high


def _is_year(cell: str) -> bool:
    return _within(cell, 1970, 2100) or (len(cell) <= 2 and _within(cell, 0, 99))


def _is_day_and_hhmm(day: str, hhmm: str) -> bool:
    return _within(day, 1, 366) and hhmm.isdigit() and digits_us(hhmm, "hhmm") is not None


def _is_rest_of_date(cells: list[str]) -> bool:
    return bool(cells[2]) and (_is_day_and_hhmm(*cells[:2]) or (_within(cells[0], 1, 12) and _within(cells[1], 1, 31)))
