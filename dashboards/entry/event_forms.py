"""Record what happened to a sensor or a logger, and take back an event or an import."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit, this_minute, time_input
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit
from monitor.changes.events import KINDS, record_event, subjects

WORDS = {
    "rezeroed": "A gauge or instrument was re-zeroed",
    "replaced": "A gauge or instrument was replaced",
    "new-factor": "A gauge or instrument has a new factor",
    "out-of-service": "A gauge or instrument went out of service",
    "back-in-service": "A gauge or instrument came back into service",
    "prism-moved": "A prism was moved",
    "clock-corrected": "A logger's clock was corrected",
}
_NUMBERS = {"factor": "New factor", "fast_s": "Seconds fast (negative if slow)"}
_MOVES = ("Moved east (mm)", "Moved north (mm)", "Moved up (mm)")


def event_form(visit: Visit) -> None:
    if not (kinds := [kind for kind in KINDS if subjects(visit.project, kind)]):
        note("info", "Events happen to gauges, targets and loggers, and the project lists none yet.")
        return
    kind = st.selectbox("What happened", kinds, format_func=WORDS.__getitem__, width=320)
    about, required, optional = KINDS[kind]
    with st.form("event", enter_to_submit=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = subjects(visit.project, kind)
            subject = st.selectbox(about.capitalize(), names, None, key=fresh(f"subject-{about}"), width=220)
            when = time_input(visit, "When", this_minute(), "event-time")
            details = {name: _detail(visit, name, name in required) for name in (*required, *optional)}
        small("It applies from that time on. The raw readings stay as they are.")

        def work(who: str, why: str) -> str:
            given = {name: read() for name, read in details.items()}
            number = record_event(
                visit.site, kind, needed(subject, about.capitalize()), needed(when(), "When"), who, why, **given
            )
            return f"Recorded as event {number}."

        sign_and_submit(visit, "Record the event", work)


def _detail(visit: Visit, name: str, required: bool) -> Callable[[], Any]:
    if name == "since_us":
        return time_input(visit, "Wrong since, if known", None, name)
    if name == "by_mm":
        moves = {
            label: st.number_input(label, value=None, format="%g", key=fresh(label), width=150) for label in _MOVES
        }
        unknown = all(move is None for move in moves.values())
        return lambda: None if unknown else [needed(move, label) for label, move in moves.items()]
    label = _NUMBERS[name] if required else f"{_NUMBERS[name]}, if any"
    value = st.number_input(label, value=None, format="%g", key=fresh(name), width=220)
    return lambda: needed(value, label) if required else value


def take_back_form(
    visit: Visit, verb: str, noun: str, choices: Mapping[int, str], take_back: Callable[[int, str, str], None]
) -> None:
    """A form to cancel an event or withdraw an import.

    `choices` describes each entry that is in force, by its number. `take_back` is given one, who and why.
    """
    if not choices:
        return
    with st.expander(f"{verb} an {noun}"), st.form(f"take-back-{noun}", border=False, enter_to_submit=False):
        number = st.selectbox(f"Which {noun}", list(choices), None, lambda n: f"{n}: {choices[n]}", key=fresh(noun))

        def work(who: str, why: str) -> str:
            take_back(needed(number, f"Which {noun}"), who, why)
            return f"{noun.capitalize()} {number} no longer counts. It stays on the record."

        sign_and_submit(visit, f"{verb} the {noun}", work)
