"""A table that is typed or pasted into. Every cell is text, so that no browser guesses what a comma means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from dashboards.setup.form import Form, one_line, read_number

Row = dict[str, str]
_ROW_PX, _MOST_ROWS = 32, 14


@dataclass(frozen=True)
class Column:
    label: str
    choices: Sequence[str] = ()
    shown: bool = True
    usual: str | None = None  # the choice in a row that is added


def grid(form: Form, name: str, rows: Sequence[Row], columns: Mapping[str, Column]) -> list[Row]:
    """The rows as the user has left them, without empty ones. Keys that are not in `columns` are kept, unseen."""
    keys = list(dict.fromkeys([*columns, *(key for row in rows for key in row)]))
    frame = pd.DataFrame([[row.get(key) or None for key in keys] for row in rows], columns=keys, dtype="string")
    config: dict[str, Any] = {
        key: st.column_config.SelectboxColumn(column.label, options=list(column.choices), default=column.usual)
        if column.choices
        else st.column_config.TextColumn(column.label, max_chars=200)
        for key, column in columns.items()
    }
    edited = st.data_editor(
        frame,
        column_config=config,
        column_order=[key for key, column in columns.items() if column.shown],
        num_rows="dynamic",
        hide_index=True,
        disabled=form.locked,
        row_height=_ROW_PX,
        height=_ROW_PX * _MOST_ROWS if len(rows) >= _MOST_ROWS else "content",
        placeholder="",
        key=form.key(f"{name} {hash(repr(rows))}"),  # edits go by row number, so they must not outlive these rows
        alt=name,
    )
    found = [{key: one_line(str(cell)) for key, cell in row.items()} for row in edited.fillna("").to_dict("records")]
    typed = [key for key in keys if key not in columns or not columns[key].usual]
    return [{key: row[key] for key in keys} for row in found if any(row[key] for key in typed)]


def number_in(row: Row, key: str, rows: Sequence[Row], place: str) -> float | None:
    return read_number(row.get(key, ""), place, [other.get(key, "") for other in rows])
