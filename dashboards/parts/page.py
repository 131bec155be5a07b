"""The top of a monitoring page: its heading, and the choices that are kept in the URL."""

from collections.abc import Sequence

import streamlit as st

from dashboards.parts.markup import chip, note, put, tag
from dashboards.parts.visit import Visit, current
from monitor.project.bands import Band
from monitor.project.registers import Phase
from monitor.verdict.results import BROKEN

_IN_THE_URL = ("band", "phase", "sensor", "period", "test", "position")
_TO_THE_TOP = "document.querySelector('[data-testid=stMain]').scrollTo(0, 0)"


def open_page(name: str) -> Visit:
    """The heading. It warns when all is not well but never says that all is, since only the overview refreshes."""
    visit = current()
    heading(visit, name, visit.project.settings.name, with_verdict=True)
    say_what_lags(visit)
    for state, words in (said := st.session_state.pop("said", [])):
        note(state, words)
    if said:  # on a phone the form's button is a long way below this
        to_the_top(visit)
    return visit


def to_the_top(visit: Visit) -> None:
    st.html(f"<script>{_TO_THE_TOP} // {visit.status.now_us}</script>", unsafe_allow_javascript=True)


def say_what_lags(visit: Visit) -> None:
    if visit.site.broken:
        note("alarm", f"{BROKEN} {visit.site.broken}")
    if not visit.up_to_date:
        note("unknown", "An import is running, and new data or settings are not in these results yet.")


def heading(visit: Visit, name: str, beside: str = "", *, with_verdict: bool = False) -> None:
    status = visit.status
    parts = [tag("h1", "", name), tag("span", "small", beside)]
    if visit.project.simulated:
        parts.append(chip("info", "Simulated data"))
    if with_verdict and status.colour != "ok":
        parts.append(chip(status.colour, status.headline))
    put(tag("div", "head", *parts))


def pick(name: str, options: Sequence[str], default: str, forget: Sequence[str] = ()) -> str:
    """A choice that lives in the URL under `name`, so that a link or a reload shows the same thing.

    The URL is written only when someone chooses. Writing it on arrival would trap the browser's Back button.
    A choice takes the names in `forget` out of it.
    """
    asked = st.query_params.get(name, default)
    st.session_state[name] = chosen = asked if asked in options else default
    st.selectbox(name.capitalize(), options, key=name, on_change=_choices_to_url, args=(forget,), width=170)
    if asked != chosen:
        note("warning", f"The link names a {name} that is not here, '{asked}'. This is {chosen}.")
    return chosen


def _choices_to_url(forget: Sequence[str]) -> None:
    choices = {name: st.session_state[name] for name in _IN_THE_URL if name in st.session_state and name not in forget}
    if any(name in st.query_params for name in forget):  # in one step, for the Back button; Streamlit keeps the tab
        others = {name: st.query_params.get_all(name) for name in st.query_params if name not in (*forget, "tab")}
        st.query_params.from_dict(others | choices)
    else:
        st.query_params.update(choices)


def pick_band(visit: Visit) -> Band:
    """Let the viewer choose a band, starting at the one that governs."""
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
