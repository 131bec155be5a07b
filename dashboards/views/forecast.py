"""What the lifts to come should do, a what-if for other levels, the plan, and how earlier forecasts did."""

import pandas as pd
import streamlit as st

from dashboards.entry.plan_form import plan_form
from dashboards.figures.quantities import axis_title
from dashboards.parts import next_lift, page
from dashboards.parts.forecast_view import show_forecast
from dashboards.parts.markup import note, put, small
from dashboards.parts.visit import Visit
from dashboards.parts.widgets import table
from monitor import forecasting
from monitor.forecasts.chances import likely_limits
from monitor.listings.forecasts import kept_forecasts, track_record
from monitor.project.plan import Lift, Plan, named_lifts, present_fill
from monitor.verdict.forecast_grounds import Grounds
from monitor.verdict.forecast_words import in_words
from monitor.verdict.next_lift import NextLift


def may_show(visit: Visit, grounds: Grounds) -> bool:
    """A forecast from stale data is shown only on request, and under a warning."""
    if not grounds.staleness:
        return True
    if wanted := st.checkbox("Show the forecast as it stood when the data ended", key="as-it-stood"):
        note("warning", forecasting.as_of(visit.project, grounds))
    return wanted


def forecast_of(visit: Visit, grounds: Grounds, plan: Plan, name: str, opening: str = "") -> None:
    """With an `opening`, it has a sentence of its own, since it is not the forecast that the status speaks of."""
    with next_lift.progress_bar() as progress:
        found = forecasting.of_band(visit.site, grounds.start, plan.lifts, progress)
    if opening:
        state = "warning" if likely_limits(visit.project, [found]) else "info"
        put(next_lift.box(state, f"{opening} {in_words(visit.project, plan, [found])}"))
    show_forecast(visit, found, name)


def what_if(visit: Visit, grounds: Grounds, plan: Plan | None) -> None:
    now = present_fill(visit.project)
    small(f"The fill stands at {Lift('', *now).levels_in_words}. Try other levels for the next lift. Nothing is kept.")
    planned_fill = plan.lifts[0].fill if plan and plan.lifts else now
    with st.form("what-if"):
        with st.container(horizontal=True):
            left, right = (
                st.number_input(f"Fill on the {side} (m)", value=level, step=0.1, format="%g", width=160)
                for side, level in zip(("left", "right"), planned_fill, strict=True)
            )
        asked = st.form_submit_button("Try these levels", type="primary")
    if asked:
        forecast_of(
            visit, grounds, Plan(named_lifts(visit.project, [(left, right)])), "What if", "If these levels are placed."
        )


def planned(visit: Visit, plan: Plan | None) -> None:
    rows = [(lift.name, *lift.fill) for lift in plan.lifts] if plan and not plan.assumed else []
    table("Lifts to come", pd.DataFrame(rows, columns=["phase", "fill_left_m", "fill_right_m"]), "None is planned.")
    plan_form(visit)


def how_they_did(visit: Visit, band: str) -> None:
    record = track_record(visit.site, [band]).drop(columns="band")[::-1]
    record = record.assign(quantity=record["quantity"].map(axis_title)).round({"deviations": 1})
    table("Forecasts beside what was measured", record, "No lift has been measured since the first forecast.")
    small(
        "About 1 in 20 should lie outside its 95% range. Far outside is more than 4 standard deviations, and gives a "
        "warning. Afterwards marks a forecast that was made again for the levels or settings that really held, from "
        "the readings before that lift only."
    )
    if st.checkbox("List every forecast as it was made"):
        table("Every forecast", kept_forecasts(visit.site).query("band == @band")[::-1], "None has been made.")


def of_band(visit: Visit, found: NextLift) -> None:
    bands = visit.project.settings.bands
    band = page.pick_band(visit) if len(bands) > 1 else bands[0]
    grounds, plan = next(one for one in found.grounds if one.start.band == band.name), found.plan
    tab = page.tabs("Forecast", "What if", "Plan", "How forecasts did")
    if tab == "Plan":
        planned(visit, plan)
    elif tab == "How forecasts did":
        how_they_did(visit, band.name)
    elif grounds.reason:
        small(f"There is no forecast for {band.name}. {grounds.reason}")
    elif tab == "What if":
        if may_show(visit, grounds):
            what_if(visit, grounds, plan)
    elif not plan or not plan.lifts:
        small("Plan more lifts under Plan, or try one under What if.")
    elif may_show(visit, grounds):
        forecast_of(visit, grounds, plan, "Forecast", "As it stood then." if grounds.staleness else "")


visit = page.open_page("Forecast")
if visit.project.settings.bands:
    next_lift.show(st.empty(), found := next_lift.worked_out(visit))
    if not found.sentence:
        note("info", "No lift is planned, and the last one is long ago. Trends shows the changes since then.")
    of_band(visit, found)
else:
    note("info", "A forecast needs an arch. Describe it under [[bands]] in project.toml.")
