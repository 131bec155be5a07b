"""What the tables of gauges and of other instruments share: places on the band, and what has changed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from dashboards.figures import layout
from dashboards.setup.form import Form, draw, written
from dashboards.setup.grid import Column, Row, number_in
from monitor.errors import InputError
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.register_writing import Edits, check_text
from monitor.tables.register import Cell

SAVED_AS = "saved as"  # an unseen key of a row: the name that it has in the register
TO_THE_LEFT, TO_THE_RIGHT = "crown, to the left", "crown, to the right"
Cells = dict[str, Cell]


class Mark(NamedTuple):
    """A sensor on the drawing."""

    band: str
    sensor: str
    kind: str
    s_m: float
    outside: bool = False
    x_m: float | None = None  # where a survey has found it
    y_m: float | None = None


def origins(band: Band) -> dict[str, tuple[float, int]]:
    """The points that a distance may be measured from, each with its s and with the direction of s."""
    geometry = band.arch.geometry
    first, last = (
        ("invert, up the left", "invert, up the right") if band.supports == "closed" else ("left foot", "right foot")
    )
    crown_m = geometry.crown_s_m
    return {first: (0.0, 1), last: (geometry.length_m, -1), TO_THE_LEFT: (crown_m, -1), TO_THE_RIGHT: (crown_m, 1)}


def all_origins(project: Project) -> list[str]:
    return list(dict.fromkeys(origin for band in project.settings.bands for origin in origins(band)))


def place_columns(project: Project) -> dict[str, Column]:
    bands = [band.name for band in project.settings.bands]
    return {
        "band": Column("Band", bands, shown=len(bands) > 1),
        "s_m": Column("Distance (m)"),
        "origin": Column("Measured from", all_origins(project), usual=all_origins(project)[0]),
    }


def usual_origin(project: Project) -> Row:
    return {"origin": all_origins(project)[0]}


def saved_place(project: Project, band: str, s_m: float) -> Row:
    return {"band": band, "s_m": written(s_m), "origin": next(iter(origins(project.band(band)))) if band else ""}


def band_of(project: Project, row: Row, place: str) -> Band:
    bands = project.settings.bands
    if not row["band"] and len(bands) != 1:
        raise InputError(place, "it has no band", "Choose one.")
    return project.band(row["band"]) if row["band"] else bands[0]


def s_of(band: Band, row: Row, rows: Sequence[Row], place: str, key: str = "s_m") -> float:
    """The row's distance, as s from the left foot or the invert, to the millimetre."""
    if (distance_m := number_in(row, key, rows, place)) is None:
        raise InputError(place, "it has no distance", "Fill it in, or delete the row.")
    if row["origin"] not in (known := origins(band)):
        raise InputError(place, "it is not said where its distance is measured from", f"Choose {' or '.join(known)}.")
    start_m, direction = known[row["origin"]]
    s_m, length_m = round(start_m + direction * distance_m, 3), band.arch.geometry.length_m
    if not -0.001 <= s_m <= length_m + 0.001:
        cause = f"{distance_m:g} m from the {row['origin']} is off the band, which is {length_m:.3f} m long"
        raise InputError(place, cause, "Give metres along the steel.")
    return max(s_m, 0.0)


def changes(form: Form, first: str, saved: Sequence[Row], rows: Sequence[Row], read: Callable[[Row], Cells]) -> Edits:
    """The cells that differ from the `saved` rows. `read` gives a row's cells, and `first` is the column of names."""
    before = {row[SAVED_AS]: row for row in saved}
    edits: dict[str, Cells | None] = dict.fromkeys(before.keys() - {row.get(SAVED_AS) for row in rows})
    names = [row[first] for row in rows]
    for row in rows:
        with form.noting():
            if not row[first]:
                raise InputError("The table", "a row has no name", "Fill it in, or delete the row.")
            if names.count(row[first]) > 1:
                raise InputError(row[first], "it is in the table twice", "Delete one of the rows.")
            old = before.get(row.get(SAVED_AS, ""))
            if not old and edits.get(row[first]):
                raise InputError(row[first], "it is the old name of another row", "Save that change first.")
            cells = _changed_cells(dict.fromkeys(row, "") | old, row, read) if old else read(row)
            if cells:
                check_text(row[first], [cells])
                edits[old[SAVED_AS] if old else row[first]] = cells
    return edits


def _changed_cells(old: Row, row: Row, read: Callable[[Row], Cells]) -> Cells:
    if all(row[key] == old[key] for key in row if key != "origin" or row["s_m"]):
        return {}
    cells, old_cells = read(row), Cells()
    with suppress(InputError):  # the form asks more of a row than the file does
        old_cells = read(old)
    return {key: cell for key, cell in cells.items() if cell != old_cells.get(key)}


def marks_of(rows: Sequence[Row], read: Callable[[Row], Cells]) -> Iterator[Mark]:
    """One for each row that is sound and on a band, and another for a tape's second end."""
    for row in rows:
        try:
            cells = read(row)
        except InputError:
            continue
        for s_m in (cells.get("s_m"), cells.get("to_s_m")):
            if isinstance(s_m, float):
                kind = str(cells.get("position", "instrument"))
                yield Mark(str(cells["band"]), row["channel"], kind, s_m, cells.get("face") == "outside")


def draw_bands(project: Project, marks: Sequence[Mark]) -> None:
    """Each band that has sensors, or else the first."""
    used = [band for band in project.settings.bands if any(mark.band == band.name for mark in marks)]
    for band in used or project.settings.bands[:1]:
        sensors = pd.DataFrame([mark for mark in marks if mark.band == band.name], columns=list(Mark._fields))
        stretches = [(one.from_s_m, one.to_s_m) for one in band.arch.stretches]
        draw(layout.shape(f"Band {band.name}", band.arch.geometry, band.arch.terms, stretches, sensors))
