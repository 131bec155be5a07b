"""Pressure cells, tiltmeters and tapes, in one table."""

from collections.abc import Sequence
from functools import partial

from dashboards.parts.markup import note, small
from dashboards.setup import sensor_rows
from dashboards.setup.form import Form, written
from dashboards.setup.grid import Column, Row, grid, number_in
from dashboards.setup.sensor_rows import SAVED_AS, Cells, band_of, s_of, saved_place
from monitor.arch.instruments import KINDS
from monitor.changes.project_edits import Edit
from monitor.errors import InputError
from monitor.listings.field_data import channels
from monitor.project.folder import Project
from monitor.project.instruments import FILE, Instrument, size_of_unit


def instruments_step(form: Form) -> None:
    project = form.project
    if not project.settings.bands:
        note("info", "Instruments are placed on a band. Enter one in the step Structure first.")
        return
    senses = [f"{kind.name}: a {kind.noun}, in {kind.unit}. Positive is {kind.positive}." for kind in KINDS.values()]
    note("info", "Skip this step if there are only strain gauges and surveys. The kinds are:", senses)
    small("Value = reading × factor. A channel with no distance is not saved. Only a tape has a second distance.")
    saved, taken = [_saved(project, one) for one in project.instruments], {one.channel for one in project.logged}
    offered = [
        {"channel": one.name, "kind": kind.name, "unit": one.unit, **sensor_rows.usual_origin(project)}
        for one in channels(form.visit.site)
        for kind in KINDS.values()
        if one.name not in taken and size_of_unit(kind, one.unit) and not form.locked
    ]
    columns = {"channel": Column("Channel"), "kind": Column("Kind", list(KINDS)), **sensor_rows.place_columns(project)}
    columns |= {"to_s_m": Column("Second distance (m)"), "unit": Column("Unit"), "factor": Column("Factor")}
    rows = [row for row in grid(form, "Instruments", [*saved, *offered], columns) if row.get(SAVED_AS) or row["s_m"]]
    read = partial(_cells_of, project, rows=rows)
    edits = sensor_rows.changes(form, "channel", saved, rows, read)
    sensor_rows.draw_bands(project, list(sensor_rows.marks_of(rows, read)))
    form.save("Save the instruments", lambda: Edit(registers={FILE: edits}))


def _saved(project: Project, one: Instrument) -> Row:
    """A factor that only converts the unit is left empty, so that it follows a change of the unit."""
    factor = "" if one.factor == size_of_unit(one.kind, one.unit) else written(one.factor)
    row = {SAVED_AS: one.channel, "channel": one.channel, "kind": one.kind_name, "unit": one.unit, "factor": factor}
    return row | saved_place(project, one.band, one.s_m) | {"to_s_m": written(one.to_s_m)}


def _cells_of(project: Project, row: Row, rows: Sequence[Row]) -> Cells:
    place = row["channel"]
    for key in ("kind", "unit"):
        if not row[key]:
            raise InputError(place, f"it has no {key}", "Fill it in.")
    band = band_of(project, row, place)
    return {
        **{key: row[key] for key in ("channel", "kind", "unit")},
        "band": band.name,
        "s_m": s_of(band, row, rows, place),
        "to_s_m": s_of(band, row, rows, place, "to_s_m") if row["to_s_m"] else None,
        "factor": number_in(row, "factor", rows, place),
    }
