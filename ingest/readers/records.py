"""What a reader is told, and what it gives back."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from monitor.arrays import Floats, Ints, Times

BLOCK_VALUES = 1_000_000  # about the most that one block holds
HEAD_ROWS = 300  # how far down a table its header may lie


@dataclass(frozen=True)
class Station:
    """The total station's place in metres, for polar shots in a file that does not give it."""

    easting: float
    northing: float
    height: float
    instrument_height: float = 0.0
    orientation_deg: float = 0.0  # added to each horizontal reading to give its bearing


@dataclass(frozen=True)
class ReadOptions:
    """What a file may leave unsaid. None means that it must be decided from the file, or refused."""

    kind: str | None = None  # "strain" or "survey"
    order: str | None = None
    length_unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    sheet: str | None = None
    station: Station | None = None
    near: tuple[tuple[float, float], ...] = ()  # known (easting, northing) on site, to tell north from east
    settled: bool = True  # False if the file changed so lately that its last line may still be growing
    size: int | None = None  # how many bytes to read, where the file may have grown since it was seen


@dataclass(frozen=True)
class BadLine:
    number: int
    text: str
    cause: str


@dataclass(frozen=True)
class Bookmark:
    """How far a file has been read, so that a later read takes only what was appended."""

    offset: int  # bytes consumed; a half-written last line lies beyond it
    state: Mapping[str, Any]  # the reader's own, fit for JSON: line number, date order and so on


class ReadAgain(Exception):
    """What was appended shows that the start of the file means something else, so it must be read from its start."""


@dataclass(frozen=True)
class Block:
    """Consecutive records that share their channels, in file order."""

    times: Times  # datetime64[us] as written; counted from 1970-01-01 where the file is `relative`
    channels: tuple[str, ...]
    values: Floats  # records x channels; NaN is missing
    utc_offsets_s: Ints | None = None  # for each record, where the file states its zone
    bad_lines: tuple[BadLine, ...] = ()
    bookmark: Bookmark | None = None  # just past this block; None where reading cannot resume there
    places: Ints | None = None  # where blocks of different channels interleave: each record's rank in the file


@dataclass(frozen=True)
class LoggerFile:
    """A logger file, read a block at a time so that memory does not grow with its size."""

    format: str
    blocks: Iterator[Block]
    units: Mapping[str, str]
    notes: list[str]  # what was decided or left for next time; complete once `blocks` is exhausted
    relative: bool = False  # times have no start, so an import needs --at


@dataclass(frozen=True)
class Point:
    """One point of one survey in metres, its faces and repeats averaged."""

    name: str
    easting: float | None  # None, as is the northing, in levelling
    northing: float | None
    height: float | None
    time: datetime | None = None  # as written: naive unless the file states a zone
    shots: int = 1
    spread_mm: float | None = None  # greatest distance of a shot from their mean


@dataclass(frozen=True)
class SurveyFile:
    format: str
    points: tuple[Point, ...]
    bad_lines: tuple[BadLine, ...] = ()
    notes: tuple[str, ...] = ()
    listed: tuple[Point, ...] = ()  # in file order: stored coordinates one by one, and polar shots averaged
    whole_days: bool = False  # the points' times are dates with no time of day
    heading_time: datetime | None = None  # from a line above the points; used where nothing else gives their time
    heading_day_only: bool = False  # that line has a date with no time of day
    bookmark: Bookmark | None = None  # the start of the last survey, where a list of many can be read on from there
