"""What the status says of the next lift. Its box is dashed, so that nobody takes it for something measured."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboards.parts.markup import Html, sign, tag
from dashboards.parts.visit import NOTICES_WAIT_S, Visit
from dashboards.parts.widgets import plain
from monitor.forecasting import try_to_update
from monitor.notices.delivery import deliver_in_background
from monitor.site import Progress
from monitor.verdict.next_lift import NextLift
from monitor.verdict.now import status_of


def box(state: str, words: str) -> Html:
    return tag("div", f"note forecast {state}", sign(state), tag("div", "", words), role="status")


def show(place: DeltaGenerator, found: NextLift) -> None:
    if found.sentence:
        with place.container(gap="xsmall"):
            for departure in found.departures.values():
                st.html(box("warning", departure))
            st.html(box(found.state, found.sentence))


def worked_out(visit: Visit) -> NextLift:
    """The next lift, once any forecast that is due has been made."""
    if not visit.status.next_lift.is_due:
        return visit.status.next_lift
    with progress_bar() as progress:
        if try_to_update(visit.site, progress):
            deliver_in_background(visit.site, NOTICES_WAIT_S)
    return status_of(visit.site).next_lift


@contextmanager
def progress_bar() -> Iterator[Progress]:
    place = st.empty()

    def progress(work: str, share: float) -> None:
        place.progress(share, plain(work))

    try:
        yield progress
    finally:
        place.empty()
