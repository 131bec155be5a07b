"""Any channels, prisms and results against time, or one against another."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboards.figures.chosen import label_of, unit_name, units_in_words
from dashboards.parts import chosen_plots, next_steps, page
from dashboards.parts.markup import note
from dashboards.parts.period import Window, pick_period, show_zoomable
from dashboards.parts.visit import Visit
from dashboards.parts.widgets import show
from monitor.listings.plottable import Plottable
from monitor.words import listed

MOST_ON_AN_AXIS = 8
Offered = Mapping[str, Plottable]


def asked_for(name: str, offered: Offered, default: Sequence[str], most: int) -> list[str]:
    """The keys that the URL holds under `name`. What it names in vain is said, and nothing is put in its place."""
    asked = [key for key in dict.fromkeys(st.query_params.get_all(name)) if key] if name in st.query_params else default
    if unknown := [f"'{key}'" for key in asked if key not in offered]:
        note("warning", f"The link names something that is not in this project: {listed(unknown, 3)}.")
    known = [key for key in asked if key in offered]
    if len(known) > most:
        note("warning", f"The link names too many for one axis. Left out: {listed(known[most:], 3)}.")
    return known[:most]


def to_url(*names: str) -> None:
    """An empty choice is written too, or the default would come back."""
    st.query_params.update({name: st.session_state[name] or "" for name in names})


def pick_several(name: str, offered: Offered, default: Sequence[str]) -> list[Plottable]:
    st.session_state[name] = keys = asked_for(name, offered, default, MOST_ON_AN_AXIS)
    st.multiselect(
        f"{name.capitalize()} axis",
        list(offered),
        format_func=lambda key: label_of(offered[key]),
        key=name,
        on_change=to_url,
        args=("left", "right"),
        max_selections=MOST_ON_AN_AXIS,
        placeholder="Choose, or type a name",
        select_all=False,
        wrap=True,
    )
    things = [offered[key] for key in keys]
    if len(units := units_in_words(things)) > 1:
        note("info", f"This axis has more than one unit: {listed(units)}.")
    return things


def pick_one(name: str, label: str, offered: Offered, default: Sequence[str]) -> Plottable | None:
    st.session_state[name] = key = next(iter(asked_for(name, offered, default, 1)), None)
    st.selectbox(
        label,
        list(offered),
        index=None,
        format_func=lambda key: label_of(offered[key]),
        key=name,
        on_change=to_url,
        args=("x", "y"),
        placeholder="Choose, or type a name",
    )
    return offered[key] if key else None


def period(visit: Visit) -> Window:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        return pick_period(visit)


def show_against_time(visit: Visit, left: Sequence[Plottable], right: Sequence[Plottable], window: Window) -> None:
    plot, empty = chosen_plots.against_time(visit, "Against time", left, right, window)
    if empty:
        note("info", "These have no value in this period:", map(label_of, empty))
    if any(one.kind == "period" for one in (*left, *right)):
        for words in chosen_plots.periods_to_come(visit):
            note("unknown", words)
    if plot:
        show_zoomable(plot, window)


def time_tab(visit: Visit, offered: Offered) -> None:
    first, second = st.columns(2)
    with first:
        left = pick_several("left", offered, [] if "right" in st.query_params else list(offered)[:1])
    with second:
        right = pick_several("right", offered, [])
    window = period(visit)
    if left or right:
        show_against_time(visit, left, right, window)
    else:
        note("info", "Choose what to draw.")


def pair_tab(visit: Visit, offered: Offered) -> None:
    """It starts with the first sensor against the first temperature."""
    first, second = st.columns(2)
    with first:
        up = pick_one("y", "Vertical axis", offered, list(offered)[:1])
    with second:
        across = pick_one(
            "x", "Horizontal axis", offered, [key for key in offered if unit_name(offered[key]) == "°C"][:1]
        )
    window = period(visit)
    if not up or not across or up == across:
        note("info", "Choose two different things, one for each axis.")
        return
    if plot := chosen_plots.one_against_another(visit, across, up, window):
        show(plot)
    else:
        note("info", "These two have no values from the same time in this period.")
    show_against_time(visit, [up], [across], window)


visit = page.open_page("Plots")
if not (offered := chosen_plots.catalogue(visit)):
    next_steps.ready(visit)
elif page.tabs("Against time", "One against another") == "Against time":
    time_tab(visit, offered)
else:
    pair_tab(visit, offered)
