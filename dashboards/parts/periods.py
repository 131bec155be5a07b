"""A band's long phases, period by period: the clear trends, a chart for each quantity, and the rates."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from dashboards.figures.periods import rate_in_words, through_time, title_of
from dashboards.figures.quantities import axis_title
from dashboards.figures.theme import Plot
from dashboards.parts.markup import note, small
from dashboards.parts.next_lift import progress_bar
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs, table
from monitor.history import work_out_history
from monitor.listings import trends as listed

USUAL = (
    *("steel_stress_mpa", "crown_movement_mm", "left_settlement_mm", "right_settlement_mm", "settlement_mm"),
    *("span_change_mm", "peak_moment_knm_m", "peak_thrust_kn_m", "crown_pressure_kpa"),
)


@kept
def _drawn(visit: Visit, band: str, keys: Sequence[str]) -> tuple[list[Plot], pd.DataFrame]:
    found, rates = listed.trends(visit.site, band, quantities=keys), listed.rates(visit.site, band, quantities=keys)
    by_key, given = {rate.quantity: rate for rate in rates.itertuples()}, set(found["quantity"])
    rates = rates.sort_values("quantity", key=lambda names: names.map(list(keys).index))
    return [through_time(visit.project, band, key, found, by_key.get(key)) for key in keys if key in given], rates


@kept
def _notes(visit: Visit, band: str) -> list[str]:
    return listed.doubts(visit.site, band)


def show(visit: Visit, band: str) -> None:
    _backlog(visit)
    if not (known := listed.quantities(visit.site, band)):
        note("info", f"No period of {band} has a result. The Phase page says what is missing.")
        return
    summary, usual = st.container(), [key for key in USUAL if key in known]
    others = [key for key in known if key not in usual]
    keys = [*usual, *st.multiselect("More quantities", others, format_func=title_of, width=500)]
    plots, rates = _drawn(visit, band, keys)
    with summary:
        _summary(rates)
        if doubts := _notes(visit, band):
            note("info", "About these periods:", doubts)
    show_in_pairs(plots)
    if len(rates):
        shown = rates[["quantity", "rate_per_year", "low", "high", "seasonal_amplitude", "periods"]]
        table("Rates in a year, apart from the seasons", shown.assign(quantity=rates["quantity"].map(axis_title)))


def _backlog(visit: Visit) -> None:
    for words in listed.backlog(visit.site):
        note("unknown", words)
        if not visit.status.worker_alive and st.button("Work them out now"):
            with progress_bar() as progress:
                work_out_history(visit.site, progress)
            st.rerun()


def _summary(rates: pd.DataFrame) -> None:
    if rates.empty:
        small(listed.NO_RATES)
        return
    clear = [f"{title_of(str(rate.quantity))}. {rate_in_words(rate)}" for rate in rates[rates["clear"]].itertuples()]
    since = f"from {rates['start'].min():%Y-%m-%d} to {rates['end'].max():%Y-%m-%d}"
    note("info", f"Clear trends {since}, apart from the seasons:" if clear else f"No clear trend {since}.", clear)
    small(" ".join(dict.fromkeys(filter(None, rates["note"]))))
