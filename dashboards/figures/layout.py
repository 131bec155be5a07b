"""Drawings for the set-up, to scale: a band's shape with the sensors on it, and its plate."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.theme import BLUE, GREEN, INK, ORANGE, PINK, Plot, to_scale
from monitor.arch.corrugations import corrugation_faces
from monitor.arch.frame import Terms
from monitor.arch.geometry import Geometry
from monitor.project.profiles import Profile
from monitor.project.registers import POSITIONS

_KINDS = {
    "crest": (BLUE, "triangle-up"),
    "valley": (ORANGE, "triangle-down"),
    "rib": (INK, "diamond"),
    "target": (PINK, "circle"),
    "instrument": (GREEN, "square"),
}
_ROWS = {"crest": 0.022, "valley": 0.05, "rib": 0.072, "instrument": 0.035}  # from the steel, as shares of the span
_MOST_NAMES = 24


class _Sheet:
    """Axes with one length a pixel, and only as tall as the drawing needs."""

    def __init__(self, across: tuple[float, float], up: tuple[float, float], unit: str, tallest_px: int) -> None:
        x_scale, y_scale = to_scale(across, up, tallest_px)
        axis = alt.Axis(title=None, grid=False, tickCount=4, labelExpr=f"datum.label + ' {unit}'", labelPadding=4)
        self.x, self.y = alt.X("x:Q", scale=x_scale, axis=axis), alt.Y("y:Q", scale=y_scale, axis=axis)
        self._across, self._up, self._tallest_px = across, up, tallest_px

    def path(self, x: Any, y: Any, **mark: Any) -> alt.Chart:
        rows = pd.DataFrame({"x": x, "y": y, "row": range(len(x))})
        chart: alt.Chart = alt.Chart(rows).mark_line(**mark).encode(self.x, self.y, alt.Order("row:Q"))
        return chart

    def words(self, x: Any, y: Any, words: Any, **mark: Any) -> list[alt.Chart]:
        rows = pd.DataFrame({"x": np.atleast_1d(x), "y": y, "words": words})
        return marks.haloed(alt.Chart(rows).encode(self.x, self.y, text="words:N"), color=INK, **mark)

    def chart(self, layers: Sequence[alt.Chart]) -> alt.LayerChart:
        return marks.layered_to_scale(layers, self._across, self._up, self._tallest_px)


def shape(
    title: str,
    geometry: Geometry,
    terms: Terms,
    stretches_m: Sequence[tuple[float, float]] = (),
    sensors: pd.DataFrame | None = None,
) -> Plot:
    """The centre line with its named points.

    `sensors` has the columns sensor, kind, s_m and outside, and x_m and y_m, which are empty unless a survey gave them.
    """
    s_m = np.union1d(np.linspace(0, geometry.length_m, 121), geometry.joints_m)
    (x, y), margin_m = geometry.xy(s_m), 0.12 * geometry.span_m
    sheet = _Sheet((x.min() - margin_m, x.max() + margin_m), (y.min() - margin_m / 2, y.max() + margin_m), "m", 380)
    layers = [sheet.path(x, y, color="#444444", strokeWidth=2.5)]
    layers += [sheet.path(*geometry.xy(np.linspace(*ends, 40)), color=INK, strokeWidth=6) for ends in stretches_m]
    layers += _named_points(sheet, geometry, terms)
    caption = (
        f"To scale. Span {geometry.span_m:.3f} m, rise {geometry.rise_m:.3f} m. Along the steel the band is "
        f"{geometry.length_m:.3f} m long, and the crown is {geometry.crown_s_m:.3f} m from {terms.origin}."
    )
    if stretches_m:
        caption += " The steel is drawn thick where it has another section."
    if sensors is None or sensors.empty:
        return Plot(title, sheet.chart(layers), pd.DataFrame({"s_m": s_m, "x_m": x, "y_m": y}), caption)
    if sensors["kind"].isin(POSITIONS).any():
        caption += " Each gauge is drawn on its face of the steel. Point at one to see its name."
    return Plot(title, sheet.chart([*layers, *_sensors(sheet, geometry, sensors)]), sensors, caption)


def _named_points(sheet: _Sheet, geometry: Geometry, terms: Terms) -> list[alt.Chart]:
    """The crown and the two points that place the band, and a ring's invert."""
    (left, right), inset_m = geometry.grid_stations_m, 0.08 * geometry.span_m
    places = [(geometry.crown_s_m, "crown", {"baseline": "top"})]
    if left:
        places += [(0.0, "invert", {"baseline": "bottom"})]
    places += [(left, f"left {terms.grid_point}", {"align": "left"})]
    places += [(right, f"right {terms.grid_point}", {"align": "right"})]
    layers = []
    for s_m, name, mark in places:
        (x, y), (nx, ny) = geometry.xy(s_m), geometry.normal(s_m)
        layers.append(sheet.path([x, x - 0.8 * inset_m * nx], [y, y - 0.8 * inset_m * ny], color=INK, strokeWidth=1))
        layers += sheet.words(x - inset_m * nx, float(y - inset_m * ny), name, fontStyle="italic", **mark)
    return layers


def _sensors(sheet: _Sheet, geometry: Geometry, sensors: pd.DataFrame) -> list[alt.Chart]:
    sensors = sensors.sort_values(["s_m", "kind"]).reset_index(drop=True)
    s_m = sensors["s_m"].to_numpy(float)
    (x, y), (nx, ny) = geometry.xy(s_m), geometry.normal(s_m)
    side = np.where(sensors["outside"], 1, -1)
    outward_m = side * geometry.span_m * sensors["kind"].map(_ROWS).fillna(0).to_numpy(float)
    rows = sensors[["sensor", "kind", "s_m"]].assign(
        x=sensors["x_m"].astype(float).fillna(pd.Series(x + outward_m * nx)),
        y=sensors["y_m"].astype(float).fillna(pd.Series(y + outward_m * ny)),
    )
    tips = ["sensor:N", "kind:N", marks.number_tip("s_m", "s (m)")]
    # One name at each place, and only as many as there is room for.
    named: list[int] = []
    for index, at_m in enumerate(s_m):
        if not named or at_m - s_m[named[-1]] > geometry.length_m / _MOST_NAMES:
            named.append(index)
    away_m = (0.1 if sensors["outside"].any() else 0.06) * geometry.span_m
    size = alt.ExprRef("width < 450 ? 8 : 11")
    names = sheet.words(
        (x + away_m * nx)[named], (y + away_m * ny)[named], sensors["sensor"][named].to_numpy(), fontSize=size, limit=70
    )
    return [marks.points(rows, sheet.x, sheet.y, "kind", _KINDS, tips, 55), *names]


def plate(profile: Profile) -> Plot:
    """Two waves of the corrugation."""
    pitch_mm, depth_mm, section = profile.pitch_mm, profile.depth_mm, profile.section
    faces = corrugation_faces(pitch_mm, depth_mm, profile.thickness_mm, profile.bend_radius_mm)
    outside, inside = (np.vstack([face, face + np.array([pitch_mm, 0])]) for face in faces)
    x, y = np.vstack([outside, inside[::-1]]).T
    sheet = _Sheet((0, 2 * pitch_mm), (-0.8 * depth_mm, 0.8 * depth_mm), "mm", 150)
    steel = sheet.path(x, y, interpolate="linear-closed", fill="#444444", color="#444444", strokeWidth=0.5)
    sources = [profile.source_of(key) or "as entered" for key in ("area_mm2_per_mm", "inertia_mm4_per_mm")]
    caption = (
        f"To scale. Area {section.area_mm2_per_mm:.4g} mm²/mm, {sources[0]}. "
        f"Second moment of area {section.inertia_mm4_per_mm:.5g} mm⁴/mm, {sources[1]}."
    )
    if "computed" in sources:
        caption += " Computed values can be 15% off, so enter those of the data sheet."
    return Plot("The plate", sheet.chart([steel]), pd.DataFrame({"x_mm": x, "y_mm": y}), caption)
