"""What is remembered of a file between runs: enough to tell unchanged from grown from overwritten."""

import hashlib
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

READERS = 1  # goes up with each release whose readers may read a file differently from before
_END = 1 << 16
_CHECK_WHOLE = 32 << 20  # a scheduled run checks only the ends of a longer file, so that its time does not grow


@dataclass(frozen=True)
class Mark:
    size: int = -1
    modified_ns: int = -1
    settled: bool = True  # False if the file was too fresh to trust its last line
    source_settings: str = ""  # a digest, as are `read_as` and `ends`
    read_as: str = ""
    asked: Mapping[str, Any] = field(default_factory=dict)  # options given by hand, which stay with these bytes
    days: Mapping[str, int] = field(default_factory=dict)  # the instant chosen for each date that had no time
    offset: int = 0  # the bytes that have been read
    crc: int = 0
    ends: str = ""
    state: Mapping[str, Any] | None = None  # the reader's, if it can go on from `offset`
    last_us: Mapping[str, int] = field(default_factory=dict)
    first_import: int = 0  # of those that read the bytes up to `offset`
    kept_out: bool = False  # some of its values had been withdrawn, and were not stored
    error: str = ""
    readers: int = 0  # the READERS that read it, or that have since been found to read it the same
    refused_by: int = 0  # the READERS that gave `error`
    misread: str = ""  # how today's readers differ from those that read it, until it is imported again

    def still_begins(self, path: Path, size: int, *, thorough: bool) -> bool:
        """Whether the bytes that were read are still the start of the file."""
        if not 0 < self.offset <= size or ends_of(path, self.offset) != self.ends:
            return False
        # A file that was saved again without growing has been edited, if anything, so it is always checked whole.
        if self.offset > _CHECK_WHOLE and not thorough and size > self.size:
            return True
        return crc_of(path, 0, self.offset) == self.crc


def _pieces(path: Path, start: int, stop: int) -> Iterator[bytes]:
    with path.open("rb") as file:
        file.seek(start)
        while start < stop and (piece := file.read(min(stop - start, 1 << 22))):
            start += len(piece)
            yield piece


def digests(path: Path, start: int, stop: int, crc: int) -> tuple[str, int]:
    """The SHA-256 of these bytes, and `crc` carried on over them."""
    sha = hashlib.sha256()
    for piece in _pieces(path, start, stop):
        sha.update(piece)
        crc = zlib.crc32(piece, crc)
    return sha.hexdigest(), crc


def crc_of(path: Path, start: int, stop: int, crc: int = 0) -> int:
    for piece in _pieces(path, start, stop):
        crc = zlib.crc32(piece, crc)
    return crc


def ends_of(path: Path, offset: int) -> str:
    return digests(path, 0, min(_END, offset), 0)[0][:16] + digests(path, max(offset - _END, 0), offset, 0)[0][:16]
