"""Bytes to lines of text, whatever the encoding and the line ends."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.code_pages import best_code_page

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_HEAD_BYTES = 65536
_UNDECODED = re.compile("[\udc80-\udcff]")
_INVISIBLE = re.compile("[\x00\x1a\ufeff\u200b\u200e\u200f]")
ENCODING_REMEDY = "Save it as UTF-8, or name its code page with --encoding or the key `encoding`, such as cp1250."


class Position(NamedTuple):
    offset: int  # in bytes
    line: int  # the number of the line that starts there


class Chunk(NamedTuple):
    """Whole lines, or else the last line of a file that has no line end. ASCII characters are single bytes."""

    data: bytes
    start: Position
    end: Position

    @property
    def ended(self) -> bool:
        return self.end.line > self.start.line


class TextFile:
    """A text file as long as it was when first seen. It is opened for each read, so there is nothing to close."""

    def __init__(
        self, path: Path, encoding: str | None = None, limit: int = limits.FILE_BYTES, size: int | None = None
    ) -> None:
        """With `size`, only so many bytes from its start are read."""
        self.path, self.name = path, path.name
        self.size = limits.checked_size(path, limit)
        if size is not None:
            self.size = min(self.size, size)
        self.notes: list[str] = []
        self.garbled = False  # no code page gave plausible words
        self.head = self._read(0, _HEAD_BYTES)
        mark = next((mark for mark in _MARKS if self.head.startswith(mark)), b"")
        self.start = Position(len(mark), 1)
        stated = _MARKS.get(mark) or _unmarked_utf16(self.head) or _known(encoding, self.name)
        self._wide = stated if stated and stated.startswith(("utf-16", "utf-32")) else None
        self.code_page = None if self._wide or stated == "utf-8" else stated

    def encoding(self) -> str:
        """The encoding that the start of the file shows, for a parser that reads the file itself."""
        if not self._wide:
            self.decode(self.head[self.start.offset : self.head.rfind(b" ")])
        return self._wide or self.code_page or "utf-8"

    def opening(self) -> str:
        """The first few thousand characters, by which a format is recognised."""
        return self._narrow(self.start.offset, 8192).decode("utf-8", "replace").lstrip("\ufeff \t\r\n")

    def chunks(self, start: Position | None = None, size: int = _HEAD_BYTES) -> Iterator[Chunk]:
        """The file from `start` on, in pieces of about `size` bytes."""
        at = self._past_split_line_end(start or self.start)
        while at.offset < self.size:
            data = self._whole_lines(at, size)
            if not data:  # the file has shrunk, or ends in half a character
                return
            chunk = self.chunk(data, at)
            yield chunk
            at = chunk.end

    def chunk(self, data: bytes, start: Position) -> Chunk:
        lines = data.count(b"\n")
        if b"\r" in data:
            lines += data.count(b"\r") - data.count(b"\r\n")
        return Chunk(data, start, Position(start.offset + self.stored_bytes(data), start.line + lines))

    def stored_bytes(self, data: bytes) -> int:
        """How many bytes of the file a part of a chunk stands for."""
        return len(data.decode("utf-8", "surrogatepass").encode(self._wide, "surrogatepass") if self._wide else data)

    def last_lines(self) -> Chunk:
        """The whole lines near the end of the file, with no true line numbers."""
        offset = max(self.size - 8192, 0) // 4 * 4
        return self.chunk(b"".join(self._narrow(offset, 8196).splitlines(keepends=True)[1:-1]), Position(offset, 0))

    def is_unended(self) -> bool:
        """Whether the last line lacks its line end."""
        return not self._narrow(max(self.size - 8, 0) // 4 * 4, 12).endswith((b"\n", b"\r"))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, and without its line end."""
        for chunk in self.chunks():
            yield from enumerate(map(self.decode, chunk.data.splitlines()), chunk.start.line)

    def decode(self, data: bytes) -> str:
        if data.isascii():
            text = data.decode("ascii")
            return _INVISIBLE.sub("", text) if "\x00" in text or "\x1a" in text else text
        text = re.sub("[\u00a0\u2009\u202f]", " ", _INVISIBLE.sub("", self._decode_foreign(data)))
        return unicodedata.normalize("NFC", text)

    def _decode_foreign(self, data: bytes) -> str:
        if self.code_page is None:
            text = data.decode("utf-8", "surrogateescape")
            if not _UNDECODED.search(text):
                return text
            evidence = self.head + b"\n" + data
            if self._wide or _mostly_utf8(evidence):
                return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), text)
            self._guess_code_page(evidence)
        return data.decode(self.code_page or "", "replace")

    def _guess_code_page(self, evidence: bytes) -> None:
        self.code_page, plausible = best_code_page(evidence)
        self.garbled = not plausible
        self.notes.append(f"The text is not UTF-8 and was read as {self.code_page}. If names look wrong, set encoding.")

    def _whole_lines(self, at: Position, size: int) -> bytes:
        while True:
            data = self._narrow(at.offset, size)
            self._check_line_lengths(data, at)
            last = at.offset + size >= self.size
            # A CR at the very end of a read may be half of a CRLF.
            cut = max(data.rfind(b"\n"), data.rfind(b"\r", 0, None if last else -1)) + 1
            if cut or last:
                return data[:cut] if cut else data
            size *= 4

    def _check_line_lengths(self, data: bytes, at: Position) -> None:
        start = 0
        while len(data) - start > limits.LINE_BYTES:
            stop = start + limits.LINE_BYTES + 1
            end = max(data.rfind(b"\n", start, stop), data.rfind(b"\r", start, stop))
            if end < 0:
                place = f"{self.name}, line {self.chunk(data[:start], at).end.line}"
                cause = f"the line is longer than the limit of {limits.LINE_BYTES // limits.MB} MB"
                raise InputError(place, cause, "Check that this is a text file with one record a line.")
            start = end + 1

    def _past_split_line_end(self, at: Position) -> Position:
        """The position, moved past the LF where an earlier read stopped between a CR and its LF."""
        width = self.stored_bytes(b"\n")
        if at.offset >= width and self._narrow(at.offset - width, 2 * width) == b"\r\n":
            return Position(at.offset + width, at.line)
        return at

    def _narrow(self, offset: int, size: int) -> bytes:
        data = self._read(offset, size)
        if not self._wide:
            return data
        try:
            return (
                codecs.getincrementaldecoder(self._wide)("surrogatepass").decode(data).encode("utf-8", "surrogatepass")
            )
        except UnicodeError:
            raise InputError(self.name, f"the text is not valid {self._wide}", ENCODING_REMEDY) from None

    def _read(self, offset: int, size: int) -> bytes:
        try:
            with self.path.open("rb") as file:
                file.seek(offset)
                return file.read(max(0, min(size, self.size - offset)))
        except OSError as error:
            raise limits.unreadable(self.path, error) from None


def read_text(path: Path | str) -> str:
    """A small file as text, with LF line ends."""
    file = TextFile(Path(path), limit=limits.WHOLE_FILE_BYTES)
    text = file.decode(b"".join(chunk.data for chunk in file.chunks()))
    if file.garbled:
        raise InputError(file.name, "the text is not UTF-8, and its code page is not clear", "Save it as UTF-8.")
    return re.sub("\r\n?", "\n", text)


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if len(zeros) > 3 and zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return name
    return None


def _mostly_utf8(data: bytes) -> bool:
    foreign = re.sub("[\x00-\x7f]+", "", data.decode("utf-8", "surrogateescape"))
    return 2 * len(_UNDECODED.findall(foreign)) <= len(foreign)


def _known(encoding: str | None, place: str) -> str | None:
    """The codec's own name. A stated UTF-16 or UTF-32 counts for nothing, since such a file shows what it is."""
    if encoding is None:
        return None
    try:
        b"a\xe9".decode(encoding, "replace")
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(place, f"'{encoding}' is not a known encoding", "Use one such as utf-8 or cp1250.") from None
    return None if name.startswith("utf") else name
