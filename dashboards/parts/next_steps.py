"""What a project still lacks before it can give a result, and what to do about it."""

import streamlit as st

from dashboards.parts.markup import note
from dashboards.parts.visit import Visit, kept
from monitor import clock
from monitor.listings import records
from monitor.listings.waiting import waiting_surveys
from monitor.words import listed


def ready(visit: Visit) -> bool:
    """Whether there can be results. If not, the page says what to do next."""
    if steps := _missing(visit):
        note("info", "There are no results yet. To get the first:", steps)
        st.page_link("views/data.py", label="Go to Data", icon=":material/arrow_forward:")
    return not steps


def surveys_without_a_phase(visit: Visit) -> None:
    if waiting := waiting_surveys(visit.site):
        times = listed([clock.minute(time_us, visit.project.zone) for time_us in waiting], 3)
        note("warning", f"Surveyed, but in no phase and so in no result: {times}. Enter the phase under Data.")


@kept
def _missing(visit: Visit) -> list[str]:
    project = visit.project
    lacking = {
        "Describe the arch under [[bands]] in project.toml, or another structure under [[references]].": not (
            project.settings.bands or project.references
        ),
        "List the strain gauges in gauges.csv, or the survey targets in targets.csv.": not (
            project.gauges or project.targets
        ),
        "Upload a logger or survey file on the Data page, or put it in a source's folder.": not (
            (records.imports(visit.site)["state"] == "imported").any()
        ),
        "Enter the baseline, the phase before any load, under Data, Phases.": not project.phases,
        "Enter the first lift or load under Data, Phases.": len(project.phases) < 2,
    }
    return [step for step, missing in lacking.items() if missing]
