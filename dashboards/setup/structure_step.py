"""A band's shape, plate and place on the site grid, drawn to scale as they are typed."""

from copy import deepcopy
from typing import Any

import numpy as np
import streamlit as st

from dashboards.figures import layout
from dashboards.parts.markup import note, small
from dashboards.parts.widgets import title
from dashboards.setup.form import Form, draw, put
from dashboards.setup.plate_fields import plate_fields, section_fields
from dashboards.setup.project_step import soil_fields
from dashboards.setup.shape_fields import shape_fields
from monitor.arrays import Floats
from monitor.changes.project_edits import Edit
from monitor.errors import InputError
from monitor.project.bands import ANY_PLATE, Band
from monitor.project.profiles import Profile
from monitor.project.register_writing import check_text
from monitor.project.shapes import Drawing
from monitor.setup import sizes
from monitor.validation import faults_in

SIDES = ("left", "right")
_AXES = ("easting", "northing", "height")
_GRID_KEYS = [f"{side}_{point}" for point in ("foot", "springline") for side in SIDES]


def structure_step(form: Form) -> None:
    band = form.item("bands", "band")
    known = form.project.band(band["name"].strip()) if band else None
    used = {one.band for one in form.project.logged} | {one.band for one in form.project.targets}
    in_use = known is not None and known.name in used
    if not in_use and form.offer_removal("bands", band, "band"):
        return
    small("A band is one ring of the structure that has sensors on it.")
    if not known and len(bands := form.settings["bands"]) > 1:
        small("The shape and the plate start as those of the last band.")
        band |= {key: deepcopy(value) for key, value in bands[-2].items() if not key.startswith(("name", *SIDES))}
    name = band.get("name", f"B{len(form.settings['bands'])}")
    band["name"] = form.text("Name of the band", name, needed=True, disabled=in_use or form.locked)
    if not in_use:
        with form.noting():
            check_text("Name of the band", [{"band's name": band["name"]}])  # it goes into the registers
    fields, picture = st.columns(2, gap="large")
    with fields:
        title("Shape")
        shape_fields(form, band)
    shape = None if form.empty else _built(form, _shape_alone(band))
    fields, plate_picture = st.columns(2, gap="large")
    with fields:
        title("Plate")
        lacking = len(form.empty)
        plate_fields(form, band)
    if len(form.empty) == lacking and _is_sound(form, Profile, band["profile"]):
        with plate_picture:
            draw(layout.plate(Profile.model_validate(band["profile"])))
    section_fields(form, band)
    _grid_fields(form, band, known, shape)
    whole = None if form.empty or form.faults else _built(form, band)
    with picture:
        if drawn := whole or shape:
            stretches = [(one.from_s_m, one.to_s_m) for one in drawn.arch.stretches]
            draw(layout.shape("The shape", drawn.arch.geometry, drawn.arch.terms, stretches))
        else:
            note("info", "The shape is drawn here once its sizes are complete and agree with each other.")
            form.show_faults()
    soil_fields(form)
    for doubt in sizes.of_band(whole, []) if whole else ():
        note("warning", doubt.sentence)
    if whole and known and in_use and abs(whole.arch.geometry.length_m - known.arch.geometry.length_m) > 0.001:
        note("warning", f"Sensors keep their distance from {known.arch.terms.origin}. Check their places afterwards.")
    form.save("Save the structure", lambda: Edit(form.settings))


def grid_point(grid_m: Floats) -> dict[str, float]:
    return {axis: round(float(value), 4) for axis, value in zip(_AXES, grid_m, strict=True)}


def grid_fields(form: Form, band: dict[str, Any], point: str, *, needed: bool = False) -> None:
    """The two points that place a band on the site grid: its feet, or its springlines."""
    for side in SIDES:
        key, labels = f"{side}_{point}", {axis: f"{side.capitalize()} {point}: {axis} (m)" for axis in _AXES}
        typed = put({}, form.numbers(band.get(key, {}), labels, needed=needed))
        if typed and not needed:
            form.empty += [label for axis, label in labels.items() if axis not in typed]
        put(band, {key: typed})


def _grid_fields(form: Form, band: dict[str, Any], known: Band | None, shape: Band | None) -> None:
    point = "springline" if band.get("supports") == "closed" else "foot"
    put(band, {key: None for key in _GRID_KEYS if not key.endswith(point)})
    with st.expander("Place on the site grid"):
        small("Surveys need it. You can leave it empty here, and have it fitted in the step Targets.")
        grid_fields(form, band, point)
    if not (known and known.on_grid and shape) or shape.drawing == known.drawing:
        return
    has_place = f"left_{point}" in band and not faults_in(Band, band | {"profile": ANY_PLATE, "sections": []}, "")
    if not has_place and form.tick("The new shape is right: put it where the old one stands on the site grid"):
        old_m = np.array([[getattr(end, axis) for axis in _AXES] for end in known.on_grid])
        put(band, {f"{side}_{point}": grid_point(at) for side, at in zip(SIDES, _moved(old_m, shape), strict=True)})
        small("It keeps the old middle and direction. Fit its place again in the step Targets.")


def _moved(old_m: Floats, shape: Band) -> Floats:
    """The two points of `shape`, with the middle and the direction of the old two."""
    geometry, step_m = shape.arch.geometry, old_m[1, :2] - old_m[0, :2]
    across_m, up_m = np.diff(geometry.xy(geometry.grid_stations_m))[:, 0]
    half_m = np.r_[across_m * step_m / np.hypot(*step_m), up_m] / 2
    return np.array([old_m.mean(axis=0) - half_m, old_m.mean(axis=0) + half_m])


def _shape_alone(band: dict[str, Any]) -> dict[str, Any]:
    """So that the shape can be drawn before the plate is typed."""
    return {key: band[key] for key in ("name", "supports", *Drawing._fields) if key in band} | {"profile": ANY_PLATE}


def _built(form: Form, band: dict[str, Any]) -> Band | None:
    return Band.model_validate(band) if not form.faults and _is_sound(form, Band, band) else None


def _is_sound(form: Form, model: type[Band | Profile], table: dict[str, Any]) -> bool:
    faults: list[InputError] = faults_in(model, table, "project.toml")
    form.faults += [fault for fault in faults if "is missing" not in fault.cause]
    return not faults
