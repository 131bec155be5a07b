"""Pieces of a page that every page shares."""

import re
import zlib
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboards.figures.theme import Plot
from dashboards.parts.markup import put, small, tag
from dashboards.parts.tables import for_reading, with_times_as_text
from monitor.tables.writing import csv_text

_ROW_PX, _MOST_ROWS, _MOST_ENTRIES = 35, 12, 200


def plain(text: object) -> str:
    """`text` escaped so that Markdown shows it as it was typed."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", str(text))


def title(words: str) -> None:
    put(tag("h3", "title", words))


def show(plot: Plot, hint: str = "", **selecting: Any) -> None:
    """A chart under its title, with a download of its data. `selecting` are Streamlit's `key` and `on_select`."""
    with st.container(key=f"plot-{zlib.crc32(plot.title.encode())}"):
        title(plot.title)
        st.vega_lite_chart(spec=plot.spec_to_send, width="stretch", alt=plot.title, **selecting)
        small(f"{plot.caption} {hint}".strip())
        _download(plot.title, plot.data)


def show_in_pairs(plots: Iterable[Plot]) -> None:
    """Side by side on a wide screen, and in their order down a narrow one."""
    columns: list[DeltaGenerator] = []
    for plot in plots:
        columns = columns or list(st.columns(2, gap="medium"))
        with columns.pop(0):
            show(plot)


def table(name: str, frame: pd.DataFrame, when_empty: str = "None.") -> None:
    """A listing under its name, with a download."""
    with st.container(key=f"plot-table-{zlib.crc32(name.encode())}"):
        title(name)
        if frame.empty:
            small(when_empty)
            return
        height = _ROW_PX * (min(len(frame), _MOST_ROWS) + 1) + 3
        st.dataframe(for_reading(frame), hide_index=True, height=height, placeholder="")
        _download(name, frame)


def log(name: str, frame: pd.DataFrame, lines: Sequence[str], when_empty: str = "None.") -> None:
    """A listing of sentences, which a table would cut off. Each of `lines` is a format for a row, such as "{who}"."""
    with st.container(key=f"plot-log-{zlib.crc32(name.encode())}"):
        title(name)
        if frame.empty:
            small(when_empty)
            return
        entries = []
        for _, row in with_times_as_text(frame.head(_MOST_ENTRIES)).astype(object).fillna("").iterrows():
            first, *rest = (line.format_map(row) for line in lines)
            entries.append(tag("div", "entry", tag("div", "small", first), *(tag("div", "", line) for line in rest)))
        put(tag("div", "log", *entries, tabindex="0"))
        if len(frame) > _MOST_ENTRIES:
            small(f"The download has {len(frame) - _MOST_ENTRIES} more.")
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
