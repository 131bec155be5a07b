"""Tables stacked one under another, in which only a title says which sensor each belongs to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from ingest.readers.loggers.header import is_dated_record, starts_again
from ingest.readers.loggers.labels import DEVICE, SENSOR, SERIAL, is_quantity
from ingest.readers.loggers.layout import Layout
from ingest.readers.preamble import date_in, statement, text_of
from ingest.readers.records import HEAD_ROWS
from monitor.clock import HOUR
from monitor.tables import limits
from monitor.tables.delimited import Delimited, Row
from monitor.tables.headings import key
from monitor.tables.numbers import is_number
from monitor.tables.table import Table
from monitor.tables.text import Position

_SENSOR_KEY = re.compile(f"{SENSOR}(?:name|id|no|nr|number)?")
_DEVICE_KEY = re.compile(f"(?:{DEVICE}|name|id|sn|band|ring|section)(?:name|id|no|nr|number)?|{SERIAL}")
_SENSOR_TITLE = re.compile(rf"(?i){SENSOR.replace('(?:strain)?', '(?:strain )?')} (?:no\.? |nr\.? |#)?(\S*\d\S*)")
_NOT_A_SENSOR = re.compile(r"(?i)restart|reset|reboot|power|clock|^(?:lift|phase|stage|day|week|layer|run|test)\W*\d")
_LINE_OF_WORDS = re.compile(rb"(?:^|[\r\n])[\W_]{0,20}?[A-Za-z\x80-\xff]")
_TIME_AND_NUMBER = re.compile(rb":\d\d.*[,;\t]\W?-?\d")
_ROWS_TO_TELL = 20
_SURE, _LIKELY, _BARE = 3, 2, 1  # how surely a title names a sensor


@dataclass
class _Block:
    title: str = ""
    rank: int = 0
    title_line: int = 0
    first_line: int = 0  # of its records
    channels: set[str] = field(default_factory=set)
    times_us: list[int] = field(default_factory=list)  # the first and the last


@dataclass(frozen=True)
class Stack:
    titles: dict[int, str] = field(default_factory=dict)  # by the line of each block's first record, in order
    title_lines: frozenset[int] = frozenset()

    def title_at(self, line: int) -> str:
        return next((self.titles[first] for first in reversed(self.titles) if first <= line), "")


def ends_in_a_title(table: Table) -> bool:
    """Whether a title stands so near the end that its block may not yet show what it is."""
    return any(map(_title, table.last_rows()[-_ROWS_TO_TELL:]))


def has_titles(table: Table, start: Position) -> bool:
    """Whether any row from `start` on could be a title. Text is searched as bytes first, which is far quicker."""
    if not isinstance(table, Delimited):
        return any(map(_title, table.rows(start)))
    if table.file.size > limits.WHOLE_FILE_BYTES:
        return False
    if table.file.size > limits.MB and not any(map(_title, islice(table.rows(), HEAD_ROWS))):
        return False  # a logger's long table, with no title over what would be its first block
    chunks = (chunk for chunk in table.file.chunks(start) if _may_hold_a_title(chunk.data))
    return any(map(_title, table.rows_in(chunks)))


def _may_hold_a_title(data: bytes) -> bool:
    lines = data.splitlines()
    if len(lines) < HEAD_ROWS:
        return bool(_LINE_OF_WORDS.search(data))
    return not all(map(_TIME_AND_NUMBER.search, filter(None, lines))) and bool(_LINE_OF_WORDS.search(data))


def find_stack(table: Table, layout: Layout) -> Stack:
    """The titles of the blocks, if the same headings stand for different sensors in them; else an empty stack.

    Titles such as "Lift 2" only part one series. So a title must call itself a sensor's, or time must start again.
    """
    blocks: list[_Block] = []
    for block in _blocks(table, layout):
        if not blocks or block.rank == _SURE or (block.rank == blocks[0].rank and _is_other(block, blocks[-1])):
            blocks.append(block)
        else:
            blocks[-1].times_us[1:] = block.times_us[-1:]
    if not any(one.title != other.title and one.channels & other.channels for one, other in pairwise(blocks)):
        return Stack()
    titles = {block.first_line: block.title for block in blocks}
    return Stack(titles, frozenset(block.title_line for block in blocks))


def _is_other(block: _Block, before: _Block) -> bool:
    if not block.title or _NOT_A_SENSOR.search(block.title):
        return False
    if all(re.fullmatch(r"\S*\d\S*", one.title) for one in (block, before)) and any(map(is_quantity, block.channels)):
        return True
    if not (block.times_us and before.times_us):
        return False
    from_start, from_end = (abs(block.times_us[0] - before.times_us[at]) for at in (0, -1))
    return from_start <= min(from_end, max(abs(before.times_us[-1] - before.times_us[0]), HOUR))


def _blocks(table: Table, layout: Layout) -> Iterator[_Block]:
    """The runs of records between titles."""
    clock, block = layout.clock, _Block()
    headings = set(map(key, layout.channels.values()))
    for row in table.rows():
        stamp = clock.stamp(clock.cells(row))
        if (stamp and any(is_number(row.cell(column)) for column in layout.channels)) or _is_record(row):
            block.first_line = block.first_line or row.line
            label = " ".join(row.cell(column) for column in layout.labels)
            block.channels |= {label} if layout.labels else headings
            if stamp and (micros := stamp.micros(layout.date_order)) is not None:
                block.times_us[1:] = [micros]
        elif starts_again(row, layout.header, clock.columns[0]):
            headings = {key(cell) for column, cell in enumerate(row.cells) if cell and column not in clock.columns}
        elif title := _title(row):
            if block.first_line:
                yield block
                block = _Block()
            if title[0] > block.rank or title[0] == block.rank == _BARE:
                block.rank, block.title, block.title_line = *title, row.line
    if block.first_line:
        yield block


def _is_record(row: Row) -> bool:
    return is_dated_record(row) and not date_in(row)


def _title(row: Row) -> tuple[int, str] | None:
    cells: Sequence[str] = [cell for cell in row.cells if cell]
    name, value = statement(row)
    if not name and len(cells) in (4, 6) and re.search(r"\d", cells[1]):  # several keys, each with its value
        name, value = key(cells[0]), cells[1]
    if value and _SENSOR_KEY.fullmatch(name):
        return _SURE, value
    if value and _DEVICE_KEY.fullmatch(name):
        return _LIKELY, value
    text = text_of(row).strip("[]=-: ")
    if (len(cells) > 1 and row.text.split() != row.cells) or len(cells) > 4 or date_in(row):
        return None
    if found := _SENSOR_TITLE.match(text):
        return _SURE, found[1].rstrip(":,")
    wordy = bool(key(text)) and len(text) <= 60 and not value[:1].isdigit() and not re.match(r"\d+[-/.:]", text)
    return (_BARE, text) if wordy and ":" not in text and (len(cells) == 1 or not name) else None
