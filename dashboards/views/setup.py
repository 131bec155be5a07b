"""The project's settings and sensors, step by step."""

import streamlit as st

from dashboards.parts import page
from dashboards.setup.steps import show_steps

with st.container():  # so that a message which goes away does not move the fields, and take the cursor out of one
    visit = page.open_page("Set-up")
show_steps(visit)
