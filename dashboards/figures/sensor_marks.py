"""A band's sensors on its drawing: a shape for each kind, a colour for each state, and their names."""

from itertools import groupby
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.theme import BLUE, GREY, INK, ORANGE, PINK, RED
from monitor.arch.geometry import Geometry
from monitor.arrays import Floats

ROOM = 0.1  # of the span: what the names need around the steel
CAPTION = (
    "The shape of a marker is its kind, and a ring marks a fault. Markers stand beside the steel, whichever face the "
    "sensor is on. Where a name has no room, point at the marker."
)
_SHAPES = {
    "gauge": "circle",
    "target": "triangle-up",
    "levelling point": "triangle-down",
    "pressure cell": "square",
    "tiltmeter": "diamond",
    "tape": "cross",
}
_STATES = {"ok": BLUE, "stale": GREY, "suspect": RED, "silent": ORANGE, "no data": INK, "out of service": PINK}
_OUTSIDE = ("target", "levelling point", "pressure cell")  # so that they do not hide the gauges at the same place
_ROW_PX, _FONT_PX, _LETTER_PX, _LONGEST_PX = 8, 9, 5.4, 80
_USUAL_PX, _MOST_ENLARGED = 450, 1.45  # on a span wider than this, markers and names are drawn larger
_SAME_PLACE = 0.012  # of the band's length
_SPANS_PX = (
    830,
    700,
    600,
    520,
    450,
    390,
    340,
    280,
    230,
    190,
    150,
)  # the sizes of drawing at which the names are checked


def layers(geometry: Geometry, sensors: pd.DataFrame, x: alt.X, y: alt.Y) -> list[alt.Chart]:
    """`sensors` is `listings.placed` with each one's `state` and `note`."""
    tapes = sensors.dropna(subset="to_s_m")
    rows = _in_rows(geometry, pd.concat([sensors, tapes.assign(s_m=tapes["to_s_m"])], ignore_index=True))
    kinds = [kind for kind in _SHAPES if kind in set(rows["kind"])]
    states = [state for state in _STATES if state in set(rows["state"])]
    shape = alt.Shape(
        "kind:N",
        scale=alt.Scale(domain=kinds, range=[_SHAPES[kind] for kind in kinds]),
        legend=marks.legend_of(kinds, orient="bottom", offset=6, symbolFillColor=INK, symbolStrokeWidth=0),
    )
    scale = alt.Scale(domain=states, range=[_STATES[state] for state in states])
    colour = alt.Color("state:N", scale=scale, legend=marks.legend_of(states, orient="top", symbolOpacity=1))
    tips = marks.tooltips("sensor:N", "kind:N", "state:N", "note:N", marks.number_tip("s_m", "s (m)"))
    size = _enlarged(geometry)
    offsets: dict[str, Any] = {
        "xOffset": alt.ExprRef(f"datum.right_px * {size}"),
        "yOffset": alt.ExprRef(f"datum.down_px * {size}"),
    }
    markers = alt.Chart(rows).mark_point(filled=True, size=alt.ExprRef(f"52 * pow({size}, 2)"), opacity=1, **offsets)
    found = [*_chords(geometry, tapes, x, y), markers.encode(x, y, shape, colour, tooltip=tips)]
    if len(faulty := rows[~rows["state"].isin(["ok", "stale"])]):
        ring = alt.ExprRef(f"150 * pow({size}, 2)")
        rings = alt.Chart(faulty).mark_point(size=ring, opacity=1, strokeWidth=1.5, aria=False, **offsets)
        found.insert(-1, rings.encode(x, y, alt.Color("state:N", scale=scale, legend=None)))
    return [*found, _names(geometry, rows, x, y)]


def _span_px(geometry: Geometry) -> str:
    """An expression, since only the browser knows the size of the drawing."""
    return f"(scale('x', {float(geometry.span_m)}) - scale('x', 0))"


def _enlarged(geometry: Geometry) -> str:
    return f"clamp({_span_px(geometry)} / {_USUAL_PX}, 1, {_MOST_ENLARGED})"


def _in_rows(geometry: Geometry, sensors: pd.DataFrame) -> pd.DataFrame:
    """Each sensor's place on the steel, and its offset from there in pixels. Those at one place go in a row."""
    rows = sensors.assign(side=np.where(sensors["kind"].isin(_OUTSIDE), 1, -1))
    rows = rows.sort_values(["side", "s_m"], kind="stable", ignore_index=True)
    places, start_m, side = [], -np.inf, 0
    for s_m, own_side in zip(rows["s_m"], rows["side"], strict=True):
        if own_side != side or s_m - start_m > _SAME_PLACE * geometry.length_m:
            start_m, side = s_m, own_side
        places.append(start_m)
    rows["place_m"] = places
    away_px = rows["side"] * _ROW_PX * (rows.groupby(["side", "place_m"]).cumcount() + 0.8)
    (x_m, y_m), (nx, ny) = geometry.xy(np.array(places)), geometry.normal(np.array(places))
    return rows.assign(x_m=x_m, y_m=y_m, right_px=away_px * nx, down_px=-away_px * ny)


def _chords(geometry: Geometry, tapes: pd.DataFrame, x: alt.X, y: alt.Y) -> list[alt.Chart]:
    if tapes.empty:
        return []
    (x_m, y_m), (to_x_m, to_y_m) = (geometry.xy(tapes[end].to_numpy()) for end in ("s_m", "to_s_m"))
    chords = alt.Chart(pd.DataFrame({"x_m": x_m, "y_m": y_m, "to_x_m": to_x_m, "to_y_m": to_y_m}))
    return [chords.mark_rule(color=GREY, strokeDash=[2, 2]).encode(x, y, alt.X2("to_x_m:Q"), alt.Y2("to_y_m:Q"))]


def _names(geometry: Geometry, rows: pd.DataFrame, x: alt.X, y: alt.Y) -> alt.Chart:
    """After each row of markers a line of names for each kind, square to the steel and never upside down."""
    lines = []
    for _, place in groupby(rows.itertuples(), lambda row: (row.side, row.place_m)):
        sensors: list[Any] = list(place)
        last, kinds = sensors[-1], list(dict.fromkeys(one.kind for one in sensors))
        for line, kind in enumerate(kinds):
            own = [one for one in sensors if one.kind == kind]
            words, is_ok = together([one.sensor for one in own]), all(one.state in ("ok", "stale") for one in own)
            aside_px = _FONT_PX * (line - (len(kinds) - 1) / 2)
            lines.append((words, last.x_m, last.y_m, complex(last.right_px, last.down_px), aside_px, is_ok))
    name, x_m, y_m, offset_px, dy_px, fine = (np.array(column) for column in zip(*lines, strict=True))
    way, start_px = offset_px / np.abs(offset_px), np.abs(offset_px) + _ROW_PX
    outward = np.where(way.real > -0.05, 1, -1)  # whether it reads away from the steel
    length_px = np.minimum(_LETTER_PX * np.char.str_len(name), _LONGEST_PX)
    along_px = (start_px + 1j * outward * dy_px + length_px * np.linspace(0, 1, 11)[:, None]) * way
    least_px = _least_span_px((x_m - 1j * y_m) / geometry.span_m, along_px.T, np.argsort(fine, kind="stable"))
    place_of = {"x_m": x_m, "y_m": y_m, "angle": np.degrees(np.angle(outward * way)) % 360}
    names = pd.DataFrame({"name": name, **place_of, "dx": outward * start_px, "dy": dy_px, "least_px": least_px})
    size = _enlarged(geometry)
    text = alt.Chart(names).mark_text(
        color=INK,
        baseline="middle",
        fontSize=alt.ExprRef(f"{_FONT_PX} * {size}"),
        limit=alt.ExprRef(f"{_LONGEST_PX} * {size}"),
        align=alt.ExprRef("datum.dx > 0 ? 'left' : 'right'"),
        dx=alt.ExprRef(f"datum.dx * {size}"),
        dy=alt.ExprRef(f"datum.dy * {size}"),
        opacity=alt.ExprRef(f"{_span_px(geometry)} / {size} >= datum.least_px ? 1 : 0"),
    )
    chart: alt.Chart = text.encode(x, y, alt.Text("name:N"), alt.Angle("angle:Q", scale=None))
    return chart


def together(names: list[str]) -> str:
    """Names at one place, such as "S01C/V" for a pair that differ only in their last letter."""
    stem = names[0][:-1]
    if stem and all(name[:-1] == stem and name[-1].isalpha() for name in names):
        return stem + "/".join(name[-1] for name in names)
    return ", ".join(names)


def _least_span_px(at: np.ndarray, along_px: np.ndarray, order: np.ndarray) -> Floats:
    """For each name, the least width of the span at which it overlaps none that comes before it in `order`.

    Places are complex numbers: `at` in spans, and `along_px` for points along each name, in pixels from there.
    """
    least, shown = np.full(len(at), 1e9), list(order)
    for span_px in _SPANS_PX:
        points = span_px * at[:, None] + along_px
        kept: list[int] = []
        for index in shown:
            if not kept or np.abs(points[kept, :, None] - points[index]).min() >= _FONT_PX - 1:
                kept.append(index)
        least[kept], shown = span_px if span_px != _SPANS_PX[-1] else 0, kept
    return least
