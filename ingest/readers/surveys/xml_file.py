"""The wanted elements of an XML file, one at a time and with no entity expanded."""

import math
import re
from collections.abc import Collection, Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.stamps import read_stamp
from monitor.tables.text import TextFile

_DEEPEST = 200


class _Collector:
    """A parser's target that builds only the wanted elements, so that a large surface model costs no memory."""

    def __init__(self, wanted: Collection[str]) -> None:
        self.wanted = wanted
        self.found: list[tuple[int, Element]] = []
        self.line = 1
        self._path: list[str] = []
        self._builder: TreeBuilder | None = None
        self._depth = self._first_line = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(tag.rpartition("}")[2])
        if len(self._path) > _DEEPEST:
            raise ParseError(f"elements are nested more than {_DEEPEST} deep")
        if self._builder is None and (self._path[-1] in self.wanted or "/".join(self._path[-2:]) in self.wanted):
            self._builder, self._depth, self._first_line = TreeBuilder(), len(self._path), self.line
        if self._builder is not None:
            self._builder.start(self._path[-1], attributes)

    def data(self, text: str) -> None:
        if self._builder is not None:
            self._builder.data(text)

    def end(self, tag: str) -> None:
        if self._builder is not None:
            element = self._builder.end(self._path[-1])
            if len(self._path) == self._depth:
                self.found.append((self._first_line, element))
                self._builder = None
        self._path.pop()


def elements(file: TextFile, wanted: Collection[str]) -> Iterator[tuple[int, Element]]:
    """Each element named `Tag` or `Parent/Tag` with its line number, and with namespaces dropped."""
    limits.check_size(file.name, file.size, limits.UNPACKED_BYTES)
    collector = _Collector(wanted)
    parser = DefusedXMLParser(target=collector)
    try:
        with file.path.open(encoding=_encoding(file), errors="replace") as stream:
            started = False
            while piece := stream.readline(limits.LINE_BYTES):
                text = piece if started else piece.lstrip("\ufeff \t\n")
                started = started or bool(text)
                parser.feed(text)
                collector.line += piece.endswith("\n")
                yield from collector.found
                collector.found.clear()
        parser.close()
        yield from collector.found
    except DefusedXmlException:
        raise InputError(file.name, "the XML declares entities, which are not expanded", "Export it again.") from None
    except ParseError as error:
        raise InputError(file.name, f"the XML is broken ({error})", "Export or copy it again.") from None
    except OSError as error:
        raise limits.unreadable(file.path, error) from None


def number(text: str | None) -> float:
    """A coordinate, or NaN where it is empty."""
    try:
        return float(text) if text and text.strip() else math.nan
    except ValueError:
        raise ValueError(f"the coordinate '{(text or '').strip()[:40]}' is not a number") from None


def _encoding(file: TextFile) -> str:
    """The encoding to parse with. An editor may leave a stale declaration, so it counts only for legacy text."""
    stated, seen = file.code_page, file.encoding()
    declared = re.match(
        r"""<\?xml[^>]*encoding=["']((?i:windows-125\d|iso-8859-[1-9]|iso-8859-15))["']""", file.opening()
    )
    if (
        declared
        and not stated
        and file.start.offset == 0
        and (file.code_page or file.head.isascii())
        and "-16" not in seen
    ):
        file.notes.clear()
        return declared[1]
    return seen


def iso_time(text: str | None) -> datetime | None:
    stamp = read_stamp(text or "")
    return stamp.datetime(None) if stamp and stamp.clock_us is not None else None
