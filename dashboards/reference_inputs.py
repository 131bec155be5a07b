"""Input widgets built from the fields of a case model."""

import tomllib
import types
import typing
from typing import Annotated, Any, Literal

import pandas as pd
import streamlit as st
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from dashboards.widgets import plain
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
        label, value, own_key = field.title or name, values.get(name), f"{key}.{name}"
        tables = tables_in(field.annotation)
        if not tables:
            with row:
                entered[name] = _single(label, field, value, own_key)
            continue
        st.markdown(f"**{plain(label)}**", help=_help(field))
        columns = {column: inner for table in tables for column, inner in table.model_fields.items()}
        if any(typing.get_origin(choice) in (tuple, list) for choice in _choices(field.annotation)):
            entered[name] = _rows(columns, value or [], own_key) or (None if value is None else [])
        else:
            entered[name] = _nested(tables[0], field, value, own_key)
    return {name: value for name, value in entered.items() if value is not None}


def _nested(table: type[BaseModel], field: FieldInfo, value: dict[str, Any] | None, key: str) -> dict[str, Any] | None:
    if field.default is None and not st.checkbox("Include", value is not None, key=key):
        return None
    defaults = {name: inner.default for name, inner in table.model_fields.items() if not inner.is_required()}
    return _inputs(table.model_fields, value or defaults, key)


def _single(label: str, field: FieldInfo, value: Any, key: str) -> Any:
    choices, words = _choices(field.annotation), _words(field)
    shared: dict[str, Any] = {"key": key, "help": _help(field), "width": WIDTH_PX}
    if choices == [bool]:
        return st.checkbox(label, bool(value), **shared)
    if words:
        options = [None, *words] if field.default is None else words
        index = options.index(value) if value in options else 0
        return st.selectbox(label, options, index, lambda word: "(default)" if word is None else str(word), **shared)
    if choices in ([float], [int]):
        # Only a number input that starts empty can be emptied, so its value goes in through the session.
        st.session_state.setdefault(key, value)
        if choices == [int]:
            return st.number_input(label, value=None, step=1, **shared)
        return st.number_input(label, value=None, format="%g", **shared)
    text = st.text_input(label, _as_text(value), **shared)
    return _from_text(text, field)


def _rows(columns: dict[str, FieldInfo], rows: list[dict[str, Any]], key: str) -> list[dict[str, Any]]:
    frame, config = pd.DataFrame(index=range(len(rows))), {}
    typed = [name for name, field in columns.items() if _choices(field.annotation) not in ([float], [int], [bool])]
    for name, field in columns.items():
        cells, label = [row.get(name) for row in rows], field.title or name
        if name in typed:
            frame[name] = pd.Series([_as_text(cell) or None for cell in cells], dtype="string")
        else:
            frame[name] = pd.Series(cells, dtype="boolean" if _choices(field.annotation) == [bool] else float)
        if words := _words(field):
            config[name] = st.column_config.SelectboxColumn(label, help=_help(field), options=words)
        else:
            config[name] = st.column_config.Column(label, help=_help(field))
    edited = st.data_editor(frame, key=key, num_rows="dynamic", hide_index=True, column_config=config, placeholder="")
    filled = [
        {
            str(name): _from_text(cell, columns[str(name)]) if name in typed else cell
            for name, cell in row.items()
            if pd.notna(cell) and str(cell).strip()
        }
        for row in edited.to_dict("records")
    ]
    return [row for row in filled if row]


def _as_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(f"[{_as_text(item)}]" if isinstance(item, list | tuple) else str(item) for item in value)
    return "" if value is None else str(value)


def _from_text(text: str, field: FieldInfo) -> Any:
    """A number, numbers with commas between them, or else the text itself for the case model to judge."""
    choices, text = _choices(field.annotation), text.strip()
    if not text or choices == [str]:
        return text or None
    try:
        items = tomllib.loads(f"items = [{text}]")["items"]
    except (tomllib.TOMLDecodeError, RecursionError):
        items = [item.strip() for item in text.split(",")]
    is_list = [typing.get_origin(choice) in (tuple, list) for choice in choices]
    if all(is_list) or (any(is_list) and (len(items) > 1 or not (float in choices or isinstance(items[0], str)))):
        return items
    return items[0] if len(items) == 1 else text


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
