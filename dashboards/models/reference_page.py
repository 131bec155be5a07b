"""The frame that the four reference pages share: inputs, messages, headline figures, plots and downloads."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboards.figures.reference_charts import table_of
from dashboards.figures.theme import Plot
from dashboards.models.reference_inputs import case_inputs
from dashboards.parts.visit import stored
from dashboards.parts.widgets import plain, show, show_in_pairs
from monitor.errors import InputError
from monitor.reference import model_of
from monitor.reference.cases import case_toml, solution_json
from monitor.reference.model import Solution
from monitor.tables.writing import csv_text
from monitor.validation import Table, validated
from monitor.words import figure, label, name_and_unit

HEADLINES = 4
EXAMPLE = "The paper's example"
Plots = Sequence[Plot | Mapping[str, Plot]]  # a mapping is shown one plot at a time, chosen by its key


def reference_page(kind: str, plots: Callable[[Any, Solution], Plots], saved: Mapping[str, Any] | None = None) -> None:
    """Draws a model, starting from its paper's example or from one of the `saved` cases."""
    model = model_of(kind)
    name = None
    if saved:
        names = [None, *saved]
        name = names[st.selectbox("Start from", range(len(names)), format_func=lambda at: names[at] or EXAMPLE)]
    start = saved[name] if saved and name is not None else model.example
    # The key holds the case itself, so that a saved case edited on disk replaces what the inputs showed.
    entered = case_inputs(start, kind if name is None else f"{kind}.{hash(case_toml(kind, start))}")
    try:
        case = validated(model.case, entered, "Inputs")
        solution = stored(f"solution of {case_toml(kind, case)}", lambda: model.solve(case))
    except InputError as error:
        st.error(plain(_with_title(error, model.case)))
        return
    for warning in solution.warnings:
        st.warning(plain(warning))
    _headlines(solution)
    st.markdown("\n".join(f"- {plain(note)}" for note in solution.notes))
    _plots(plots(case, solution))
    _results(kind, case, solution)


def _with_title(error: InputError, case: type[Table]) -> InputError:
    """The error placed by the input's label, since the page does not show keys."""
    key, bracket, rest = error.place.rpartition("key ")[2].partition("[")
    if (field := case.model_fields.get(key)) is None or field.title is None:
        return error
    cause = error.cause.replace("this key is missing", "a value is needed")
    return InputError(f"{field.title} {bracket}{rest}".strip(), cause, error.remedy)


def _headlines(solution: Solution) -> None:
    with st.container(horizontal=True, border=True, gap="medium"):
        for key, value in list(solution.summary.items())[:HEADLINES]:
            st.metric(label(key), figure(value), width="content")


def _plots(plots: Plots) -> None:
    """The first plot, the drawing, takes the full width, as does a choice of plots. The rest go in pairs."""
    for index, plot in enumerate(plots):
        if not isinstance(plot, Plot):
            show(plot[st.selectbox("Show", list(plot), key=f"plot-{index}", width=360)])
        elif index == 0:
            show(plot)
    show_in_pairs(plot for plot in plots[1:] if isinstance(plot, Plot))


def _results(kind: str, case: Table, solution: Solution) -> None:
    st.subheader("All results")
    rows = [(*name_and_unit(key), figure(value)) for key, value in solution.summary.items()]
    st.table(
        pd.DataFrame([(name, f"{value} {unit}") for name, unit, value in rows], columns=["Result", "Value"]),
        hide_index=True,
        border="horizontal",
    )
    if solution.tables:
        name = st.selectbox("Table", list(solution.tables), format_func=lambda name: name_and_unit(name)[0])
        table = table_of(solution, name)
        st.dataframe(table, hide_index=True, column_config={key: label(key) for key in solution.tables[name]})
        st.download_button("Download table (CSV)", lambda: csv_text(table), f"{kind}-{name}.csv", "text/csv")
    with st.container(horizontal=True):
        st.download_button("Download results (JSON)", solution_json(solution), f"{kind}.json", "application/json")
        st.download_button("Download case (TOML)", case_toml(kind, case), f"{kind}.toml", "application/toml")
