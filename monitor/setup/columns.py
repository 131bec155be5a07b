"""Columns of people's own that look as if they were meant to be used, such as `Batch factor`."""

import difflib
import math
import re
from collections.abc import Iterator

from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.gauge_sheets import BATCH_FACTOR, FACE, IS_OUTSIDE, heading_of
from monitor.project.registers import NUMBERS, open_register
from monitor.setup.findings import Concern, Finding
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import is_number
from monitor.tables.register import Register

_CONCERNS: dict[str, Concern] = {
    "gauges.csv": "gauges",
    "targets.csv": "surveys",
    "phases.csv": "structure",
    "instruments.csv": "gauges",
}
_NOTES = ("note", "comment", "remark", "old", "previous", "original", "design", "planned")  # say "for the record only"
_OTHER_NAMES = {
    "factor": ("gf", "multiplier", "calibration", "sensitivity", "batch"),
    "microstrain_per_c": ("temperaturecoefficient", "tempcoefficient", "tempcoeff", "thermalcoefficient"),
}


def unused_columns(project: Project) -> Iterator[Finding]:
    for ours, concerns in _CONCERNS.items():
        name = project.file_of(ours)
        if name not in project.files or (ours == "instruments.csv" and not project.instruments):
            continue
        try:
            register = open_register(project.folder / name, project.settings)
        except InputError:
            continue  # broken since it was loaded, which is reported as such
        for column in _other_faces(register) if ours == "gauges.csv" else ():
            sentence = (
                f"The column '{column}' in {name} is not used, though it says that gauges are on the outside face. If "
                f"they are, rename it `{FACE}`. If it is only a note, rename it 'Note: {column}'."
            )
            yield Finding("", name, sentence, concerns)
        if failed := _failed_factors(register):
            sentence = (
                f"{name} has '{register.text('factor')[failed[0]]}' in place of a factor on line "
                f"{register.lines[failed[0]]}, so 1 is used. Give the factor, or leave the cell empty if it is 1."
            )
            yield Finding("", name, sentence, concerns)
        for column, like in near_misses(register).items():
            sentence = (
                f"The column '{column}' in {name} is not used, though it looks like `{like}`. If its numbers should "
                f"count, put them into `{like}`. If it is only a note, rename it 'Note: {column}'."
            )
            yield Finding("", name, sentence, concerns)


def _failed_factors(register: Register) -> list[int]:
    """The rows whose factor is what a failed look-up in a spreadsheet leaves."""
    cells = register.text("factor") if "factor" in register.known else []
    return [row for row, cell in enumerate(cells) if cell.lower() in ("#n/a", "nan", "null")]


def near_misses(register: Register) -> dict[str, str]:
    """Each unused column of numbers whose heading is like one of ours, with that one. Text is a note, and passes."""
    ours = [name for name in register.known if name in NUMBERS]
    used = [*register.known, heading_of(register, BATCH_FACTOR)] if "position" in register.known else register.known
    found = {
        column: like
        for column in register.columns
        if column not in used and _holds_numbers(register, column) and (like := _looks_like(column, ours))
    }
    factors = [column for column, like in found.items() if like == "factor"]
    batch = [column for column in used if key(column) == key(BATCH_FACTOR)]
    if _is_product(register, factors, "factor") or _is_product(register, factors + batch, "factor"):
        found = {column: like for column, like in found.items() if column not in factors}
    return {column: like for column, like in found.items() if not _is_product(register, [column], like)}


def _other_faces(register: Register) -> Iterator[str]:
    """Columns that hold nothing but faces, some of them outside, in a register that has no `face`."""
    if heading_of(register, FACE) not in register.columns:
        for column in register.columns:
            faces = [IS_OUTSIDE.get(cell.casefold()) for cell in register.text(column)]
            if any(faces) and None not in faces and not _is_a_note(column):
                yield column


def _is_a_note(heading: str) -> bool:
    return any(key(word).removesuffix("s") in _NOTES for word in re.split(r"[\W_]+", heading))


def _holds_numbers(register: Register, column: str) -> bool:
    cells = [cell for cell in register.text(column) if cell]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _looks_like(heading: str, ours: list[str]) -> str | None:
    words = [key(word) for word in re.split(r"[\W_]+", heading)]
    if _is_a_note(heading):
        return None
    short = key(split_unit(heading)[0]).rstrip("0123456789")
    for name in ours:
        stem = key(name.removesuffix("_m"))
        within = len(stem) > 3 and (short.endswith(stem) or set(name.removesuffix("_m").split("_")) <= set(words))
        if within or short in (stem, key(name), *_OTHER_NAMES.get(name, ())):
            return name
    by_key = {key(name): name for name in ours if len(key(name)) > 3}
    return next((by_key[match] for match in difflib.get_close_matches(short, by_key, n=1, cutoff=0.8)), None)


def _is_product(register: Register, columns: list[str], ours: str) -> bool:
    """Whether our column already holds what these columns multiply to, so that nothing is lost without them."""
    try:
        rows = list(zip(register.numbers(ours), *map(register.numbers, columns), strict=True))
    except InputError:
        return False
    for used, *parts in rows:
        given = [part for part in parts if part is not None]
        value = 1.0 if used is None and ours == "factor" else used
        if given and (value is None or not math.isclose(math.prod(given), value, rel_tol=0.002)):
            return False
    return True
