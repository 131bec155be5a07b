"""Each sensor's readings and health, and the surveyed movements."""

import pandas as pd
import streamlit as st

from dashboards.figures import arch, series
from dashboards.figures.theme import Plot
from dashboards.parts import chosen_plots, kept_results, next_steps, page
from dashboards.parts.markup import note, small, tile, tiles
from dashboards.parts.period import Window, pick_period, show_zoomable
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import log, show, table
from monitor.analysis.periods.calendar import name_of_result
from monitor.listings import records
from monitor.listings import series as stored
from monitor.listings.results import newest_outcomes, surveyed_result, suspects

OFF_BAND = "Gauges on no band"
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
    project, gauge = visit.project, next((g for g in visit.project.logged if g.channel == name), None)
    readings = stored.of_channel(visit.site, name, gauge.source if gauge else source, start, stop)
    events = records.events(visit.site)
    events = events[events["subject"].isin([name, source]) & (events["state"] == "in force")]
    kind = next((one.kind for one in project.instruments if one.channel == name), None)
    units = {
        "microstrain": kind.unit if kind else "µε",
        "value": gauge.unit if gauge else stored.unit_of(visit.site, name, source),
    }
    return [
        series.one_channel(
            project, name, readings, events, column, unit or "unit not stated", kind.title if kind else "Strain"
        )
        for column, unit in units.items()
        if readings[column].notna().any()
    ]


@kept
def movements(visit: Visit, band: str, phase: str) -> Plot | None:
    newest = kept_results.newest(visit, band).get(phase)
    if not newest or not (result := surveyed_result(visit.site, newest)):
        return None
    return arch.vectors(visit.project.band(band), result, name_of_result(visit.project, result.outcome))


@kept
def drawing(visit: Visit, band: str, stale: tuple[str, ...]) -> Plot:
    return arch.layout(visit.project.band(band), kept_results.placed(visit, band, stale))


@kept
def all_suspects(visit: Visit) -> pd.DataFrame:
    return suspects(newest_outcomes(visit.site))[::-1]


def strains_tab(visit: Visit) -> None:
    bands = list(dict.fromkeys(gauge.band for gauge in visit.project.gauges))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = [band or OFF_BAND for band in bands]
        band = bands[names.index(page.pick("band", names, names[0]))] if len(bands) > 1 else bands[0]
        window = pick_period(visit)
    if plot := strains(visit, band, *window):
        show_zoomable(plot, window)
    else:
        note("info", f"{NOTHING} A gauge's strain is counted from the baseline, so it needs readings there too.")


def prism(visit: Visit, name: str, window: Window) -> list[Plot]:
    ways = [one for one in chosen_plots.catalogue(visit).values() if (one.kind, one.name) == ("prism", name)]
    plot, _ = chosen_plots.against_time(visit, f"{name}, movement", ways, [], window)
    return [plot] if plot else []


def sensor_tab(visit: Visit, read: pd.DataFrame) -> None:
    twice = read["sensor"].duplicated(keep=False)
    names = list(read["sensor"].mask(twice, read["source"].replace("", "survey") + "/" + read["sensor"]))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = read.iloc[names.index(page.pick("sensor", names, names[0]))]
        window = pick_period(visit)
    words = f"{row['sensor']}: {row['state']}, {row['completeness']:.1%} complete. {row['note']}"
    note("info" if row["state"] == "ok" else "warning", words)
    if row["kind"] in ("target", "reference"):
        plots = prism(visit, row["sensor"], window)
    else:
        plots = channel(visit, row["sensor"], row["source"], *window)
    for plot in plots:
        show_zoomable(plot, window)
    small("" if plots else NOTHING)


def drawing_tab(visit: Visit) -> None:
    bands = visit.project.settings.bands
    band = page.pick_band(visit) if len(bands) > 1 else bands[0]
    show(drawing(visit, band.name, visit.status.stale_sources))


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
        table("Movement of each target", plot.data.round({"s_m": 2, "ux_mm": 1, "uy_mm": 1}))
    else:
        note("info", "This phase has no surveyed movement. It needs a survey of its own, and one in the baseline.")


visit = page.open_page("Sensors")
health = kept_results.health(visit, visit.status.stale_sources)
read = health[health["values"] > 0]
offered = {
    "All gauges": (read["kind"] == "gauge").any(),
    "One sensor": len(read),
    "Drawing": any(health["band"] != ""),
    "Health": len(health),
    "Surveys": any(target.band for target in visit.project.targets),
}
match page.tabs(*names) if (names := [name for name, there in offered.items() if there]) else None:
    case "All gauges":
        strains_tab(visit)
    case "One sensor":
        sensor_tab(visit, read)
    case "Drawing":
        drawing_tab(visit)
    case "Health":
        health_tab(visit, health)
    case "Surveys":
        surveys_tab(visit)
    case _:
        next_steps.ready(visit)
