"""The dashboard's entry: the door, the menu, and then the chosen page."""

from pathlib import Path

import streamlit as st

from dashboards.parts import visit
from dashboards.parts.markup import note
from dashboards.serving.access import admit
from monitor.errors import InputError

MONITORING = {
    "overview": "Overview",
    "phase": "Phase",
    "trends": "Trends",
    "sensors": "Sensors",
    "data": "Data",
    "alarms": "Alarms",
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
page = st.navigation({"": monitoring, "Reference models": models}, position="top")
try:
    site = visit.open_site()
except InputError:
    # Nobody has been admitted yet, so the cause, which names files and settings, is not shown.
    note("alarm", "The project cannot be opened. Run `soilshell status` in its folder to see why.")
    st.stop()
visitor = admit(site.project)
with st.container(key="phone-menu", horizontal=True, horizontal_alignment="distribute", gap=None):
    for link in monitoring:
        st.page_link(link)
try:
    visit.begin(site, visitor)
    page.run()
except InputError as error:
    note("alarm", str(error))
