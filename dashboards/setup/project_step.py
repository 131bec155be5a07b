"""The project's name and clock, its backfill, and the accuracy of its sensors."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from dashboards.parts.markup import note, small, tag
from dashboards.parts.markup import put as put_html
from dashboards.parts.widgets import title
from dashboards.serving.access import editor_name
from dashboards.setup.form import WIDTH_PX, Form, one_line, put
from monitor.arch.soil.classes import SOIL_CLASSES
from monitor.changes.project_edits import Edit, start_project
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import AccuracySettings

NAME, ZONE = "Name of the project", "Time zone of the site"
_SOIL = {"unit_weight_kn_m3": "Unit weight (kN/m³)", "friction_angle_deg": "Friction angle (°)"}
_SOIL_KINDS = {"SW": "gravelly sand", "ML": "sandy silt", "CL": "silty clay"}
_ACCURACY = {
    "strain_microstrain": "Strain (µε)",
    "gauge_factor_percent": "Gauge factor (%)",
    "survey_mm": "Survey (mm)",
    "levelling_mm": "Levelling (mm)",
    "cell_pressure_kpa": "Pressure cell (kPa)",
    "tilt_mrad": "Tiltmeter (mrad)",
    "distance_mm": "Tape (mm)",
}


@cache
def _zones() -> list[str]:
    return [*sorted(zone for zone in available_timezones() if "/" in zone and not zone.startswith("Etc/")), "UTC"]


def first_page(blank: Project) -> None:
    """All that a folder with no project shows. It writes project.toml, and the other steps follow."""
    put_html(tag("div", "head", tag("h1", "", "Set up a project")))
    note(
        "info",
        f"There is no project in the folder {blank.folder} yet. The next steps make one. Have these at hand:",
        [
            "The drawing of the structure, and the data sheet of its plate.",
            "A file from the logger, and the list of the gauges with their places and factors.",
            "The first survey, and the designer's limits.",
        ],
    )
    with st.form("first", border=False, enter_to_submit=False):
        with st.container(horizontal=True):
            name = st.text_input(NAME, max_chars=200, width=2 * WIDTH_PX)
            own = _zones().index(st.context.timezone) if st.context.timezone in _zones()[:-1] else None
            zone = st.selectbox(ZONE, _zones(), own, placeholder="Type a city, such as Warsaw", width=2 * WIDTH_PX)
            typed_name = st.text_input("Your name", max_chars=100, width=2 * WIDTH_PX)
        small("Every change is logged under a name. You can change each setting later.")
        if not st.form_submit_button("Start the project", type="primary"):
            return
    try:
        for label, value in ((NAME, one_line(name)), (ZONE, zone)):
            if not value:
                raise InputError(label, "it is empty", "Fill it in.")
        start_project(blank.folder, one_line(name), str(zone), editor_name(blank, typed_name))
    except InputError as error:
        note("alarm", str(error))
        return
    st.session_state["typed_name"] = typed_name
    st.switch_page("views/setup.py", query_params={"step": "Structure"})


def project_step(form: Form) -> None:
    settings, zone = form.settings, form.project.settings.timezone
    with st.container(horizontal=True):
        settings["name"] = form.text(NAME, settings["name"], needed=True, width=2 * WIDTH_PX)
        settings["timezone"] = form.choice(ZONE, {name: name for name in (zone, *_zones())}, zone)
        report = settings.get("report", {})
        if (job := form.text("Job number", report.get("job_number"))) != str(report.get("job_number", "")):
            settings["report"] = put(report, {"job_number": job})
    if settings["timezone"] != zone and form.project.phases:
        note("warning", "The phases keep their written times, which will then be read in the new zone.")
    if form.tick("The data are simulated", bool(settings.get("simulated"))) != bool(settings.get("simulated")):
        settings["simulated"] = not settings.get("simulated")
    title("Accuracy of the sensors")
    small("One standard deviation of a change since the baseline. Leave a field empty to use the grey value.")
    accuracy = settings.get("accuracy", {})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key, label in _ACCURACY.items():
            usual = f"{getattr(AccuracySettings(), key):g}"
            put(accuracy, {key: form.number(label, accuracy.get(key), placeholder=usual, names=key)})
    if accuracy:
        settings["accuracy"] = accuracy
    form.save("Save the project", lambda: Edit(settings))


def soil_fields(form: Form) -> None:
    title("Backfill")
    soil: dict[str, Any] = form.settings.setdefault("soil", {})
    put(soil, form.numbers(soil, _SOIL, needed=True))
    classes = {name: f"{name}: {_SOIL_KINDS[name[:2]]}, {name[2:]}% Proctor" for name in SOIL_CLASSES}
    known = (form.project.settings.soil and form.project.settings.soil.soil_class) or ""
    if (chosen := form.choice("Soil class", {"": "Not known", **classes}, known)) != known:
        put(soil, {"soil_class": chosen})
