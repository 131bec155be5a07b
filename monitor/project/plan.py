"""plan.csv: the lifts still to come.

It is read apart from the project's other files. Only the forecast uses it, so a fault in it stops nothing else, and
an edit of it has no result or alarm redone.
"""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from monitor.arch.earth import Fill
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.other_headings import OTHER_HEADINGS
from monitor.project.register_files import Choice, choose, has_our_columns, workbook_of
from monitor.tables.register import Register, read_register
from monitor.tables.table import names_a_total

FILE = "plan.csv"
FILES = (FILE, workbook_of(FILE))
COLUMNS = ("phase", "fill_left_m", "fill_right_m")
MOST_LIFTS = 200
THICKEST_M = 3.0  # a greater rise between two phases was not one lift
SAME_LEVEL_M = 0.025  # levels are seldom noted closer than 5 cm
_MOST_FALL_M = 0.1  # by which a planned level may lie below one that was overfilled
_LOWEST_M = -10.0  # as in phases.csv
_MOST_BYTES = 1 << 20  # the plan is read for every status
_LEVELS = "Give the top of the fill in metres, as in phases.csv."


@dataclass(frozen=True)
class Lift:
    name: str
    fill_left_m: float
    fill_right_m: float

    @property
    def fill(self) -> Fill:
        return self.fill_left_m, self.fill_right_m

    @property
    def levels_in_words(self) -> str:
        if self.fill_left_m == self.fill_right_m:
            return f"{self.fill_left_m:g} m on both sides"
        return f"{self.fill_left_m:g} m left and {self.fill_right_m:g} m right"

    def is_at(self, fill: Fill) -> bool:
        return all(abs(own - other) <= SAME_LEVEL_M for own, other in zip(self.fill, fill, strict=True))


@dataclass(frozen=True)
class Plan:
    lifts: tuple[Lift, ...]  # still to come, in order
    assumed: bool = False  # true if there is no plan, so that the next lift is taken to be like the last
    notes: tuple[str, ...] = ()


def present_fill(project: Project) -> Fill:
    """The levels of the latest phase that has begun, or else of the baseline."""
    phases = project.begun_phases() or project.phases[:1]
    return (phases[-1].fill_left_m, phases[-1].fill_right_m) if phases else (0.0, 0.0)


def plan_of(project: Project) -> Plan:
    """The project's own plan. With none, one lift like the last."""
    path, doubt = chosen_file(project)
    plan = read_plan(project, path) if os.path.lexists(path) else _like_the_last(project)
    return replace(plan, notes=(*plan.notes, doubt)) if doubt else plan


def chosen_file(project: Project) -> Choice:
    """plan.csv or plan.xlsx. A workbook without a plan's columns may be a programme of works, and is passed over."""
    opened = partial(open_plan, project)
    return choose(
        project.folder / FILE, opened, lambda path: _cells(opened(path)), partial(has_our_columns, opened=opened)
    )


def open_plan(project: Project, path: Path) -> Register:
    return _register(path, **project.settings.registers.model_dump())


def _cells(register: Register) -> list[tuple[str, float | None, float | None]]:
    return list(zip(register.text("phase"), *map(register.numbers, COLUMNS[1:]), strict=True))


def read_plan(project: Project, path: Path) -> Plan:
    """The lifts of this file that follow the last one which is done."""
    register = open_plan(project, path)
    lifts: dict[str, Lift] = {}  # by place
    lines: dict[str, int] = {}  # by name
    for index, (name, left, right) in enumerate(_cells(register)):
        place = register.place(index)
        if not name or left is None or right is None:
            empty = COLUMNS[(name or None, left, right).index(None)]
            raise InputError(place, f"'{empty}' is empty", "Fill it in.")
        if names_a_total(name):
            raise InputError(place, f"'{name}' names a row of totals, and not a lift", "Delete the row, or rename it.")
        if name in lines:
            raise InputError(place, f"phase '{name}' is also on line {lines[name]}", "Give each lift its own name.")
        lines[name], lifts[place] = register.lines[index], Lift(name, left, right)
    if not lifts:
        return _like_the_last(project)
    begun = {phase.name for phase in project.begun_phases() or project.phases[:1]}
    last_done = max((lines[name] for name in lines if name in begun), default=0)
    to_come = {place: lift for place, lift in lifts.items() if lines[lift.name] > last_done}
    check_lifts(project, to_come)
    notes = [f"{register.name}: {note}" for note in register.notes]
    for lift in list(to_come.values())[:1]:
        if project.begun_phases() and max(_rises(present_fill(project), lift.fill)) <= SAME_LEVEL_M:
            notes.append(f"{lift.name} adds no fill. If it has been placed, give it the name of its phase.")
    return Plan(tuple(to_come.values()), notes=tuple(notes))


def _register(path: Path, **options: Any) -> Register:
    try:
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(path.name, "this is too large for a plan", f"Give it the columns {', '.join(COLUMNS)}.")
        try:
            return read_register(path, COLUMNS, (), other_headings=None, **options)
        except InputError:
            return read_register(path, COLUMNS, (), other_headings=OTHER_HEADINGS[FILE], **options)
    except OSError as error:
        raise InputError(
            str(path), f"it cannot be read ({error.strerror})", "Check its name and permissions."
        ) from None


def check_lifts(project: Project, lifts: Mapping[str, Lift]) -> None:
    """Refuse lifts that the model cannot take. Each is given under its place, which an error names."""
    before = present_fill(project)
    for number, (place, lift) in enumerate(lifts.items(), 1):
        if number > MOST_LIFTS:
            raise InputError(place, f"more than {MOST_LIFTS} lifts are still to come", "Join several lifts in a row.")
        _check_height(project, place, lift)
        rises = _rises(before, lift.fill)
        if min(rises) < -_MOST_FALL_M and max(rises) <= SAME_LEVEL_M:
            cause = f"the fill falls from {Lift('', *before).levels_in_words} to {lift.levels_in_words}"
            remedy = f"{_LEVELS} A lift that has been placed needs the name that it has there. Digging is not forecast."
            raise InputError(place, cause, remedy)
        before = lift.fill


def _rises(before: Fill, after: Fill) -> Fill:
    return after[0] - before[0], after[1] - before[1]


def highest_fill_m(project: Project) -> float:
    """The highest level that the model takes for every band."""
    from monitor.arch.forecast import most_fill_m

    return min((most_fill_m(band.arch) for band in project.settings.bands), default=math.inf)


def _check_height(project: Project, place: str, lift: Lift) -> None:
    if min(lift.fill) < _LOWEST_M:
        raise InputError(place, f"a fill level of {min(lift.fill):g} m is not plausible", _LEVELS)
    if (level := max(lift.fill)) > (most := highest_fill_m(project)):
        cause = f"a fill level of {level:g} m is beyond the model, which ends at {most:.1f} m"
        raise InputError(place, cause, f"{_LEVELS} Do not use millimetres, or heights on the site grid.")


def _like_the_last(project: Project) -> Plan:
    """One lift as thick as the last that raised the fill. After a lift on one side only, the lower side is raised."""
    fills = [(phase.fill_left_m, phase.fill_right_m) for phase in project.begun_phases()]
    raised = [rises for rises in map(_rises, fills, fills[1:]) if max(rises) > SAME_LEVEL_M]
    if not raised or max(raised[-1]) > THICKEST_M:
        return Plan((), assumed=True)
    (left, right), rises = fills[-1], raised[-1]
    if min(rises) <= SAME_LEVEL_M:
        rises = (max(rises), 0.0) if (left, rises[0]) < (right, rises[1]) else (0.0, max(rises))
    lift = Lift(names_to_come(project, 1)[0], round(left + rises[0], 3), round(right + rises[1], 3))
    _check_height(project, "A lift like the last", lift)
    return Plan((lift,), assumed=True)


def names_to_come(project: Project, count: int) -> list[str]:
    """Names that count on from the latest phase's: `lift-08` after `lift-07`."""
    begun = [phase.name for phase in project.begun_phases()]
    counted = re.fullmatch(r"(.*?)(\d{1,6})", begun[-1]) if len(begun) > 1 else None
    stem, last = counted.groups() if counted else ("lift-", f"{max(len(begun) - 1, 0):02}")
    names = (f"{stem}{int(last) + step:0{len(last)}}" for step in range(1, count + len(begun) + 1))
    return [name for name in names if name not in begun][:count]


def named_lifts(project: Project, fills: Sequence[Fill]) -> tuple[Lift, ...]:
    """Lifts to these levels, checked as those of a file are."""
    lifts = tuple(Lift(name, *fill) for name, fill in zip(names_to_come(project, len(fills)), fills, strict=True))
    check_lifts(project, {lift.name: lift for lift in lifts})
    return lifts


def is_a_plan(path: Path) -> bool:
    """Whether this is a plan.csv or plan.xlsx with a plan's columns. A field file may have that name too."""
    try:
        return path.name in FILES and bool(_register(path))
    except InputError:
        return False


def plan_file(folder: Path) -> dict[str, bytes]:
    """The plan's files by name, sound or not, for a backup."""
    return {
        name: (folder / name).read_bytes() for name in FILES if (folder / name).is_file() and _is_small(folder / name)
    }


def _is_small(path: Path) -> bool:
    """False for a workbook that is too large to be a plan."""
    return path.name == FILE or path.stat().st_size <= _MOST_BYTES
