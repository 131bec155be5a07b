"""A band drawn to scale: its fill, its sensors, its deformed shape, and a quantity on its outline."""

import math
from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import axis_title, name_of, sign_of, unit_of
from dashboards.figures.theme import BLUE, INK, PINK, SOIL, Plot, to_scale
from monitor.analysis.stored import Result
from monitor.arch.earth import depth_m
from monitor.arch.geometry import Geometry
from monitor.arrays import Floats
from monitor.project.bands import Band
from monitor.project.registers import Phase
from monitor.words import amount

TALLEST_PX = 340
_MOVEMENT = 0.06  # of the span: the most that an enlarged movement is drawn as
_ORDINATE = 0.1  # of the span: the largest value of a quantity on the outline
_POSITIVE, _NEGATIVE = "#A9D3EC", "#F5C869"
_INSET = 0.028  # of the span: between the rows of sensors


class _Drawing:
    """The steel and the fill, on axes that keep one length a pixel."""

    def __init__(self, geometry: Geometry, left_m: float, right_m: float, reach_m: float = 0.0) -> None:
        self.geometry, self.fills = geometry, (left_m, right_m)
        self.steel = _beside(geometry, np.linspace(0, geometry.length_m, 121), 0.0)
        margin_m = max(0.07 * geometry.span_m, 1.3 * reach_m)
        self.across = self.steel["x_m"].min() - margin_m, self.steel["x_m"].max() + margin_m
        top_m = max(geometry.rise_m + reach_m, left_m, right_m) + 0.05 * geometry.span_m
        self.up = min(self.steel["y_m"].min(), left_m, right_m), top_m
        x_scale, y_scale = to_scale(self.across, self.up, TALLEST_PX)
        # The unit is on each label, since titles would take a fifth of a phone's width.
        axis = alt.Axis(title=None, grid=False, tickCount=4, labelExpr="datum.label + ' m'", labelPadding=4)
        self.x, self.y = alt.X("x_m:Q", scale=x_scale, axis=axis), alt.Y("y_m:Q", scale=y_scale, axis=axis)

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
        chart = marks.layered([soil, *under, steel, *over], TALLEST_PX)
        # On a narrow screen the chart is only as tall as the arch needs.
        shape = float((self.up[1] - self.up[0]) / (self.across[1] - self.across[0]))
        chart.params = [alt.VariableParameter("height", expr=f"min({TALLEST_PX}, round(width * {shape:.3f}))")]
        return chart

    def levels(self) -> list[alt.Chart]:
        """In the top corners, which the arch leaves free."""
        layers, top_m = [], max(self.geometry.rise_m, *self.fills)
        for x_m, fill_m, side in zip(self.across, self.fills, ("left", "right"), strict=True):
            layers += self.words(x_m, top_m, f"Fill {fill_m:g} m", align=side, dy=-7)
        return layers

    def peak(self, s_m: float, outward_m: float, words: str) -> list[alt.Chart]:
        tip = _beside(self.geometry, np.array([s_m]), outward_m)
        x_m, y_m = tip.iloc[0][["x_m", "y_m"]]
        above = outward_m * self.geometry.normal(s_m)[1] >= 0 or y_m < 0.2 * self.geometry.rise_m
        dot = alt.Chart(tip).mark_circle(color=INK, size=25, opacity=1).encode(self.x, self.y)
        align = ("left", "center", "right")[np.searchsorted(np.linspace(*self.across, 6)[[1, 4]], x_m)]
        return [dot, *self.words(x_m, y_m, words, dy=-10 if above else 12, align=align, fontWeight="bold")]

    def _soil(self) -> pd.DataFrame:
        geometry, parts = self.geometry, []
        ends = zip((0.0, geometry.length_m), geometry.s_at_level(*self.fills), self.across, self.fills, strict=True)
        for part, (foot, top, edge_m, level_m) in enumerate(ends):
            s_m = np.linspace(foot, top, 60)
            x, y = geometry.xy(s_m)
            surface = y + depth_m(geometry, s_m + 1e-9 * np.sign(foot - top), *self.fills).clip(0)
            outline = {
                "x_m": np.r_[edge_m, edge_m, x, x[::-1]],
                "y_m": np.r_[y[0], max(level_m, y[0]), surface, y[::-1]],
            }
            parts.append(pd.DataFrame(outline).assign(part=part))
        return pd.concat(parts, ignore_index=True)


def section(band: Band, phase: Phase | None, result: Result | None = None, sensors: pd.DataFrame | None = None) -> Plot:
    """With its deformed shape if `result` has one, and with `sensors`: the band's rows of `listings.health`."""
    geometry, estimate = band.arch.geometry, result.estimate if result else None
    fills = (phase.fill_left_m, phase.fill_right_m) if phase else (0.0, 0.0)
    drawing = _Drawing(geometry, *fills, _MOVEMENT * geometry.span_m / 2)
    over, tables, caption = drawing.levels(), [drawing.steel.assign(line="as built")], "To scale, from the left foot."
    if estimate and "ux_mm" in estimate.curves:
        ux_mm, uy_mm = (estimate.curves[key].value for key in ("ux_mm", "uy_mm"))
        times = _enlargement(geometry, ux_mm, uy_mm)
        moved = _moved(geometry, estimate.s_m, ux_mm, uy_mm, times)
        over.append(drawing.path(moved, color=PINK, strokeWidth=2, strokeDash=[6, 3]))
        tables.append(_moved(geometry, estimate.s_m, ux_mm, uy_mm, 1).assign(line="deformed"))
        caption += f" The dashed line is the deformed shape, with movements drawn {times:g} times their size."
    if sensors is not None and len(placed := _placed(geometry, sensors, result)):
        tips = ["sensor:N", "kind:N", "state:N", "note:N", marks.number_tip("s_m", "s (m)")]
        over.append(marks.points(placed, drawing.x, drawing.y, "state", marks.SENSOR_STATES, tips, 50))
        tables.append(placed)
        caption += " Targets lie on the steel, and gauges in rows inside it." * ("gauge" in set(placed["kind"]))
    title = f"{band.name} at {phase.name}" if phase else band.name
    return Plot(title, drawing.chart(over=over), pd.concat(tables, ignore_index=True), caption)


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
    drawing = _Drawing(geometry, seen.fill_left_m, seen.fill_right_m, _ORDINATE * geometry.span_m)

    def between(inner: Floats, outer: Floats, colour: str, opacity: float) -> alt.Chart:
        ring = pd.concat([_beside(geometry, s_m, metres * inner), _beside(geometry, s_m, metres * outer)[::-1]])
        return drawing.path(ring, interpolate="linear-closed", fill=colour, fillOpacity=opacity, strokeWidth=0)

    under = [between(0 * values, values.clip(0), _POSITIVE, 1), between(0 * values, values.clip(None, 0), _NEGATIVE, 1)]
    under += [between(edges[0], edges[1], INK, 0.25)] if edges else []
    over = [drawing.path(_beside(geometry, s_m, metres * values), color=BLUE, strokeWidth=1.5)]
    for at, sign in ((values.argmax(), 1), (values.argmin(), -1)):
        if sign * values[at] > 0.05 * np.abs(values).max():
            half = (edges[1][at] - edges[0][at]) / 2 if edges else 0.0
            doubt = f" ± {amount(half, '')}" * bool(half > 0.2 * abs(values[at]))
            over += drawing.peak(s_m[at], metres * values[at], f"{amount(values[at], '')}{doubt} {unit_of(key)}")
    caption = f"Positive values are drawn {'inside' if side < 0 else 'outside'} the steel. {sign_of(key)}"
    caption += " Grey is the 95% band." * bool(edges)
    title = f"{name_of(key)} on the outline, {band.name} at {result.outcome.phase}"
    return Plot(title, drawing.chart(under, over), table, caption)


def vectors(band: Band, result: Result) -> Plot:
    """Each target's surveyed movement since the baseline, as an arrow."""
    geometry, seen, moved = band.arch.geometry, result.observed, result.observed.movements
    left_out = {suspect.sensor for suspect in result.outcome.suspects}
    table = pd.DataFrame({"point": moved.names, "s_m": moved.s_m, "ux_mm": moved.ux_mm, "uy_mm": moved.uy_mm})
    table["state"] = ["Left out" if name in left_out else "Measured" for name in moved.names]
    ux_mm, uy_mm = np.nan_to_num(moved.ux_mm), np.nan_to_num(moved.uy_mm)
    times = _enlargement(geometry, ux_mm / 2, uy_mm / 2)
    start, end = (_moved(geometry, moved.s_m, ux_mm, uy_mm, size) for size in (0, times))
    drawing = _Drawing(geometry, seen.fill_left_m, seen.fill_right_m, 2 * _MOVEMENT * geometry.span_m)
    shafts = drawing.path(pd.concat([start, end]).reset_index(names="part"), color=BLUE, strokeWidth=2)
    heads = alt.Chart(end.assign(bearing=np.degrees(np.arctan2(ux_mm, uy_mm)) % 360))
    heads = heads.mark_point(shape="triangle", filled=True, color=BLUE, size=55, opacity=1)
    heads = heads.encode(drawing.x, drawing.y, alt.Angle("bearing:Q", scale=None))
    tips = ["point:N", *(marks.number_tip(key, axis_title(key)) for key in ("ux_mm", "uy_mm"))]
    targets = marks.points(table.join(start[["x_m", "y_m"]]), drawing.x, drawing.y, "state", marks.MEASURED, tips)
    longest = amount(np.hypot(ux_mm, uy_mm).max(initial=0), "mm")
    caption = f"Since the baseline, drawn {times:g} times their size. The longest is {longest}."
    title = f"Surveyed movements, {band.name} at {result.outcome.phase}"
    return Plot(title, drawing.chart(over=[shafts, heads, targets]), table, caption)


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


def _placed(geometry: Geometry, sensors: pd.DataFrame, result: Result | None) -> pd.DataFrame:
    """A target's place may be known only from its survey. Gauges at one station go in rows."""
    surveyed = dict(zip(result.observed.movements.names, result.observed.movements.s_m, strict=True)) if result else {}
    known = sensors.assign(s_m=sensors["s_m"].fillna(sensors["sensor"].map(surveyed).astype(float)))
    known = known.dropna(subset="s_m").reset_index(drop=True)
    row = (known.groupby(["kind", known["s_m"].round(1)]).cumcount() + 1) * (known["kind"] == "gauge")
    place = _beside(geometry, known["s_m"].to_numpy(), np.asarray(-_INSET * geometry.span_m * row, float))
    return known[["sensor", "kind", "state", "note"]].join(place)
