"""All gauges in one table, filled from the logger's channels and a vendor's sheet, and drawn on the band."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import streamlit as st

from dashboards.entry.uploads import safe_name
from dashboards.parts.markup import note, small
from dashboards.parts.widgets import title
from dashboards.setup import gauge_rows, sensor_rows, vendor_sheet
from dashboards.setup.form import Form, written
from dashboards.setup.grid import Column, Row, grid
from dashboards.setup.sensor_rows import Mark
from monitor.arch.stations import PAIR_M
from monitor.changes.project_edits import Edit
from monitor.errors import InputError
from monitor.listings.field_data import channels
from monitor.project.folder import Project
from monitor.project.registers import POSITIONS
from monitor.words import listed

_SKETCH = Path(__file__).with_name("crest_and_valley.svg")
_NARROW_PX = 155  # two fit side by side in a box on a phone
_OF_THE_SHEET = {
    "channel": "Channel",
    "s_m": "Distance",
    "side": "Side: left or right",
    "position": "Crest or valley",
    "face": "Face",
    "unit": "Unit",
    "factor": "Factor",
    "batch_factor": "Batch factor",
    "band": "On which band",
}
Filled = tuple[list[Row], list[str]]  # the table, and remarks on how it was filled


def gauges_step(form: Form) -> None:
    project, saved = form.project, gauge_rows.saved_rows(form.project)
    if not project.settings.bands:
        note("info", "Gauges are placed on a band. Enter one in the step Structure first.")
        return
    logged = {one.name: one.unit for one in channels(form.visit.site)}
    taken = {name for one in project.logged for name in (one.channel, one.temperature_channel)}
    offered = gauge_rows.offered_rows([gauge_rows.Offered(*one) for one in logged.items() if one[0] not in taken])
    _explain(project)
    tools, (table, picture) = st.container(), st.columns([3, 2], gap="medium")
    first_rows = saved if form.locked else [*saved, *(row | sensor_rows.usual_origin(project) for row in offered)]
    version, (shown, remarks) = st.session_state.get(form.key("filled"), (0, (first_rows, [])))
    with table:
        title("The gauges")
        small("Type in the table, or paste cells from a spreadsheet. A channel with no distance is not saved.")
        rows = grid(form, f"Gauges {version}", shown, _columns(project, shown, form.tick("Show more columns")))

    def fill(work: Callable[[], Filled]) -> None:
        try:
            st.session_state[form.key("filled")] = version + 1, work()
        except InputError as error:
            note("alarm", str(error))
        else:
            st.rerun()

    if not form.locked:
        with tools, st.expander("Take them from a vendor's sheet", expanded=not saved and not version):
            _from_a_sheet(form, rows, list(logged), fill)
        with tools, st.expander("Fill in many rows at once"):
            _many_at_once(form, rows, fill)
    gauges = [row for row in rows if not gauge_rows.is_left_out(row)]
    read = partial(gauge_rows.cells_of, project, rows=rows)
    edits = sensor_rows.changes(form, "channel", saved, gauges, read)
    marks = list(sensor_rows.marks_of(gauges, read))
    with picture:
        sensor_rows.draw_bands(project, marks)
    with st.container():
        for state, words in [*(("info", remark) for remark in remarks), *_remarks(rows, marks, list(logged))]:
            note(state, words)
    form.save("Save the gauges", lambda: Edit(registers={"gauges.csv": edits}))


def _has_ribs(project: Project) -> bool:
    return any(other.rib for band in project.settings.bands for other in band.sections)


def _explain(project: Project) -> None:
    of_ribs = 'For a gauge on a rib, "Rib (mm)" is its distance from the side of the rib that lies on the plate.'
    sketch, words = st.columns([2, 3], gap="large", vertical_alignment="center")
    sketch.image(_SKETCH.read_text("utf-8"), alt="A cut through the plate, with a crest, a valley and both faces")
    with words:
        note(
            "info",
            "Where a gauge is:",
            [
                "Its distance is measured along the steel, from a foot, the invert or the crown.",
                "A crest bulges toward the soil, and a valley bulges toward you when you stand inside.",
                "The outside face touches the soil.",
                *([of_ribs] if _has_ribs(project) else []),
                "Microstrain = reading × factor, with tension positive.",
            ],
        )


def _columns(project: Project, rows: Sequence[Row], more: bool) -> dict[str, Column]:
    sources = [source.name for source in project.settings.sources if source.kind == "strain"]
    has_ribs = _has_ribs(project)
    rare = {
        "batch_factor": ("Batch factor", []),
        "source": ("Logger", sources),
        "min_reading": ("Lowest valid", []),
        "max_reading": ("Highest valid", []),
        "temperature_channel": ("Temperature channel", []),
        "temperature_unit": ("Its unit", ["c", "ohm"]),
        "microstrain_per_c": ("µε per °C, or auto", []),
    }
    return {
        "channel": Column("Channel"),
        **sensor_rows.place_columns(project),
        "position": Column("Position", POSITIONS if has_ribs else ["crest", "valley"]),
        "rib_mm": Column("Rib (mm)", shown=has_ribs),
        "face": Column("Face", ["inside", "outside"]),
        "unit": Column("Unit", gauge_rows.UNITS),
        "factor": Column("Factor"),
        **{key: Column(*column, shown=more or any(row.get(key) for row in rows)) for key, column in rare.items()},
    }


def _from_a_sheet(form: Form, rows: list[Row], logged: list[str], fill: Callable[[Callable[[], Filled]], None]) -> None:
    if not (file := st.file_uploader("A list of the gauges, as .xlsx or .csv", key=form.key("sheet"))):
        small("It needs the channel names, and may have any of: distance, crest or valley, face, unit and factor.")
        return
    try:
        sheet = vendor_sheet.read_sheet(safe_name(file.name), file.getvalue())
    except InputError as error:
        note("alarm", str(error))
        return
    small("Check which column holds what. The other columns are kept as notes.")
    proposed, headings = vendor_sheet.proposed_columns(sheet, logged), {"": "none"} | {h: h for h in sheet.columns}
    unit, origin = "m", ""
    with form.part(file.file_id), st.container(horizontal=True):
        asked = {
            key: form.choice(label, headings, proposed.get(key, ""), width=_NARROW_PX)
            for key, label in _OF_THE_SHEET.items()
            if key != "band" or len(form.project.settings.bands) > 1
        }
        if asked["s_m"]:
            origins, units = sensor_rows.all_origins(form.project), list(vendor_sheet.METRES_PER)
            usual = vendor_sheet.proposed_measure(asked["s_m"], origins)
            with form.part(asked["s_m"]):
                unit = _pick(form, "Distances are in", units, usual[0])
                origin = _pick(form, "They are measured from", origins, usual[1])
    if asked["s_m"]:
        sides = "The column of sides decides left or right." if asked["side"] else "A minus sign means the other way."
        small(f"Distances must be along the steel, and not horizontal. {sides}")

    def work() -> Filled:
        if not asked["channel"]:
            raise InputError("Channel", "no column is chosen", "Choose the one with the logger's names.")
        if asked["s_m"] and not (unit and origin):
            raise InputError("Distance", "its unit or its origin is not chosen", "Choose both.")
        return vendor_sheet.taken_in(rows, sheet, {key: one for key, one in asked.items() if one}, unit, origin)

    if st.button("Put the sheet into the table"):
        fill(work)


def _many_at_once(form: Form, rows: list[Row], fill: Callable[[Callable[[], Filled]], None]) -> None:
    bands = [band.name for band in form.project.settings.bands]
    small("This fills the rows that are not saved yet. Leave empty what you do not want to set.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cells = {
            "band": _pick(form, "Band of all", bands) if len(bands) > 1 else "",
            "face": _pick(form, "Face of all", ["inside", "outside"]),
            "unit": _pick(form, "Unit of all", gauge_rows.UNITS),
            "factor": written(form.number("Factor of all", None, width=_NARROW_PX)),
        }
    small("For evenly spaced pairs, in the order of the table:")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first_m, last_m = (form.number(f"{which} pair at (m)", None, width=_NARROW_PX) for which in ("First", "Last"))
        origin = _pick(form, "Measured from", sensor_rows.all_origins(form.project))

    def work() -> Filled:
        given = {key: cell for key, cell in cells.items() if cell}
        filled = [row if row.get(sensor_rows.SAVED_AS) else row | given for row in rows]
        if first_m is None and last_m is None:
            return filled, []
        if first_m is None or last_m is None or not origin:
            raise InputError("Evenly spaced pairs", "they need both distances, and where they are measured from")
        return gauge_rows.spread(filled, first_m, last_m, origin), []

    if st.button("Fill in the table"):
        fill(work)


def _pick(form: Form, label: str, options: Sequence[str], value: str | None = None) -> str:
    return form.choice(label, {one: one for one in options}, value, needed=False, width=_NARROW_PX) or ""


def _remarks(rows: Sequence[Row], marks: Sequence[Mark], logged: Sequence[str]) -> Iterator[tuple[str, str]]:
    def beside(mark: Mark) -> list[tuple[str, bool]]:
        near = [one for one in marks if one.band == mark.band and abs(one.s_m - mark.s_m) <= PAIR_M]
        return [(one.kind, one.outside) for one in near if one is not mark]

    if left_out := [row["channel"] for row in rows if gauge_rows.is_left_out(row)]:
        yield "info", f"These have no distance, and will not be saved: {listed(left_out)}."
    if unknown := [mark.sensor for mark in marks if logged and mark.sensor not in logged]:
        yield "warning", f"No logger file has these channels yet: {listed(unknown)}. Check their spelling."
    on_the_plate = [mark for mark in marks if mark.kind != "rib"]
    if twice := [mark.sensor for mark in on_the_plate if (mark.kind, mark.outside) in beside(mark)]:
        yield "warning", f"These share a place and a position with another gauge: {listed(twice)}. Check their sides."
    if alone := [mark.sensor for mark in marks if not beside(mark)]:
        yield "info", f"These have no partner within {PAIR_M:g} m, and count as single gauges: {listed(alone)}."
    if any(row["s_m"] and not row.get(sensor_rows.SAVED_AS) for row in rows):
        yield "info", "Check crest and valley against the sketch. Where no sheet gave them, they follow the names."
