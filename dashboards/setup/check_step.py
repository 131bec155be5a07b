"""What `soilshell check` lists, and the way to the first result."""

import streamlit as st

from dashboards.parts import reports
from dashboards.parts.markup import note
from dashboards.setup.form import Form
from ingest.checkup import KINDS, problems_in

_STATES = {"wrong": "alarm", "missing": "unknown", "doubtful": "warning", "advice": "info"}


def check_step(form: Form) -> None:
    with st.spinner("Checking the project"):
        problems = problems_in(form.project.folder)
    if all(problem.kind == "advice" for problem in problems):
        note("ok", "Nothing is wrong or missing in the set-up. Overview says how the structure stands.")
    for kind, heading in KINDS.items():
        if lines := [problem.text for problem in problems if problem.kind == kind]:
            note(_STATES[kind], f"{heading}:", lines)
    status = form.visit.status
    if status.phase and any(outcome.solved for outcome in status.outcomes.values()):
        st.page_link("views/phase.py", label="See the results", icon=":material/arrow_forward:")
        reports.phase_report(form.visit, status.phase)
