"""Make plan.csv from a lift thickness and a final cover."""

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit
from dashboards.parts.markup import small
from dashboards.parts.visit import Visit
from monitor.changes.plan_edits import write_plan

_LABELS = "Lift thickness (m)", "Final cover over the crown (m)"


def plan_form(visit: Visit) -> None:
    small(
        "This writes plan.csv, or your plan.xlsx, with even lifts from the present fill up. The old file is kept in "
        "backups/. For uneven lifts, edit that file in the project folder."
    )
    with st.form("plan", enter_to_submit=False):
        with st.container(horizontal=True):
            typed = [
                st.number_input(label, value=None, step=0.1, format="%g", key=fresh(label), width=220)
                for label in _LABELS
            ]

        def save(who: str, why: str) -> str:
            thickness_m, cover_m = map(needed, typed, _LABELS)
            return write_plan(visit.site, thickness_m, cover_m, who, why)

        sign_and_submit(visit, "Write the plan", save, usual="Planned lifts")
