"""Numbers in brackets: negative to an accountant, but a doubtful reading to a technician."""

import math
from collections.abc import Mapping

from ingest.readers.names import add_note
from ingest.readers.records import BadLine
from monitor.tables.delimited import Row
from monitor.tables.numbers import has_sign_behind

_LARGE = 20.0  # a smaller reading may well change its sign from one record to the next
_CLOSE = 0.1  # as a share of the reading before


class Brackets:
    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self._above: dict[str, list[float]] = {}  # each sensor's last record

    def checked(
        self, row: Row, sensor: str, names: Mapping[int, str], values: list[float], bad_lines: list[BadLine]
    ) -> list[float]:
        """A record's values, without any in brackets that would fit the series only as a positive number."""
        above = self._above.get(sensor, [math.nan] * len(values))
        self._above[sensor] = values
        if "(" not in row.text:
            return values
        kept = list(values)
        for index, column in enumerate(names):
            cell = row.cell(column)
            if not (cell.startswith("(") and has_sign_behind(cell)):
                continue
            if above[index] >= _LARGE and abs(values[index] + above[index]) < _CLOSE * above[index]:
                cause = f"'{cell}' in {names[column]} may be negative or only doubtful; the rest of the line was read"
                bad_lines.append(BadLine(row.line, row.text[:2000], cause))
                kept[index], values[index] = math.nan, above[index]
            else:
                add_note(self.notes, "Numbers in brackets were read as negative.")
        return kept
