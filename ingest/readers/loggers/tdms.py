"""NI TDMS, through npTDMS, with each channel's scaling applied."""

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from ingest.readers.loggers.sampled import FURTHEST_S
from ingest.readers.names import add_note, distinct
from ingest.readers.records import BLOCK_VALUES, Block, LoggerFile, ReadOptions
from monitor.arrays import Floats, Ints
from monitor.clock import SECOND
from monitor.errors import InputError
from monitor.tables.headings import names_time, split_unit
from monitor.tables.text import TextFile
from monitor.words import listed

Address = tuple[str, str]  # group and channel


@dataclass(frozen=True)
class _Timing:
    length: int
    start_us: int | None  # UTC; None where the times are relative
    offset_s: float = 0.0
    step_s: float = 0.0
    clock: Address | None = None  # a channel of time stamps or of seconds, in place of a fixed step


def read(file: TextFile, options: ReadOptions) -> LoggerFile:
    with _opened(file) as tdms:
        channels = [channel for group in tdms.groups() for channel in group.channels() if len(channel)]
        if sum(map(len, channels)) > 8 * file.size:
            raise ValueError("it declares more values than it holds")
        timings = dict(_timings(channels))
        units = {_address(channel): str(channel.properties.get("unit_string", "")) for channel in channels}
    clocks = {timing.clock for timing in timings.values() if timing}
    timed = {address: timing for address, timing in timings.items() if timing}
    if any(timing.start_us is not None for timing in timed.values()):
        timed = {address: timing for address, timing in timed.items() if timing.start_us is not None}
    if channels and not timed:
        remedy = "Log waveforms, which carry wf_increment, or add a channel of time stamps to the group."
        raise InputError(file.name, "no numeric channel has times", remedy)
    if left := [name for group, name in units if (group, name) not in timed and (group, name) not in clocks]:
        file.notes.append(f"Channels of text, or with no time of their own, were left out: {listed(left)}.")
    uses = Counter(name for _, name in timed)
    written = [name if uses[name] == 1 else f"{group}/{name}" for group, name in timed]
    names = dict(zip(timed, distinct(written, file.notes), strict=True))
    relative = any(timing.start_us is None for timing in timed.values())
    named_units = {name: units[address] for address, name in names.items()}
    return LoggerFile("NI TDMS", _blocks(file, timed, names), named_units, file.notes, relative)


@contextmanager
def _opened(file: TextFile) -> Iterator[Any]:
    """The open file. npTDMS logs an unfinished segment or an unknown scaling, and the user must hear of those."""

    def to_note(record: logging.LogRecord) -> bool:
        add_note(file.notes, record.getMessage().rstrip(".") + ".")
        return False

    log_manager.console_handler.addFilter(to_note)
    try:
        with file.path.open("rb") as stream, TdmsFile.open(stream) as tdms:
            yield tdms
    except Exception as error:  # a damaged file raises errors of every kind
        cause = f"this TDMS file is damaged ({str(error)[:200] or type(error).__name__})"
        raise InputError(file.name, cause, "Copy it again, or export it as CSV.") from None
    finally:
        log_manager.console_handler.removeFilter(to_note)


def _address(channel: Any) -> Address:
    return channel.group_name, channel.name


def _timings(channels: list[Any]) -> Iterator[tuple[Address, _Timing | None]]:
    """A channel of times serves those of its group and length that follow it, and the first also those before it."""
    clocks: dict[tuple[str, int], Any] = {}
    for channel in reversed(channels):
        if _is_clock(channel):
            clocks[channel.group_name, len(channel)] = channel
    for channel in channels:
        if _is_clock(channel):
            clocks[channel.group_name, len(channel)] = channel
        elif channel.dtype.kind in "biuf":
            yield _address(channel), _timing(channel, clocks.get((channel.group_name, len(channel))))


def _timing(channel: Any, clock: Any) -> _Timing | None:
    if clock is not None and clock.dtype.kind == "M":
        return _Timing(len(channel), 0, clock=_address(clock))
    properties = channel.properties
    start = properties.get("wf_start_time")
    start_us = int(start.astype("datetime64[us]").astype(np.int64)) if isinstance(start, np.datetime64) else 0
    start_us_or_none = start_us if start_us > 0 else None  # a start in 1904 means that no clock was set
    step = float(properties.get("wf_increment", 0))
    # LabVIEW gives plain arrays an increment of 1, which means nothing.
    if clock is not None and step in (0, 1):
        return _Timing(len(channel), start_us_or_none, clock=_address(clock))
    if step > 0 and str(properties.get("wf_xname", "time")).lower() not in ("frequency", "frequenz"):
        return _Timing(len(channel), start_us_or_none, float(properties.get("wf_start_offset", 0)), step)
    return None


def _is_clock(channel: Any) -> bool:
    named = len(channel.name) > 2 and names_time(channel.name) and split_unit(channel.name)[1] in ("", "s")
    in_seconds = named and channel.dtype.kind in "iuf" and channel.properties.get("unit_string", "") in ("", "s")
    return bool(in_seconds or channel.dtype.kind == "M")


def _blocks(file: TextFile, timed: dict[Address, _Timing], names: dict[Address, str]) -> Iterator[Block]:
    alike: dict[_Timing, list[Address]] = {}
    for address, timing in timed.items():
        alike.setdefault(timing, []).append(address)
    with _opened(file) as tdms:
        for timing, addresses in alike.items():
            size = BLOCK_VALUES // len(addresses) + 1
            for first in range(0, timing.length, size):
                count = min(size, timing.length - first)
                columns = [tdms[group][name].read_data(first, count) for group, name in addresses]
                values: Floats = np.column_stack(columns).astype(float)
                values[np.isinf(values)] = np.nan
                times = _micros(tdms, timing, first, count).astype("datetime64[us]")
                zones = None if timing.start_us is None else np.zeros(count, np.int64)
                yield Block(times, tuple(names[address] for address in addresses), values, zones)


def _micros(tdms: Any, timing: _Timing, first: int, count: int) -> Ints:
    if timing.clock is None:
        seconds = timing.offset_s + np.arange(first, first + count) * timing.step_s
    else:
        seconds = tdms[timing.clock[0]][timing.clock[1]].read_data(first, count)
    if seconds.dtype.kind == "M":
        micros: Ints = seconds.astype("datetime64[us]").astype(np.int64)
    elif (np.abs(seconds) < FURTHEST_S).all():
        micros = (timing.start_us or 0) + np.rint(seconds.astype(float) * SECOND).astype(np.int64)
    else:
        raise ValueError("its times are out of range")
    if (np.abs(micros) > 2 * FURTHEST_S * SECOND).any():
        raise ValueError("its times are out of range")
    return micros
