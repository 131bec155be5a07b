"""One phase of one band: its diagrams, beside other phases and bands, and by each method."""

from collections.abc import Sequence

import streamlit as st

from dashboards.figures import arch, diagrams
from dashboards.figures.quantities import axis_title, band_in_words, name_of, unit_of
from dashboards.figures.theme import Plot
from dashboards.parts import comparisons, kept_results, next_steps, page
from dashboards.parts.markup import Html, dotted, note, small, tile, tiles
from dashboards.parts.standing import phase_in_words
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs, table
from monitor.alarms.checks import LEVELS, Check
from monitor.analysis.results import METHODS
from monitor.analysis.stored import Outcome
from monitor.arch.records import MAIN_CURVES
from monitor.listings import results as listed
from monitor.project.registers import PREDICTED
from monitor.words import amount

LOADS = (*MAIN_CURVES, "radial_mm")
DATA = {"both": "Gauges and surveys", "strain": "Gauges", "survey": "Surveys"}


@kept
def unrolled(visit: Visit, band: str, phase: str) -> list[Plot]:
    project, result = visit.project, kept_results.results(visit, band)[phase]
    keys = (*LOADS, "steel_stress_mpa", "section_use")
    drawing = arch.section(project.band(band), project.phase(phase), result)
    return [drawing, *(diagrams.diagram(project, {phase: result}, key) for key in keys)]


@kept
def outlines(visit: Visit, band: str, phase: str) -> list[Plot]:
    result = kept_results.results(visit, band)[phase]
    return [arch.on_outline(visit.project.band(band), result, key) for key in LOADS]


@kept
def compared(visit: Visit, bands: Sequence[str], phases: Sequence[str]) -> list[Plot]:
    found = {
        f"{band}, {phase}" if len(bands) > 1 else phase: result
        for phase in phases
        for band in bands
        if (result := kept_results.results(visit, band).get(phase)) and result.estimate
    }
    return [diagrams.diagram(visit.project, found, key) for key in (*LOADS, "steel_stress_mpa") if found]


@kept
def by_method(visit: Visit, band: str, phase: str, methods: Sequence[str], data: str) -> list[Plot]:
    found = {method: kept_results.results(visit, band, method, data)[phase] for method in methods}
    solved = {method: result for method, result in found.items() if result.estimate}
    plots = [diagrams.diagram(visit.project, solved, key, cut_wild=True) for key in MAIN_CURVES if solved]
    if "fused" in solved:
        fits = [diagrams.against_fitted(solved["fused"], unit) for unit in ("µε", "mm")]
        plots += [plot for plot in (*fits, diagrams.misfits(visit.project, solved["fused"])) if len(plot.data)]
    return plots


def figure_tile(visit: Visit, outcome: Outcome, key: str) -> Html:
    figure, check = outcome.figures[key], Check.of(visit.project.settings.limits, key)
    level = LEVELS[int(check.reached(figure.value))].replace("ok", "")
    details = [f"Beyond the {level} level"] * bool(level)
    if figure.low is not None and figure.high is not None:
        details.append(band_in_words(figure.low, figure.high))
    details += [] if figure.s_m is None else [f"at s = {figure.s_m:.1f} m"]
    return tile(name_of(key), amount(figure.value, unit_of(key)), dotted(details), level)


def compare_tab(visit: Visit, band: str, phase: str) -> None:
    phases, bands = [one.name for one in visit.project.phases[1:]], [one.name for one in visit.project.settings.bands]
    latest_three = phases[: phases.index(phase) + 1][::-1][:3]
    left, right = st.columns([2, 1])
    chosen = left.multiselect("Phases", phases[::-1], latest_three)
    if plots := compared(visit, right.multiselect("Bands", bands, [band]), chosen):
        show_in_pairs(plots)
    else:
        note("info", "Choose a phase and a band that have a result.")


def methods_tab(visit: Visit, band: str, phase: str) -> None:
    left, right = st.columns(2)
    chosen = left.pills("Methods", METHODS, selection_mode="multi", default=METHODS)
    data = right.pills("From", list(DATA), default="both", required=True, format_func=DATA.__getitem__) or "both"
    small("Limits are judged on fused, from all the data. The other three are the methods of Machelski (2022).")
    with st.spinner("Working out the methods"):
        show_in_pairs(by_method(visit, band, phase, methods := [one for one in METHODS if one in chosen], data))
    for method in methods:
        if notes := kept_results.results(visit, band, method, data)[phase].outcome.notes:
            note("info", f"About {method}:", notes)


def of_band(visit: Visit, band: str, phase: str) -> None:
    if not (result := kept_results.results(visit, band).get(phase)):
        note("unknown", "This phase has not been analysed yet.")
        return
    outcome = result.outcome
    tiles(figure_tile(visit, outcome, key) for key in PREDICTED if key in outcome.figures)
    if outcome.notes:
        state = "unknown" if not outcome.solved else "info" if outcome.model_fits else "warning"
        note(state, "About this result:" if outcome.solved else "This phase has no result.", outcome.notes)
    if outcome.suspects:
        note("warning", "Left out:", [f"{suspect.sensor}. {suspect.reason}" for suspect in outcome.suspects])
    if not outcome.solved:
        return
    match page.tabs("Unrolled", "Outline", "Compare", "Methods", "Numbers"):
        case "Unrolled":
            show_in_pairs(unrolled(visit, band, phase))
        case "Outline":
            show_in_pairs(outlines(visit, band, phase))
        case "Compare":
            compare_tab(visit, band, phase)
        case "Methods":
            methods_tab(visit, band, phase)
        case "Numbers":
            figures = listed.figures([outcome]).drop(columns=["band", "phase"]).round(3)
            table("Figures, with their 95% bands", figures.assign(quantity=figures["quantity"].map(axis_title)))
            table("Curves", listed.curves([result], "fused").drop(columns=["band", "phase"]))


visit = page.open_page("Phase")
if next_steps.ready(visit):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        band = page.pick_band(visit) if visit.project.settings.bands else None
        phase = page.pick_phase(visit)
        page.report_button(visit, phase)
    small(f"{phase_in_words(phase, visit.project)} Values are changes since the baseline, unless called total.")
    if (latest := visit.status.phase) and phase != latest:
        note("info", f"This is not the latest phase, which is {latest.name}.")
    if band:
        of_band(visit, band.name, phase.name)
    if plots := comparisons.in_phase(visit, phase.name):
        show_in_pairs(plots)
        tied = kept_results.ties(visit).query("phase == @phase.name").round(1)
        tied = tied.assign(quantity=tied["quantity"].map(axis_title))
        table(
            "Measured and predicted",
            tied[["sensor", "measured", "predicted", "difference", "quantity", "reference", "note"]],
        )
    elif not band:
        note("info", "No sensor is tied to a model. Add ties to a case under [[references]] in project.toml.")
