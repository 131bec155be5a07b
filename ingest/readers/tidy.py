"""What a file reads as: one row a value, and a summary. The command line and the upload page show the same."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ingest.readers.loggers.believable import TimeOrder
from ingest.readers.records import BadLine, Block, LoggerFile, Point, SurveyFile
from monitor.clock import SECOND
from monitor.tables.writing import iso_times

_BAD_LINES_SHOWN = 20


@dataclass
class Remarks:
    """A file's notes and bad lines. For a logger file they are complete once its blocks are read."""

    source: LoggerFile | SurveyFile
    bad_lines: list[BadLine] = field(default_factory=list)  # the first few
    bad_count: int = 0
    order: TimeOrder = field(default_factory=TimeOrder)

    def __post_init__(self) -> None:
        if isinstance(self.source, SurveyFile):
            self.count(self.source.bad_lines)

    def count(self, bad_lines: tuple[BadLine, ...]) -> None:
        self.bad_lines += bad_lines[: _BAD_LINES_SHOWN - len(self.bad_lines)]
        self.bad_count += len(bad_lines)

    def lines(self) -> list[str]:
        lines = [*self.source.notes, *self.order.notes()]
        if isinstance(self.source, LoggerFile) and self.source.relative:
            lines.append("Times count from the start of the run, shown from 1970-01-01. An import needs --at.")
        lines += [f"Bad line {bad.number}: {bad.cause}." for bad in self.bad_lines]
        if more := self.bad_count - len(self.bad_lines):
            lines.append(f"There are {more:,} more bad lines.")
        return lines


@dataclass(frozen=True)
class Summary:
    headline: str  # the format, how much it holds, and its first and last time
    table: pd.DataFrame  # a row for each channel or point
    remarks: list[str]


def tidy_frames(source: LoggerFile | SurveyFile, remarks: Remarks | None = None) -> Iterator[pd.DataFrame]:
    """At least one frame of time, channel, value, or of point, time, easting, northing, height; in file order."""
    if isinstance(source, SurveyFile):
        yield _points(source.listed, source).drop(columns=["shots", "spread_mm"])
        return
    yield _values(Block(np.array([], "datetime64[us]"), (), np.empty((0, 0))))
    for blocks in _interleaved(_counted(source.blocks, remarks or Remarks(source))):
        frame = pd.concat(map(_values, blocks), ignore_index=True)
        if len(blocks) > 1:
            places = [np.repeat(block.places, len(block.channels)) for block in blocks if block.places is not None]
            frame = frame.take(np.argsort(np.concatenate(places), kind="stable")).reset_index(drop=True)
        yield frame


def summarise(source: LoggerFile | SurveyFile) -> Summary:
    """Reads the whole file, so a logger file's blocks are used up."""
    remarks = Remarks(source)
    if isinstance(source, SurveyFile):
        table = _points(source.points, source)
        amount = f"{table['point'].nunique():,} points, in metres"
        return Summary(f"{source.format}: {amount}{_span(table['time'].dropna())}", table, remarks.lines())
    ranges: dict[str, tuple[int, int, float, float]] = {}
    ends: list[str] = []
    for block in _counted(source.blocks, remarks):
        _widen(ranges, block)
        if len(block.times):
            ends += _times(block, [int(block.times.argmin()), int(block.times.argmax())])
    rows = [(name, source.units.get(name, ""), *figures) for name, figures in ranges.items()]
    table = pd.DataFrame(rows, columns=["channel", "unit", "values", "missing", "least", "greatest"])
    amount = f"{len(table):,} channels, {table['values'].sum():,} values"
    return Summary(f"{source.format}: {amount}{_span(ends)}", table, remarks.lines())


def _counted(blocks: Iterable[Block], remarks: Remarks) -> Iterator[Block]:
    for block in blocks:
        remarks.count(block.bad_lines)
        if block.values.size:
            offsets_us = 0 if block.utc_offsets_s is None else block.utc_offsets_s * SECOND
            remarks.order.see(block.channels[0], block.times.astype(np.int64) - offsets_us)
        yield block


def _interleaved(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """Blocks that hold something, gathered where they share a stretch of the file."""
    gathered: list[Block] = []
    reach = -1
    for block in blocks:
        if not block.values.size:
            continue
        if gathered and (block.places is None or block.places[0] > reach):
            yield gathered
            gathered, reach = [], -1
        if block.places is None:
            yield [block]
        else:
            gathered.append(block)
            reach = max(reach, block.places[-1])
    if gathered:
        yield gathered


def _values(block: Block) -> pd.DataFrame:
    times = np.array(_times(block, slice(None)), dtype=object)
    return pd.DataFrame(
        {
            "time": pd.array(np.repeat(times, len(block.channels)), dtype="str"),
            "channel": pd.array(np.tile(np.array(block.channels, dtype=object), len(times)), dtype="str"),
            "value": block.values.ravel(),
        }
    )


def _times(block: Block, rows: slice | list[int]) -> list[str]:
    times = iso_times(block.times[rows])
    if block.utc_offsets_s is None:
        return times
    zones = block.utc_offsets_s[rows].tolist()
    written = {
        zone: f"{'-' if zone < 0 else '+'}{abs(zone) // 3600:02}:{abs(zone) // 60 % 60:02}" for zone in set(zones)
    }
    return [time + written[zone] for time, zone in zip(times, zones, strict=True)]


def _widen(ranges: dict[str, tuple[int, int, float, float]], block: Block) -> None:
    missing = np.isnan(block.values).sum(axis=0).tolist()
    least = np.fmin.reduce(block.values, axis=0, initial=math.nan)
    greatest = np.fmax.reduce(block.values, axis=0, initial=math.nan)
    for at, name in enumerate(block.channels):
        count, gaps, low, high = ranges.get(name, (0, 0, math.nan, math.nan))
        count += len(block.times) - missing[at]
        ranges[name] = count, gaps + missing[at], float(np.fmin(low, least[at])), float(np.fmax(high, greatest[at]))


def _points(points: Iterable[Point], source: SurveyFile) -> pd.DataFrame:
    def written(point: Point) -> str | None:
        time = point.time or source.heading_time
        day_only = source.whole_days if point.time else source.heading_day_only
        return (time.date() if day_only else time).isoformat() if time else None

    rows = [
        (
            p.name,
            written(p),
            p.easting,
            p.northing,
            p.height,
            p.shots,
            p.spread_mm,
        )
        for p in points
    ]
    frame = pd.DataFrame(rows, columns=["point", "time", "easting", "northing", "height", "shots", "spread_mm"])
    lengths = ["easting", "northing", "height", "spread_mm"]
    # Digits beyond a nanometre are only what is left of a change of unit.
    return frame.astype(dict.fromkeys(lengths, float)).round(dict.fromkeys(lengths, 9))


def _span(times: Iterable[str]) -> str:
    ordered = sorted(times)
    return f", from {ordered[0]} to {ordered[-1]}" if ordered else ""
