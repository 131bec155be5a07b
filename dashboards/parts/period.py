"""The stretch of time that charts of readings show. It is chosen from a list, typed or dragged, and kept in the URL."""

from datetime import UTC, date, datetime, timedelta
from functools import partial

import streamlit as st

from dashboards.figures import timeline
from dashboards.figures.theme import Plot
from dashboards.parts import page
from dashboards.parts.markup import note
from dashboards.parts.visit import Visit
from dashboards.parts.widgets import show
from monitor import clock

RECENT_DAYS = {"Last day of data": 1, "Last week of data": 7, "Last 30 days of data": 30}
EVERYTHING, DATES = "Everything", "Between dates"
ENDS = ("from", "to")
_FIRST_YEAR, _LAST_YEAR = 1900, 2200
_DAYS_AT_FIRST = 2  # of "Between dates", until any are typed
Window = tuple[int, int]


def pick_period(visit: Visit) -> Window:
    """Draw the choice, in a horizontal container, and return the instants from which and before which to read."""
    project, now_us = visit.project, visit.status.now_us
    newest_us = max((source.newest_us for source in visit.status.sources if source.newest_us), default=now_us)
    phases = {f"Phase {phase.name}": phase for phase in project.every_phase[::-1]}
    default = DATES if any(end in st.query_params for end in ENDS) else EVERYTHING
    chosen = page.pick("period", [EVERYTHING, *RECENT_DAYS, DATES, *phases], default, forget=ENDS)
    if chosen in phases:
        return project.window(phases[chosen])
    if chosen in RECENT_DAYS:
        return newest_us - RECENT_DAYS[chosen] * clock.DAY, clock.LATEST
    if chosen == EVERYTHING:
        return clock.EARLIEST, clock.LATEST
    return _between_dates(visit, clock.local(newest_us, project.zone).date())


def _between_dates(visit: Visit, newest: date) -> Window:
    is_new = not any(end in st.query_params for end in ENDS)
    for end, usual in zip(ENDS, (newest - timedelta(days=_DAYS_AT_FIRST), newest), strict=True):
        st.session_state[end] = str(usual) if is_new else st.query_params.get(end, "")
        st.text_input(end.capitalize(), key=end, placeholder="YYYY-MM-DD hh:mm", on_change=_typed_to_url, width=170)
    try:
        first, last = (_site_time(st.session_state[end], visit, end) for end in ENDS)
        if first and last and first >= last:
            raise ValueError("The period ends before it starts.")
    except ValueError as error:
        note("warning", f"{error} Everything is shown.")
        return clock.EARLIEST, clock.LATEST
    if first and last:
        wider = first - (last - first), last + (last - first)
        st.button("Zoom out", on_click=_go_to, args=wider, icon=":material/zoom_out:")
    start = clock.instant(first, UTC, "From") if first else clock.EARLIEST
    return start, clock.instant(last, UTC, "To") if last else clock.LATEST


def _site_time(text: str, visit: Visit, end: str) -> datetime | None:
    """A date alone includes that whole day, and an hour that the clocks repeat is included both times."""
    if not (text := text.strip()):
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or not _FIRST_YEAR <= moment.year <= _LAST_YEAR:
        raise ValueError(f"'{text}' is not a time. Write it like 2025-06-02 or 2025-06-02 14:30.")
    if moment.tzinfo:
        return moment.astimezone(visit.project.zone)
    if end == "to" and len(text) <= len("2025-06-02"):
        moment += timedelta(days=1)
    return moment.replace(tzinfo=visit.project.zone, fold=int(end == "to"))


def _typed_to_url() -> None:
    st.query_params.update({"period": DATES, **{end: st.session_state[end] for end in ENDS}})


def _go_to(first: datetime, last: datetime) -> None:
    """Show the time between two readings of the site's clock, widened to whole minutes, or seconds if it is short."""
    is_short = last - first < timedelta(hours=1)
    step, digits = (timedelta(seconds=1), "seconds") if is_short else (timedelta(minutes=1), "minutes")
    earliest, latest = datetime(_FIRST_YEAR, 1, 1), datetime(_LAST_YEAR, 1, 1)
    first, last = max(first.replace(tzinfo=None), earliest), min(last.replace(tzinfo=None), latest)
    last += (earliest - last) % step
    st.query_params.update({"period": DATES, "from": first.isoformat(" ", digits), "to": last.isoformat(" ", digits)})


def show_zoomable(plot: Plot, window: Window) -> None:
    """Show a chart that has the layers of `timeline.behind`. A drag across it becomes the period."""
    # Under a new key the chart is a new one, without the selection that led to it.
    key = f"zoom-{plot.title}-{window}-{st.session_state.get('drags', 0)}"
    show(plot, "Drag across the chart to zoom in.", key=key, on_select=partial(_dragged, key))


def _dragged(key: str) -> None:
    ends_ms = st.session_state[key]["selection"][timeline.ZOOM].get("clock", ())
    if len(set(ends_ms)) == 2:
        st.session_state["drags"] = st.session_state.get("drags", 0) + 1
        _go_to(*(clock.local(1000 * round(ms), UTC) for ms in sorted(ends_ms)))
