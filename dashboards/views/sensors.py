"""Each sensor's readings and health, and the surveyed movements."""

from datetime import datetime, time, timedelta

import pandas as pd
import streamlit as st

from dashboards.figures import arch, series
from dashboards.figures.theme import Plot
from dashboards.parts import kept_results, next_steps, page
from dashboards.parts.markup import note, small, tile, tiles
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import log, show, table
from monitor import clock
from monitor.listings import records
from monitor.listings import series as stored
from monitor.listings.results import all_outcomes, suspects

RECENT_DAYS = {"Last day of data": 1, "Last week of data": 7, "Last 30 days of data": 30}
EVERYTHING, DATES, OFF_BAND = "Everything", "Between dates", "Gauges on no band"
NOTHING = "There are no readings in this period."
MOST_POINTS = 6000  # of all the gauges together


@kept
def strains(visit: Visit, band: str, start: int, stop: int) -> Plot | None:
    names = [gauge.channel for gauge in visit.project.gauges if gauge.band == band]
    readings = stored.of_gauges(visit.site, names, start, stop, min(max(MOST_POINTS // len(names), 100), 1000))
    if readings["microstrain"].isna().all():
        return None
    doubted = kept_results.health(visit, ()).query("state == 'suspect'")["sensor"]
    return series.all_gauges(visit.project, f"Strain against time, {band or 'all gauges'}", readings, list(doubted))


@kept
def channel(visit: Visit, name: str, source: str, start: int, stop: int) -> list[Plot]:
    project, gauge = visit.project, next((g for g in visit.project.gauges if g.channel == name), None)
    readings = stored.of_channel(visit.site, name, gauge.source if gauge else source, start, stop)
    events = records.events(visit.site)
    events = events[events["subject"].isin([name, source]) & (events["state"] == "in force")]
    units = {"microstrain": "µε", "value": gauge.unit if gauge else stored.unit_of(visit.site, name, source)}
    return [
        series.one_channel(project, name, readings, events, column, unit or "unit not stated")
        for column, unit in units.items()
        if readings[column].notna().any()
    ]


@kept
def movements(visit: Visit, band: str, phase: str) -> Plot | None:
    result = kept_results.results(visit, band).get(phase)
    return arch.vectors(visit.project.band(band), result) if result and result.observed.movements.names else None


@kept
def all_suspects(visit: Visit) -> pd.DataFrame:
    return suspects(all_outcomes(visit.site))[::-1]


def period(visit: Visit, channels: pd.DataFrame) -> tuple[int, int]:
    project, newest = visit.project, channels["newest"].max()
    phases = {f"Phase {phase.name}": phase for phase in project.phases[::-1]}
    chosen = page.pick("period", [EVERYTHING, *RECENT_DAYS, DATES, *phases], EVERYTHING)
    if chosen in phases:
        return project.window(phases[chosen])
    if chosen in RECENT_DAYS:
        return clock.instant(newest, project.zone, chosen) - RECENT_DAYS[chosen] * clock.DAY, clock.DOOM
    if chosen == EVERYTHING:
        return clock.DAWN, clock.DOOM
    first = st.date_input("From", newest.date() - timedelta(days=2), format="YYYY-MM-DD", width=170)
    last = st.date_input("To", newest.date(), format="YYYY-MM-DD", width=170)
    start, stop = (datetime.combine(day, time(), project.zone) for day in (first, last + timedelta(days=1)))
    return round(start.timestamp()) * clock.SECOND, round(stop.timestamp()) * clock.SECOND


def strains_tab(visit: Visit, channels: pd.DataFrame) -> None:
    bands = list(dict.fromkeys(gauge.band for gauge in visit.project.gauges))
    with st.container(horizontal=True):
        names = [band or OFF_BAND for band in bands]
        band = bands[names.index(page.pick("band", names, names[0]))] if len(bands) > 1 else bands[0]
        window = period(visit, channels)
    if plot := strains(visit, band, *window):
        show(plot)
    else:
        note("info", f"{NOTHING} A gauge's strain is counted from the baseline, so it needs readings there too.")


def channel_tab(visit: Visit, channels: pd.DataFrame) -> None:
    twice = channels["sensor"].duplicated(keep=False)
    names = list(channels["sensor"].mask(twice, channels["source"] + "/" + channels["sensor"]))
    with st.container(horizontal=True):
        row = channels.iloc[names.index(page.pick("sensor", names, names[0]))]
        window = period(visit, channels)
    words = f"{row['sensor']}: {row['state']}, {row['completeness']:.1%} complete. {row['note']}"
    note("info" if row["state"] == "ok" else "warning", words)
    for plot in (plots := channel(visit, row["sensor"], row["source"], *window)):
        show(plot)
    small("" if plots else NOTHING)


def health_tab(visit: Visit, health: pd.DataFrame) -> None:
    counts = health["state"].value_counts()
    looks = {"ok": "ok", "suspect": "warning", "silent": "warning"}
    tiles(tile(str(state).capitalize(), str(n), "", looks.get(str(state), "unknown")) for state, n in counts.items())
    worst_first = health.sort_values("state", key=lambda states: states.isin(["ok", "stale"]), kind="stable")
    shown = worst_first.assign(complete_percent=(100 * health["completeness"]).round(1))
    columns = ["sensor", "state", "complete_percent", "newest", "kind", "band", "s_m", "source", "values"]
    table("Health of each sensor", shown[columns])
    if len(noted := health[(health["note"] != "") & (health["state"] != "suspect")]):
        log("Notes", noted, ["{sensor}, {state}", "{note}"])
    log("Suspects, phase by phase", all_suspects(visit), ["{sensor} in {phase}", "{reason}"], "None has been left out.")


def surveys_tab(visit: Visit) -> None:
    if not next_steps.ready(visit):
        return
    with st.container(horizontal=True):
        band, phase = page.pick_band(visit), page.pick_phase(visit)
    if plot := movements(visit, band.name, phase.name):
        show(plot)
        table("Movement of each target", plot.data.round(2))
    else:
        note("info", "This phase has no surveyed movement. It needs a survey of its own, and one in the baseline.")


visit = page.open_page("Sensors")
health = kept_results.health(visit, kept_results.stale_sources(visit))
channels = health[health["kind"].isin(["gauge", "channel"]) & (health["values"] > 0)]
offered = {
    "All gauges": (channels["kind"] == "gauge").any(),
    "One sensor": len(channels),
    "Health": len(health),
    "Surveys": any(target.band for target in visit.project.targets),
}
match page.tabs(*names) if (names := [name for name, there in offered.items() if there]) else None:
    case "All gauges":
        strains_tab(visit, channels)
    case "One sensor":
        channel_tab(visit, channels)
    case "Health":
        health_tab(visit, health)
    case "Surveys":
        surveys_tab(visit)
    case _:
        next_steps.ready(visit)
