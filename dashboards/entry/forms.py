"""What the forms share: who and why, typed times, and keys that let a form start afresh."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit, change
from monitor import clock
from monitor.errors import InputError
from monitor.tables.times import parse_time

Value = TypeVar("Value")


def fresh(name: str) -> str:
    """A widget's key that lasts until this user's next change, so that a refused form keeps what was typed."""
    return f"{name}-{st.session_state.get('changes', 0)}"


def sign_and_submit(
    visit: Visit, button: str, work: Callable[[str, str], str], *, why: str = "Reason", usual: str = "", key: str = ""
) -> None:
    """The foot of an `st.form`. `work` is given who and why, and says what it did. An empty `why` asks for none."""
    key, typed_name, may_edit = fresh(key or button), "", visit.visitor.may_edit
    with st.container(horizontal=True):
        if not visit.visitor.name:
            known = st.session_state.get("typed_name", "")
            typed_name = st.text_input("Your name", known, max_chars=100, key=f"{key}-who", width=220)
        reason = st.text_input(why, usual, max_chars=1000, key=f"{key}-why") if why else ""
    if st.form_submit_button(button, key=f"{key}-go", type="primary", disabled=not may_edit):
        try:
            change(visit, typed_name, lambda who: work(who, reason.strip()))
        except InputError as error:
            note("alarm", str(error))
    small("" if may_edit else "You are a viewer. Only an editor can do this.")


def time_input(visit: Visit, label: str, time_us: int | None, key: str, width: int = 220) -> Callable[[], int | None]:
    """A time on the site's clock, as text so that it can carry an offset. Call the result to read it."""
    project = visit.project
    shown = "" if time_us is None else clock.written(time_us, project.zone)
    text = st.text_input(label, shown, key=fresh(key), placeholder="YYYY-MM-DD HH:MM", width=width).strip()

    def read() -> int | None:
        if not text:
            return None
        return clock.instant(parse_time(text, label, project.settings.registers.date_order), project.zone, label)

    return read


def this_minute() -> int:
    return clock.now() // clock.MINUTE * clock.MINUTE


def needed(value: Value | None, label: str) -> Value:
    if value is None:
        raise InputError(label, "it is empty", "Fill it in.")
    return value
