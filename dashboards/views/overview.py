"""Are we inside the limits, what governs, how old are the data, is the worker alive, and which alarms are open."""

import streamlit as st

from dashboards.figures import arch
from dashboards.figures.theme import Plot
from dashboards.parts import comparisons, kept_results, next_lift, next_steps, page, reports, standing
from dashboards.parts.markup import note, put, small, tiles
from dashboards.parts.visit import Visit, begin, current, kept, open_site
from dashboards.parts.widgets import show, title
from dashboards.serving.access import still_admitted
from monitor.errors import InputError
from monitor.verdict.open_alarms import alarm_in_words

REFRESH_S = 20  # style.css covers the verdict if several of these are missed
MOST_ALARMS, MOST_LIMITS = 3, 8


@kept
def drawing(visit: Visit, band: str, phase: str | None, stale: tuple[str, ...]) -> Plot:
    project, sensors = visit.project, kept_results.placed(visit, band, stale)
    result = kept_results.newest(visit, band).get(phase or "")
    at = project.phase(phase) if phase else None
    return arch.section(project.band(band), at, result, sensors)


def alarms(visit: Visit) -> None:
    found = visit.status.open_alarms
    for alarm in found[:MOST_ALARMS]:
        seen = f"Acknowledged by {alarm.acknowledged_by}." if alarm.acknowledged_by else "Not acknowledged."
        note(alarm.level, f"{alarm_in_words(alarm, visit.status, visit.project)} {seen}")
    if found:
        more = f" ({len(found) - MOST_ALARMS} more open)" if len(found) > MOST_ALARMS else ""
        st.page_link("views/alarms.py", label=f"Go to Alarms{more}", icon=":material/arrow_forward:")


def limits(visit: Visit) -> None:
    rows = [standing.limit_row(use, visit.status) for use in visit.status.uses]
    title("Limits")
    put(*rows[:MOST_LIMITS])
    if rest := rows[MOST_LIMITS:]:
        with st.expander(f"{len(rest)} more"):
            put(*rest)
    limited = any(use.check.limited for use in visit.status.uses)
    small(
        "A bar ends at the alarm level, and its tick is the warning level."
        if limited
        else "None is set in project.toml."
    )


def structure(visit: Visit, has_results: bool) -> None:
    phase, bands = visit.status.phase, visit.project.settings.bands
    if bands:
        band = page.pick_band(visit) if len(bands) > 1 else bands[0]
        show(drawing(visit, band.name, phase.name if phase else None, visit.status.stale_sources))
        if (outcome := visit.status.outcomes.get(band.name)) and outcome.notes:
            note("info", f"About the result for {band.name}:", outcome.notes)
    for plot in comparisons.in_phase(visit, phase.name) if phase else ():
        show(plot)
    if phase and has_results:
        reports.phase_report(visit, phase)


def overview(visit: Visit) -> None:
    page.heading(visit, visit.project.settings.name)
    put(standing.verdict(visit.status, visit.project))
    next_steps.link_to_lift(visit)
    tiles(standing.freshness(visit.status, visit.project))
    alarms(visit)
    place = st.empty()
    next_lift.show(place, visit.status.next_lift)
    has_results = next_steps.ready(visit, explain=False)  # the verdict lists what is missing
    left, right = st.columns([2, 3], gap="large")
    with left:
        limits(visit)
    with right:
        structure(visit, has_results)
    if not visit.status.worker_alive:  # last, so that nothing measured waits for it
        next_lift.show(place, next_lift.worked_out(visit))


@st.fragment(run_every=REFRESH_S)
def live() -> None:
    """A refresh runs this alone, without app.py, so it looks at the door and the project for itself."""
    site = open_site()
    if not still_admitted(site.project):
        st.rerun()
    try:
        overview(begin(site, current().visitor))
    except InputError as error:
        note("alarm", f"The status cannot be read. {error}")


live()
