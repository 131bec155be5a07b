"""Start, end, correct or remove a phase. Each form writes phases.csv, which stays the one truth."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit, this_minute, time_input
from dashboards.parts.markup import note, small
from dashboards.parts.standing import phase_in_words
from dashboards.parts.visit import Visit
from monitor import clock
from monitor.changes.phase_log import FILE
from monitor.errors import InputError
from monitor.listings.waiting import waiting_surveys
from monitor.phase_edits import edit_phases
from monitor.project.folder import Project
from monitor.project.registers import Phase

Changes = dict[str, Phase | None]
Entry = Callable[[], tuple[Changes, str]]  # reads the fields, and says in a sentence what they change
HOW_IT_IS_KEPT = (
    f"These forms write {FILE}, and that file alone holds the phases. If it has changed since a form was drawn, the "
    "form is refused. If a later edit of the file replaces what a form entered, that is logged and raises a warning."
)


def phase_forms(visit: Visit) -> None:
    project = visit.project
    # A click starts a new run, so the phases that the user was looking at are those of the run before.
    shown: Project = st.session_state.get("phases_shown", project)
    st.session_state["phases_shown"] = project
    key = f"phases-{hash(tuple(project.phases))}"  # so that the fields follow an edit of the file

    small(HOW_IT_IS_KEPT)
    still_open = next((phase for phase in project.phases if phase.end_us is None), None)
    forms: dict[str, tuple[Callable[[str], Entry], str]] = {  # how each is drawn, and its usual reason
        "Start a phase": (partial(_start, visit, still_open), "Next lift" if project.phases else "Baseline"),
        "End the open phase": (partial(_end, visit, still_open), "Work resumes"),
        "Correct a phase": (lambda key: _correct(visit, name, key), ""),
        "Remove a phase": (lambda key: _remove(visit, name), ""),
    }
    offered = list(forms)[: 4 if project.phases else 1]
    action = st.pills("What to do", offered, default=offered[0], required=True, key=fresh("action")) or offered[0]
    (draw, usual_reason), name = forms[action], ""
    if action in offered[2:]:
        name = st.selectbox("Which phase", [p.name for p in project.phases[::-1]], key=fresh("which"), width=220)
    with st.form(action, enter_to_submit=False):
        read = draw(key)

        def save(who: str, why: str) -> str:
            # A stale form's fields have been drawn afresh. They are left unread, and `edit_phases` refuses it.
            changes, said = read() if shown.phases == project.phases else ({}, "")
            edit_phases(visit.site, changes, shown, who, why)
            return said

        sign_and_submit(visit, f"{action.split()[0]} the phase", save, usual=usual_reason)


def next_name(project: Project) -> str:
    """`lift-08` after `lift-07`."""
    if len(project.phases) < 2:
        return "lift-01" if project.phases else "baseline"
    counted = re.fullmatch(r"(.*?)(\d{1,6})", project.phases[-1].name)
    return f"{counted[1]}{int(counted[2]) + 1:0{len(counted[2])}}" if counted else ""


def _fields(visit: Visit, name: str, start_us: int, known: Phase | None, key: str) -> Callable[[], Phase]:
    """Fill levels start empty on a new phase, so that the last one's cannot be entered again by a slip."""
    labels = "Fill on the left (m)", "Fill on the right (m)"
    with st.container(horizontal=True):
        typed = st.text_input("Name of the phase", name, max_chars=100, key=fresh(f"{key}-name"), width=220)
        start = time_input(visit, "Start", start_us, f"{key}-start")
        end = time_input(visit, "End, if it is over", known.end_us if known else None, f"{key}-end")
    fills: list[float | None] = [known.fill_left_m, known.fill_right_m] if known else [None, None]
    if has_fill := bool(visit.project.settings.bands):
        with st.container(horizontal=True):
            fills = [
                st.number_input(label, value=fill, step=0.1, format="%g", key=fresh(f"{key}-{label}"), width=150)
                for label, fill in zip(labels, fills, strict=True)
            ]
    small("Fill levels are above the left foot. " * has_fill + f"Times are in {visit.project.settings.timezone}.")

    def read() -> Phase:
        left, right = (
            needed(fill, label) if has_fill else fill or 0.0 for label, fill in zip(labels, fills, strict=True)
        )
        new_name = needed(typed.strip() or None, "Name of the phase")
        if new_name in [phase.name for phase in visit.project.phases if phase != known]:
            raise InputError("Name of the phase", f"there is already a phase '{new_name}'", "Give another name.")
        return Phase(new_name, needed(start(), "Start"), end(), left, right)

    return read


def _start(visit: Visit, still_open: Phase | None, key: str) -> Entry:
    project, start_us, closing = visit.project, this_minute(), "End of the open phase"
    small(f"The last is {phase_in_words(project.phases[-1], project)}" if project.phases else "")
    if waiting := waiting_surveys(visit.site):
        start_us = waiting[0] // clock.MINUTE * clock.MINUTE
        small("The start below is that of a survey that has no phase yet. Change it if the fill stood still sooner.")
    new = _fields(visit, next_name(project), start_us, None, f"{key}-new")
    end = time_input(visit, f"{closing}, when work resumed", None, f"{key}-closing", 300) if still_open else None

    def read() -> tuple[Changes, str]:
        phase = new()
        changes: Changes = {phase.name: phase}
        if still_open and end and phase.start_us > still_open.start_us:
            changes[still_open.name] = replace(still_open, end_us=needed(end(), closing))
        return changes, f"Entered {phase_in_words(phase, project)}"

    return read


def _end(visit: Visit, still_open: Phase | None, key: str) -> Entry:
    small(phase_in_words(still_open, visit.project) if still_open else "No phase is open.")
    end = time_input(visit, "End", this_minute(), f"{key}-ending")

    def read() -> tuple[Changes, str]:
        if not still_open:
            raise InputError(FILE, "no phase is open", "To move a phase's end, correct that phase.")
        ended = replace(still_open, end_us=needed(end(), "End"))
        return {ended.name: ended}, f"Ended {phase_in_words(ended, visit.project)}"

    return read


def _correct(visit: Visit, name: str, key: str) -> Entry:
    known = visit.project.phase(name)
    corrected = _fields(visit, name, known.start_us, known, f"{key}-{name}")
    return lambda: ({name: corrected()}, f"It is now {phase_in_words(corrected(), visit.project)}")


def _remove(visit: Visit, name: str) -> Entry:
    small("Its readings are kept.")
    if name == visit.project.phases[0].name:
        note("warning", "This is the baseline. Without it, the next phase becomes the zero of every result.")
    return lambda: ({name: None}, f"Removed {name}.")
