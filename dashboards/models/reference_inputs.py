"""Input widgets built from the fields of a case model."""

import re
import types
import typing
from typing import Annotated, Any, Literal

import pandas as pd
import streamlit as st
from pydantic.fields import FieldInfo

from dashboards.parts.widgets import plain
from monitor.validation import Table, tables_in

WIDTH_PX = 150  # two side by side on a phone
# Steps of 0.01 suit few inputs, and their buttons would leave room for only five digits.
NO_STEP_BUTTONS = '<style>[data-testid="stExpander"] [data-testid^="stNumberInputStep"] {display: none}</style>'


def case_inputs(start: Table, key: str) -> dict[str, Any]:
    """Draws an input for every field and returns the keys as entered. What `start` does not set is folded away."""
    st.html(NO_STEP_BUTTONS)
    fields = type(start).model_fields
    values = start.model_dump(mode="json")
    main = {name: field for name, field in fields.items() if name in start.model_fields_set}
    with st.expander("Inputs", expanded=True):
        entered = _inputs(main, values, key)
    if more := {name: field for name, field in fields.items() if name not in main}:
        with st.expander("More inputs"):
            entered |= _inputs(more, values, key)
    return entered


def _inputs(fields: dict[str, FieldInfo], values: dict[str, Any], key: str) -> dict[str, Any]:
    row = st.container(horizontal=True, vertical_alignment="bottom")
    entered = {}
    for name, field in fields.items():
        label, value, own_key = field.title or name, values[name], f"{key}.{name}"
        if tables := tables_in(field.annotation):
            st.markdown(f"**{plain(label)}**", help=_help(field))
            entered[name] = _rows(tables[0].model_fields, value, own_key)
        else:
            with row:
                entered[name] = _single(label, field, value, own_key)
    return {name: value for name, value in entered.items() if value is not None}


def _single(label: str, field: FieldInfo, value: Any, key: str) -> Any:
    """A word from a list, a number, or a list of numbers."""
    choices = _choices(field.annotation)
    shared: dict[str, Any] = {"key": key, "help": _help(field), "width": WIDTH_PX}
    if words := _words(field):
        return st.selectbox(label, words, words.index(value), **shared)
    if choices in ([float], [int]):
        # Only a number input that starts empty can be emptied, so its value goes in through the session.
        st.session_state.setdefault(key, value)
        if choices == [int]:
            return st.number_input(label, value=None, step=1, **shared)
        return st.number_input(label, value=None, format="%g", **shared)
    text = st.text_input(label, ", ".join(str(number).removesuffix(".0") for number in value), **shared)
    try:
        # A comma with no space after it may be a decimal comma, so it separates nothing and fails here.
        return [float(item) for item in re.split(r"[,;]?\s+|;", text.strip(" ,;")) if item] or None
    except ValueError:
        st.error("Write a list like this: 24.5, 12")
        return text


def _rows(columns: dict[str, FieldInfo], rows: list[dict[str, Any]], key: str) -> list[dict[str, Any]]:
    """A table of words and numbers. An empty cell leaves its key out, and an empty row is dropped."""
    frame, config = pd.DataFrame(index=range(len(rows))), {}
    for name, field in columns.items():
        label, words = field.title or name, _words(field)
        frame[name] = pd.Series([row[name] for row in rows], dtype="string" if words else float)
        if words:
            config[name] = st.column_config.SelectboxColumn(label, help=_help(field), options=words)
        else:
            config[name] = st.column_config.NumberColumn(label, help=_help(field))
    edited = st.data_editor(frame, key=key, num_rows="dynamic", hide_index=True, column_config=config, placeholder="")
    filled = [{str(name): cell for name, cell in row.items() if pd.notna(cell)} for row in edited.to_dict("records")]
    return [row for row in filled if row]


def _choices(annotation: Any) -> list[Any]:
    """The types that an annotation allows, less None and the constraints."""
    origin = typing.get_origin(annotation)
    if origin is Annotated:
        return _choices(typing.get_args(annotation)[0])
    if origin in (typing.Union, types.UnionType):
        return [choice for inner in typing.get_args(annotation) for choice in _choices(inner)]
    return [] if annotation is types.NoneType else [annotation]


def _words(field: FieldInfo) -> list[Any]:
    """The values of a field that is a choice from a list, else none."""
    choices = _choices(field.annotation)
    if all(typing.get_origin(choice) is Literal for choice in choices):
        return [word for choice in choices for word in typing.get_args(choice)]
    return []


def _help(field: FieldInfo) -> str | None:
    return plain(field.description) if field.description else None
