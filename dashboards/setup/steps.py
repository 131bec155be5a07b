"""The steps of the set-up in their order, and the row of buttons that leads through them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from dashboards.entry.phase_forms import phase_forms
from dashboards.parts import page
from dashboards.parts.markup import small
from dashboards.parts.visit import Visit
from dashboards.parts.widgets import table
from dashboards.setup.check_step import check_step
from dashboards.setup.form import Form
from dashboards.setup.gauges_step import gauges_step
from dashboards.setup.instruments_step import instruments_step
from dashboards.setup.limits_step import limits_step
from dashboards.setup.project_step import project_step
from dashboards.setup.recipients_step import recipients_step
from dashboards.setup.source_step import source_step
from dashboards.setup.structure_step import structure_step
from dashboards.setup.targets_step import targets_step
from monitor.listings import records
from monitor.project.folder import Project
from monitor.project.limits import Limits


class Step(NamedTuple):
    draw: Callable[[Form], None]
    is_done: Callable[[Project], object]
    leads_on: bool = True  # whether its first saving opens the next step


def _phases_step(form: Form) -> None:
    small("A phase is a time in which the fill stood still. Enter the baseline, before any fill, and then each lift.")
    phase_forms(form.visit)
    table("Phases, newest first", records.phases(form.project)[::-1], "None yet. Start with the baseline.")


def _has_source(kind: str, project: Project) -> bool:
    return any(source.kind == kind for source in project.settings.sources)


STEPS = {
    "Project": Step(project_step, lambda _: True),
    "Structure": Step(structure_step, lambda project: project.settings.bands),
    "Logger": Step(partial(source_step, kind="strain"), partial(_has_source, "strain")),
    "Gauges": Step(gauges_step, lambda project: project.gauges),
    "Survey": Step(partial(source_step, kind="survey"), partial(_has_source, "survey")),
    "Targets": Step(targets_step, lambda project: project.targets),
    "Other instruments": Step(instruments_step, lambda project: project.instruments),
    "Limits": Step(limits_step, lambda project: project.settings.limits != Limits()),
    "Recipients": Step(recipients_step, lambda project: project.settings.recipients, leads_on=False),  # a test follows
    "Phases": Step(_phases_step, lambda project: len(project.phases) > 1),
    "Check": Step(check_step, lambda _: False),
}


def show_steps(visit: Visit) -> None:
    """The step is kept in the URL."""
    names, project = list(STEPS), visit.project
    asked = st.query_params.get("step")
    st.session_state["step"] = name = asked if asked in STEPS else "Check" if project.settings.bands else "Structure"
    st.pills(
        "Step",
        names,
        format_func=lambda one: f"{one} ✓" if STEPS[one].is_done(project) else one,
        key="step",
        required=True,
        on_change=lambda: _go_to(st.session_state["step"]),
        label_visibility="collapsed",
    )
    step, following = STEPS[name], names[min(names.index(name) + 1, len(names) - 1)]

    def go_on() -> None:
        _go_to(following if step.leads_on and not step.is_done(project) else name)

    step.draw(Form(visit, name, go_on))
    if following != name:
        label = f"Go to {following}" if name == "Phases" or not visit.visitor.may_edit else f"Skip to {following}"
        st.button(label, on_click=_skip_to, args=[following], type="tertiary", icon=":material/arrow_forward:")
    if st.session_state.pop("setup_skipped", False):
        page.to_the_top(visit)


def _go_to(name: str) -> None:
    st.query_params["step"] = name


def _skip_to(name: str) -> None:
    _go_to(name)
    st.session_state["setup_skipped"] = True
