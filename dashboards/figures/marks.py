"""The layers that the monitoring figures are made of. Colour never tells things apart alone."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from typing import Any

import altair as alt
import pandas as pd

from dashboards.figures.theme import BLUE, DASHES, GREEN, GREY, INK, ORANGE, PINK, RED, SKY
from monitor.project.limits import Levels
from monitor.words import amount

HEIGHT_PX = 250
CROSS = "M-1.5,-.9L-.9,-1.5L0,-.6L.9,-1.5L1.5,-.9L.6,0L1.5,.9L.9,1.5L0,.6L-.9,1.5L-1.5,.9L-.6,0Z"
Style = tuple[str, str]  # a colour and a shape
MEASURED: Mapping[str, Style] = {"Measured": (INK, "circle"), "Left out": (RED, CROSS)}
SENSOR_STATES: Mapping[str, Style] = {
    "ok": (BLUE, "circle"),
    "stale": (GREY, "square"),
    "suspect": (RED, CROSS),
    "silent": (ORANGE, "triangle-down"),
    "no data": (INK, "diamond"),
    "out of service": (GREY, "triangle-up"),
}
_SERIES = (BLUE, GREEN, PINK, INK, SKY, ORANGE)  # the warm colours are left to the limits for as long as can be
_LEVELS = {"warning": ("#A36A00", [6, 4], -9), "alarm": (RED, [1, 0], 8)}
# Dates at midnight and times between them, on the 24-hour clock.
_TIME_LABEL = (
    "utcFormat(datum.value, utchours(datum.value) + utcminutes(datum.value) ? '%H:%M' : "
    "utcdate(datum.value) + utcmonth(datum.value) == 1 ? '%Y' : '%-d %b')"
)


def layered(layers: Sequence[alt.Chart], height_px: int = HEIGHT_PX) -> alt.LayerChart:
    """Each layer keeps its own legend. That of the lines goes above and that of the points below, to fit a phone."""
    own: dict[str, Any] = dict.fromkeys(("color", "shape", "strokeDash"), "independent")
    return alt.LayerChart(
        layer=list(layers),
        height=height_px,
        resolve=alt.Resolve(scale=own),
        autosize=alt.AutoSizeParams(type="fit-x", contains="padding"),
    )


def _legend(names: Sequence[str], **more: Any) -> alt.Legend:
    columns = 2 if max(map(len, names), default=0) > 9 else 3
    return alt.Legend(title=None, columns=columns, labelLimit=150, **more)


def series_colour(names: Sequence[str], legend: alt.Legend | None = None) -> alt.Color:
    scale = alt.Scale(domain=list(names), range=list(islice(cycle(_SERIES), len(names))))
    return alt.Color("series:N", scale=scale, legend=legend)


def lines(
    data: pd.DataFrame, x: alt.X, y: alt.Y, names: Sequence[str], *, legend: bool = True, **mark: Any
) -> alt.Chart:
    """A line for each name in the column `series`, in the order of its rows and broken where it has no value."""
    strokes = _legend(names, orient="top", symbolType="stroke", symbolSize=400, symbolStrokeWidth=2)
    shown = strokes if legend and len(names) > 1 else None
    dashes = alt.Scale(domain=list(names), range=list(islice(cycle(DASHES[:5]), len(names))))
    dashed = alt.StrokeDash("series:N", scale=dashes, legend=shown)
    chart: alt.Chart = (
        alt.Chart(data.assign(row=range(len(data))))
        .mark_line(invalid="break-paths-filter-domains", **mark)
        .encode(x, y, series_colour(names, shown), dashed, alt.Order("row:Q"))
    )
    return chart


def shaded(data: pd.DataFrame, x: alt.X, y: alt.Y, names: Sequence[str]) -> alt.Chart:
    """From `low` to `high`, in the colour of each series. `y` is the axis, on the field `low`."""
    chart: alt.Chart = alt.Chart(data).mark_area(opacity=0.2).encode(x, y, alt.Y2("high:Q"), series_colour(names))
    return chart


def points(
    data: pd.DataFrame, x: alt.X, y: alt.Y, by: str, styles: Mapping[str, Style], tips: Sequence[Any], size: int = 45
) -> alt.Chart:
    """Points whose colour and shape both follow the column `by`. The legend lists only what is there."""
    names = [name for name in styles if name in set(data[by])]
    colours, shapes = ([styles[name][part] for name in names] for part in (0, 1))
    legend = _legend(names, orient="bottom", offset=6, symbolOpacity=1) if names else None
    chart: alt.Chart = (
        alt.Chart(data)
        .mark_point(filled=True, opacity=0.9, size=size)
        .encode(
            x,
            y,
            alt.Color(f"{by}:N", scale=alt.Scale(domain=names, range=colours), legend=legend),
            alt.Shape(f"{by}:N", scale=alt.Scale(domain=names, range=shapes), legend=legend),
            tooltip=list(tips),
        )
    )
    return chart


def limit_lines(limit: Levels | None, title: str, unit: str, signs: Sequence[int] = (1,)) -> list[alt.Chart]:
    """A labelled line for each level, on each side of zero that `signs` names."""
    layers = []
    for name, (colour, dash, side) in _LEVELS.items():
        if (level := getattr(limit, name, None)) is not None:
            rows = [(sign * level, f"{name.capitalize()} {amount(sign * level, unit)}") for sign in signs]
            base = alt.Chart(pd.DataFrame(rows, columns=["level", "words"])).encode(alt.Y("level:Q", title=title))
            # The labels take opposite sides of their lines, so that close levels cannot hide each other.
            outward = alt.ExprRef(f"datum.level > 0 ? {-side} : {side}")
            label: dict[str, Any] = {"x": 4, "dy": outward, "align": "left", "fontWeight": "bold"}
            layers.append(base.mark_rule(color=colour, strokeDash=dash, strokeWidth=1.5))
            layers += haloed(base.encode(text="words:N"), color=colour, **label)
    return layers


def haloed(words: alt.Chart, **mark: Any) -> list[alt.Chart]:
    """Text with a white edge, which stays readable across a line."""
    return [words.mark_text(**mark, stroke="white", strokeWidth=3, aria=False), words.mark_text(**mark)]


def number_tip(field: str, title: str) -> alt.Tooltip:
    return alt.Tooltip(f"{field}:Q", title=title, format=".4~r")


def wall_clock(times: "pd.Series[pd.Timestamp]") -> "pd.Series[float]":
    """The site's clock as milliseconds. Drawn on a UTC scale, it reads the same in a browser in any zone."""
    return (times.dt.tz_localize(None) - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1)


def time_axis(zone_name: str) -> alt.X:
    """For the field `clock`, made by `wall_clock`."""
    axis = alt.Axis(
        labelExpr=_TIME_LABEL, tickCount=alt.ExprRef("max(5, width / 90)"), labelFlush=False, labelOverlap=True
    )
    return alt.X("clock:T", title=f"Time ({zone_name})", scale=alt.Scale(type="utc"), axis=axis)
