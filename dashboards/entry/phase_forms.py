"""Start, end, correct or remove a phase. Each form writes phases.csv, which stays the one truth."""

import re
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit, this_minute, time_input
from dashboards.markup import small
from dashboards.standing import phase_in_words
from dashboards.visit import Visit
from monitor import clock
from monitor.errors import InputError
from monitor.listings.waiting import waiting_surveys
from monitor.phase_log import FILE, edit_phases
from monitor.project.folder import Project
from monitor.project.registers import Phase

Save = Callable[[dict[str, Phase | None], str, str], None]  # the changes, who and why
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

    def save(changes: dict[str, Phase | None], who: str, why: str) -> None:
        edit_phases(visit.site, changes, shown, who, why)

    def submit(button: str, work: Callable[[str, str], str], usual: str = "") -> None:
        def checked(who: str, why: str) -> str:
            if shown.phases != project.phases:  # before the fields are read, since they have been drawn afresh
                save({}, who, why)
            return work(who, why)

        sign_and_submit(visit, button, checked, usual=usual)

    small(HOW_IT_IS_KEPT)
    still_open = next((phase for phase in project.phases if phase.end_us is None), None)
    actions = ["Start a phase", "End the open phase", "Correct a phase", "Remove a phase"]
    action = st.pills("What to do", actions, default=actions[0], required=True, key=fresh("phase-action"))
    if action == actions[0]:
        with st.form("start-phase", enter_to_submit=False):
            submit(
                "Start the phase", _start(visit, still_open, key, save), "Next lift" if project.phases else "Baseline"
            )
    elif action == actions[1]:
        with st.form("end-phase", enter_to_submit=False):
            submit("End the phase", _end(visit, still_open, key, save), "Work resumes")
    else:
        names = [phase.name for phase in project.phases[::-1]]
        name = st.selectbox("Which phase", names, key=fresh("which-phase"), width=220)
        with st.form("change-phase", enter_to_submit=False):
            if action == actions[2]:
                submit("Correct the phase", _correct(visit, name, key, save))
            else:
                submit("Remove the phase", _remove(visit, name, save))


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


def _start(visit: Visit, still_open: Phase | None, key: str, save: Save) -> Callable[[str, str], str]:
    project = visit.project
    small(
        f"The last is {phase_in_words(project.phases[-1], project)}" if project.phases else "The first is the baseline."
    )
    waiting = waiting_surveys(visit.site)
    small(
        "The start below is the time of a survey that has no phase yet. Change it if the fill stood still sooner."
        * bool(waiting)
    )
    start_us = waiting[0] // clock.MINUTE * clock.MINUTE if waiting else this_minute(visit, "start")
    read = _fields(visit, next_name(project), start_us, None, f"{key}-new")
    closing = (
        time_input(visit, "End of the open phase, when work resumed", None, f"{key}-closing", 300)
        if still_open
        else None
    )

    def work(who: str, why: str) -> str:
        phase = read()
        changes: dict[str, Phase | None] = {phase.name: phase}
        if still_open and closing and phase.start_us > still_open.start_us:
            changes[still_open.name] = replace(still_open, end_us=needed(closing(), "End of the open phase"))
        save(changes, who, why)
        return f"Entered {phase_in_words(phase, project)}"

    return work


def _end(visit: Visit, still_open: Phase | None, key: str, save: Save) -> Callable[[str, str], str]:
    small(phase_in_words(still_open, visit.project) if still_open else "No phase is open.")
    end = time_input(visit, "End", this_minute(visit, "end"), f"{key}-ending")

    def work(who: str, why: str) -> str:
        if not still_open:
            raise InputError(FILE, "no phase is open", "To move a phase's end, correct that phase.")
        ended = replace(still_open, end_us=needed(end(), "End"))
        save({ended.name: ended}, who, why)
        return f"Ended {phase_in_words(ended, visit.project)}"

    return work


def _correct(visit: Visit, name: str | None, key: str, save: Save) -> Callable[[str, str], str]:
    known = visit.project.phase(name) if name else None
    read = _fields(visit, known.name, known.start_us, known, f"{key}-{name}") if known else None

    def work(who: str, why: str) -> str:
        phase = needed(read, "Which phase")()
        save({str(name): phase}, who, why)
        return f"It is now {phase_in_words(phase, visit.project)}"

    return work


def _remove(visit: Visit, name: str | None, save: Save) -> Callable[[str, str], str]:
    baseline = bool(name) and name == visit.project.phases[0].name
    small(
        "Its readings are kept. "
        + "This is the baseline: the next phase will become the zero of every result." * baseline
    )

    def work(who: str, why: str) -> str:
        save({needed(name, "Which phase"): None}, who, why)
        return f"Removed {name}."

    return work
