"""Enter a lift, or end, correct or remove a phase. Each form writes the register of phases, the one truth."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit, this_minute, time_input
from dashboards.entry.lift_form import Entry, lift_fields, phase_fields, units_in_words
from dashboards.parts.markup import note, small
from dashboards.parts.next_steps import unentered_lifts
from dashboards.parts.visit import Visit
from monitor.analysis.lifts.offers import Offer, next_lift
from monitor.changes.phase_edits import edit_phases
from monitor.changes.phase_log import FILE, phase_in_words
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.sensors.record import Sensors

ENTER, MISSED = "Enter a lift", "Enter a missed lift"
_END, _CORRECT, _REMOVE = "End the open phase", "Correct a phase", "Remove a phase"


def phase_forms(visit: Visit) -> None:
    project = visit.project
    # A click starts a new run, so the phases that the user was looking at are those of the run before.
    shown: Project = st.session_state.get("phases_shown", project)
    st.session_state["phases_shown"] = project
    key = f"phases-{hash(tuple(project.phases))}"  # so that the fields follow an edit of the file

    still_open = next((phase for phase in project.phases if phase.end_us is None), None)
    newer, missed = _offers(visit)
    forms: dict[str, tuple[Callable[[str], Entry], str, str]] = {  # how each is drawn, its button and its usual reason
        ENTER: (
            partial(lift_fields, visit, newer),
            _button(project, newer),
            "Next lift" if project.phases else "Baseline",
        ),
        MISSED: (partial(lift_fields, visit, missed), _button(project, missed), "Not entered at the time"),
        _END: (partial(_end, visit, still_open), "End the phase", "Work resumes"),
        _CORRECT: (lambda key: _correct(visit, name, key), "Correct the phase", ""),
        _REMOVE: (lambda key: _remove(visit, name), "Remove the phase", ""),
    }
    action = ENTER
    if project.phases:
        offered = [one for one in forms if one != MISSED or missed.lifts]
        action = st.pills("What to do", offered, default=ENTER, required=True, key=fresh("action")) or ENTER
    (draw, button, usual_reason), name = forms[action], ""
    if action in (_CORRECT, _REMOVE):
        name = st.selectbox("Which phase", [p.name for p in project.phases[::-1]], key=fresh("which"), width=220)
    with st.form(action, enter_to_submit=False):
        read = draw(f"{key}-{action}")

        def save(who: str, why: str) -> str:
            # A stale form's fields have been drawn afresh. They are left unread, and `edit_phases` refuses it.
            changes, said = read() if shown.phases == project.phases else ({}, "")
            edit_phases(visit.site, changes, shown, who, why)
            return said

        sign_and_submit(visit, button, save, usual=usual_reason, key=action)
    small(f"These forms write {project.file_of(FILE)}. You can also edit that file.")


def _offers(visit: Visit) -> tuple[Offer, Offer]:
    """For the next lift, and for missed ones. What is on show stays while it is submitted, though new data come."""
    is_submitted = any(st.session_state.get(f"{fresh(action)}-go") for action in (ENTER, MISSED))
    if not is_submitted or "lifts_offered" not in st.session_state:
        found = unentered_lifts(visit)
        with visit.site.database.reading() as db:
            st.session_state["lifts_offered"] = next_lift(Sensors(db, visit.project), found), found.missed
    offers: tuple[Offer, Offer] = st.session_state["lifts_offered"]
    return offers


def _button(project: Project, offer: Offer) -> str:
    if len(offer.lifts) > 1:
        return "Enter the phases"
    return "Enter the lift" if project.phases else "Enter the baseline"


def _end(visit: Visit, still_open: Phase | None, key: str) -> Entry:
    small(phase_in_words(still_open, visit.project) if still_open else "No phase is open.")
    end = time_input(visit, "End", this_minute(), f"{key}-ending")

    def read() -> tuple[dict[str, Phase | None], str]:
        if not still_open:
            raise InputError(
                visit.project.file_of(FILE), "no phase is open", "To move a phase's end, correct that phase."
            )
        ended = replace(still_open, end_us=needed(end(), "End"))
        return {ended.name: ended}, f"Ended {phase_in_words(ended, visit.project)}"

    return read


def _correct(visit: Visit, name: str, key: str) -> Entry:
    known = visit.project.phase(name)
    fills = known.fill_left_m, known.fill_right_m
    corrected = phase_fields(visit, name, (known.start_us, known.end_us), f"{key}-{name}", fills)
    small(units_in_words(visit.project))

    def read() -> tuple[dict[str, Phase | None], str]:
        phase = corrected()
        if phase.name != name and any(phase.name == other.name for other in visit.project.every_phase):
            raise InputError("Name of the phase", f"there is already a phase '{phase.name}'", "Give another name.")
        return {name: phase}, f"It is now {phase_in_words(phase, visit.project)}"

    return read


def _remove(visit: Visit, name: str) -> Entry:
    small("Its readings are kept.")
    if name == visit.project.phases[0].name:
        note("warning", "This is the baseline. Without it, the next phase becomes the zero of every result.")
    return lambda: ({name: None}, f"Removed {name}.")
