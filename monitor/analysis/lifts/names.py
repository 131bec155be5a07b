"""Names for the phases that are proposed, each with its planned lift if it has one."""

import re
from collections.abc import Sequence

from monitor.errors import InputError
from monitor.project import plan
from monitor.project.folder import Project


def next_names(project: Project, count: int) -> list[tuple[str, plan.Lift | None]]:
    """The plan's lifts in order, and after them names that count on."""
    try:
        found = plan.plan_of(project)
    except InputError:  # the status says what is wrong with it
        found = plan.Plan(())
    taken = {phase.name for phase in project.every_phase}
    named: list[tuple[str, plan.Lift | None]] = [] if project.phases else [("baseline", None)]
    named += [(lift.name, lift) for lift in found.lifts if not found.assumed and lift.name not in taken]
    taken |= {name for name, _ in named}
    named += [(name, None) for name in plan.names_to_come(project, count + len(taken)) if name not in taken]
    return named[:count]


def missed_names(project: Project, starts_us: Sequence[int]) -> list[tuple[str, plan.Lift | None]]:
    """`lift-04` after `lift-03` if that is free, or else `lift-03b`."""
    taken, names = {phase.name: phase.start_us for phase in project.every_phase}, []
    for start_us in starts_us:
        before = max((name for name in taken if taken[name] < start_us), key=taken.__getitem__)
        counted = re.fullmatch(r"(.*?)(\d{1,6})", before)
        name = f"{counted[1]}{int(counted[2]) + 1:0{len(counted[2])}}" if counted else f"{before}b"
        if name in taken:
            name = f"{before}b"
        while name in taken:
            name += "b"
        taken[name] = start_us
        names.append(name)
    return [(name, None) for name in names]
