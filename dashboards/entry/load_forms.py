"""Enter, correct or remove the positions of a load test. Each is a row of phases.csv."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit, time_input
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit
from monitor.changes.phase_edits import edit_phases
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.loads import AXLE_LOADS, AXLE_PLACES, LoadPosition, axles_from, same_fill
from monitor.project.registers import Phase
from monitor.words import listed

ADD, CORRECT, REMOVE = ACTIONS = "Enter positions", "Correct a position", "Remove a position"
LOADS, PLACES = "Axle loads (kN)", "From the crown (m)"
_MOST_AT_ONCE = 20
HOW = (
    "Give the times in which the load stood still. They may lie inside a phase that is open. Axles are optional: write "
    "their loads, such as 70 115 115, and how far each stood from the crown, horizontally, such as -3.9 0 1.35. The "
    "left side is negative."
)
Row = Callable[[Phase], LoadPosition | None]  # reads a row's fields, given its unloaded phase


def load_forms(visit: Visit) -> None:
    project = visit.project
    if not project.phases:
        note("info", "Enter the baseline first, under Data, Phases. A load test is compared with a phase.")
        return
    # A click starts a new run, so the rows that the user was looking at are those of the run before.
    shown: Project = st.session_state.get("loads_shown", project)
    st.session_state["loads_shown"] = project
    offered = ACTIONS if project.loads else ACTIONS[:1]
    action = st.pills("What to do", offered, default=ADD, required=True, key=fresh("load action")) or ADD
    known, count = None, 1
    if action == ADD:
        count = st.number_input("How many positions", 1, _MOST_AT_ONCE, 5, key=fresh("positions"), width=170)
    else:
        by_name = {load.name: load for load in project.loads[::-1]}
        known = by_name[st.selectbox("Which position", by_name, key=fresh("position"), width=220)]
    with st.form("load test", enter_to_submit=False):
        read = _removal(known) if known and action == REMOVE else _positions(visit, known, count)

        def save(who: str, why: str) -> str:
            is_current = (shown.every_phase, shown.loads) == (project.every_phase, project.loads)
            changes = read() if is_current else {}  # `edit_phases` refuses a stale form
            edit_phases(visit.site, changes, shown, who, why)
            names = listed([new.name if new else name for name, new in changes.items()])
            return f"{'Entered' if action == ADD else 'Corrected' if action == CORRECT else 'Removed'} {names}."

        button = "Save the positions" if action == ADD else f"{action.split()[0]} the position"
        sign_and_submit(visit, button, save, usual="Load test" if action == ADD else "")


def _removal(known: LoadPosition) -> Callable[[], dict[str, LoadPosition | None]]:
    small("Its readings are kept. If they lie inside a phase, they then count as that phase's.")
    return lambda: {known.name: None}


def _positions(visit: Visit, known: LoadPosition | None, count: int) -> Callable[[], dict[str, LoadPosition | None]]:
    project, loaded = visit.project, {load.name for load in visit.project.loads}
    key = f"load-{hash(known)}"  # so that the fields follow an edit of the file
    choices = [phase.name for phase in project.every_phase[::-1] if phase.name not in loaded]
    usual = known.unloaded if known else visit.status.phase or project.phases[-1]
    label = "Unloaded phase to compare with"
    unloaded = st.selectbox(label, choices, choices.index(usual.name), key=fresh(f"{key}-unloaded"), width=260)
    small(f"{HOW} Times are in {project.settings.timezone}.")
    names = [known.name] if known else _names_to_come(project, count)
    rows = [_row(visit, number, name, known, f"{key}-{number}") for number, name in enumerate(names, 1)]

    def read() -> dict[str, LoadPosition | None]:
        found = [load for row in rows if (load := row(project.row(unloaded)))]
        taken = [phase.name for phase in project.every_phase if not known or phase != known.phase]
        for load in found:
            if load.name in taken:
                raise InputError("Name", f"there is already a phase or a position '{load.name}'", "Give another name.")
            taken.append(load.name)
        if not found:
            raise InputError("Start 1", "it is empty", "Give the start and the end of at least one position.")
        return {known.name if known else load.name: load for load in found}

    return read


def _row(visit: Visit, number: int, name: str, known: LoadPosition | None, key: str) -> Row:
    axles = known.axles if known else ()
    lists = " ".join(f"{axle.load_kn:g}" for axle in axles), " ".join(f"{axle.from_crown_m:g}" for axle in axles)
    with st.container(horizontal=True, border=True):
        typed = st.text_input(f"Name {number}", name, max_chars=100, key=fresh(f"{key}-name"), width=140)
        start = time_input(visit, f"Start {number}", known.phase.start_us if known else None, f"{key}-start", 190)
        end = time_input(visit, f"End {number}", known.phase.end_us if known else None, f"{key}-end", 190)
        loads, places = (
            st.text_input(f"{label} {number}", text, max_chars=500, key=fresh(f"{key}-{label}"), width=200)
            for label, text in zip((LOADS, PLACES), lists, strict=True)
        )

    def read(unloaded: Phase) -> LoadPosition | None:
        """None for a row that was left empty."""
        if start() is None and end() is None and not (loads + places).strip():
            return None
        times = needed(start(), f"Start {number}"), end()
        standing = next((p for p in visit.project.phases[::-1] if p.start_us < times[0]), None)
        if standing is None or (unloaded.start_us < times[0] and not same_fill(standing, unloaded)):
            cause = f"the fill at that time is not that of '{unloaded.name}'"
            raise InputError(f"Start {number}", cause, "Check the time, and the phase to compare with.")
        phase = replace(
            unloaded, name=needed(typed.strip() or None, f"Name {number}"), start_us=times[0], end_us=times[1]
        )
        try:
            return LoadPosition(phase, unloaded, axles_from(loads, places, f"Position {number}"))
        except InputError as error:
            raise InputError(*_in_the_forms_words([error.place, error.cause, error.remedy])) from None

    return read


def _in_the_forms_words(parts: Sequence[str]) -> list[str]:
    return [
        part.replace("column ", "").replace(AXLE_LOADS, f"'{LOADS}'").replace(AXLE_PLACES, f"'{PLACES}'")
        for part in parts
    ]


def _names_to_come(project: Project, count: int) -> list[str]:
    used = [int(found[1]) for phase in project.every_phase if (found := re.fullmatch(r"truck-(\d{1,6})", phase.name))]
    return [f"truck-{max(used, default=0) + number}" for number in range(1, count + 1)]
