"""The columns `face` and `batch_factor` of gauges.csv.

A register may use these headings for something else. Such contents are left unused and reported, never refused.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from monitor.errors import InputError
from monitor.project.registers import Gauge, is_raw_unit, open_register
from monitor.project.settings import Settings
from monitor.tables.headings import key
from monitor.tables.register import Register

FACE, BATCH_FACTOR = "face", "batch_factor"
IS_OUTSIDE = {"": False, "inside": False, "inner": False, "outside": True, "outer": True}
_LEAST_BATCH, _MOST_BATCH = 0.5, 2.0  # calibration sheets give values near 1; anything else is a batch's number
_ROUNDING = 0.002


def with_faces_and_batches(gauges: Sequence[Gauge], path: Path, settings: Settings) -> tuple[list[Gauge], list[str]]:
    """The gauges with both columns applied, and a sentence for each column whose contents cannot be used."""
    if not gauges:
        return [], []
    register = open_register(path, settings)
    (outside, of_faces), (batches, of_batches) = _faces(register), _batches(register)
    found = [
        replace(gauge, outside=_is_outside(gauge, face), factor=gauge.factor * batch, batch_factor=batch)
        for gauge, face, batch in zip(gauges, outside, batches, strict=True)
    ]
    return found, of_faces + of_batches + _unused_factors(register)


def _is_outside(gauge: Gauge, by_the_register: bool) -> bool:
    """A gauge on a rib is on the rib's side of the plate, whatever its `face` says."""
    return gauge.outside if gauge.position in ("rib", "") else by_the_register


def heading_of(register: Register, name: str) -> str:
    """The column as the file spells it."""
    return next((column for column in register.columns if key(column) == key(name)), name)


def _unused_factors(register: Register) -> list[str]:
    """A vendor's "Gauge factor" is used only for digits and hertz. For microstrain it may mean two things."""
    if not register.has_other_heading("factor"):
        return []
    heading, rows = (
        register.header.headings["factor"],
        zip(register.text("unit"), _numbers(register, "factor"), strict=True),
    )
    return [
        f"{register.place(index)}: '{heading}' is not used for readings in {unit}, as loggers usually apply it. "
        "If yours does, leave such cells empty. If the readings must be multiplied by it, rename the column `factor`."
        for index, (unit, factor) in enumerate(rows)
        if factor != 1 and not is_raw_unit(unit)
    ][:1]


def _faces(register: Register) -> tuple[list[bool], list[str]]:
    heading = heading_of(register, FACE)
    cells = ["" if cell in ("-", "–") else cell for cell in register.text(heading)]
    doubts = [
        f"{register.place(index)}: the face '{cell[:80]}' is not known, so the gauge is taken to be on the inside. "
        f"Write inside or outside. If the column is only a note, rename it 'Note: {heading}'."
        for index, cell in enumerate(cells)
        if cell.casefold() not in IS_OUTSIDE
    ]
    return [IS_OUTSIDE.get(cell.casefold(), False) for cell in cells], doubts[:1]


def _batches(register: Register) -> tuple[list[float], list[str]]:
    heading, unused = heading_of(register, BATCH_FACTOR), [1.0] * len(register.lines)
    remedy = f"So no batch factor is used. Correct it. If the column is only a note, rename it 'Note: {heading}'."
    try:
        batches = _numbers(register, heading)
    except InputError as error:
        return unused, [f"{error.place}: {error.cause}. {remedy}"]
    for index, batch in enumerate(batches):
        if not _LEAST_BATCH < batch < _MOST_BATCH:
            return unused, [f"{register.place(index)}: {batch:g} is no batch factor, which is near 1. {remedy}"]
    return unused if _is_in_the_factor(register, heading, batches) else batches, []


def _is_in_the_factor(register: Register, heading: str, batches: Sequence[float]) -> bool:
    """Whether `factor` already is the batch factor, alone or times the register's own columns, in every row."""
    factors, others = _numbers(register, "factor"), []
    for column in register.columns:
        if column != heading and column not in register.known:
            try:
                others.append(_numbers(register, column))
            except InputError:
                continue  # a column of text
    # A column that repeats `factor` proves nothing where the batch factors are within the rounding of 1.
    others = [column for column in others if column != factors]
    for parts in (parts for count in range(3) for parts in combinations(others, count)):
        rows = zip(factors, batches, *parts, strict=True)
        if all(
            math.isclose(abs(factor), abs(math.prod(rest)), rel_tol=_ROUNDING * len(parts)) for factor, *rest in rows
        ):
            return True
    return False


def _numbers(register: Register, column: str) -> list[float]:
    return [1.0 if number is None else number for number in register.numbers(column)]
