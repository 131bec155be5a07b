"""What npTDMS does not tell of a TDMS file: the properties as they stood in each segment, and a fixed end.

It keeps only the last value of a property. But a logger that stops and starts again writes a new start time, which
holds for the samples from there on and not for those before.
"""

import io
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from nptdms.reader import TdmsReader

_TIMING = ("wf_start_time", "wf_start_offset", "wf_increment")


class FirstBytes(io.RawIOBase):
    """A file as far as it went when it was first seen, however it grows meanwhile."""

    def __init__(self, path: Path, size: int) -> None:
        self._file, self._size = path.open("rb", buffering=0), size

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._file.readinto(memoryview(buffer).cast("B")[: max(self._size - self._file.tell(), 0)]) or 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(self._size + offset) if whence == io.SEEK_END else self._file.seek(offset, whence)

    def close(self) -> None:
        self._file.close()
        super().close()


@dataclass(frozen=True)
class Burst:
    """Samples at a fixed step, from the one numbered `first` until the next burst."""

    first: int
    start_us: int | None  # UTC; None where no clock was set
    offset_s: float
    step_s: float


@dataclass
class History:
    bursts: dict[str, tuple[Burst, ...]] = field(default_factory=dict)  # by the path of each channel
    rescaled: set[str] = field(default_factory=set)  # channels whose scale changes after their first samples
    last_segment: int = 0  # where it starts. A writer may yet change its first bytes, but none before
    unfinished: bool = False


def history_of(stream: Any) -> History:
    reader = _Watcher(stream)
    reader.read_metadata()
    for path, changes in reader.changes.items():
        reader.history.bursts[path] = _bursts(changes, reader.object_metadata[path].num_values)
    return reader.history


class _Watcher(TdmsReader):  # type: ignore[misc]
    """Notes each change of a channel's timing or scale, with the number of samples that came before it."""

    def __init__(self, stream: Any) -> None:
        super().__init__(stream)
        self.history = History()
        self.changes: dict[str, dict[int, dict[str, Any]]] = {}

    def _read_segment_metadata(self, *arguments: Any) -> Any:
        segment, properties = super()._read_segment_metadata(*arguments)
        self.history.last_segment, self.history.unfinished = segment.position, segment.segment_incomplete
        for path, pairs in (properties or {}).items():
            known = self.object_metadata.get(path)
            count, before = (known.num_values, known.properties) if known else (0, {})
            for name, value in pairs:
                if name in _TIMING and (name not in before or _plain(before[name]) != _plain(value)):
                    # A property that is first written after some samples holds for those too.
                    self.changes.setdefault(path, {}).setdefault(count if name in before else 0, {})[name] = _plain(
                        value
                    )
                elif name.startswith("NI_Scal") and count and before.get(name, value) != value:
                    self.history.rescaled.add(path)
        return segment, properties


def _plain(value: Any) -> Any:
    """A time stamp as microseconds since 1970, and anything else as it is."""
    return int(value.as_datetime64("us").astype(np.int64)) if hasattr(value, "as_datetime64") else value


def _bursts(changes: dict[int, dict[str, Any]], length: int) -> tuple[Burst, ...]:
    bursts: list[Burst] = []
    stated: dict[str, Any] = {}
    for first, changed in sorted(changes.items()):
        stated |= changed
        start = stated.get("wf_start_time")
        start_us = start if isinstance(start, int) and start > 0 else None  # a start in 1904 means no clock was set
        burst = Burst(first, start_us, float(stated.get("wf_start_offset", 0)), float(stated.get("wf_increment", 0)))
        if bursts and first >= length:
            if len(bursts) == 1 and bursts[0].start_us is None:  # the start was filled in when the file was closed
                bursts = [Burst(0, start_us, burst.offset_s, burst.step_s)]
        elif bursts and changed.keys() == {"wf_increment"}:
            last = bursts[-1]
            bursts.append(Burst(first, start_us, last.offset_s + (first - last.first) * last.step_s, burst.step_s))
        else:
            bursts.append(burst)
    return tuple(bursts)
