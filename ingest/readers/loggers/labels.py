"""The columns of a long table that say which sensor each row belongs to."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from ingest.readers.preamble import UNIT_KEY
from monitor.tables.delimited import Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import rough_value
from monitor.tables.stamps import read_stamp

SENSOR = (
    "(?:channel|sensor|(?:strain)?gau?ge|variable|parameter|tag|series|kanal|czujnika?|tensometru?|messstelle|capteur"
    "|jauge|transducer|geber)"
)
DEVICE = (
    "(?:device|node|point|instrument|location|label|metric|logger|probe|address|addr|ch|chan|station|cell|mux|port)"
)
SERIAL = (
    f"(?:{SENSOR}|{DEVICE})?(?:serial(?:no|nr|num|number)?|seriennr|seriennummer|(?:nr|numer)seryjny|n[a-z]*deserie)"
)
_NUMBERED = "(?:id|no|nr|num|number|nummer|code|ref|address|sn|eui|mac)"
_NAMES_SENSOR = re.compile(f"{SENSOR}(?:name|{_NUMBERED})?|(?:id|nr|numer|no){SENSOR}")
_NUMBERS_SENSOR = re.compile(f"{SENSOR}{_NUMBERED}|(?:id|nr|numer|no){SENSOR}|{SERIAL}")
_MAY_NAME_SENSOR = re.compile(f"(?:name|nazwa|id|sn|uid|eui|{DEVICE})(?:name|{_NUMBERED})?|{SERIAL}")
_MAY_BE_ANYTHING = re.compile("code|ref|no|nr|cell|port|station|metric")  # a sensor's number, a status or a reading
_NOT_LABEL = re.compile(
    "unit|status|state|flag|qual|alarm|comment|note|remark|uwagi|phase|lift|stage|event|time|date|tm[xn]|operator|weather"
)
_VALUE = {"value", "reading", "val", "measurement", "result", "wartosc", "odczyt", "wert", "messwert"}
_QUANTITY = re.compile("(?:micro)?strain|freq(?:uency|uenz)?|hz|digits?|dehnung|odksztalcenie|czestotliwosc|pressure")


def is_value(heading: str) -> bool:
    """Whether a heading says only that its column holds the reading."""
    return key(split_unit(heading)[0]) in _VALUE


def is_quantity(heading: str) -> bool:
    """Whether a heading says what is measured, but not by which sensor."""
    return is_value(heading) or bool(_QUANTITY.fullmatch(key(split_unit(heading)[0])))


def numbers_sensor(heading: str) -> bool:
    return bool(_NUMBERS_SENSOR.fullmatch(key(split_unit(heading)[0])))


@dataclass
class LabelSearch:
    names: Sequence[str]
    numeric: Sequence[int]
    text: Sequence[int]
    time_columns: Sequence[int]
    rows: Sequence[Row]  # records from both ends of the table, with what is written once filled in
    times_us: Sequence[int]  # of the first of them, which follow each other
    labels: list[int] = field(default_factory=list)

    def find(self) -> tuple[int, ...]:
        """The columns whose cells, put together, name each row's sensor; none in a wide table."""
        keys = [key(split_unit(name)[0]) for name in self.names]
        for column in sorted([*self.text, *self.numeric], key=lambda at: (not _NAMES_SENSOR.fullmatch(keys[at]), at)):
            names_sensor = self._text_names_sensor if column in self.text else self._number_names_sensor
            if names_sensor(column, keys[column]):
                self.labels.append(column)
        for column in self.text:  # readings in two units are two channels
            if UNIT_KEY.fullmatch(keys[column]) and all(self._cells(column)) and self._splits(column):
                self.labels.append(column)
        return tuple(sorted(set(self.labels)))

    def _text_names_sensor(self, column: int, heading: str) -> bool:
        if _NAMES_SENSOR.fullmatch(heading):
            return True
        cells = self._cells(column)
        if 2 * sum(bool(read_stamp(cell) or re.match(r"\W*\d+[.,]\d", cell)) for cell in cells) > len(cells):
            return False  # dates, or readings with a mark or a unit beside them
        wanted = self._splits(column) and all(cells) if self.labels else self._splits(column) or self._has_value()
        if wanted and _MAY_NAME_SENSOR.fullmatch(heading):
            return True
        if _NOT_LABEL.search(heading):
            return False
        ids = set(cells)
        numbered = (
            not self.labels and 1 < len(ids) < len(cells) and all(re.fullmatch(r"\S*\d\S*", name) for name in ids)
        )
        if self._tells_apart(column) or (numbered and (len(self.numeric) == 1 or self._takes_turns(column))):
            return True
        return self._starts_time_again(column) or (self._takes_turns(column) and self._parts_readings(column))

    def _number_names_sensor(self, column: int, heading: str) -> bool:
        cells = self._cells(column)
        readings = [other for other in self.numeric if other != column and other not in self.labels]
        whole = all(map(str.isdigit, cells))
        if not readings or not (whole or _NUMBERS_SENSOR.fullmatch(heading)):
            return False
        recurs = len(set(cells[: len(self.times_us)])) < len(self.times_us)
        if _NAMES_SENSOR.fullmatch(heading) and (self._has_value() or self._tells_apart(column)):
            return True
        if not self._splits(column):
            return False
        if _NUMBERS_SENSOR.fullmatch(heading) and any(is_quantity(self.names[other]) for other in readings):
            return recurs or not re.fullmatch(SERIAL, heading) or len(cells[0]) > 3  # Serial No may count the rows
        if any(pattern.fullmatch(heading) for pattern in (_NAMES_SENSOR, _MAY_NAME_SENSOR, _MAY_BE_ANYTHING)):
            in_turn = self._tells_apart(column) or self._takes_turns(column) or self._starts_time_again(column)
            needs_name = any(is_quantity(self.names[other]) for other in readings)
            return recurs and (in_turn or (needs_name and not _MAY_BE_ANYTHING.fullmatch(heading)))
        # Under any other heading, only the readings and their times can show that the numbers are names.
        if _NOT_LABEL.search(heading) or is_quantity(heading) or not recurs:
            return False
        if self._starts_time_again(column):
            return True
        in_rounds = len(cells[0]) > 4 or self._is_read_in_rounds(column)
        return in_rounds and self._takes_turns(column) and self._parts_readings(column)

    def _has_value(self) -> bool:
        return any(is_value(self.names[column]) for column in self.numeric)

    def _cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def _variety(self, columns: Iterable[int]) -> int:
        return len({tuple(row.cell(column) for column in columns) for row in self.rows})

    def _splits(self, column: int) -> bool:
        """Whether the column tells apart rows that the labels found so far do not."""
        return self._variety([*self.labels, column]) > self._variety(self.labels)

    def _tells_apart(self, column: int) -> bool:
        """Whether rows at one time differ in this column, for most times."""
        known = [*self.time_columns, *self.labels]
        return self._variety([*known, column]) >= 1.5 * self._variety(known) > 0

    def _steps(self, column: int) -> list[tuple[bool, int]]:
        """From each row to the next: whether the column changes, and the step in time."""
        cells, times_us = self._cells(column), self.times_us
        return [(cells[one] != cells[other], times_us[other] - times_us[one]) for one, other in self._neighbours()]

    def _neighbours(self, *more: int) -> list[tuple[int, int]]:
        """Each of the first rows, paired with the next that has the same labels and the same cells in `more`."""
        groups: dict[tuple[str, ...], list[int]] = {}
        for index, row in enumerate(self.rows[: len(self.times_us)]):
            groups.setdefault(tuple(map(row.cell, (*self.labels, *more))), []).append(index)
        return [pair for indices in groups.values() for pair in pairwise(indices)]

    def _takes_turns(self, column: int) -> bool:
        """Whether a few names come round again and again."""
        cells, steps = self._cells(column)[: len(self.times_us)], self._steps(column)
        recurring = all(cells) and 1 < len(set(cells)) <= 0.75 * len(cells)
        return recurring and self._splits(column) and sum(changes for changes, _ in steps) >= 0.8 * len(steps) > 0

    def _starts_time_again(self, column: int) -> bool:
        """Whether the rows are sorted by this column: time runs on while it stays, and goes back at a change."""
        steps = self._steps(column)
        runs_on = 2 * sum(step > 0 for changes, step in steps if not changes) >= len(steps)
        goes_back = [step < 0 for changes, step in steps if changes]
        starts = len(set(self.times_us)) < len(self.times_us) or len(goes_back) > 1 or column in self.text
        return runs_on and starts and any(goes_back) and all(goes_back) and self._splits(column)

    def _is_read_in_rounds(self, column: int) -> bool:
        """Whether the rows come in bursts of one for each name."""
        steps = sorted(abs(step) for _, step in self._steps(column))
        count = len(set(self._cells(column)))
        return len(steps) > count and steps[-1] > 10 * steps[len(steps) * (count - 1) // count - 1]

    def _parts_readings(self, column: int) -> bool:
        """Whether some column of readings jumps from row to row, but is steady within each name."""
        for other in self.numeric:
            values = [rough_value(cell) for cell in self._cells(other)]
            within, between = (_jumps(values, self._neighbours(*more)) for more in ([column], []))
            if other != column and within and between and median(within) < 0.15 * median(between):
                return True
        return False


def _jumps(values: Sequence[float | None], pairs: Iterable[tuple[int, int]]) -> list[float]:
    ends = ((values[one], values[other]) for one, other in pairs)
    return [abs(last - first) for first, last in ends if first is not None and last is not None]
