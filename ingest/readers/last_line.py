"""Whether a last line with no line end is a whole record, or one that was cut while being written or copied."""

import re
from collections.abc import Sequence

from monitor.tables.delimited import Row
from monitor.tables.numbers import is_number


def is_whole(row: Row, above: Sequence[Row], *, native: bool, settled: bool) -> bool:
    """Whether the line is whole, judged by the records above it.

    A logger always ends its lines, so in its `native` format the line must prove itself whole, as it must in any file
    that has not `settled`. People often leave the line end off, so elsewhere the line must prove itself cut.
    """
    if row.text.count('"') % 2 or (native and not (settled and above)):
        return False
    peers = [other.cells[-1] for other in above if len(other.cells) == len(row.cells)]
    if native or not settled:
        return bool(peers) and (row.text.rstrip().endswith('"') or _as_long_as_any(row.cells[-1], peers))
    return not _shorter_than_padded(row.cells[-1], peers)


def left_note(row: Row) -> str:
    return f"Line {row.line} has no line end and may be half-written, so it is left until it has one."


def _as_long_as_any(cell: str, peers: list[str]) -> bool:
    numbers = [peer for peer in peers if is_number(peer)]
    if not numbers:
        return not is_number(cell) and (any(peers) or not cell)  # a column of text, or a trailing delimiter
    if not is_number(cell):
        return False
    longest = max(len(_fraction(number)) for number in numbers)
    return len(_fraction(cell)) >= longest if longest else len(cell) >= max(map(len, numbers))


def _shorter_than_padded(cell: str, peers: list[str]) -> bool:
    """Whether a number has fewer decimals than its column always has, as trailing zeros in the others show."""
    fractions = [_fraction(peer) for peer in peers if is_number(peer)]
    padded = len(fractions) > 2 and len(set(map(len, fractions))) == 1 and any(part[-1:] == "0" for part in fractions)
    return padded and is_number(cell) and len(_fraction(cell)) < len(fractions[0])


def _fraction(number: str) -> str:
    found = re.search(r"[.,]([^.,]*)$", number)
    return found[1] if found else ""
