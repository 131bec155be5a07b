"""The dashboard's entry: the door, the menu, and then the chosen page."""

from pathlib import Path

import streamlit as st

from dashboards.parts import turns, visit
from dashboards.parts.door import admit
from dashboards.parts.markup import note
from dashboards.setup.project_step import first_page
from monitor.errors import InputError
from monitor.opening import awaits_a_project
from monitor.project.folder import blank_project

MONITORING = {
    "overview": "Overview",
    "phase": "Phase",
    "trends": "Trends",
    "forecast": "Forecast",
    "load_tests": "Load tests",
    "sensors": "Sensors",
    "plots": "Plots",
    "data": "Data",
    "alarms": "Alarms",
    "setup": "Set-up",
}
MODELS = {
    "shell_footing": "Shell footing",
    "bearing_capacity": "Bearing capacity",
    "conical_tank": "Conical tank",
    "barrel_roof": "Barrel roof",
}

st.set_page_config("soilshell", layout="wide")
st.set_option("client.disableDataExport", True)  # ours cannot be run as formulas by a spreadsheet
st.html(Path(__file__).parent / "parts" / "style.css")
monitoring, models = (
    [st.Page(f"views/{name}.py", title=title, default=name == "overview") for name, title in titles.items()]
    for titles in (MONITORING, MODELS)
)
is_new = awaits_a_project(visit.project_folder())
page = st.navigation({"": monitoring, "Reference models": models}, position="hidden" if is_new else "top")
if is_new:
    admit(blank := blank_project(visit.project_folder()))
    first_page(blank)
    st.stop()
try:
    site = visit.open_site()
except InputError:
    # Nobody has been admitted yet, so the cause, which names files and settings, is not shown.
    note("alarm", "The project cannot be opened. Run `soilshell check` in its folder to see why.")
    st.stop()
visitor = admit(site.project)
with st.container(key="phone-menu", horizontal=True, horizontal_alignment="distribute", gap=None):
    for link in monitoring[:-1]:  # the row has no room for Set-up, which stays in the full menu
        st.page_link(link)
try:
    with turns.PAGES.turn():
        visit.begin(site, visitor)
        page.run()
except InputError as error:
    note("alarm", str(error))
