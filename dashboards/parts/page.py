"""The top of a monitoring page: its heading, and the choices that are kept in the URL."""

from collections.abc import Sequence

import streamlit as st

from dashboards.parts.markup import chip, note, put, small, tag
from dashboards.parts.visit import Visit, current
from monitor.project.bands import Band
from monitor.project.registers import Phase
from monitor.verdict.now import BROKEN

_IN_THE_URL = ("band", "phase", "sensor", "period")
_TO_THE_TOP = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"


def open_page(name: str) -> Visit:
    """The heading. It warns when all is not well but never says that all is, since only the overview refreshes."""
    visit = current()
    heading(visit, name, visit.project.settings.name, with_verdict=True)
    say_what_lags(visit)
    for state, words in (said := st.session_state.pop("said", [])):
        note(state, words)
    if said:  # on a phone the form's button is a long way below this
        st.html(f"<script>{_TO_THE_TOP} // {visit.status.now_us}</script>", unsafe_allow_javascript=True)
    return visit


def say_what_lags(visit: Visit) -> None:
    if visit.site.broken:
        note("alarm", f"{BROKEN} {visit.site.broken}")
    if not visit.up_to_date:
        note("unknown", "An import is running, and new data or settings are not in these results yet.")


def heading(visit: Visit, name: str, beside: str = "", *, with_verdict: bool = False) -> None:
    status = visit.status
    parts = [tag("h1", "", name), tag("span", "small", beside)]
    parts += [chip("info", "Simulated data")] * visit.project.simulated
    parts += [chip(status.verdict, status.headline)] * (with_verdict and status.verdict != "ok")
    put(tag("div", "head", *parts))


def pick(name: str, options: Sequence[str], default: str) -> str:
    """A choice that lives in the URL under `name`, so that a link or a reload shows the same thing.

    The URL is written only when someone chooses. Writing it on arrival would trap the browser's Back button.
    """
    asked = st.query_params.get(name, default)
    st.session_state[name] = chosen = asked if asked in options else default
    st.selectbox(name.capitalize(), options, key=name, on_change=_choices_to_url, width=170)
    if asked != chosen:
        note("warning", f"The link names a {name} that is not here, '{asked}'. This is {chosen}.")
    return chosen


def _choices_to_url() -> None:
    st.query_params.update({name: st.session_state[name] for name in _IN_THE_URL if name in st.session_state})


def pick_band(visit: Visit) -> Band:
    """It starts at the band that governs."""
    names, governing = [band.name for band in visit.project.settings.bands], visit.status.governing
    return visit.project.band(pick("band", names, (governing and governing.check.band) or names[0]))


def pick_phase(visit: Visit) -> Phase:
    """One after the baseline. Each page starts at the latest, so that an old phase is never shown by accident."""
    names, latest = [phase.name for phase in visit.project.phases[1:]], visit.status.phase
    return visit.project.phase(pick("phase", names[::-1], latest.name if latest and latest.name in names else names[0]))


def tabs(*names: str) -> str:
    """The chosen one, which is kept in the URL. Only its content is then worked out."""
    made = st.tabs(names, key="tab", on_change="rerun", bind="query-params")
    return next(name for name, tab in zip(names, made, strict=True) if tab.open)


def report_button(visit: Visit, phase: Phase) -> None:
    from dashboards.report import file_name, report_pdf

    if phase.start_us > visit.status.now_us:
        small("This phase has not begun, so it has no report yet.")
        return
    st.download_button(
        "Download the report (PDF)",
        lambda: report_pdf(visit.site, phase.name),
        file_name(visit.site, phase.name),
        "application/pdf",
        on_click="ignore",
        icon=":material/download:",
    )
