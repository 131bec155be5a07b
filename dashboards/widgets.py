"""Pieces of a page that every page shares."""

import re

import streamlit as st

from dashboards.figures.theme import Plot
from monitor.tables.writing import csv_text


def plain(text: object) -> str:
    """`text` escaped so that Markdown shows it as it was typed."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))


def show(plot: Plot) -> None:
    """A chart under its title, with a download of its data."""
    name = re.sub(r"\W+", "-", plot.title).strip("-").lower()
    st.markdown(f"**{plain(plot.title)}**")
    st.altair_chart(plot.chart, width="stretch")
    st.download_button(
        "Download data", lambda: csv_text(plot.data), f"{name}.csv", "text/csv", key=f"data-{name}", type="tertiary"
    )
