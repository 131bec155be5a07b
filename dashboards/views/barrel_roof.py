"""The barrel roof page, with the Copenhagen roof worked step by step."""

import pandas as pd
import streamlit as st

from dashboards.figures.barrel_roof import copenhagen_table, plots
from dashboards.models.saved_cases import model_page
from dashboards.parts.widgets import plain
from monitor.tables.writing import csv_text
from monitor.words import figure

if not model_page("barrel-roof", plots):
    st.stop()

st.header("The Copenhagen roof, step by step")
st.markdown(
    "Johansen's own calculation, redone from the inputs that Martínez and Echeverría (2019) print, in their units "
    "(t is a tonne-force, 9.81 kN). An arc runs from the pillars at A to the top. There it splits into two arcs that "
    "a wall joins into a closed cell. These steps do not follow the inputs above, which start from the same arc, "
    "spans and load but have an edge beam in place of the cell."
)
steps = copenhagen_table()
for stage, rows in steps.groupby("stage", sort=False):
    st.subheader(str(stage))
    shown = [
        {
            "Step": f"**{plain(row['name'])}** {plain(row['unit'])}  \n{plain(row['working'])}",
            "Computed": figure(row["computed"]),
            "Printed": "none" if pd.isna(row["printed"]) else figure(row["printed"]),
        }
        for row in rows.to_dict("records")
    ]
    st.table(pd.DataFrame(shown), hide_index=True, border="horizontal")
st.download_button("Download the steps (CSV)", lambda: csv_text(steps), "copenhagen-roof.csv", "text/csv")
