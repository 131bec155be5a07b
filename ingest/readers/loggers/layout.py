"""What each column of a logger's table is, judged from its header and some of its records."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any

from ingest.readers.clock import Clock, find_clock
from ingest.readers.loggers.header import CAMPBELL_LINES, Header, starts_again
from ingest.readers.names import add_note, distinct
from ingest.readers.records import ReadOptions
from monitor.errors import InputError
from monitor.tables.delimited import BLANKS, Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import Notation, is_missing, is_number, settle_notation
from monitor.tables.stamps import read_stamp
from monitor.tables.table import Table
from monitor.words import listed

_COUNTERS = {"record", "recnbr", "recordno", "recordnumber", "lp"}
_LABEL = re.compile(
    r"(?:channel|sensor|gauge|gage|variable|parameter|tag|series|kanal|czujnik)(?:name|id|no|code|ref)?"
)
_MAYBE_LABEL = re.compile(r"(?:name|nazwa|id|device|node|point|instrument|location|label|metric)(?:name|id)?")
_NOT_LABEL = re.compile(
    "unit|status|state|flag|qual|alarm|comment|note|remark|uwagi|phase|lift|stage|event|time|date|tm[xn]"
)
_VALUE = {"value", "reading", "val", "measurement", "result", "wartosc", "odczyt", "wert", "messwert"}
_SAMPLE_CELLS = 2000


@dataclass(frozen=True)
class Layout:
    header: Header
    names: list[str]  # of every column
    units: list[str]
    clock: Clock
    date_order: str | None
    zoned: bool  # each time states its zone
    channels: dict[int, str]  # by column. In a long table, what follows the label in a channel's name
    labels: tuple[int, ...]  # the columns that name each row's channel, in a long table
    notation: Notation
    usual_cells: int  # in a line
    fewest_cells: int  # in a line that is not cut short


def lay_out(table: Table, header: Header, options: ReadOptions, known: Mapping[str, Any]) -> Layout:
    """`known` is what an earlier read of the same file settled."""
    place = f"{table.name}, line {header.row.line if header.row else header.data.line}"
    sample = _sample(takewhile(lambda row: row.cells[0] not in CAMPBELL_LINES, table.rows(header.data)))
    if header.row and sample and not sample[0].ended and (header.native or not _looks_full(sample[0], header.row)):
        sample = []
    names, units = _names_and_units(header, sample, table)
    clock = find_clock(names, units, sample, place, table.notes)
    sample = list(takewhile(lambda row: not starts_again(row, header, clock.columns[0]), sample))
    sample = [row for row in sample if clock.elapsed_s or clock.stamp(clock.cells(row))]
    usual = Counter(len(row.cells) for row in sample).most_common(1)[0][0] if sample else len(names)
    wider = [row for row in sample + _last_rows(table, header, clock, usual) if row.width <= len(names)]
    numeric, text = _sort_columns(names, clock, wider, header)
    labels = () if header.format != "table" else _labels(names, numeric, text, clock, wider)
    numeric = [column for column in numeric if column not in labels]
    if labels and any(_is_value(names[column]) for column in numeric):
        filled = {column for column in numeric if any(is_number(row.cell(column)) for row in wider)}
        numeric = [column for column in numeric if column in filled or _is_value(names[column])]
    _check_one_clock(names, numeric, clock, sample, place)
    if not numeric:
        raise InputError(place, "no column holds readings", "Check that the table has numbers beside its times.")
    if text := [column for column in text if column not in labels]:
        add_note(table.notes, f"Columns of text are not channels: {listed([names[column] for column in text])}.")
    counted = [*numeric, *clock.columns[: bool(clock.elapsed_s)]]
    cells = [[row.cell(column) for row in wider] for column in counted]
    if known.get("decimal") and not options.decimal:
        notation = Notation(known["decimal"], known["grouped"])
    else:
        notation = settle_notation(cells, table.name, table.delimiter, options.decimal, one_writer=True)
    stamps = [stamp for row in sample[:20] if not clock.elapsed_s and (stamp := clock.stamp(clock.cells(row)))]
    return Layout(
        header,
        names,
        units,
        clock,
        options.date_order or known.get("date_order") or _date_order(table, header, clock, sample),
        2 * sum(stamp.zone_s is not None for stamp in stamps) > len(stamps),
        _channel_names(names, numeric, bool(labels), table.notes),
        labels,
        notation,
        usual,
        _fewest_cells(table, header, names, max(*numeric, *labels, *clock.columns) + 1, sample),
    )


def _sample(rows: Iterable[Row]) -> list[Row]:
    sample: list[Row] = []
    cells = 0
    for row in islice(rows, 100):
        if (cells > _SAMPLE_CELLS and len(sample) > 4) or (sample and not row.ended):
            break
        sample.append(row)
        cells += len(row.cells)
    return sample


def _looks_full(row: Row, names: Row) -> bool:
    return len(row.cells) >= names.width and any(map(is_number, row.cells))


def _last_rows(table: Table, header: Header, clock: Clock, usual: int) -> list[Row]:
    """Records from the far end, which show a gauge that was wired late or a second channel of a long table."""
    rows = [row for row in table.last_rows() if len(row.cells) == usual and row.start.offset >= header.data.offset]
    return [
        row for row in _sample(reversed(rows)) if is_number(row.cell(clock.columns[0])) or clock.stamp(clock.cells(row))
    ]


def _names_and_units(header: Header, sample: list[Row], table: Table) -> tuple[list[str], list[str]]:
    names = list(header.row.cells[: header.row.width]) if header.row else []
    units = list(header.units)
    width = max((row.width for row in sample), default=0)
    if header.row is None:
        add_note(table.notes, "The table has no header, so its channels are named by their column.")
        names = [""] * width
    elif table.delimiter == BLANKS and sample:
        for at in reversed([at for at, name in enumerate(names) if at and name[:1] + name[-1:] in ("()", "[]")]):
            names[at - 1 : at + 1] = [f"{names[at - 1]} {names[at]}"]
        if width == len(names) + 1 and ":" in sample[0].cell(1) and read_stamp(sample[0].cell(0)):
            names.insert(1, "time")  # one heading stands over a date and a time of day
            units.insert(1, "")
    units += [""] * len(names)
    return names, [units[at].strip("()[]") or split_unit(name)[1] for at, name in enumerate(names)]


def _sort_columns(names: list[str], clock: Clock, rows: list[Row], header: Header) -> tuple[list[int], list[int]]:
    """The columns of readings and those of text. A column with nothing in it yet is taken for readings."""
    numeric: list[int] = []
    text: list[int] = []
    for column, name in enumerate(names):
        if column in clock.columns or key(name) in _COUNTERS or name == "#":
            continue
        cells = {row.cell(column) for row in rows}
        filled = [cell for cell in cells if not is_missing(cell)]
        numbers = sum(map(is_number, filled))
        if not name and header.row and (column == 0 or not numbers):
            continue  # a row index, or a gap between columns
        # A logger quotes an empty string, but writes NAN for a missing number.
        empty_string = header.native and cells == {""}
        (text if empty_string or (2 * numbers < len(filled) and numbers < 3) else numeric).append(column)
    return numeric, text


def _labels(names: list[str], numeric: list[int], text: list[int], clock: Clock, rows: list[Row]) -> tuple[int, ...]:
    """The columns that say which channel a row belongs to; none in a wide table."""
    keys = [key(split_unit(name)[0]) for name in names]
    one_value = any(_is_value(names[column]) for column in numeric)

    def variety(columns: Iterable[int]) -> int:
        return len({tuple(row.cell(column) for column in columns) for row in rows})

    def tells_apart(column: int) -> bool:
        """Whether rows at one time differ in this column, for most times."""
        return variety([*clock.columns, *labels, column]) >= 1.5 * variety([*clock.columns, *labels]) > 0

    def holds_ids(column: int) -> bool:
        """Whether a few names such as S1 recur beside the only column of numbers, whatever their times."""
        ids = {row.cell(column) for row in rows}
        alone = len(numeric) == 1 and not labels and 1 < len(ids) < len(rows)
        return alone and all(re.fullmatch(r"\S*\d\S*", name) and not read_stamp(name) for name in ids)

    labels: list[int] = []
    for column in sorted([*text, *numeric], key=lambda column: (not _LABEL.fullmatch(keys[column]), column)):
        strong, weak = bool(_LABEL.fullmatch(keys[column])), bool(_MAYBE_LABEL.fullmatch(keys[column]))
        if column in text:
            named = strong or (weak and not labels and (one_value or variety([column]) > 1))
            chosen = named or (not _NOT_LABEL.search(keys[column]) and (tells_apart(column) or holds_ids(column)))
        else:
            whole = all(row.cell(column).isdigit() for row in rows)
            repeats = variety([column]) < len(rows)
            chosen = whole and (
                (strong and (one_value or tells_apart(column))) or (weak and repeats and tells_apart(column))
            )
        if chosen:
            labels.append(column)
    return tuple(sorted(labels))


def _channel_names(names: list[str], numeric: list[int], long: bool, notes: list[str]) -> dict[int, str]:
    written = distinct([names[column] or f"column {column + 1}" for column in numeric], notes)
    channels = dict(zip(numeric, written, strict=True))
    values = [column for column in numeric if _is_value(names[column]) or len(numeric) == 1]
    if long and values:
        channels[values[0]] = ""
    return channels


def _date_order(table: Table, header: Header, clock: Clock, sample: list[Row]) -> str | None:
    dates = [row.cell(clock.columns[0]) for row in sample]
    year_not_first = sum(bool(re.search(r"(?<![\d:./-])\d\d?([-/.]) ?\d\d?\1", date)) for date in dates)
    if clock.elapsed_s or 2 * year_not_first <= len(dates):
        return None
    order = clock.date_order(table.rows(header.data), f"{table.name}, line {sample[0].line}")
    if order:
        add_note(table.notes, f"Dates were read as {order}, the only order that fits the series.")
    return order


def _fewest_cells(table: Table, header: Header, names: list[str], needed: int, sample: list[Row]) -> int:
    """A line with too few cells was probably cut, perhaps inside a number, unless its writer drops empty cells."""
    if header.format != "table":
        return len(names) if table.delimiter else 1
    short = sum(len(row.cells) < needed for row in sample)
    # Worldsensing and dataTaker loggers, known by these headings, do drop them.
    habit = short > max(2, 0.1 * len(sample)) or not {"dateandtime", "tz"}.isdisjoint(map(key, names))
    return 2 if habit and table.delimiter != BLANKS else needed


def _is_value(heading: str) -> bool:
    return key(split_unit(heading)[0]) in _VALUE


def _check_one_clock(names: list[str], numeric: list[int], clock: Clock, sample: list[Row], place: str) -> None:
    """Refuse tables set side by side, whose later channels would get the first one's times."""
    first = clock.columns[0]
    stem = re.sub(r"\d", "", key(names[first]))
    for column in range(min(numeric, default=0) + 1, max(numeric, default=0)):
        twin = column != first and stem and re.sub(r"\d", "", key(names[column])) == stem
        if twin and any(row.cell(column) != row.cell(first) for row in sample):
            cause = f"columns {first + 1} and {column + 1} both hold times, and they differ"
            raise InputError(place, cause, "Save each time column with its channels as a file of its own.")
