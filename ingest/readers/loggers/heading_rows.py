"""What each of the rows at the head of a logger's table holds: names, units, or facts such as a tare."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ingest.readers.preamble import UNIT_KEY, date_in
from ingest.readers.times.parts import parts_named
from monitor.tables.delimited import Row
from monitor.tables.headings import key, names_time
from monitor.tables.numbers import is_missing, is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.table import is_units
from monitor.tables.text import Position

_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|[uµμ](?:e|ε|s|m/m|strain)|micro ?strains?|strain units?|°.?|deg ?[cf]?|[ck]|[cmk]?m|[km]?pa|k?hz"
    r"|m?v(?:/v|olts?)?|ma|k?n|digits?|b|%|k?ohms?|m?rad|mm/m|psi|bar|in|s|-"
)
_FACT = re.compile(
    "tare|zero|offset|initial|baseline|factor|gain|scale|coeff|range|limit|min|max|mean|average|location|position|type"
    "|serial|calib|install|site|project|operator|client|comment|note|description"
)


@dataclass(frozen=True)
class Header:
    format: str
    row: Row | None  # the names; None where the records start at once
    units: list[str]
    data: Position  # where the records start
    native: bool = False  # a logger's own format, not saved again by a spreadsheet
    above: list[Row] = field(default_factory=list)  # the preamble
    unused: list[Row] = field(default_factory=list)  # rows of headings that give neither names nor units


def names_row(rows: Sequence[Row], record: Row) -> Row | None:
    """Which of the rows above the first record names the channels. Numbers do so only where no row has words."""
    columns = [column for column, cell in enumerate(record.cells) if is_number(cell)]

    def merit(row: Row) -> tuple[bool, bool, int, bool]:
        cells = {cell for column in columns if not is_missing(cell := row.cell(column))}
        words = 2 * sum(map(is_number, cells)) < len(cells)
        joined_on = rows[-1].line - row.line == len(rows) - 1 - rows.index(row)  # no empty line comes between
        return words and not _holds_units(row), not _states_fact(row), len(cells), joined_on

    def may_name(row: Row) -> bool:
        cells = [row.cell(column) for column in columns]
        if any(not cell.isdigit() and read_stamp(cell) for cell in cells):
            return False
        numbers = any(is_number(cell) and not cell.isdigit() for cell in cells)
        is_fact = _states_fact(row) and "serial" not in key(row.cells[0])
        return not numbers or not (is_fact or re.search(r"\d", row.cells[0]))

    return max(filter(may_name, rows), key=merit, default=None)


def header_from(rows: Sequence[Row], at: int) -> Header:
    """The header whose names are in `rows[at]`. `rows` run from the top of the table to its first record."""
    names, above, under = rows[at], list(rows[:at]), []
    for row in rows[at + 1 :]:
        if not _is_heading_row(row):
            break
        under.append(row)
    data = (under or [names])[-1].end
    others = list(under)
    while above and _spans_columns(above[-1], names):
        others.append(above.pop())
    units = next(filter(_holds_units, others), None)
    for row in others:
        if row is not units and (told_apart := _told_apart(names, row)):
            names = told_apart
            others.remove(row)
            break
    if units is None and under and under[0] in others and not _states_fact(under[0]):
        units = None if any(re.search(r"\d", cell) for cell in under[0].cells) else under[0]
    unused = sorted((row for row in others if row is not units), key=lambda row: row.line)
    return Header("table", names, units.cells if units else [], data, above=above, unused=unused)


def _is_heading_row(row: Row) -> bool:
    """Whether a row under the names belongs to the header. One with numbers must start with a word, such as Tare."""
    if not row.ended or len(row.cells) < 2 or (row.width == 1 and not is_units(row)):
        return False
    if any(is_number(cell) or (not cell.isdigit() and read_stamp(cell)) for cell in row.cells):
        return bool(re.fullmatch(r"\D+", row.cells[0])) and (_states_fact(row) or "axis" in key(row.cells[0]))
    return not date_in(row) and not row.cells[0].endswith(":")


def _spans_columns(row: Row, names: Row) -> bool:
    """Whether a row above the names has cells over their columns, and is no title or key with its value."""
    filled = sum(map(bool, row.cells))
    joined_on = names.line - row.line <= 4 and row.width <= names.width and not row.cells[0].endswith(":")
    return joined_on and (filled > 2 or (not row.cells[0] and filled > 1))


def _holds_units(row: Row) -> bool:
    cells = [cell for cell in row.cells[1:] if cell]
    return bool(UNIT_KEY.fullmatch(key(row.cells[0]))) or 2 * sum(bool(_UNIT.fullmatch(c)) for c in cells) > len(cells)


def _states_fact(row: Row) -> bool:
    return bool(_FACT.search(key(row.cells[0])))


def _told_apart(names: Row, other: Row) -> Row | None:
    """The names joined with another row of headings, if they need it and it makes them all different.

    A heading in the upper row stands for the empty cells to its right, as a merged cell does.
    """
    width = max(names.width, other.width)
    own = [names.cell(column) for column in range(width)]
    columns = [column for column in range(1, width) if not names_time(own[column]) and own[column] + other.cell(column)]
    columns = [column for column in columns if column not in parts_named(own).values()]
    counts = Counter(own[column] for column in columns)
    if (max(counts.values(), default=0) < 2 and "" not in counts) or any(
        "." in c and is_number(c) for c in other.cells
    ):
        return None
    upper, lower = sorted((names, other), key=lambda row: row.line)
    cells, group = list(own), ""
    for column in columns:
        group = upper.cell(column) or group
        both = [group, lower.cell(column)]
        cells[column] = other.cell(column) if len(counts) == 1 else " ".join(filter(None, both))
    joined = [cells[column] for column in columns]
    return names._replace(cells=cells) if all(joined) and len(set(joined)) == len(joined) else None
