"""Which surveyed points are targets and references, and where each band stands on the site grid."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit, kept
from dashboards.parts.widgets import title
from dashboards.setup import sensor_rows, target_rows
from dashboards.setup.form import Form
from dashboards.setup.grid import Column, Row, grid
from dashboards.setup.sensor_rows import Mark
from dashboards.setup.structure_step import SIDES, grid_fields, grid_point
from dashboards.setup.target_rows import UNUSED, Points
from monitor import clock
from monitor.analysis.zeros import OFF_THE_ARCH_M
from monitor.arch.geometry import Geometry
from monitor.arch.placement import FEWEST_POINTS, ON_SHAPE_M, ends_of, fit_placement
from monitor.arrays import Floats
from monitor.changes.project_edits import Edit
from monitor.errors import InputError
from monitor.listings.field_data import points_of, survey_imports
from monitor.project.bands import Band
from monitor.project.shapes import KINDS
from monitor.store.imports import Import
from monitor.validation import validated
from monitor.words import listed

_DOUBTFUL_RANGE_M = 0.15  # beyond this a fitted place is too vague to pass without a warning


@kept
def _survey(visit: Visit, survey: Import | None) -> tuple[Points, list[Row]]:
    points = target_rows.under_saved_names(visit.project, points_of(visit.site, survey) if survey else {})
    return points, target_rows.proposed_rows(visit.project, points)


def targets_step(form: Form) -> None:
    project, surveys = form.project, dict(enumerate(survey_imports(form.visit.site)))
    if not project.settings.bands or not (surveys or project.targets):
        note("info", "This step needs a band and a survey. Enter them in the steps Structure and Survey first.")
        return
    words = {at: f"{clock.minute(one.first_us or 0, project.zone)}, import {one.id}" for at, one in surveys.items()}
    chosen = form.choice("Points of the survey of", words, 0, disabled=False) if len(surveys) > 1 else 0
    (points, proposed), saved = _survey(form.visit, surveys.get(chosen)), target_rows.saved_rows(project)
    table, picture = st.columns(2, gap="large")
    columns = {"point": Column("Point"), "role": Column("Role", target_rows.ROLES)} | sensor_rows.place_columns(project)
    shown = [sensor_rows.usual_origin(project) | row for row in (saved if form.locked else [*saved, *proposed])]
    has_distances = any(row.get("s_m") for row in saved) or not all(np.isfinite(at).all() for at in points.values())
    columns |= {key: replace(columns[key], shown=has_distances) for key in ("s_m", "origin")}
    with table:
        title("The points")
        rows = grid(form, f"Points {chosen}", shown, columns)
        small("A target is on the structure. A reference is on firm ground: check that each one really is.")
        for role in target_rows.ROLES:
            if names := [row["point"] for row in rows if row["role"] == role]:
                small(f"{role.capitalize()} ({len(names)}): {listed(names)}.")
        if sum(not band.on_grid for band in project.settings.bands) > 1:
            note("warning", "A survey cannot tell which band is which. Check the column Band.")
        if points and not has_distances and not any(row["role"] == "target" for row in rows):
            note("warning", "No point was found on a band. Choose the roles, or check the shape and the survey's unit.")
        small(
            "Levelling does not show where a point is. Choose its role, and give each levelled target a distance."
            if has_distances
            else ""
        )
    rows = [row for row in rows if row["role"] not in (UNUSED, "")]
    read = partial(target_rows.cells_of, project, rows=rows, points=points)
    edits = sensor_rows.changes(form, "point", saved, rows, read)
    targets = []
    for row in rows:
        with suppress(InputError):
            targets.append(read(row))
    marks: list[Mark] = []
    remarks: list[str] = []
    for band, settings in zip(project.settings.bands, form.settings["bands"], strict=True):
        if own := {str(one["point"]): one["s_m"] for one in targets if one["band"] == band.name}:
            seen = {name: points[name] for name in own if name in points and np.isfinite(points[name]).all()}
            levelled = all(name in points and np.isnan(points[name][0]) for name in own)
            marks += [Mark(band.name, n, "target", s) for n, s in own.items() if isinstance(s, float) and n not in seen]
            with st.container(), form.part(f"{band.name} {chosen}"), form.noting():
                marks += _surveyed(_placed(form, band, settings, seen, levelled, remarks), seen)
    with picture:
        sensor_rows.draw_bands(project, marks)
    form.save("Save the targets", lambda: Edit(form.settings, {"targets.csv": edits}, remarks))


def _placed(
    form: Form, band: Band, settings: dict[str, Any], seen: Points, levelled: bool, remarks: list[str]
) -> Band | None:
    """The band on the site grid, once the fields say where. `settings` is its table, and gets that place."""
    point = band.arch.terms.grid_point
    plural = "feet" if point == "foot" else "springlines"
    if levelled and not band.on_grid:
        x, y = band.arch.geometry.xy(band.arch.geometry.grid_stations_m)
        settings |= {f"{side}_{point}": grid_point(np.array([x[end], 0, y[end]])) for end, side in enumerate(SIDES)}
        small(f"Levelling needs no site grid, so band {band.name} is put at the origin of a grid of its own.")
        return None
    title(f"Where band {band.name} stands")
    ways = {"keep": "Keep the saved place"} if band.on_grid else {}
    ways |= {"fit": f"The {plural} were not surveyed: fit the place to the targets"}
    ways |= {"type": f"Enter the coordinates of the {plural}"}
    way = st.radio("Its place", list(ways), format_func=ways.__getitem__, key=form.key("way"), disabled=form.locked)
    lacking = len(form.empty)
    if way == "type":
        grid_fields(form, settings, point, needed=True)
    elif way == "fit":
        remarks += _fit(form, band, settings, seen)
    return validated(Band, settings, "project.toml") if len(form.empty) == lacking else None


def _fit(form: Form, band: Band, settings: dict[str, Any], seen: Points) -> list[str]:
    """Puts the fitted place into `settings`, and returns a sentence on it for the log."""
    place, point, names = f"Band {band.name}", band.arch.terms.grid_point, list(seen)
    if len(seen) < FEWEST_POINTS:
        cause = f"a fit needs {FEWEST_POINTS} or more targets with coordinates, and this survey has {len(seen)}"
        raise InputError(place, cause, "Mark more points as targets, or enter the coordinates.")
    grid_m, geometry = np.array(list(seen.values())), band.arch.geometry
    small("A survey cannot tell left from right. Take the same left as for the gauges and the fill levels.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ends = {names[end]: names[end] for end in ends_of(grid_m)}
        left = form.choice("Which of these targets is on the left?", ends, None)
        if point == "foot":
            step_m = form.number("Right foot above the left (m)", round(float(geometry.xy(geometry.length_m)[1]), 3))
            geometry = _with_step(band, step_m or 0.0)
    if left is None:
        return []
    try:
        fit = fit_placement(geometry, grid_m, names.index(left))
    except ValueError as error:
        raise InputError(place, str(error), "Mark more points as targets, or enter the coordinates.") from None
    if abs(fit.bracket_m) > ON_SHAPE_M or fit.miss_m.max() > OFF_THE_ARCH_M or np.median(fit.miss_m) > ON_SHAPE_M / 2:
        cause = f"the targets do not lie on its shape. {names[fit.miss_m.argmax()]} misses it most"
        raise InputError(place, cause, "Check the roles, which side is left, the shape, and the survey's unit.")
    settings |= {f"left_{point}": grid_point(fit.left_m), f"right_{point}": grid_point(fit.right_m)}
    side = "inside" if fit.bracket_m > 0 else "outside"
    lines = [
        f"{s.capitalize()} {point}: {_in_words(at)}." for s, at in zip(SIDES, (fit.left_m, fit.right_m), strict=True)
    ]
    lines += [
        f"On average the targets lie {1000 * abs(fit.bracket_m):.0f} mm {side} the centre line.",
        f"{names[fit.miss_m.argmax()]} fits worst, by {1000 * fit.miss_m.max():.0f} mm.",
    ]
    is_sure = fit.range_m <= _DOUBTFUL_RANGE_M and fit.miss_m.max() <= ON_SHAPE_M
    words = f"The place of band {band.name} is fitted to {len(names)} targets, "
    words += f"within ±{1000 * fit.range_m:.0f} mm (95% range)."
    note("ok" if is_sure else "warning", words if is_sure else f"{words} That is a poor fit: check the points.", lines)
    return [words]


def _with_step(band: Band, step_m: float) -> Geometry:
    try:
        return KINDS[band.supports].geometry(band.drawing, step_m)
    except ValueError as error:
        raise InputError(f"Band {band.name}", str(error)) from None


def _surveyed(band: Band | None, seen: Points) -> list[Mark]:
    """Each target where the survey finds it. It warns of those that the analysis would leave out."""
    if band is None or not seen:
        return []
    x, y, aside = band.in_plane(np.array(list(seen.values()))).T
    s_m, offset_m = band.arch.geometry.locate(x, y)
    is_off = (np.abs(offset_m) > OFF_THE_ARCH_M) | (np.abs(aside) > band.arch.geometry.span_m / 2)
    if off := [name for name, is_so in zip(seen, is_off, strict=True) if is_so]:
        note("warning", f"These targets lie far from band {band.name}, and would not be used: {listed(off)}.")
    return [
        Mark(band.name, name, "target", s_m[at], False, x[at], y[at]) for at, name in enumerate(seen) if name not in off
    ]


def _in_words(grid_m: Floats) -> str:
    return "easting {:z.3f}, northing {:z.3f}, height {:z.3f} m".format(*grid_m)
