"""Every fault of a register at once: of its header, of each cell, and of each row."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

from monitor.errors import InputError
from monitor.project import registers
from monitor.project.bands import Band
from monitor.project.gauge_sheets import heading_of
from monitor.project.instruments import instrument_from
from monitor.project.loads import UNLOADED
from monitor.project.other_headings import OTHER_HEADINGS
from monitor.project.register_files import register_of
from monitor.project.registers import COLUMNS, NUMBERS, TIMES, RegisterRow
from monitor.project.settings import Settings
from monitor.tables.register import Register, read_register

_READERS: dict[str, Callable[[RegisterRow, Settings], Any]] = {
    "gauges.csv": registers.gauge_from,
    "targets.csv": registers.target_from,
    "instruments.csv": instrument_from,
    "phases.csv": registers.phase_from,
    "predictions.csv": registers.predictions_from,
}
_MOST_BAD_CELLS = 200


@dataclass(frozen=True)
class _PatientRow(RegisterRow):
    """It notes a bad cell and goes on with a made-up value, so that the row's other cells are checked too."""

    faults: list[InputError] = field(default_factory=list)
    unreadable: frozenset[str] = frozenset()  # the columns whose fault is known already

    def needed(self, column: str) -> Any:
        try:
            return super().needed(column)
        except InputError as error:
            if column not in self.unreadable:
                self.faults.append(error)
            return datetime(1971, 1, 2) if column in TIMES else 1e-3 if column in NUMBERS else ""

    def one_of(self, column: str, choices: Sequence[str]) -> str:
        known = len(self.faults)
        try:
            return super().one_of(column, choices)
        except InputError as error:
            if len(self.faults) == known and column not in self.unreadable:
                self.faults.append(error)
            if column in ("kind", "role") or not choices:  # these decide what else the row needs
                raise _CannotGoOn from None
            return choices[0]

    def s_m(self, band: Band, column: str = "s_m") -> float:
        try:
            return super().s_m(band, column)
        except InputError as error:
            if self.cells["band"] in ("", band.name):
                self.faults.append(error)
            return band.arch.geometry.length_m / (2 if column == "s_m" else 1.5)


class _CannotGoOn(Exception):
    """The rest of a row cannot be judged."""


def check_register(path: Path, settings: Settings) -> tuple[list[Any], list[InputError]]:
    """What the sound rows give, and the faults."""
    name, faults = register_of(path.name), list[InputError]()
    try:
        register = _opened(path, settings, faults)
        rows, unreadable = _readable_rows(register, faults)
    except InputError as error:
        return [], [*faults, error]
    found, lines = [], dict[str, int]()
    first, absent = COLUMNS[name][0][0], set(COLUMNS[name][0]).difference(register.columns)
    loaded = register.text(heading_of(register, UNLOADED))
    for row, line, is_loaded in zip(rows, register.lines, loaded, strict=True):
        skipped = {column for at, column in unreadable if at == line} | absent
        skipped |= {"fill_left_m", "fill_right_m"} if is_loaded else set()
        patient = _PatientRow(row.place, row.cells, row.absent, [], frozenset(skipped))
        try:
            if name != "predictions.csv" and (key := patient.needed(first)) and lines.setdefault(key, line) != line:
                patient.faults.append(
                    InputError(row.place, f"{first} '{key}' is also on line {lines[key]}", "Keep one.")
                )
            value = _READERS[name](patient, settings)
        except InputError as error:
            patient.faults.append(error)
        except _CannotGoOn:
            pass
        else:
            if not patient.faults and not skipped:
                found.append((value, row.place))
        faults += patient.faults
    if name == "phases.csv" and not any(loaded):
        faults += _overlaps(found, settings)
    return [value for value, _ in found], sorted(faults, key=line_of)


def line_of(fault: InputError) -> int:
    return int(found[1]) if (found := re.search(r", line (\d+)", fault.place)) else 0


def _opened(path: Path, settings: Settings, faults: list[InputError]) -> Register:
    try:
        return registers.open_register(path, settings)
    except InputError:
        name, options = register_of(path.name), settings.registers.model_dump()
        return read_register(path, *COLUMNS[name], **options, other_headings=OTHER_HEADINGS.get(name), faults=faults)


def _readable_rows(register: Register, faults: list[InputError]) -> tuple[list[RegisterRow], set[tuple[int, str]]]:
    """The rows, with each cell that is no number or no time emptied. Then the line and the column of those."""
    unreadable: set[tuple[int, str]] = set()
    while True:
        try:
            return list(registers.rows_in(register)), unreadable
        except InputError as error:
            cell = line, column = line_of(error), error.place.partition(", column ")[2]
            if column not in register.cells or cell in unreadable or len(unreadable) >= _MOST_BAD_CELLS:
                raise
            faults.append(error)
            unreadable.add(cell)
            cells = ["" if at == line else one for at, one in zip(register.lines, register.cells[column], strict=True)]
            register = replace(register, cells=register.cells | {column: cells})


def _overlaps(placed: list[tuple[registers.Phase, str]], settings: Settings) -> Iterator[InputError]:
    for pair in pairwise(sorted(placed, key=lambda one: one[0].start_us)):
        try:
            registers.in_order(pair, settings)
        except InputError as error:
            yield error
