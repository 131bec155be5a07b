"""The pieces that a report is made of, as plain data. report.typ has a function for each kind."""

from collections.abc import Iterable, Sequence
from typing import Any

Block = dict[str, Any]
Cell = str | dict[str, Any]
NO_VALUE = "–"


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


def table(columns: dict[str, float], rows: Iterable[Sequence[Cell]]) -> Block:
    """Each column's title has its share of the width. A negative share sets the column to the right, for numbers."""
    return {"kind": "table", "titles": list(columns), "widths": list(columns.values()), "rows": list(rows)}


def state(level: str, text: str = "") -> Cell:
    """A level in words and in colour."""
    return {"kind": "state", "level": level, "text": text or level}


def gauge(share: float, level: str, mark: float | None) -> Cell:
    """A share of a limit as a bar and a percentage, with a tick at `mark`."""
    return {"kind": "gauge", "share": min(share, 1.0), "level": level, "mark": mark, "text": f"{share:.0%}"}


def digest(text: str, remark: str = "") -> Cell:
    return {"kind": "digest", "text": text, "remark": remark}
