"""A vendor's or an installer's list of gauges, in any layout, taken into the table of gauges."""

import re
import tempfile
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from dashboards.setup.form import one_line, written
from dashboards.setup.gauge_rows import NOTE, unit_cells
from dashboards.setup.grid import Row
from dashboards.setup.sensor_rows import TO_THE_LEFT, TO_THE_RIGHT
from monitor.errors import InputError
from monitor.project.gauge_sheets import IS_OUTSIDE
from monitor.project.other_headings import OTHER_HEADINGS, OTHER_WORDS
from monitor.project.registers import RAW_UNITS
from monitor.tables import limits
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import decide_notation, is_missing, is_number
from monitor.tables.table import is_total, is_units, open_table
from monitor.tables.text import TextFile

METRES_PER = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
MOST_ROWS, _MOST_NOTES, _HEAD_ROWS = 1000, 20, 50
# What a heading may be. A match is only offered, and the user sees it, so these are wider than a register's.
_HEADINGS = {
    "channel": ("channel", *OTHER_HEADINGS["gauges.csv"]["channel"]),
    "band": ("band", *OTHER_HEADINGS["gauges.csv"]["band"]),
    "s_m": ("sm?", *OTHER_HEADINGS["gauges.csv"]["s_m"], "(arc|dist|offset|from).*"),
    "side": ("side|leftright|lr",),
    "position": ("position", *OTHER_HEADINGS["gauges.csv"]["position"]),
    "face": ("face|surface",),
    "unit": ("unit", *OTHER_HEADINGS["gauges.csv"]["unit"]),
    "batch_factor": ("batch(factor|correction)b?",),
    "factor": OTHER_HEADINGS["gauges.csv"]["factor"],
}
_WORDS = {
    "position": {"c": "crest", "crest": "crest", "v": "valley", "valley": "valley", "rib": "rib"},
    "face": {word: "outside" if outside else "inside" for word, outside in IS_OUTSIDE.items()},
    "side": dict.fromkeys(("l", "left"), "left") | dict.fromkeys(("r", "right"), "right") | {"crown": "right"},
}


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Mapping[str, Sequence[str]]  # by heading
    delimiter: str


def read_sheet(name: str, content: bytes) -> Sheet:
    """`name` must be a safe one. The header is the row that looks most like one."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        (path := Path(scratch, name)).write_bytes(content)
        table = open_table(TextFile(path, limit=limits.WHOLE_FILE_BYTES))
        rows = list(table.rows())
    if not 1 < len(rows) <= MOST_ROWS:
        remedy = f"Give a table with a header, and a row for each gauge, {MOST_ROWS} at most."
        raise InputError(name, "it has too many rows" if rows[1:] else "it has no rows under its header", remedy)

    def likeness(cells: Sequence[str]) -> tuple[int, int]:
        known = sum(any(_matches(cell, patterns) for cell in cells) for patterns in _HEADINGS.values())
        return known if known > 1 else 0, sum(bool(cell) and not is_number(cell) for cell in cells)

    at = max(range(min(len(rows) - 1, _HEAD_ROWS)), key=lambda index: likeness(rows[index].cells))
    header, body = rows[at], [row for row in rows[at + 1 :] if row.cells != rows[at].cells and not is_total(row)]
    units = body.pop(0) if body and is_units(body[0]) else None
    columns: dict[str, Sequence[str]] = {}
    for index, cell in enumerate(header.cells):
        unit = units.cell(index).strip("()[]-") if units else ""
        heading = one_line(f"{cell} ({unit})" if unit else cell)[:100]
        if heading:
            columns[f"{heading} {index + 1}" if heading in columns else heading] = [row.cell(index) for row in body]
    return Sheet(name, columns, table.delimiter)


def proposed_columns(sheet: Sheet, channels: Collection[str]) -> dict[str, str]:
    """The heading for each of our columns that seems to have one. That of the channels is known by their names."""
    names = {name.casefold() for name in channels}
    counts = {heading: sum(cell.casefold() in names for cell in cells) for heading, cells in sheet.columns.items()}
    found = {"channel": max(counts, key=counts.__getitem__)} if any(counts.values()) else {}
    for column, patterns in _HEADINGS.items():
        free = [
            heading for heading in sheet.columns if heading not in found.values() and _suits(sheet, heading, column)
        ]
        matching = next(filter(None, ([h for h in free if _matches(h, [pattern])] for pattern in patterns)), [])
        if column not in found and len(matching) == 1:
            found[column] = matching[0]
    return found


def proposed_measure(heading: str, origins: Sequence[str]) -> tuple[str | None, str | None]:
    """The unit and the origin of a column of distances, where its heading names them."""
    unit = (split_unit(heading)[1] or re.split(r"[\s_,]", heading)[-1]).lower()
    named = [origin for origin in origins if key(origin) in key(heading)]
    if key(heading) == "sm":
        named = [origins[0]]
    elif "crown" in key(heading):
        named = named or [TO_THE_RIGHT]
    return unit if unit in METRES_PER else None, named[0] if named else None


def taken_in(
    rows: Sequence[Row], sheet: Sheet, chosen: Mapping[str, str], unit: str, origin: str
) -> tuple[list[Row], list[str]]:
    """The table with the sheet's values, matched by channel, and remarks on what was not taken."""
    values = {column: _values(sheet, heading, column, unit) for column, heading in chosen.items()}
    others = [heading for heading, cells in sheet.columns.items() if heading not in chosen.values() and any(cells)]
    values |= {f"{NOTE}{heading}": [*map(one_line, sheet.columns[heading])] for heading in others[:_MOST_NOTES]}
    table, remarks, seen = {row["channel"].casefold(): dict(row) for row in rows}, [], set()
    for cells in (dict(zip(values, line, strict=True)) for line in zip(*values.values(), strict=True)):
        if not (name := cells.pop("channel")) or not any(cells.values()):  # such as a line to sign on
            continue
        if name.casefold() in seen:
            raise InputError(sheet.name, f"'{name}' is in it twice", "Check which column holds the channels.")
        seen.add(name.casefold())
        row, side = table.setdefault(name.casefold(), {"channel": name}), cells.pop("side", "")
        if cells.get("s_m"):
            cells["origin"] = _origin(origin, side)
        if cells.get("unit") and row.get("unit") not in (None, "", cells["unit"]):
            remarks.append("Where the sheet gives another unit than the table had, the table's is kept. Check it.")
            del cells["unit"]
        is_raw = (cells.get("unit") or row.get("unit")) in RAW_UNITS
        if cells.get("factor") and not is_raw and key(chosen["factor"]) != "factor":
            row[f"{NOTE}{chosen['factor']}"] = cells.pop("factor")
            cells.pop("batch_factor", None)
            remarks.append(
                f"The column '{chosen['factor']}' is used only for gauges that read digits or hz. A logger that "
                "writes strain has used it already. If the unit is wrong or empty, set it and put the sheet in again."
            )
        row |= {column: cell for column, cell in cells.items() if cell}
    return list(table.values()), list(dict.fromkeys(remarks))


def _origin(origin: str, side: str) -> str:
    """With a column of sides, a distance runs from the crown to that side, or up from that side's foot."""
    if not side:
        return origin
    if origin.startswith("crown"):
        return TO_THE_LEFT if side == "left" else TO_THE_RIGHT
    return re.sub("left|right", side, origin)


def _values(sheet: Sheet, heading: str, column: str, unit: str) -> list[str]:
    """The cells in the table's own spelling."""
    cells, place = sheet.columns[heading], f"{sheet.name}, column {heading}"
    remedy = "Correct the sheet, or choose another column for it, or none."
    if column in ("channel", "band"):
        return [one_line(cell) for cell in cells]
    if column in ("s_m", "factor", "batch_factor"):
        return _numbers(sheet, heading, unit if column == "s_m" else "")
    found = ["" if is_missing(cell) else _word(cell, column) for cell in cells]
    if None in found:
        raise InputError(place, f"'{cells[found.index(None)][:80]}' is no {column} that is known", remedy)
    return [word or "" for word in found]


def _numbers(sheet: Sheet, heading: str, unit: str) -> list[str]:
    """Lengths in this `unit`, which may be written beside them, become metres."""
    place, times = f"{sheet.name}, column {heading}", METRES_PER.get(unit, 1.0)
    cells = [cell if is_number(cell) else cell.removesuffix(unit).strip() for cell in sheet.columns[heading]]
    try:
        notation = decide_notation([cells], place, sheet.delimiter, None)
    except InputError as error:
        raise InputError(place, error.cause, "Save the sheet as .xlsx, which keeps numbers as numbers.") from None
    found = []
    for cell in cells:
        try:
            found.append(written(times * notation.read(cell)))
        except ValueError:
            raise InputError(place, f"'{cell[:80]}' is not a number", "Correct it, or choose another column.") from None
    return found


def _word(cell: str, column: str) -> str | None:
    if column == "unit":
        cells = unit_cells(cell)
        return None if "factor" in cells else cells.get("unit") or None
    return _WORDS[column].get(OTHER_WORDS.get(key(cell), key(cell)))


def _suits(sheet: Sheet, heading: str, column: str) -> bool:
    """One known word is enough. A cell that is not known is then refused by name, and the column is not lost."""
    return column not in _WORDS or any(_word(cell, column) for cell in sheet.columns[heading] if not is_missing(cell))


def _matches(heading: str, patterns: Sequence[str]) -> bool:
    return any(re.fullmatch(pattern, key(heading[:200])) for pattern in patterns)
