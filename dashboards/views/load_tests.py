"""What a test load adds to a band: in each position, as an envelope, and what remained."""

import streamlit as st

from dashboards.entry.load_forms import load_forms
from dashboards.figures import diagrams, loads
from dashboards.figures.quantities import axis_title
from dashboards.figures.theme import Plot
from dashboards.parts import page, reports
from dashboards.parts.figure_tile import figure_tile
from dashboards.parts.markup import note, small, tiles
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs, table
from monitor import clock
from monitor.alarms.checks import Check
from monitor.listings import loads as listed
from monitor.listings import results
from monitor.listings.loads import Tested

ADDED = ("largest_moment_knm_m", "least_moment_knm_m", "largest_thrust_kn_m", "crown_movement_mm", "load_stress_mpa")
WHAT_IT_IS = (
    "A load test is a temporary load, such as a truck, that stands still in one position after another. soilshell "
    "gives what each position adds, compared with a phase without the load."
)


@kept
def tested(visit: Visit, band: str, test: str) -> Tested:
    return listed.tested(visit.site, band, listed.load_test_named(visit.project, test))


@kept
def envelopes(visit: Visit, band: str, test: str) -> list[Plot]:
    return [loads.envelope(visit.project, tested(visit, band, test), key) for key in loads.CURVES]


@kept
def of_position(visit: Visit, band: str, test: str, name: str) -> list[Plot]:
    found = tested(visit, band, test)
    load, result = next(load for load in found.test.positions if load.name == name), found.added[name]
    drawing = loads.under_load(visit.project.band(band), load, result)
    return [drawing, *(diagrams.diagram(visit.project, {name: result}, key) for key in loads.CURVES)]


@kept
def of_remainder(visit: Visit, band: str, test: str) -> list[Plot]:
    remained = tested(visit, band, test).remained
    keys = "moment_knm_m", "thrust_kn_m", "pressure_kpa", "radial_mm"
    return [diagrams.diagram(visit.project, {"Remained": remained}, key) for key in keys] if remained else []


def envelope_tab(visit: Visit, found: Tested) -> None:
    added, loaded = ([r.outcome for r in some.values() if r.estimate] for some in (found.added, found.loaded))
    shown = [figure_tile(listed.governing(added, key), key, named=True) for key in ADDED]
    if loaded:
        check = Check.of(visit.project.settings.limits_of(found.band), key := "steel_stress_mpa")
        shown.append(figure_tile(listed.governing(loaded, key), key, check, title="Total steel stress", named=True))
    tiles(shown)
    show_in_pairs(envelopes(visit, found.band, found.test.name))


def position_tab(visit: Visit, found: Tested) -> None:
    names = list(found.estimates)
    outcome = found.added[page.pick("position", names, names[0])].outcome
    tiles(figure_tile(outcome, key) for key in (*ADDED, "load_kn_m") if key in outcome.figures)
    show_in_pairs(of_position(visit, found.band, found.test.name, outcome.phase))


def remained_tab(visit: Visit, found: Tested) -> None:
    if not found.remained or not found.remained.estimate:
        note("unknown", listed.NOTHING_AFTER)
        return
    outcome = found.remained.outcome
    tiles(figure_tile(outcome, key) for key in ADDED)
    note("info", "After the test minus before it.", [*listed.recovery_in_words(found), *outcome.notes])
    show_in_pairs(of_remainder(visit, found.band, found.test.name))


def numbers_tab(found: Tested) -> None:
    figures = results.figures(result.outcome for result in found.added.values()).drop(columns="band")
    measured = listed.measured(found).drop(columns="sd").replace({"phase": {"": "after the test"}})
    for title, frame in (("Main values, with their 95% ranges", figures), ("Measured and fitted", measured)):
        frame = frame.round({"measured": 1, "fitted": 1, "s_m": 2}).rename(columns={"phase": "position"})
        table(title, frame.assign(quantity=frame["quantity"].map(axis_title)))
    curves = results.curves(found.added.values(), "fused").drop(columns="band")
    table("Curves", curves.rename(columns={"phase": "position"}))


def show_test(visit: Visit) -> None:
    project = visit.project
    names = [test.name for test in project.load_tests[::-1]]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        band = page.pick_band(visit)
        found = tested(visit, band.name, page.pick("test", names, names[0], forget=["position"]))
        reports.load_test_report(visit, found.test)
    positions = ", ".join(load.name for load in found.test.positions)
    small(f"From {clock.minute(found.test.start_us, project.zone)}: {positions}. Values are loaded minus unloaded.")
    if found.estimates:
        note("info", listed.PLANE, found.notes)
    else:
        note("unknown", "This test has no result.", found.notes)
    tab = page.tabs(*(["Envelope", "Positions", "Remained", "Numbers"] if found.estimates else []), "Enter")
    match tab:
        case "Envelope":
            envelope_tab(visit, found)
        case "Positions":
            position_tab(visit, found)
        case "Remained":
            remained_tab(visit, found)
        case "Numbers":
            numbers_tab(found)
        case "Enter":
            load_forms(visit)


visit = page.open_page("Load tests")
if not visit.project.settings.bands:
    note("info", "A load test needs a band: an arch or a ring with its sensors. This project has none.")
elif visit.project.loads:
    show_test(visit)
else:
    note("info", f"There is no load test yet. {WHAT_IT_IS}")
    load_forms(visit)
