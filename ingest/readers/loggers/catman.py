"""HBM catman ASCII exports."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ingest.readers.loggers.parsing import bad_line, read_numbers
from ingest.readers.loggers.sampled import Trace, batches, blocks_of, end_mark, whole_rows
from ingest.readers.names import distinct
from ingest.readers.records import BadLine, Block, Bookmark, LoggerFile, ReadAgain, ReadOptions
from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.tables.delimited import Delimited, Row
from monitor.tables.numbers import Notation, decide_notation, is_missing, is_number
from monitor.tables.stamps import read_stamp
from monitor.tables.text import Position, TextFile
from monitor.tables.times import ORDER_REMEDY, decide_order

MISSING = -1_000_000
_SECONDS_PER = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "us": 1e-6, "min": 60.0, "h": 3600.0}
_TIME_NAME = re.compile(r"(?i)\b(?:time|zeit|temps|tiempo|tempo|czas|čas|время)|时间")
_REMEDY = "Export it again from catman as ASCII with channel information."


@dataclass(frozen=True)
class _Export:
    names: tuple[str, ...]
    clocks: dict[int, int | None]  # for each channel's column, its time column if there is one
    scales: dict[int, float]  # for each time column, its unit in seconds
    starts_us: list[int | None]
    steps_s: list[float | None]
    notation: Notation


def read(file: TextFile, options: ReadOptions, bookmark: Bookmark | None = None) -> LoggerFile:
    stated = re.search(r"SEPARATOR: *(\d{1,3})", file.opening())
    code = int(stated[1]) if stated else 0
    table = Delimited(file, chr(code) if chr(code) in "\t;,| " and file.opening().count(chr(code)) else None)
    head = list(islice(table.rows(), 300))
    # The names follow the lines of the form KEY: number.
    at = 1 + max(
        (at for at, row in enumerate(head[:12]) if re.match("(?:CHANNELS|SEPARATOR|MAXLINES):", row.text)), default=-1
    )
    if not 0 < at < len(head):
        raise InputError(file.name, "the catman header has no channel names", _REMEDY)
    first = next((index for index in range(at + 1, len(head)) if _starts_data(head, index)), len(head))
    header, sample = head[at:first], head[first : first + 50]
    if len(sample) > 1 and not sample[-1].ended:
        sample.pop()
    names = distinct(
        [name or f"column {at + 1}" for at, name in enumerate(header[0].cells[: header[0].width])], table.notes
    )
    units = header[1].cells if len(header) > 1 and header[1].line == header[0].line + 1 else []
    units = [*units, *[""] * len(names)][: len(names)]
    scales = _time_columns(names, units)
    # catman writes no thousands separators, so any comma in a number is the decimal mark.
    commas = any("," in cell and is_number(cell) for row in sample for cell in row.cells)
    cells = [[cell for row in sample for cell in row.cells]]
    steps_s = [_step_s(header, column) for column in range(len(names))]
    export = _Export(
        names,
        {column: _clock_of(column, scales, steps_s) for column in range(len(names)) if column not in scales},
        scales,
        _starts(header, head[:at], len(names), options, file),
        steps_s,
        decide_notation(cells, file.name, ";" if commas else ",", options.decimal),
    )
    if not export.clocks or any(clock is None and not export.steps_s[at] for at, clock in export.clocks.items()):
        raise InputError(file.name, "the export needs channels, and a time channel or a line 'dt ='", _REMEDY)
    blocks: Iterator[Block] = iter(())
    if sample:
        mark = bookmark or Bookmark(
            sample[0].start.offset, {"line": sample[0].line, "count": 0, "first": sample[0].line}
        )
        if mark.state["first"] != sample[0].line:
            raise ReadAgain
        start = Position(mark.offset, mark.state["line"])
        above = [row for row in sample if row.start.offset < start.offset][-5:]
        blocks = _blocks(
            export, whole_rows(table.rows(start), above, len(names), options.settled, table.notes), file, mark
        )
    channel_units = {names[column]: units[column] for column in export.clocks}
    relative = None in export.starts_us
    return LoggerFile("HBM catman ASCII", blocks, channel_units, table.notes, relative)


def _starts_data(head: list[Row], index: int) -> bool:
    """Whether the records start at this row. They follow a blank line, where that has not been edited away."""
    rows = head[index : index + (1 if head[index].line > head[index - 1].line + 1 else 3)]
    return all(
        any(map(is_number, row.cells))
        and 2 * sum(is_number(cell) or is_missing(cell) for cell in row.cells) > len(row.cells)
        for row in rows
    )


def _time_columns(names: tuple[str, ...], units: list[str]) -> dict[int, float]:
    timelike = {column: _SECONDS_PER[unit] for column, unit in enumerate(units) if unit in _SECONDS_PER}
    named = {column: scale for column, scale in timelike.items() if _TIME_NAME.search(names[column])}
    return named or {column: scale for column, scale in timelike.items() if units[column] == "s"}


def _clock_of(column: int, scales: dict[int, float], steps_s: list[float | None]) -> int | None:
    """The time column of a channel: one with its sample interval that stands before it, or else after it."""
    clocks = [at for at in scales if steps_s[column] is None or steps_s[at] in (None, steps_s[column])]
    return max((at for at in clocks if at < column), default=min(clocks, default=None))


def _starts(header: list[Row], top: list[Row], width: int, options: ReadOptions, file: TextFile) -> list[int | None]:
    """Each column's T0. The date at the top is when the file was saved, and only helps to tell day from month."""
    row = next((row for row in header if any(re.match(r"T0 *=", cell) for cell in row.cells)), None)
    texts = [row.cell(column).partition("=")[2].strip() if row else "" for column in range(width)]
    stamps = [read_stamp(text) for text in texts]
    example = next((text for text, stamp in zip(texts, stamps, strict=True) if stamp and stamp.days), None)
    if row is None or example is None:
        return [None] * width
    place = f"{file.name}, line {row.line}"
    # Dates follow the PC's regional settings, and none of those puts the month first with dots.
    dotted = "dmy" if re.match(r"\d\d?\.\d\d?\.", example) else None
    series = [(example, read_stamp(example)), *((line.cells[0], read_stamp(line.cells[0])) for line in top)]
    try:
        order = decide_order(series, place, options.date_order or dotted)
    except InputError as error:
        file.notes.append(f"The start is not used: {error.cause}. {error.remedy}")
        return [None] * width
    starts = [stamp.micros(order) if stamp else None for stamp in stamps]
    usual = next(filter(None, starts), None)
    if not usual:
        raise InputError(place, f"'{example}' is not a date in the order {order}", ORDER_REMEDY)
    return [start or usual for start in starts]


def _step_s(header: list[Row], column: int) -> float | None:
    for row in header:
        if found := re.fullmatch(r"dt *= *(\d+[.,]?\d*(?:[eE][+-]?\d\d?)?) *(\S+)", row.cell(column)):
            return float(found[1].replace(",", ".")) * _SECONDS_PER.get(found[2], 0) or None
    return None


def _blocks(export: _Export, rows: Iterator[Row], file: TextFile, mark: Bookmark) -> Iterator[Block]:
    columns = dict(enumerate(export.names))
    notation, count = export.notation, mark.state["count"]
    for batch in batches(rows, len(columns)):
        if notation.mark is None:
            notation = decide_notation([[cell for row in batch for cell in row.cells]], file.name, ";", None)
        bad_lines: list[BadLine] = []
        table = np.full((len(batch), len(columns)), math.nan)
        whole = np.zeros(len(batch), bool)
        for index, row in enumerate(batch):
            whole[index] = row.width <= len(columns) and (len(row.cells) >= len(columns) or not row.cells[-1])
            if whole[index]:
                table[index] = read_numbers(row, columns, notation, bad_lines)
            else:
                bad_lines.append(bad_line(row, f"the line has {row.width} cells, but the header has {len(columns)}"))
        table[table == MISSING] = math.nan
        indices = np.where(whole, count + np.arange(len(batch)), math.nan)
        seconds = {at: _seconds(export, at, batch, table[:, at], indices) for at in export.scales}
        traces = [
            Trace(
                export.names[column],
                export.starts_us[column if clock is None else clock] or 0,
                indices * (export.steps_s[column] or 0) if clock is None else seconds[clock],
                table[:, column],
            )
            for column, clock in export.clocks.items()
        ]
        yield from blocks_of(traces, count, bad_lines, file.notes)
        count += len(batch)
        if batch[-1].ended:
            mark = Bookmark(batch[-1].end.offset, {**mark.state, "line": batch[-1].end.line, "count": count})
    if mark.state["count"]:
        yield end_mark(mark)


def _seconds(export: _Export, column: int, batch: list[Row], written: Floats, indices: Floats) -> Floats:
    """Seconds since the start. The time column is rounded, so the sample interval is used wherever the two agree."""
    scale, step = export.scales[column], export.steps_s[column]
    if step is None:
        return written * scale
    decimals = np.array([len(re.sub(r"^[^.,]*[.,]?", "", row.cell(column))) for row in batch])
    rounding = 0.501 * 10.0 ** -np.minimum(decimals, 20)
    return np.where(np.abs(indices * step / scale - written) <= rounding, indices * step, written * scale)
