"""What a project still lacks before it can give a result, and what to do about it."""

import streamlit as st

from dashboards.parts.markup import note
from dashboards.parts.visit import Visit, kept
from monitor import clock
from monitor.analysis.lifts.offers import Unentered, unentered
from monitor.sensors.record import Sensors
from monitor.setup.missing import can_have_results, missing_steps
from monitor.words import listed


def ready(visit: Visit, *, explain: bool = True) -> bool:
    """Whether there can be results. If not, the page says what to do next."""
    with visit.site.database.reading() as db:
        is_ready = can_have_results(db, visit.project)
    if not is_ready:
        if explain:
            note("info", "There are no results yet. To get the first:", missing(visit))
        with st.container(horizontal=True):
            st.page_link("views/setup.py", label="Go to Set-up", icon=":material/arrow_forward:")
            st.page_link("views/data.py", label="Go to Data", icon=":material/arrow_forward:")
    return is_ready


def missing(visit: Visit) -> list[str]:
    with visit.site.database.reading() as db:
        return missing_steps(db, visit.project)


@kept
def unentered_lifts(visit: Visit) -> Unentered:
    with visit.site.database.reading() as db:
        return unentered(Sensors(db, visit.project))


def link_to_lift(visit: Visit) -> None:
    """Where the data have moved on since the last phase, the way to the form."""
    if visit.status.may_lack_a_lift:
        st.page_link(
            "views/data.py", label="Enter the lift", icon=":material/arrow_forward:", query_params={"tab": "Phases"}
        )


def surveys_without_a_phase(visit: Visit) -> None:
    if waiting := visit.status.waiting_surveys_us:
        times = listed([clock.minute(time_us, visit.project.zone) for time_us in waiting], 3)
        note("warning", f"Surveyed, but in no phase and so in no result: {times}. Enter the phase under Data.")
