"""One phase of one band: its diagrams, beside other phases and bands, and by each method."""

from collections.abc import Sequence

import streamlit as st

from dashboards.figures import arch, cells, diagrams
from dashboards.figures.band_words import computed_in_words
from dashboards.figures.quantities import axis_title
from dashboards.figures.theme import Plot
from dashboards.parts import comparisons, kept_results, next_steps, page, reports
from dashboards.parts.figure_tile import figure_tile
from dashboards.parts.markup import Html, note, small, tiles
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import show_in_pairs, table
from monitor.alarms.checks import Check
from monitor.analysis.results import METHODS
from monitor.analysis.stored import Outcome
from monitor.arch.records import MAIN_CURVES
from monitor.changes.phase_log import phase_in_words
from monitor.listings import results as listed
from monitor.project.registers import PREDICTED

LOADS = (*MAIN_CURVES, "radial_mm")
DATA = {"both": "All sensors", "strain": "Gauges", "survey": "Surveys"}


@kept
def unrolled(visit: Visit, band: str, phase: str) -> list[Plot]:
    project, result = visit.project, kept_results.newest(visit, band)[phase]
    keys = (*LOADS, "steel_stress_mpa", "section_use")
    drawing = arch.section(project.band(band), project.phase(phase), result)
    return [drawing, *(diagrams.diagram(project, {phase: result}, key) for key in keys)]


@kept
def outlines(visit: Visit, band: str, phase: str) -> list[Plot]:
    result = kept_results.newest(visit, band)[phase]
    return [arch.on_outline(visit.project.band(band), result, key) for key in LOADS]


@kept
def against_cells(visit: Visit, band: str, phase: str) -> list[Plot]:
    results = kept_results.newest(visit, band)
    return cells.cells(list(results.values())[: list(results).index(phase) + 1])


@kept
def compared(visit: Visit, bands: Sequence[str], phases: Sequence[str]) -> list[Plot]:
    found = {
        f"{band}, {phase}" if len(bands) > 1 else phase: result
        for phase in phases
        for band in bands
        if (result := kept_results.newest(visit, band).get(phase)) and result.estimate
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


def tile_with_limit(visit: Visit, outcome: Outcome, key: str) -> Html:
    limits = visit.project.settings.limits_of(outcome.band)
    return figure_tile(outcome, key, Check.of(limits, key) if key in PREDICTED else None)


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
    small("Limits are judged by the method fused, which uses all the data. The others are from Machelski (2022).")
    with st.spinner("Working out the methods"):
        show_in_pairs(by_method(visit, band, phase, methods := [one for one in METHODS if one in chosen], data))
    for method in methods:
        if notes := kept_results.results(visit, band, method, data)[phase].outcome.notes:
            note("info", f"About {method}:", notes)


def of_band(visit: Visit, band: str, phase: str) -> None:
    if not (result := kept_results.newest(visit, band).get(phase)):
        note("unknown", "This phase has not been analysed yet.")
        return
    outcome = result.outcome
    tiles(tile_with_limit(visit, outcome, key) for key in (*PREDICTED, "settlement_mm") if key in outcome.figures)
    if meaning := visit.project.band(band).arch.terms.crown:
        small(meaning)
    if outcome.notes:
        state = "unknown" if not outcome.solved else "info" if outcome.model_fits else "warning"
        if outcome.solved:
            note(state, "About this result:", outcome.notes)
        else:
            lacking = next_steps.missing(visit) if visit.project.phase(phase) == visit.status.phase else []
            note(
                state,
                "This phase has no result yet." if lacking else "This phase has no result.",
                lacking or outcome.notes,
            )
    if outcome.suspects:
        note("warning", "Left out:", [f"{suspect.sensor}. {suspect.reason}" for suspect in outcome.suspects])
    if not outcome.solved:
        return
    if computed := computed_in_words(visit.project.band(band)):
        small(computed)
    has_cells = any(one.band == band and one.kind.curve for one in visit.project.instruments)
    match page.tabs("Unrolled", "Outline", *(["Cells"] if has_cells else []), "Compare", "Methods", "Numbers"):
        case "Unrolled":
            show_in_pairs(unrolled(visit, band, phase))
        case "Outline":
            show_in_pairs(outlines(visit, band, phase))
        case "Cells":
            if plots := against_cells(visit, band, phase):
                show_in_pairs(plots)
            else:
                note("info", "No pressure cell has a value to compare with the baseline.")
        case "Compare":
            compare_tab(visit, band, phase)
        case "Methods":
            methods_tab(visit, band, phase)
        case "Numbers":
            figures = listed.figures([outcome]).drop(columns=["band", "phase"])
            table("Main values, with their 95% ranges", figures.assign(quantity=figures["quantity"].map(axis_title)))
            table("Curves", listed.curves([result], "fused").drop(columns=["band", "phase"]))


visit = page.open_page("Phase")
if next_steps.ready(visit):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        band = page.pick_band(visit) if visit.project.settings.bands else None
        phase = page.pick_phase(visit)
        reports.phase_report(visit, phase)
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
