"""Upload a file, see how it reads, decide what is ambiguous, then import it."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from dashboards.entry.forms import fresh, needed, sign_and_submit, this_minute, time_input
from dashboards.entry.uploads import Preview, Upload, keep_and_import, preview, safe_name
from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import table
from ingest.readers.options import CHOICES
from monitor.errors import InputError
from monitor.project.settings import FileOptions
from monitor.validation import validated
from monitor.words import listed

LABELS = {
    "source": "Source",
    "kind": "Source",
    "order": "Column order",
    "length_unit": "Length unit",
    "date_order": "Date order",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "station": "Total station",
    "at": "When it was measured",
}
_CHOICES = {name: values for name, values in CHOICES.items() if name != "kind"}  # the source decides the kind
_HINTS = {"order": "such as PNEZD", "encoding": "such as cp1250", "sheet": "of a workbook"}
_STATION = {
    "easting": "Easting (m)",
    "northing": "Northing (m)",
    "height": "Height (m)",
    "instrument_height": "Instrument height (m)",
    "orientation_deg": "Orientation (°)",
}
_WIDTH_PX = 150
_AUTOMATIC = "automatic"
_OPTION = re.compile(r"--([a-z-]+)(?: or --phase)?(?: \(in a source, the key `\w+`\))?")


def in_page_words(message: str) -> str:
    """A reader names the command line's options. Here they are fields."""
    return _OPTION.sub(
        lambda found: f"“{LABELS[key]}”" if (key := found[1].replace("-", "_")) in LABELS else found[0], message
    )


@kept
def _previewed(visit: Visit, upload: Upload, file_id: str) -> Preview:
    """What an uploaded file reads as. `file_id` stands for the content, which is too large for a key."""
    return preview(visit.project, upload)


def upload_form(visit: Visit) -> None:
    if not visit.visitor.may_edit:
        note("info", "You are a viewer. Only an editor can upload a file.")
        return
    if not (file := st.file_uploader("A logger or survey file", key=fresh("file"))):
        small("You will see how it was read before anything is stored.")
        return
    reading, key = st.container(), fresh(file.file_id)
    with st.expander("How to read it", expanded=True):
        sources = [source.name for source in visit.project.settings.sources]
        source = st.selectbox("Source", sources, None, key=f"{key}-source", placeholder=_AUTOMATIC, width=_WIDTH_PX)
        given = reading_fields(key, {})
    try:
        asked = validated(FileOptions, given, "How to read it").model_dump(exclude_none=True)
        seen = _previewed(visit, upload := Upload(safe_name(file.name), file.getvalue(), source, asked), file.file_id)
    except InputError as error:
        with reading:
            note("warning", f"This file cannot be read as it is. {in_page_words(str(error))}")
        return
    with reading:
        _show(seen, visit.project.file_of("targets.csv"))
    when = _when(visit, seen, key) if seen.may_set_time else lambda: None

    def work(who: str, _: str) -> str:
        try:
            return in_page_words(keep_and_import(visit.site, upload, seen, when(), who))
        except InputError as error:
            raise InputError(error.place, in_page_words(error.cause), in_page_words(error.remedy)) from None

    with st.form("upload", border=False, enter_to_submit=False):
        sign_and_submit(visit, "Import this file", work, why="")


def _show(seen: Preview, targets_file: str) -> None:
    lines = [f"It goes to the source {seen.source.name}.", seen.timing, *map(in_page_words, seen.summary.remarks)]
    if seen.strangers:
        lines.append(f"Not in {targets_file}, so stored but not used: {listed(seen.strangers)}.")
    if seen.absent:
        lines.append(f"In {targets_file} but not in this file: {listed(seen.absent)}.")
    note("info", f"Not imported yet. It reads as {seen.summary.headline}.", filter(None, lines))
    table("As it was read", seen.summary.table.dropna(axis="columns", how="all"), "It holds no values.")


def reading_fields(key: str, known: Mapping[str, Any], *, disabled: bool = False) -> dict[str, Any]:
    """The keys of FileOptions but the zone, starting from those that are `known`. One that is not set is None."""
    given: dict[str, Any] = {}
    usual: dict[str, Any] = {"width": _WIDTH_PX, "disabled": disabled}
    with st.container(horizontal=True):
        for name, values in _CHOICES.items():
            options = [_AUTOMATIC, *values]
            index = options.index(known.get(name, _AUTOMATIC))
            given[name] = st.selectbox(LABELS[name], options, index, key=f"{key}-{name}", **usual)
        for name, hint in _HINTS.items():
            typed = st.text_input(LABELS[name], known.get(name, ""), key=f"{key}-{name}", placeholder=hint, **usual)
            given[name] = (typed or "").strip()
    station, place = known.get("station", {}), {}
    label = f"{LABELS['station']}: give its place, for a file of angles and distances"
    if st.checkbox(label, bool(station), key=f"{key}-polar", disabled=disabled):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for name, label in _STATION.items():
                value = float(station[name]) if name in station else None
                place[name] = st.number_input(label, value=value, format="%.4f", key=f"{key}-{name}", **usual)
    given["station"] = {name: value for name, value in place.items() if value is not None}
    return {name: None if not value or value == _AUTOMATIC else value for name, value in given.items()}


def _when(visit: Visit, seen: Preview, key: str) -> Callable[[], int | None]:
    """A file with no time of its own gets none by default, so that no survey is filed under now by accident."""
    own, typed = "As the file says", "At a time that I give"
    phases = {f"At the start of {phase.name}": phase.start_us for phase in visit.project.every_phase[::-1]}
    with st.container(horizontal=True):
        options = [own, typed, *phases] if seen.timing else [typed, *phases]
        chosen = st.selectbox(LABELS["at"], options, 0 if seen.timing else None, key=f"{key}-at", width=260)
        if chosen == typed:
            read = time_input(visit, "Time", this_minute(), f"{key}-time")
            return lambda: needed(read(), "Time")
    return lambda: None if chosen == own else needed(phases.get(chosen or ""), LABELS["at"])
