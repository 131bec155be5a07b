"""What the lines around a table say: a zone, a date, a unit, or the sensor that the readings belong to."""

import re
from collections.abc import Iterable, Sequence

from ingest.readers.names import add_note
from monitor.tables.delimited import Row
from monitor.tables.headings import key
from monitor.tables.numbers import is_number
from monitor.tables.stamps import Stamp, read_stamp
from monitor.words import listed

# Dates of something other than the reading.
OTHER_DATE = re.compile(
    "install|calib|kalib|einbau|eingebaut|montaz|instal|pose|commission|manufactur|expir|due|next|previous|baseline"
    "|zero|initial|receiv|upload|download|export|print|creat|modif|updat|sav|sent|enter|check|approv|process|issued"
    "|revis|erstellt|tm[xn]$"
)
UNIT_KEY = re.compile(r"(?:length|linear|distance|coord[a-z]*|data|value|reading)?units?|uom|einheit|jednostka|unite")
_BEARS_ON_READINGS = re.compile(
    r"(?i)zone|utc|gmt|\btz\b|summer|daylight|\bdst\b|start|\bunits?\b|einheit|jednostk|feet|\bft\b|\bmm\b|serial|s/n"
    r"|sensor|gau?ge|channel|node|czujnik|height|elevation|datum|offset|scale|factor|tare|zero"
)
_DATE_WITHIN = re.compile(
    r"(?<![\w.:/-])(?:\d{1,4}([-/.])\d\d?\1\d{2,4}|\d\d?(?:st|nd|rd|th|\.)?[ -]?[^\W\d_]{3,12}\.?[ -]?\d{4}"
    r"|[^\W\d_]{3,12}\.? \d\d?(?:st|nd|rd|th)?,? \d{4})(?:(?:T|,? +(?:at |time:? )?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?"
    r"(?: ?[ap]\.?m\b\.?)?)?(?![\d/-])",
    re.IGNORECASE,
)


def text_of(row: Row) -> str:
    return " ".join(filter(None, row.cells))[:200].strip("#*;/ ")


def statement(row: Row) -> tuple[str, str]:
    """The key and the value of a line such as `Units: mm` or `Units,mm`; two empty texts for any other line."""
    cells = [cell for cell in row.cells[:20] if cell]
    if not cells:
        return "", ""
    if found := re.fullmatch(r"([^:=]*[^\d\s:=])\s*[:=]\s*(.*)", cells[0][:200]):
        return key(found[1]), found[2] or " ".join(cells[1:2])
    return (key(cells[0]), cells[1]) if len(cells) == 2 else ("", "")


def date_in(row: Row) -> tuple[str, Stamp] | None:
    """The date that a title gives to the rows under it, as in `Survey of 13.10.2025 17:30`."""
    text = text_of(row)
    found = list(_DATE_WITHIN.finditer(text))
    if len(found) != 1 or any(is_number(cell) and not cell.isdigit() for cell in row.cells):
        return None
    stamp = read_stamp(re.sub(r"(?i)time:? ", "", found[0][0]))
    if stamp is None or stamp.days is None or OTHER_DATE.search(key(text[: found[0].start()])):
        return None
    return found[0][0], stamp


def only_date(rows: Iterable[Row]) -> Row | None:
    """The line that dates a table, if all such lines agree on the day."""
    dated = [(row, found[1]) for row in rows if (found := date_in(row))]
    return dated[-1][0] if len({stamp.days for _, stamp in dated}) == 1 else None


def stated_unit(rows: Iterable[Row]) -> tuple[Row, str] | None:
    for row in rows:
        name, value = statement(row)
        if value and UNIT_KEY.fullmatch(name):
            return row, value
    return None


def note_unused(rows: Sequence[Row], used: Iterable[Row | None], notes: list[str]) -> None:
    """Name the lines that seem to bear on time, unit, identity or height, and that were not used."""
    lines = {row.line for row in used if row}
    unused = [
        f"'{text_of(row)[:60]}' (line {row.line})"
        for row in rows
        if row.line not in lines and _BEARS_ON_READINGS.search(text_of(row)) and not text_of(row).endswith(":")
    ]
    if unused:
        add_note(notes, f"These lines above the table are not used: {listed(unused, 5)}.")
