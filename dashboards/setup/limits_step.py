"""The designer's limits. Those on single channels stay as project.toml has them."""

import streamlit as st

from dashboards.parts.markup import note, small, tag
from dashboards.parts.markup import put as put_html
from dashboards.setup.form import Form, put
from monitor.alarms.checks import QUANTITIES
from monitor.changes.project_edits import Edit, as_it_would_be
from monitor.errors import InputError
from monitor.project.limits import Limit
from monitor.setup.limits import unreachable_limits
from monitor.validation import faults_in

_USUAL = ("crown_movement_mm", "span_change_mm", "steel_stress_mpa", "section_use", "fill_difference_m")
_NAMES = {key: f"{name} ({unit})" if unit else name for key, (name, unit) in QUANTITIES.items()} | {
    "section_use": "Section use (1 is all of it)",
    "fill_difference_m": "Fill, left against right (m)",
    "crown_movement_percent": "Crown movement (% of the rise)",
    "span_change_percent": "Span change (% of the span)",
}


def limits_step(form: Form) -> None:
    small(
        "Take the limits from the designer. Give a warning level, an alarm level or both. A limit holds for either "
        "sign. With no limit, the verdict stays unknown."
    )
    limits = form.settings.get("limits", {})
    for key in _USUAL:
        put(limits, {key: _levels(form, key, limits.get(key, {}))})
    others = [key for key in _NAMES if key not in _USUAL]
    with st.expander("More limits", expanded=any(key in limits for key in others)):
        for key in others:
            put(limits, {key: _levels(form, key, limits.get(key, {}))})
    if limits:
        form.settings["limits"] = limits
    if not form.faults:
        with form.noting():
            for doubt in unreachable_limits(as_it_would_be(form.project, Edit(form.settings))):
                note("warning", doubt.sentence)
    form.save("Save the limits", lambda: Edit(form.settings))


def _levels(form: Form, key: str, known: dict[str, float]) -> dict[str, float]:
    name = _NAMES[key]
    with st.container(horizontal=True, vertical_alignment="center", key=f"limit-{key}"):
        with st.container(width=260):
            put_html(tag("div", "", name))
        with st.container(horizontal=True, width=350):
            typed = {
                level: form.number(
                    f"{name}: {level}", known.get(level), placeholder=level, label_visibility="collapsed"
                )
                for level in ("warning", "alarm")
            }
    levels = put({}, typed)
    form.faults += [InputError(name, one.cause, one.remedy) for one in (faults_in(Limit, levels, "") if levels else ())]
    return levels
