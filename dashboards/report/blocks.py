"""The pieces that a report is made of, as plain data. report.typ has a function for each kind."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Block = dict[str, Any]
Cell = str | dict[str, Any]
Columns = Mapping[str, float] | Sequence[tuple[str, float]]  # as pairs where two have one title
NO_VALUE = "–"
MOST_CHARACTERS = 600  # of free text in a table, since a row must fit on a page


def heading(text: str, level: int = 1, *, new_page: bool = False) -> Block:
    return {"kind": "heading", "text": text, "level": level, "new_page": new_page}


def paragraph(text: str) -> Block:
    return {"kind": "paragraph", "text": text}


def note(text: str, *, leading: bool = False) -> Block:
    """Small print on what stands before it, or if `leading` on what follows."""
    return {"kind": "note", "text": text, "leading": leading}


def bullets(lines: Iterable[str]) -> Block:
    return {"kind": "bullets", "lines": list(lines)}


def facts(pairs: Iterable[tuple[str, str]]) -> Block:
    return {"kind": "facts", "pairs": list(pairs)}


def table(columns: Columns, rows: Iterable[Sequence[Cell]], *, dense: bool = False) -> Block:
    """Each column's title has its share of the width. A negative share sets the column to the right, for numbers."""
    titles, widths = zip(*(columns.items() if isinstance(columns, Mapping) else columns), strict=True)
    return {"kind": "table", "titles": titles, "widths": widths, "rows": list(rows), "dense": dense}


def state(level: str, text: str = "") -> Cell:
    """A level in words and in colour, which is grey for any but ok, warning and alarm."""
    return {"kind": "state", "level": level, "text": text or level}


def gauge(share: float, text: str, level: str, mark: float | None) -> Cell:
    """A share of a limit as a bar and a percentage, with a tick at `mark`."""
    return {"kind": "gauge", "share": min(share, 1.0), "level": level, "mark": mark, "text": text}


def digest(text: str, remark: str = "") -> Cell:
    return {"kind": "digest", "text": text, "remark": remark}


def brief(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= MOST_CHARACTERS else text[:MOST_CHARACTERS] + "… (the log has the rest)"
