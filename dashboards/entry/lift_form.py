"""The fields that enter a lift and close the phase before it, with the times that the data propose."""

from collections.abc import Callable, Mapping

import streamlit as st

from dashboards.entry.forms import fresh, needed, time_input
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit
from monitor.analysis.lifts.offers import Offer, Proposal
from monitor.changes.phase_edits import with_closings
from monitor.changes.phase_log import entered_in_words, phase_in_words
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.registers import Phase

Entry = Callable[[], tuple[Mapping[str, Phase | None], str]]  # reads the fields, and says what they change
Fills = tuple[float | None, float | None]
_FILLS = "Fill on the left (m)", "Fill on the right (m)"


def lift_fields(visit: Visit, offer: Offer, key: str) -> Entry:
    project, several = visit.project, len(offer.lifts) > 1
    if several:
        note("info", f"The data show {len(offer.lifts)} phases that are not entered. Check each with the site diary.")
    else:
        note("info", offer.lifts[0].basis)
    if project.phases and not offer.closings and project.phases[-1].start_us < offer.lifts[0].start_us:
        small(f"The last phase is {phase_in_words(project.phases[-1], project)}")
    ends = {name: _closing(visit, project.phase(name), end_us, key) for name, end_us in offer.closings.items()}
    rows = [_lift(visit, lift, f"{key}-{index}", may_skip=several) for index, lift in enumerate(offer.lifts)]
    small(units_in_words(project))

    def read() -> tuple[Mapping[str, Phase], str]:
        if not (lifts := [lift for row in rows if (lift := row())]):
            raise InputError("Enter this one", "no phase is ticked", "Tick at least one.")
        changes = with_closings(project, lifts, {name: end() for name, end in ends.items()})
        return changes, entered_in_words(changes, project)

    return read


def _closing(visit: Visit, phase: Phase, end_us: int | None, key: str) -> Callable[[], int | None]:
    small(f"This form also ends {phase_in_words(phase, visit.project)}")
    return time_input(visit, "End of that phase, when work resumed", end_us, f"{key}-{phase.name}-{end_us}", 300)


def _lift(visit: Visit, lift: Proposal, key: str, *, may_skip: bool) -> Callable[[], Phase | None]:
    with st.container(border=may_skip):
        small(lift.basis if may_skip else "")
        is_ticked = not may_skip or st.checkbox("Enter this one", True, key=fresh(f"{key}-ticked"))
        read = phase_fields(visit, lift.name, (lift.start_us, lift.end_us), key)
        small(f"The plan has {lift.planned.levels_in_words}. Give the levels as built." if lift.planned else "")

    def if_ticked() -> Phase | None:
        try:
            return read() if is_ticked else None
        except InputError as error:
            if not may_skip:
                raise
            remedy = f"{error.remedy} If this was no lift, clear its box 'Enter this one'."
            raise InputError(f"{lift.name}, {error.place}", error.cause, remedy) from None

    return if_ticked


def phase_fields(
    visit: Visit, name: str, times_us: tuple[int, int | None], key: str, fills: Fills = (None, None)
) -> Callable[[], Phase]:
    """Fill levels start empty on a new phase, so that no level is entered by a slip."""
    has_fill = bool(visit.project.settings.bands)
    with st.container(horizontal=True):
        typed = st.text_input("Name of the phase", name, max_chars=100, key=fresh(f"{key}-{name}-name"), width=180)
        start = time_input(visit, "Start", times_us[0], f"{key}-start-{times_us[0]}", 180)
        end = time_input(visit, "End, if it is over", times_us[1], f"{key}-end-{times_us[1]}", 180)
        levels = [
            st.number_input(label, value=fill, step=0.1, format="%g", key=fresh(f"{key}-{label}"), width=150)
            if has_fill
            else fill or 0.0
            for label, fill in zip(_FILLS, fills, strict=True)
        ]

    def read() -> Phase:
        left, right = map(needed, levels, _FILLS)
        return Phase(needed(typed.strip() or None, "Name of the phase"), needed(start(), "Start"), end(), left, right)

    return read


def units_in_words(project: Project) -> str:
    text = f"A phase is a time in which the load stands still. Times are in {project.settings.timezone}."
    return f"{text} Fill levels are above {project.settings.datum}." if project.settings.bands else text
