"""Pieces of a page that every page shares."""

import re
import zlib
from collections.abc import Iterable

import pandas as pd
import streamlit as st

from dashboards.figures.theme import Plot
from dashboards.markup import put, small, tag
from monitor.reference.labels import label
from monitor.tables.writing import csv_text

_ROW_PX, _MOST_ROWS = 35, 12


def plain(text: object) -> str:
    """`text` escaped so that Markdown shows it as it was typed."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))


def title(words: str) -> None:
    put(tag("h3", "title", words))


def show(plot: Plot) -> None:
    """A chart under its title, with a download of its data."""
    with st.container(key=f"plot-{zlib.crc32(plot.title.encode())}"):
        title(plot.title)
        st.vega_lite_chart(spec=plot.spec, width="stretch", alt=plot.title)
        small(plot.caption)
        _download(plot.title, plot.data)


def show_in_pairs(plots: Iterable[Plot]) -> None:
    """Side by side on a wide screen, and in their order down a narrow one."""
    columns = []
    for plot in plots:
        columns = columns or list(st.columns(2, gap="large"))
        with columns.pop(0):
            show(plot)


def table(name: str, frame: pd.DataFrame, when_empty: str = "None.") -> None:
    """A listing under its name, with a download. Times are shown as text, so that no browser moves them."""
    with st.container(key=f"plot-table-{zlib.crc32(name.encode())}"):
        title(name)
        if frame.empty:
            small(when_empty)
            return
        times = {c: frame[c].dt.strftime("%Y-%m-%d %H:%M") for c in frame.select_dtypes("datetimetz")}
        shown = frame.assign(**times).rename(columns=label)
        height = _ROW_PX * (min(len(frame), _MOST_ROWS) + 1) + 3
        st.dataframe(shown, hide_index=True, height=height, placeholder="")
        _download(name, frame)


def _download(name: str, frame: pd.DataFrame) -> None:
    file = re.sub(r"\W+", "-", name).strip("-").lower()[:100]
    st.download_button(
        "Download data",
        lambda: csv_text(frame),
        f"{file}.csv",
        "text/csv",
        key=f"data-{name}",
        on_click="ignore",
        type="tertiary",
    )
