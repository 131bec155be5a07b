"""Numbers as people and instruments write them: either decimal mark, thousands separators, words for no reading."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from monitor.errors import InputError

MISSING = frozenset(
    {"", "-", "--", "---", "----", "–", "—", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "null", "none"}
    | {"inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "overrange", "underrange", "notyetset"}
)
DECIMAL_REMEDY = "Say which is the decimal mark with --decimal or the key `decimal` ('.' or ',')."
_OTHER = {".": ",", ",": "."}
_SPACES = " '’"
_PLAIN = {mark: re.compile(rf"[+-]?(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][+-]?\d+)?") for mark in _OTHER}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}{_SPACES}])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?")
    for mark, other in _OTHER.items()
}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 is about one, or about a thousand
_SIGN_BEHIND = re.compile(r"\( ?([\d.,][^()]*?) ?\)|([\d.,][^+-]*?) ?([+-])")  # as accountants write: (310.25), 310.25-
_LONGEST = 64


class Stored(str):
    """A number that a workbook holds as a number, so that no decimal mark applies to it."""


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number with one decimal mark or the other."""
    return (len(cell) <= _LONGEST and bool(_PLAIN["."].fullmatch(cell))) or _fits(cell, ".") or _fits(cell, ",")


def rough_value(cell: str) -> float | None:
    """A cell's value with either decimal mark, good enough to compare sizes by; None if it is no number."""
    mark = next((mark for mark in _OTHER if _fits(cell, mark)), None)
    return Notation(mark, grouped=True, signs_behind=True).read(cell) if mark else None


def has_sign_behind(cell: str) -> bool:
    """Whether the cell is a number written as (310.25) or 310.25-."""
    return bool(_SIGN_BEHIND.fullmatch(_ascii(cell))) and is_number(cell)


def shows_mark(cell: str) -> bool:
    """Whether the cell is a number with one decimal mark only."""
    return not isinstance(cell, Stored) and _fits(cell, ".") != _fits(cell, ",")


@dataclass(frozen=True)
class Notation:
    mark: str | None = None  # None while only whole numbers have been seen
    grouped: bool = False  # the other mark is known to separate thousands
    signs_behind: bool = False  # (310.25) and 310.25- are negative numbers

    def read(self, cell: str) -> float:
        """The cell's value, NaN where it says that there is none, or else a ValueError."""
        mark = "." if isinstance(cell, Stored) else self.mark or "."
        if "_" not in cell and (mark == "." or "." not in cell):
            try:
                value = float(cell if mark == "." else cell.replace(",", "."))
            except ValueError:
                pass
            else:
                return value if math.isfinite(value) else math.nan
        if is_missing(cell):
            return math.nan
        if not self.signs_behind and has_sign_behind(cell):
            raise ValueError(cell)
        text = _plain(cell)
        if not _fits(text, mark) or (not self.grouped and _EITHER.fullmatch(text) and mark not in text):
            raise ValueError(cell)
        return float(re.sub(f"[{_OTHER[mark]}{_SPACES}]", "", text).replace(",", "."))


def decide_notation(
    columns: Sequence[Iterable[str]], place: str, delimiter: str, decimal: str | None, *, one_writer: bool = False
) -> Notation:
    """The notation of a table's numeric columns.

    A person may type either mark in one table, so 1,234 among numbers such as 12.5 counts as a thousand only where
    other cells show grouping, or where a column of them comes from `one_writer`, such as a logger.
    """
    if decimal is not None:
        if decimal not in _OTHER:
            raise InputError(place, f"'{decimal}' is not a decimal mark", DECIMAL_REMEDY)
        return Notation(decimal, grouped=True)
    cells = [[_plain(cell) for cell in column if not isinstance(cell, Stored)] for column in columns]
    votes: Counter[str] = Counter()
    grouped = False
    for cell in {cell for column in cells for cell in column if "." in cell or "," in cell}:
        marks = [mark for mark in _OTHER if _fits(cell, mark)]
        if len(marks) == 1:
            votes[marks[0]] += 1
            grouped = grouped or _OTHER[marks[0]] in cell
    if not votes:
        return _without_evidence(cells, place, delimiter)
    mark = votes.most_common(1)[0][0]
    if one_writer and not grouped and any(_OTHER[mark] in cell for column in cells for cell in column):
        grouped = any(_grouped_whole_numbers(column, mark) for column in cells)
    return Notation(mark, grouped and len(votes) == 1)


def _without_evidence(columns: list[list[str]], place: str, delimiter: str) -> Notation:
    """Every number is whole, or has the form 1.234 or 1,234."""
    examples = {found[1]: cell for column in columns for cell in column if (found := _EITHER.fullmatch(cell))}
    if not examples:
        return Notation()
    mark, example = examples.popitem()
    usual = mark == "." or delimiter == ";"  # semicolons are what a spreadsheet writes where the comma is taken
    # 987 and 1.002 in one column look like a count that has passed a thousand.
    counts = any(
        any(re.fullmatch(r"-?[1-9]\d\d", cell) for cell in column)
        and any(re.match(r"-?\d[.,]", cell) for cell in column)
        for column in columns
    )
    if examples or not usual or (counts and delimiter != ","):
        raise InputError(place, f"'{example}' could have a decimal mark or a thousands separator", DECIMAL_REMEDY)
    return Notation(mark)


def _grouped_whole_numbers(column: list[str], mark: str) -> bool:
    return sum(_OTHER[mark] in cell for cell in column) > 1 and not any(mark in cell for cell in column)


def _fits(cell: str, mark: str) -> bool:
    text = _plain(cell)
    return len(text) <= _LONGEST and bool(_PLAIN[mark].fullmatch(text) or _GROUPED[mark].fullmatch(text))


def _plain(cell: str) -> str:
    """The cell in ASCII, with its sign in front."""
    text = _ascii(cell)
    if text.endswith((")", "-", "+")) and len(text) <= _LONGEST and (found := _SIGN_BEHIND.fullmatch(text)):
        return f"{found[3] or '-'}{found[1] or found[2]}"
    return text


def _ascii(cell: str) -> str:
    """With full-width digits, no-break spaces and the true minus sign made plain, but not superscripts."""
    if cell.isascii():
        return cell
    plain = (char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char) for char in cell)
    return "".join(plain).replace("−", "-").replace("–", "-")
