"""Where a point list's header and rows are, which column is which, and in what unit."""

import math
import re
from dataclasses import dataclass, field, replace
from itertools import islice

from ingest.readers.options import metres_per, option
from ingest.readers.preamble import UNIT_KEY, stated_unit, text_of
from ingest.readers.records import HEAD_ROWS, ReadOptions
from ingest.readers.surveys.point_columns import east_is_first, named_columns, names_levels, names_points, unit_of
from monitor.errors import InputError
from monitor.tables.delimited import BLANKS, Row
from monitor.tables.headings import key, names_time
from monitor.tables.numbers import Notation, is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.table import Table, is_units
from monitor.words import listed

_ORDER_REMEDY = (
    f"Give the columns with {option('order')}: PENZ for point, east, north, height, or PNEZ for north first."
)


@dataclass(frozen=True)
class PointList:
    above: list[Row]  # the preamble
    header: Row | None
    units: Row | None
    rows: list[Row]
    columns: dict[str, int]  # by role: P; E and N, or X and Y, or neither in levelling; and perhaps Z, T and S
    restarts: list[int] = field(default_factory=list)  # the lines on which the header is repeated

    @property
    def is_levelling(self) -> bool:
        return self.columns.keys().isdisjoint("ENXY")

    def cells(self, role: str) -> list[str]:
        return [row.cell(self.columns[role]) for row in self.rows] if role in self.columns else []

    def is_point(self, row: Row) -> bool:
        """Whether a row has a coordinate, and so is no title."""
        return any(is_number(row.cell(column)) for role, column in self.columns.items() if role in "ENXYZ")


def find_list(rows: list[Row], table: Table, options: ReadOptions) -> PointList:
    head = rows[:HEAD_ROWS]
    header = next(filter(names_points, head), None) or next(filter(names_levels, head), None)
    if header is None:
        return _by_position(rows, options, table.name)
    at, place = rows.index(header), f"{table.name}, line {header.line}"
    if table.delimiter == BLANKS:
        header = header._replace(cells=_joined_headings(header.cells))
        if not (names_points(header) or names_levels(header)):
            raise InputError(
                place, "it is not clear where each heading ends", "Put commas or tabs between the columns."
            )
    body = [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
    restarts = [row.line for row in rows[at + 1 :] if row.cells == rows[at].cells]
    if again := next((row for row in body if not any(map(is_number, row.cells)) and names_points(row)), None):
        raise InputError(f"{table.name}, line {again.line}", "a different header starts here", "Split the file.")
    units = body.pop(0) if body and is_units(body[0]) else None
    columns = named_columns(header, body[:200], place)
    if "P" not in columns:
        if 0 in columns.values() or names_time(header.cells[0]):
            raise InputError(place, "no column names the points", "Add a column headed Point.")
        columns["P"] = 0
    found = PointList(rows[:at], header, units, body, columns, restarts)
    if not names_points(header) and (others := unused_numbers(found)) and "E" in (options.order or "").upper():
        return _by_position(rows, options, table.name)  # the order says what the unknown headings are
    if not names_points(header) and ("Z" not in columns or (len(others) > 1 and _has_two_coordinates(found, others))):
        raise InputError(place, "no headings name north and east, or a height alone", _ORDER_REMEDY)
    return found


def _has_two_coordinates(found: PointList, columns: list[int]) -> bool:
    """Whether two of these columns have numbers too large for a level book's staff readings and distances."""
    large = [at for at in columns if any(re.match(r"-?\d{3}", row.cell(at)) for row in found.rows[:20])]
    return len(large) > 1


def unused_numbers(found: PointList) -> list[int]:
    """The columns with no role that hold numbers with decimals."""
    rows = found.rows[:20]
    columns = [at for at in range(max((row.width for row in rows), default=0)) if at not in found.columns.values()]
    return [at for at in columns if any(is_number(row.cell(at)) and not row.cell(at).isdigit() for row in rows)]


def _joined_headings(words: list[str]) -> list[str]:
    """Headings parted by blanks, with `Point ID` and `East [m]` made one again."""
    headings: list[str] = []
    for word in words:
        if headings and (word[:1] in "([" or word.lower().rstrip(".") in ("id", "no", "name", "number")):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _by_position(rows: list[Row], options: ReadOptions, name: str) -> PointList:
    last = rows[len(rows) // 2 :][:20]
    has_heights = any(is_number(row.cell(3)) for row in last)
    letters = (options.order or ("PXYZ" if has_heights else "PXY")).upper()
    if "T" in letters and any(_is_clock(row.cell(letters.index("T") + 1)) for row in last):
        letters = letters.replace("T", "TD")  # the time of day has a column of its own
    columns = {letter: column for column, letter in enumerate(letters) if letter != "D"}
    plan = [column for role, column in columns.items() if role in "ENXY"] or [columns["Z"]]
    first = next((at for at, row in enumerate(rows) if all(is_number(row.cell(column)) for column in plan)), None)
    if first is None and not options.order and any(map(read_stamp, last[0].cells[1:3] if last else ())):
        remedy = "For readings, add headings such as Sensor, Time, Value. For points, give the order, such as PTENZ."
        raise InputError(name, "the table has no header, so it may hold readings or points", remedy)
    if first is None and not options.order and all(row.width == 2 and is_number(row.cells[1]) for row in last):
        raise InputError(
            name, "the list has one number to a name, and no header", "If they are heights, give the order PZ."
        )
    if first is None:
        raise InputError(name, "no row has coordinates where they are expected", _ORDER_REMEDY)
    # Titles have at most one number; a row with more is a point that cannot be read, and is reported.
    while first and sum(map(is_number, rows[first - 1].cells)) > 1:
        first -= 1
    if any(re.match(r"lat(?:itude)?\b", cell.lower()) for row in rows[:first] for cell in row.cells):
        raise InputError(name, "the points have latitudes and longitudes", "Export them on the site grid.")
    found = PointList(rows[:first], None, None, rows[first:], columns)
    if not options.order and any(is_number(cell) and not cell.isdigit() for cell in found.cells("P")[:1]):
        cause = "the table has no header, and its first column is neither a date nor the name of a point"
        remedy = f"For readings, add headings such as Time (s), S1. For points: g{_ORDER_REMEDY[1:]}"
        raise InputError(f"{name}, line {rows[first].line}", cause, remedy)
    return found


def _is_clock(cell: str) -> bool:
    stamp = read_stamp(cell)
    return stamp is not None and stamp.days is None


def metres_per_unit(found: PointList, options: ReadOptions, notes: list[str]) -> tuple[tuple[float, float], Row | None]:
    """Metres per unit in plan and in height, and the line of the preamble that says so, if one does."""

    def stated(roles: str) -> str | None:
        columns = [found.columns[role] for role in roles if role in found.columns]
        cells = [row.cell(column) for row in (found.header, found.units) if row for column in columns]
        return next(filter(None, map(unit_of, cells)), None)

    plan, height, line = stated("ENXY"), stated("Z"), None
    if not (plan or height):
        plan = _unit_in_column(found)
    if not (plan or height):
        line, plan = _unit_in_preamble(found.above)
    return (metres_per(plan or height, options, notes), metres_per(height or plan, options, notes)), line


def _unit_in_column(found: PointList) -> str | None:
    for column, heading in enumerate(found.header.cells if found.header else ()):
        if UNIT_KEY.fullmatch(key(heading)):
            units = {unit_of(f"({row.cell(column)})") for row in found.rows if row.cell(column)}
            if len(units) > 1:
                raise InputError(
                    f"column {heading}", "the points are in more than one unit", "Give them all in metres."
                )
            return units.pop() if units else None
    return None


def _unit_in_preamble(rows: list[Row]) -> tuple[Row | None, str | None]:
    if (stated := stated_unit(rows)) and (unit := unit_of(f"({stated[1]})")):
        return stated[0], unit
    for row in rows:
        found = re.search(r"(?i)\b(?:coordinates|dimensions|values|units?)(?: are)?(?: in)? ([a-z .]+)", text_of(row))
        if found and (unit := unit_of(f"({found[1]})")):
            return row, unit
    return None, None


def with_axes(found: PointList, notation: Notation, scale: float, options: ReadOptions, table: Table) -> PointList:
    """The list with its columns E and N decided."""
    if found.is_levelling:
        return found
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
        raise _north_unknown(found, table.name)
    axis = "east" if east_first else "north"
    if not named and ordered is None and found.rows:
        table.notes.append(f"The first coordinate was read as {axis}, since only that puts the points at the arch.")
    elif on_site not in (None, east_first):
        cause = f"read with {axis} first, the points are far from the arch, but they fit with north and east swapped"
        raise InputError(table.name, cause, f"Correct the header, {option('order')} or the band's feet.")
    elif ordered not in (None, east_first):
        table.notes.append(f"The header puts {axis} first, and is followed in place of the order {order}.")
    axes = {"E": first, "N": second} if east_first else {"N": first, "E": second}
    return replace(found, columns=found.columns | axes)


def _north_unknown(found: PointList, name: str) -> InputError:
    """Why the columns cannot be told. A table whose headings are unknown may be no point list at all."""
    top = found.above[-1] if found.above else None
    if found.header is None and top and top.width >= found.rows[0].width:
        cause = f"the headings {listed(top.cells[: top.width], 4)} name neither a time nor north and east"
        return InputError(
            name, cause, f"If these are readings, add a column of times. If they are points: g{_ORDER_REMEDY[1:]}"
        )
    why = "X may be north or east" if found.header else "the list has no header"
    return InputError(name, f"it is not clear which column is north: {why}", _ORDER_REMEDY)
