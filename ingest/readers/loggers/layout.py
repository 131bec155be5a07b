"""What each column of a logger's table is, judged from its header and some of its records.

Every column, row of headings and line of the preamble is used, or named in a note, or the cause of a refusal.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, takewhile
from typing import Any

import numpy as np

from ingest.readers.loggers import geokon
from ingest.readers.loggers.believable import check_one_sensor_each, note_odd_names
from ingest.readers.loggers.columns import channel_names, names_and_units, sort_columns, value_column
from ingest.readers.loggers.header import CAMPBELL_LINES, starts_again
from ingest.readers.loggers.heading_rows import Header
from ingest.readers.loggers.labels import LabelSearch, is_quantity, is_value, numbers_sensor
from ingest.readers.loggers.timing import find_times
from ingest.readers.names import add_note
from ingest.readers.preamble import UNIT_KEY, note_unused, stated_unit, text_of
from ingest.readers.records import ReadOptions
from ingest.readers.times.columns import DITTO, TimeColumns
from monitor.clock import DAY
from monitor.errors import InputError
from monitor.tables.delimited import BLANKS, Row
from monitor.tables.headings import key
from monitor.tables.numbers import Notation, decide_notation, is_number, rough_value
from monitor.tables.table import Table
from monitor.words import listed

_SAMPLE_CELLS = 2000


@dataclass(frozen=True)
class Layout:
    header: Header
    names: list[str]  # of every column
    units: list[str]
    clock: TimeColumns
    date_order: str | None
    date_line: Row | None  # the line of the preamble that gives the first date
    zoned: bool  # each time states its zone
    channels: dict[int, str]  # the columns of readings, with their headings made distinct
    labels: tuple[int, ...]  # the columns that name each row's sensor, in a long table
    labels_once: bool  # a sensor's name stands once for several rows
    label_units: dict[str, str]  # each sensor's unit, where a column gives it
    notation: Notation
    usual_cells: int  # in a line
    fewest_cells: int  # in a line that is not cut short

    def channels_of(self, sensor: str) -> dict[str, str]:
        """The names of the channels in a row of this sensor, or of none, with their units."""
        if not sensor:
            return {name: self.units[column] for column, name in self.channels.items()}
        value = value_column(self.names, list(self.channels))
        own = {value: self.label_units.get(sensor, "")}
        return {
            sensor if column == value else f"{sensor} {name}": own.get(column) or self.units[column]
            for column, name in self.channels.items()
        }


def lay_out(table: Table, header: Header, options: ReadOptions, known: Mapping[str, Any]) -> Layout:
    """Decide what each column is. `known` is what an earlier read of the same file decided."""
    place = f"{table.name}, line {header.row.line if header.row else header.data.line}"
    sample = _sample(takewhile(lambda row: row.cells[0] not in CAMPBELL_LINES, table.rows(header.data)))
    if header.row and sample and not sample[0].ended and (header.native or not _looks_full(sample[0], header.row)):
        sample = []
    names, units = names_and_units(header, sample, table)
    timing = find_times(table, header, names, units, sample, options.date_order, known)
    clock = timing.columns
    sample = list(takewhile(lambda row: not starts_again(row, header, clock.columns[0]), sample))
    sample = [row for row in sample if _is_record(row, clock)]
    usual = Counter(len(row.cells) for row in sample).most_common(1)[0][0] if sample else len(names)
    first = [row for row in sample if row.width <= len(names)]
    wider = first + [row for row in _last_rows(table, header, clock, usual) if row.width <= len(names)]
    numeric, text = sort_columns(names, clock.columns, wider, header)
    filled = _filled_down(first, [*clock.columns, *text]) + wider[len(first) :]
    times_us = _rough_times_us(first, clock, timing.order)
    if header.format == "table":
        found = LabelSearch(names, numeric, text, clock.columns, filled, times_us).find()
        labels = tuple(sorted({*found, *known.get("labels", ())}))
    else:
        labels = (0,) if header.format == geokon.FORMAT and 0 not in clock.columns else ()
    numeric = [column for column in numeric if column not in labels]
    if labels and any(is_value(names[column]) for column in numeric):
        in_use = {column for column in numeric if any(is_number(row.cell(column)) for row in wider)}
        numeric = [column for column in numeric if column in in_use or is_value(names[column])]
    _check_one_clock(names, numeric, clock, sample, place)
    if not numeric:
        raise InputError(place, "no column holds readings", "Check that the table has numbers beside its times.")
    if header.row is None:
        _check_needs_no_header(numeric, text, labels, first, place)
    unit_column = next((column for column in text if UNIT_KEY.fullmatch(key(names[column]))), None)
    label_units = {} if unit_column is None else {_label(row, labels): row.cell(unit_column) for row in filled}
    unit_line = stated_unit(header.above)
    usual_unit = label_units.get("") or (unit_line[1] if unit_line else "")
    stamps = [stamp for row in sample[:20] if not clock.elapsed_s and (stamp := clock.stamp(clock.cells(row)))]
    stamps = [stamp for stamp in stamps if stamp.days] or stamps
    layout = Layout(
        header,
        names,
        [unit or (usual_unit if len(numeric) == 1 or not label_units else "") for unit in units],
        clock,
        timing.order,
        timing.date_line,
        2 * sum(stamp.zone_s is not None for stamp in stamps) > len(stamps),
        channel_names(names, numeric, table.notes),
        labels,
        _are_labels_written_once(first, labels),
        label_units,
        _notation(table, wider, [*numeric, clock.columns[0]] if clock.elapsed_s else numeric, options, known),
        usual,
        _fewest_cells(table, header, names, max(*numeric, *labels, *clock.columns) + 1, sample),
    )
    _note_unused_columns(layout, [at for at in text if at not in labels and at != unit_column], wider, table.notes)
    note_unused(header.above, [*timing.lines_used, unit_line[0] if unit_line else None], table.notes)
    if header.format == "table":
        _check_believable(layout, filled[: len(first)], times_us, place, table.notes)
    return layout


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


def _is_record(row: Row, clock: TimeColumns) -> bool:
    if clock.elapsed_s:
        return True
    stamp = clock.stamp(clock.cells(row))
    if stamp is None or (not stamp.days and stamp.clock_us is None) or clock.written_once:
        return stamp is not None and clock.written_once and any(map(is_number, row.cells))
    return True


def _last_rows(table: Table, header: Header, clock: TimeColumns, usual: int) -> list[Row]:
    """Records from the far end, which show a gauge that was wired late or a second channel of a long table."""
    rows = [row for row in table.last_rows() if len(row.cells) == usual and row.start.offset >= header.data.offset]
    rows = _sample(reversed(rows))
    if clock.elapsed_s:
        return [row for row in rows if is_number(row.cell(clock.columns[0]))]
    return [row for row in rows if _is_record(row, clock) and clock.cells(row)[0] not in DITTO]


def _filled_down(rows: Sequence[Row], columns: Sequence[int]) -> list[Row]:
    """The rows, with each empty cell of these columns taken from above, where the column starts filled."""
    columns = [column for column in columns if rows and rows[0].cell(column)]
    filled = list(rows[:1])
    for row in rows[1:]:
        if empty := [column for column in columns if row.cell(column) in DITTO]:
            width = max(len(row.cells), max(empty) + 1)
            row = row._replace(cells=[(filled[-1] if at in empty else row).cell(at) for at in range(width)])
        filled.append(row)
    return filled


def _rough_times_us(rows: Sequence[Row], clock: TimeColumns, order: str | None) -> list[int]:
    """A time for each row that is good enough to see their order by."""
    times = [0]
    for row in rows:
        stamp = None if clock.elapsed_s else clock.stamp(clock.cells(row))
        if stamp is None:
            times.append(clock.elapsed_us(row.cell(clock.columns[0]), Notation()) or 0)
        elif stamp.days:
            times.append(stamp.micros(order) or times[-1])
        else:
            times.append(times[-1] if stamp.clock_us is None else times[-1] // DAY * DAY + stamp.clock_us)
    return times[1:]


def _label(row: Row, labels: Sequence[int]) -> str:
    return " ".join(row.cell(column) for column in labels)


def _are_labels_written_once(rows: Sequence[Row], labels: Sequence[int]) -> bool:
    """Whether names are often left empty, and no name is written twice running."""
    for column in labels:
        cells = [row.cell(column) for row in rows]
        repeated = any(one == other and one not in DITTO for one, other in pairwise(cells))
        if 3 * sum(cell in DITTO for cell in cells) >= len(cells) > 0 and not repeated:
            return True
    return False


def _notation(
    table: Table, rows: Sequence[Row], columns: Sequence[int], options: ReadOptions, known: Mapping[str, Any]
) -> Notation:
    if known.get("decimal") and not options.decimal:
        return Notation(known["decimal"], known["grouped"], signs_behind=True)
    cells = [[row.cell(column) for row in rows] for column in columns]
    found = decide_notation(cells, table.name, table.delimiter, options.decimal, one_writer=True)
    return replace(found, signs_behind=True)


def _fewest_cells(table: Table, header: Header, names: list[str], needed: int, sample: list[Row]) -> int:
    """The fewest cells of a whole line. One with fewer was probably cut, unless its writer drops empty cells."""
    if header.format != "table":
        return len(names) if table.delimiter else 1
    short = sum(len(row.cells) < needed for row in sample)
    # Worldsensing and dataTaker loggers, known by these headings, do drop them.
    drops_empty = short > max(2, 0.1 * len(sample)) or not {"dateandtime", "tz"}.isdisjoint(map(key, names))
    return 2 if drops_empty and table.delimiter != BLANKS else needed


def _check_one_clock(names: list[str], numeric: list[int], clock: TimeColumns, sample: list[Row], place: str) -> None:
    """Refuse tables set side by side, whose later channels would get the first one's times."""
    for own in clock.columns:
        stem = re.sub(r"\d", "", key(names[own]))
        for column in range(min(numeric, default=0) + 1, max(numeric, default=0)):
            twin = column not in clock.columns and len(stem) > 0 and re.sub(r"\d", "", key(names[column])) == stem
            if twin and any(row.cell(column) != row.cell(own) for row in sample):
                cause = f"columns {own + 1} and {column + 1} both hold times, and they differ"
                raise InputError(place, cause, "Save each time column with its channels as a file of its own.")


def _check_needs_no_header(
    numeric: Sequence[int], text: Sequence[int], labels: Sequence[int], rows: Sequence[Row], place: str
) -> None:
    """Refuse a table with no header in which names, or whole numbers beside names, may tell sensors apart."""
    cells = {column: [row.cell(column) for row in rows] for column in (*numeric, *text) if column not in labels}
    varied = [column for column, own in cells.items() if len(set(own)) > 1]
    names = [at for at in varied if at in text and all(re.search(r"^\D+\d", cell) for cell in cells[at])]
    numbers = [at for at in varied if all(map(str.isdigit, cells[at])) and 2 * len(set(cells[at])) <= len(rows)]
    if doubtful := names or (numbers if labels and len(numeric) > 1 else []):
        cause = f"the table has no header, and column {doubtful[0] + 1} may be part of each sensor's name"
        raise InputError(place, cause, "Add a row of headings, such as Sensor, Time, Value.")


def _note_unused_columns(layout: Layout, text: Sequence[int], rows: Sequence[Row], notes: list[str]) -> None:
    names = layout.names
    if text:
        add_note(
            notes, f"Columns of text are not channels: {listed([names[at] or f'column {at + 1}' for at in text])}."
        )
    for row in layout.header.unused:
        add_note(notes, f"The row '{text_of(row)[:40]}' on line {row.line} is not a record, and is not applied.")
    if any(map(is_quantity, layout.channels.values())):
        for column in layout.channels:
            if numbers_sensor(names[column]) and len({row.cell(column) for row in rows}) == 1:
                add_note(notes, f"{names[column]} is the same on every line, so it is not part of the channels' names.")


def _check_believable(layout: Layout, rows: Sequence[Row], times_us: list[int], place: str, notes: list[str]) -> None:
    by_sensor: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        by_sensor.setdefault(_label(row, layout.labels), []).append(index)
    series = {
        name: (
            [times_us[at] for at in indices],
            np.array([rough_value(rows[at].cell(column)) for at in indices], float),
        )
        for sensor, indices in by_sensor.items()
        for column, name in islice(zip(layout.channels, layout.channels_of(sensor), strict=False), 8)
    }
    note_odd_names(by_sensor if layout.labels else layout.channels.values(), notes)
    check_one_sensor_each(series, place, notes)
