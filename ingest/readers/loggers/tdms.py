"""NI TDMS, through npTDMS, with each channel's scaling applied."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from ingest.readers.loggers.sampled import FURTHEST_S, end_mark
from ingest.readers.loggers.tdms_segments import Burst, FirstBytes, History, history_of
from ingest.readers.names import add_note, distinct
from ingest.readers.records import BLOCK_VALUES, Block, Bookmark, LoggerFile, ReadAgain, ReadOptions
from monitor.arrays import Floats, Ints
from monitor.clock import SECOND
from monitor.errors import InputError
from monitor.tables.headings import names_time, split_unit
from monitor.tables.text import TextFile
from monitor.words import listed

Address = tuple[str, str]  # group and channel
_APPLIED_SCALES = {
    "Polynomial",
    "Linear",
    "RTD",
    "Strain",
    "Table",
    "Thermistor",
    "Thermocouple",
    "Add",
    "Subtract",
    "AdvancedAPI",
}
_SCALE_REMEDY = "Log scaled values, or export the file as CSV from NI's own software."


@dataclass(frozen=True)
class _Timing:
    length: int
    bursts: tuple[Burst, ...]
    clock: Address | None = None  # a channel of time stamps or of seconds, in place of a fixed step

    @property
    def relative(self) -> bool:
        return self.bursts[0].start_us is None


def read(file: TextFile, options: ReadOptions, bookmark: Bookmark | None = None) -> LoggerFile:
    with _opened(file) as (stream, tdms):
        channels = [channel for group in tdms.groups() for channel in group.channels() if len(channel)]
        if sum(map(len, channels)) > 8 * file.size:
            raise ValueError("it declares more values than it holds")
        stream.seek(0)
        history = history_of(stream)
        faults = {_address(channel): _scale_fault(tdms, channel, history) for channel in channels}
        growing = history.unfinished or not options.settled
        timings = dict(_timings(channels, history, growing=growing))
        units = {_address(channel): str(channel.properties.get("unit_string", "")) for channel in channels}
    clocks = {timing.clock for timing in timings.values() if timing}
    timed = {address: timing for address, timing in timings.items() if timing}
    if not all(timing.relative for timing in timed.values()):
        timed = {address: timing for address, timing in timed.items() if not timing.relative}
    if channels and not timed:
        remedy = "Log waveforms, which carry wf_increment, or add a channel of time stamps to the group."
        raise InputError(file.name, "no numeric channel has times", remedy)
    if left := [name for group, name in units if (group, name) not in timed and (group, name) not in clocks]:
        file.notes.append(f"Channels of text, or with no time of their own, were left out: {listed(left)}.")
    uses = Counter(name for _, name in timed)
    written = [name if uses[name] == 1 else f"{group}/{name}" for group, name in timed]
    names = dict(zip(timed, distinct(written, file.notes), strict=True))
    timed = _without_unscaled(timed, {address: faults[address] for address in timed if faults[address]}, names, file)
    for address, timing in timed.items():
        if any((burst.start_us is None) != timing.relative for burst in timing.bursts):
            raise InputError(
                file.name, f"only some segments of {names[address]} have a start time", "Export it as CSV."
            )
    done: Mapping[str, int] = bookmark.state["samples"] if bookmark else {}
    if not done.keys() <= set(names.values()):
        raise ReadAgain
    samples = {names[address]: timing.length for address, timing in timed.items()}
    # A file is known again by the bytes before its bookmark, and an only segment has none before it.
    offset = file.size if history.last_segment == 0 and not growing else history.last_segment
    end = Bookmark(offset, {"samples": {**done, **samples}})
    relative = any(timing.relative for timing in timed.values())
    named_units = {name: units[address] for address, name in names.items()}
    return LoggerFile("NI TDMS", _blocks(file, timed, names, done, end), named_units, file.notes, relative)


def _scale_fault(tdms: Any, channel: Any, history: History) -> str:
    """Why a channel's raw values cannot be scaled; empty if they can, or need not be."""
    if channel.path in history.rescaled:
        return "its scale changes within the file"
    for properties in (channel.properties, tdms[channel.group_name].properties, tdms.properties):
        kinds = [str(kind) for name, kind in properties.items() if re.fullmatch(r"NI_Scale\[\d+\]_Scale_Type", name)]
        if kinds and properties.get("NI_Scaling_Status") != "scaled" and properties.get("NI_Number_Of_Scales") != 0:
            unknown = [kind for kind in kinds if kind not in _APPLIED_SCALES]
            return f"its {unknown[0][:40]} scale cannot be applied" if unknown else ""
    return ""


def _without_unscaled(
    timed: dict[Address, _Timing], faults: dict[Address, str], names: dict[Address, str], file: TextFile
) -> dict[Address, _Timing]:
    """The other channels are still read, since one of them may show an overload."""
    causes = listed([f"{names[address]} ({fault})" for address, fault in faults.items()])
    if faults and len(faults) == len(timed):
        raise InputError(file.name, f"the values are unscaled: {causes}", _SCALE_REMEDY)
    if faults:
        file.notes.append(f"Channels with unscaled values were left out: {causes}. {_SCALE_REMEDY}")
    return {address: timing for address, timing in timed.items() if address not in faults}


@contextmanager
def _opened(file: TextFile) -> Iterator[tuple[Any, Any]]:
    """The file as bytes and as TDMS. npTDMS logs an unfinished segment, and the user must hear of that."""

    def to_note(record: logging.LogRecord) -> bool:
        if "scale type" not in record.getMessage():  # our own note names the channel
            add_note(file.notes, record.getMessage().rstrip(".") + ".")
        return False

    log_manager.console_handler.addFilter(to_note)
    try:
        with io.BufferedReader(FirstBytes(file.path, file.size)) as stream, TdmsFile.open(stream) as tdms:
            yield stream, tdms
    except Exception as error:  # a damaged file raises errors of every kind
        cause = f"this TDMS file is damaged ({str(error)[:200] or type(error).__name__})"
        raise InputError(file.name, cause, "Copy it again, or export it as CSV.") from None
    finally:
        log_manager.console_handler.removeFilter(to_note)


def _address(channel: Any) -> Address:
    return channel.group_name, channel.name


def _timings(channels: list[Any], history: History, *, growing: bool) -> Iterator[tuple[Address, _Timing | None]]:
    """How each numeric channel is timed.

    A channel of times serves those of its group and length that follow it, and the first also those before it. While
    the file is `growing`, a group's only channel of times may be ahead of the others or behind them.
    """
    clocks: dict[tuple[str, int], Any] = {}
    for channel in reversed(channels):
        if _is_clock(channel):
            clocks[channel.group_name, len(channel)] = channel
    for channel in channels:
        if _is_clock(channel):
            clocks[channel.group_name, len(channel)] = channel
        elif channel.dtype.kind in "biuf":
            in_group = [clock for (group, _), clock in clocks.items() if group == channel.group_name]
            waveform = channel.properties.get("wf_increment", 0) not in (0, 1)
            only = in_group[0] if growing and len(in_group) == 1 and not waveform else None
            clock = clocks.get((channel.group_name, len(channel)), only)
            yield _address(channel), _timing(channel, clock, history.bursts.get(channel.path, (Burst(0, None, 0, 0),)))


def _timing(channel: Any, clock: Any, bursts: tuple[Burst, ...]) -> _Timing | None:
    if clock is not None and clock.dtype.kind == "M":
        return _Timing(min(len(channel), len(clock)), (Burst(0, 0, 0, 0),), _address(clock))
    # LabVIEW gives plain arrays an increment of 1, which means nothing.
    if clock is not None and bursts[0].step_s in (0, 1):
        return _Timing(min(len(channel), len(clock)), bursts, _address(clock))
    spectrum = str(channel.properties.get("wf_xname", "time")).lower() in ("frequency", "frequenz")
    return _Timing(len(channel), bursts) if all(burst.step_s > 0 for burst in bursts) and not spectrum else None


def _is_clock(channel: Any) -> bool:
    named = len(channel.name) > 2 and names_time(channel.name) and split_unit(channel.name)[1] in ("", "s")
    in_seconds = named and channel.dtype.kind in "iuf" and channel.properties.get("unit_string", "") in ("", "s")
    return bool(in_seconds or channel.dtype.kind == "M")


def _blocks(
    file: TextFile, timed: dict[Address, _Timing], names: dict[Address, str], done: Mapping[str, int], end: Bookmark
) -> Iterator[Block]:
    """`done` is how many samples of each channel an earlier read has given."""
    alike: dict[tuple[_Timing, int], list[Address]] = {}
    for address, timing in timed.items():
        alike.setdefault((timing, done.get(names[address], 0)), []).append(address)
    with _opened(file) as (_, tdms):
        for (timing, start), addresses in alike.items():
            size = BLOCK_VALUES // len(addresses) + 1
            for first in range(start, timing.length, size):
                count = min(size, timing.length - first)
                columns = [tdms[group][name].read_data(first, count) for group, name in addresses]
                values: Floats = np.column_stack(columns).astype(float)
                values[np.isinf(values)] = np.nan
                times = _micros(tdms, timing, first, count).astype("datetime64[us]")
                zones = None if timing.relative else np.zeros(count, np.int64)
                yield Block(times, tuple(names[address] for address in addresses), values, zones)
    yield end_mark(end)


def _micros(tdms: Any, timing: _Timing, first: int, count: int) -> Ints:
    samples, firsts = np.arange(first, first + count), np.array([burst.first for burst in timing.bursts])
    burst = np.searchsorted(firsts, samples, side="right") - 1
    if timing.clock is None:
        offsets_s, steps_s = np.array([(one.offset_s, one.step_s) for one in timing.bursts]).T
        seconds = offsets_s[burst] + (samples - firsts[burst]) * steps_s[burst]
    else:
        seconds = tdms[timing.clock[0]][timing.clock[1]].read_data(first, count)
    if seconds.dtype.kind == "M":
        micros: Ints = seconds.astype("datetime64[us]").astype(np.int64)
    elif (np.abs(seconds) < FURTHEST_S).all():
        starts_us = np.array([one.start_us or 0 for one in timing.bursts], np.int64)
        micros = starts_us[burst] + np.rint(seconds.astype(float) * SECOND).astype(np.int64)
    else:
        raise ValueError("its times are out of range")
    if (np.abs(micros) > 2 * FURTHEST_S * SECOND).any():
        raise ValueError("its times are out of range")
    return micros
