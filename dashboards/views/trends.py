"""The figures that limits are set on, from phase to phase."""

from collections.abc import Sequence

import streamlit as st

from dashboards.figures import trends
from dashboards.figures.theme import Plot
from dashboards.parts import comparisons, next_steps, page
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs
from monitor.listings.results import all_outcomes
from monitor.project.registers import PREDICTED

AGAINST: dict[str, trends.Against] = {"Against fill height": "fill", "Against time": "time"}


@kept
def plots(visit: Visit, bands: Sequence[str], against: trends.Against) -> list[Plot]:
    found = [outcome for outcome in all_outcomes(visit.site) if outcome.band in bands and outcome.solved]
    keys = [key for key in (*PREDICTED, "arching_ratio") if any(key in outcome.figures for outcome in found)]
    return [trends.trend(visit.project, found, key, against) for key in keys]


visit = page.open_page("Trends")
if next_steps.ready(visit):
    shown = []
    if bands := [band.name for band in visit.project.settings.bands]:
        against = AGAINST[page.tabs(*AGAINST)]
        shown = plots(visit, st.multiselect("Bands", bands, bands) if len(bands) > 1 else bands, against)
    shown = shown + comparisons.through_phases(visit, [reference.name for reference in visit.project.references])
    show_in_pairs(shown)
    if not shown:
        note("info", "No phase has a result to show. The Phase page says what each one lacks.")
    elif bands and not visit.project.predictions:
        small("To see the designer's values here too, put them in predictions.csv in the project folder.")
