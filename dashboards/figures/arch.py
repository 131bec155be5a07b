"""A band drawn to scale: its fill, its sensors, its deformed shape, and a quantity on its outline."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks, sensor_marks
from dashboards.figures.quantities import axis_title, name_of, sign_of, unit_of
from dashboards.figures.theme import BLUE, INK, PINK, SOIL, Plot, to_scale
from monitor.analysis.stored import Result
from monitor.arch.earth import depth_m, surface_m
from monitor.arch.geometry import Geometry
from monitor.arch.records import Observed
from monitor.arrays import Floats
from monitor.project.bands import Band
from monitor.project.registers import Phase
from monitor.words import estimate_in_words

TALLEST_PX, _LAYOUT_PX = 340, 560
_MOVEMENT = 0.06  # of the span: the most that an enlarged movement is drawn as
_ORDINATE = 0.1  # of the span: the largest value of a quantity on the outline
_POSITIVE, _NEGATIVE = "#A9D3EC", "#F5C869"


class _Drawing:
    """The steel and the fill, on axes that keep one length a pixel."""

    def __init__(
        self, geometry: Geometry, left_m: float, right_m: float, reach_m: float = 0.0, *, is_layout: bool = False
    ) -> None:
        """A layout is larger, and has no axes, so that the names of the sensors have room."""
        self.geometry, self.fills = geometry, (left_m, right_m)
        self.tallest_px = _LAYOUT_PX if is_layout else TALLEST_PX
        self.ground_m = 0.05 * geometry.span_m + 1.3 * reach_m if geometry.bed_m > 0 else 0.0  # drawn under a ring
        self.steel = _beside(geometry, np.linspace(0, geometry.length_m, 121), 0.0)
        margin_m = max(0.07 * geometry.span_m, 1.3 * reach_m)
        top_m = max(geometry.rise_m + reach_m, left_m, right_m) + 0.05 * geometry.span_m
        margin_m = max(margin_m, min(top_m - geometry.span_m, geometry.span_m) / 3)  # or a tall fill looks like a shaft
        self.across = self.steel["x_m"].min() - margin_m, self.steel["x_m"].max() + margin_m
        self.up = min(self.steel["y_m"].min() - self.ground_m, left_m, right_m), top_m
        x_scale, y_scale = to_scale(self.across, self.up, self.tallest_px)
        # The unit is on each label, since titles would take a fifth of a phone's width.
        axis = alt.Axis(title=None, grid=False, tickCount=4, labelExpr="datum.label + ' m'", labelPadding=4)
        shown = None if is_layout else axis
        self.x, self.y = alt.X("x_m:Q", scale=x_scale, axis=shown), alt.Y("y_m:Q", scale=y_scale, axis=shown)

    def path(self, data: pd.DataFrame, **mark: Any) -> alt.Chart:
        """The rows joined in order; a column `part` keeps separate paths apart."""
        rows = data.assign(row=range(len(data)), part=data.get("part", 0))
        chart: alt.Chart = (
            alt.Chart(rows).mark_line(**mark).encode(self.x, self.y, alt.Order("row:Q"), alt.Detail("part:N"))
        )
        return chart

    def words(self, x_m: float, y_m: float, words: str, **mark: Any) -> list[alt.Chart]:
        at = alt.Chart(pd.DataFrame({"x_m": [x_m], "y_m": [y_m]})).encode(self.x, self.y)
        return marks.haloed(at, text=words, color=INK, **mark)

    def chart(self, under: Sequence[alt.Chart] = (), over: Sequence[alt.Chart] = ()) -> alt.LayerChart:
        soil = self.path(self._soil(), interpolate="linear-closed", fill=SOIL, fillOpacity=0.55, strokeWidth=0)
        steel = self.path(self.steel, color="#444444", strokeWidth=2.5)
        return marks.layered_to_scale([soil, *under, steel, *over], self.across, self.up, self.tallest_px)

    def levels(self) -> list[alt.Chart]:
        """Label the fill levels in the top corners, which the arch leaves free."""
        layers, top_m = [], max(self.geometry.rise_m, *self.fills)
        for x_m, fill_m, side in zip(self.across, self.fills, ("left", "right"), strict=True):
            layers += self.words(x_m, top_m, f"Fill {fill_m:g} m", align=side, dy=-7)
        return layers

    def arrows(self, labels: Mapping[float, str]) -> list[alt.Chart]:
        """Loads that stand on the fill. One beyond the drawing is shown at its edge, and points on."""
        true_m = self.geometry.xy(self.geometry.crown_s_m)[0] + np.array(list(labels))
        x_m = true_m.clip(*self.across)
        ways = np.select([true_m < x_m, true_m > x_m], ["← {}", "{} →"], "{}")
        words = [way.format(label) for way, label in zip(ways.tolist(), labels.values(), strict=True)]
        at = pd.DataFrame({"x_m": x_m, "y_m": surface_m(self.geometry, x_m, *self.fills), "label": words})
        base = alt.Chart(at).encode(self.x, self.y)
        arrow = base.mark_point(
            shape="M0,0L-.6,-1.2H-.15V-2.6H.15V-1.2H.6Z", filled=True, color=INK, size=170, opacity=1
        )
        return [arrow, base.mark_text(dy=-24, color=INK).encode(text=alt.Text("label:N"))]

    def peak(self, s_m: float, outward_m: float, words: str) -> list[alt.Chart]:
        tip = _beside(self.geometry, np.array([s_m]), outward_m)
        x_m, y_m = tip.iloc[0][["x_m", "y_m"]]
        above = outward_m * self.geometry.normal(s_m)[1] >= 0 or y_m < 0.2 * self.geometry.rise_m
        dot = alt.Chart(tip).mark_circle(color=INK, size=25, opacity=1).encode(self.x, self.y)
        align = ("left", "center", "right")[np.searchsorted(np.linspace(*self.across, 6)[[1, 4]], x_m)]
        return [dot, *self.words(x_m, y_m, words, dy=-10 if above else 12, align=align, fontWeight="bold")]

    def _soil(self) -> pd.DataFrame:
        geometry, parts = self.geometry, []
        levels = [max(level_m, geometry.bed_m) for level_m in self.fills]
        ends = zip((0.0, geometry.length_m), geometry.s_at_level(*levels), self.across, levels, strict=True)
        for part, (foot, top, edge_m, level_m) in enumerate(ends):
            s_m = np.linspace(foot, top, 60)
            x, y = geometry.xy(s_m)
            surface = y + depth_m(geometry, s_m + 1e-9 * np.sign(foot - top), *self.fills).clip(0)
            outline = {
                "x_m": np.r_[edge_m, edge_m, x, x[::-1], x[0]],
                "y_m": np.r_[y[0] - self.ground_m, max(level_m, y[0]), surface, y[::-1], y[0] - self.ground_m],
            }
            parts.append(pd.DataFrame(outline).assign(part=part))
        return pd.concat(parts, ignore_index=True)


def section(
    band: Band,
    phase: Phase | None,
    result: Result | None = None,
    sensors: pd.DataFrame | None = None,
    loads: Mapping[float, str] | None = None,
) -> Plot:
    """Draw the band to scale, with its deformed shape if `result` has one, and `sensors` for `sensor_marks`.

    `loads` are arrows on the fill, each with its label, by their distance from the crown.
    """
    geometry, estimate = band.arch.geometry, result.estimate if result else None
    fills = (phase.fill_left_m, phase.fill_right_m) if phase else (0.0, 0.0)
    has_sensors = sensors is not None and len(sensors) > 0
    drawing = _Drawing(geometry, *fills, (sensor_marks.ROOM if has_sensors else _MOVEMENT / 2) * geometry.span_m)
    over, tables = drawing.arrows(loads) if loads else drawing.levels(), [drawing.steel.assign(line="as built")]
    caption = f"To scale, from {band.arch.terms.origin}."
    for from_s_m, to_s_m, _ in band.arch.stretches:
        over.append(drawing.path(_beside(geometry, np.linspace(from_s_m, to_s_m, 40), 0.0), color=INK, strokeWidth=6))
    if band.sections:
        caption += " The steel is drawn thick where it has another section."
    if estimate and "ux_mm" in estimate.curves:
        ux_mm, uy_mm = (estimate.curves[key].value for key in ("ux_mm", "uy_mm"))
        times = _enlargement(geometry, ux_mm, uy_mm)
        moved = _moved(geometry, estimate.s_m, ux_mm, uy_mm, times)
        over.append(drawing.path(moved, color=PINK, strokeWidth=2, strokeDash=[6, 3]))
        tables.append(_moved(geometry, estimate.s_m, ux_mm, uy_mm, 1).assign(line="deformed"))
        caption += f" The dashed line is the deformed shape, with movements drawn {times:g} times their size."
    if sensors is not None and has_sensors:
        over += sensor_marks.layers(geometry, sensors, drawing.x, drawing.y)
        tables.append(_sensor_table(geometry, sensors))
        caption += f" {sensor_marks.CAPTION}"
    title = f"{band.name} at {phase.name}" if phase else band.name
    return Plot(title, drawing.chart(over=over), pd.concat(tables, ignore_index=True), caption)


def layout(band: Band, sensors: pd.DataFrame) -> Plot:
    """The band and its sensors alone, as large as the screen allows."""
    geometry = band.arch.geometry
    drawing = _Drawing(geometry, 0.0, 0.0, sensor_marks.ROOM * geometry.span_m, is_layout=True)
    over = sensor_marks.layers(geometry, sensors, drawing.x, drawing.y) if len(sensors) else []
    caption = f"To scale; the span is {geometry.span_m:.1f} m. {sensor_marks.CAPTION}"
    return Plot(f"Sensors of {band.name}", drawing.chart(over=over), _sensor_table(geometry, sensors), caption)


def _sensor_table(geometry: Geometry, sensors: pd.DataFrame) -> pd.DataFrame:
    x_m, y_m = geometry.xy(sensors["s_m"].to_numpy())
    return sensors.drop(columns="band").assign(x_m=x_m, y_m=y_m)


def on_outline(band: Band, result: Result, key: str) -> Plot:
    """One curve of a solved result, drawn square to the steel."""
    assert result.estimate, "only a solved phase has curves"
    geometry, curve, seen = band.arch.geometry, result.estimate.curves[key], result.observed
    table = pd.DataFrame({"s_m": result.estimate.s_m, key: curve.value})
    if curve.low is not None:
        table = table.assign(**{f"{key}_low": curve.low, f"{key}_high": curve.high})
    table = table.dropna()
    s_m, values, *edges = table.to_numpy().T
    # A moment is drawn on the face in tension, as engineers draw it.
    side = -1 if key == "moment_knm_m" else 1
    metres = side * _ORDINATE * geometry.span_m / (np.abs([values, *edges]).max(initial=0) or 1)
    drawing, cut = _close_up(geometry, seen, _ORDINATE * geometry.span_m)

    def between(inner: Floats, outer: Floats, colour: str, opacity: float) -> alt.Chart:
        ring = pd.concat([_beside(geometry, s_m, metres * inner), _beside(geometry, s_m, metres * outer)[::-1]])
        return drawing.path(ring, interpolate="linear-closed", fill=colour, fillOpacity=opacity, strokeWidth=0)

    under = [between(0 * values, values.clip(0), _POSITIVE, 1), between(0 * values, values.clip(None, 0), _NEGATIVE, 1)]
    under += [between(edges[0], edges[1], INK, 0.25)] if edges else []
    over = [drawing.path(_beside(geometry, s_m, metres * values), color=BLUE, strokeWidth=1.5)]
    for at, sign in ((values.argmax(), 1), (values.argmin(), -1)):
        if sign * values[at] > 0.05 * np.abs(values).max():
            low, high = (edges[0][at], edges[1][at]) if edges else (None, None)
            over += drawing.peak(s_m[at], metres * values[at], _peak_in_words(values[at], low, high, unit_of(key)))
    caption = f"Positive values are drawn {'inside' if side < 0 else 'outside'} the steel. {sign_of(key)}"
    if edges:
        caption += " Grey is the 95% range."
    title = f"{name_of(key)} on the outline, {band.name} at {result.outcome.phase}"
    return Plot(title, drawing.chart(under, over), table, caption + cut)


def vectors(band: Band, result: Result, when: str) -> Plot:
    """Each target's surveyed movement since the baseline, as an arrow."""
    geometry, seen, moved = band.arch.geometry, result.observed, result.observed.movements
    left_out = {suspect.sensor for suspect in result.outcome.suspects}
    table = pd.DataFrame({"point": moved.names, "s_m": moved.s_m, "ux_mm": moved.ux_mm, "uy_mm": moved.uy_mm})
    table["state"] = ["Left out" if name in left_out else "Measured" for name in moved.names]
    ux_mm, uy_mm = np.nan_to_num(moved.ux_mm), np.nan_to_num(moved.uy_mm)
    times = _enlargement(geometry, ux_mm / 2, uy_mm / 2)
    start, end = (_moved(geometry, moved.s_m, ux_mm, uy_mm, size) for size in (0, times))
    drawing, cut = _close_up(geometry, seen, 2 * _MOVEMENT * geometry.span_m)
    shafts = drawing.path(pd.concat([start, end]).reset_index(names="part"), color=BLUE, strokeWidth=2)
    heads = alt.Chart(end.assign(bearing=np.degrees(np.arctan2(ux_mm, uy_mm)) % 360))
    heads = heads.mark_point(shape="triangle", filled=True, color=BLUE, size=55, opacity=1)
    heads = heads.encode(drawing.x, drawing.y, alt.Angle("bearing:Q", scale=None))
    tips = ["point:N", *(alt.Tooltip(f"{key}:Q", title=axis_title(key), format=".1f") for key in ("ux_mm", "uy_mm"))]
    targets = marks.points(table.join(start[["x_m", "y_m"]]), drawing.x, drawing.y, "state", marks.MEASURED, tips)
    # Each name stands on the side of the steel that its arrow leaves free.
    nx, ny = geometry.normal(moved.s_m)
    free = np.where(ux_mm * nx + uy_mm * ny > 0, -1, 1)
    named = start.assign(point=moved.names, dx=17 * free * nx, dy=-12 * free * ny)
    names = alt.Chart(named).mark_text(fontSize=9, limit=60, dx=alt.ExprRef("datum.dx"), dy=alt.ExprRef("datum.dy"))
    names = names.encode(drawing.x, drawing.y, alt.Text("point:N"))
    longest = f"{np.hypot(ux_mm, uy_mm).max(initial=0):.1f} mm"
    caption = f"Since the baseline, drawn {times:g} times their size. The longest is {longest}."
    if np.isnan(moved.ux_mm).any():
        caption += " A levelled target shows only its change of height."
    title = f"Surveyed movements, {band.name} at {when}"
    return Plot(title, drawing.chart(over=[shafts, heads, targets, names]), table, caption + cut)


def _close_up(geometry: Geometry, seen: Observed, reach_m: float) -> tuple[_Drawing, str]:
    """A drawing that a deep cover does not make small, and a sentence if the fill is cut off for that."""
    top_m, fills = geometry.rise_m + 2 * reach_m, (seen.fill_left_m, seen.fill_right_m)
    cut = f" The fill goes higher than is drawn, to {max(fills):g} m." if max(fills) > top_m else ""
    return _Drawing(geometry, min(fills[0], top_m), min(fills[1], top_m), reach_m), cut


def _peak_in_words(value: float, low: float | None, high: float | None, unit: str) -> str:
    """A value that is known only roughly comes with the half width of its 95% range."""
    if low is None or high is None or high - low <= 0.4 * abs(value):
        return estimate_in_words(value, low, high, unit)
    return f"{estimate_in_words(value, low, high)} ± {estimate_in_words((high - low) / 2, low, high, unit)}"


def _beside(geometry: Geometry, s_m: Floats, outward_m: Floats | float) -> pd.DataFrame:
    (x, y), (nx, ny) = geometry.xy(s_m), geometry.normal(s_m)
    return pd.DataFrame({"s_m": s_m, "x_m": x + outward_m * nx, "y_m": y + outward_m * ny})


def _moved(geometry: Geometry, s_m: Floats, ux_mm: Floats, uy_mm: Floats, times: float) -> pd.DataFrame:
    x, y = geometry.xy(s_m)
    return pd.DataFrame({"s_m": s_m, "x_m": x + times * ux_mm / 1000, "y_m": y + times * uy_mm / 1000})


def _enlargement(geometry: Geometry, ux_mm: Floats, uy_mm: Floats) -> float:
    """1, 2 or 5 times a power of ten. It stops at 200, so that survey noise is not drawn as a collapse."""
    largest_m = float(np.nan_to_num(np.hypot(ux_mm, uy_mm)).max(initial=0)) / 1000
    room = min(max(_MOVEMENT * geometry.span_m / max(largest_m, 1e-9), 1), 200)
    power = 10.0 ** math.floor(math.log10(room))
    return max(step * power for step in (1, 2, 5) if step * power <= room)
