"""A logger or the surveys: first files, how they are read, and the instrument's clock."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dashboards.entry.forms import needed, time_input
from dashboards.entry.upload_form import in_page_words, reading_fields
from dashboards.entry.uploads import Preview, Upload, preview, safe_name
from dashboards.parts.markup import note, small
from dashboards.parts.visit import stored
from dashboards.parts.widgets import table as show_table
from dashboards.setup import field_files
from dashboards.setup.form import Form, put
from ingest.sources import folder_of
from monitor.changes.project_edits import Edit, as_it_would_be
from monitor.errors import InputError
from monitor.listings.field_data import channels
from monitor.project.folder import Project
from monitor.project.settings import Kind

_WORDS = {  # what one is called, its usual name, and the label of its files
    "strain": ("logger", "logger", "Files from the logger"),
    "survey": ("survey source", "surveys", "Survey files, with the first survey among them"),
}
_QUARTERS = sorted({*range(-48, 57, 4), -14, 14, 18, 22, 23, 26, 38, 42})  # the offsets in use, in quarters of an hour
Previewed = tuple[Upload, Preview, Callable[[], int | None]]


def source_step(form: Form, kind: Kind) -> None:
    noun, usual_name, label = _WORDS[kind]
    source = form.item("sources", noun, lambda table: table["kind"] == kind)
    is_new, project = not source, form.project
    if form.offer_removal("sources", source, noun):
        return
    files = [] if form.locked else st.file_uploader(label, accept_multiple_files=True, key=form.key("files"))
    with st.container(horizontal=True):
        if is_new:
            is_free = all(one.name != usual_name for one in project.settings.sources)
            name = form.text(f"Name of the {noun}", usual_name if is_free else "", needed=True)
            source |= {"name": name, "kind": kind, "files": field_files.pattern_for(project, name)}
        _clock_field(form, source, "The logger's clock" if kind == "strain" else "The surveyor's clock", is_new)
    with st.expander("How to read the files"):
        put(source, reading_fields(form.key("reading"), source, disabled=form.locked))
    previews: list[Previewed] = []
    if source["name"]:
        with form.noting():
            edited = as_it_would_be(project, Edit(form.settings))
            previews = [one for file in files if (one := _previewed(form, edited, source["name"].strip(), file))]
            saved = edited.source(source["name"].strip())
            small(f"New files are imported by themselves from {folder_of(edited, saved)}.")
    _show(form, previews, kind, source["name"])
    times: list[int | None] = []

    def edit() -> Edit:
        times.extend(when() for _, _, when in previews)
        field_files.make_folder(edited, saved)  # first, or the worker would warn that it is missing
        return Edit(form.settings)

    def then(who: str) -> str:
        arrivals = [(upload, seen, at_us) for (upload, seen, _), at_us in zip(previews, times, strict=True)]
        return in_page_words(field_files.bring_in(form.visit.site, saved.name, arrivals, who))

    form.save("Save and import", edit, then)


def _clock_field(form: Form, source: dict[str, Any], label: str, is_new: bool) -> None:
    """A new logger's clock is never assumed, since one that is an hour out files readings under the wrong phase."""
    zone, year = form.project.zone, datetime.now().year
    offsets = {datetime(year, month, 1, tzinfo=zone).utcoffset() for month in (1, 7)}
    quarters = sorted(round(offset.total_seconds() / 900) for offset in offsets if offset is not None)
    options = {"": "The site's time, with its summer time" if len(quarters) > 1 else "The site's time"}
    if len(quarters) > 1:
        for season, count in zip(("Winter", "Summer"), quarters, strict=True):
            options[_offset(count)] = f"{season} time all year (UTC{_offset(count)})"
    for count in (0, *_QUARTERS):
        options.setdefault(_offset(count), f"UTC{_offset(count)} all year" if count else "UTC all year")
    known = source.get("timezone", None if is_new and source["kind"] == "strain" else "")
    options |= {known: known} if known and known not in options else {}
    put(source, {"timezone": form.choice(label, options, known)})


def _offset(quarters: int) -> str:
    return f"{'-' if quarters < 0 else '+'}{abs(quarters) // 4:02}:{abs(quarters) % 4 * 15:02}"


def _previewed(form: Form, edited: Project, source: str, file: Any) -> Previewed | None:
    upload = Upload(safe_name(file.name), file.getvalue(), source, {})
    try:
        seen: Preview = stored(f"setup {file.file_id} {edited.digest}", partial(preview, edited, upload))
    except InputError as error:
        form.faults.append(InputError(error.place, in_page_words(error.cause), in_page_words(error.remedy)))
        return None
    if seen.timing:
        return upload, seen, lambda: None
    small(f"{upload.name} does not say when it was measured.")
    typed = time_input(form.visit, "When it was measured", None, file.file_id)
    return upload, seen, lambda: needed(typed(), f"The time of {upload.name}")


def _show(form: Form, previews: list[Previewed], kind: Kind, source: str) -> None:
    if previews:
        lines = [f"{upload.name} reads as {seen.summary.headline}. {seen.timing}" for upload, seen, _ in previews]
        lines = lines if len(lines) <= 3 else [lines[0], f"{len(lines) - 2} more files can be read.", lines[-1]]
        remarks = dict.fromkeys(in_page_words(one) for _, seen, _ in previews for one in seen.summary.remarks)
        note("info", "Not imported yet.", [*lines, *list(remarks)[:10]])
        upload, seen, _ = previews[0]
        show_table(f"{upload.name}, as it was read", seen.summary.table.dropna(axis="columns", how="all"))
    elif kind == "strain" and (own := [one for one in channels(form.visit.site) if one.source == source]):
        show_table("Its channels", pd.DataFrame({"channel": [c.name for c in own], "unit": [c.unit for c in own]}))
