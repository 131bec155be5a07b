"""The results that limits are set on: from phase to phase, and within long phases from period to period."""

from collections.abc import Sequence

import streamlit as st

from dashboards.figures import trends
from dashboards.figures.theme import Plot
from dashboards.parts import comparisons, next_steps, page, periods, reports
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs
from monitor.listings.results import newest_outcomes
from monitor.listings.trends import long_phases
from monitor.project.registers import PREDICTED

AGAINST: dict[str, trends.Against] = {"Against fill height": "fill", "Against time": "time"}
PERIODS = "Period by period"


@kept
def plots(visit: Visit, bands: Sequence[str], against: trends.Against) -> list[Plot]:
    found = [outcome for outcome in newest_outcomes(visit.site) if outcome.band in bands and outcome.solved]
    keys = [
        key
        for key in (*PREDICTED, "arching_ratio", "settlement_mm")
        if any(key in outcome.figures for outcome in found)
    ]
    return [trends.trend(visit.project, found, key, against) for key in keys]


def tab_names(visit: Visit) -> list[str]:
    """The periods come first once the latest phase is long."""
    long, latest = long_phases(visit.site), visit.status.phase
    if latest and latest.name in long:
        return [PERIODS, *AGAINST]
    return [*AGAINST, PERIODS] if long else [*AGAINST]


def by_phase(visit: Visit, bands: Sequence[str], tab: str) -> None:
    chosen = st.multiselect("Bands", bands, bands) if len(bands) > 1 else bands
    shown = plots(visit, chosen, AGAINST[tab]) if bands else []
    shown = shown + comparisons.through_phases(visit, [reference.name for reference in visit.project.references])
    show_in_pairs(shown)
    if not shown:
        note("info", "No phase has a result to show. The Phase page says what each one lacks.")
    elif bands and not visit.project.predictions:
        small("To see the designer's values here too, put them in predictions.csv in the project folder.")


visit = page.open_page("Trends")
if next_steps.ready(visit):
    reports.period_report(visit)
    names = [band.name for band in visit.project.settings.bands]
    if (tab := page.tabs(*tab_names(visit)) if names else "") == PERIODS:
        periods.show(visit, page.pick_band(visit).name if len(names) > 1 else names[0])
    else:
        by_phase(visit, names, tab)
